//! A line of toy units, and the callers, around a scheduler.

use smartgen_devices::__private::Part;
use smartgen_devices::frame::{Function, Request};
use smartgen_devices::scheduler::{
    Access, Buffer, Next, Notice, Profile, Report, Scheduler, Settings, Storage, Ticket, Time, Unit,
};
use smartgen_devices::{Command as _, Error, WriteError};

use crate::judge::{Judge, Made};
use crate::model::{Command, Toy};

pub const LIMIT: Time = Time::millis(3000);
const INTERVAL: Time = Time::millis(1000);
pub const TIMEOUT: Time = Time::millis(500);
/// How long a caller waits for an effect.
pub const WAIT: Time = Time::millis(700);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Event {
    /// A call by name, which may wait for the effect.
    Call(u8, Command, bool),
    /// A guest is booked, and begins.
    Guest,
    GuestWrites(u8, Command),
    GuestReads(u8),
    /// The caller of the call at this place in the judge's list goes away.
    Withdraw(usize),
    /// The host sleeps for an hour.
    Sleep,
    /// A unit's alarm comes on, or goes off.
    Alarm(u8),
    /// The driver goes on, and all goes well.
    Step,
    /// The attempt gets no answer. A write is acted on all the same.
    Lose,
    /// The attempt is answered with zeros.
    Blank,
    /// The write is acknowledged, and has no effect yet.
    Lag,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Plant {
    pub is_dead: bool,
    running: bool,
    closed: bool,
    pub alarm: bool,
    value: u16,
    pub guarded_until: Time,
}

/// How far the driver is with an attempt.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Phase {
    Free,
    Idle(Time),
    Reading(Request),
    BeforeWrite(Request),
    Writing(Request),
}

#[derive(Clone)]
pub struct World<S: Storage> {
    scheduler: Scheduler<S>,
    pub judge: Judge,
    pub plants: Vec<Plant>,
    pub phase: Phase,
    pub now: Time,
    pub attempts: u32,
    /// The place of the guest's booking in the order of calls.
    guest: Option<Ticket>,
    /// The last request, if it went unanswered.
    unanswered: Option<Request>,
    is_retry: bool,
}

pub fn unit<W: Buffer>(address: u8, words: W) -> Unit<W> {
    Unit::new(
        Profile::of::<Toy>(),
        Access::new(address, 0xFF00),
        Part::Whole,
        words,
    )
}

impl<S: Storage> World<S> {
    pub fn new(units: S::Units, retries: u8, depth: usize) -> Self {
        let count = units.as_ref().len();
        let settings = Settings {
            interval: INTERVAL,
            short_reads: true,
            retries,
            limit: LIMIT,
            depth,
        };
        Self {
            scheduler: Scheduler::new(settings, units),
            judge: Judge::new(count, depth),
            plants: vec![Plant::default(); count],
            phase: Phase::Free,
            now: Time::ZERO,
            attempts: 0,
            guest: None,
            unanswered: None,
            is_retry: false,
        }
    }

    pub fn settings(&mut self) -> &mut Settings {
        self.scheduler.settings()
    }

    pub fn calls_held(&self) -> usize {
        self.scheduler.calls()
    }

    pub fn has_guest(&self) -> bool {
        self.guest.is_some()
    }

    /// A guest makes one request at a time.
    pub fn is_guest_free(&self) -> bool {
        self.has_guest()
            && !self
                .judge
                .calls
                .iter()
                .any(|call| call.is_guests && call.is_open())
    }

    pub fn apply(&mut self, event: Event) {
        let Self {
            scheduler,
            judge,
            now,
            ..
        } = self;
        let now = *now;
        match event {
            Event::Call(unit, command, waits) => {
                let ticket = scheduler.ticket();
                let entry = Profile::of::<Toy>()
                    .commands()
                    .nth(command as usize)
                    .unwrap();
                judge.called(Made::new(ticket, ticket, unit, Some(command), now));
                let tell = &mut |notice: Notice<'_>| judge.told(notice, now);
                let write = Request::write_coil(unit, command.address(), 0xFF00).unwrap();
                scheduler.command(ticket, (write, entry), waits.then_some(WAIT), now, tell);
            }
            Event::Guest => {
                let booking = scheduler.book(now);
                scheduler.admit(booking, now);
                self.guest = Some(booking.ticket());
            }
            Event::GuestWrites(unit, command) => {
                let write = Request::write_coil(unit, command.address(), 0xFF00).unwrap();
                self.guest_asks(write, Some(command));
            }
            Event::GuestReads(unit) => {
                self.guest_asks(Request::read_coils(unit, 0, 4).unwrap(), None)
            }
            Event::Withdraw(place) => scheduler.withdraw(judge.withdraw(place), now),
            Event::Sleep => {
                self.now += Time::millis(3_600_000);
                judge.slept(self.now);
            }
            Event::Alarm(unit) => self.plant(unit).alarm ^= true,
            Event::Step | Event::Lose | Event::Blank | Event::Lag => return self.drive(event),
        }
        // A call wakes the driver.
        if let Phase::Idle(_) = self.phase {
            self.phase = Phase::Free;
        }
        self.judge.holds(self.scheduler.calls());
    }

