//! Firmware whose map ends earlier than the manual's, through an `AnyDevice` and a site.

use std::sync::{Arc, Mutex};

use smartgen_devices::any::{AnyDevice, AnySnapshot, Description, ModelName};
use smartgen_devices::bus::Port;
use smartgen_devices::embedded_io::ErrorKind;
use smartgen_devices::frame::{Exception, Space};
use smartgen_devices::link::Transport;
use smartgen_devices::sim::{Fault, Simulator};
use smartgen_devices::site::{Runner, Site};
use smartgen_devices::table::{Alarm, Block, Point, Value};
use smartgen_devices::value::{Missing, Reading};
use smartgen_devices::*;

use crate::rig::news;
use crate::support::{frame, secs};

const REFUSED: Error = Error::Exception(Exception::ILLEGAL_ADDRESS);
const ABSENT: Value = Value::Missing(Missing::NoData);

/// The first coil and the first register that a unit lacks.
type Ends = [u16; 2];
pub const WHOLE: Ends = [u16::MAX; 2];
const VERSION_1_4: Ends = [82, 125];

#[derive(Default)]
struct Firmware {
    ends: Ends,
    refusals: usize,
    /// What it answers reads from, in place of a simulated unit.
    memory: Option<Box<dyn Fn(Space, u16) -> u16 + Send>>,
}

/// A line on which reads beyond the ends are refused.
#[derive(Clone)]
pub struct Older {
    pub line: Simulator,
    firmware: Arc<Mutex<Firmware>>,
}

impl Older {
    fn new(ends: Ends) -> Self {
        let (line, firmware) = (Simulator::new(Line::new(9600)), Arc::default());
        let older = Self { line, firmware };
        older.end_at(ends);
        older
    }

    pub fn with_memory(ends: Ends, memory: impl Fn(Space, u16) -> u16 + Send + 'static) -> Self {
        let older = Self::new(ends);
        older.firmware.lock().unwrap().memory = Some(Box::new(memory));
        older
    }

    fn end_at(&self, ends: Ends) {
        self.firmware.lock().unwrap().ends = ends;
    }

    /// How many reads it has refused since this was last asked.
    fn refusals(&self) -> usize {
        std::mem::take(&mut self.firmware.lock().unwrap().refusals)
    }

    pub fn bus(&self) -> Bus<Self> {
        Bus::new(self.clone(), Config::new(Line::new(9600)))
    }

    pub fn site(&self, device: impl Into<AnyDevice>) -> (Site, Runner) {
        Site::builder_on(self.clone())
            .unit(device.into())
            .build()
            .unwrap()
    }
}

impl Port for Older {
    fn now_micros(&mut self) -> u32 {
        self.line.now_micros()
    }

    fn receive(&mut self, buffer: &mut [u8], wait: u32) -> Result<usize, ErrorKind> {
        self.line.receive(buffer, wait)
    }

    fn send(&mut self, bytes: &[u8], wait: u32) -> Result<usize, ErrorKind> {
        if let &[1, function @ (1 | 3), a, b, c, d, _, _] = bytes {
            let (start, count) = (u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]));
            let mut firmware = self.firmware.lock().unwrap();
            if start + count > firmware.ends[usize::from(function / 2)] {
                firmware.refusals += 1;
                self.line
                    .inject(Fault::Replace(frame(&format!("01 8{function} 02"))));
            } else if let Some(memory) = &firmware.memory {
                // The last byte of coils is padded with what follows, and not with zeros.
                let coils = |at| {
                    (0..8)
                        .map(|bit| (memory(Space::Coil, at + bit) as u8) << bit)
                        .sum()
                };
                let addresses = start..start + count;
                let data: Vec<u8> = match function {
                    1 => addresses.step_by(8).map(coils).collect(),
                    _ => addresses
                        .flat_map(|at| memory(Space::Register, at).to_be_bytes())
                        .collect(),
                };
                let text: Vec<_> = data.iter().map(|byte| format!("{byte:X}")).collect();
                let reply = format!("01 {function} {:X} {}", data.len(), text.join(" "));
                self.line.inject(Fault::Replace(frame(&reply)));
            }
        }
        self.line.send(bytes, wait)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        self.line.flush()
    }

    fn release(&mut self, hold: u32) -> Result<(), ErrorKind> {
        self.line.release(hold)
    }

    fn pause(&mut self, wait: u32) {
        self.line.pause(wait);
    }
}

