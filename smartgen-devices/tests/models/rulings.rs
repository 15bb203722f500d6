//! The rulings on values in docs/manuals.md, on the typed fields. `rows` has each on every point.

use smartgen_devices::Table;
use smartgen_devices::genset::{AutoState, GensetState, TransferState};
use smartgen_devices::hgm6100z::Icon;
use smartgen_devices::value::{KilowattHours, Reading, Weekday};
use smartgen_devices::{hat360, hgm501, hgm4100lt, hgm6100z, hsc941};

use crate::support::{Memory, coils, registers};

fn hgm4100lt(start: u16, words: &[u16]) -> hgm4100lt::Snapshot {
    registers(start, words).read()
}

fn hgm6100z(start: u16, words: &[u16]) -> hgm6100z::Snapshot {
    registers(start, words).read()
}

fn hsc941(start: u16, words: &[u16]) -> hsc941::Snapshot {
    registers(start, words).read()
}

fn hat360(start: u16, words: &[u16]) -> hat360::Snapshot {
    registers(start, words).read()
}

/// Each value prints as its text.
macro_rules! assert_prints {
    ($($value:expr => $text:literal,)+) => {
        $(assert_eq!($value.to_string(), $text);)+
    };
}

#[test]
fn a_tables_frequency_ratio_wins_over_its_note() {
    assert_prints! {
        hgm4100lt(13, &[501]).generator.frequency => "50.1 Hz",
        hgm6100z(13, &[501]).generator.frequency => "50.1 Hz",
        hsc941(13, &[5001]).generator.frequency => "50.01 Hz",
        hat360(1009, &[5001]).s1.frequency => "50.01 Hz",
    }
}

#[test]
fn both_sentinels_mean_no_data_on_a_measurement() {
    for word in [32766, 32767] {
        assert_eq!(
            hgm4100lt(24, &[word]).engine.battery_voltage,
            Reading::NoData
        );
        assert_eq!(
            hgm6100z(17, &[word]).engine.water_temperature,
            Reading::NoData
        );
        assert_eq!(hsc941(19, &[word]).engine.oil_pressure, Reading::NoData);
        assert_eq!(hat360(1000, &[word]).s1.voltage_ab, Reading::NoData);
    }
    assert_prints! {
        hgm6100z(24, &[32765]).engine.battery_voltage => "3276.5 V",
        hgm6100z(24, &[32768]).engine.battery_voltage => "3276.8 V",
    }
}

#[test]
fn nothing_else_has_sentinels() {
    assert_prints! {
        hgm6100z(46, &[32766, 1]).totals.starts => "invalid",
        hgm6100z(35, &[32766]).sequence.state_delay => "32766 s",
        hgm6100z(34, &[32767]).sequence.state => "unknown (32767)",
        hgm6100z(50, &[32767]).controller.software_version => "3276.7",
        hgm6100z(72, &[32766; 7]).controller.clock => "invalid",
        registers(5, &[32766]).read::<hgm501::Measurements>().engine_temperature => "32766",
    }
}

#[test]
fn a_32_bit_measurement_is_missing_by_its_high_word() {
    assert_prints! {
        hgm6100z(68, &[0, 32766]).ecu.total_fuel => "no data",
        hgm6100z(68, &[32767, 32767]).ecu.total_fuel => "no data",
        hgm6100z(68, &[32766, 0]).ecu.total_fuel => "32766 L",
    }
}

#[test]
fn temperatures_are_signed() {
    assert_prints! {
        hgm4100lt(17, &[65516]).engine.water_temperature => "-20 °C",
        hgm6100z(17, &[65516]).engine.water_temperature => "-20 °C",
        hsc941(17, &[65516]).engine.water_temperature => "-20 °C",
        hsc941(21, &[65516]).engine.aux_sensor => "-20",
    }
}

#[test]
fn counters_are_in_base_10000() {
    assert_prints! {
        hgm6100z(42, &[0x01, 0x04]).totals.running_hours => "10004 h",
        hgm4100lt(48, &[9000, 9999]).totals.energy => "90009999 kWh",
        hsc941(46, &[2, 345]).totals.starts => "20345",
        hsc941(46, &[2, 10000]).totals.starts => "invalid",
    }
}

#[test]
fn a_total_is_invalid_beyond_the_range_of_its_first_word() {
    assert_prints! {
        hgm6100z(48, &[0xFFFF, 0]).totals.energy => "invalid",
        hgm6100z(42, &[10_000, 0]).totals.running_hours => "invalid",
        hgm6100z(46, &[9999, 9999]).totals.starts => "99999999",
        hgm4100lt(48, &[9001, 0]).totals.energy => "invalid",
        hgm4100lt(42, &[100, 0]).totals.running_hours => "invalid",
        hsc941(46, &[100, 0]).totals.starts => "invalid",
    }
}

