use smartgen_devices::bus::Clock;

use crate::register::Register;

const TIMER0: usize = 0x4000_8000;
const START: Register = Register(TIMER0);
const CAPTURE: Register = Register(TIMER0 + 0x040);
const BIT_MODE: Register = Register(TIMER0 + 0x508);
const PRESCALER: Register = Register(TIMER0 + 0x510);
const CAPTURED: Register = Register(TIMER0 + 0x540);

/// TIMER0, counting microseconds in 32 bits.
pub struct Timer(());

impl Timer {
    /// Starts it.
    pub fn start() -> Self {
        BIT_MODE.write(3);
        // 16 MHz over 2^4.
        PRESCALER.write(4);
        START.write(1);
        Self(())
    }

    /// Its count, from anywhere in the program.
    pub fn now() -> u32 {
        CAPTURE.write(1);
        CAPTURED.read()
    }
}

impl Clock for Timer {
    fn now_micros(&mut self) -> u32 {
        Self::now()
    }
}