impl Transport for Older {}

/// An HGM6120CAN in auto mode at rest, with low fuel and 27.4 V.
fn at_rest(space: Space, address: u16) -> u16 {
    match (space, address) {
        (Space::Coil, 0 | 1 | 28 | 41 | 65) => 1,
        (Space::Register, 24) => 274,
        (Space::Register, 36) => 2,
        _ => 0,
    }
}

fn assert_is_version_1_4(now: &AnySnapshot) {
    let absent = Vec::from_iter(now.absent());
    assert_eq!(
        absent,
        [(Space::Coil, 82..=127), (Space::Register, 125..=219)]
    );
    assert_eq!(now.model(), ModelName::Hgm6120can);
    assert_eq!(now.table::<hgm6100can::Snapshot>(), None);
    assert_eq!(now.get("battery_voltage").unwrap().to_string(), "27.4");
    assert_eq!(now.state().to_string(), "standby");
    let alarms = Vec::from_iter(now.alarms().map(|alarm| alarm.name));
    assert_eq!(alarms, ["low_fuel_level_warning"]);
    let codes = now
        .values()
        .filter(|(point, _)| point.group == "fault_codes");
    let codes = Vec::from_iter(codes.map(|(_, value)| value));
    assert!(
        !codes.is_empty() && codes.iter().all(|&value| value == ABSENT),
        "{codes:?}"
    );
}

#[test]
fn a_device_gives_what_the_unit_has_and_remembers_after_a_survey() {
    let older = Older::with_memory(VERSION_1_4, at_rest);
    let (mut device, mut bus) = (AnyDevice::from(Hgm6120can::at(1)), older.bus());
    assert_eq!(Hgm6120can::at(1).snapshot(&mut bus), Err(REFUSED));
    assert_is_version_1_4(&device.snapshot(&mut bus).unwrap());
    assert_is_version_1_4(&device.with_read_limit(8).snapshot(&mut bus).unwrap());
    assert_is_version_1_4(&device.survey(&mut bus).unwrap());
    assert!(older.refusals() > 0);
    assert_is_version_1_4(&device.snapshot(&mut bus).unwrap());
    assert_eq!(older.refusals(), 0);

    older.end_at(WHOLE);
    assert!(matches!(
        device.survey(&mut bus),
        Ok(AnySnapshot::Hgm6120can(_))
    ));
}

#[test]
fn a_site_asks_once_and_again_after_an_outage() {
    let older = Older::with_memory(VERSION_1_4, at_rest);
    let (site, mut runner) = older.site(Hgm6120can::at(1));
    let mut events = site.events();
    runner.run_for(secs(3));
    assert_is_version_1_4(&site.latest(1).unwrap().snapshot);
    older.refusals();
    runner.run_for(secs(10));
    assert_eq!(older.refusals(), 0);
    let told = ["unit 1: online", "unit 1: warning: Low fuel level warning"];
    assert_eq!(news(&mut events), told);

    older.line.set_connected(false);
    runner.run_for(secs(5));
    news(&mut events);
    older.end_at(WHOLE);
    older.line.set_connected(true);
    runner.run_for(secs(15));
    assert_eq!(site.latest(1).unwrap().snapshot.absent().count(), 0);
    assert_eq!(news(&mut events), told);
}

#[test]
fn a_passing_refusal_is_not_taken_for_an_end() {
    for refusals in 1..9 {
        let line = Simulator::new(Hgm6120z::LINE);
        line.add(Hgm6120z::at(1));
        line.inject(Fault::Delay(secs(0)));
        (0..refusals).for_each(|_| line.inject(Fault::Refuse(Exception::ILLEGAL_ADDRESS)));
        let now = AnyDevice::from(Hgm6120z::at(1)).snapshot(&mut line.bus());
        assert!(
            matches!(now, Ok(AnySnapshot::Hgm6120z(_))),
            "{refusals}: {now:?}"
        );
    }
}

