//! Gateways and networks that misbehave, and links that outlast them.

use std::io::Write;
use std::net::TcpStream;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use embedded_io::ErrorKind;
use smartgen_core::bus::{Bus, Port, Traffic};
use smartgen_core::link::{Cause, Endpoint, Framing, Link};
use smartgen_core::{Error, WriteError};
use socket2::{SockFilter, SockRef};

use crate::peer::{Kind, Site, message};
use crate::{BRISK, IS_7, IS_42, IS_OFF, LINE, ON, PATIENT, PROBE, READ_0, READ_1, SET_0};
use crate::{assert_matches, beside, read};

const BOTH: [Kind; 2] = [Kind::RtuTcp, Kind::ModbusTcp];

/// Runs a test on both kinds of TCP link at once.
fn on_both(test: impl Fn(&Site) + Sync) {
    beside(|| test(&Site::new(BOTH[0])), || test(&Site::new(BOTH[1])));
}

#[test]
fn a_write_after_an_outage_goes_out_once_on_a_new_connection() {
    const DROP_EVERY_PACKET: SockFilter = SockFilter::new(0x06, 0, 0, 0);

    on_both(|site| {
        let mut peer = site.plug();
        let mut bus = Bus::new(site.link().unwrap(), BRISK);
        let script = || peer.answer(READ_0, IS_42);
        assert_eq!(beside(script, || read(&mut bus, 0)), Ok(42));

        let cut = peer.ignore();
        SockRef::from(&cut)
            .attach_filter(&[DROP_EVERY_PACKET])
            .unwrap();
        read(&mut bus, 0).unwrap_err();
        // The kernel gives the connection up meanwhile.
        bus.pause(Duration::from_secs(3));
        SockRef::from(&cut).detach_filter().unwrap();

        bus.set_retries(1);
        let script = || {
            peer.answer_probe();
            peer.answer(SET_0, SET_0);
        };
        assert_eq!(beside(script, || bus.write_coil(1, 0, ON)), Ok(()));
        peer.expect_nothing();
    });
}

#[test]
fn a_connection_that_is_never_answered_again_is_replaced() {
    on_both(|site| {
        let mut peer = site.plug();
        let mut bus = Bus::new(site.link().unwrap(), BRISK);
        let mut ignored = peer.ignore();
        let calls = || {
            // Each failure takes two seconds, with its guard. A heartbeat is no answer.
            let mut results = std::iter::repeat_with(|| {
                let _ = ignored.write_all(b"alive");
                read(&mut bus, 1)
            });
            results.by_ref().take(5).find(Result::is_ok)
        };
        assert_eq!(beside(|| peer.answer(READ_1, IS_7), calls), Some(Ok(7)));
    });
}

#[test]
fn replacing_a_silent_connection_costs_no_attempt_and_a_write_probes_first() {
    let site = Site::new(Kind::RtuTcp);
    let mut peer = site.plug();
    let mut link = Box::new(site.link().unwrap());
    let mut bus = Bus::new(&mut link, BRISK).observed(|_| ());
    let script = || peer.answer(READ_0, IS_42);
    assert_eq!(beside(script, || read(&mut bus, 0)), Ok(42));
    assert_eq!(bus.echoes(), Some(false));

    let _ignored = peer.ignore();
    assert_eq!(read(&mut bus, 0), Err(Error::Silence));
    bus.pause(Duration::from_secs(4));

    // The new adapter echoes, and its echo of the write is no acknowledgement.
    let script = || {
        peer.answer(PROBE, &[PROBE, IS_OFF].concat());
        peer.answer(SET_0, SET_0);
    };
    let written = beside(script, || bus.write_coil(1, 0, ON));
    assert_eq!(written, Err(WriteError::Unknown(Error::EchoOnly)));
    assert_eq!(bus.stats().disconnects, 0);
}

