//! The health of the line: echo, latency and error counts.

use serde::Serialize;
use smartgen_devices::any::AnyDevice;
use smartgen_devices::bus::Port;
use smartgen_devices::transaction::Stats;
use smartgen_devices::{Echo, Error};

use crate::link::{Bus, LinkArgs, Probe};

#[derive(Debug, Serialize)]
pub struct Health {
    /// The serial settings, if this program chose them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub settings: Option<String>,
    pub echo: Option<bool>,
    /// Whether `echo` comes from `--echo`, and not from the line.
    pub echo_given: bool,
    pub latency: Option<Latency>,
    pub counts: Stats,
}

/// The round trips of reads of one value.
#[derive(Debug, Serialize)]
pub struct Latency {
    pub samples: usize,
    pub min_ms: f64,
    pub median_ms: f64,
    pub max_ms: f64,
}

/// Times reads of one value, and gives the microseconds of those that took one try, sorted.
///
/// # Errors
///
/// The first read got no answer, so there is no unit to test.
pub fn time(bus: &mut Bus, device: AnyDevice, samples: u16) -> Result<Vec<u32>, Error> {
    let mut times = Vec::new();
    // After a failure or a retry, the bus waits for a late reply before it asks again.
    let mut is_held_back = false;
    for sample in 0..samples {
        if sample > 0 {
            bus.pause(device.poll_interval());
        }
        let (retries, start) = (bus.stats().retries, bus.port_mut().now_micros());
        let result = Probe::of(device.description()).send(bus, device.unit());
        let time = bus.port_mut().now_micros().wrapping_sub(start);
        let error = result
            .err()
            .filter(|error| !matches!(error, Error::Exception(_)));
        if let (0, Some(error)) = (sample, error) {
            return Err(error);
        }
        let is_clean = error.is_none() && bus.stats().retries == retries;
        if is_clean && !is_held_back {
            times.push(time);
        }
        is_held_back = !is_clean;
    }
    times.sort_unstable();
    Ok(times)
}

impl Health {
    pub fn of(bus: &Bus, link: &LinkArgs, times: &[u32]) -> Self {
        let millis = |index: usize| f64::from(times[index]) / 1000.0;
        Self {
            settings: link.is_serial().then(|| link.line().to_string()),
            echo: bus.echoes(),
            echo_given: link.echo != Echo::Auto,
            latency: times.len().checked_sub(1).map(|last| Latency {
                samples: times.len(),
                min_ms: millis(0),
                median_ms: millis(last / 2),
                max_ms: millis(last),
            }),
            counts: bus.stats(),
        }
    }
}
