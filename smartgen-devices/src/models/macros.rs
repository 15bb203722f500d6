//! The derives and attributes that every built-in model repeats.

macro_rules! model {
    ($(#[$doc:meta])* $name:ident { $($item:tt)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        pub struct $name;

        impl $crate::table::Model for $name {
            $($item)*
        }

        impl $name {
            /// Its serial settings from the factory.
            pub const LINE: $crate::Line = <Self as $crate::table::Model>::LINE;

            /// The controller at address `unit`. From the factory that is 1.
            #[must_use]
            pub const fn at(unit: u8) -> $crate::Device<Self> {
                $crate::Device::at(unit)
            }
        }
    };
}

macro_rules! tables {
    (model = $model:ty; $($table:item)*) => {$(
        #[derive(Debug, Clone, PartialEq, Eq, Hash, $crate::Table)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[table(model = $model)]
        // Every user compiles these tables, so only this crate's test build pays for checking them.
        #[cfg_attr(not(test), table(skip_checks))]
        #[non_exhaustive]
        $table
    )*};
}

macro_rules! commands {
    (model = $model:ident; $(#[$doc:meta])* pub enum $name:ident { $($variant:tt)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, $crate::Commands)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[cfg_attr(
            feature = "serde",
            derive(serde::Serialize, serde::Deserialize),
            serde(rename_all = "kebab-case")
        )]
        #[table(model = $model)]
        #[non_exhaustive]
        pub enum $name { $($variant)* }
    };
}

macro_rules! flag_words {
    ($($(#[$doc:meta])* pub struct $name:ident { $($flag:tt)* })*) => {$(
        bitflags::bitflags! {
            $(#[$doc])*
            #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
            pub struct $name: u16 { $($flag)* }
        }

        #[cfg(feature = "defmt")]
        impl defmt::Format for $name {
            fn format(&self, f: defmt::Formatter<'_>) {
                defmt::write!(f, "{=u16:#06x}", self.bits());
            }
        }

        /// The names of its flags, and any other bits in hexadecimal: `"S1_CLOSED | 0x80"`.
        #[cfg(feature = "serde")]
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                bitflags::serde::serialize(self, serializer)
            }
        }

        #[cfg(feature = "serde")]
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                bitflags::serde::deserialize(deserializer)
            }
        }
    )*};
}
