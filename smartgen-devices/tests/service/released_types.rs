//! What a released program may rely on without naming it. A break here is a compile error.

use std::any::TypeId;
use std::panic::{RefUnwindSafe, UnwindSafe};

use smartgen_devices::{any, genset, hgm501, sim, site, table};

const fn crosses_threads_and_panics<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

const _: () = {
    crosses_threads_and_panics::<any::AnyCommand>();
    crosses_threads_and_panics::<any::AnyCommandError>();
    crosses_threads_and_panics::<any::AnyDevice>();
    crosses_threads_and_panics::<any::AnyOverview>();
    crosses_threads_and_panics::<any::AnyReader>();
    crosses_threads_and_panics::<any::AnySnapshot>();
    crosses_threads_and_panics::<any::AnyTable>();
    crosses_threads_and_panics::<any::AnyWait>();
    crosses_threads_and_panics::<any::NoSuchCommand>();
    crosses_threads_and_panics::<sim::AnyUnit>();
    crosses_threads_and_panics::<site::CommandError>();
    crosses_threads_and_panics::<site::Latest>();
};

#[test]
fn types_of_the_core_keep_their_released_paths() {
    assert_eq!(TypeId::of::<genset::Mode>(), TypeId::of::<table::Mode>());
    assert_eq!(
        TypeId::of::<hgm501::Allowed>(),
        TypeId::of::<table::Allowed>()
    );
    assert_eq!(
        TypeId::of::<any::AnyTable>(),
        TypeId::of::<table::AnyTable>()
    );
}
