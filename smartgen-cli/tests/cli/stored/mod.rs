//! What other programs read keeps its names and shapes.
//!
//! Each file in `format-2` holds what the binary of commit 9ecb3eb gave in the test that reads it,
//! one message a line. Users' scripts and dashboards expect such data, so the files never change.

mod units;

use serde_json::{Value as Json, json};

use crate::support::{Background, Broker, bridge};
use units::*;

/// A unit of each map.
const EACH_MAP: &str = "1=hgm4100lt,2=hgm6120z,3=hgm501,4=hsc941,5=hat360,6=hgm6110n,7=hgm6120can";

macro_rules! sample {
    ($name:literal) => {
        include_str!(concat!("format-2/", $name, ".jsonl"))
    };
}

fn lines(sample: &str) -> impl Iterator<Item = Json> {
    sample.lines().map(|line| line.parse().unwrap())
}

#[track_caller]
fn check(sample: &str, today: &[Json]) {
    assert_eq!(sample.lines().count(), today.len());
    for (number, (stored, today)) in (1..).zip(lines(sample).zip(today)) {
        assert_kept(&stored, today, &format!("line {number}: "));
    }
}

/// An object may gain members. A time may differ, and so may text that is meant for people.
#[track_caller]
fn assert_kept(stored: &Json, today: &Json, path: &str) {
    match (stored, today) {
        (Json::Object(stored), Json::Object(today)) => {
            for (name, stored) in stored {
                let path = format!("{path}/{name}");
                assert_kept(stored, today.get(name).expect(&path), &path);
            }
        }
        (Json::Array(stored), Json::Array(today)) if stored.len() == today.len() => {
            for (stored, today) in stored.iter().zip(today) {
                assert_kept(stored, today, path);
            }
        }
        (Json::String(stored), Json::String(today)) if path.ends_with("/time") => {
            let form = |time: &str| time.replace(char::is_numeric, "0");
            assert_eq!(form(today), form(stored), "{path}");
        }
        (Json::String(_), Json::String(_)) if path.ends_with("/error") => {}
        _ => assert_eq!(today, stored, "{path}"),
    }
}

#[test]
fn the_events_of_watch_are_kept() {
    let (peer, memory) = units(&[AUTO_MODE]);
    let options = format!(
        "--unit 1=hgm6120z,{DEAD}=hsc941 --interval 20ms {}",
        peer.link()
    );
    let watch = Background::start(&format!("watch --events --json {options}"));
    let mut today = Vec::new();
    let mut expect = |texts: &[&str]| today.push(watch.line_with(texts).parse().unwrap());
    let set_coils = |coils: &[u16]| memory.lock().unwrap().coils = coils.into();

    expect(&["online"]);
    expect(&["offline", "hsc941"]);
    set_coils(&[AUTO_MODE, EMERGENCY_STOP]);
    expect(&["alarm_raised"]);
    set_coils(&[AUTO_MODE]);
    expect(&["alarm_cleared"]);
    set_coils(&[MANUAL_MODE]);
    expect(&["changed", "manual"]);
    set_coils(&[MANUAL_MODE, MAINS_ON_LOAD]);
    expect(&["changed", "on_load"]);
    // The second is a state that has no name.
    for state in [9, 77] {
        memory.lock().unwrap().registers.insert(STATE, state);
        expect(&["changed", "state"]);
    }
    check(sample!("events"), &today);
}

#[test]
fn the_mains_fail_and_return_in_the_released_form_of_a_change() {
    const MAINS_NORMAL: u16 = 65;
    let expect = |next: &mut dyn FnMut(&[u16]) -> Json| {
        for (coils, to) in [
            (&[AUTO_MODE][..], false),
            (&[AUTO_MODE, MAINS_NORMAL], true),
        ] {
            let change = json!({"event": "changed", "name": "mains_normal", "from": !to, "to": to});
            assert_kept(&change, &next(coils), "");
        }
    };
    let (peer, memory) = units(&[AUTO_MODE, MAINS_NORMAL]);
    let options = format!("--model hgm6120z --interval 20ms {}", peer.link());
    let watch = Background::start(&format!("watch --events --json {options}"));
    watch.line_with(&["online"]);
    expect(&mut |coils| {
        memory.lock().unwrap().coils = coils.into();
        watch.line_with(&["changed"]).parse().unwrap()
    });

    let (peer, memory) = units(&[AUTO_MODE, MAINS_NORMAL]);
    let (_bridge, mut broker, _) = bridge(&format!("--model hgm6120n {}", peer.link()));
    broker.take("smartgen/site/1/event", "online");
    expect(&mut |coils| {
        memory.lock().unwrap().coils = coils.into();
        broker.take("smartgen/site/1/event", "changed")["payload"].clone()
    });
}

