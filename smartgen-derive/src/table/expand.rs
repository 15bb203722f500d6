//! Puts the fields' code together.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Ident;
use syn::spanned::Spanned;

use super::field::{self, Code};
use super::lists::{self, dispatch, slices};
use super::{Table, check, names, outline};

pub(super) fn table(table: &Table<'_>) -> TokenStream {
    let Table {
        ident,
        model,
        library,
        ..
    } = table;
    let fields = table.fields.iter().enumerate();
    let code: Vec<Code> = fields
        .clone()
        .map(|(index, f)| field::code(table, f, index))
        .collect();
    let is_checked = !table.skips_checks;
    let checks = fields
        .filter(|_| is_checked)
        .map(|(index, f)| check::field(table, f, index));

    let each = |part: fn(&Code) -> &TokenStream| code.iter().map(part);
    let (items, places) = (each(|c| &c.items), each(|c| &c.place));
    // The checks need a slice of spans for each field.
    let spans = slices(code.iter().map(|c| &c.spans), !is_checked);
    let points = slices(code.iter().map(|c| &c.points.list), true);
    let (fill, store, empties) = (each(|c| &c.fill), each(|c| &c.store), each(|c| &c.empty));
    let value_at = dispatch(code.iter().map(|c| &c.points), &quote!(__Option::None));
    let (lists, outline) = (lists::items(table, &code), outline::items(table, &code));

    let field_count = table.fields.len();
    let names = table.fields.iter().map(|f| f.ident);
    let empty = table
        .poison
        .clone()
        .unwrap_or_else(|| quote!(Self { #(#names: #empties),* }));

    let checked = is_checked.then(|| check::shared(table));
    let (name_checks, distinct_names) = is_checked
        .then(|| names::checks(table, &code))
        .flatten()
        .unzip();
    // If the type is not a model, the compiler reports that where the alias is used.
    let family = Ident::new("__Family", model.span());

    quote! {
        #[allow(dead_code, unused_variables, unused_mut, unused_assignments, unused_parens, trivial_numeric_casts, clippy::all, clippy::indexing_slicing, clippy::panic)]
        const _: () = {
            use #library::__private as __p;
            use ::core::option::Option as __Option;
            use ::core::primitive::{bool, str, u16, usize};

            #checked
            type __Family = <#model as __p::Model>::Family;
            const __BLOCKS: &[__p::Block] = <#family as __p::Model>::BLOCKS;

            #(#items)*
            const __FIELD_SPANS: &[&[__p::Span]] = #spans;
            const __FIELD_POINTS: &[&[__p::Point]] = #points;
            const __SPANS: &[__p::Span] = &__p::concat::<_, { __p::total_len(__FIELD_SPANS) }>(__FIELD_SPANS, __p::Span::NONE);
            const __PLANNED: &__p::Plan<{ __SPANS.len() }> = &__p::Plan::new(__SPANS, __BLOCKS);
            // Only the reads are copied, so that the planner's spare room is not linked.
            const __PLAN: &[__p::Read] = &__p::concat::<_, { __PLANNED.reads().len() }>(&[__PLANNED.reads()], __p::NO_READ);

            #(#checks)*
            #name_checks

            #[automatically_derived]
            impl __p::Table for #ident {
                type Family = #family;
                const EMPTY: Self = #empty;
                const PLAN: &'static [__p::Read] = __PLAN;
                const POINTS: &'static [__p::Point] = &__p::concat::<_, { __p::total_len(__FIELD_POINTS) }>(__FIELD_POINTS, __p::NO_POINT);
            }

            #[doc(hidden)]
            #[automatically_derived]
            impl __p::Layout for #ident {
                type Image = [u16; __p::image_len(__PLAN)];
                const BLANK: Self::Image = [0; __p::image_len(__PLAN)];
                const SPANS: &'static [__p::Span] = __SPANS;
                const STEPS: &'static [__p::Step] = &__p::steps::<{ __PLAN.len() }>(__PLAN);
                const CONTINUED: &'static [::core::primitive::u8] = &__p::continued::<{ __p::image_len(__PLAN).div_ceil(8) }>(__SPANS, __PLAN);

                // Each table has a function of its own, so that its offsets fit Thumb's short
                // instructions.
                #[cfg_attr(target_os = "none", inline(never))]
                #[cfg_attr(not(target_os = "none"), inline)]
                fn fill_within<__At: __p::Place>(&mut self, root: &<__At::Root as __p::Layout>::Image) {
                    let image: &[u16] = ::core::convert::AsRef::as_ref(root);
                    let places: &[(usize, ::core::primitive::u8); #field_count] = const { &[#(#places),*] };
                    #(#fill)*
                }

                fn store(&self, sink: __p::Sink<'_>) {
                    #(#store)*
                }

                fn value_at(&self, mut index: usize) -> __Option<__p::Value> {
                    #value_at
                }

                #distinct_names
                #lists
                #outline
            }
        };
    }
}
