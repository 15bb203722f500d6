//! Settings as people write them.

use std::fmt::Debug;
use std::time::Duration;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use smartgen_devices::any::{AnyDevice, AnyDeviceWith, ModelName};
use smartgen_devices::link::Endpoint;
use smartgen_devices::sim::Simulator;
use smartgen_devices::site::Site;
use smartgen_devices::table::Block;
use smartgen_devices::{Config, Device, Echo, Hgm6120z, Line, Model, Parity, Table};

use crate::meter::Meter;

#[track_caller]
fn read<T: DeserializeOwned>(json: &str) -> T {
    serde_json::from_str(json).unwrap()
}

/// The message, less its place in the file.
#[track_caller]
fn refusal<T: DeserializeOwned + Debug>(json: &str) -> String {
    let error = serde_json::from_str::<T>(json).unwrap_err().to_string();
    error.split(" at line ").next().unwrap().into()
}

#[derive(Debug, PartialEq, Deserialize, serde::Serialize)]
struct File {
    endpoint: Endpoint,
    line: Line,
    config: Config,
    units: Vec<AnyDeviceWith<(Meter,)>>,
}

#[test]
fn a_toml_file_gives_what_it_says_and_is_written_again() {
    let file: File = toml::from_str(
        r#"
        endpoint = "rtu-tcp://gateway:4196"
        line = { baud = 19200, parity = "Even" }
        config = { timeout_ms = 300, gap_ms = 7.5, echo = "on", line = { baud = 19200 } }
        units = [{ model = "HGM6120Z", unit = 7, on_value = 0xFFFF }, { model = "meter", unit = 9 }]
        "#,
    )
    .unwrap();
    assert_eq!(file.endpoint, Endpoint::RtuTcp("gateway:4196".into()));
    assert_eq!(file.line, Line::new(19_200).with_parity(Parity::Even));
    let config = Config::new(Line::new(19_200)).with_timeout(Duration::from_millis(300));
    let config = config.with_gap(Duration::from_micros(7500));
    assert_eq!(file.config, config.with_echo(Echo::On));
    assert_eq!(
        Vec::from_iter(file.units.iter().map(|&unit| AnyDevice::from(unit))),
        [
            AnyDevice::from(Hgm6120z::at(7).with_on_value(0xFFFF)),
            Device::<Meter>::at(9).into()
        ]
    );
    assert_eq!(toml::from_str(&toml::to_string(&file).unwrap()), Ok(file));
}

#[test]
fn what_is_left_out_has_its_default() {
    assert_eq!(read::<Line>("{}"), Line::new(9600));
    let config: Config = read("{}");
    let written = serde_json::to_string(&config).unwrap();
    assert_eq!(
        written,
        r#"{"timeout_ms":500,"retries":2,"gap_ms":0,"echo":"auto","strict_timing":false}"#
    );
    assert_eq!(read::<Config>(&written), config);
}

/// How long a site at 1200 baud takes to read its unit.
fn first_poll(config: Config) -> Option<Duration> {
    let slow = Line::new(1200);
    let line = Simulator::new(slow);
    line.add(Hgm6120z::at(1));
    let builder = Site::builder_on(line.clone()).line(slow).config(config);
    let (site, mut runner) = builder.unit(Hgm6120z::at(1)).build().unwrap();
    (0..10_000).find_map(|_| {
        runner.run_for(Duration::from_millis(1));
        site.latest(1).ok().map(|_| line.elapsed())
    })
}

