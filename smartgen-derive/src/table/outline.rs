//! What a table says of its unit: the mode, the state, the countdowns, and what must be read first.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::field::{Code, moved_spans, type_of};
use super::lists::{slices, total_len};
use super::marks::{Countdown, StatePattern};
use super::{Field, Kind, Table};

/// A nested table, as the table around it calls it.
struct Nested<'a> {
    field: &'a Field<'a>,
    ident: &'a Ident,
    ty: TokenStream,
    layout: TokenStream,
    /// The index of its first point.
    first: TokenStream,
}

/// The items of `Layout` whose defaults are not right for this table.
pub(super) fn items(table: &Table<'_>, code: &[Code]) -> TokenStream {
    let fields = table.fields.iter().enumerate();
    let nested = fields.filter(|(_, field)| matches!(field.kind, Kind::Nested));
    let nested = Vec::from_iter(nested.map(|(index, field)| {
        let ty = type_of(table, field, index);
        Nested {
            field,
            ident: field.ident,
            layout: quote!(<#ty as __p::Layout>),
            ty,
            first: first_point(code, index),
        }
    }));
    let parts = [
        rules(table, &nested),
        mode(table, &nested),
        state(table, code, &nested),
        idle(table, code, &nested),
        short_plan(table, code, &nested),
        essential(table, &nested),
        view(table),
    ];
    quote!(#(#parts)*)
}

fn first_point(code: &[Code], field: usize) -> TokenStream {
    total_len(code[..field].iter().map(|code| &code.points))
}

fn rules(table: &Table<'_>, nested: &[Nested<'_>]) -> Option<TokenStream> {
    let own = table.plausible.iter().map(|rule| quote!(#rule(self)));
    let nested = nested
        .iter()
        .map(|Nested { ident, layout, .. }| quote!(#layout::passes_rules(&self.#ident)));
    let rules = some(own.chain(nested))?;
    Some(quote!(fn passes_rules(&self) -> bool { #(#rules)&&* }))
}

fn mode(table: &Table<'_>, nested: &[Nested<'_>]) -> Option<TokenStream> {
    let mode = match &table.mode {
        Some(mode) => quote!(__Option::Some(#mode(self))),
        None => first_of(nested, &quote!(mode_shown))?,
    };
    Some(quote!(fn mode_shown(&self) -> __Option<__p::Mode> { #mode }))
}

fn state(table: &Table<'_>, code: &[Code], nested: &[Nested<'_>]) -> Option<TokenStream> {
    let marked = table
        .fields
        .iter()
        .find(|field| field.marks.main_state.is_some());
    let (state, shows, countdown);
    if let Some(function) = &table.main_state {
        state = quote!(__Option::Some(#function(self)));
        (shows, countdown) = (quote!(true), quote!(__Option::None));
    } else if let Some(Field { ident, .. }) = marked {
        let is_its =
            |field: &Field<'_>| matches!(&field.marks.countdown, Some(own) if own.of == **ident);
        state = quote!(__Option::Some(&self.#ident));
        shows = quote!(true);
        countdown = match table.fields.iter().position(is_its) {
            Some(index) => {
                let point = first_point(code, index);
                quote!(__Option::Some(#point))
            }
            None => quote!(__Option::None),
        };
    } else {
        let layouts = nested.iter().map(|nested| &nested.layout);
        let each = nested.iter().map(|Nested { layout, first, .. }| quote!((#layout::SHOWS_STATE, #layout::COUNTDOWN, #first)));
        state = first_of(nested, &quote!(state_shown))?;
        shows = quote!(#(#layouts::SHOWS_STATE)||*);
        countdown = quote!(__p::first_countdown(&[#(#each),*]));
    }
    Some(quote! {
        const SHOWS_STATE: bool = #shows;
        const COUNTDOWN: __Option<usize> = #countdown;

        fn state_shown(&self) -> __Option<&dyn ::core::fmt::Display> {
            #state
        }
    })
}

fn idle(table: &Table<'_>, code: &[Code], nested: &[Nested<'_>]) -> Option<TokenStream> {
    let own = table
        .fields
        .iter()
        .enumerate()
        .filter_map(|(index, field)| {
            let is_idle = is_idle(table, field.marks.countdown.as_ref()?)?;
            let point = first_point(code, index);
            Some(quote!((index == #point && #is_idle)))
        });
    // An index before the nested table wraps round to one that is beyond it.
    let nested = nested.iter().map(
        |Nested {
             ident,
             layout,
             first,
             ..
         }| quote!(#layout::is_idle_at(&self.#ident, index.wrapping_sub(#first))),
    );
    let tests = some(own.chain(nested))?;
    Some(quote!(fn is_idle_at(&self, index: usize) -> bool { #(#tests)||* }))
}

fn is_idle(table: &Table<'_>, countdown: &Countdown) -> Option<TokenStream> {
    let mut fields = table.fields.iter();
    let Field { ident, ty, .. } = fields.find(|field| *field.ident == countdown.of)?;
    let patterns = some(countdown.idle.iter().map(|pattern| match pattern {
        StatePattern::Number(number) => quote!(#number),
        StatePattern::Variant(variant, Some(fields)) => quote!(__State::#variant #fields),
        StatePattern::Variant(variant, None) => quote!(__State::#variant { .. }),
    }))?;
    Some(quote!({
        type __State = #ty;
        ::core::matches!(self.#ident, #(#patterns)|*)
    }))
}

/// Whether the table itself declares an alarm, a common flag or the mode.
fn is_urgent(table: &Table<'_>) -> bool {
    let is_urgent = |field: &Field<'_>| {
        !field.alarms.is_empty() || matches!(&field.kind, Kind::Flag(flag) if flag.common.is_some())
    };
    table.mode.is_some() || table.fields.iter().any(is_urgent)
}

fn short_plan(table: &Table<'_>, code: &[Code], nested: &[Nested<'_>]) -> Option<TokenStream> {
    // The function for the mode may look into any nested table.
    if table.mode.is_some() || (is_urgent(table) && nested.is_empty()) {
        return Some(quote! {
            const SHORT_SPANS: &'static [__p::Span] = __SPANS;
            const SHORT_PLAN: &'static [__p::Read] = __PLAN;
        });
    }
    let nested = some(
        nested
            .iter()
            .map(|Nested { field, layout, .. }| moved_spans(field, quote!(#layout::SHORT_SPANS))),
    )?;
    let own = table.fields.iter().zip(code);
    let own = own.filter(|(field, _)| is_urgent(table) && !matches!(field.kind, Kind::Nested));
    let spans = slices(own.map(|(_, code)| &code.spans).chain(&nested), true);
    Some(quote! {
        const SHORT_SPANS: &'static [__p::Span] = &__p::concat::<_, { __p::total_len(#spans) }>(#spans, __p::Span::NONE);
        const SHORT_PLAN: &'static [__p::Read] = __p::Plan::<{ __SPANS.len() }>::new(<Self as __p::Layout>::SHORT_SPANS, __BLOCKS)
            .shrunk::<{ __PLAN.len() }>()
            .reads();
    })
}

fn essential(table: &Table<'_>, nested: &[Nested<'_>]) -> Option<TokenStream> {
    let has_function = table.mode.is_some() || table.main_state.is_some();
    let is_marked = |field: &Field<'_>| field.marks.event.is_some() || field.marks.lock.is_some();
    let is_essential = has_function
        || is_urgent(table)
        || table.plausible.is_some()
        || table.fields.iter().any(is_marked);
    let group = table.group();
    let own = is_essential.then(|| quote!(group == #group));
    let nested = nested.iter().map(
        |Nested {
             field, ty, layout, ..
         }| {
            let test = if has_function {
                quote!(<#ty as __p::Table>::POINTS.iter().any(|point| point.group == group))
            } else {
                quote!(#layout::is_essential(group))
            };
            match &field.prefix {
                Some(prefix) => quote!(group.strip_prefix(#prefix).is_some_and(|group| #test)),
                None => test,
            }
        },
    );
    let tests = some(own.into_iter().chain(nested))?;
    Some(quote!(fn is_essential(group: &str) -> bool { #(#tests)||* }))
}

fn view(table: &Table<'_>) -> Option<TokenStream> {
    let library = &table.library;
    let genset = Ident::new("genset", table.genset?);
    Some(quote! {
        fn give_view(&self, slot: &mut dyn ::core::any::Any) {
            let #genset = self;
            if let __Option::Some(slot) = slot.downcast_mut() {
                *slot = __Option::Some(#library::genset::GensetView::of(#genset));
            }
        }
    })
}

/// What the first of the nested tables that has something gives for `method`.
fn first_of(nested: &[Nested<'_>], method: &TokenStream) -> Option<TokenStream> {
    let calls = nested
        .iter()
        .map(|Nested { ident, layout, .. }| quote!(#layout::#method(&self.#ident)));
    calls.reduce(|first, next| quote!(#first.or_else(|| #next)))
}

/// The items, unless there are none.
fn some<T>(items: impl Iterator<Item = T>) -> Option<Vec<T>> {
    Some(Vec::from_iter(items)).filter(|items| !items.is_empty())
}
