//! Numbers and ranges in an attribute, such as `-1 | 0x7FF0..=0x7FFF` or `0.5..=12`.

use proc_macro2::Span;
use syn::parse::{Parse, ParseStream};
use syn::{Lit, Token};

/// A literal's exact digits, so that no number passes through a float.
#[derive(Clone, Copy)]
pub struct Number {
    pub digits: i64,
    pub decimals: u8,
    pub span: Span,
}

impl Number {
    pub fn of(literal: &Lit) -> Option<Self> {
        let text = match literal {
            Lit::Int(int) => int.base10_digits(),
            Lit::Float(float) => float.base10_digits(),
            _ => return None,
        };
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        Some(Self {
            digits: [whole, fraction].concat().parse().ok()?,
            decimals: fraction.len().try_into().ok().filter(|len| *len <= 9)?,
            span: literal.span(),
        })
    }
}

impl Parse for Number {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let literal = input.parse()?;
        Self::of(&literal).ok_or_else(|| syn::Error::new(literal.span(), "expected a number"))
    }
}

/// `A..=B`, or one number.
#[derive(Clone, Copy)]
pub struct Range {
    pub first: Number,
    pub last: Option<Number>,
}

impl Range {
    /// Its ends, if they are whole numbers in ascending order, from `min` to `max`.
    pub fn whole(self, min: i64, max: i64) -> Option<(i64, i64)> {
        let (first, last) = (self.first, self.last.unwrap_or(self.first));
        let is_whole = first.decimals == 0 && last.decimals == 0;
        let ends = (first.digits, last.digits);
        (is_whole && [min, ends.0, ends.1, max].is_sorted()).then_some(ends)
    }
}

impl Parse for Range {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let first = input.parse()?;
        let dots = input.parse::<Option<Token![..=]>>()?;
        let last = dots.map(|_| input.parse()).transpose()?;
        Ok(Self { first, last })
    }
}