#[test]
fn a_link_that_is_not_asked_of_reconnections_reports_one_as_a_disconnect() {
    let site = Site::new(Kind::RtuTcp);
    let _peer = site.plug();
    let (sender, connections) = mpsc::channel();
    let mut link = Link::accepted("modem", Framing::Rtu, connections);
    let dial_in = |link: &mut Link| {
        let stream = TcpStream::connect(site.address()).unwrap();
        sender.send(stream).unwrap();
        link.receive(&mut [0; 8], 0)
    };
    assert_eq!(dial_in(&mut link), Ok(0));
    assert_eq!(dial_in(&mut link), Err(ErrorKind::NotConnected));
    assert_eq!(link.receive(&mut [0; 8], 0), Ok(0));

    assert!(!link.take_reconnected());
    assert_eq!(dial_in(&mut link), Ok(0));
    assert!(link.take_reconnected());
    assert!(!link.take_reconnected());
}

#[test]
fn keepalive_is_on() {
    let site = Site::new(Kind::RtuTcp);
    let _peer = site.plug();
    let stream = TcpStream::connect(site.address()).unwrap();
    let (sender, connections) = mpsc::channel();
    sender.send(stream.try_clone().unwrap()).unwrap();
    let mut link = Link::accepted("modem", Framing::Rtu, connections);
    link.connect().unwrap();
    assert!(SockRef::from(&stream).keepalive().unwrap());
}

#[test]
fn a_gateway_that_takes_one_request_a_connection_gets_its_write() {
    let site = Site::new(Kind::ModbusTcp);
    let mut peer = site.plug();
    let mut bus = Bus::new(site.link().unwrap(), PATIENT);
    let script = || {
        peer.answer(SET_0, SET_0);
        peer.hang_up();
    };
    assert_eq!(beside(script, || bus.write_coil(1, 0, ON)), Ok(()));
}

#[test]
fn the_habit_of_one_request_a_connection_is_learned() {
    on_both(|site| {
        let mut peer = site.plug();
        let mut bus = Bus::new(site.link().unwrap(), BRISK.with_retries(2));
        let script = || {
            for (request, reply) in [(READ_0, IS_42); 6].into_iter().chain([(SET_0, SET_0)]) {
                peer.answer(request, reply);
                peer.hang_up();
            }
        };
        let calls = || {
            (0..5).for_each(|_| assert_eq!(read(&mut bus, 0), Ok(42)));
            bus.set_retries(0);
            (read(&mut bus, 0), bus.write_coil(1, 0, ON))
        };
        assert_eq!(beside(script, calls), (Ok(42), Ok(())));
    });
}

/// Or the write would cross the close, and be lost.
#[test]
fn a_write_waits_for_the_close_that_may_follow_the_read_that_learns_echo() {
    let site = Site::new(Kind::RtuTcp);
    let mut peer = site.plug();
    let mut bus = Bus::new(site.link().unwrap(), PATIENT);
    let script = || {
        peer.expect(PROBE);
        let answered = Instant::now();
        peer.send(IS_OFF);
        peer.answer(SET_0, SET_0);
        assert!(answered.elapsed() >= Duration::from_millis(150));
    };
    assert_eq!(beside(script, || bus.write_coil(1, 0, ON)), Ok(()));
}

#[test]
fn a_greeting_is_passed_over_whenever_it_comes() {
    let greetings: [&[u8]; 6] = [
        b"\x01",
        b"USR1",
        b"\0\0\0\x01",
        b"\0\x01\0\0\0\x20",
        b"\0\x1A\x2B\0\0\0",
        b"Welcome to the converter, serial number 0123456789\r\n",
    ];
    on_both(|site| {
        for (greeting, is_early) in greetings.into_iter().flat_map(|g| [(g, true), (g, false)]) {
            let mut peer = site.plug();
            let mut bus = Bus::new(site.link().unwrap(), BRISK);
            if is_early {
                peer.send(greeting);
            }
            let script = || {
                peer.expect(READ_0);
                let late = if is_early { &[] } else { greeting };
                peer.send(&[late, &peer.dress(IS_42), greeting].concat());
                peer.answer(READ_1, IS_7);
            };
            let calls = || [0, 1].map(|address| read(&mut bus, address));
            assert_eq!(beside(script, calls), [Ok(42), Ok(7)], "{greeting:02X?}");
        }
    });
}

