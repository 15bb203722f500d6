//! Attribute parsing that the derives share. Errors are collected, so that all come at once.

use std::fmt::Display;
use std::str::FromStr;

use heck::ToSnakeCase;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, DeriveInput, Expr, Ident, Lit, LitInt, Meta, Path, Token};

#[derive(Default)]
pub struct Errors(Vec<syn::Error>);

impl Errors {
    pub fn at(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.0.push(syn::Error::new_spanned(tokens, message));
    }

    pub fn at_span(&mut self, span: Span, message: impl Display) {
        self.0.push(syn::Error::new(span, message));
    }

    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.0.push(error)).ok()
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// An expression of any type, which makes the compiler drop whatever depends on it. The
    /// compiler shows the error that it repeats only once.
    pub fn poison(&self) -> Option<TokenStream> {
        self.0.first().map(syn::Error::to_compile_error)
    }

    pub fn into_tokens(self) -> TokenStream {
        self.0.iter().map(syn::Error::to_compile_error).collect()
    }
}

/// A value, and where the user wrote it.
#[derive(Clone, Copy)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

/// `key` or `key = tokens`.
struct Arg {
    key: Ident,
    value: Option<TokenStream>,
}

impl Parse for Arg {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let key = Ident::parse_any(input)?;
        let mut value = None;
        if input.parse::<Option<Token![=]>>()?.is_some() {
            let tokens = value.insert(TokenStream::new());
            while !input.is_empty() && !input.peek(Token![,]) {
                tokens.extend([input.parse::<TokenTree>()?]);
            }
        }
        Ok(Self { key, value })
    }
}

/// The arguments of one or more attributes of a name.
pub struct Args<'a> {
    args: Vec<Arg>,
    /// Some argument was not understood, and may be the one that seems to be missing.
    is_garbled: bool,
    pub errors: &'a mut Errors,
}

