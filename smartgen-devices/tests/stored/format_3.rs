//! Each sample of format 3 is what its live value writes, and comes back whole.

use std::fmt::Debug;
use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};

use serde::Serialize;
use serde::de::DeserializeOwned;
use smartgen_devices::any::{AnyDevice, AnyOverview, AnySnapshot, Change, Description, ModelName};
use smartgen_devices::embedded_io::ErrorKind;
use smartgen_devices::frame::{Exception, Request, RequestError, Space};
use smartgen_devices::link::{Cause, Endpoint, Link};
use smartgen_devices::sim::Simulator;
use smartgen_devices::site::{Event, EventKind, Latest, Outage, Site};
use smartgen_devices::table::Value;
use smartgen_devices::value::{Decimal, Missing};
use smartgen_devices::{
    Bus, Config, Device, Echo, Error, Hgm501, Hsc941, Line, Parity, StopBits, stored,
};

use crate::meter::Meter;
use crate::samples::{check, less_gained, sample};

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap()
}

/// An object less its text for people, which may change.
fn for_programs(line: impl AsRef<str>) -> serde_json::Value {
    let mut object: serde_json::Value = serde_json::from_str(line.as_ref()).unwrap();
    for member in ["error", "fault"] {
        if let Some(serde_json::Value::String(text)) = object.get_mut(member) {
            text.clear();
        }
    }
    object
}

/// Each line is what its value writes, and what the owned form writes again.
#[track_caller]
fn read<Owned: Serialize + DeserializeOwned>(sample: &str, live: &[impl Serialize]) -> Vec<Owned> {
    let lines = Vec::from_iter(sample.lines());
    let written = Vec::from_iter(live.iter().map(less_gained).map(for_programs));
    assert_eq!(written, Vec::from_iter(lines.iter().map(for_programs)));
    let back = lines.iter().map(|line| serde_json::from_str(line).unwrap());
    let back: Vec<Owned> = back.collect();
    assert_eq!(Vec::from_iter(back.iter().map(less_gained)), lines);
    back
}

#[track_caller]
fn through_postcard<T: DeserializeOwned>(value: &impl Serialize) -> T {
    let mut buffer = [0; 8192];
    postcard::from_bytes(postcard::to_slice(value, &mut buffer).unwrap()).unwrap()
}

/// One with every value, and one whose values are missing or unknown.
fn meters() -> [AnySnapshot; 2] {
    let good = [
        2304, 1, 7, 25, 3, 9, 25, 3, 9, 0, 14, 5, 0, 100, 0, 0x0201, 0x0601, 0x0407,
    ];
    let meter = Description::of::<Meter>();
    [
        meter.decode(|space, at| match space {
            Space::Coil => 1,
            _ => good[usize::from(at)],
        }),
        meter.decode(|space, at| match (space, at) {
            (Space::Register, 0) => 32766,
            (Space::Register, 1) => 77,
            _ => 0,
        }),
    ]
}

/// Only a site makes these two, so the tests change what one gave.
fn from_a_site() -> (Event, Latest) {
    let line = Simulator::new(Hgm501::LINE);
    line.add(Hgm501::at(1));
    let builder = Site::builder_on(line).unit(Hgm501::at(1));
    let (site, mut runner) = builder.build().unwrap();
    let mut events = site.events_and_polls().map(Result::unwrap);
    runner.run_for(Duration::from_secs(2));
    let poll = events.find(|event| matches!(event.kind, EventKind::Polled { .. }));
    (poll.unwrap(), site.latest(1).unwrap())
}

fn outage_with_a_fault() -> Outage {
    let folder = tempfile::tempdir().unwrap();
    let absent = Endpoint::Serial(folder.path().join("absent"));
    let mut bus = Bus::new(Link::new(absent, Line::default()), Line::default());
    bus.read_registers(1, 24, 2).unwrap_err();
    let mut outage = Outage::of(&bus, Error::Disconnected(ErrorKind::ConnectionReset));
    let fault = outage.fault.as_mut().unwrap();
    (fault.link, fault.cause) = ("rtu-tcp://gateway:502".into(), Cause::ClosedAtOnce);
    outage
}

