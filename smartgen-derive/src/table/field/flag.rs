//! A coil, a discrete input, or one bit of a register.

use heck::ToSnakeCase;
use quote::quote;

use super::{Code, List, Run, alarm, locate, point, variant};
use crate::table::{Field, Flag, Table};

pub(super) fn code(table: &Table<'_>, field: &Field<'_>, flag: &Flag, index: usize) -> Code {
    let Field {
        ident,
        name,
        label,
        marks,
        ..
    } = field;
    let (space, at, bit) = (flag.space, field.at.value, flag.bit.unwrap_or(0));
    let mask = 1_u16 << bit;
    let not = flag.active_low.then(|| quote!(!));
    let span = quote!(__p::Span::new(#space, #at, 1, #mask));
    let common = flag.common.as_ref().filter(|common| *common != "any");
    let point = point(table, field, quote!(#name, #label), &span, common);
    let summary = flag.common.as_ref().map(|_| match common.map(variant) {
        Some(severity) => quote!(__p::Summary::Common(__p::Severity::#severity)),
        None => quote!(__p::Summary::AnyAlarm),
    });
    let read = quote!(#not __p::bit_at(image, places[#index], #bit));
    let (is_on, value, empty, read) = if flag.is_reading {
        (
            quote!(::core::matches!(self.#ident, __p::Reading::Value(true))),
            quote!(self.#ident.into_result().map_or_else(__p::Value::Missing, __p::Value::Flag)),
            quote!(__p::Reading::NoData),
            quote!(__p::Reading::Value(#read)),
        )
    } else {
        let value = quote!(__p::Value::Flag(self.#ident));
        (quote!(self.#ident), value, quote!(false), read)
    };
    let value = quote!(__Option::Some(#value));
    let alarms = field.alarms.iter();
    let alarms = alarms.map(|declared| alarm(declared, is_on.clone(), quote!(#name, #label)));
    let when = field.alarms.first().and_then(|alarm| alarm.when.as_ref());
    let warning = flag.else_warning.as_ref().zip(when).map(|(label, when)| {
        let name = label.to_snake_case();
        let described = quote!(__p::alarm(#name, #label, __p::Severity::Warning));
        Run::one(described, quote!(#is_on && !self.#when))
    });
    Code {
        items: quote!(),
        empty,
        spans: List::One(span),
        place: locate(space, at),
        fill: quote!(self.#ident = #read;),
        store: quote!(__p::encode_bit(#not #is_on, #space, #at, #mask, sink);),
        points: Run::one(point, value.clone()),
        alarms: alarms.chain(warning).collect(),
        events: marks.event.as_ref().map(|_| Run::one(quote!(#name), value)),
        locks: marks
            .lock
            .as_ref()
            .map(|_| Run::one(quote!(#label), is_on.clone())),
        summaries: summary.map(|own| (quote!(#own.bit()), quote!((#is_on && summary == #own)))),
    }
}
