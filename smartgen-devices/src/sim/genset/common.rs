//! What joins any model's tables to the shared logic, by their fields' names.

/// The items of [`Tables`] that read the same on every model. The arguments add to the swap:
/// fields, and then a function that swaps the transfer state.
macro_rules! shared_items {
    ($($table:ident: $($field:ident),+;)* $(+ $transfer_state:ident)?) => {
        fn swap(&mut self, panel: &mut Panel) {
            $($transfer_state(&mut self.sequence.transfer_state, &mut panel.transfer_state);)?
            shared_items!(@swap self, panel,
                status: stop_mode, manual_mode, auto_mode, crank_failure, generator_on_load;
                sequence: state, state_delay, auto_state, auto_delay;
                totals: starts;
                $($table: $($field),+;)*
            );
        }

        fn counters(&mut self) -> Counters<'_> {
            Counters {
                hours: &mut self.totals.running_hours,
                minutes: &mut self.totals.running_minutes,
                seconds: &mut self.totals.running_seconds,
                clock: &mut self.controller.clock,
            }
        }
    };
    (@swap $now:ident, $panel:ident, $($table:ident: $($field:ident),+;)*) => {
        $($(swap(&mut $now.$table.$field, &mut $panel.$field);)+)*
    };
}

/// The first values that every model has.
macro_rules! power_up {
    ($now:ident) => {
        $now.status.auto_mode = true;
        $now.sequence.auto_state = AutoState::NoDelay;
        $now.engine.battery_voltage = Volts::from_milli(27_400).into();
        $now.totals.running_hours = Hours::new(1234).into();
        $now.totals.starts = 321.into();
        $now.totals.energy = KilowattHours::new(56_789).into();
        $now.controller.software_version = Version::from_tenths(17);
        $now.controller.hardware_version = Version::from_tenths(13);
        $now.controller.release_date =
            Date::new(2024, 6, 1).map_or(Reading::Invalid, Reading::Value);
        $now.controller.clock = Date::new(2025, 1, 6)
            .and_then(|date| DateTime::new(date, Weekday::Monday, 8, 0, 0))
            .map_or(Reading::Invalid, Reading::Value);
    };
}

/// Sets the measurements that every model has, and gives the load.
macro_rules! measure {
    ($now:ident, $site:ident) => {{
        let (status, engine, generator) = (&mut $now.status, &mut $now.engine, &mut $now.generator);
        let state = $now.sequence.state;
        let (speed, is_firing) = (plant::speed(state), plant::is_firing(state));
        let either = |at_rest, firing| if is_firing { firing } else { at_rest };

        // This uses the flags as they stand, which the user may have set. The next round catches up.
        status.common_alarm = status.common_warning || status.common_shutdown;
        // Some alarms are only listed while their common flag is on.
        [status.common_warning, status.common_shutdown] = [true; 2];
        [status.common_warning, status.common_shutdown] =
            [Severity::Warning, Severity::Shutdown].map(|severity| has_specific(status, severity));
        status.start_relay_output = state == GensetState::Crank;
        status.fuel_relay_output =
            is_firing || matches!(state, GensetState::FuelOutput | GensetState::Crank);

        engine.speed = Rpm::new(RATED_RPM * speed / 100).into();
        engine.water_temperature = Celsius::new(either(35, 82)).into();
        engine.water_temperature_resistance = Ohms::new(either(350, 66)).into();
        engine.oil_pressure = Kilopascals::new(either(0, 4 * speed)).into();
        engine.oil_pressure_resistance = Ohms::new(either(10, 85)).into();
        engine.charger_voltage = Volts::new(either(0, 28)).into();

        let is_loaded = status.generator_on_load && is_firing;
        let load = Load::of(if is_loaded {
            $site.load
        } else {
            Kilowatts::new(0)
        });
        show_supply!(*generator, either(0, speed));
        [
            generator.current_a,
            generator.current_b,
            generator.current_c,
        ] = [load.current.into(); 3];
        [
            generator.active_power_a,
            generator.active_power_b,
            generator.active_power_c,
        ] = [load.active_a_phase.into(); 3];
        generator.active_power = load.active.into();
        generator.reactive_power = load.reactive.into();
        generator.apparent_power = load.apparent.into();
        generator.power_factor =
            only_if(is_loaded, PowerFactor::from_milli(Load::POWER_FACTOR_MILLI));
        generator.load = load.share.into();
        load
    }};
}

/// What the HGM4100LT and the HGM6100 models have beyond the HSC941, at first.
macro_rules! power_up_hgm {
    ($now:ident) => {
        power_up!($now);
        $now.engine.fuel_level = Percent::new(80).into();
        $now.engine.fuel_level_resistance = Ohms::new(146).into();
        $now.totals.maintenance_hours = Hours::new(250).into();
    };
}

/// An ECU, which is powered only while the engine runs.
macro_rules! measure_ecu {
    ($now:ident, $load:ident) => {
        let (ecu, on) = (&mut $now.ecu, plant::is_firing($now.sequence.state));
        let share = $load.share.whole().clamp(0, 150) as i32;
        ecu.coolant_level = only_if(on, Percent::new(95));
        ecu.oil_temperature = only_if(on, Celsius::new(90));
        ecu.coolant_pressure = only_if(on, Kilopascals::new(110));
        ecu.fuel_pressure = only_if(on, Kilopascals::new(450));
        ecu.fuel_temperature = only_if(on, Celsius::new(40));
        ecu.inlet_temperature = only_if(on, Celsius::new(45));
        ecu.exhaust_temperature = only_if(on, Celsius::new(200 + 3 * share));
        ecu.turbo_pressure = only_if(on, Kilopascals::new(20 + share));
        ecu.fuel_consumption = only_if(on, LitresPerHour::new(4 + share / 4));
    };
}

/// The items of [`Behaviour`] that read the same on every model, given its breaker commands.
macro_rules! commands_and_time {
    ($model:ty, $command:ty, registers: $refusal:ident, $($name:ident => $key:expr),+) => {
        fn write(&mut self, memory: &mut Memory<$model>, write: Request) -> Result<(), Exception> {
            if write.function() == Function::WriteRegister {
                return Err(Exception::$refusal);
            }
            type Command = $command;
            let key = match memory.command(write)? {
                None => return Ok(()),
                Some(Command::Start) => Key::Start,
                Some(Command::Stop) => Key::Stop,
                Some(Command::Auto) => Key::Auto,
                Some(Command::Manual) => Key::Manual,
                $(Some(Command::$name) => $key,)+
            };
            memory.update(|now: &mut <$model as Model>::Snapshot| self.press(now, key));
            Ok(())
        }

        fn advance(&mut self, memory: &mut Memory<$model>, seconds: u64) -> u64 {
            memory.update(|now: &mut <$model as Model>::Snapshot| self.run(now, seconds))
        }
    };
    ($model:ty, $command:ty, registers: $refusal:ident) => {
        commands_and_time!($model, $command, registers: $refusal,
            OpenGenerator => Key::Open(Breaker::Generator),
            CloseGenerator => Key::Close(Breaker::Generator)
        );
    };
}