#[test]
fn the_mqtt_state_of_each_map_is_kept() {
    let (peer, _) = units(&[AUTO_MODE, EMERGENCY_STOP]);
    let (_bridge, mut broker, _) = bridge(&format!("--unit {EACH_MAP} {}", peer.link()));
    let state = |unit| broker.take(&format!("smartgen/site/{unit}/state"), "");
    check(sample!("mqtt-states"), &Vec::from_iter((1..=7).map(state)));
}

#[test]
fn the_other_mqtt_messages_are_kept() {
    let (peer, _) = units(&[AUTO_MODE, COMMON_SHUTDOWN, EMERGENCY_STOP]);
    let options = format!(
        "--unit 1=hgm6120z,2=hat360,{DEAD}=hsc941 --allow auto,manual,start,remote-control \
         --wait-timeout 1ms {}",
        peer.link()
    );
    let (_bridge, mut broker, online) = bridge(&options);
    let mut today = vec![online];
    for (topic, text) in [
        ("1/availability", "online"),
        ("1/event", "online"),
        ("1/event", "emergency_stop"),
        ("9/availability", "offline"),
        ("9/event", "offline"),
    ] {
        today.push(broker.take(&format!("smartgen/site/{topic}"), text));
    }
    let mut command = |broker: &mut Broker, unit: u8, name| {
        broker.publish(&format!("smartgen/site/{unit}/command"), name);
        today.push(broker.take(&format!("smartgen/site/{unit}/result"), ""));
    };
    for name in ["auto", "stop", "start", "manual"] {
        command(&mut broker, 1, name);
    }
    command(&mut broker, 2, "remote-control");

    let (_bridge, mut broker, _) = bridge("--model hsc941 --port no-such-port --allow auto");
    command(&mut broker, 1, "auto");
    check(sample!("mqtt-messages"), &today);
}

#[cfg(unix)]
#[test]
fn the_mqtt_goodbye_is_kept() {
    let (bridge, mut broker, _) = bridge("--model hsc941 --sim");
    bridge.signal(rustix::process::Signal::INT);
    let offline = broker.take("smartgen/site/status", "offline");
    check(sample!("mqtt-goodbye"), &[offline]);
}

/// Home Assistant keeps an entity's history and settings by its unique id.
#[test]
fn no_announced_entity_is_lost_or_renamed() {
    let commands = "start,stop,test,auto,manual,off,open-generator,close-generator,close-mains,\
        open-mains,toggle-generator,toggle-mains,close-s1,open-s1,close-s2,open-s2,s1-master,\
        s2-master,reset-alarms,remote-control";
    let (_bridge, broker, _) = bridge(&format!("--sim --unit {EACH_MAP} --allow {commands}"));
    // The announcements come before the bridge says that it is online.
    let announced = |topic: &str| {
        let found = broker.messages.iter().find(|it| it["topic"] == topic);
        found.expect(topic).clone()
    };

    // To keep the sample small, a line lists the ids of one unit's entities of one kind.
    for line in lines(sample!("mqtt-entities")) {
        let (unit, component) = (&line["unit"], line["component"].as_str().unwrap());
        for id in line["ids"].as_str().unwrap().split(' ') {
            let topic = format!("homeassistant/{component}/smartgen_site/{unit}_{id}/config");
            let payload = json!({"unique_id": format!("smartgen_site_{unit}_{id}")});
            let stored = json!({"retained": true, "payload": payload});
            assert_kept(&stored, &announced(&topic), &topic);
        }
    }
    for stored in lines(sample!("mqtt-announcements")) {
        let topic = stored["topic"].as_str().unwrap();
        assert_kept(&stored, &announced(topic), topic);
    }
}
