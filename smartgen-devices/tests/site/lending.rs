//! Lent work shares the line a request at a time, under the same rules as the commands.

use smartgen_devices::bus::Port;
use smartgen_devices::genset::{Breaker, Switched};
use smartgen_devices::hgm6100z::Hgm6120zCommand::{self, *};
use smartgen_devices::site::{CommandError, SitePort};
use smartgen_devices::{Bus, Error, Hat360, Hgm6120z, WriteError, hat360};

use crate::rig::{Call, Rig};
use crate::support::{frame, secs};

const GENSET: smartgen_devices::Device<Hgm6120z> = Hgm6120z::at(1);

fn begin<T: Send + 'static>(
    rig: &Rig,
    work: impl FnOnce(&mut Bus<SitePort>) -> T + Send + 'static,
) -> Call<T> {
    let site = rig.site.clone();
    Call::new(async move { site.with_bus_async(work).await.unwrap() })
}

#[test]
fn its_writes_keep_their_place_before_a_later_command() {
    let mut rig = Rig::with(0, |_, builder| builder.unit(Hat360::at(1)));
    let switch = rig.line.add(Hat360::at(1));
    rig.run(secs(1));
    use hat360::Command::{CloseS1, Manual, Stop};
    let lent = begin(&rig, |bus| {
        [Manual, CloseS1].map(|command| Hat360::at(1).send(bus, command))
    });
    assert_eq!(rig.send(1, "stop"), Ok(()));
    assert_eq!(rig.finish(lent), [Ok(()), Ok(())]);
    assert_eq!(
        switch.commands::<hat360::Command>(),
        [Manual, CloseS1, Stop]
    );
}

#[test]
fn it_opens_and_closes_a_breaker_on_a_crowded_line() {
    let mut rig = Rig::online(8);
    rig.unit(1).press(Manual);
    for _ in 0..10 {
        let lent = begin(&rig, |bus| {
            let opened = GENSET.open(bus, Breaker::Mains, secs(5));
            [opened, GENSET.close(bus, Breaker::Mains, secs(5))]
        });
        assert_eq!(
            rig.finish(lent),
            [Ok(Switched::Toggled), Ok(Switched::Toggled)]
        );
    }
    assert_eq!(rig.send(1, "open-mains"), Ok(()));
}

#[test]
fn its_toggle_holds_off_its_own_next_one_and_those_of_others() {
    let mut rig = Rig::online(1);
    rig.unit(1).press(Manual);
    rig.unit(1).configure(|set| set.breakers_stuck = true);
    let lent = begin(&rig, |bus| [(); 2].map(|()| GENSET.send(bus, ToggleMains)));
    assert_eq!(
        rig.finish(lent),
        [Ok(()), Err(WriteError::NotSent(Error::ToggleUnconfirmed))]
    );
    assert_eq!(
        rig.send(1, "open-mains"),
        Err(CommandError::ToggleUnconfirmed)
    );
    // The flag still says closed, and that must not pass for done.
    let lent = begin(&rig, |bus| {
        GENSET.close(bus, Breaker::Mains, secs(5)).is_ok()
    });
    assert!(!rig.finish(lent));
    assert_eq!(rig.unit(1).commands::<Hgm6120zCommand>(), [ToggleMains]);
}

#[test]
fn its_command_ends_the_wait_for_an_earlier_one() {
    let mut rig = Rig::online(1);
    rig.unit(1).press(Manual);
    let start = rig.begin_wait(1, "start", secs(60));
    rig.run(secs(1));
    let _lent = begin(&rig, |bus| GENSET.send(bus, Stop));
    assert!(matches!(rig.finish(start), Err(CommandError::Superseded(by)) if by.name() == "stop"));
}

#[test]
fn it_may_send_a_frame_of_its_own_and_read_the_answer() {
    let mut rig = Rig::online(4);
    let lent = begin(&rig, |bus| {
        let (port, mut answer) = (bus.port_mut(), [0; 16]);
        // Function 16, which the unit refuses.
        let sent = port.send(&frame("01 10 00 07 00 01 02 00 08"), 500_000);
        port.flush().unwrap();
        let count = port.receive(&mut answer, 500_000).unwrap();
        (sent, answer[..count].to_vec())
    });
    assert_eq!(rig.finish(lent), (Ok(11), frame("01 90 01")));
}

#[test]
fn it_may_put_a_bus_of_its_own_on_the_port() {
    let mut rig = Rig::online(4);
    let lent = begin(&rig, |bus| {
        let mut own = Bus::new(bus.port_mut(), Hgm6120z::LINE);
        (
            own.read_registers(1, 24, 1)
                .map(|words| words.iter().next()),
            GENSET.send(&mut own, Manual),
        )
    });
    assert_eq!(rig.finish(lent), (Ok(Some(274)), Ok(())));
}

#[test]
fn its_stop_keeps_its_place_before_a_later_command() {
    let mut rig = Rig::online(1);
    let _lent = begin(&rig, |bus| GENSET.send(bus, Stop));
    assert_eq!(rig.send(1, "auto"), Ok(()));
    assert_eq!(rig.unit(1).commands::<Hgm6120zCommand>(), [Stop, Auto]);
}

#[test]
fn each_frame_of_its_own_is_checked_however_it_is_cut() {
    let mut rig = Rig::online(2);
    let lent = begin(&rig, |bus| {
        bus.pause(secs(1));
        let (port, other) = (bus.port_mut(), frame("02 05 00 04 FF 00"));
        [&other[..3], &other[3..], &frame("01 05 00 00 FF 00")]
            .map(|bytes| port.send(bytes, 500_000))
    });
    assert_eq!(rig.send(1, "stop"), Ok(()));
    assert_eq!(rig.finish(lent), [Ok(3), Ok(5), Ok(0)]);
}

#[test]
fn a_frame_of_its_own_that_gets_no_answer_guards_its_unit() {
    let mut rig = Rig::online(1);
    rig.line.inject(smartgen_devices::sim::Fault::LoseReply);
    let lent = begin(&rig, |bus| {
        bus.port_mut().send(&frame("01 03 00 18 00 01"), 500_000)
    });
    assert_eq!(rig.finish(lent), Ok(8));
    let asked = rig.tap.sent().last().unwrap().at;
    assert_eq!(rig.send(1, "auto"), Ok(()));
    assert!(rig.tap.writes()[0].at - asked >= secs(1));
}

#[test]
fn it_begins_with_what_the_line_knows() {
    let mut rig = Rig::online(1);
    let lent = begin(&rig, |bus| {
        (bus.echoes(), bus.stats().replies, bus.retries())
    });
    assert_eq!(rig.finish(lent), (Some(false), 3, 2));
}
