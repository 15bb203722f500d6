//! The attributes of a value in registers: its ratio, its words or bits, and its markers.

use syn::{Expr, Lit, Type};

use super::ungrouped;
use crate::attr::{Args, Errors, Spanned};
use crate::numbers::{Number, Range};
use crate::table::{Registers, Space, markers};

pub(super) fn parse(ty: &Type, space: Space, args: &mut Args<'_>) -> Option<Registers> {
    let array_len = match ungrouped(ty) {
        Type::Array(array) => {
            args.forbid(&["last_state", "bits"], "does not apply to an array");
            Some(array_len(&array.len, args.errors)?)
        }
        _ => None,
    };
    let words = args.choice("words", &["low_first", "high_first", "base_10000"]);
    if words.as_ref().is_some_and(|words| words == "base_10000") {
        args.forbid(
            &["signed", "sensor"],
            "does not apply to a base-10000 counter",
        );
    } else if words.is_some() || args.key("words").is_none() {
        args.forbid(&["max_first_word"], "needs `words = base_10000`");
    }
    if words.is_some() {
        args.forbid(&["bits", "shown_signed"], "applies to one register");
    }
    if args.key("bits").is_some() {
        args.forbid(&["sensor", "shown_signed"], "applies to a whole register");
    }
    if args.key("scale").is_some() {
        args.forbid(&["shown_signed"], "takes no `scale`");
    }
    let bits = args
        .value("bits")
        .and_then(|range| args.errors.keep(bits(range)));
    let width = match (bits, &words) {
        (_, Some(_)) => 32,
        (
            Some(Spanned {
                value: (lowest, highest),
                ..
            }),
            _,
        ) => highest - lowest + 1,
        (None, None) => 16,
    };
    Some(Registers {
        bits,
        unit: args.value("unit"),
        no_data: markers::parse("no_data", width, args),
        shown_signed: args.flag("shown_signed"),
        space,
        array_len,
        scale: args
            .value("scale")
            .and_then(|literal| args.errors.keep(scale(&literal))),
        signed: args.flag("signed"),
        sensor: args.flag("sensor"),
        words,
        max_first_word: args.number("max_first_word", u16::MAX),
        last_state: args.number("last_state", u16::MAX),
    })
}

fn array_len(len: &Expr, errors: &mut Errors) -> Option<u16> {
    let parsed =
        syn::parse2::<syn::LitInt>(quote::quote!(#len)).and_then(|len| len.base10_parse::<u16>());
    let parsed = parsed.ok().filter(|len| (1..=1000).contains(len));
    if parsed.is_none() {
        errors.at(len, "the length of an array is a number from 1 to 1000");
    }
    parsed
}

fn scale(literal: &Lit) -> syn::Result<Spanned<(i64, u8)>> {
    match Number::of(literal) {
        Some(Number {
            digits,
            decimals,
            span,
        }) if (1..=i32::MAX.into()).contains(&digits) => Ok(Spanned {
            value: (digits, decimals),
            span,
        }),
        _ => Err(syn::Error::new(
            literal.span(),
            "`scale` takes a positive decimal, such as `0.1`",
        )),
    }
}

fn bits(range: Range) -> syn::Result<Spanned<(u8, u8)>> {
    let span = range.first.span;
    match range.last.and(range.whole(0, 15)) {
        Some((lowest, highest)) => Ok(Spanned {
            value: (lowest as u8, highest as u8),
            span,
        }),
        None => Err(syn::Error::new(
            span,
            "`bits` takes a range within `0..=15`, the lowest bit first",
        )),
    }
}