#[test]
fn a_hat360_needs_no_master_to_be_plausible() {
    let is_plausible = |word| {
        let memory = registers(500, &[word]).and_registers(1048, &[10]);
        smartgen_devices::Table::is_plausible(&memory.read::<smartgen_devices::hat360::Overview>())
    };
    assert!(is_plausible(0x0100));
    assert!(!is_plausible(0));
}

#[test]
fn an_idle_unit_reads_2_in_registers_36_and_38() {
    let idle = hgm6100z(36, &[2, 0, 2]).sequence;
    assert_eq!(idle.auto_state, AutoState::NoDelay);
    assert_eq!(idle.transfer_state, TransferState::Unknown(2));
    assert_eq!(
        hgm6100z(36, &[0]).sequence.auto_state,
        AutoState::StartDelay
    );
}

#[test]
fn only_the_hgm6100z_has_state_15() {
    assert_eq!(hgm6100z(34, &[15]).sequence.state, GensetState::AfterStop);
    assert_eq!(
        hgm4100lt(34, &[15]).sequence.state,
        GensetState::Unknown(15)
    );
    assert_eq!(hsc941(34, &[15]).sequence.state, GensetState::Unknown(15));
}

#[test]
fn years_count_from_2000_and_weeks_from_sunday() {
    let clock = hsc941(26, &[24, 2, 29, 0, 23, 59, 59]).controller.clock;
    assert_eq!(clock.value().unwrap().weekday(), Weekday::Sunday);
    assert_prints! {
        clock => "2024-02-29T23:59:59",
        hsc941(26, &[25, 2, 29, 0, 0, 0, 0]).controller.clock => "invalid",
        hgm4100lt(79, &[0, 1, 1]).controller.release_date => "2000-01-01",
        hgm4100lt(79, &[24, 13, 1]).controller.release_date => "invalid",
    }
}

#[test]
fn versions_are_tenths_and_the_model_code_is_a_number() {
    assert_prints! {
        hgm4100lt(50, &[17]).controller.software_version => "1.7",
        hgm4100lt(51, &[0x8000]).controller.hardware_version => "3276.8",
        hgm6100z(50, &[20]).controller.software_version => "2.0",
        hsc941(51, &[17]).controller.hardware_version => "1.7",
        hgm6100z(71, &[6120]).controller.model_code => "6120",
    }
}

#[test]
fn the_hgm4100lt_tells_an_open_sensor_from_no_data() {
    assert_eq!(
        hgm4100lt(17, &[32766]).engine.water_temperature,
        Reading::SensorOpen
    );
    assert_eq!(
        hgm4100lt(17, &[32767]).engine.water_temperature,
        Reading::NoData
    );
    assert_eq!(hgm4100lt(23, &[32766]).engine.speed, Reading::NoData);
}

#[test]
fn the_hgm4100lts_signs_and_missing_units() {
    assert_prints! {
        hgm4100lt(29, &[0xFFB0]).generator.power_factor => "-0.8",
        hgm4100lt(55, &[0xFF9C]).generator.load => "-100 %",
        hgm4100lt(26, &[0xFFFB]).generator.active_power => "-0.5 kW",
        hgm4100lt(26, &[32765]).generator.active_power => "3276.5 kW",
        hgm4100lt(27, &[0x8000]).generator.reactive_power => "-3276.8 kvar",
        hgm4100lt(19, &[410]).engine.oil_pressure => "410 kPa",
        hgm4100lt(21, &[75]).engine.fuel_level => "75 %",
        hgm4100lt(30, &[75]).engine.aux_sensor => "75",
        hgm4100lt(31, &[1805]).engine.aux_sensor_resistance => "180.5 Ω",
        hgm4100lt(66, &[125]).ecu.fuel_consumption => "12.5 L/h",
    }
}

#[test]
fn the_hgm6100zs_32_bit_values_have_the_low_word_first() {
    assert_prints! {
        hgm6100z(176, &[0x04D2, 0]).precise.current_a => "123.4 A",
        hgm6100z(182, &[0xFFF1, 0xFFFF]).precise.active_power => "-1.5 kW",
        hgm6100z(86, &[0xE240, 0x0001]).ecu.ecu_running_time => "12345.6 h",
    }
}

