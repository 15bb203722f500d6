//! Clippy's `result_large_err` blames a user's function that returns an error of 128 bytes or more.

use smartgen_devices::any::{AnyCommandError, AnyOverview};
use smartgen_devices::link::{Fault, OpenError, ParseEndpointError};
use smartgen_devices::site::{BuildError, CommandError, Outage, Unavailable};
use smartgen_devices::{
    ControlError, Effect, Error, WriteError, hat360, hgm501, hgm4100lt, hgm6100can, hgm6100n,
    hgm6100z, hsc941,
};

type Of<C> = ControlError<<C as Effect>::State>;

macro_rules! assert_under {
    ($limit:literal: $($error:ty,)*) => {$(
        let size = size_of::<$error>();
        assert!(size < $limit, "{} is {size} bytes", stringify!($error));
    )*};
}

#[test]
fn errors_are_under_clippys_limit() {
    assert_under! { 128:
        AnyCommandError,
        BuildError,
        CommandError,
        ControlError<AnyOverview>,
        Error,
        Fault,
        OpenError,
        Outage,
        ParseEndpointError,
        Unavailable,
        WriteError,
        hgm501::SettingError,
        Of<hat360::Command>,
        Of<hgm4100lt::Command>,
        Of<hgm6100n::Hgm6120nCommand>,
        Of<hsc941::Command>,
    }
}

/// These carry overviews whose public fields alone fill 128 bytes, and there is no heap for them.
#[test]
fn the_rest_are_under_the_limit_that_the_reference_advises() {
    assert_under! { 176:
        Of<hgm6100can::Hgm6120canCommand>,
        Of<hgm6100z::Hgm6120zCommand>,
    }
}