const ROUND_TRIP: [&str; 5] = [
    "manual",
    "start",
    "close-generator",
    "open-generator",
    "stop",
];

#[test]
fn commands_work_with_or_without_a_survey() {
    for is_surveyed in [false, true] {
        let older = Older::new([66, 125]);
        let unit = older.line.add(Hgm6120can::at(1));
        let (mut device, mut bus) = (AnyDevice::from(Hgm6120can::at(1)), older.bus());
        if is_surveyed {
            device.survey(&mut bus).unwrap();
            older.refusals();
        }
        for command in ROUND_TRIP {
            let shown = device.send_and_wait(&mut bus, command, secs(120));
            let shown = shown.unwrap().unwrap();
            assert_eq!(shown.get("mains_normal"), Some(Value::Flag(true)));
            let mut beyond = shown
                .values()
                .filter(|(point, _)| lacks([66, 125], point))
                .peekable();
            assert!(beyond.peek().is_some() && beyond.all(|(_, value)| value == ABSENT));
        }
        assert_eq!(
            (unit.writes().len(), older.refusals() == 0),
            (5, is_surveyed)
        );
    }
}

#[test]
fn a_sites_commands_work_from_before_its_first_poll() {
    let older = Older::new(VERSION_1_4);
    let unit = older.line.add(Hgm6120can::at(1));
    let (site, mut runner) = older.site(Hgm6120can::at(1));
    for command in ROUND_TRIP {
        let shown = runner.finish(site.send_and_wait_async(1, command, secs(120)));
        assert!(matches!(shown, Ok(Some(_))), "{command}: {shown:?}");
    }
    assert_eq!(unit.writes().len(), 5);
}

#[test]
fn no_guarded_toggle_goes_by_an_absent_transfer_state() {
    let older = Older::new([u16::MAX, 38]);
    let unit = older.line.add(Hgm6120z::at(1));
    unit.press(hgm6100z::Hgm6120zCommand::Manual);
    let sent = AnyDevice::from(Hgm6120z::at(1)).send(&mut older.bus(), "open-mains");
    assert!(sent.unwrap_err().to_string().contains("transfer rest"));
    assert!(unit.writes().is_empty());
}

#[test]
fn the_genset_view_has_no_data_for_a_value_that_is_cut_in_two() {
    let older = Older::with_memory([u16::MAX, 47], at_rest);
    let now = AnyDevice::from(Hgm6120can::at(1)).snapshot(&mut older.bus());
    let view = now.unwrap().genset().unwrap();
    assert_eq!(view.running_hours().to_string(), "0 h");
    assert_eq!(
        (view.starts(), view.energy()),
        (Reading::NoData, Reading::NoData)
    );
}

#[derive(Table)]
#[table(model = Pump)]
struct PumpState {
    /// Any shutdown.
    #[coil(at = 0, common = shutdown)]
    tripped: bool,
    /// Running.
    #[coil(at = 1, active_low, event)]
    running: bool,
    /// Dry.
    #[coil(at = 2, active_low, alarm = shutdown)]
    dry: bool,
    /// Locked.
    #[coil(at = 3, active_low, lock)]
    locked: bool,
}

struct Pump;

impl Model for Pump {
    type Family = Self;
    type Snapshot = PumpState;
    const NAME: &'static str = "pump";
    const LINE: Line = Line::new(9600);
    const BLOCKS: &'static [Block] = &[Block::coils(0..=3)];
}

