//! A simulated controller of a model that is chosen at run time.

use core::any::Any;
use core::fmt;
use std::sync::Arc;

use super::{Behaviour, Memory, NoSuchAddress, Simulated, Simulator, Unit};
use crate::Device;
use crate::any::{
    AnyDevice, AnySnapshot, Description, ModelName, NoSuchCommand, ToCommand, Unlisted,
};
use crate::frame::Space;

macro_rules! units {
    ($($model:ident $(($commands:path))?)*) => {
        /// The handle on a simulated controller of any model. Match on it for the typed one.
        ///
        /// The [`Unit`] of a model of your own converts into one.
        #[derive(Debug, Clone)]
        #[non_exhaustive]
        pub enum AnyUnit {
            $(
                #[doc = concat!("That of [`", stringify!($model), "`](crate::", stringify!($model), ").")]
                $model(Unit<crate::$model>),
            )*
            /// That of a model that is not built in.
            Other(OtherUnit),
        }

        impl Simulator {
            /// As [`add`](Self::add), for a model that is chosen at run time.
            ///
            /// A model that is not built in gets zeros that stand still, within its blocks and
            /// limits. For its own [`Behaviour`](super::Behaviour), use `add`.
            pub fn add_any(&self, device: AnyDevice) -> AnyUnit {
                let (model, unit) = (device.description(), device.unit());
                match device.model() {
                    $(ModelName::$model => AnyUnit::$model(self.add(Device::at(unit))),)*
                    ModelName::Other => {
                        let memory = Memory::<Unlisted>::blank(unit, model.blocks(), model.on_value());
                        AnyUnit::Other(OtherUnit(model, Arc::new(self.connect(memory))))
                    }
                }
            }
        }

        impl<M: Simulated> From<Unit<M>> for AnyUnit {
            fn from(unit: Unit<M>) -> Self {
                $(if let Some(unit) = (&unit as &dyn Any).downcast_ref::<Unit<crate::$model>>() {
                    return Self::$model(unit.clone());
                })*
                Self::Other(OtherUnit(Description::of::<M>(), Arc::new(unit)))
            }
        }

        impl AnyUnit {
            fn parts(&self) -> (Description, &dyn Panel) {
                match self {
                    $(Self::$model(unit) => (ModelName::$model.description(), unit),)*
                    Self::Other(OtherUnit(model, unit)) => (*model, &**unit),
                }
            }
        }
    };
}
built_in_models!(units);

/// The handle on a simulated controller whose model is not built in. Use it through [`AnyUnit`].
#[derive(Clone)]
pub struct OtherUnit(Description, Arc<dyn Panel>);

impl fmt::Debug for OtherUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OtherUnit").field(&self.0).finish()
    }
}

impl Simulated for Unlisted {
    type Behaviour = ();
}

/// What a [`Unit`] does whatever its model.
trait Panel: Send + Sync + core::panic::RefUnwindSafe {
    fn snapshot(&self, model: Description) -> AnySnapshot;
    fn set(&self, space: Space, address: u16, value: u16) -> Result<(), NoSuchAddress>;
    fn set_connected(&self, connected: bool);
    fn press(&self, address: u16, value: Option<u16>);
    fn call_for_power(&self);
}

impl<M: Simulated> Panel for Unit<M> {
    fn snapshot(&self, model: Description) -> AnySnapshot {
        let controller = self.controller();
        model.decode(|space, address| controller.memory.load(space, address))
    }

    fn set(&self, space: Space, address: u16, value: u16) -> Result<(), NoSuchAddress> {
        Self::set(self, space, address, value)
    }

    fn set_connected(&self, connected: bool) {
        Self::set_connected(self, connected);
    }

    fn press(&self, address: u16, value: Option<u16>) {
        self.press_coil(address, value);
    }

    fn call_for_power(&self) {
        self.change(|controller| controller.behaviour.call_for_power(&mut controller.memory));
    }
}

impl AnyUnit {
    /// What a master would read now.
    #[must_use]
    pub fn snapshot(&self) -> AnySnapshot {
        let (model, unit) = self.parts();
        unit.snapshot(model)
    }

    /// As [`Unit::set_coil`].
    ///
    /// # Errors
    ///
    /// The address is outside the model's blocks.
    pub fn set_coil(&self, address: u16, on: bool) -> Result<(), NoSuchAddress> {
        self.parts().1.set(Space::Coil, address, on.into())
    }

    /// As [`Unit::set_register`].
    ///
    /// # Errors
    ///
    /// The address is outside the model's blocks.
    pub fn set_register(&self, address: u16, value: u16) -> Result<(), NoSuchAddress> {
        self.parts().1.set(Space::Register, address, value)
    }

    /// As [`Unit::set_connected`].
    pub fn set_connected(&self, connected: bool) {
        self.parts().1.set_connected(connected);
    }

    /// As [`Unit::press`]. A guarded command presses its toggle, with no guard.
    ///
    /// # Errors
    ///
    /// The model has no such command.
    pub fn press(&self, command: impl ToCommand) -> Result<(), NoSuchCommand> {
        let (model, unit) = self.parts();
        let command = command.to_command_of(model)?;
        unit.press(command.address(), command.value());
        Ok(())
    }

    /// Makes the site need the generator: a genset in auto mode starts and takes the load, and a
    /// transfer switch loses source 1.
    pub fn call_for_power(&self) {
        self.parts().1.call_for_power();
    }
}
