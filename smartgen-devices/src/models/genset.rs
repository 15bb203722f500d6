//! What every genset controller's module repeats.

/// Gives a model's tables the common view. Their fields have the same names on every model.
macro_rules! genset {
    ($(fuel: $fuel_level:ident;)? $(mains: $test_mode:ident, $mains_normal:ident, $mains_abnormal:ident)?) => {
        impl Status {
            /// The mode that the coils show.
            #[must_use]
            pub const fn mode(&self) -> $crate::genset::Mode {
                let test = false $(|| self.$test_mode)?;
                $crate::genset::Mode::from_coils(self.stop_mode, self.manual_mode, self.auto_mode, test)
            }

            fn has_one_mode(&self) -> bool {
                self.mode() != $crate::genset::Mode::Unknown
            }

            /// Whether the coils and the registers can both be true.
            fn agrees_with(&self, sequence: &Sequence) -> bool {
                let is_working = self.fuel_relay_output || self.start_relay_output;
                // Registers of 0 are true only of a controller that has yet to judge the mains.
                let may_be_zeros = !self.generator_on_load
                    && (false $(|| !(self.stop_mode || self.$mains_normal || self.$mains_abnormal))?);
                !(is_working && sequence.state.is_stopped())
                    && (may_be_zeros || $crate::models::plausible::is_not_blank(sequence))
            }
        }

        /// A breaker that sticks closed is a real fault, and not a blank state.
        const ON_LOAD_AT_REST: $crate::__private::Conflict = $crate::__private::Conflict {
            warning: $crate::__private::alarm(
                "on_load_at_rest",
                "Generator breaker closed with the set at rest",
                $crate::table::Severity::Warning,
            ),
            is_shown: |table| {
                use $crate::Table;
                let shows = |status: &Status, sequence: &Sequence| {
                    status.generator_on_load && sequence.state.is_stopped()
                };
                let snapshot = table.downcast_ref::<Snapshot>();
                let overview = table.downcast_ref::<Overview>();
                snapshot.is_some_and(|now| shows(&now.status, &now.sequence) && now.is_plausible())
                    || overview.is_some_and(|now| shows(&now.status, &now.sequence) && now.is_plausible())
            },
        };

        impl Snapshot {
            fn agrees_with_itself(&self) -> bool {
                use $crate::models::plausible::is_not_blank;
                // These two come in one reply, and a controller that answers has a battery.
                (is_not_blank(&self.engine) || is_not_blank(&self.sequence))
                    && self.status.agrees_with(&self.sequence)
            }
        }

        impl Overview {
            fn agrees_with_itself(&self) -> bool {
                self.status.agrees_with(&self.sequence)
            }
        }

        const _: () = {
            use $crate::genset::{Genset, GensetOverview, GensetState, Mode};
            use $crate::value::*;

            impl GensetOverview for Overview {
                fn state(&self) -> GensetState {
                    self.sequence.state
                }

                fn mode(&self) -> Mode {
                    self.status.mode()
                }

                fn is_on_load(&self) -> bool {
                    self.status.generator_on_load
                }
            }

            impl Genset for Snapshot {
                fn state(&self) -> GensetState {
                    self.sequence.state
                }

                fn mode(&self) -> Mode {
                    self.status.mode()
                }

                fn is_on_load(&self) -> bool {
                    self.status.generator_on_load
                }

                fn phase_voltages(&self) -> [Reading<Volts>; 3] {
                    [self.generator.voltage_a, self.generator.voltage_b, self.generator.voltage_c]
                }

                fn line_voltages(&self) -> [Reading<Volts>; 3] {
                    [self.generator.voltage_ab, self.generator.voltage_bc, self.generator.voltage_ca]
                }

                fn currents(&self) -> [Reading<Amps>; 3] {
                    [self.generator.current_a, self.generator.current_b, self.generator.current_c]
                }

                fn frequency(&self) -> Reading<Hertz> {
                    self.generator.frequency
                }

                fn active_power(&self) -> Reading<Kilowatts> {
                    self.generator.active_power
                }

                fn speed(&self) -> Reading<Rpm> {
                    self.engine.speed
                }

                fn battery_voltage(&self) -> Reading<Volts> {
                    self.engine.battery_voltage
                }

                fn running_hours(&self) -> Reading<Hours> {
                    self.totals.running_hours
                }

                fn water_temperature(&self) -> Reading<Celsius> {
                    self.engine.water_temperature
                }

                fn oil_pressure(&self) -> Reading<Kilopascals> {
                    self.engine.oil_pressure
                }

                $(fn fuel_level(&self) -> Reading<Percent> {
                    self.engine.$fuel_level
                })?

                fn starts(&self) -> Reading<u32> {
                    self.totals.starts
                }

                fn energy(&self) -> Reading<KilowattHours> {
                    self.totals.energy.into()
                }
            }
        };
    };
}