    /// As `apply(Step)`, but an idle driver is left no later than `until`.
    pub fn step_until(&mut self, until: Time) {
        match self.phase {
            Phase::Idle(end) if end > until => self.now = self.now.max(until),
            _ => self.apply(Event::Step),
        }
    }

    pub fn plant(&mut self, unit: u8) -> &mut Plant {
        &mut self.plants[usize::from(unit) - 1]
    }

    fn guest_asks(&mut self, request: Request, command: Option<Command>) {
        let Self {
            scheduler,
            judge,
            now,
            guest,
            ..
        } = self;
        let ticket = scheduler.ticket();
        judge.called(Made::new(
            ticket,
            guest.unwrap(),
            request.unit(),
            command,
            *now,
        ));
        scheduler.request(ticket, request, (1, None), *now, &mut |notice| {
            judge.told(notice, *now)
        });
    }

    fn drive(&mut self, event: Event) {
        self.phase = match self.phase {
            Phase::Idle(until) => {
                self.now = self.now.max(until);
                self.next()
            }
            Phase::Free => self.next(),
            Phase::BeforeWrite(request) if self.scheduler.may_send(self.now) => {
                self.judge
                    .writes(self.scheduler.serving().unwrap(), request, self.now);
                Phase::Writing(request)
            }
            Phase::BeforeWrite(_) => {
                self.report(Report::Write(Err(WriteError::NotSent(Error::Late))))
            }
            Phase::Writing(request) => self.write(request, event),
            Phase::Reading(request) => self.read(request, event),
        };
    }

    fn next(&mut self) -> Phase {
        let Self {
            scheduler,
            judge,
            plants,
            now,
            ..
        } = self;
        let mut guard = |unit: u8| plants[usize::from(unit) - 1].guarded_until - *now;
        let next = scheduler.next(*now, &mut guard, &mut |notice| judge.told(notice, *now));
        let serving = scheduler
            .serving()
            .filter(|_| !matches!(next, Next::Idle(_)));
        judge.chose(next, serving, plants, scheduler.settings().interval, *now);
        self.is_retry = matches!(next, Next::ReadAgain(_));
        match next {
            Next::Idle(until) => Phase::Idle(until),
            Next::Write(request) => Phase::BeforeWrite(request),
            Next::Read(request) => Phase::Reading(request),
            Next::ReadAgain(request) => {
                assert_eq!(
                    self.unanswered,
                    Some(request),
                    "Fresh: a late reply could answer another question"
                );
                Phase::Reading(request)
            }
        }
    }

    /// Lets the attempt's time pass, and says whether the unit answers.
    fn exchange(&mut self, request: Request, event: Event) -> bool {
        let is_answered = event != Event::Lose && !self.plant(request.unit()).is_dead;
        self.now += match (is_answered, request.function()) {
            (false, _) => TIMEOUT,
            (true, Function::ReadRegisters) => Time::millis(200),
            (true, _) => Time::millis(25),
        };
        self.plant(request.unit()).guarded_until = match (is_answered, self.is_retry) {
            (false, _) => self.now + TIMEOUT,
            (true, true) => self.now + TIMEOUT * 2,
            (true, false) => Time::ZERO,
        };
        self.unanswered = (!is_answered).then_some(request);
        self.attempts += 1;
        self.judge.exchanged(request, is_answered, self.now);
        is_answered
    }

    fn write(&mut self, request: Request, event: Event) -> Phase {
        let is_answered = self.exchange(request, event);
        let plant = self.plant(request.unit());
        match Command::ALL[usize::from(request.address())] {
            _ if plant.is_dead || event == Event::Lag => {}
            Command::Start => plant.running = true,
            Command::Stop => plant.running = false,
            Command::Toggle => plant.closed ^= true,
            Command::Transfer => {}
        }
        self.report(Report::Write(
            is_answered
                .then_some(())
                .ok_or(WriteError::Unknown(Error::Silence)),
        ))
    }

    fn read(&mut self, request: Request, event: Event) -> Phase {
        if !self.exchange(request, event) {
            return self.report(Report::Read(Err(Error::Silence), true));
        }
        let plant = self.plant(request.unit());
        let pdu = if request.function() == Function::ReadCoils {
            let coils = [true, plant.running, plant.closed, plant.alarm]
                .map(|on| on && event != Event::Blank);
            self.judge.saw_coils(request.unit(), coils);
            vec![
                1,
                1,
                coils
                    .iter()
                    .rev()
                    .fold(0, |bits, &on| bits << 1 | u8::from(on)),
            ]
        } else {
            plant.value = plant.value.wrapping_add(1);
            let value = plant.value;
            self.judge.saw_value(request.unit(), value);
            [[3, 2], value.to_be_bytes()].concat()
        };
        self.report(Report::Read(
            Ok(request.parse_reply_pdu(&pdu).unwrap()),
            true,
        ))
    }

    fn report(&mut self, report: Report<'_>) -> Phase {
        let Self {
            scheduler,
            judge,
            now,
            plants,
            ..
        } = self;
        scheduler.report(report, *now, &mut |notice| judge.told(notice, *now));
        for unit in 1..=plants.len() as u8 {
            let latest = scheduler.unit(unit).unwrap().latest();
            judge.shows(unit, latest.and_then(Result::ok).map(|(words, _)| words));
        }
        Phase::Free
    }
}
