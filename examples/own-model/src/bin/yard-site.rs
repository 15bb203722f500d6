//! A genset, a day tank and a meter in one site, on a simulated line.

use std::time::Duration;

use own_model::{DayTank, Meter, day_tank};
use smartgen_devices::{Device, Hgm6120z, sim::Simulator, site::Site};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let genset = Hgm6120z::at(1);
    let (tank, meter) = (Device::<DayTank>::at(2), Device::<Meter>::at(9));
    let line = Simulator::new(Hgm6120z::LINE);
    line.add(genset);
    line.add(tank);
    line.add_any(meter.into());

    // On a real line: Site::builder("/dev/ttyUSB0".parse()?).
    let site = Site::builder_on(line).unit(genset).unit(tank).unit(meter);
    let site = site.start()?;
    for event in site.events().take(3) {
        println!("{}", event?);
    }
    println!("{:?}", site.latest(9)?.snapshot.get("cover_open"));
    let typed: Option<day_tank::Snapshot> = site.latest(2)?.snapshot.table();
    assert!(typed.is_some_and(|now| !now.status.leak));

    if let Some(now) = site.send_and_wait(2, "fill", Duration::from_secs(5))? {
        println!("the tank is {}", now.state());
    }
    Ok(())
}
