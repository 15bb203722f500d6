//! A Raspberry Pi Pico polls a genset and a transfer switch, logs their events over RTT, and takes
//! commands from three buttons.
//!
//! GP0 goes to the transceiver's DI, GP1 to its RO, and GP2 to its DE and /RE. The buttons pull
//! GP3, GP4 and GP5 low. **They start an engine and close a breaker.**

#![no_std]
#![no_main]

use core::time::Duration;

use embassy_executor::Spawner;
use embassy_rp::gpio::{Input, Level, Output, Pull};
use embassy_rp::peripherals::UART0;
use embassy_rp::uart::{self, BufferedInterruptHandler, BufferedUart};
use embassy_time::{Delay, Instant, Timer};
use smartgen_devices::bus::{AsyncPort, Raced};
use smartgen_devices::firmware::{Remote, Site};
use smartgen_devices::{AsyncBus, Config, Device, Hat360, Hgm6120z};
use {defmt_rtt as _, panic_halt as _};

const GENSET: Device<Hgm6120z> = Hgm6120z::at(1);
const SWITCH: Device<Hat360> = Hat360::at(2);

static REMOTE: Remote = Remote::new(&|| Instant::now().as_micros());

async fn run(mut bus: AsyncBus<impl AsyncPort>) -> ! {
    let mut site: Site<2> = defmt::unwrap!(Site::new([GENSET.into(), SWITCH.into()], &REMOTE));
    loop {
        site.step_async(&mut bus, |event| defmt::info!("{}", event))
            .await;
    }
}

/// Sends the genset these commands at each press. The site logs how they end.
#[embassy_executor::task(pool_size = 3)]
async fn button(mut pin: Input<'static>, commands: &'static [&'static str]) {
    loop {
        pin.wait_for_falling_edge().await;
        for command in commands {
            if let Err(error) = REMOTE.send_named(GENSET, command, Duration::from_secs(120)) {
                defmt::error!("{=str}: {}", command, error);
            }
        }
        // The contact bounces when it is pressed, and again when it is let go.
        Timer::after_millis(50).await;
        pin.wait_for_high().await;
        Timer::after_millis(50).await;
    }
}

// The rest sets the board up.

embassy_rp::bind_interrupts!(struct Irqs {
    UART0_IRQ => BufferedInterruptHandler<UART0>;
});

// After a break, this UART holds bytes back until the next write. Strict timing sees through that.
const CONFIG: Config = Config::new(Hgm6120z::LINE).with_strict_timing(true);

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    let pico = embassy_rp::init(Default::default());

    // A buffered UART keeps the bytes that arrive between reads, and its reads can be dropped.
    let (mut tx_buffer, mut rx_buffer) = ([0; 16], [0; 256]);
    let mut settings = uart::Config::default();
    settings.baudrate = Hgm6120z::LINE.baud();
    let uart = BufferedUart::new(
        pico.UART0,
        pico.PIN_0,
        pico.PIN_1,
        Irqs,
        &mut tx_buffer,
        &mut rx_buffer,
        settings,
    );

    // This HAL's flush returns before the last bit has left. The bus holds DE until it has.
    let clock = || Instant::now().as_micros() as u32;
    let port = Raced::new(uart, clock, Delay).with_de(Output::new(pico.PIN_2, Level::Low));

    for (pin, commands) in [
        (Input::new(pico.PIN_3, Pull::Up), &["manual", "start"][..]),
        (Input::new(pico.PIN_4, Pull::Up), &["close-generator"]),
        (Input::new(pico.PIN_5, Pull::Up), &["stop"]),
    ] {
        spawner.spawn(defmt::unwrap!(button(pin, commands).ok()));
    }
    run(AsyncBus::new(port, CONFIG)).await
}
