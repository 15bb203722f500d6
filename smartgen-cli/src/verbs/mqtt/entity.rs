//! What Home Assistant is told of each value.

use std::borrow::Cow;

use serde_json::{Value as Json, json};
use smartgen_devices::Hsc941;
use smartgen_devices::any::{AnySnapshot, Description};
use smartgen_devices::table::{Point, Value};

use super::state::key;
use crate::screen::is_main;

/// No change of it is an event, but an automation that runs a set needs it.
const ALSO_ENABLED: &str = "mains_normal";

/// One entity, less what all of a unit's entities share.
pub struct Entity {
    pub component: &'static str,
    pub id: Cow<'static, str>,
    pub config: Json,
}

/// The entities of a model's values. `sample` is any snapshot of it, and only tells their kinds.
pub fn values(sample: &AnySnapshot) -> impl Iterator<Item = Entity> {
    let has_mode = sample.mode().is_some();
    let points = sample.values().map(move |(it, value)| {
        let is_watched = sample.watched().any(|(name, _)| name == it.name);
        // The form of an HSC941's energy is in doubt, so it is kept out of the statistics.
        let is_doubted = sample.description() == Description::of::<Hsc941>() && it.is_total;
        let is_number = it.scale.is_some() || (matches!(value, Value::Number(_)) && !is_doubted);
        let mut entity = point(it, key(it, has_mode), value, is_number);
        if !is_main(it) && !is_watched && it.name != ALSO_ENABLED {
            entity.config["enabled_by_default"] = false.into();
            entity.config["entity_category"] = "diagnostic".into();
        }
        entity
    });
    alarms()
        .into_iter()
        .chain(has_mode.then(mode))
        .chain(points)
}

/// Whether any alarm is on, and their names.
fn alarms() -> [Entity; 2] {
    let any = json!({
        "name": "Alarm",
        "device_class": "problem",
        "value_template": "{{ 'ON' if value_json.alarms else 'OFF' }}",
    });
    // A state has at most 255 characters.
    let names = json!({
        "name": "Alarms",
        "icon": "mdi:alert",
        "value_template": "{{ (value_json.alarms | map(attribute='name') | join(', '))[:255] or 'no alarms' }}",
    });
    [
        Entity {
            component: "binary_sensor",
            id: "alarm".into(),
            config: any,
        },
        Entity {
            component: "sensor",
            id: "alarms".into(),
            config: names,
        },
    ]
}

fn mode() -> Entity {
    Entity {
        component: "sensor",
        id: "mode".into(),
        config: json!({"name": "Mode", "value_template": "{{ value_json.mode }}"}),
    }
}

fn point(point: &Point, key: Cow<'static, str>, sample: Value, is_number: bool) -> Entity {
    let quoted = key.replace('\\', "\\\\").replace('\'', "\\'");
    let value = format!("value_json['{quoted}']");
    let (component, mut config) = match sample {
        Value::Flag(_) => ("binary_sensor", flag(point, &value)),
        Value::FaultCode(_) => {
            let code = format!("'SPN %d FMI %d' % ({value}.spn, {value}.fmi)");
            let code = format!("{code} if {value}.spn else 'empty'");
            ("sensor", json!({"value_template": text(&value, &code)}))
        }
        _ if is_number => ("sensor", number(point, &value)),
        _ => ("sensor", json!({"value_template": text(&value, &value)})),
    };
    config["name"] = point.label.into();
    Entity {
        component,
        id: key,
        config,
    }
}

/// The template of a sensor that has no unit and no class. Home Assistant 2024 takes `None` for
/// unknown in any other entity, but shows it as a word in these.
fn text(value: &str, shown: &str) -> String {
    format!("{{{{ 'unknown' if {value} is none else ({shown}) }}}}")
}

fn flag(point: &Point, value: &str) -> Json {
    let mut config = json!({
        "value_template": format!("{{{{ {value} }}}}"),
        "payload_on": "True",
        "payload_off": "False",
    });
    if point.severity.or(point.common).is_some() {
        config["device_class"] = "problem".into();
    }
    config
}

fn number(point: &Point, value: &str) -> Json {
    // Home Assistant 2024 takes no kvar or kVA, so those are given in var and VA.
    let (class, unit, factor) = match point.unit {
        Some("V") => ("voltage", "V", 1),
        Some("A") => ("current", "A", 1),
        Some("Hz") => ("frequency", "Hz", 1),
        Some("kW") => ("power", "kW", 1),
        Some("kvar") => ("reactive_power", "var", 1000),
        Some("kVA") => ("apparent_power", "VA", 1000),
        // Home Assistant takes these two classes only for a total.
        Some("kWh") if point.is_total => ("energy", "kWh", 1),
        Some("L") if point.is_total => ("volume", "L", 1),
        Some("°C") => ("temperature", "°C", 1),
        Some("kPa") => ("pressure", "kPa", 1),
        Some(unit @ ("s" | "min" | "h")) => ("duration", unit, 1),
        None if point.name.ends_with("power_factor") => ("power_factor", "", 1),
        unit => ("", unit.unwrap_or(""), 1),
    };
    let state_class = if point.is_total {
        "total_increasing"
    } else if unit.is_empty() && !is_main(point) {
        // This is a number such as a version, whose average would mean nothing.
        ""
    } else {
        "measurement"
    };
    let template = match factor {
        _ if state_class.is_empty() && class.is_empty() => text(value, value),
        1 => format!("{{{{ {value} }}}}"),
        _ => format!("{{{{ None if {value} is none else ({value} * {factor}) | round | int }}}}"),
    };
    let mut config = json!({"value_template": template});
    for (key, text) in [
        ("device_class", class),
        ("unit_of_measurement", unit),
        ("state_class", state_class),
    ] {
        if !text.is_empty() {
            config[key] = text.into();
        }
    }
    config
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_hsc941s_totals_are_totals_except_its_energy() {
        let sample = crate::models::sample(Description::of::<Hsc941>());
        let totals = values(&sample).filter(|it| it.config["state_class"] == "total_increasing");
        assert!(totals.map(|it| it.id).eq(["running_hours", "starts"]));
    }
}
