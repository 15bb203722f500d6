//! A register of named bits.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Code, List, Run, is_on, locate, severity, type_of, variant};
use crate::attr;
use crate::table::marks::Chosen;
use crate::table::{Field, Kind, Space, Table};

pub(super) fn code(table: &Table<'_>, field: &Field<'_>, space: Space, index: usize) -> Code {
    let (ident, ty) = (field.ident, type_of(table, field, index));
    let (at, group) = (field.at.value, table.group());
    let prefix = table.prefix.clone() + field.prefix.as_deref().unwrap_or_default();
    let word = format_ident!("__WORD_{index}");
    let flags = quote!(<#ty as __p::Flags>::FLAGS);
    let len = quote!(#flags.len());
    let span = quote!(__p::Span::new(#space, #at, 1, 0xFFFF));
    // The casts leave a type of another width with one error, that of its check.
    let bits = quote!((<#ty>::bits(&self.#ident) as u16));

    // The mask of the chosen flags, how many they are, and whether the one at `index` is on.
    let choose = |chosen: &Chosen| {
        let mask = match chosen {
            Chosen::All => quote!(0xFFFF),
            Chosen::Flags(flags) => quote!(#(<#ty>::#flags.bits() as u16)|*),
        };
        let count = quote!({ #word.count(#mask) });
        let masks = quote!(const { &#word.masks::<#count>(#mask) });
        (mask, count, quote!(__p::is_flag_on(#bits, #masks, index)))
    };
    let marked = |chosen: &Chosen, as_label: bool, item: fn(TokenStream) -> TokenStream| {
        let (mask, count, is_set) = choose(chosen);
        let texts = quote!(&#word.texts::<#count>(#mask, #as_label));
        Run::several(quote!(const #count), texts, item(is_set))
    };
    let value = |is_set| quote!(__Option::Some(__p::Value::Flag(#is_set)));

    let (_, _, is_set) = choose(&Chosen::All);
    let alarm = field.alarms.first();
    let alarms = alarm.map(|declared| {
        let severity = variant(&declared.severity);
        let alarms = quote!(&#word.alarms(__p::Severity::#severity));
        Run::several(len.clone(), alarms, is_on(declared, is_set.clone()))
    });
    let summaries = alarm.filter(|_| prefix.is_empty()).map(|declared| {
        let severity = variant(&declared.severity);
        let own = quote!(__p::Summary::Unnamed(__p::Severity::#severity));
        let is_on = is_on(declared, quote!(#bits & const { #word.unnamed() } != 0));
        (
            quote!(if #word.unnamed() == 0 { 0 } else { #own.bit() }),
            quote!((summary == #own && #is_on)),
        )
    });
    let severity = severity(alarm.map(|alarm| &alarm.severity));
    let points = quote!(&#word.points(#group, #span, #severity));
    let (event, lock) = (field.marks.event.as_ref(), field.marks.lock.as_ref());
    Code {
        // A flag's `bits` is a method of its own type, so no generic function can call it.
        items: quote! {
            const #word: &__p::FlagWord<{ #prefix.len() + __p::longest_name(#flags) }, { #len }> = &{
                let (mut masks, mut index) = ([0; #len], 0);
                while index < #len {
                    masks[index] = #flags[index].value().bits() as u16;
                    index += 1;
                }
                __p::FlagWord::new(#prefix, #flags, masks)
            };
        },
        empty: quote!(<#ty>::empty()),
        spans: List::One(span),
        place: locate(space, at),
        fill: quote!(self.#ident = <#ty>::from_bits_retain(__p::word_at(image, places[#index]) as _);),
        store: quote!(sink(#space, #at, #bits, 0xFFFF);),
        points: Run::several(len, points, value(is_set)),
        alarms: alarms
            .into_iter()
            .chain(unnamed(table, field, index, &prefix))
            .collect(),
        events: event.map(|chosen| marked(chosen, false, value)),
        locks: lock.map(|chosen| marked(chosen, true, |is_set| is_set)),
        summaries,
    }
}

/// The alarm for the unnamed bits of a word that has a prefix. Words with the same prefix and
/// severity share one, which the first of them declares.
fn unnamed(table: &Table<'_>, field: &Field<'_>, index: usize, prefix: &str) -> Option<Run> {
    let own = field.alarms.first().filter(|_| !prefix.is_empty())?;
    let peers = table.fields.iter().enumerate().filter_map(|(at, other)| {
        let declared = other.alarms.first()?;
        let is_peer = matches!(other.kind, Kind::FlagWord(_))
            && other.prefix == field.prefix
            && declared.severity == own.severity;
        is_peer.then_some((at, other, declared))
    });
    peers.clone().next().filter(|first| first.0 == index)?;
    let (masks, tests): (Vec<_>, Vec<_>) = peers
        .map(|(at, other, declared)| {
            let (ident, ty) = (other.ident, type_of(table, other, at));
            let word = format_ident!("__WORD_{at}");
            let is_set =
                quote!((<#ty>::bits(&self.#ident) as u16) & const { #word.unnamed() } != 0);
            (quote!(#word.unnamed()), is_on(declared, is_set))
        })
        .unzip();
    let (name, severity) = (format!("{prefix}unspecified"), variant(&own.severity));
    let label = attr::in_words(&name);
    let len = quote!({ ((#(#masks)|*) != 0) as usize });
    let list = quote!(&[__p::alarm(#name, #label, __p::Severity::#severity); #len]);
    Some(Run::several(
        quote!(const #len),
        list,
        quote!(#((#tests))||*),
    ))
}
