//! Joins the fields' runs into a table's lists: its alarms, events and locks.

use proc_macro2::TokenStream;
use quote::quote;

use super::field::{Code, List, Run, type_of};
use super::{Kind, Table};

/// The items of `Layout` for each list that is not empty.
pub(super) fn items(table: &Table<'_>, code: &[Code]) -> TokenStream {
    let parts = [alarms(table, code), events(code), locks(code)];
    quote!(#(#parts)*)
}

fn alarms(table: &Table<'_>, code: &[Code]) -> Option<TokenStream> {
    let runs = code.iter().flat_map(|code| &code.alarms);
    let summaries = code.iter().filter_map(|code| code.summaries.as_ref());
    let (bits, has): (Vec<_>, Vec<_>) = summaries.cloned().unzip();
    if runs.clone().next().is_none() && bits.is_empty() {
        return None;
    }
    let (len, list) = (
        total_len(runs.clone()),
        joined(runs.clone(), quote!(__p::NO_ALARM)),
    );
    let (is_on, counts) = (dispatch(runs, &quote!(false)), counts(table, code));
    Some(quote! {
        const ALARMS: &'static [__p::Alarm] = #list;
        const SUMMARIES: u16 = 0 #(| #bits)*;
        const ALL_ALARMS: &'static [__p::Alarm] = __p::AllAlarms::<{ #len + __p::UNSPECIFIED }>::new(
            <Self as __p::Layout>::ALARMS,
            <Self as __p::Layout>::SUMMARIES,
        ).as_slice();

        fn is_alarm_on(&self, mut index: usize) -> bool {
            #is_on
        }

        fn counts(&self, index: usize) -> bool {
            #counts
        }

        fn has(&self, summary: __p::Summary) -> bool {
            false #(|| #has)*
        }
    })
}

/// A table's own filter takes the place of those of its nested tables.
fn counts(table: &Table<'_>, code: &[Code]) -> TokenStream {
    if let Some(filter) = &table.alarm_filter {
        return quote!(<Self as __p::Layout>::ALARMS.get(index).is_some_and(|alarm| #filter(self, alarm)));
    }
    let fields = table.fields.iter().enumerate();
    let nested = fields.filter(|(_, field)| matches!(field.kind, Kind::Nested));
    let nested = nested.map(|(at, field)| {
        let (ident, ty) = (field.ident, type_of(table, field, at));
        let first = total_len(code[..at].iter().flat_map(|code| &code.alarms));
        quote! {
            let own = index.wrapping_sub(#first);
            if own < <#ty as __p::Layout>::ALARMS.len() {
                return <#ty as __p::Layout>::counts(&self.#ident, own);
            }
        }
    });
    quote!(#(#nested)* true)
}

fn events(code: &[Code]) -> Option<TokenStream> {
    let runs = code.iter().flat_map(|code| &code.events);
    runs.clone().next()?;
    let names = joined(runs.clone(), quote!(""));
    let value = dispatch(runs, &quote!(__Option::None));
    Some(quote! {
        const EVENT_NAMES: &'static [&'static str] = #names;

        fn event_value(&self, mut index: usize) -> __Option<__p::Value> {
            #value
        }
    })
}

fn locks(code: &[Code]) -> Option<TokenStream> {
    let runs = code.iter().flat_map(|code| &code.locks);
    runs.clone().next()?;
    let labels = joined(runs.clone(), quote!(""));
    let is_on = dispatch(runs, &quote!(false));
    Some(quote! {
        const LOCKS: &'static [&'static str] = #labels;

        fn is_lock_on(&self, mut index: usize) -> bool {
            #is_on
        }
    })
}

/// How many entries the runs have in all.
pub(super) fn total_len<'a>(runs: impl Iterator<Item = &'a Run> + Clone) -> TokenStream {
    let singles = runs.clone().filter(|run| run.len.is_none()).count();
    let lens = runs.flat_map(|run| &run.len);
    quote!((#singles #(+ #lens)*))
}

/// The runs' descriptions, as one slice.
fn joined<'a>(runs: impl Iterator<Item = &'a Run> + Clone, filler: TokenStream) -> TokenStream {
    let (len, slices) = (
        total_len(runs.clone()),
        slices(runs.map(|run| &run.list), true),
    );
    quote!(&__p::concat::<_, { #len }>(#slices, #filler))
}

/// A `&[&[T]]` of the lists. If `merge`, neighbouring single values share a slice, since each slice
/// is a constant for the compiler to evaluate.
pub(super) fn slices<'a>(lists: impl Iterator<Item = &'a List>, merge: bool) -> TokenStream {
    let lists = Vec::from_iter(lists);
    let chunks = lists.chunk_by(|a, b| merge && matches!((a, b), (List::One(_), List::One(_))));
    let slices = chunks.map(|chunk| match chunk {
        [List::Slice(slice)] => slice.clone(),
        _ => {
            let values = chunk
                .iter()
                .map(|(List::One(value) | List::Slice(value))| value);
            quote!(&[#(#values),*])
        }
    });
    quote!(&[#(#slices),*])
}

/// Finds the run that `index` falls in, and gives its item.
///
/// Neighbouring runs of one item share a `match`, which the compiler checks much sooner than an
/// `if` for each.
pub(super) fn dispatch<'a>(
    runs: impl Iterator<Item = &'a Run>,
    otherwise: &TokenStream,
) -> TokenStream {
    let runs = Vec::from_iter(runs);
    let chunks = runs.chunk_by(|a, b| a.len.is_none() && b.len.is_none());
    let steps = chunks.map(|chunk| match chunk {
        [
            Run {
                len: Some(len),
                item,
                ..
            },
        ] => quote! {
            if index < #len {
                return #item;
            }
            index -= #len;
        },
        _ => {
            let (len, numbers) = (chunk.len(), 0..chunk.len());
            let items = chunk.iter().map(|run| &run.item);
            quote! {
                match index {
                    #(#numbers => return #items,)*
                    _ => index -= #len,
                }
            }
        }
    });
    quote!(#(#steps)* #otherwise)
}
