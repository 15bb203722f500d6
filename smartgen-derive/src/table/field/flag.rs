//! A coil, a discrete input, or one bit of a register.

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
    let is_on = quote!(self.#ident);
    let value = quote!(__Option::Some(__p::Value::Flag(#is_on)));
    let alarms = field.alarms.iter();
    let alarms = alarms.map(|declared| alarm(declared, is_on.clone(), quote!(#name, #label)));
    Code {
        items: quote!(),
        empty: quote!(false),
        spans: List::One(span),
        place: locate(space, at),
        fill: quote!(self.#ident = #not __p::bit_at(image, places[#index], #bit);),
        store: quote!(__p::encode_bit(#not self.#ident, #space, #at, #mask, sink);),
        points: Run::one(point, value.clone()),
        alarms: alarms.collect(),
        events: marks.event.as_ref().map(|_| Run::one(quote!(#name), value)),
        locks: marks
            .lock
            .as_ref()
            .map(|_| Run::one(quote!(#label), is_on.clone())),
        summaries: summary.map(|own| (quote!(#own.bit()), quote!((#is_on && summary == #own)))),
    }
}
