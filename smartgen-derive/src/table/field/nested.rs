//! A table within a table.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Code, List, Run, type_of};
use crate::attr;
use crate::table::{Field, Table};

/// A nested table's lists, as the table around it has them.
struct Lists {
    items: TokenStream,
    points: TokenStream,
    alarms: TokenStream,
    events: TokenStream,
    locks: TokenStream,
}

pub(super) fn code(table: &Table<'_>, field: &Field<'_>, index: usize) -> Code {
    let (ident, ty) = (field.ident, type_of(table, field, index));
    let layout = quote!(<#ty as __p::Layout>);
    let own = Lists {
        items: quote!(),
        points: quote!(<#ty as __p::Table>::POINTS),
        alarms: quote!(#layout::ALARMS),
        events: quote!(#layout::EVENT_NAMES),
        locks: quote!(#layout::LOCKS),
    };
    let moved = field.is_moved().then(|| moved(field, index, &own));
    let lists = moved.as_ref().unwrap_or(&own);
    let run = |list: fn(&Lists) -> &TokenStream, method| {
        let (own, item) = (list(&own), quote!(#layout::#method(&self.#ident, index)));
        Run::several(quote!(const { #own.len() }), list(lists).clone(), item)
    };
    let (at, sink) = match field.offset.map(|offset| offset.value) {
        Some(by) => (
            quote!(__p::Moved<__At, #by>),
            quote!(&mut |space, address: u16, value, mask| sink(space, address.wrapping_add(#by), value, mask)),
        ),
        None => (quote!(__At), quote!(sink)),
    };
    let mut alarms = vec![run(|lists| &lists.alarms, quote!(is_alarm_on))];
    let mut summaries = (
        quote!(#layout::SUMMARIES),
        quote!(#layout::has(&self.#ident, summary)),
    );
    // Under a prefix, its unnamed bits raise alarms of their own, and not the outer table's.
    if let Some(prefix) = &field.prefix {
        let (all, has) = summaries;
        let name = format!("{prefix}unspecified");
        let label = attr::in_words(&name);
        let len = quote!({ (#all & __p::UNNAMED).count_ones() as usize });
        let list = quote!(&__p::unnamed_alarms::<#len>(#all, #name, #label));
        let is_on = quote!((const { #list }).get(index).is_some_and(|alarm| {
            #layout::has(&self.#ident, __p::Summary::Unnamed(alarm.severity))
        }));
        alarms.push(Run::several(quote!(const #len), list, is_on));
        summaries = (
            quote!((#all & !__p::UNNAMED)),
            quote!((summary.bit() & __p::UNNAMED == 0 && #has)),
        );
    }
    Code {
        items: lists.items.clone(),
        empty: quote!(<#ty as __p::Table>::EMPTY),
        spans: moved_spans(field, quote!(#layout::SPANS)),
        place: quote!((0, 0)),
        fill: quote!(#layout::fill_within::<#at>(&mut self.#ident, root);),
        store: quote!(#layout::store(&self.#ident, #sink);),
        points: run(|lists| &lists.points, quote!(value_at)),
        alarms,
        events: Some(run(|lists| &lists.events, quote!(event_value))),
        locks: Some(run(|lists| &lists.locks, quote!(is_lock_on))),
        summaries: Some(summaries),
    }
}

/// Spans of a nested table, at its offset.
pub(in crate::table) fn moved_spans(field: &Field<'_>, spans: TokenStream) -> List {
    List::Slice(match field.offset.map(|offset| offset.value) {
        Some(by) => quote!(&__p::moved_spans::<{ #spans.len() }>(#spans, #by)),
        None => spans,
    })
}

/// The lists with the field's offset and prefix.
fn moved(field: &Field<'_>, index: usize, own: &Lists) -> Lists {
    let Lists {
        points,
        alarms,
        events,
        locks,
        ..
    } = own;
    let by = field.offset.map_or(0, |offset| offset.value);
    let name = field.prefix.clone().unwrap_or_default();
    let label = attr::in_words(&name);
    let prefixed = |prefix: &str, texts: TokenStream| {
        let sizes = quote!({ __p::prefixed_len(#prefix, #texts) }, { (#texts).len() });
        quote!(__p::Prefixed::texts(const { &__p::Prefixed::<#sizes>::new(#prefix, #texts) }))
    };
    let of_points = format_ident!("__POINT_TEXTS_{index}");
    let of_alarms = format_ident!("__ALARM_TEXTS_{index}");
    let point_texts = [(&name, 0_usize), (&label, 1), (&name, 2)]
        .map(|(prefix, column)| prefixed(prefix, quote!(&#of_points[#column])));
    let alarm_texts = [(&name, 0_usize), (&label, 1)]
        .map(|(prefix, column)| prefixed(prefix, quote!(&#of_alarms[#column])));
    let (events, locks) = (
        prefixed(&name, events.clone()),
        prefixed(&label, locks.clone()),
    );
    Lists {
        items: quote! {
            const #of_points: &[[&str; #points.len()]; 3] = &__p::point_texts(#points);
            const #of_alarms: &[[&str; #alarms.len()]; 2] = &__p::alarm_texts(#alarms);
        },
        points: quote!(&__p::moved_points(#points, #by, [#(#point_texts),*])),
        alarms: quote!(&__p::renamed_alarms(#alarms, [#(#alarm_texts),*])),
        events: quote!(&#events),
        locks: quote!(&#locks),
    }
}
