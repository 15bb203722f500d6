//! Runs both programs, from a site as far as MQTT.

mod support;

use serde_json::json;
use support::{Background, bridge, yard, yard_fed};

const UNITS: &str = "--unit 1=hgm6120z,2=day-tank,9=meter";

#[test]
fn the_page_shows_this_code() {
    let page = include_str!("../../../../docs/adding-a-model.md");
    for file in [
        include_str!("../../src/day_tank.rs"),
        include_str!("../../src/bin/yard-site.rs"),
        include_str!("../../src/bin/yard.rs"),
    ] {
        let (heading, code) = file.split_once("\n\n").unwrap();
        assert!(page.contains(code), "the page differs from {heading}");
    }
}

#[test]
fn they_run_in_a_site_beside_a_genset() {
    assert_cmd::Command::new(env!("CARGO_BIN_EXE_yard-site"))
        .assert()
        .success()
        .stdout(
            "unit 1: online\nunit 2: online\nunit 9: online\nSome(Flag(false))\nthe tank is filling\n",
        );
}

#[test]
fn read_shows_groups_and_units_that_no_built_in_model_has() {
    yard("read --sim --model Day-Tank")
        .exits(0)
        .prints("DAY-TANK unit 1 on the simulator\nIdle\nNo alarms")
        .prints("Fuel level 0.0 %");
    let run = yard("read --sim --model meter")
        .exits(0)
        .prints("Online\nNo alarms")
        .prints("Voltage 0 V\nReactive energy 0.00 kvarh");
    assert!(!run.stdout.contains("Cover open"), "{}", run.stdout);
    let json = yard("read --sim --model meter --json").json();
    assert_eq!(json["model"], "meter");
    assert_eq!(json["points"]["reactive_energy"]["unit"], "kvarh");
}

#[test]
fn watch_sums_each_model_up() {
    yard(&format!("watch --sim --count 1 {UNITS}"))
        .exits(0)
        .prints("unit 1: standby, auto mode")
        .prints("unit 2: idle; no alarms; level 0.0 %, pumped no data\n")
        .prints("unit 9: online; no alarms; voltage 0 V, reactive_energy 0.00 kvarh\n");
    yard(&format!("watch --sim --count 1 --events --json {UNITS}"))
        .prints(r#""model":"day-tank","unit":2,"event":"online""#);
}

#[test]
fn a_served_tank_has_its_own_behaviour() {
    let (_sim, place) = Background::sim(&format!("--listen 0 {UNITS}"));
    let address = place.split(' ').next().unwrap();
    let tank = format!("--modbus-tcp {address} --model day-tank --unit 2");
    yard(&format!("send fill --wait --yes {tank}"))
        .exits(0)
        .prints("Done: fill took effect on unit 2 (filling).");
    yard(&format!("read {tank}")).prints("Filling");
    yard(&format!("scan --modbus-tcp {address} --unit 9=meter"))
        .prints("unit 9: answered a read of input register 0");
}

#[test]
fn the_map_names_points_commands_and_frames() {
    yard("points --model meter").prints("76-77 reactive_energy x 0.01 kvarh");
    let map = yard("points --model day-tank --json").json();
    assert_eq!(map["commands"][1]["name"], "stop");

    let sent = yard("send fill --wait --yes --sim --trace --model day-tank");
    yard_fed("decode --unit 1=day-tank", sent.stderr)
        .exits(0)
        .prints("fill")
        .prints("filling");
    yard("raw write-coil 0 on --yes --sim --model day-tank").prints("0x00FF");
    let checked = yard("check --sim --model meter").exits(0);
    assert!(!checked.prints("METER unit 1").stdout.contains("states"));
}

#[test]
fn help_and_errors_list_them() {
    yard("read --help").prints("- day-tank\n - meter");
    yard("send --help").prints("day-tank fill stop");
    yard("scan --help").prints("day-tank 19200");
    yard("completions bash").prints("day-tank").prints("_yard");
    for arguments in ["read --sim", "read --sim -m tank", "watch --sim -u 1=tank"] {
        yard(arguments).exits(2).complains("day-tank, meter");
    }
    yard("send stop --yes --sim --model meter")
        .exits(2)
        .complains("the METER has no command 'stop'");
    yard("settings --sim --model meter").exits(2);
}

#[test]
fn they_reach_mqtt_and_home_assistant() {
    let (_bridge, mut broker, _) = bridge(&format!("--sim --allow fill,stop {UNITS}"));
    let mut entity = |component: &str, id: &str| {
        let topic = format!("homeassistant/{component}/smartgen_site/{id}/config");
        broker.take(&topic, "")["payload"].take()
    };
    let energy = entity("sensor", "9_reactive_energy");
    assert_eq!(energy["unit_of_measurement"], "kvarh");
    assert_eq!(energy["state_class"], "total_increasing");
    assert_eq!(entity("sensor", "9_voltage")["device_class"], "voltage");
    for id in ["2_level", "2_pump"] {
        assert_eq!(entity("sensor", id).get("enabled_by_default"), None, "{id}");
    }
    let device = json!({"identifiers": ["smartgen_site_2"], "name": "site 2", "model": "DAY-TANK"});
    assert_eq!(entity("button", "2_fill")["device"], device);
    let genset = entity("button", "1_stop");
    assert_eq!(genset["device"]["manufacturer"], "SmartGen");

    let state = broker.take("smartgen/site/9/state", "")["payload"].take();
    assert_eq!(state["cover_open"], false);
    assert_eq!(state.get("mode"), None);
    for (unit, command, model, outcome) in [
        (2, "fill", "day-tank", "took_effect"),
        (2, "stop", "day-tank", "took_effect"),
        (9, "stop", "meter", "refused"),
    ] {
        broker.publish(&format!("smartgen/site/{unit}/command"), command);
        let result = broker.take(&format!("smartgen/site/{unit}/result"), command);
        assert_eq!(result["payload"]["model"], model);
        assert_eq!(result["payload"]["outcome"], outcome);
    }
}

#[test]
fn decode_names_a_models_inputs() {
    let log = "09 04 00 00 00 02 70 83\n09 04 04 43 66 33 33 D3 3A\n\
               09 02 00 00 00 01 B8 82\n09 02 01 01 62 28\n";
    yard_fed("decode --model meter", log)
        .prints("voltage 230.2 V")
        .prints("cover_open on");
}