#[test]
fn a_fault_code_is_three_registers() {
    let codes = hgm6100z(125, &[110, 0, 0x0200, 0xF0C1, 0x0007, 0x7F1F]).fault_codes;
    let parts =
        |code: smartgen_devices::value::FaultCode| (code.spn(), code.fmi(), code.occurrences());
    assert_eq!(parts(codes.dm1[9]), (110, 0, 2));
    assert_eq!(parts(codes.dm2[0]), (520_385, 31, 127));
    assert_eq!(codes.dm2[0].words(), [0xF0C1, 0x0007, 0x7F1F]);
    assert!(codes.dm1[0].is_empty() && !codes.dm1[9].is_empty());
}

#[test]
fn the_carbon_deposit_follows_table_20_and_can_be_missing() {
    let icon = |word| hgm6100z(175, &[word]).aftertreatment.carbon_deposit_icon();
    assert_eq!([0, 8].map(icon), [Icon::Off.into(); 2]);
    assert_eq!([9, 10].map(icon), [Icon::FlashingSlowly.into(); 2]);
    assert_eq!([11, 65535].map(icon), [Icon::On.into(); 2]);
    assert_eq!([32766, 32767].map(icon), [Reading::NoData; 2]);
}

#[test]
fn the_hsc941s_power_factor_and_units() {
    assert_prints! {
        hsc941(61, &[85]).generator.power_factor => "0.85",
        hsc941(61, &[0xFFAB]).generator.power_factor => "-0.85",
        hsc941(59, &[125]).generator.reactive_power => "12.5 kvar",
        hsc941(60, &[125]).generator.apparent_power => "12.5 kVA",
    }
}

#[test]
fn the_hsc941s_energy_is_in_base_10000_unless_it_cannot_be() {
    let expected = Reading::Value(KilowattHours::new(123_456));
    let binary = hsc941(48, &[0xE240, 0x0001]).totals.energy;
    assert!(binary.must_be_binary());
    assert_eq!([binary.reading(), binary.as_binary()], [expected; 2]);
    assert_eq!(binary.as_base_10000(), Reading::Invalid);

    let decimal = hsc941(48, &[0x000C, 0x0D80]).totals.energy;
    assert_eq!([decimal.reading(), decimal.as_base_10000()], [expected; 2]);
    assert_eq!(decimal.words(), [0x000C, 0x0D80]);
    assert_eq!(decimal, KilowattHours::new(123_456).into());
    assert_prints! {
        decimal.as_binary() => "226492428 kWh",
        hsc941(48, &[9999, 0]).totals.energy => "99990000 kWh",
        hsc941(48, &[10000, 0]).totals.energy => "10000 kWh",
    }
}

#[test]
fn the_hat360_keeps_what_its_manual_does_not_explain() {
    let sequence = hat360(1051, &[7, 0, 9]).sequence;
    assert_eq!((sequence.backup_active, sequence.auto_restore), (7, 9));
    assert_eq!(hat360(503, &[0x0008]).status.faults.bits(), 0x0008);
    assert_eq!(hat360(1042, &[2]).s1.state, hat360::SourceState::Normal);
}

#[test]
fn the_hgm501s_measurements_are_plain_and_its_coil_1_is_active_low() {
    let measurements: hgm501::Measurements = registers(0, &[230, 0, 500, 0, 0, 0, 0, 999]).read();
    assert_eq!(
        (
            measurements.generator_voltage,
            measurements.generator_frequency
        ),
        (230, 500)
    );
    assert_eq!(measurements.running_hours.to_string(), "999 h");
    assert!(
        Memory::default()
            .read::<hgm501::Status>()
            .low_oil_pressure_input
    );
    assert!(!coils(&[1]).read::<hgm501::Status>().low_oil_pressure_input);
}

#[test]
fn the_hsc941s_energy_has_a_third_form_with_the_high_word_first() {
    let energy = hsc941::Energy::from_words([0x0001, 0xE240]);
    assert_eq!(energy.as_binary_high_first().to_string(), "123456 kWh");
}

#[test]
fn an_hgm501s_temperature_is_signed_among_its_values_and_its_field_keeps_the_word() {
    let now: hgm501::Measurements = registers(0x05, &[65516, 65535]).read();
    assert_eq!(
        (now.engine_temperature, now.generator_temperature),
        (65516, 65535)
    );
    let signed = now.values().filter(|(point, _)| point.signed);
    assert_eq!(
        Vec::from_iter(signed.map(|(_, value)| value.to_string())),
        ["-20", "-1"]
    );
}
