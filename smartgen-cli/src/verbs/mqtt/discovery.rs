//! The retained messages that announce the units to Home Assistant.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};
use smartgen_devices::any::AnyDevice;

use super::commands::Policy;
use super::entity::{self, Entity};
use super::topics::{Message, Topics};
use crate::models;
use crate::text::capitalised;

pub struct Discovery {
    prefix: String,
    /// This site's level in the discovery topics.
    node: String,
    /// Each topic's payload. An empty one withdraws a button.
    payloads: BTreeMap<String, String>,
}

impl Discovery {
    pub fn new(prefix: &str, topics: &Topics, devices: &[AnyDevice], policy: &Policy) -> Self {
        let mut discovery = Self {
            prefix: prefix.into(),
            node: format!("smartgen_{}", escaped(&topics.name, "")),
            payloads: BTreeMap::new(),
        };
        for &device in devices {
            discovery.add_values(topics, device);
            discovery.add_buttons(topics, device, policy);
        }
        discovery
    }

    pub fn messages(&self) -> impl Iterator<Item = Message> {
        let payloads = self.payloads.iter();
        payloads.map(|(topic, payload)| Message::retained(topic.clone(), payload.clone()))
    }

    /// Matches all of Home Assistant's topics.
    pub fn root(&self) -> String {
        format!("{}/#", self.prefix)
    }

    /// Where Home Assistant says that it has started.
    pub fn birth_topic(&self) -> String {
        format!("{}/status", self.prefix)
    }

    /// Matches all that was ever announced under this site's name.
    pub fn filter(&self) -> String {
        format!("{}/+/{}/+/config", self.prefix, self.node)
    }

    /// Whether `topic` announces an entity of this site that it no longer has.
    pub fn is_outdated(&self, topic: &str) -> bool {
        rumqttc::matches(topic, &self.filter()) && !self.payloads.contains_key(topic)
    }

    fn add_values(&mut self, topics: &Topics, device: AnyDevice) {
        for mut entity in entity::values(&models::sample(device.description())) {
            entity.config["state_topic"] = topics.of(device.unit(), "state").into();
            self.add(topics, device, entity);
        }
    }

    fn add_buttons(&mut self, topics: &Topics, device: AnyDevice, policy: &Policy) {
        for command in device.description().commands() {
            let button = Entity {
                component: "button",
                id: command.name().into(),
                config: json!({
                    "name": capitalised(&command.name().replace(['-', '_'], " ")),
                    "command_topic": topics.of(device.unit(), "command"),
                    "payload_press": command.name(),
                    "qos": 0,
                    "retain": false,
                }),
            };
            if policy.allows(command) {
                self.add(topics, device, button);
            } else {
                self.payloads
                    .insert(self.topic(device, &button), String::new());
            }
        }
    }

    fn add(&mut self, topics: &Topics, device: AnyDevice, entity: Entity) {
        let (topic, unit) = (self.topic(device, &entity), device.unit());
        let mut config: Json = entity.config;
        config["unique_id"] = format!("{}_{unit}_{}", self.node, entity.id).into();
        config["availability_mode"] = "all".into();
        config["availability"] =
            json!([{"topic": topics.status()}, {"topic": topics.of(unit, "availability")}]);
        config["device"] = json!({
            "identifiers": [format!("{}_{unit}", self.node)],
            "name": format!("{} {unit}", topics.name),
            "model": device.description().to_string(),
        });
        // The maker of any other model is not known.
        if models::built_in().any(|model| model == device.description()) {
            config["device"]["manufacturer"] = "SmartGen".into();
        }
        self.payloads.insert(topic, config.to_string());
    }

    fn topic(&self, device: AnyDevice, entity: &Entity) -> String {
        let Self { prefix, node, .. } = self;
        format!(
            "{prefix}/{}/{node}/{}_{}/config",
            entity.component,
            device.unit(),
            escaped(&entity.id, "_-")
        )
    }
}

/// A name in the few characters that a discovery topic may have: letters, digits and `kept`.
/// Unless that holds a dash, no two names give the same.
fn escaped(name: &str, kept: &str) -> String {
    let bytes = name.bytes().map(|byte| match byte {
        _ if byte.is_ascii_alphanumeric() || kept.as_bytes().contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("-{byte:02x}"),
    });
    bytes.collect()
}

#[cfg(test)]
mod tests {
    use smartgen_devices::any::Description;
    use smartgen_devices::table::{Block, Mode};
    use smartgen_devices::{Line, Model, Table};

    use super::super::state::State;
    use super::*;

    #[derive(Table)]
    #[table(model = Odd, mode = Self::shown_mode)]
    struct Odd {
        #[register(at = 0)]
        time: u16,
        #[register(at = 1)]
        mode: u16,
        #[register(at = 2, bit = 0)]
        alarm: bool,
        #[register(at = 3, name = "l1-n/o'c")]
        voltage: u16,
    }

    impl Odd {
        fn shown_mode(&self) -> Mode {
            Mode::Auto
        }
    }

    impl Model for Odd {
        type Family = Self;
        type Snapshot = Self;
        const NAME: &'static str = "odd";
        const LINE: Line = Line::new(9600);
        const BLOCKS: &'static [Block] = &[Block::registers(0..=3)];
    }

    #[test]
    fn no_name_of_a_point_spoils_a_topic_or_hides_what_the_bridge_says() {
        let model = Description::of::<Odd>();
        let devices = [model.at(1)];
        let discovery = Discovery::new("ha", &Topics::new("a"), &devices, &Policy::default());
        let template = |component: &str, id: &str| {
            let topic = format!("ha/{component}/smartgen_a/1_{id}/config");
            discovery.payloads[&topic].parse::<Json>().unwrap()["value_template"].take()
        };
        assert_eq!(discovery.payloads.len(), 3 + 4);
        assert_eq!(template("sensor", "mode"), "{{ value_json.mode }}");
        let expected = "{{ value_json['point_alarm'] }}";
        assert_eq!(template("binary_sensor", "point_alarm"), expected);
        let expected = r"{{ value_json['l1-n/o\'c'] }}";
        assert_eq!(template("sensor", "l1-n-2fo-27c"), expected);

        let (time, snapshot) = (std::time::UNIX_EPOCH, &model.decode(|_, _| 7));
        let expected = json!({
            "time": "1970-01-01T00:00:00.000Z", "alarms": [], "mode": "auto",
            "point_time": 7, "point_mode": 7, "point_alarm": true, "l1-n/o'c": 7,
        });
        assert_eq!(json!(State { time, snapshot }), expected);
    }
}