fn events() -> Vec<Event> {
    let (poll, _) = from_a_site();
    let polled = |outcome: Result<AnySnapshot, Outage>| {
        let mut kind = poll.kind.clone();
        if let EventKind::Polled { round, result, .. } = &mut kind {
            (*round, *result) = (12, outcome.map(Arc::new));
        }
        kind
    };
    let [good, bad] = meters();
    let alarm = good.alarms().next().unwrap();
    let changed = |name| {
        let (from, to) = (good.get(name).unwrap(), bad.get(name).unwrap());
        EventKind::Change(Change::Changed { name, from, to })
    };
    let mut refused = Outage::from(Error::Exception(Exception::ILLEGAL_ADDRESS));
    let request = Request::read_registers(1, 0, 18).unwrap();
    (refused.request, refused.has_answered) = (Some(request.with_byte_registers()), true);

    let of_a_meter = [
        EventKind::Online,
        EventKind::Offline(Error::Silence.into()),
        EventKind::Offline(outage_with_a_fault()),
        EventKind::Change(Change::AlarmRaised(alarm)),
        EventKind::Change(Change::AlarmCleared(alarm)),
        changed("cover_open"),
        changed("tariff"),
        changed("voltage"),
        polled(Ok(good.clone())),
        polled(Err(refused)),
    ];
    let built_in = polled(Ok(ModelName::Hsc941.decode(|_, at| at % 3)));
    let all = of_a_meter.map(|kind| (good.description(), kind));
    let all = all
        .into_iter()
        .chain([(ModelName::Hsc941.into(), built_in)]);
    all.map(|(description, kind)| {
        let mut event = poll.clone();
        event.time = UNIX_EPOCH + Duration::new(1_741_529_100, 250_000_001);
        (event.model, event.description) = (ModelName::of(description), description);
        event.kind = kind;
        event
    })
    .collect()
}

#[test]
fn events_come_back_whole() {
    let live = events();
    read::<stored::Event>(sample!(3, "events"), &live);
    for live in &live {
        let back: stored::Event = serde_json::from_str(&json(live)).unwrap();
        assert_eq!((back.time, back.to_string()), (live.time, live.to_string()));
        match (&live.kind, &back.kind) {
            // The HSC941's energy keeps its reading, and not always its words.
            (
                EventKind::Polled { result, .. },
                stored::EventKind::Polled {
                    snapshot: stored::Snapshot::BuiltIn(snapshot),
                    ..
                },
            ) => assert!(snapshot.values().eq(result.as_ref().unwrap().values())),
            _ => assert_eq!(back, live.into()),
        }
    }
}

#[test]
fn events_come_back_from_a_binary_format_with_names() {
    let (mut poll, _) = from_a_site();
    let mut all = events();
    for model in ModelName::ALL {
        if let EventKind::Polled { result, .. } = &mut poll.kind {
            *result = Ok(Arc::new(model.decode(|_, at| at % 3)));
        }
        all.push(poll.clone());
    }
    for live in all {
        let mut bytes = Vec::new();
        ciborium::into_writer(&live, &mut bytes).unwrap();
        let back: stored::Event = ciborium::from_reader(&bytes[..]).unwrap();
        assert_eq!(json(&back), json(&live));
    }
}

#[test]
fn a_kind_or_a_change_alone_has_its_events_members() {
    for (live, line) in events().iter().zip(sample!(3, "events").lines()) {
        let members = format!("{{{}", &line[line.find("\"event\"").unwrap()..]);
        read::<stored::EventKind>(&members, &[&live.kind]);
        if let EventKind::Change(change) = live.kind {
            assert_eq!(json(&change), members);
        }
    }
}

#[test]
fn a_snapshot_of_a_users_model_comes_back() {
    let back: Vec<stored::Snapshot> = read(sample!(3, "snapshots"), &meters());
    let (good, bad) = (back[0].readings(), back[1].readings());
    assert_eq!(good.model, "meter");
    assert_eq!(good.alarms[0].to_string(), "warning: Cover open");
    let volts = stored::Value::Number(Decimal::new(2304, 1));
    assert_eq!(good.get("voltage"), Some(&volts));
    let open = stored::Value::Missing(Missing::SensorOpen);
    assert_eq!(bad.get("voltage"), Some(&open));
    assert_eq!(bad.get("current"), None);
}

