//! Models that are chosen at run time: the built-in ones, and your own. It needs no `std` and no
//! allocator.
//!
//! ```
//! # #[cfg(feature = "sim")] {
//! use std::time::Duration;
//! use smartgen_devices::any::{AnyDevice, AnySnapshot, ModelName};
//! use smartgen_devices::sim::Simulator;
//!
//! let model: ModelName = "HGM6120Z".parse()?;
//! let device = AnyDevice::new(model, 1);
//! let line = Simulator::new(model.line());
//! line.add_any(device);
//! let mut bus = line.bus();
//!
//! let before = device.snapshot(&mut bus)?;
//! assert_eq!(before.get("battery_voltage").unwrap().to_string(), "27.4");
//! assert_eq!(before.genset().unwrap().fuel_level().to_string(), "80 %");
//! if let AnySnapshot::Hgm6120z(typed) = &before {
//!     assert!(typed.status.mains_normal);
//! }
//!
//! device.send_and_wait(&mut bus, "manual", Duration::from_secs(5))?;
//! let now = device.snapshot(&mut bus)?;
//! let change = now.changes_since(&before).next().unwrap();
//! assert_eq!(change.to_string(), "mode: auto to manual");
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Any [`Device`](crate::Device) converts into an [`AnyDevice`]. A model that is not built in has
//! the name [`ModelName::Other`], and is told from the others by its [`Description`].
//!
//! Firmware that uses this links every built-in model. One that knows its model is smaller with
//! `Device`.

/// The one list of the built-in models, each with its commands' type. Their places are their
/// numbers in [`ModelName`], so a new one goes at the end.
macro_rules! built_in_models {
    ($then:ident) => {
        $then! {
            Hgm4100lt(hgm4100lt::Command)
            Hgm6110z(hgm6100z::Hgm6110zCommand)
            Hgm6120z(hgm6100z::Hgm6120zCommand)
            Hgm6110n(hgm6100n::Hgm6110nCommand)
            Hgm6120n(hgm6100n::Hgm6120nCommand)
            Hgm6110can(hgm6100can::Hgm6110canCommand)
            Hgm6120can(hgm6100can::Hgm6120canCommand)
            Hgm501
            Hsc941(hsc941::Command)
            Hat360(hat360::Command)
        }
    };
}

mod command;
mod device;
#[cfg(feature = "serde")]
mod file;
mod model;
mod overview;
mod reader;
#[cfg(feature = "serde")]
pub(crate) mod serialize;
mod snapshot;
mod wait;
mod words;

pub use crate::control::change::Change;
pub use crate::control::description::Description;
pub use crate::table::AnyTable;
pub use command::{AnyCommand, NoSuchCommand, ToCommand};
pub use device::{AnyCommandError, AnyDevice};
#[cfg(feature = "serde")]
pub use file::{AnyDeviceWith, OwnModels};
#[cfg(feature = "sim")]
pub(crate) use model::Unlisted;
pub use model::{ModelName, ParseModelError};
pub use overview::AnyOverview;
pub use reader::AnyReader;
pub use snapshot::AnySnapshot;
pub use wait::AnyWait;
pub use words::Words;
