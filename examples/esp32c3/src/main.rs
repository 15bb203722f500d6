//! Polls an HGM6120Z from an ESP32-C3 through an RS-485 transceiver, and lights a lamp while it
//! has no alarm.
//!
//! GPIO4 goes to the transceiver's DI, GPIO5 to its RO, and GPIO6 to its DE and /RE. The lamp is
//! on GPIO7.

#![no_std]
#![no_main]

use esp_hal::gpio::{Level, Output, OutputConfig};
use esp_hal::time::Instant;
use esp_hal::uart::{self, Uart};
use panic_halt as _;
use smartgen_devices::bus::Polled;
use smartgen_devices::{Bus, Config, Hgm6120z, Table};

esp_bootloader_esp_idf::esp_app_desc!();

const CONFIG: Config = Config::new(Hgm6120z::LINE).with_strict_timing(true);

/// The UART has no buffer but its FIFO of 128 bytes, and a reply can have 245. With this many
/// registers a read, the FIFO holds a whole reply and the request's echo, so nothing is lost
/// however long the radio or a flash write holds the program up.
const READ_LIMIT: u16 = (128 - 8 - 5) / 2;

#[esp_hal::main]
fn main() -> ! {
    let chip = esp_hal::init(esp_hal::Config::default());
    let de = Output::new(chip.GPIO6, Level::Low, OutputConfig::default());
    let mut lamp = Output::new(chip.GPIO7, Level::Low, OutputConfig::default());

    let settings = uart::Config::default().with_baudrate(Hgm6120z::LINE.baud());
    let uart = Uart::new(chip.UART1, settings).expect("the UART has this baud rate");
    let uart = uart.with_tx(chip.GPIO4).with_rx(chip.GPIO5);

    let micros = || Instant::now().duration_since_epoch().as_micros() as u32;
    let mut bus = Bus::new(Polled::new(uart, micros).with_de(de), CONFIG);

    let genset = Hgm6120z::at(1).with_read_limit(READ_LIMIT);
    loop {
        let now = genset.snapshot(&mut bus);
        let is_well = now.is_ok_and(|now| now.is_plausible() && now.alarms().next().is_none());
        lamp.set_level(is_well.into());
        bus.pause(genset.poll_interval());
    }
}
