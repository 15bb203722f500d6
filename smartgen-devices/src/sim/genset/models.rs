//! The HSC941 and the HGM4100LT, which do not watch the mains.

use core::mem::swap;

use super::plant::{self, Load, RATED_RPM};
use super::sequence::{Key, Panel};
use super::{ALSO_ON, Counters, GensetBehaviour, Tables, energy_plus, has_specific};
use crate::frame::{Exception, Function, Request};
use crate::genset::{AutoState, Breaker, GensetState};
use crate::sim::supply::{judge_supply, only_if, show_supply};
use crate::sim::{Behaviour, Memory, Simulated};
use crate::table::Severity;
use crate::value::*;
use crate::{Hgm4100lt, Hsc941, Model, hgm4100lt, hsc941};

impl Tables for hsc941::Snapshot {
    const UNCOUNTED: &'static [GensetState] = &[GensetState::FuelOutput, GensetState::WaitForLoad];

    shared_items!();

    fn add_energy(&mut self, whole: u128) {
        if let Reading::Value(energy) = self.totals.energy.reading() {
            self.totals.energy = energy_plus(energy, whole).into();
        }
    }
}

impl Simulated for Hsc941 {
    type Behaviour = GensetBehaviour;
}

impl Behaviour<Hsc941> for GensetBehaviour {
    commands_and_time!(Hsc941, hsc941::Command, registers: ILLEGAL_FUNCTION);

    fn power_up(&mut self, memory: &mut Memory<Hsc941>) {
        memory.update(|now: &mut hsc941::Snapshot| {
            power_up!(now);
        });
    }

    fn call_for_power(&mut self, _: &mut Memory<Hsc941>) {
        self.remote_start = true;
    }

    fn measure(&self, memory: &mut Memory<Hsc941>) {
        memory.update(|now: &mut hsc941::Snapshot| measure!(now, self));
    }
}

impl Tables for hgm4100lt::Snapshot {
    shared_items!();

    fn add_energy(&mut self, whole: u128) {
        self.totals.energy = self.totals.energy.map(|energy| energy_plus(energy, whole));
    }
}

impl Simulated for Hgm4100lt {
    type Behaviour = GensetBehaviour;
}

impl Behaviour<Hgm4100lt> for GensetBehaviour {
    commands_and_time!(Hgm4100lt, hgm4100lt::Command, registers: ILLEGAL_FUNCTION);

    fn power_up(&mut self, memory: &mut Memory<Hgm4100lt>) {
        memory.set_on_values(&[Hgm4100lt::ON, ALSO_ON]);
        memory.update(|now: &mut hgm4100lt::Snapshot| {
            power_up_hgm!(now);
            now.controller.internal_temperature = Celsius::new(31).into();
            now.controller.lcd_temperature = Celsius::new(29).into();
        });
    }

    fn call_for_power(&mut self, _: &mut Memory<Hgm4100lt>) {
        self.remote_start = true;
    }

    fn measure(&self, memory: &mut Memory<Hgm4100lt>) {
        memory.update(|now: &mut hgm4100lt::Snapshot| {
            now.status.generator_normal = judge_supply!(now.generator).is_none();
            let load = measure!(now, self);
            measure_ecu!(now, load);
        });
    }
}
