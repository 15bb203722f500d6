use crate::support::{Background, Peer, bytes, framed, smartgen};

/// A unit that acknowledges every write and does nothing. `coils` begins its coil replies.
fn deaf_unit(coils: &'static [u8]) -> Peer {
    Peer::new(move |request| {
        let asked = bytes(request);
        let mut data = match asked[1] {
            1 => vec![0; usize::from(asked[5]).div_ceil(8)],
            3 => vec![0; usize::from(asked[5]) * 2],
            _ => return asked,
        };
        for (byte, coil) in data.iter_mut().zip(coils).filter(|_| asked[1] == 1) {
            *byte = *coil;
        }
        let hex: Vec<_> = data.iter().map(|byte| format!("{byte:02X}")).collect();
        framed(&format!(
            "{} {:02X} {}",
            &request[..5],
            data.len(),
            hex.join(" ")
        ))
    })
}

/// Coils 41 and 42.
const AUTO: &[u8] = &[0, 0, 0, 0, 0, 0x02];
const MANUAL: &[u8] = &[0, 0, 0, 0, 0, 0x04];

fn send(peer: &Peer, arguments: &str) -> crate::support::Run {
    smartgen(&format!(
        "send {arguments} --yes --timeout 60s {}",
        peer.link()
    ))
}

#[test]
fn every_command_writes_the_manuals_coil_once() {
    let genset = "start=00 00,stop=00 01,auto=00 03,manual=00 04";
    let breaker = "open-generator=00 05,close-generator=00 06";
    let switch = "close-s1=3A 98,open-s1=3A 99,close-s2=3A 9A,open-s2=3A 9B,auto=3A 9C,\
                  s1-master=3A 9D,s2-master=3A 9E,reset-alarms=3A 9F,start=3A A0,stop=3A A1,\
                  off=3A A2,remote-control=3A A4";
    for (model, commands, value) in [
        ("hgm4100lt", format!("{genset},{breaker}"), "FF 00"),
        ("hgm6110z", format!("{genset},{breaker}"), "FF 00"),
        (
            "hgm6120z",
            format!("{genset},toggle-generator=00 05,toggle-mains=00 06"),
            "FF 00",
        ),
        ("hsc941", format!("{genset},{breaker}"), "FF FF"),
        ("hgm4100lt --on-value 0x00FF", genset.into(), "00 FF"),
        ("hat360", switch.into(), "FF 00"),
        ("hat360", "manual=3A 9C".into(), "00 00"),
    ] {
        for (command, coil) in commands.split(',').filter_map(|pair| pair.split_once('=')) {
            let peer = deaf_unit(&[]);
            send(&peer, &format!("{command} --model {model}"))
                .exits(0)
                .prints("acknowledged");
            let writes: Vec<_> = peer.writes().iter().map(|write| bytes(write)).collect();
            assert_eq!(
                writes,
                [framed(&format!("01 05 {coil} {value}"))],
                "{model} {command}"
            );
        }
    }
}

#[test]
fn wrong_usage_is_refused_before_the_port_is_opened() {
    for (arguments, advice) in [
        ("start --model hsc941", "add --yes"),
        ("close-mains --model hgm6120z", "add --yes"),
        ("start --yes", "--model is needed"),
        (
            "strat --model hsc941 --yes",
            "start, stop, auto, manual, open-generator, close-generator",
        ),
        (
            "toggle-mains --model hgm6110z --yes",
            "no command 'toggle-mains'",
        ),
        ("start --model hgm501 --yes", "no remote commands"),
        (
            "remote-control --model hat360 --yes --wait",
            "leave out --wait",
        ),
        ("start --model hsc941 --yes --on-value 0", "0 means off"),
        ("start --model hsc941 --yes --unit 0", "broadcast"),
    ] {
        smartgen(&format!("send {arguments} --port no-such-port"))
            .exits(2)
            .complains(advice);
    }
}

#[test]
fn a_pipe_cannot_say_yes() {
    crate::support::smartgen_fed("send start --model hsc941 --sim --trace", "y\n")
        .exits(2)
        .complains("no terminal");
}