#[test]
fn a_built_in_snapshot_of_format_2_comes_back_in_the_same_type() {
    let live = crate::cases::any_snapshots();
    let back: Vec<stored::Snapshot> = read(sample!(2, "any-snapshots"), &live);
    for (live, back) in live.iter().zip(back) {
        assert_eq!(back, stored::Snapshot::BuiltIn(Box::new(live.clone())));
        assert_eq!(through_postcard::<stored::Snapshot>(live), back);
    }
}

#[test]
fn a_format_with_no_names_gives_a_users_model_255() {
    let lines = sample!(3, "snapshots-postcard").lines();
    let samples: Vec<Vec<u8>> = lines
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(samples.len(), 2);
    for (bytes, live) in samples.iter().zip(meters()) {
        assert_eq!(bytes[..8], *b"\xFF\x01\x05meter");
        let back: stored::Snapshot = postcard::from_bytes(bytes).unwrap();
        assert_eq!(back, (&live).into());
        assert_eq!(postcard::to_slice(&live, &mut [0; 512]).unwrap(), bytes);
        assert_eq!(postcard::to_slice(&back, &mut [0; 512]).unwrap(), bytes);
    }
}

#[test]
fn no_built_in_point_changes_as_it_is_stored() {
    for snapshot in crate::cases::any_snapshots() {
        for (point, live) in snapshot.values() {
            let back: stored::Value =
                serde_json::from_str(&json(&stored::Value::from(live))).unwrap();
            match (live, back) {
                (Value::Number(live), stored::Value::Number(back)) => {
                    assert_eq!(back.trimmed(), live.trimmed(), "{}", point.name);
                }
                (_, back) => assert_eq!(back.to_string(), live.to_string(), "{}", point.name),
            }
        }
    }
}

fn latest() -> Latest {
    let (_, mut latest) = from_a_site();
    let [good, _] = meters();
    (latest.age, latest.snapshot) = (Duration::from_micros(412_500), Arc::new(good));
    latest
}

#[test]
fn the_latest_comes_back() {
    let back: Vec<stored::Latest> = read(sample!(3, "latest"), &[latest()]);
    assert_eq!(back[0].age, Duration::from_micros(412_500));
}

fn overview() -> AnyOverview {
    let line = Simulator::new(Hsc941::LINE);
    line.add(Hsc941::at(1));
    let device = AnyDevice::from(Hsc941::at(1));
    let shown = device.send_and_wait(&mut line.bus(), "manual", Duration::from_secs(5));
    shown.unwrap().unwrap()
}

#[test]
fn an_overview_comes_back() {
    let back: Vec<stored::Readings> = read(sample!(3, "overviews"), &[overview()]);
    assert_eq!(back[0].get("manual_mode"), Some(&stored::Value::Flag(true)));
}

fn view() -> smartgen_devices::genset::GensetView {
    ModelName::Hsc941.decode(|_, at| at % 3).genset().unwrap()
}

#[test]
fn a_gensets_view_comes_back() {
    check(sample!(3, "genset-views"), &[view()]);
}

const ERRORS: [Error; 23] = [
    Error::Request(RequestError::Broadcast),
    Error::Request(RequestError::Count),
    Error::Request(RequestError::Range),
    Error::Request(RequestError::Function),
    Error::Exception(Exception(2)),
    Error::Gateway(Exception(11)),
    Error::Silence,
    Error::EchoOnly,
    Error::Noise,
    Error::Busy,
    Error::Truncated,
    Error::BadCrc,
    Error::OtherUnit(3),
    Error::WrongLength,
    Error::Mismatch,
    Error::Line(ErrorKind::InvalidData),
    Error::Transmit(ErrorKind::TimedOut),
    Error::Disconnected(ErrorKind::NotFound),
    Error::EchoUnknown,
    Error::Late,
    Error::Implausible,
    Error::Unsteady,
    Error::ToggleUnconfirmed,
];