#[test]
fn an_absent_coil_that_is_active_low_is_no_alarm_lock_or_event() {
    let (older, device) = (
        Older::with_memory(WHOLE, |_, _| 1),
        Description::of::<Pump>().at(1),
    );
    let before = device.snapshot(&mut older.bus()).unwrap();
    older.end_at([1, 0]);
    let now = device.snapshot(&mut older.bus()).unwrap();
    let alarms = Vec::from_iter(now.alarms().map(|alarm| alarm.to_string()));
    assert_eq!(alarms, ["shutdown: Unspecified"]);
    assert_eq!(
        (now.lock(), now.changes_since(&before).next()),
        (None, None)
    );
    assert_eq!(Vec::from_iter(now.watched()), [("running", ABSENT)]);

    let (site, mut runner) = older.site(device);
    let mut events = site.events();
    runner.run_for(secs(3));
    assert_eq!(
        news(&mut events),
        ["unit 1: online", "unit 1: shutdown: Unspecified"]
    );
}

fn lacks(ends: Ends, point: &Point) -> bool {
    point.address + point.count > ends[usize::from(point.space != Space::Coil)]
}

/// Seeded words. About one coil in eight is on.
fn noise(seed: u32) -> impl Fn(Space, u16) -> u16 + Copy {
    move |space, address| {
        let mix = |x: u32| (x ^ x >> 15).wrapping_mul(0x2C1B_3C6D);
        let word = (mix(mix(seed << 16 | u32::from(address))) >> 16) as u16;
        match space {
            Space::Coil => (word % 8 == 0).into(),
            _ => word % 10_000,
        }
    }
}

#[test]
fn a_cut_at_any_address_invents_no_value_and_loses_no_alarm() {
    // The last coil and the last register of the mode and the state. Each HGM6110 has its HGM6120's map.
    let models = [
        (ModelName::Hgm4100lt, [Some(43), Some(34)]),
        (ModelName::Hgm6120z, [Some(43), Some(34)]),
        (ModelName::Hgm6120n, [Some(43), Some(34)]),
        (ModelName::Hgm6120can, [Some(43), Some(34)]),
        (ModelName::Hsc941, [Some(43), Some(34)]),
        (ModelName::Hgm501, [Some(0), None]),
        (ModelName::Hat360, [None, Some(1048)]),
    ];
    for model in ModelName::ALL {
        assert!(
            models.iter().any(|(cut, _)| cut.points() == model.points()),
            "{model}"
        );
    }
    for (model, needed) in models {
        let reads = model.plan(u16::MAX);
        let cuts = reads.flat_map(|read| {
            (read.start..read.start + read.count).map(move |end| (read.space, end))
        });
        for (seed, (space, end)) in (1..).zip(cuts) {
            let (mut ends, side) = (WHOLE, usize::from(space != Space::Coil));
            ends[side] = end;
            let (older, case) = (Older::with_memory(ends, noise(seed)), (model, space, end));
            let now = AnyDevice::new(model, 1).snapshot(&mut older.bus());
            if needed[side].is_some_and(|last| end <= last) {
                assert_eq!(now, Err(REFUSED), "{case:?}");
                continue;
            }
            let (now, whole) = (now.unwrap(), model.decode(noise(seed)));
            assert_eq!(
                now.absent()
                    .next()
                    .map(|(space, gap)| (space, *gap.start())),
                Some((space, end))
            );
            let lacks_a_code = (whole.values())
                .any(|(point, value)| matches!(value, Value::FaultCode(_)) && lacks(ends, point));
            for ((point, value), (_, real)) in now.values().zip(whole.values()) {
                let is_lost_code = matches!(real, Value::FaultCode(_)) && lacks_a_code;
                let expected = if lacks(ends, point) || is_lost_code {
                    ABSENT
                } else {
                    real
                };
                assert_eq!(value, expected, "{case:?} {}", point.name);
            }
            // An absent coil or state must count as it does on a unit where it is quiet.
            let quiet = model.decode(|own, at| {
                if own == space && at >= end {
                    0
                } else {
                    noise(seed)(own, at)
                }
            });
            let alarms: [Vec<Alarm>; 2] = [now.alarms().collect(), quiet.alarms().collect()];
            assert_eq!(alarms[0], alarms[1], "{case:?}");
            assert_eq!(now.mode(), whole.mode(), "{case:?}");
        }
    }
}
