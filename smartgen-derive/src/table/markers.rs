//! `no_data = …`: the raw numbers that a model sends in place of a measurement.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Ident, Lit, LitFloat};

use super::{Registers, Table};
use crate::attr::Args;
use crate::numbers::Range;

pub(super) const FLOAT_ONLY: &str =
    "a marker with a decimal point is an `f32`, for the `no_data` of a `Reading<f32>` itself";

pub(super) struct Markers {
    pub span: Span,
    pub has_usual: bool,
    /// Whether one is a whole number that is not in hex. In a float or a base-10000 counter, that
    /// could be meant as the value or as the bits.
    pub has_decimal: bool,
    pub has_float: bool,
    own: Vec<(u32, u32)>,
}

enum Marker {
    /// 32766 and 32767.
    Usual,
    None,
    Own {
        range: Range,
        is_hex: bool,
    },
    Float(LitFloat),
}

impl Parse for Marker {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        match input.parse::<Option<Ident>>()? {
            None => match input.fork().parse()? {
                Lit::Float(_) => input.parse().map(Self::Float),
                first => Ok(Self::Own {
                    range: input.parse()?,
                    is_hex: first.to_token_stream().to_string().starts_with("0x"),
                }),
            },
            Some(word) if word == "usual" => Ok(Self::Usual),
            Some(word) if word == "none" => Ok(Self::None),
            Some(word) => Err(syn::Error::new(
                word.span(),
                "expected a number, a range, `usual` or `none`",
            )),
        }
    }
}

/// The markers under `key`, for a field of `width` bits.
pub(super) fn parse(key: &str, width: u8, args: &mut Args<'_>) -> Option<Markers> {
    let mut markers = Markers {
        span: args.key(key)?.span(),
        has_usual: false,
        has_decimal: false,
        has_float: false,
        own: Vec::new(),
    };
    let steps = 1_i64 << width;
    let unsigned = |number: i64| number.rem_euclid(steps) as u32;
    for marker in args.alternatives(key)? {
        markers.has_decimal |= matches!(marker, Marker::Own { is_hex: false, .. });
        match marker {
            Marker::Usual => markers.has_usual = true,
            Marker::None => {}
            Marker::Float(float) => match float.base10_parse::<f32>() {
                // The table's markers are for its integers too.
                Ok(value) if key == "no_data" && width == 32 && value.is_finite() => {
                    markers.has_float = true;
                    markers.own.push((value.to_bits(), value.to_bits()));
                }
                _ => args.errors.at(&float, FLOAT_ONLY),
            },
            Marker::Own { range, .. } => match range.whole(0, steps - 1).or(range.whole(-steps / 2, -1)) {
                Some((first, last)) => markers.own.push((unsigned(first), unsigned(last))),
                None => args.errors.at_span(
                    range.first.span,
                    format!("a marker is a whole number of {width} bits, or a rising range of them with one sign"),
                ),
            },
        }
    }
    Some(markers)
}

/// A field's own markers, or else the table's for its width. A few bits take only their own.
pub(super) fn of_field<'a>(table: &'a Table<'_>, layout: &'a Registers) -> Option<&'a Markers> {
    let [narrow, wide] = &table.no_data;
    layout.no_data.as_ref().or(match layout.words {
        None => narrow.as_ref().filter(|_| layout.bits.is_none()),
        Some(_) => wide.as_ref(),
    })
}

/// The call that gives them to a `Format`.
impl ToTokens for Markers {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let has_usual = self.has_usual;
        let own = self.own.iter().map(|(first, last)| quote!((#first, #last)));
        tokens.extend(quote!(.with_markers(#has_usual, &[#(#own),*])));
    }
}
