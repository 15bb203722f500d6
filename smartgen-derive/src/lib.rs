//! The derives of `smartgen-devices`, which re-exports and documents them. Depend on that crate.

mod attr;
mod commands;
mod numbers;
mod state;
mod table;
mod writable;

use proc_macro::TokenStream;
use syn::{DeriveInput, parse_macro_input};

/// It implements the `Table` trait.
#[proc_macro_derive(
    Table,
    attributes(
        table,
        register,
        coil,
        input_register,
        discrete_input,
        nested,
        alarm,
        countdown
    )
)]
pub fn derive_table(input: TokenStream) -> TokenStream {
    table::derive(&parse_macro_input!(input as DeriveInput)).into()
}

/// It implements `Field`, `Display`, and `From` to and from `u16`.
#[proc_macro_derive(State, attributes(table, state))]
pub fn derive_state(input: TokenStream) -> TokenStream {
    state::derive(&parse_macro_input!(input as DeriveInput)).into()
}

/// It implements `Command` and `Display`.
#[proc_macro_derive(Commands, attributes(table, coil))]
pub fn derive_commands(input: TokenStream) -> TokenStream {
    commands::derive(&parse_macro_input!(input as DeriveInput)).into()
}

/// It implements `Writable`, and gives the enum a method `name`.
#[proc_macro_derive(Writable, attributes(table, setting))]
pub fn derive_writable(input: TokenStream) -> TokenStream {
    writable::derive(&parse_macro_input!(input as DeriveInput)).into()
}
