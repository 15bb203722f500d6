//! `no_data = …`: the raw numbers that a model sends in place of a measurement.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Ident;
use syn::parse::{Parse, ParseStream};

use crate::attr::Args;
use crate::numbers::Range;

pub(super) struct Markers {
    pub span: Span,
    has_usual: bool,
    own: Vec<(u32, u32)>,
}

enum Marker {
    /// 32766 and 32767.
    Usual,
    None,
    Own(Range),
}

impl Parse for Marker {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        match input.parse::<Option<Ident>>()? {
            None => input.parse().map(Self::Own),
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
        own: Vec::new(),
    };
    let steps = 1_i64 << width;
    let unsigned = |number: i64| number.rem_euclid(steps) as u32;
    for marker in args.alternatives(key)? {
        match marker {
            Marker::Usual => markers.has_usual = true,
            Marker::None => {}
            Marker::Own(range) => match range.whole(0, steps - 1).or(range.whole(-steps / 2, -1)) {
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

/// The call that gives them to a `Format`.
impl ToTokens for Markers {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let has_usual = self.has_usual;
        let own = self.own.iter().map(|(first, last)| quote!((#first, #last)));
        tokens.extend(quote!(.with_markers(#has_usual, &[#(#own),*])));
    }
}
