//! Reads and writes an object that a person edits.
//!
//! serde's derive does not say which member has a bad value, and it quotes an unknown name with its
//! control characters. Here each error names its member, and text from the file is escaped.

use core::fmt;
use core::marker::PhantomData;
use core::ops::RangeInclusive;
use core::time::Duration;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, Unexpected, Visitor};
use serde::{Serialize, Serializer};

/// The members of an object, as far as they have been read.
pub trait Form {
    /// What the object is, such as `a line`.
    const WHAT: &'static str;
    /// The names of its members, of which there are at most 32.
    const MEMBERS: &'static [&'static str];

    /// Reads the value of one of the [`MEMBERS`](Self::MEMBERS).
    fn fill<'de, D: Deserializer<'de>>(
        &mut self,
        name: &'static str,
        value: D,
    ) -> Result<(), D::Error>;
}

/// Fills `form` with the members that the file has. It is a map in every format, so that one with
/// no field names can leave a member out too.
pub fn read<'de, F: Form, D: Deserializer<'de>>(form: F, object: D) -> Result<F, D::Error> {
    object.deserialize_map(Object(form))
}

struct Object<F>(F);

impl<'de, F: Form> Visitor<'de> for Object<F> {
    type Value = F;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, with members among ", F::WHAT)?;
        list(f, F::MEMBERS.iter().copied())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<F, A::Error> {
        let mut seen = 0_u32;
        while let Some((bit, name)) = map.next_key_seed(Key::<F>(PhantomData))? {
            if seen & bit != 0 {
                return Err(Error::duplicate_field(name));
            }
            seen |= bit;
            map.next_value_seed(Member(&mut self.0, name))?;
        }
        Ok(self.0)
    }
}

struct Key<F>(PhantomData<F>);

impl<'de, F: Form> DeserializeSeed<'de> for Key<F> {
    type Value = (u32, &'static str);

    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<Self::Value, D::Error> {
        key.deserialize_str(self)
    }
}

impl<F: Form> Visitor<'_> for Key<F> {
    type Value = (u32, &'static str);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("one of ")?;
        list(f, F::MEMBERS.iter().copied())
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Self::Value, E> {
        let mut members = (0..u32::BITS).map(|bit| 1 << bit).zip(F::MEMBERS);
        let found = members.find(|(_, name)| **name == text);
        found.map(|(bit, name)| (bit, *name)).ok_or_else(|| {
            let (what, expected) = (F::WHAT, &self as &dyn serde::de::Expected);
            E::custom(format_args!(
                "{what} has no member {text:?}: expected {expected}"
            ))
        })
    }
}

struct Member<'a, F>(&'a mut F, &'static str);

impl<'de, F: Form> DeserializeSeed<'de> for Member<'_, F> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        self.0.fill(self.1, value)
    }
}

fn list<'a>(f: &mut fmt::Formatter<'_>, names: impl Iterator<Item = &'a str>) -> fmt::Result {
    let mut names = names.enumerate();
    names.try_for_each(|(index, name)| write!(f, "{}{name:?}", if index > 0 { ", " } else { "" }))
}

/// Reads a whole number within `range`. Write it as a `u32`.
pub fn whole<'de, T, D>(name: &str, range: RangeInclusive<T>, value: D) -> Result<T, D::Error>
where
    T: TryFrom<i64> + PartialOrd + fmt::Display,
    D: Deserializer<'de>,
{
    struct Whole<'a, T>(&'a str, RangeInclusive<T>);

    impl<T: TryFrom<i64> + PartialOrd + fmt::Display> Visitor<'_> for Whole<'_, T> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            let (name, least, most) = (self.0, self.1.start(), self.1.end());
            write!(f, "`{name}` to be a whole number from {least} to {most}")
        }

        fn visit_i64<E: Error>(self, number: i64) -> Result<T, E> {
            let fitting = T::try_from(number).ok().filter(|it| self.1.contains(it));
            fitting.ok_or_else(|| E::invalid_value(Unexpected::Signed(number), &self))
        }

        fn visit_u64<E: Error>(self, number: u64) -> Result<T, E> {
            match i64::try_from(number) {
                Ok(number) => self.visit_i64(number),
                Err(_) => Err(E::invalid_value(Unexpected::Unsigned(number), &self)),
            }
        }
    }

    value.deserialize_u32(Whole(name, range))
}

