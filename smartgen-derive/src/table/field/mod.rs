//! The code that one field adds to each part of its table.

mod flag;
mod flag_word;
mod nested;
mod registers;

use heck::ToUpperCamelCase;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

pub(super) use nested::moved_spans;

use super::{Alarm, Field, Kind, Space, Table};

#[derive(Default)]
pub(super) struct Code {
    /// Constants that the rest refers to.
    pub items: TokenStream,
    pub empty: TokenStream,
    pub spans: List,
    /// Where in the image it begins, which `fill` finds in `places`.
    pub place: TokenStream,
    /// Statements that decode from `image`, and encode to `sink`.
    pub fill: TokenStream,
    pub store: TokenStream,
    /// Each `Point`, and an `Option` of its value.
    pub points: Run,
    /// Each `Alarm`, and whether it is on.
    pub alarms: Vec<Run>,
    /// The name of each event's point, and an `Option` of its value.
    pub events: Option<Run>,
    /// The label of each lock, and whether it is on.
    pub locks: Option<Run>,
    /// The bits of the summaries that this field can give, and whether it gives `summary`.
    pub summaries: Option<(TokenStream, TokenStream)>,
}

/// Constant values.
pub(super) enum List {
    /// A single value, which can share an array with those of its neighbours.
    One(TokenStream),
    Slice(TokenStream),
}

impl Default for List {
    fn default() -> Self {
        Self::Slice(quote!(&[]))
    }
}

/// Neighbouring entries of one of a table's lists.
#[derive(Default)]
pub(super) struct Run {
    /// How many there are, unless there is one.
    pub len: Option<TokenStream>,
    /// Their constant descriptions.
    pub list: List,
    /// What the one at `index` is at present.
    pub item: TokenStream,
}

impl Run {
    fn one(described: TokenStream, item: TokenStream) -> Self {
        Self {
            len: None,
            list: List::One(described),
            item,
        }
    }

    fn several(len: TokenStream, described: TokenStream, item: TokenStream) -> Self {
        Self {
            len: Some(len),
            list: List::Slice(described),
            item,
        }
    }
}

pub(super) fn format_constant(index: usize) -> TokenStream {
    let ident = format_ident!("__FORMAT_{index}");
    quote!(#ident)
}

/// The alias of a field's type that its check declares.
pub(super) fn type_alias(index: usize) -> Ident {
    format_ident!("__Type{index}")
}

/// A field's type, through the alias that its check declares if it has one.
pub(super) fn type_of(table: &Table<'_>, field: &Field<'_>, index: usize) -> TokenStream {
    if table.skips_checks {
        field.ty.to_token_stream()
    } else {
        type_alias(index).to_token_stream()
    }
}

pub(super) fn code(table: &Table<'_>, field: &Field<'_>, index: usize) -> Code {
    match &field.kind {
        Kind::Nested => nested::code(table, field, index),
        Kind::Flag(flag) => flag::code(table, field, flag, index),
        Kind::FlagWord(space) => flag_word::code(table, field, *space, index),
        Kind::Registers(layout) => registers::code(table, field, layout, index),
    }
}

fn variant(word: &Ident) -> Ident {
    format_ident!("{}", word.to_string().to_upper_camel_case())
}

fn severity(word: Option<&Ident>) -> TokenStream {
    match word.map(variant) {
        Some(severity) => quote!(__Option::Some(__p::Severity::#severity)),
        None => quote!(__Option::None),
    }
}

fn point(
    table: &Table<'_>,
    field: &Field<'_>,
    names: TokenStream,
    span: &TokenStream,
    common: Option<&Ident>,
) -> TokenStream {
    let group = table.group();
    let (alarm, common) = (
        severity(field.alarms.first().map(|alarm| &alarm.severity)),
        severity(common),
    );
    quote!(__p::point([#names, #group], #span, #alarm, #common))
}

/// Whether the alarm is on: `active` holds, and so does its condition.
fn is_on(alarm: &Alarm, active: TokenStream) -> TokenStream {
    let when = alarm.when.iter();
    quote!(#active #(&& self.#when)*)
}

/// The alarm called `names`.
fn alarm(alarm: &Alarm, active: TokenStream, names: TokenStream) -> Run {
    let severity = variant(&alarm.severity);
    let described = quote!(__p::alarm(#names, __p::Severity::#severity));
    Run::one(described, is_on(alarm, active))
}

fn locate(space: Space, address: u16) -> TokenStream {
    quote!(__p::locate_at::<__At>(#space, #address))
}
