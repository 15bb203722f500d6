//! The rule that no two points have one name, where only constant evaluation knows the names.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::field::{Code, List};
use super::lists::total_len;
use super::{Table, check};

/// The checks on each field, and `Layout::DISTINCT_NAMES`.
///
/// Released programs may have such a table, and must keep compiling. So the rule is a warning until
/// the table has an offset or a prefix on a field, or something evaluates that constant.
pub(super) fn checks(table: &Table<'_>, code: &[Code]) -> Option<(TokenStream, TokenStream)> {
    // The parser has compared the names of the fields that are one point each.
    if table.poison.is_some()
        || code
            .iter()
            .all(|code| matches!(code.points.list, List::One(_)))
    {
        return None;
    }
    let ident = table.ident;
    let points = quote!(<#ident as __p::Table>::POINTS);
    let is_strict = table.fields.iter().any(|field| field.is_moved());
    let checks = table.fields.iter().enumerate().map(|(index, field)| {
        let [first, end] = [index, index + 1]
            .map(|fields| total_len(code[..fields].iter().map(|code| &code.points)));
        let repeated = quote!(__p::first_repeated(__REPEATED, #first, #end));
        let span = field.ident.span();
        if is_strict {
            let panic = check::panic_with(span, repeated_message(&points));
            quote!(const _: () = if let __Option::Some(index) = #repeated { #panic };)
        } else {
            // The compiler gives no warning for code that has the derive's own span.
            let check = quote_spanned!(span=> __p::Names::<{ #repeated.is_some() }>::check());
            quote!(const _: () = #check;)
        }
    });
    let panic = check::panic_with(ident.span(), repeated_message(&points));
    Some((
        quote! {
            const __REPEATED: &[bool] = &__p::repeated_names::<{ #points.len() }>(#points);
            #(#checks)*
        },
        quote! {
            const DISTINCT_NAMES: () = if let __Option::Some(index) = __p::first_repeated(__REPEATED, 0, __REPEATED.len()) { #panic };
        },
    ))
}

fn repeated_message(points: &TokenStream) -> TokenStream {
    quote!(__p::Message::of(&[
        "two points have the name `",
        #points[index].name,
        "`: give one a `prefix` or a `name`",
    ]))
}