#[test]
fn a_link_can_be_made_while_its_peer_is_down() {
    for site in [Kind::Serial, Kind::RtuTcp, Kind::ModbusTcp].map(Site::new) {
        let mut bus = Bus::new(Link::new(site.endpoint(), LINE), PATIENT);
        assert_matches!(
            bus.write_coil(1, 0, ON),
            Err(WriteError::NotSent(Error::Disconnected(_)))
        );
        let fault = bus.port().fault().unwrap();
        assert_matches!(&fault.cause, Cause::Open(_));
        assert!(
            fault
                .to_string()
                .starts_with(&format!("{}: ", site.endpoint()))
        );

        let mut peer = site.plug();
        let script = || peer.answer(READ_1, IS_7);
        assert_eq!(beside(script, || read(&mut bus, 1)), Ok(7));
        assert!(bus.port().fault().is_none());
    }
}

#[test]
fn a_link_is_parsed_from_text() {
    for (text, endpoint) in [
        (
            "modbus-tcp://host:502",
            Endpoint::ModbusTcp("host:502".into()),
        ),
        (
            "rtu-tcp://[::1]:4001",
            Endpoint::RtuTcp("[::1]:4001".into()),
        ),
        ("rs485:///dev/ttyS1", Endpoint::Rs485("/dev/ttyS1".into())),
        (
            "/dev/by-path/usb-0:1:1",
            Endpoint::Serial("/dev/by-path/usb-0:1:1".into()),
        ),
        ("COM3", Endpoint::Serial("COM3".into())),
    ] {
        assert_eq!(
            (text.parse(), endpoint.to_string()),
            (Ok(endpoint), text.into())
        );
    }
    for bad in [
        "",
        "host:502",
        "tcp://host:502",
        "modbus-tcp://host",
        "rtu-tcp://:1",
        "rs485://",
        "\x1b[2J",
    ] {
        let error = bad.parse::<Endpoint>().unwrap_err().to_string();
        assert!(error.starts_with(&format!("{bad:?} is no link")), "{error}");
    }
}

#[test]
fn a_modem_that_dials_in_again_replaces_its_old_connection() {
    for (kind, framing) in [
        (Kind::RtuTcp, Framing::Rtu),
        (Kind::ModbusTcp, Framing::ModbusTcp),
    ] {
        let site = Site::new(kind);
        let mut peer = site.plug();
        let (sender, connections) = mpsc::channel();
        let link = Link::accepted("the modem", framing, connections);
        let mut bus = Bus::new(link, PATIENT.with_retries(1));
        assert_matches!(read(&mut bus, 0), Err(Error::Disconnected(_)));
        let fault = bus.port().fault().unwrap().to_string();
        assert_eq!(fault, "the modem: cannot connect: nothing has dialled in");

        let mut old = Vec::new();
        for _ in 0..3 {
            sender
                .send(TcpStream::connect(site.address()).unwrap())
                .unwrap();
            let script = || peer.answer(READ_1, IS_7);
            assert_eq!(beside(script, || read(&mut bus, 1)), Ok(7));
            old.push(peer.ignore());
        }
    }
}

#[test]
fn an_observer_sees_what_a_modbus_tcp_link_throws_away() {
    let site = Site::new(Kind::ModbusTcp);
    let mut peer = site.plug();
    let (mut frames, mut discarded) = (Vec::new(), Vec::new());
    let mut bus = Bus::new(site.link().unwrap(), PATIENT).observed(|traffic| match traffic {
        Traffic::Sent(bytes) | Traffic::Received(bytes) => frames.push(bytes.to_vec()),
        Traffic::Discarded(bytes) => discarded.extend_from_slice(bytes),
        _ => unreachable!(),
    });
    let junk = [b"hello", &message(7, IS_OFF)[..], &message(8, PROBE)].concat();
    let script = || {
        peer.expect(READ_1);
        peer.send(&[&junk[..], &peer.dress(IS_7)].concat());
    };
    assert_eq!(beside(script, || read(&mut bus, 1)), Ok(7));
    drop(bus);
    assert_eq!(
        (frames, discarded),
        (vec![READ_1.to_vec(), IS_7.to_vec()], junk)
    );
}