#[test]
fn a_config_that_names_no_line_is_timed_for_the_sites() {
    let by_hand = Config::new(Line::new(1200)).with_timeout(Duration::from_millis(100));
    let from_file: Config = read(r#"{"timeout_ms": 100}"#);
    assert!(first_poll(by_hand).is_some());
    assert_eq!(first_poll(from_file), first_poll(by_hand));

    let gap = Duration::from_millis(200);
    assert_eq!(
        first_poll(from_file.with_gap(gap)),
        first_poll(by_hand.with_gap(gap))
    );
    // A line that the file does name is kept, and its deadlines are too short here.
    assert_eq!(first_poll(read(r#"{"timeout_ms": 100, "line": {}}"#)), None);
}

macro_rules! assert_refused {
    ($type:ty: $($json:literal => $message:literal,)*) => {
        $(assert_eq!(refusal::<$type>($json), $message);)*
    };
}

#[test]
fn a_bad_line_is_named() {
    assert_refused! { Line:
        r#"{"baud": 0}"# => "invalid value: integer `0`, expected `baud` to be a whole number from 50 to 12000000",
        r#"{"baud": "9600"}"# => r#"invalid type: string "9600", expected `baud` to be a whole number from 50 to 12000000"#,
        r#"{"stop_bits": 1.5}"# => "invalid type: floating point `1.5`, expected `stop_bits` to be a whole number from 1 to 2",
        r#"{"parity": "mark"}"# => r#"invalid value: string "mark", expected `parity` to be one of "none", "even", "odd""#,
        r#"{"bauds": 9600}"# => r#"a line has no member "bauds": expected one of "baud", "parity", "stop_bits", "gap_characters""#,
        r#"{"baud": 9600, "baud": 1200}"# => "duplicate field `baud`",
    }
}

#[test]
fn a_bad_config_is_named() {
    assert_refused! { Config:
        r#"{"timeout_ms": -1}"# => "invalid value: integer `-1`, expected `timeout_ms` to be from 1 to 300000 milliseconds",
        r#"{"timeout_ms": 0}"# => "invalid value: integer `0`, expected `timeout_ms` to be from 1 to 300000 milliseconds",
        r#"{"timeout_ms": 300001}"# => "invalid value: integer `300001`, expected `timeout_ms` to be from 1 to 300000 milliseconds",
        r#"{"retries": 18446744073709551615}"# => "invalid value: integer `18446744073709551615`, expected `retries` to be a whole number from 0 to 255",
        r#"{"strict_timing": "yes"}"# => r#"invalid type: string "yes", expected `strict_timing` to be true or false"#,
        r#"{"character_ms": 241, "gap_ms": 0}"# => "invalid value: integer `241`, expected `character_ms` to be from 0.001 to 240 milliseconds",
        r#"{"character_ms": 1}"# => "`character_ms` needs `gap_ms` too",
        r#"{"character_ms": 1, "line": {}}"# => "give `line` or `character_ms`, not both",
    }
    let not_a_number = toml::from_str::<Config>("gap_ms = nan").unwrap_err();
    assert_eq!(
        not_a_number.message(),
        "invalid value: floating point `NaN`, expected `gap_ms` to be from 0 to 300000 milliseconds"
    );
}

#[test]
fn a_bad_unit_is_named() {
    assert_refused! { AnyDevice:
        r#"{"model": "hsc941", "unit": 0}"# => "invalid value: integer `0`, expected `unit` to be a whole number from 1 to 255",
        r#"{"model": "hsc941", "unit": 257}"# => "invalid value: integer `257`, expected `unit` to be a whole number from 1 to 255",
        r#"{"model": "hsc941"}"# => "missing field `unit`",
        r#"{"unit": 1}"# => "missing field `model`",
        r#"{"on_value": 0}"# => "invalid value: integer `0`, expected `on_value` to be a whole number from 1 to 65535",
        r#"{"address": 1}"# => r#"a unit has no member "address": expected one of "model", "unit", "on_value", "read_limit", "poll_interval_ms""#,
    }
    let unknown = refusal::<AnyDevice>(r#"{"model": "meter", "unit": 1}"#);
    let start = r#"invalid value: string "meter", expected `model` to be one of "hgm4100lt", "#;
    assert!(unknown.starts_with(start), "{unknown}");
}

#[test]
fn every_name_of_a_built_in_model_is_read() {
    for &model in ModelName::ALL {
        for name in [model.name()].iter().chain(model.aliases()) {
            let device: AnyDevice = read(&format!(r#"{{"model": "{name}", "unit": 3}}"#));
            assert_eq!(device, AnyDevice::new(model, 3));
        }
    }
}

#[test]
fn a_users_model_goes_before_a_built_in_one_of_its_name() {
    #[derive(Table)]
    #[table(model = Namesake)]
    struct Namesake {}

    impl Model for Namesake {
        type Family = Self;
        type Snapshot = Self;
        const NAME: &'static str = "hsc941";
        const LINE: Line = Line::new(9600);
        const BLOCKS: &'static [Block] = &[];
    }

    let device: AnyDeviceWith<(Meter, Namesake)> = read(r#"{"model": "hsc941", "unit": 1}"#);
    assert_eq!(AnyDevice::from(device), Device::<Namesake>::at(1).into());
}

#[test]
fn an_endpoint_is_its_text_or_an_error() {
    assert_refused! { Endpoint:
        r#""modbus-tcp://gateway""# => r#""modbus-tcp://gateway" is no link: expected HOST:PORT after the scheme, such as gateway:502"#,
    }
    let ambiguous = serde_json::to_string(&Endpoint::Serial("port:1".into())).unwrap_err();
    assert_eq!(
        ambiguous.to_string(),
        r#"Serial("port:1") cannot be written as text"#
    );
}

#[test]
fn no_control_character_of_a_file_reaches_a_message() {
    for place in [
        r#"{"endpoint": @}"#,
        r#"{"line": @}"#,
        r#"{"line": {@: 1}}"#,
        r#"{"line": {"baud": @}}"#,
        r#"{"line": {"parity": @}}"#,
        r#"{"config": {@: 1}}"#,
        r#"{"config": {"echo": @}}"#,
        r#"{"config": {"timeout_ms": @}}"#,
        r#"{"config": {"strict_timing": @}}"#,
        r#"{"units": [{@: 1}]}"#,
        r#"{"units": [{"model": @}]}"#,
    ] {
        let json = place.replace('@', r#""\u001b[2J\u009b\r""#);
        let inline = format!("file = {}", json.replace(':', " ="));
        let in_toml = toml::from_str::<std::collections::BTreeMap<String, File>>(&inline);
        for message in [&refusal::<File>(&json), in_toml.unwrap_err().message()] {
            assert!(message.contains(r#""\u{1b}[2J\u{9b}\r""#), "{message:?}");
            assert!(!message.contains(char::is_control), "{message:?}");
        }
    }
}
