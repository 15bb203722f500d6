//! Units and gateways that misbehave: the error or its first hint names the cause or its cure.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;
use std::time::{Duration, Instant};

use smartgen_devices::hgm6100n::Hgm6120nCommand;
use smartgen_devices::sim::Simulator;
use smartgen_devices::{Hgm6120n, Hgm6120z, frame::Request};

use crate::support::{Peer, Run, bytes, framed, smartgen};

/// A simulated HGM6120Z. `quirk` may give another reply.
fn unit(mut quirk: impl FnMut(Request) -> Option<Vec<u8>> + Send + 'static) -> Peer {
    let line = Simulator::new(Hgm6120z::LINE);
    line.add(Hgm6120z::at(1));
    Peer::new(move |request| {
        let request = bytes(request);
        quirk(Request::parse(&request).unwrap()).unwrap_or_else(|| line.serve(&request))
    })
}

/// Gives each connection to `serve`, and gives the address.
fn server(serve: impl Fn(TcpStream) + Send + 'static) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    thread::spawn(move || listener.incoming().flatten().for_each(serve));
    address
}

/// A Modbus TCP gateway whose reply of one register, 42, is changed by `spoil`.
fn gateway(spoil: fn(&mut Vec<u8>)) -> String {
    server(move |mut stream| {
        let mut request = [0; 12];
        while stream.read_exact(&mut request).is_ok() {
            let mut reply = [&request[..5], &[5, 1, 3, 2, 0, 42]].concat();
            spoil(&mut reply);
            let _ = stream.write_all(&reply);
        }
    })
}

#[track_caller]
fn assert_names(run: &Run, cause: &str) {
    let start: Vec<_> = run.stderr.lines().take(2).collect();
    assert!(start.concat().contains(cause), "{}", run.stderr);
    assert!(!run.stderr.contains("swapped"), "{}", run.stderr);
}

#[test]
fn a_gateways_bad_reply_is_named() {
    type Spoil = fn(&mut Vec<u8>);
    let cases: [(Spoil, _); 4] = [
        (|reply| reply[..2].fill(0), "transaction id 0"),
        (|reply| reply[5] = 11, "wrong length"),
        (|reply| reply[5] = 4, "wrong length"),
        (|reply| reply.truncate(8), "part of a reply"),
    ];
    for (spoil, cause) in cases {
        let run = smartgen(&format!(
            "raw registers 0 --retries 0 --modbus-tcp {}",
            gateway(spoil)
        ));
        assert_names(&run.exits(1), cause);
    }
}

#[test]
fn a_trace_shows_a_greeting_that_is_thrown_away() {
    let address = gateway(|reply| drop(reply.splice(..0, *b"ID7")));
    smartgen(&format!(
        "raw registers 0 --trace --timeout 60s --modbus-tcp {address}"
    ))
    .exits(0)
    .prints("0 42")
    .complains("< 49 44 37 (thrown away)");
}

#[test]
fn a_late_reply_points_at_the_timeout() {
    let peer = unit(|_| {
        thread::sleep(Duration::from_millis(700));
        None
    });
    let run = smartgen(&format!("read -m hgm6120z --timeout 50ms {}", peer.link()));
    assert_names(&run.exits(1), "--timeout");
}

#[test]
fn a_unit_that_needs_a_pause_points_at_the_gap() {
    let mut replied: Option<Instant> = None;
    let peer = unit(move |_| {
        let is_busy = replied.is_some_and(|at| at.elapsed() < Duration::from_millis(300));
        replied = Some(Instant::now());
        is_busy.then(Vec::new)
    });
    let send = format!("send manual -m hgm6120z --yes {}", peer.link());
    assert_names(&smartgen(&send).exits(3), "--gap");
    smartgen(&format!("{send} --gap 400ms --timeout 60s")).exits(0);
}

