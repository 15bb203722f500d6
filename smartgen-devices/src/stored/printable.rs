//! Keeps a file's control characters out of error messages, where serde quotes an unknown name as
//! it is.

use std::string::{String, ToString};

use serde::de::Error;
use serde::{Deserialize, Deserializer};

pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    T::deserialize(from).map_err(escape)
}

pub fn escape<E: Error>(error: E) -> E {
    let text = error.to_string();
    if !text.contains(char::is_control) {
        return error;
    }
    let mut safe = String::new();
    for character in text.chars() {
        if character.is_control() {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    E::custom(safe)
}
