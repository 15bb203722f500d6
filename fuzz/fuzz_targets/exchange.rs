//! What the library's `Arbitrary` makes is valid Modbus, by the second implementation.
#![no_main]

use arbitrary::Unstructured;
use libfuzzer_sys::fuzz_target;
use smartgen_devices::frame::{self, Frame, Reply, Request};
use smartgen_fuzz::{Answer, Ask, is_sealed};

fuzz_target!(|input: (Request, Frame, Reply<'_>, &[u8])| {
    let (request, any_frame, any_reply, rest) = input;
    let ask = Ask {
        unit: request.unit(),
        function: request.function().code(),
        address: request.address(),
        operand: request.value().unwrap_or(request.count()),
        loose: request == request.with_byte_registers().with_loose_acknowledgement(),
    };
    assert!(ask.is_valid(), "{ask:?}");
    assert_eq!(request.encode()[..], ask.frame());

    let answer = request.arbitrary_reply(&mut Unstructured::new(rest));
    let answer = answer.unwrap();
    let parsed = request.parse_reply(answer.as_bytes()).unwrap();
    assert_eq!(Some(Answer::from(parsed)), ask.answer(answer.as_bytes()));

    let bytes = any_frame.as_bytes();
    assert!(is_sealed(bytes));
    assert_eq!(frame::reply_len(bytes), Some(bytes.len()));

    match any_reply {
        Reply::Coils(coils) => assert!(Frame::coils(1, coils.iter()).is_ok()),
        Reply::Registers(registers) => assert!(Frame::registers(1, registers.iter()).is_ok()),
        _ => {}
    }
});
