//! A table within a table.

use quote::quote;

use super::{Code, List, Run, type_of};
use crate::table::{Field, Table};

pub(super) fn code(table: &Table<'_>, field: &Field<'_>, index: usize) -> Code {
    let (ident, ty) = (field.ident, type_of(table, field, index));
    let layout = quote!(<#ty as __p::Layout>);
    let run = |list, method| {
        let item = quote!(#layout::#method(&self.#ident, index));
        Run::several(quote!(const { #list.len() }), list, item)
    };
    Code {
        items: quote!(),
        empty: quote!(<#ty as __p::Table>::EMPTY),
        spans: List::Slice(quote!(#layout::SPANS)),
        place: quote!((0, 0)),
        fill: quote!(#layout::fill_within::<__Root>(&mut self.#ident, root);),
        store: quote!(#layout::store(&self.#ident, sink);),
        points: run(quote!(<#ty as __p::Table>::POINTS), quote!(value_at)),
        alarms: vec![run(quote!(#layout::ALARMS), quote!(is_alarm_on))],
        events: Some(run(quote!(#layout::EVENT_NAMES), quote!(event_value))),
        locks: Some(run(quote!(#layout::LOCKS), quote!(is_lock_on))),
        summaries: Some((
            quote!(#layout::SUMMARIES),
            quote!(#layout::has(&self.#ident, summary)),
        )),
    }
}