#[test]
fn waiting_sees_the_set_run() {
    smartgen("send start --model hgm4100lt --sim --yes --wait")
        .exits(0)
        .prints("wait for load, manual mode");
}

#[test]
fn an_acknowledged_command_with_no_effect_exits_1_with_the_alarms() {
    let peer = deaf_unit(&[0x05, 0x01, 0, 0, 0, 0x04]);
    send(&peer, "start --model hgm6110z --wait")
        .exits(1)
        .complains("did not take effect")
        .complains("Emergency stop");
    send(&peer, "auto --model hgm6110z --wait-timeout 0")
        .exits(1)
        .complains("its last state was: standby");
    assert_eq!(peer.writes().len(), 2);
}

#[test]
fn a_lost_acknowledgement_exits_3() {
    let peer = Peer::script(&[("01 01", "01 01 01 00")]);
    smartgen(&format!(
        "send toggle-mains --model hgm6120z --yes --timeout 3s {}",
        peer.link()
    ))
    .exits(3)
    .complains("may have acted");
    assert_eq!(peer.writes(), ["01 05 00 06 FF 00 6C 3B"]);
}

#[test]
fn a_dead_unit_is_not_written_to() {
    let peer = Peer::script(&[]);
    smartgen(&format!(
        "send start --model hsc941 --yes --timeout 50ms {}",
        peer.link()
    ))
    .exits(1)
    .complains("nothing was written");
    assert_eq!(peer.writes(), [""; 0]);
}

#[test]
fn a_guarded_helper_writes_nothing_unless_it_must_and_may() {
    let peer = deaf_unit(MANUAL);
    send(&peer, "open-mains --model hgm6120z")
        .exits(0)
        .prints("open already");
    assert_eq!(peer.writes(), [""; 0]);

    let peer = deaf_unit(AUTO);
    send(&peer, "close-mains --model hgm6120z")
        .exits(1)
        .complains("send manual");
    assert_eq!(peer.writes(), [""; 0]);
}

#[test]
fn a_blank_state_confirms_nothing_and_the_screens_say_so() {
    let peer = deaf_unit(&[]);
    send(&peer, "open-generator --model hgm6120z")
        .exits(1)
        .complains("blank")
        .complains("try again in a few seconds");
    assert_eq!(peer.writes(), [""; 0]);
    for (command, model) in [
        ("stop", "hgm6120z"),
        ("open-generator", "hsc941"),
        ("open-s1", "hat360"),
    ] {
        send(
            &peer,
            &format!("{command} --model {model} --wait-timeout 50ms"),
        )
        .exits(3)
        .complains("blank");
    }
    for model in crate::support::MODELS {
        let link = format!("--model {model} --timeout 60s {}", peer.link());
        let read = smartgen(&format!("read {link}")).prints("Blank or impossible state");
        assert!(!read.exits(0).stdout.contains("No alarms"));
        smartgen(&format!("watch -n 1 {link}")).prints("blank or impossible state; alarms unknown");
        let json = smartgen(&format!("read --json {link}")).json();
        assert_eq!(json["plausible"], false);
        let json = smartgen(&format!("read --json --sim --model {model}")).json();
        assert!(json.get("plausible").is_none());
    }
}

#[test]
fn a_toggle_that_does_not_show_exits_3_and_is_not_repeated() {
    let peer = deaf_unit(MANUAL);
    send(
        &peer,
        "close-generator --model hgm6120z --wait-timeout 100ms",
    )
    .exits(3)
    .complains("outcome is unknown");
    assert_eq!(peer.writes(), ["01 05 00 05 FF 00 9C 3B"]);
}

#[test]
fn a_session_moves_a_breaker_of_the_served_simulator() {
    let (_sim, address) = Background::sim("--model hgm6120z --listen 0");
    let link = format!("--model hgm6120z --modbus-tcp {address} --timeout 60s");
    smartgen(&format!("send manual --yes --wait {link}"))
        .exits(0)
        .prints("manual mode");
    smartgen(&format!("send open-mains --yes {link}"))
        .exits(0)
        .prints("shows the breaker open.");
    smartgen(&format!("read {link}"))
        .exits(0)
        .prints("Standby, manual mode, off load");
}
