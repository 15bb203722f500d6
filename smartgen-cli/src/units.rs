//! A list of units, each with its model, as `--unit` takes it.

use std::str::FromStr;

use smartgen_devices::any::{AnyDevice, Description};

use crate::failure::Result;
use crate::models;
use crate::parse::{self, Parsed};

/// Units in the order given, each once, with its model if the list names it. There is at least one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Units(pub Vec<(u8, Option<Description>)>);

/// From a list such as `1,2` or `1=hgm6120z,5-8=hsc941`.
impl FromStr for Units {
    type Err = String;

    fn from_str(text: &str) -> Parsed<Self> {
        let mut units = Vec::new();
        for item in text.split(',') {
            let (range, model) = match item.split_once('=') {
                Some((range, name)) => (range, Some(models::named(name.trim())?)),
                None => (item, None),
            };
            let (first, last) = range.split_once('-').unwrap_or((range, range));
            let range = parse::unit(first)?..=parse::unit(last)?;
            if range.is_empty() {
                return Err("a range of units goes from low to high, such as 5-8".into());
            }
            for unit in range {
                match units.iter().find(|&&(known, _)| known == unit) {
                    None => units.push((unit, model)),
                    Some(&(_, known)) if known == model => {}
                    Some(_) => return Err(format!("unit {unit} is listed with two models")),
                }
            }
        }
        Ok(Self(units))
    }
}

impl Units {
    pub fn addresses(&self) -> Vec<u8> {
        self.0.iter().map(|&(unit, _)| unit).collect()
    }

    /// The controllers. A bare number takes `model`.
    pub fn devices(&self, model: Option<Description>) -> Result<Vec<AnyDevice>> {
        let devices = self.0.iter().map(|&(unit, own)| {
            let model = own.or(model).ok_or_else(|| {
                models::needed().hint(format_args!(
                    "or give each unit its own: --unit {unit}=MODEL"
                ))
            })?;
            Ok(model.at(unit))
        });
        devices.collect()
    }
}

/// The models among `devices`, each once.
pub fn models(devices: &[AnyDevice]) -> Vec<Description> {
    let mut models = Vec::new();
    for model in devices.iter().map(AnyDevice::description) {
        if !models.contains(&model) {
            models.push(model);
        }
    }
    models
}

/// Such as `HGM6120Z + HAT360`.
pub fn model_names(devices: &[AnyDevice]) -> String {
    let names: Vec<_> = models(devices).iter().map(ToString::to_string).collect();
    names.join(" + ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_of_units_keeps_its_order_and_drops_repeats() {
        let units: Units = "9, 1,5-7,6".parse().unwrap();
        assert_eq!(units.addresses(), [9, 1, 5, 6, 7]);
        for bad in ["", "0", "0-3", "256", "8-5", "1,,2", "1-", "-1", "1-2-3"] {
            assert!(bad.parse::<Units>().is_err(), "{bad:?}");
        }
    }

    #[test]
    fn a_model_belongs_to_its_own_item_alone() {
        let units: Units = "1=HAT363,2,5-6= hsc941,5=hsc941".parse().unwrap();
        let devices = units.devices(models::named("hgm501").ok()).unwrap();
        let names: Vec<_> = devices.iter().map(|it| it.description().name()).collect();
        assert_eq!(names, ["hat360", "hgm501", "hsc941", "hsc941"]);
        assert!(units.devices(None).is_err());
        for bad in [
            "1=",
            "=hat360",
            "1=hat",
            "1=hat360=hat360",
            "1-3=hat360,2=hsc941",
            "1,1=hat360",
        ] {
            assert!(bad.parse::<Units>().is_err(), "{bad:?}");
        }
    }
}
