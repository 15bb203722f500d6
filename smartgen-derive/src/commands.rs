//! `#[derive(Commands)]`: a model's remote coils as an enum.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Data, DeriveInput, Fields, Ident, Type};

use crate::attr::{self, Args, Errors};

struct Command<'a> {
    variant: &'a Ident,
    name: String,
    label: String,
    address: u16,
    value: Option<u16>,
}

pub fn derive(input: &DeriveInput) -> TokenStream {
    let mut errors = Errors::default();
    attr::check_not_generic(input, &mut errors);
    let mut args = Args::parse(
        attr::named(&input.attrs, "table"),
        &["model", "to_command", "crate"],
        &mut errors,
    );
    args.require("model", &input.ident, "#[table(model = Hgm6120z)]");
    let (model, library) = (args.value::<Type>("model"), args.library());
    let private = quote!(#library::__private);
    // It is on request, since a program may have an impl of its own.
    let to_command = args.flag("to_command").filter(|_| model.is_some());
    let to_command = to_command.map(|_| to_command_impl(&input.ident, &library));
    let commands = parse(input, &mut errors);
    let code = model.map(|model| expand(&input.ident, &model, &commands, &private));
    let errors = errors.into_tokens();
    quote!(#errors #code #to_command)
}

fn parse<'a>(input: &'a DeriveInput, errors: &mut Errors) -> Vec<Command<'a>> {
    let mut commands: Vec<Command<'_>> = Vec::new();
    let Data::Enum(data) = &input.data else {
        errors.at(&input.ident, "`Commands` is derived on an enum");
        return commands;
    };
    for variant in &data.variants {
        if !matches!(variant.fields, Fields::Unit) {
            errors.at(&variant.fields, "a command has no fields");
            continue;
        }
        let mut args = Args::parse(
            attr::named(&variant.attrs, "coil"),
            &["at", "value"],
            errors,
        );
        args.require("at", &variant.ident, "#[coil(at = 3)]");
        let value = args.number("value", u16::MAX).map(|value| value.value);
        let Some(at) = args.number("at", u16::MAX) else {
            continue;
        };
        if let Some(other) = commands
            .iter()
            .find(|other| (other.address, other.value) == (at.value, value))
        {
            let message = format!("`{}` writes the same value to the same coil", other.variant);
            errors.at_span(at.span, message);
        }
        let name = attr::snake_case(&variant.ident).replace('_', "-");
        commands.push(Command {
            variant: &variant.ident,
            label: attr::label(&variant.attrs, &name),
            name,
            address: at.value,
            value,
        });
    }
    commands
}

fn to_command_impl(ty: &Ident, library: &TokenStream) -> TokenStream {
    let any = quote!(#library::any);
    let found = quote!(::core::result::Result<#any::AnyCommand, #any::NoSuchCommand>);
    quote! {
        #[automatically_derived]
        impl #any::ToCommand for #ty {
            fn to_command(&self, model: #any::ModelName) -> #found {
                #any::ToCommand::to_command(&#any::AnyCommand::of(*self)?, model)
            }

            fn to_command_of(&self, model: #any::Description) -> #found {
                #any::ToCommand::to_command_of(&#any::AnyCommand::of(*self)?, model)
            }
        }
    }
}

/// A command with no value of its own writes the model's, which only the compiler knows.
fn distinct_writes(model: &Type, commands: &[Command<'_>], private: &TokenStream) -> TokenStream {
    let checks = commands.iter().filter_map(|command| {
        let value = command.value?;
        let mut others = commands.iter();
        let other = others.find(|other| (other.address, other.value) == (command.address, None))?;
        let message = format!(
            "`{}` and `{}` both write {value:#06X}, the model's `ON`, to coil {}",
            other.variant, command.variant, command.address
        );
        let panic = quote_spanned!(command.variant.span()=> ::core::panic!(#message));
        Some(quote!(if <#model as #private::Model>::ON == #value { #panic }))
    });
    quote!(const DISTINCT_WRITES: () = { #(#checks)* };)
}

fn expand(
    ty: &Ident,
    model: &Type,
    commands: &[Command<'_>],
    private: &TokenStream,
) -> TokenStream {
    let variants: Vec<&Ident> = commands.iter().map(|command| command.variant).collect();
    // The last arm is only reached by a variant that already has an error.
    let method =
        |name: TokenStream, output: TokenStream, arm: &dyn Fn(&Command<'_>) -> TokenStream| {
            let arms = commands.iter().map(arm);
            quote! {
                #[inline]
                fn #name(self) -> #output {
                    match self {
                        #(Self::#variants => #arms,)*
                        _ => ::core::default::Default::default(),
                    }
                }
            }
        };
    let (text, word) = (
        quote!(&'static ::core::primitive::str),
        quote!(::core::primitive::u16),
    );
    let methods = [
        method(
            quote!(name),
            text.clone(),
            &|Command { name, .. }| quote!(#name),
        ),
        method(quote!(label), text, &|Command { label, .. }| quote!(#label)),
        method(
            quote!(address),
            word.clone(),
            &|Command { address, .. }| quote!(#address),
        ),
        method(
            quote!(value),
            quote!(::core::option::Option<#word>),
            &|command| match command.value {
                Some(value) => quote!(::core::option::Option::Some(#value)),
                None => quote!(::core::option::Option::None),
            },
        ),
    ];
    let distinct_writes = distinct_writes(model, commands, private);
    quote! {
        #[automatically_derived]
        #[allow(unreachable_patterns)]
        impl #private::Command for #ty {
            type Model = #model;
            const ALL: &'static [Self] = &[#(Self::#variants),*];
            #distinct_writes
            #(#methods)*
        }

        #[automatically_derived]
        impl ::core::fmt::Display for #ty {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(#private::Command::name(*self))
            }
        }
    }
}
