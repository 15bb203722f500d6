//! Many callers, dropped futures and a faulty line. The bytes on the wire are the judge.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use fastrand::Rng;
use smartgen_devices::frame::Exception;
use smartgen_devices::sim::{Fault, Simulator};
use smartgen_devices::site::{CommandError, SEND_WITHIN};
use smartgen_devices::{ControlError, Error, WriteError};

use crate::rig::{Call, Rig, Sent, Waited, millis};
use crate::support::{frame, secs};

const UNITS: u8 = 8;

/// Each command with the coil that it writes.
const COMMANDS: [(&str, u8); 8] = [
    ("start", 0),
    ("stop", 1),
    ("auto", 3),
    ("manual", 4),
    ("toggle-generator", 5),
    ("close-generator", 5),
    ("open-mains", 6),
    ("close-mains", 6),
];

/// A frame is not asked for again until this long after its call has ended, so that each one on
/// the wire can belong to only one call.
const RESERVED: Duration = secs(10);

struct Caller {
    frame: Vec<u8>,
    called: Duration,
    /// A call is stamped with the site's time and the real time since, so its limit moves by this.
    slack: Duration,
    call: Option<Call<Waited>>,
    ended: Option<Duration>,
    /// It has none if its future was dropped.
    answer: Option<Waited>,
}

type Callers = Arc<Mutex<Vec<Caller>>>;

fn fault(random: &mut Rng) -> Fault {
    match random.u8(..9) {
        0 => Fault::LoseRequest,
        1 => Fault::LoseReply,
        2 => Fault::Corrupt,
        3 => Fault::Truncate(random.usize(1..7)),
        4 => Fault::Delay(millis(random.u64(..900))),
        5 => Fault::Split(random.usize(1..7), millis(random.u64(..300))),
        6 => Fault::Noise(Vec::from_iter((0..random.u8(1..40)).map(|_| random.u8(..)))),
        7 => Fault::Refuse(Exception::DEVICE_BUSY),
        _ => Fault::Duplicate,
    }
}

fn upset_the_line(rig: &Rig, random: &mut Rng) {
    match random.u8(..100) {
        0..8 => rig.line.inject(fault(random)),
        8..12 => rig.line.inject_on_write(fault(random)),
        12..16 => rig
            .unit(random.u8(1..=UNITS))
            .set_connected(random.u8(..5) > 0),
        16 => rig.line.set_connected(false),
        17..40 => rig.line.set_connected(true),
        _ => {}
    }
}

/// Within an attempt, a caller may give up or the whole site may be held up.
fn upset_an_attempt(callers: &Callers, line: &Simulator, random: &mut Rng) {
    if random.u16(..400) == 0 {
        line.advance(millis(random.u64(..4000)));
    }
    let mut callers = callers.lock().unwrap();
    let newest = callers.iter_mut().rev().take(8);
    for caller in newest.filter(|caller| caller.call.is_some() && random.u8(..30) == 0) {
        (caller.call, caller.ended) = (None, Some(line.elapsed()));
    }
}

fn call(rig: &Rig, callers: &mut Vec<Caller>, random: &mut Rng, stepped: Instant) {
    let (unit, (command, coil)) = (random.u8(1..=UNITS), random.choice(COMMANDS).unwrap());
    let (frame, called) = (frame(&format!("{unit} 05 00 {coil} FF 00")), rig.now());
    let is_reserved = |caller: &Caller| {
        caller.frame == frame && caller.ended.is_none_or(|ended| called < ended + RESERVED)
    };
    if callers.iter().any(is_reserved) {
        return;
    }
    let site = rig.site.clone();
    let call = Some(match random.bool() {
        true => rig.begin_wait(unit, command, secs(random.u64(..15))),
        false => Call::new(async move { site.send_async(unit, command).await.map(|()| None) }),
    });
    let slack = stepped.elapsed();
    callers.push(Caller {
        frame,
        called,
        slack,
        call,
        ended: None,
        answer: None,
    });
}

fn collect_answers(callers: &mut [Caller], now: Duration) {
    for caller in callers {
        if let Some(answer) = caller.call.as_mut().and_then(Call::answer).cloned() {
            (caller.call, caller.ended, caller.answer) = (None, Some(now), Some(answer));
        }
    }
}