fn requests() -> [Request; 2] {
    [
        Request::read_coils(1, 8, 80),
        Request::write_coil(2, 4, 255),
    ]
    .map(Result::unwrap)
}

#[test]
fn the_parts_of_an_outage_come_back_alone() {
    check(sample!(3, "errors"), &ERRORS);
    check(sample!(3, "requests"), &requests());
}

#[test]
fn a_format_with_no_names_keeps_each_errors_number() {
    let numbers = ERRORS.map(|error| postcard::to_slice(&error, &mut [0; 32]).unwrap()[0]);
    assert_eq!(numbers[3..], Vec::from_iter(0..20));
}

fn settings() -> Vec<(Endpoint, Line, Config, AnyDevice)> {
    let slow = Line::new(1200).with_parity(Parity::Even);
    let slow = slow.with_stop_bits(StopBits::Two).with_gap_characters(5);
    let patient = Config::behind_gateway(slow).with_timeout(Duration::from_micros(1_500_250));
    let patient = patient.with_retries(0).with_echo(Echo::Off);
    let odd = Device::with_on_value(Hsc941::at(255), 0x00FF).with_read_limit(16);
    vec![
        (
            Endpoint::Serial("/dev/ttyUSB0".into()),
            Line::default(),
            Config::new(Line::default()),
            AnyDevice::new(ModelName::Hgm6120z, 7),
        ),
        (
            Endpoint::ModbusTcp("gateway:502".into()),
            slow,
            patient.with_strict_timing(true),
            odd.with_poll_interval(Duration::from_secs(2)).into(),
        ),
    ]
}

#[test]
fn settings_come_back() {
    check(sample!(3, "settings"), &settings());
    assert_eq!(
        through_postcard::<Vec<(Endpoint, Line, Config, AnyDevice)>>(&settings()),
        settings()
    );
}

#[track_caller]
fn refusal<T: DeserializeOwned + Debug>(text: &str) -> String {
    let error = serde_json::from_str::<T>(text).unwrap_err().to_string();
    error.split(" at line ").next().unwrap().into()
}

#[test]
fn an_event_may_gain_members_and_may_not_lack_one() {
    let event =
        |rest: &str| format!(r#"{{"time":"2025-03-09T14:05:00Z","unit":1,"model":"x",{rest}}}"#);
    let later = serde_json::from_str::<stored::Event>(&event(r#""event":"online","site":[1]"#));
    assert_eq!(later.unwrap().to_string(), "unit 1: online");
    assert_eq!(
        refusal::<stored::Event>(&event(r#""event":"changed","name":"mode","from":"auto""#)),
        "missing field `to`"
    );
    assert_eq!(
        refusal::<stored::Event>(r#"{"time":"noon"}"#),
        r#"invalid value: string "noon", expected a time in UTC, such as 2025-03-09T14:05:00Z"#
    );
}

#[test]
fn an_unknown_name_is_quoted_with_no_control_character() {
    for message in [
        refusal::<stored::Event>(r#"{"event":"\u001b[2J"}"#),
        refusal::<stored::Snapshot>(r#"{"\u001b[2J":{}}"#),
        refusal::<stored::Readings>(r#"{"mode":"\u001b[2J"}"#),
        refusal::<stored::Alarm>(r#"{"severity":"\u001b[2J"}"#),
        refusal::<stored::Value>(r#"{"missing":"\u001b[2J"}"#),
        refusal::<stored::Outage>(r#"{"cause":"\u001b[2J"}"#),
    ] {
        assert!(
            message.starts_with(r"unknown variant `\u{1b}[2J`"),
            "{message:?}"
        );
    }
}

#[test]
fn a_clock_that_is_far_out_is_an_error_and_no_panic() {
    let (mut event, _) = from_a_site();
    for time in [
        UNIX_EPOCH - Duration::from_secs(1),
        UNIX_EPOCH + Duration::from_secs(253_402_300_800),
    ] {
        event.time = time;
        let error = serde_json::to_string(&event).unwrap_err();
        assert_eq!(error.to_string(), "the time is not from 1970 to 9999");
    }
}
