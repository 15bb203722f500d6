//! A unit as people write it in a file.

use core::fmt;
use core::iter::once;
use core::marker::PhantomData;
use core::time::Duration;

use serde::de::Error;
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{AnyDevice, Description, ModelName};
use crate::__private::form::{self, Form, Millis};
use crate::Model;

/// Your own models, for [`AnyDeviceWith`]. A tuple of up to eight [`Model`]s has it already.
pub trait OwnModels {
    /// Their descriptions.
    const ALL: &'static [Description];
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Model, $($rest: Model),*> OwnModels for ($first, $($rest,)*) {
            const ALL: &'static [Description] =
                &[Description::of::<$first>(), $(Description::of::<$rest>()),*];
        }
        tuples!($($rest)*);
    };
}
tuples!(A B C D E F G H);

/// An [`AnyDevice`] from a file that may name your own models as well as the built-in ones.
///
/// A field of `Vec<AnyDeviceWith<(Meter, DayTank)>>` reads such a list, and a site takes it as it
/// is. One model alone is `(Meter,)`. Yours are tried first, so a model that is built in later
/// cannot change what a file means.
pub struct AnyDeviceWith<M>(AnyDevice, PhantomData<fn() -> M>);

impl<M> From<AnyDeviceWith<M>> for AnyDevice {
    fn from(device: AnyDeviceWith<M>) -> Self {
        device.0
    }
}

impl<M> Clone for AnyDeviceWith<M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for AnyDeviceWith<M> {}

impl<M> PartialEq for AnyDeviceWith<M> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<M> Eq for AnyDeviceWith<M> {}

impl<M> fmt::Debug for AnyDeviceWith<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<'de, M: OwnModels> Deserialize<'de> for AnyDeviceWith<M> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(read(M::ALL, deserializer)?, PhantomData))
    }
}

impl<M> Serialize for AnyDeviceWith<M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

/// From an object such as `{"model": "hgm6120z", "unit": 7}`. Any other member is an error.
///
/// | Member | Values | If left out |
/// |---|---|---|
/// | `model` | A built-in model's name. For your own, see [`AnyDeviceWith`] | An error |
/// | `unit` | 1 to 255 | An error |
/// | `on_value` | 1 to 65535, as [`with_on_value`](Self::with_on_value) | The model's |
/// | `read_limit` | 1 to 125, as [`with_read_limit`](Self::with_read_limit) | The model's |
/// | `poll_interval_ms` | 0 to 3,600,000, as [`with_poll_interval`](Self::with_poll_interval) | 500 |
impl<'de> Deserialize<'de> for AnyDevice {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read(&[], deserializer)
    }
}

/// Its model's name and its unit, with just those overrides that it has.
impl Serialize for AnyDevice {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (own, usual) = (self.access, self.description().at(self.unit()).access);
        let on = Some(own.on).filter(|&on| on != usual.on);
        let interval = Some(own.poll_interval).filter(|&time| time != usual.poll_interval);
        // A limit outside the range acts as the nearest one within it.
        let limit = own.read_limit.map(|limit| limit.clamp(1, 125));
        let overrides = on.iter().len() + limit.iter().len() + interval.iter().len();

        let mut device = serializer.serialize_map(Some(2 + overrides))?;
        device.serialize_entry("model", &self.description())?;
        device.serialize_entry("unit", &u32::from(own.unit))?;
        if let Some(on) = on {
            device.serialize_entry("on_value", &u32::from(on))?;
        }
        if let Some(limit) = limit {
            device.serialize_entry("read_limit", &u32::from(limit))?;
        }
        if let Some(interval) = interval {
            device.serialize_entry("poll_interval_ms", &Millis(interval))?;
        }
        device.end()
    }
}

#[derive(Default)]
struct Written {
    own_models: &'static [Description],
    model: Option<Description>,
    unit: Option<u8>,
    on: Option<u16>,
    read_limit: Option<u16>,
    poll_interval: Option<Duration>,
}

impl Form for Written {
    const WHAT: &'static str = "a unit";
    const MEMBERS: &'static [&'static str] = &[
        "model",
        "unit",
        "on_value",
        "read_limit",
        "poll_interval_ms",
    ];

    fn fill<'de, D: Deserializer<'de>>(
        &mut self,
        name: &'static str,
        value: D,
    ) -> Result<(), D::Error> {
        match name {
            "model" => {
                let built_in = ModelName::ALL.iter().map(|model| model.description());
                let models = self.own_models.iter().copied().chain(built_in);
                let names = models.flat_map(|model| {
                    let names = once(model.name()).chain(model.aliases().iter().copied());
                    names.map(move |name| (name, model))
                });
                self.model = Some(form::choice(name, names, value)?);
            }
            "unit" => self.unit = Some(form::whole(name, 1..=u8::MAX, value)?),
            "on_value" => self.on = Some(form::whole(name, 1..=u16::MAX, value)?),
            "read_limit" => self.read_limit = Some(form::whole(name, 1..=125, value)?),
            _ => {
                let range = Duration::ZERO..=Duration::from_secs(3600);
                self.poll_interval = Some(form::millis(name, range, value)?);
            }
        }
        Ok(())
    }
}

fn read<'de, D: Deserializer<'de>>(
    own_models: &'static [Description],
    deserializer: D,
) -> Result<AnyDevice, D::Error> {
    let blank = Written {
        own_models,
        ..Written::default()
    };
    let written = form::read(blank, deserializer)?;
    let model = written.model.ok_or_else(|| Error::missing_field("model"))?;
    let mut device = model.at(written.unit.ok_or_else(|| Error::missing_field("unit"))?);
    let access = &mut device.access;
    access.on = written.on.unwrap_or(access.on);
    access.read_limit = written.read_limit;
    access.poll_interval = written.poll_interval.unwrap_or(access.poll_interval);
    Ok(device)
}
