//! The line that makes a port of each HAL's UART. `.ci/hals` compiles each for its chip.
//!
//! `micros` is any `FnMut() -> u32` that counts microseconds. Under Embassy it is
//! `|| Instant::now().as_micros() as u32`, and `delay` is `embassy_time::Delay`.

#![no_std]

pub mod old;

#[cfg(feature = "atsamd-hal")]
pub mod atsamd {
    use atsamd_hal::sercom::uart::{Config, Duplex, Uart, ValidPads};
    use smartgen_core::bus::{Clock, Nb, Polled, Port};

    /// This HAL repeats an error until it is cleared.
    pub fn port(uart: Uart<Config<impl ValidPads>, Duplex>, micros: impl Clock) -> impl Port {
        let uart = Nb::new(uart).with_recovery(|uart| uart.flush_rx_buffer());
        Polled::new(uart, micros)
    }
}

#[cfg(feature = "embassy-nrf")]
pub mod embassy_nrf {
    use embassy_nrf::buffered_uarte::BufferedUarte;
    use embedded_hal_async::delay::DelayNs;
    use smartgen_core::bus::{AsyncPort, Clock, Raced};

    pub fn port(uart: BufferedUarte, micros: impl Clock, delay: impl DelayNs) -> impl AsyncPort {
        Raced::new(uart, micros, delay)
    }
}

#[cfg(feature = "embassy-rp")]
pub mod embassy_rp {
    use embassy_rp::uart::BufferedUart;
    use embedded_hal_async::delay::DelayNs;
    use smartgen_core::bus::{AsyncPort, Clock, Raced};

    pub fn port(uart: BufferedUart, micros: impl Clock, delay: impl DelayNs) -> impl AsyncPort {
        Raced::new(uart, micros, delay)
    }
}

#[cfg(feature = "embassy-stm32")]
pub mod embassy_stm32 {
    use embassy_stm32::mode::Async;
    use embassy_stm32::usart::{BufferedUart, RingBufferedUartRx, UartTx};
    use embedded_hal_async::delay::DelayNs;
    use smartgen_core::bus::{AsyncPort, Clock, Halves, Raced};

    pub fn port(uart: BufferedUart, micros: impl Clock, delay: impl DelayNs) -> impl AsyncPort {
        Raced::new(uart, micros, delay)
    }

    pub fn port_with_dma(
        (tx, rx): (UartTx<Async>, RingBufferedUartRx),
        micros: impl Clock,
        delay: impl DelayNs,
    ) -> impl AsyncPort {
        Raced::new(Halves::new(tx, rx), micros, delay)
    }
}

#[cfg(feature = "imxrt-hal")]
pub mod imxrt {
    use imxrt_hal::lpuart::Lpuart;
    use smartgen_core::bus::{Clock, Nb, Polled, Port};

    use crate::old::Old;

    /// The UART receives nothing until an overrun is cleared. This HAL's embedded-hal 0.2 `read`
    /// clears it, and its embedded-io `read` does not.
    pub fn port(uart: Lpuart, micros: impl Clock) -> impl Port {
        Polled::new(Nb::new(Old(uart)), micros)
    }
}

#[cfg(feature = "linux-embedded-hal")]
pub mod linux {
    use linux_embedded_hal::Serial;
    use smartgen_core::bus::{Clock, Nb, Polled, Port};

    pub fn port(uart: Serial, micros: impl Clock) -> impl Port {
        Polled::new(Nb::new(uart), micros)
    }
}

#[cfg(feature = "nrf52840-hal")]
pub mod nrf52840 {
    use nrf52840_hal::pac::UARTE0;
    use nrf52840_hal::uarte::{Error, Uarte};
    use smartgen_core::bus::{Clock, Halves, Polled, Port};

    /// This HAL's `write` panics if its buffer is longer than the request, which has 8 bytes.
    pub fn port(
        uart: Uarte<UARTE0>,
        tx_buffer: &'static mut [u8; 8],
        rx_buffer: &'static mut [u8; 1],
        micros: impl Clock,
    ) -> Result<impl Port, Error> {
        let (tx, rx) = uart.split(tx_buffer, rx_buffer)?;
        Ok(Polled::new(Halves::new(tx, rx), micros))
    }
}

#[cfg(feature = "rp2040-hal")]
pub mod rp2040 {
    use rp2040_hal::pac::UART0;
    use rp2040_hal::uart::{Enabled, UartPeripheral, ValidUartPinout};
    use smartgen_core::bus::{Clock, Polled, Port};

    pub fn port(
        uart: UartPeripheral<Enabled, UART0, impl ValidUartPinout<UART0>>,
        micros: impl Clock,
    ) -> impl Port {
        Polled::new(uart, micros)
    }
}

#[cfg(feature = "rp235x-hal")]
pub mod rp235x {
    use rp235x_hal::pac::UART0;
    use rp235x_hal::uart::{Enabled, UartPeripheral, ValidUartPinout};
    use smartgen_core::bus::{Clock, Polled, Port};

    pub fn port(
        uart: UartPeripheral<Enabled, UART0, impl ValidUartPinout<UART0>>,
        micros: impl Clock,
    ) -> impl Port {
        Polled::new(uart, micros)
    }
}

#[cfg(feature = "stm32f1xx-hal")]
pub mod stm32f1 {
    use smartgen_core::bus::{Clock, Halves, Nb, Polled, Port};
    use stm32f1xx_hal::{pac::USART1, serial::Serial};

    /// The whole `Serial` panics when a write would block, and its halves do not.
    pub fn port(uart: Serial<USART1>, micros: impl Clock) -> impl Port {
        let (tx, rx) = uart.split();
        Polled::new(Halves::new(Nb::new(tx), Nb::new(rx)), micros)
    }
}

#[cfg(feature = "stm32f4xx-hal")]
pub mod stm32f4 {
    use smartgen_core::bus::{Clock, Nb, Polled, Port};
    use stm32f4xx_hal::{pac::USART1, serial::Serial};

    pub fn port(uart: Serial<USART1>, micros: impl Clock) -> impl Port {
        Polled::new(Nb::new(uart), micros)
    }
}

#[cfg(feature = "stm32h7xx-hal")]
pub mod stm32h7 {
    use smartgen_core::bus::{Clock, Nb, Polled, Port};
    use stm32h7xx_hal::{pac::USART1, serial::Serial};

    use crate::old::Old;

    pub fn port(uart: Serial<USART1>, micros: impl Clock) -> impl Port {
        Polled::new(Nb::new(Old(uart)), micros)
    }
}
