//! A user's own settings: checked, written once, and read back.

use smartgen_devices::frame::Frame;
use smartgen_devices::hgm501::{Protection, Setting};
use smartgen_devices::value::{Celsius, Decimal, Reading};
use smartgen_devices::{Error, Hgm6120z, SettingError, Stored, Table, Writable};

use crate::support::{hex, scripted};

#[derive(Table)]
#[table(model = Hgm6120z, plausible = Self::has_gain)]
struct Limits {
    #[register(at = 10, signed, scale = 0.5)]
    frost: Celsius,
    #[register(at = 11)]
    protection: Protection,
    #[register(at = 12, scale = 0.01, unit = "dB")]
    gain: Decimal,
}

impl Limits {
    fn has_gain(&self) -> bool {
        self.gain.digits() != 0
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Writable)]
#[table(of = Limits)]
enum Limit {
    #[setting(allowed = -20..=5.5, default = -1.5)]
    Frost(Celsius),
    #[setting(allowed = 0 | 0x80)]
    Protection(Protection),
    #[setting(allowed = 0.01..=655.35)]
    Gain(Decimal),
}

const READ: &str = "01 03 00 0A 00 03 25 C9";
const WRITE: &str = "01 06 00 0A FF FA 68 7B";
const MINUS_3: Limit = Limit::Frost(Celsius::new(-3));

fn holding(words: [u16; 3]) -> (&'static str, Vec<u8>) {
    (
        READ,
        Frame::registers(1, words).unwrap().as_bytes().to_vec(),
    )
}

fn set(limit: Limit, exchanges: &[(&str, Vec<u8>)]) -> Result<Stored, SettingError> {
    scripted(exchanges, |bus| Hgm6120z::at(1).set(bus, limit))
}

#[test]
fn it_is_written_once_and_read_back() {
    let after = |reply| set(MINUS_3, &[holding([0, 0, 1]), (WRITE, hex(WRITE)), reply]);
    assert_eq!(after(holding([0xFFFA, 0, 1])), Ok(Stored::Written));
    assert_eq!(after(holding([2, 0, 1])), Err(SettingError::Ignored(2)));
    assert_eq!(
        after((READ, Vec::new())),
        Err(SettingError::Unverified(Error::Silence))
    );
    assert_eq!(
        after(holding([0; 3])),
        Err(SettingError::Unverified(Error::Implausible))
    );
}

#[test]
fn a_value_that_it_holds_is_not_written_and_zeros_prove_nothing() {
    assert_eq!(
        set(MINUS_3, &[holding([0xFFFA, 0, 1])]),
        Ok(Stored::Already)
    );
    let off = Limit::Protection(Protection::Off);
    assert_eq!(
        set(off, &[holding([0; 3])]),
        Err(SettingError::Read(Error::Implausible))
    );
}

#[test]
fn a_value_that_is_not_allowed_is_never_sent() {
    let refused = |limit| set(limit, &[]).unwrap_err().to_string();
    for milli in [-20_500, 6000, 250] {
        assert_eq!(
            refused(Limit::Frost(Celsius::from_milli(milli))),
            "the value must be -20.0 to 5.5, in steps of 0.5"
        );
    }
    assert_eq!(
        refused(Limit::Protection(Protection::Unknown(1))),
        "the value must be 0 or 128"
    );
    // Clamped or rounded, each of these would be allowed.
    for gain in [Decimal::new(700, 0), Decimal::new(1005, 3)] {
        assert_eq!(
            refused(Limit::Gain(gain)),
            "the value must be 0.01 to 655.35, in steps of 0.01"
        );
    }
}

#[test]
fn both_ends_of_a_range_are_allowed() {
    let frost = |milli| Limit::Frost(Celsius::from_milli(milli)).register();
    assert_eq!([-20_000, 5500].map(frost), [Ok((10, 0xFFD8)), Ok((10, 11))]);
    assert_eq!(
        Limit::Gain(Decimal::new(15_000, 4)).register(),
        Ok((12, 150))
    );
}

#[test]
fn a_setting_is_found_by_its_name() {
    assert_eq!(Limit::from_name("frost", -6), Ok(MINUS_3));
    assert_eq!(Limit::from_name("frost", 0xFFFA), Ok(MINUS_3));
    assert!(matches!(
        Limit::from_name("frost", 0x1_FFFA),
        Err(SettingError::OutOfRange(_))
    ));
    assert_eq!(
        Limit::from_name("heat", 0),
        Err(SettingError::NoSuchSetting)
    );
    assert_eq!(Limit::factory_default("frost").unwrap().to_string(), "-1.5");
    assert_eq!(Limit::factory_default("gain"), None);
}

#[test]
fn an_hgm501s_setting_takes_a_negative_number_only_with_its_sign() {
    let mut signed = <Setting as Writable>::Table::POINTS
        .iter()
        .filter(|point| point.signed);
    let name = signed
        .find(|point| Setting::from_name(point.name, -5).is_ok())
        .unwrap()
        .name;
    assert!(Setting::from_name(name, 0xFFFB).is_err());
}

#[derive(Table)]
#[table(model = Hgm6120z)]
struct Gaps {
    #[register(at = 0)]
    protection: Protection,
    #[register(at = 1, no_data = 65535)]
    own: Reading<u16>,
    #[register(at = 2)]
    usual: Reading<u16>,
}

#[derive(Debug, Clone, Copy, PartialEq, Writable)]
#[table(of = Gaps)]
enum Gap {
    #[setting(allowed = 0..=0x80)]
    Protection(Protection),
    #[setting(allowed = 0..=65535)]
    Own(u16),
    #[setting(allowed = 0..=65535)]
    Usual(u16),
}

#[test]
fn a_marker_or_an_unlisted_state_is_never_written() {
    for (name, refused, taken) in [
        ("protection", 1, 0x80),
        ("own", 65535, 32767),
        ("usual", 32766, 65535),
    ] {
        assert_eq!(
            Gap::from_name(name, refused.into()),
            Err(SettingError::Reserved(refused))
        );
        assert!(Gap::from_name(name, taken).unwrap().register().is_ok());
    }
    let unlisted = Gap::Protection(Protection::Unknown(1));
    assert_eq!(unlisted.register(), Err(SettingError::Reserved(1)));
    assert_eq!(
        Gap::Own(65535).register(),
        Err(SettingError::Reserved(65535))
    );
}
