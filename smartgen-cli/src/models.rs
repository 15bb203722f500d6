//! The models that this program knows: the built-in ones, and then its own.

use std::iter::once;
use std::sync::{PoisonError, RwLock};

use smartgen_devices::any::{AnyDevice, AnySnapshot, Description, ModelName};
use smartgen_devices::sim::{AnyUnit, Simulated, Simulator};
use smartgen_devices::{Device, Model};

use crate::failure::{Failure, Result};
use crate::parse::Parsed;

/// A model of your own, for [`main_with`](crate::main_with).
#[derive(Debug, Clone, Copy)]
pub struct OwnModel {
    description: Description,
    simulate: fn(&Simulator, u8) -> AnyUnit,
}

impl OwnModel {
    /// The model `M`. Under `sim` and `--sim` it holds zeros, and acknowledges every write.
    #[must_use]
    pub const fn of<M: Model>() -> Self {
        Self {
            description: Description::of::<M>(),
            simulate: |line, unit| line.add_any(Description::of::<M>().at(unit)),
        }
    }

    /// The model `M`. Under `sim` and `--sim` it has its own [`Behaviour`](Simulated::Behaviour).
    #[must_use]
    pub const fn simulated<M: Simulated>() -> Self {
        Self {
            description: Description::of::<M>(),
            simulate: |line, unit| line.add(Device::<M>::at(unit)).into(),
        }
    }
}

/// It is a static because clap's parsers and help texts can be given no context.
static OWN: RwLock<Vec<OwnModel>> = RwLock::new(Vec::new());

fn own() -> Vec<OwnModel> {
    OWN.read().unwrap_or_else(PoisonError::into_inner).clone()
}

/// Makes `models` the program's own, unless the command could not use one of them.
pub fn install(models: &[OwnModel]) -> Result {
    check(models)?;
    *OWN.write().unwrap_or_else(PoisonError::into_inner) = models.to_vec();
    Ok(())
}

fn check(models: &[OwnModel]) -> Result {
    let mut known: Vec<_> = built_in().collect();
    for model in models.iter().map(|model| model.description) {
        let refuse = |why: &str| Failure::usage(format_args!("the model '{}' {why}", model.name()));
        if known.contains(&model) {
            return Err(refuse("is on the list already"));
        }
        if model.blocks().is_empty() {
            return Err(refuse("has no BLOCKS, so nothing of it can be read"));
        }
        for name in once(&model.name()).chain(model.aliases()) {
            let parts_a_list = |letter: char| letter.is_whitespace() || ",=".contains(letter);
            if name.is_empty() || name.contains(parts_a_list) {
                return Err(refuse(&format!("cannot be called '{name}'"))
                    .hint("`--unit 1=NAME,2=NAME` needs one word, with no comma or equals sign"));
            }
            if let Some(other) = known.iter().find(|other| other.is_called(name)) {
                let why = format!("cannot be called '{name}': that names the {other} already");
                return Err(refuse(&why).hint("change its NAME or its ALIASES"));
            }
        }
        known.push(model);
    }
    Ok(())
}

pub fn built_in() -> impl Iterator<Item = Description> {
    ModelName::ALL.iter().map(|model| model.description())
}

pub fn all() -> Vec<Description> {
    let own = own().into_iter().map(|model| model.description);
    built_in().chain(own).collect()
}

/// The model with this name or alias, in any letter case.
pub fn named(name: &str) -> Parsed<Description> {
    let found = all().into_iter().find(|model| model.is_called(name));
    found.ok_or_else(|| {
        format!(
            "no such model: {}; a relative's map is not safe to use, since the same command can \
             move another breaker",
            listed()
        )
    })
}

pub fn needed() -> Failure {
    Failure::usage("--model is needed: no register tells the models apart").hint(listed())
}

fn listed() -> String {
    let [first_hand, second_hand] = [false, true].map(|is_second_hand| {
        let models = all().into_iter();
        let models = models.filter(|model| model.is_second_hand() == is_second_hand);
        Vec::from_iter(models.map(Description::name)).join(", ")
    });
    format!("the models are {first_hand} and, from second-hand maps, {second_hand}")
}

/// The width of a column that holds any model's name, with the room after it.
pub fn name_width() -> usize {
    let lengths = all().into_iter().map(|model| model.name().len());
    lengths.max().unwrap_or(0) + 2
}

/// A snapshot whose values mean nothing. It tells what kind each is, and whether there is a mode.
pub fn sample(model: Description) -> AnySnapshot {
    model.decode(|_, _| 0)
}

/// Puts a simulated unit on `line`, with its model's behaviour.
pub fn simulate(line: &Simulator, device: AnyDevice) -> AnyUnit {
    let mut own = own().into_iter();
    match own.find(|model| model.description == device.description()) {
        Some(model) => (model.simulate)(line, device.unit()),
        None => line.add_any(device),
    }
}

#[cfg(test)]
mod tests {
    use smartgen_devices::table::Block;
    use smartgen_devices::{Hsc941, Line, Table};

    use super::*;

    macro_rules! model {
        ($name:literal $(, $alias:literal)*) => {
            model!($name $(, $alias)*; Block::coils(0..=7))
        };
        ($name:literal $(, $alias:literal)*; $($block:expr)?) => {{
            #[derive(Table)]
            #[table(model = Own)]
            struct Own {}

            impl Model for Own {
                type Family = Self;
                type Snapshot = Self;
                const NAME: &'static str = $name;
                const ALIASES: &'static [&'static str] = &[$($alias),*];
                const LINE: Line = Line::new(9600);
                const BLOCKS: &'static [Block] = &[$($block)?];
            }

            OwnModel::of::<Own>()
        }};
    }

    #[test]
    fn a_model_that_the_command_could_not_use_is_refused_by_name() {
        let tank = model!("day-tank", "dt1");
        assert_eq!(check(&[tank, model!("meter")]), Ok(()));
        for (other, cause) in [
            (model!("HSC941"), "'HSC941': that names the HSC941"),
            (model!("hat363"), "'hat363': that names the HAT360"),
            (model!("dt1"), "'dt1': that names the DAY-TANK"),
            (model!("pump", "day-tank"), "'pump' cannot be called 'day-"),
            (model!("a=b"), "cannot be called 'a=b'"),
            (model!("pump", ""), "cannot be called ''"),
            (model!("pump";), "'pump' has no BLOCKS"),
            (tank, "'day-tank' is on the list already"),
            (OwnModel::of::<Hsc941>(), "'hsc941' is on the list already"),
        ] {
            let failure = install(&[tank, other]).unwrap_err();
            assert!(failure.cause.contains(cause), "{failure:?}");
        }
    }
}