impl<'a> Args<'a> {
    pub fn parse<'b>(
        attrs: impl IntoIterator<Item = &'b Attribute>,
        keys: &[&str],
        errors: &'a mut Errors,
    ) -> Self {
        let mut args: Vec<Arg> = Vec::new();
        let errors_before = errors.count();
        for attr in attrs {
            if let Meta::Path(_) = attr.meta {
                continue;
            }
            let parsed = attr.parse_args_with(Punctuated::<Arg, Token![,]>::parse_terminated);
            for arg in errors.keep(parsed).into_iter().flatten() {
                let key = &arg.key;
                if !keys.iter().any(|known| key == known) {
                    let expected = if keys.is_empty() {
                        "none".to_owned()
                    } else {
                        list(keys)
                    };
                    errors.at(
                        key,
                        format!("unknown attribute `{key}`; expected {expected}"),
                    );
                } else if args.iter().any(|earlier| earlier.key == *key) {
                    errors.at(key, format!("`{key}` is given twice"));
                } else {
                    args.push(arg);
                }
            }
        }
        Self {
            args,
            is_garbled: errors.count() > errors_before,
            errors,
        }
    }

    /// The key as it was written, if it was.
    pub fn key(&self, key: &str) -> Option<Ident> {
        self.args
            .iter()
            .find(|arg| arg.key == key)
            .map(|arg| arg.key.clone())
    }

    /// Reports a missing key on `owner`.
    pub fn require(&mut self, key: &str, owner: impl ToTokens, example: &str) {
        if self.key(key).is_none() && !self.is_garbled {
            self.errors
                .at(owner, format!("`{key}` is missing, as in `{example}`"));
        }
    }

    /// Reports each of `keys` that was given.
    pub fn forbid(&mut self, keys: &[&str], reason: &str) {
        for key in keys {
            if let Some(key) = self.key(key) {
                self.errors.at(&key, format!("`{key}` {reason}"));
            }
        }
    }

    pub fn flag(&mut self, key: &str) -> Option<Span> {
        let arg = self.args.iter().find(|arg| arg.key == key)?;
        if let Some(value) = &arg.value {
            self.errors.at(value, format!("`{key}` takes no value"));
        }
        Some(arg.key.span())
    }

    pub fn value_with<P: Parser>(&mut self, key: &str, parser: P) -> Option<P::Output> {
        let arg = self.args.iter().find(|arg| arg.key == key)?;
        let Some(value) = arg.value.clone().filter(|value| !value.is_empty()) else {
            self.errors.at(&arg.key, format!("`{key}` needs a value"));
            return None;
        };
        self.errors.keep(parser.parse2(value))
    }

    pub fn value<T: Parse>(&mut self, key: &str) -> Option<T> {
        self.value_with(key, T::parse)
    }

    /// `A | B | C`.
    pub fn alternatives<T: Parse>(&mut self, key: &str) -> Option<Vec<T>> {
        self.value_with(key, Punctuated::<T, Token![|]>::parse_separated_nonempty)
            .map(Vec::from_iter)
    }

    pub fn number<N: FromStr<Err: Display> + PartialOrd + Display>(
        &mut self,
        key: &str,
        max: N,
    ) -> Option<Spanned<N>> {
        let literal: LitInt = self.value(key)?;
        let value = literal.base10_parse().ok().filter(|value| *value <= max);
        if value.is_none() {
            self.errors
                .at(&literal, format!("`{key}` takes a number from 0 to {max}"));
        }
        Some(Spanned {
            value: value?,
            span: literal.span(),
        })
    }

    /// One of `choices`.
    pub fn choice(&mut self, key: &str, choices: &[&str]) -> Option<Ident> {
        let ident: Ident = self.value(key)?;
        if choices.iter().any(|choice| ident == choice) {
            return Some(ident);
        }
        self.errors.at(
            &ident,
            format!("unknown value `{ident}`; expected {}", list(choices)),
        );
        None
    }

    /// Whether the key was given with a value.
    pub fn has_value(&self, key: &str) -> bool {
        let mut args = self.args.iter();
        args.any(|arg| arg.key == key && arg.value.is_some())
    }

    /// The path of `smartgen-devices`.
    pub fn library(&mut self) -> TokenStream {
        match self.value_with("crate", Path::parse_mod_style) {
            Some(path) => quote!(#path),
            None => quote!(::smartgen_devices),
        }
    }

    /// The path of the hidden module that generated code calls.
    pub fn private(&mut self) -> TokenStream {
        let library = self.library();
        quote!(#library::__private)
    }
}

fn list(words: &[&str]) -> String {
    words
        .iter()
        .map(|word| format!("`{word}`"))
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn named<'a>(attrs: &'a [Attribute], name: &'a str) -> impl Iterator<Item = &'a Attribute> {
    attrs.iter().filter(move |attr| attr.path().is_ident(name))
}

pub fn check_not_generic(input: &DeriveInput, errors: &mut Errors) {
    if !input.generics.params.is_empty() {
        errors.at(&input.generics, "this derive takes no generic type");
    }
}

/// `WaitForLoad` gives `wait_for_load`.
pub fn snake_case(ident: &Ident) -> String {
    ident.unraw().to_string().to_snake_case()
}

/// The first sentence of the doc comment, or else `name` in words.
pub fn label(attrs: &[Attribute], name: &str) -> String {
    let lines =
        named(attrs, "doc").filter_map(|attr| match &attr.meta.require_name_value().ok()?.value {
            Expr::Lit(syn::ExprLit {
                lit: Lit::Str(line),
                ..
            }) => Some(line.value().trim().to_owned()),
            _ => None,
        });
    let paragraph = lines
        .take_while(|line| !line.is_empty())
        .collect::<Vec<_>>()
        .join(" ");
    match paragraph
        .split(". ")
        .next()
        .map(|sentence| sentence.trim_end_matches('.'))
    {
        Some(sentence) if !sentence.is_empty() => sentence.to_owned(),
        _ => in_words(name),
    }
}

/// `over_voltage` gives `Over voltage`.
pub fn in_words(name: &str) -> String {
    let mut words = name.replace(['_', '-'], " ");
    if let Some(first) = words.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    words
}