#[test]
fn a_converter_that_another_client_has_is_named() {
    let address = server(drop);
    for option in ["--rtu-tcp", "--modbus-tcp"] {
        let run = smartgen(&format!("read -m hat360 {option} {address}"));
        assert_names(&run.exits(1), "another client");
    }
}

#[test]
fn a_unit_that_takes_only_short_reads_is_read_with_a_limit() {
    for refusal in [Vec::new(), framed("01 83 03")] {
        let is_long = |request: Request| request.function().code() == 3 && request.count() > 32;
        let peer = unit(move |request| is_long(request).then(|| refusal.clone()));
        let link = format!("-m hgm6120z {}", peer.link());
        let run = smartgen(&format!("read {link} --retries 1")).exits(1);
        assert_names(&run.complains("a read of registers 0 to "), "--read-limit");
        for verb in [
            "read",
            "watch -n 1",
            "raw registers 0:100",
            "check --samples 1",
        ] {
            smartgen(&format!("{verb} {link} --read-limit 32 --timeout 60s")).exits(0);
        }
    }
}

#[test]
fn a_group_is_read_from_firmware_that_lacks_the_upper_registers() {
    let is_upper = |request: Request| {
        request.function().code() == 3 && request.address() + request.count() > 42
    };
    let peer = unit(move |request| is_upper(request).then(|| framed("01 83 02")));
    let link = format!("-m hgm6120z --timeout 60s {}", peer.link());
    smartgen(&format!("read {link}"))
        .exits(0)
        .complains("lacks registers 42 to 187");
    smartgen(&format!("read {link} --group engine"))
        .exits(0)
        .prints("Standby, auto mode")
        .prints("Battery voltage 27.4");
    smartgen(&format!("watch -n 1 {link} --group engine"))
        .exits(0)
        .prints("battery_voltage");
    let points = &smartgen(&format!("read {link} --group engine --json")).json()["points"];
    assert_eq!(points["battery_voltage"]["value"], 27.4);
    assert_eq!(points.get("starts"), None);
}

#[test]
fn one_busy_reply_does_not_fail_a_snapshot() {
    let mut busy = Some(framed("01 83 06"));
    let peer = unit(move |request| busy.take_if(|_| request.function().code() == 3));
    smartgen(&format!("read -m hgm6120z --timeout 60s {}", peer.link())).exits(0);
}

#[test]
fn a_converter_that_closes_on_a_long_read_points_at_the_limit() {
    let line = Simulator::new(Hgm6120z::LINE);
    line.add(Hgm6120z::at(1));
    let address = server(move |mut stream| {
        let mut request = [0; 8];
        while stream.read_exact(&mut request).is_ok() && (request[1] == 1 || request[5] <= 32) {
            let _ = stream.write_all(&line.serve(&request));
        }
    });
    let run = smartgen(&format!(
        "read -m hgm6120z --timeout 60s --rtu-tcp {address}"
    ));
    assert_names(&run.exits(1), "--read-limit");
}

#[test]
fn a_remote_lock_is_named_however_the_unit_takes_the_command() {
    // Coil 3 is auto mode's command.
    for answer in [framed("01 05 00 03 FF 00"), framed("01 85 04"), Vec::new()] {
        let line = Simulator::new(Hgm6120n::LINE);
        let unit = line.add(Hgm6120n::at(1));
        unit.press(Hgm6120nCommand::Manual);
        unit.set_coil(4, true).unwrap();
        let peer = Peer::new(move |request| match bytes(request) {
            request if request[1] == 5 => answer.clone(),
            request => line.serve(&request),
        });
        let link = format!("-m hgm6120n --timeout 1s {}", peer.link());
        let run = smartgen(&format!("send auto --yes --wait-timeout 100ms {link}"));
        assert_names(&run, "remote lock is on");
        assert_eq!(peer.writes().len(), 1);
        smartgen(&format!("read {link}")).prints("mains on load, remote lock on");
    }
}
