//! A genset, a transfer switch and a second genset that is dead. It starts the first, sends Stop
//! while that cranks, and ends once the set has stopped.

#![no_std]
#![no_main]

use core::mem::MaybeUninit;
use core::time::Duration;

use board::{Timer, Uart, keep};
// It gives the critical section that a `Remote` is locked with.
use cortex_m as _;
use smartgen_devices::any::Change;
use smartgen_devices::bus::{Polled, Port};
use smartgen_devices::firmware::{CommandError, Done, Event, EventKind, Remote, Site};
use smartgen_devices::hgm6100z::Hgm6120zCommand::{Manual, Start, Stop};
use smartgen_devices::{Bus, Config, Device, Hat360, Hgm6120z};

const CONFIG: Config = Config::new(Hgm6120z::LINE).with_strict_timing(true);
const GENSET: Device<Hgm6120z> = Hgm6120z::at(1);
const TIMEOUT: Duration = Duration::from_secs(30);

// The timer wraps after 71 minutes, and this program ends long before.
static REMOTE: Remote = Remote::new(&|| Timer::now().into());

/// What has happened so far.
#[derive(Default)]
struct Story {
    is_dead_unit_offline: bool,
    alarms: u32,
    is_stop_called: bool,
    is_start_superseded: bool,
    /// The dead unit's Stop went out, and only after the other.
    is_dead_unit_tried_second: bool,
    has_stopped: Option<bool>,
}

#[cortex_m_rt::entry]
fn main() -> ! {
    // They last as long as the program. `entry` turns each into a safe `&'static mut`.
    static mut BUS: MaybeUninit<Bus<Polled<Uart, Timer>>> = MaybeUninit::uninit();
    static mut SITE: MaybeUninit<Site<3, 400, 9>> = MaybeUninit::uninit();
    let bus = BUS.write(Bus::new(Polled::new(Uart::start(), Timer::start()), CONFIG));
    board::exit(begin(SITE).and_then(|site| run(site, bus)).is_some())
}

#[inline(never)] // The site's copy on the stack is gone before it runs.
fn begin(place: &mut MaybeUninit<Site<3, 400, 9>>) -> Option<&mut Site<3, 400, 9>> {
    let units = [GENSET.into(), Hat360::at(2).into(), Hgm6120z::at(3).into()];
    Some(place.write(keep(Site::new(units, &REMOTE))?))
}

fn run(site: &mut Site<3, 400, 9>, bus: &mut Bus<impl Port>) -> Option<()> {
    let mut story = Story::default();
    while story.has_stopped.is_none() {
        let idle = site.step(bus, |event| story.take(&event));
        bus.pause(idle);
    }
    board::report(story.is_dead_unit_offline.into());
    board::report(story.alarms);
    board::report(story.is_start_superseded.into());
    board::report(story.is_dead_unit_tried_second.into());
    board::report(size_of_val(site) as u32);
    story.has_stopped?.then_some(())
}

impl Story {
    fn take(&mut self, event: &Event) {
        match (event.unit, &event.kind) {
            (3, EventKind::Offline(_)) => {
                self.is_dead_unit_offline = true;
                keep(REMOTE.send(GENSET, Manual, TIMEOUT));
            }
            (_, EventKind::Change(Change::AlarmRaised(_))) => self.alarms += 1,
            (1, EventKind::Ended("manual", Ok(_))) => _ = keep(REMOTE.send(GENSET, Start, TIMEOUT)),
            (1, EventKind::Change(Change::Changed { name: "state", .. }))
                if !self.is_stop_called =>
            {
                // The dead unit's Stop is called first, and must not hold the other up.
                keep(REMOTE.send(Hgm6120z::at(3), Stop, TIMEOUT));
                self.is_stop_called = REMOTE.send(GENSET, Stop, TIMEOUT).is_ok();
            }
            (1, EventKind::Ended("start", result)) => {
                self.is_start_superseded = matches!(result, Err(CommandError::Superseded("stop")));
            }
            (3, EventKind::Ended(_, Err(CommandError::Control(error)))) => {
                self.is_dead_unit_tried_second =
                    self.is_start_superseded && error.is_outcome_unknown();
            }
            (1, EventKind::Ended(_, result)) => {
                self.has_stopped = Some(matches!(result, Ok(Done::TookEffect)))
            }
            _ => {}
        }
    }
}