/// A time that is written in milliseconds, and kept to the microsecond.
#[derive(Debug, Clone, Copy)]
pub struct Millis(pub Duration);

impl Millis {
    fn number(self) -> f64 {
        self.0.as_micros() as f64 / 1000.0
    }
}

impl Serialize for Millis {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() && self.0.subsec_micros() % 1000 == 0 {
            serializer.serialize_u64(self.number() as u64)
        } else {
            serializer.serialize_f64(self.number())
        }
    }
}

/// Reads [`Millis`] within `range`.
pub fn millis<'de, D: Deserializer<'de>>(
    name: &str,
    range: RangeInclusive<Duration>,
    value: D,
) -> Result<Duration, D::Error> {
    struct Time<'a>(&'a str, RangeInclusive<f64>);

    impl Time<'_> {
        fn check<E: Error>(self, millis: f64, written: Unexpected<'_>) -> Result<Duration, E> {
            if self.1.contains(&millis) {
                Ok(Duration::from_micros((millis * 1000.0 + 0.5) as u64))
            } else {
                Err(E::invalid_value(written, &self))
            }
        }
    }

    impl Visitor<'_> for Time<'_> {
        type Value = Duration;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            let (name, least, most) = (self.0, self.1.start(), self.1.end());
            write!(f, "`{name}` to be from {least} to {most} milliseconds")
        }

        fn visit_i64<E: Error>(self, millis: i64) -> Result<Duration, E> {
            self.check(millis as f64, Unexpected::Signed(millis))
        }

        fn visit_u64<E: Error>(self, millis: u64) -> Result<Duration, E> {
            self.check(millis as f64, Unexpected::Unsigned(millis))
        }

        fn visit_f64<E: Error>(self, millis: f64) -> Result<Duration, E> {
            self.check(millis, Unexpected::Float(millis))
        }
    }

    let range = Millis(*range.start()).number()..=Millis(*range.end()).number();
    value.deserialize_f64(Time(name, range))
}

/// Reads `true` or `false`.
pub fn flag<'de, D: Deserializer<'de>>(name: &str, value: D) -> Result<bool, D::Error> {
    struct Flag<'a>(&'a str);

    impl Visitor<'_> for Flag<'_> {
        type Value = bool;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "`{}` to be true or false", self.0)
        }

        fn visit_bool<E: Error>(self, flag: bool) -> Result<bool, E> {
            Ok(flag)
        }
    }

    value.deserialize_bool(Flag(name))
}

/// Reads one of the words of `choices`, in any letter case.
pub fn choice<'de, 'a, T, D: Deserializer<'de>>(
    name: &str,
    choices: impl IntoIterator<Item = (&'a str, T), IntoIter: Clone>,
    value: D,
) -> Result<T, D::Error> {
    struct Choice<'a, I>(&'a str, I);

    impl<'a, T, I: Iterator<Item = (&'a str, T)> + Clone> Visitor<'_> for Choice<'_, I> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "`{}` to be one of ", self.0)?;
            list(f, self.1.clone().map(|(word, _)| word))
        }

        fn visit_str<E: Error>(self, text: &str) -> Result<T, E> {
            let found = (self.1.clone()).find(|(word, _)| word.eq_ignore_ascii_case(text));
            // `Unexpected` escapes the text.
            let unknown = || E::invalid_value(Unexpected::Str(text), &self);
            found.map(|(_, choice)| choice).ok_or_else(unknown)
        }
    }

    value.deserialize_str(Choice(name, choices.into_iter()))
}

/// The word that [`choice`] reads as `chosen`.
pub fn word<'a, T: PartialEq>(
    choices: impl IntoIterator<Item = (&'a str, T)>,
    chosen: T,
) -> &'a str {
    let found = choices.into_iter().find(|(_, choice)| *choice == chosen);
    found.map_or("", |(word, _)| word)
}
