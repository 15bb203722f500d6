//! `#[derive(Writable)]`: new values for the registers of a table, as an enum.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::{Data, DeriveInput, Fields, Ident, LitStr, Type, Variant};

use crate::attr::{self, Args, Errors};
use crate::numbers::{Number, Range};

struct Setting<'a> {
    variant: &'a Ident,
    ty: &'a Type,
    /// The name of its point.
    name: String,
    limits: TokenStream,
    default: Option<Number>,
}

pub fn derive(input: &DeriveInput) -> TokenStream {
    let mut errors = Errors::default();
    attr::check_not_generic(input, &mut errors);
    let mut args = Args::parse(
        attr::named(&input.attrs, "table"),
        &["of", "crate"],
        &mut errors,
    );
    args.require("of", &input.ident, "#[table(of = Limits)]");
    let (table, library) = (args.value::<Type>("of"), args.library());
    let settings = parse(input, &mut errors);
    let table = table.filter(|_| input.generics.params.is_empty());
    let code = table.map(|table| expand(input, &table, &settings, &library, errors.poison()));
    let errors = errors.into_tokens();
    quote!(#errors #code)
}

fn parse<'a>(input: &'a DeriveInput, errors: &mut Errors) -> Vec<Setting<'a>> {
    let mut settings: Vec<Setting<'_>> = Vec::new();
    let Data::Enum(data) = &input.data else {
        errors.at(&input.ident, "`Writable` is derived on an enum");
        return settings;
    };
    for variant in &data.variants {
        let Some(setting) = setting(variant, errors) else {
            continue;
        };
        match settings.iter().find(|other| other.name == setting.name) {
            Some(other) => errors.at(
                setting.variant,
                format!("`{}` writes the same point", other.variant),
            ),
            None => settings.push(setting),
        }
    }
    settings
}

fn setting<'a>(variant: &'a Variant, errors: &mut Errors) -> Option<Setting<'a>> {
    let ty = match &variant.fields {
        Fields::Unnamed(fields) if fields.unnamed.len() == 1 => &fields.unnamed[0].ty,
        _ => {
            errors.at(
                &variant.ident,
                "a setting holds its value, as in `HighLevel(Percent)`",
            );
            return None;
        }
    };
    let keys = ["allowed", "default", "name"];
    let mut args = Args::parse(attr::named(&variant.attrs, "setting"), &keys, errors);
    args.require("allowed", &variant.ident, "#[setting(allowed = 0..=100)]");
    let name = args.value::<LitStr>("name");
    Some(Setting {
        variant: &variant.ident,
        ty,
        name: name.map_or_else(|| attr::snake_case(&variant.ident), |name| name.value()),
        default: args.value("default"),
        limits: limits(&args.alternatives("allowed")?, args.errors)?,
    })
}

fn literal(
    Number {
        digits, decimals, ..
    }: Number,
) -> TokenStream {
    quote!((#digits, #decimals))
}

fn limits(ranges: &[Range], errors: &mut Errors) -> Option<TokenStream> {
    if let [
        Range {
            first,
            last: Some(last),
        },
    ] = *ranges
    {
        let (first, last) = (literal(first), literal(last));
        return Some(quote!(__p::Limits::Range(#first, #last)));
    }
    let mut values = Vec::new();
    for range in ranges {
        match range.whole(i32::MIN.into(), i32::MAX.into()) {
            Some((value, _)) if range.last.is_none() => values.push(value as i32),
            _ => {
                errors.at_span(
                    range.first.span,
                    "`allowed` takes one range, or whole numbers as in `50 | 60`",
                );
                return None;
            }
        }
    }
    Some(quote!(__p::Limits::OneOf(&[#(#values),*])))
}

/// The constant that describes a setting, which is a compile error on its variant if it cannot be.
fn target(setting: &Setting<'_>, table: &Type) -> TokenStream {
    let Setting {
        variant,
        ty,
        name,
        limits,
        ..
    } = setting;
    let default = match setting.default.map(literal) {
        Some(default) => quote!(__Option::Some(#default)),
        None => quote!(__Option::None),
    };
    let why = quote!(why);
    let panic = quote_spanned!(variant.span()=> ::core::panic!("{}", #why.as_str()));
    quote! {
        match __p::Target::new(<#table as __p::Table>::POINTS, #name, <#ty as __p::Codec>::SHAPE, #limits, #default) {
            ::core::result::Result::Ok(target) => target,
            ::core::result::Result::Err(#why) => #panic,
        }
    }
}

/// `poison` stands for the variants that have an error, and are not among `settings`.
fn expand(
    input: &DeriveInput,
    table: &Type,
    settings: &[Setting<'_>],
    library: &TokenStream,
    poison: Option<TokenStream>,
) -> TokenStream {
    let DeriveInput { ident, vis, .. } = input;
    let variants = Vec::from_iter(settings.iter().map(|setting| setting.variant));
    let types = Vec::from_iter(settings.iter().map(|setting| setting.ty));
    let names = Vec::from_iter(settings.iter().map(|setting| &setting.name));
    let targets =
        Vec::from_iter((0..settings.len()).map(|index| format_ident!("__TARGET_{index}")));
    let described = settings.iter().map(|setting| target(setting, table));
    let others = poison.map(|poison| quote!(_ => #poison,));
    quote! {
        #[allow(dead_code, unused_variables, clippy::all, clippy::panic)]
        const _: () = {
            use #library::__private as __p;
            use ::core::option::Option as __Option;
            use ::core::primitive::{i32, str, u16};

            #(const #targets: __p::Target = #described;)*

            impl #ident {
                /// The name of the point that it writes.
                #[must_use]
                #vis const fn name(self) -> &'static str {
                    match self {
                        #(Self::#variants(_) => #names,)*
                        #others
                    }
                }
            }

            #[automatically_derived]
            impl #library::Writable for #ident {
                type Table = #table;
                const TARGETS: &'static [__p::Target] = &[#(#targets),*];

                fn to_wire(self) -> (&'static __p::Target, __Option<i32>) {
                    match self {
                        #(Self::#variants(value) => (&#targets, #targets.exact::<#types>(&value)),)*
                        #others
                    }
                }

                fn from_wire(name: &str, word: u16) -> __Option<Self> {
                    match name {
                        #(#names => __Option::Some(Self::#variants(<#types as __p::Codec>::decode(&[word], #targets.format))),)*
                        _ => __Option::None,
                    }
                }
            }
        };
    }
}
