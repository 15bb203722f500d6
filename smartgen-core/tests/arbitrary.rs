//! Any input gives valid frames, and every shape of frame comes from some input.

use std::collections::BTreeSet;

use arbitrary::Unstructured;
use smartgen_core::frame::{self, Frame, Reply, Request};

/// From empty to longer than any frame.
fn inputs() -> impl Iterator<Item = Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..3000).map(move |index| (0..index % 300).map(|_| random.u8(..)).collect())
}

fn shape(reply: Reply<'_>) -> &'static str {
    match reply {
        Reply::Coils(_) => "bits",
        Reply::Registers(registers) if registers.is_byte_wide() => "bytes",
        Reply::Registers(_) => "words",
        Reply::Acknowledged => "acknowledged",
        _ => "exception",
    }
}

#[test]
fn each_request_gets_every_answer_that_it_takes() {
    let mut seen = BTreeSet::new();
    for input in inputs() {
        let mut input = Unstructured::new(&input);
        let request: Request = input.arbitrary().unwrap();
        assert!(Request::parse(&request.encode()).is_ok(), "{request:?}");
        let frame = request.arbitrary_reply(&mut input).unwrap();
        let shape = match shape(request.parse_reply(frame.as_bytes()).unwrap()) {
            "acknowledged" if frame.as_bytes() != request.encode() => "loose",
            shape => shape,
        };
        seen.insert(format!("{} {shape}", request.function().code()));
    }
    assert_eq!(
        Vec::from_iter(seen).join(", "),
        "1 bits, 1 exception, 2 bits, 2 exception, 3 bytes, 3 exception, 3 words, \
         4 bytes, 4 exception, 4 words, 5 acknowledged, 5 exception, 5 loose, \
         6 acknowledged, 6 exception"
    );
}

#[test]
fn a_frame_is_a_whole_reply() {
    for input in inputs() {
        let frame: Frame = Unstructured::new(&input).arbitrary().unwrap();
        let bytes = frame.as_bytes();
        assert!(frame::split(bytes).is_ok(), "{frame:?}");
        assert_eq!(frame::reply_len(bytes), Some(bytes.len()));
    }
}

#[test]
fn a_reply_has_as_many_values_as_a_frame_can_hold() {
    let mut seen = BTreeSet::new();
    for input in inputs() {
        let reply: Reply<'_> = Unstructured::new(&input).arbitrary().unwrap();
        match reply {
            Reply::Coils(coils) => assert!((1..=2000).contains(&coils.iter().len())),
            Reply::Registers(words) => assert!((1..=125).contains(&words.iter().len())),
            _ => {}
        }
        seen.insert(shape(reply));
    }
    let all = ["acknowledged", "bits", "bytes", "exception", "words"];
    assert_eq!(Vec::from_iter(seen), all);
}
