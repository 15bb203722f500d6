//! What `mqtt` refuses before it has a broker, and its Stops. `.ci/interop` tests it against a real
//! broker.

use std::net::TcpListener;

use crate::support::{Background, bridge, command, smartgen};

const SIM: &str = "mqtt --sim --model hsc941";

#[test]
fn wrong_usage_exits_2_and_repeats_no_password() {
    const BROKER: &str = "--broker mqtt://127.0.0.1:1";
    for (options, cause) in [
        (format!("{BROKER} --name a/b"), "cannot hold /, +, #"),
        (format!("{BROKER} --name a+"), "cannot hold /, +, #"),
        (format!("{BROKER} --name #"), "cannot hold /, +, #"),
        (format!("{BROKER} --name="), "1 to 64 bytes"),
        (
            format!("{BROKER} --allow start,toggle-mains"),
            "no unit has a command 'toggle-mains'",
        ),
        (
            format!("{BROKER} --ca-file Cargo.toml"),
            "needs a broker at mqtts://",
        ),
        (
            format!("{BROKER} --username me --password-file no-such-file"),
            "no-such-file: ",
        ),
        (
            format!("{BROKER} --username me --password=s3cret"),
            "--password-file",
        ),
        (
            "--broker mqtts://127.0.0.1:1 --ca-file Cargo.toml".into(),
            "no PEM certificate",
        ),
        (
            "--broker mqtt://me:s3cret@127.0.0.1:1".into(),
            "takes no name or password",
        ),
        (
            "--broker mqtt://127.0.0.1:s3cret".into(),
            "mqtt://HOST[:PORT]",
        ),
    ] {
        let run = smartgen(&format!("{SIM} {options}"))
            .exits(2)
            .complains(cause);
        assert!(!run.stderr.contains("s3cret"), "{}", run.stderr);
    }
}

#[test]
fn a_password_with_no_name_is_not_ignored() {
    let mut command = command(&format!("{SIM} --broker mqtt://127.0.0.1:1"));
    let output = command
        .env("SMARTGEN_MQTT_PASSWORD", "s3cret")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("needs --username"));
}

#[test]
fn an_address_with_no_broker_is_named_at_once() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || listener.incoming().for_each(drop));
    smartgen(&format!("{SIM} --broker mqtt://{address}"))
        .exits(1)
        .complains(&format!("broker mqtt://{address}: "))
        .complains("MQTT 5");
}

/// Publishes `stop` to each of six dead sets `times` times, and then once to a running one.
fn stop_all(times: usize, are_known_dead: bool) {
    let (_sim, place) = Background::sim("--unit 7=hsc941 --running --listen 0");
    let address = place.split(' ').next().unwrap();
    let (_bridge, mut broker, _) = bridge(&format!(
        "--unit 7,1-6 --model hsc941 --allow stop --retries 0 --rtu-tcp {address}"
    ));
    let topic = |unit: u8, leaf: &str| format!("smartgen/site/{unit}/{leaf}");
    broker.take(&topic(7, "state"), "normal_running");
    for unit in (1..=6).filter(|_| are_known_dead) {
        broker.take(&topic(unit, "event"), "offline");
    }

    for unit in (1..=6).cycle().take(6 * times).chain([7]) {
        broker.publish(&topic(unit, "command"), "stop");
    }
    broker.take(&topic(7, "state"), r#""mode":"stop""#);
    let results = broker.messages.iter();
    let mut results = results.filter(|it| it["topic"] == topic(7, "result"));
    assert!(results.all(|it| it["payload"]["outcome"] == "took_effect"));
}

#[test]
fn stop_all_reaches_a_running_set_after_six_dead_ones() {
    stop_all(1, true);
}

#[test]
fn stop_all_reaches_it_before_the_others_are_known_to_be_dead() {
    stop_all(1, false);
}

#[test]
fn no_flood_of_stops_to_dead_sets_crowds_its_stop_out() {
    stop_all(300, true);
}