fn run(seed: u64) -> (Vec<Caller>, Vec<Sent>) {
    let (mut rig, mut random, callers) =
        (Rig::new(UNITS), Rng::with_seed(seed), Callers::default());
    rig.line.set_echo(seed % 2 == 1);
    let (shared, line, mut chance) = (callers.clone(), rig.line.clone(), random.fork());
    rig.tap
        .before_receive(move || upset_an_attempt(&shared, &line, &mut chance));

    while rig.now() < secs(300) {
        let stepped = Instant::now();
        rig.run(millis(20));
        let mut callers = callers.lock().unwrap();
        collect_answers(&mut callers, rig.now());
        if rig.now() < secs(250) {
            upset_the_line(&rig, &mut random);
            for _ in 0..random.u8(..40).saturating_sub(34) {
                call(&rig, &mut callers, &mut random, stepped);
            }
        }
    }
    (
        std::mem::take(&mut callers.lock().unwrap()),
        rig.tap.writes(),
    )
}

/// How a call ended, and how many writes that allows.
fn verdict(caller: &Caller) -> (&'static str, std::ops::RangeInclusive<usize>) {
    use ControlError::{NotManual, TransferRest, Write};
    let is_toggle = caller.frame[3] > 4;
    match &caller.answer {
        None => ("dropped", 0..=1),
        // A guarded command may have found its breaker there already.
        Some(Ok(None)) => ("acknowledged", usize::from(!is_toggle)..=1),
        Some(Ok(Some(_))) => ("took effect", 1..=1),
        Some(Err(CommandError::ToggleUnconfirmed)) => ("held off", 0..=0),
        Some(Err(CommandError::Superseded(_))) => ("superseded", 1..=1),
        Some(Err(CommandError::Control(error))) => match error {
            Write(WriteError::NotSent(Error::Late)) => ("late", 0..=0),
            Write(WriteError::NotSent(_)) | NotManual(_) | TransferRest(_) => ("not sent", 0..=0),
            Write(WriteError::Unknown(_)) => ("unknown", 0..=1),
            _ => ("failed", 1..=1),
        },
        Some(Err(error)) => panic!("{error}"),
    }
}

#[test]
fn no_command_goes_out_twice_late_out_of_order_or_after_its_caller_gave_up() {
    let mut seen = BTreeMap::<_, usize>::new();
    for seed in 0..6 {
        let (callers, writes) = run(seed);
        let mut counts = vec![0; callers.len()];
        let mut last_served = BTreeMap::new();
        for write in &writes {
            let is_its = |caller: &Caller| caller.frame == write.bytes && caller.called <= write.at;
            let place = callers
                .iter()
                .rposition(is_its)
                .expect("nobody asked for it");
            let caller = &callers[place];
            // A Stop outlasts the limit while it waits for the line, and so does what is before it.
            let is_for_stop = callers[place..].iter().any(|later| {
                let is_waiting = later.called <= write.at && later.ended > Some(write.at);
                is_waiting && later.frame[..4] == [write.unit(), 5, 0, 1]
            });
            let limit = if is_for_stop { secs(30) } else { SEND_WITHIN };
            assert!(
                write.at <= caller.called + limit + caller.slack,
                "late: {seed} {write:?}"
            );
            assert!(
                Some(write.at) < caller.ended,
                "after its call: {seed} {write:?}"
            );
            let earlier = last_served.insert(write.unit(), place);
            assert!(
                earlier < Some(place),
                "twice or out of order: {seed} {write:?}"
            );
            counts[place] += 1;
        }
        for (caller, count) in callers.iter().zip(counts) {
            assert!(caller.ended.is_some(), "a call never returned: {seed}");
            let (name, allowed) = verdict(caller);
            assert!(
                allowed.contains(&count),
                "{seed}: {name}, with {count} writes"
            );
            *seen.entry((name, count)).or_default() += 1;
        }
    }
    // A soak that never meets a case proves nothing of it.
    for case in [
        ("dropped", 0),
        ("dropped", 1),
        ("took effect", 1),
        ("held off", 0),
        ("superseded", 1),
        ("late", 0),
        ("not sent", 0),
        ("unknown", 1),
        ("failed", 1),
    ] {
        assert!(seen.get(&case) >= Some(&10), "{case:?}: {seen:?}");
    }
}
