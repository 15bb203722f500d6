//! Where a scheduler keeps its units and its calls: on the heap, or in arrays.

use core::fmt::Debug;
use core::ops::DerefMut;

use super::{Buffer, Call, Unit};

pub trait Storage {
    /// One unit's words.
    type Words: Buffer;
    type Units: AsRef<[Unit<Self::Words>]> + AsMut<[Unit<Self::Words>]> + Clone + Debug;
    type Calls: List + Clone + Debug;
}

/// The calls, in the order in which they came.
pub trait List: Default + DerefMut<Target = [Call]> {
    /// It has room for a Stop and `depth` other calls of each unit.
    fn add(&mut self, call: Call);
    fn keep(&mut self, is_kept: impl FnMut(&Call) -> bool);
}

/// Storage whose size is fixed at compile time.
#[derive(Debug, Clone, Copy)]
pub struct Fixed<const UNITS: usize, const WORDS: usize, const CALLS: usize>;

impl<const UNITS: usize, const WORDS: usize, const CALLS: usize> Storage
    for Fixed<UNITS, WORDS, CALLS>
{
    type Words = [u16; WORDS];
    type Units = [Unit<Self::Words>; UNITS];
    type Calls = heapless::Vec<Call, CALLS>;
}

impl<const N: usize> List for heapless::Vec<Call, N> {
    fn add(&mut self, call: Call) {
        let _ = self.push(call);
    }

    fn keep(&mut self, is_kept: impl FnMut(&Call) -> bool) {
        self.retain(is_kept);
    }
}

#[cfg(feature = "site")]
pub mod heap {
    use std::vec::Vec;

    use super::{Call, List, Storage, Unit};

    #[derive(Debug, Clone, Copy)]
    pub struct Heap;

    impl Storage for Heap {
        type Words = Vec<u16>;
        type Units = Vec<Unit<Self::Words>>;
        type Calls = Vec<Call>;
    }

    impl List for Vec<Call> {
        fn add(&mut self, call: Call) {
            self.push(call);
        }

        fn keep(&mut self, is_kept: impl FnMut(&Call) -> bool) {
            self.retain(is_kept);
            // The room that a flood took is given back.
            if self.is_empty() {
                self.shrink_to(1);
            }
        }
    }
}
