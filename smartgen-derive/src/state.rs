//! `#[derive(State)]`: a status register as an enum that keeps unknown numbers.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Fields, Ident};

use crate::attr::{self, Args, Errors};

pub fn derive(input: &DeriveInput) -> TokenStream {
    let mut errors = Errors::default();
    attr::check_not_generic(input, &mut errors);
    let private =
        Args::parse(attr::named(&input.attrs, "table"), &["crate"], &mut errors).private();
    let code = parse(input, &mut errors).map(|states| expand(&input.ident, &states, &private));
    let errors = errors.into_tokens();
    quote!(#errors #code)
}

struct States<'a> {
    /// In ascending order.
    named: Vec<(u16, &'a Ident)>,
    has_unknown: bool,
}

fn parse<'a>(input: &'a DeriveInput, errors: &mut Errors) -> Option<States<'a>> {
    let Data::Enum(data) = &input.data else {
        errors.at(&input.ident, "`State` is derived on an enum");
        return None;
    };
    let mut states: Vec<(u16, &Ident)> = Vec::new();
    let mut has_unknown = false;
    for variant in &data.variants {
        if variant.ident == "Unknown"
            && matches!(&variant.fields, Fields::Unnamed(f) if f.unnamed.len() == 1)
        {
            has_unknown = true;
            continue;
        }
        if !matches!(variant.fields, Fields::Unit) {
            errors.at(&variant.fields, "only `Unknown(u16)` has a field");
            continue;
        }
        let mut args = Args::parse(attr::named(&variant.attrs, "state"), &["value"], errors);
        args.require("value", &variant.ident, "#[state(value = 0)]");
        let Some(number) = args.number("value", u16::MAX) else {
            continue;
        };
        match states.iter().find(|state| state.0 == number.value) {
            Some((_, other)) => {
                errors.at_span(number.span, format!("`{other}` has the same value"))
            }
            None => states.push((number.value, &variant.ident)),
        }
    }
    if !has_unknown {
        errors.at(&input.ident, "a state needs a variant `Unknown(u16)`, to keep a number that the manual does not list");
    }
    states.sort_by_key(|state| state.0);
    Some(States {
        named: states,
        has_unknown,
    })
}

fn expand(ty: &Ident, states: &States<'_>, private: &TokenStream) -> TokenStream {
    let (numbers, variants): (Vec<u16>, Vec<&Ident>) = states.named.iter().copied().unzip();
    let names: Vec<String> = variants
        .iter()
        .map(|variant| attr::snake_case(variant))
        .collect();
    let words = names.iter().map(|name| name.replace('_', " "));
    // Without the variant the build has already failed; the impls only spare the tables an error.
    let unknown = Vec::from_iter(states.has_unknown.then(|| quote!(Self::Unknown)));
    let keep = |number| match unknown.first() {
        Some(unknown) => quote!(#unknown(#number)),
        None => quote!(::core::unreachable!()),
    };
    let other = keep(quote!(number));
    let empty = variants
        .first()
        .map_or_else(|| keep(quote!(0)), |first| quote!(Self::#first));
    quote! {
        #[automatically_derived]
        impl ::core::convert::From<::core::primitive::u16> for #ty {
            #[inline]
            fn from(number: ::core::primitive::u16) -> Self {
                match number {
                    #(#numbers => Self::#variants,)*
                    _ => #other,
                }
            }
        }

        #[automatically_derived]
        impl ::core::convert::From<#ty> for ::core::primitive::u16 {
            fn from(state: #ty) -> Self {
                let mut word = [0];
                #private::Field::encode(&state, &mut word);
                word[0]
            }
        }

        #[automatically_derived]
        #[allow(unreachable_patterns)]
        impl #private::Field for #ty {
            const REGISTERS: ::core::primitive::u16 = 1;
            const EMPTY: Self = #empty;
            const STATES: &'static [(::core::primitive::u16, &'static ::core::primitive::str)] = &[#((#numbers, #names)),*];

            #[inline(always)]
            fn decode(words: &[::core::primitive::u16]) -> Self {
                ::core::convert::From::from(#private::word_at(words, (0, 0)))
            }

            fn encode(&self, words: &mut [::core::primitive::u16]) {
                words.fill(match self {
                    #(Self::#variants => #numbers,)*
                    #(#unknown(number) => *number,)*
                    _ => 0,
                });
            }

            fn to_value(&self) -> #private::Value {
                let (number, name) = match self {
                    #(Self::#variants => (#numbers, ::core::option::Option::Some(#names)),)*
                    #(#unknown(number) => (*number, ::core::option::Option::None),)*
                    _ => (0, ::core::option::Option::None),
                };
                #private::Value::State { number, name }
            }
        }

        #[automatically_derived]
        impl ::core::fmt::Display for #ty {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                match self {
                    #(Self::#variants => f.pad(#words),)*
                    _ => #private::fmt_unknown(#private::Field::to_value(self), f),
                }
            }
        }
    }
}
