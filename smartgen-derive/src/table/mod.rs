//! `#[derive(Table)]`: parse, check, generate.
//!
//! What depends on a field's type is checked by constant assertions that carry the span of the
//! offending token. A field with an error is left out, so that one mistake gives one message.

mod check;
mod expand;
mod field;
mod lists;
mod markers;
mod marks;
mod names;
mod outline;
mod parse;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{DeriveInput, Ident, Type};

use crate::attr::{Errors, Spanned};

pub fn derive(input: &DeriveInput) -> TokenStream {
    let mut errors = Errors::default();
    let code = parse::table(input, &mut errors).map(|table| expand::table(&table));
    let errors = errors.into_tokens();
    quote!(#errors #code)
}

struct Table<'a> {
    ident: &'a Ident,
    model: Type,
    /// The path of `smartgen-devices`.
    library: TokenStream,
    /// What goes before each point's name: empty, or ending in `_`.
    prefix: String,
    /// A function that says whether a working unit can send these values.
    plausible: Option<syn::Path>,
    /// A function that gives the mode.
    mode: Option<syn::Path>,
    /// A function that gives the main state, where no one field holds it.
    main_state: Option<syn::Path>,
    /// Where it says that it implements `Genset`.
    genset: Option<Span>,
    /// A function that says whether an alarm counts in the table's present state.
    alarm_filter: Option<syn::Path>,
    /// The markers of the fields of 16 bits, and of 32, that have none of their own.
    no_data: [Option<markers::Markers>; 2],
    /// The constant assertions are left out, because another build of the same table makes them.
    skips_checks: bool,
    fields: Vec<Field<'a>>,
    /// What stands for a value of the table if some field has an error, and is not among `fields`.
    poison: Option<TokenStream>,
}

impl Table<'_> {
    /// The group of its own points.
    fn group(&self) -> String {
        crate::attr::snake_case(self.ident)
    }
}

struct Field<'a> {
    ident: &'a Ident,
    /// Its type, or its element's if it is an array.
    ty: &'a Type,
    name: String,
    label: String,
    /// The first address; for a nested table, only the span.
    at: Spanned<u16>,
    kind: Kind,
    /// What goes before the names of a nested table or a flag word, ending in `_`.
    prefix: Option<String>,
    /// What is added to the addresses of a nested table.
    offset: Option<Spanned<u16>>,
    alarms: Vec<Alarm>,
    marks: marks::Marks,
}

impl Field<'_> {
    /// Whether it has an offset or a prefix.
    fn is_moved(&self) -> bool {
        self.offset.is_some() || self.prefix.is_some()
    }
}

#[derive(Clone, Copy)]
enum Space {
    Coil,
    Register,
    DiscreteInput,
    InputRegister,
}

impl Space {
    fn holds_bits(self) -> bool {
        matches!(self, Self::Coil | Self::DiscreteInput)
    }
}

impl ToTokens for Space {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Self::Coil => quote!(__p::Space::Coil),
            Self::Register => quote!(__p::Space::Register),
            Self::DiscreteInput => quote!(__p::Space::DiscreteInput),
            Self::InputRegister => quote!(__p::Space::InputRegister),
        });
    }
}

enum Kind {
    Nested,
    Flag(Flag),
    /// A register of named bits.
    FlagWord(Space),
    Registers(Registers),
}

impl Kind {
    /// Whether it is in whole registers, and is no array.
    fn is_one_value(&self) -> bool {
        matches!(self, Self::Registers(registers) if registers.array_len.is_none())
    }
}

/// A coil, a discrete input, or one bit of a register.
struct Flag {
    space: Space,
    bit: Option<u8>,
    active_low: bool,
    /// Whether it is a `Reading<bool>`, which stored data may lack.
    is_reading: bool,
    /// The label of the warning that it gives in place of its alarm, while `when` is false.
    else_warning: Option<String>,
    /// The severity that it sums up, or `any`.
    common: Option<Ident>,
}

struct Registers {
    space: Space,
    array_len: Option<u16>,
    /// The digits and the number of decimals.
    scale: Option<Spanned<(i64, u8)>>,
    signed: Option<Span>,
    sensor: Option<Span>,
    words: Option<Ident>,
    max_first_word: Option<Spanned<u16>>,
    last_state: Option<Spanned<u16>>,
    /// The lowest and the highest.
    bits: Option<Spanned<(u8, u8)>>,
    unit: Option<syn::LitStr>,
    no_data: Option<markers::Markers>,
    shown_signed: Option<Span>,
}

struct Alarm {
    severity: Ident,
    /// For a state: the variant that raises it, and the alarm's name.
    state: Option<(Ident, String)>,
    /// The flag that must also be on.
    when: Option<Ident>,
}
