//! The rules that need types, as constant assertions on the offending token. One function a rule.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Ident, Type};

use super::field::{format_constant, type_alias};
use super::{Field, Kind, Registers, Table, markers};

/// The checks on field `index`, and the alias of its type.
pub(super) fn field(table: &Table<'_>, field: &Field<'_>, index: usize) -> TokenStream {
    let (ty, alias, span) = (field.ty, type_alias(index), field.ty.span());
    let mut checks = vec![no_overlap(field, index)];
    match &field.kind {
        Kind::Nested => checks.extend([
            checked_alias(&alias, ty, quote!(Table), quote!(PLAN)),
            same_family(Ident::new(&alias.to_string(), span)),
            field
                .offset
                .map(|offset| readable(field, index, offset.span))
                .unwrap_or_default(),
        ]),
        Kind::Flag(_) => checks.push(readable(field, index, field.at.span)),
        Kind::FlagWord(_) => checks.extend([
            checked_alias(&alias, ty, quote!(Flags), quote!(FLAGS)),
            readable(field, index, field.at.span),
            sixteen_bits(&alias, span),
            single_bits(&alias, span),
        ]),
        Kind::Registers(registers) => {
            let (shape, format) = (
                quote!(<#alias as __p::Codec>::SHAPE),
                format_constant(index),
            );
            checks.extend([
                checked_alias(&alias, ty, quote!(Codec), quote!(SHAPE)),
                readable(field, index, field.at.span),
                number_attributes(registers, &shape),
                float_attributes(registers, &shape, span),
                can_be_missing(registers, &shape, span),
                clear_markers(table, registers, &shape, span),
                open_sensor(registers, &format),
                states_fit_bits(registers, &shape, &format),
                exact_ratio(registers, &format),
                fits_width(&shape, &format, span),
                fills_width(registers, &shape, span),
                one_register(registers, &shape),
                own_unit(registers, &shape),
                unsigned_word(registers, &shape),
            ]);
        }
    }
    quote!(#(#checks)*)
}

/// What the checks refer to: the fields' names, and what [`checked_alias`] projects through.
pub(super) fn shared(table: &Table<'_>) -> TokenStream {
    let names = table.fields.iter().map(|field| field.ident.to_string());
    quote! {
        const __FIELD_NAMES: &[&str] = &[#(#names),*];
        trait __Checked<T> {
            type Type;
        }
        impl<T> __Checked<T> for [(); 0] {
            type Type = T;
        }
    }
}

/// An alias of `ty`, if it implements `bound`, of which `member` is a constant. If not, the array's
/// length is the one error, and the compiler passes over every use of the alias.
fn checked_alias(alias: &Ident, ty: &Type, bound: TokenStream, member: TokenStream) -> TokenStream {
    let len = quote!({
        let _ = <#ty as __p::#bound>::#member;
        0
    });
    quote!(type #alias = <[(); #len] as __Checked<#ty>>::Type;)
}

fn assert(span: Span, condition: TokenStream, message: &str) -> TokenStream {
    let panic = quote_spanned!(span=> ::core::panic!(#message));
    quote!(const _: () = if !(#condition) { #panic };)
}

/// A panic with the text of a `Message`.
pub(super) fn panic_with(span: Span, message: TokenStream) -> TokenStream {
    quote_spanned!(span=> ::core::panic!("{}", #message.as_str()))
}

fn no_overlap(field: &Field<'_>, index: usize) -> TokenStream {
    let start = format!("`{}` overlaps `", field.ident);
    let message =
        quote!(__p::Message::of(&[#start, __FIELD_NAMES[other], "` at "]).and_place(shared));
    let panic = panic_with(field.at.span, message);
    quote!(const _: () = if let __Option::Some((other, shared)) = __p::overlapped(__FIELD_SPANS, #index) { #panic };)
}

fn readable(field: &Field<'_>, index: usize, span: Span) -> TokenStream {
    let start = format!("`{}` is outside the model's readable blocks: ", field.ident);
    let panic = panic_with(
        span,
        quote!(__p::Message::of(&[#start]).and_blocks(__BLOCKS)),
    );
    quote!(const _: () = if !__p::all_readable(__FIELD_SPANS[#index], __BLOCKS) { #panic };)
}

fn same_family(ty: Ident) -> TokenStream {
    quote!(const _: () = __p::same_family::<#ty, __Family>();)
}

fn sixteen_bits(ty: &Ident, span: Span) -> TokenStream {
    assert(
        span,
        quote!(::core::mem::size_of::<<#ty as __p::Flags>::Bits>() == 2),
        "the bits of a flag word are a `u16`",
    )
}

fn single_bits(ty: &Ident, span: Span) -> TokenStream {
    let condition = quote!({
        let (flags, mut index) = (<#ty as __p::Flags>::FLAGS, 0);
        while index < flags.len() && flags[index].is_named() && flags[index].value().bits().is_power_of_two() {
            index += 1;
        }
        index == flags.len()
    });
    assert(span, condition, "each flag of a flag word is one named bit")
}

fn number_attributes(registers: &Registers, shape: &TokenStream) -> TokenStream {
    let given = [
        ("scale", registers.scale.map(|scale| scale.span)),
        ("signed", registers.signed),
        ("words", registers.words.as_ref().map(Spanned::span)),
    ];
    let checks = given.into_iter().filter_map(|(key, span)| {
        Some(assert(
            span?,
            quote!(#shape.is_number() || #shape.is_float),
            &format!("`{key}` applies to a number or a quantity"),
        ))
    });
    quote!(#(#checks)*)
}

/// A float takes a word order and nothing else. The rules for other numbers let it pass, so that
/// each mistake gives one message.
fn float_attributes(registers: &Registers, shape: &TokenStream, span: Span) -> TokenStream {
    let refuse = |span, message: &str| assert(span, quote!(!#shape.is_float), message);
    let no_order = "a float needs `words = high_first` or `words = low_first`";
    let order = match &registers.words {
        None => Some(refuse(span, no_order)),
        Some(words) => (words == "base_10000").then(|| refuse(words.span(), no_order)),
    };
    let given = [
        ("scale", registers.scale.map(|scale| scale.span)),
        ("signed", registers.signed),
        ("sensor", registers.sensor),
    ];
    let others = given.into_iter().filter_map(|(key, span)| {
        Some(refuse(span?, &format!("`{key}` does not apply to a float")))
    });
    quote!(#order #(#others)*)
}

fn can_be_missing(registers: &Registers, shape: &TokenStream, span: Span) -> TokenStream {
    let counter = registers
        .words
        .as_ref()
        .filter(|words| *words == "base_10000")
        .map(|_| {
            let condition = quote!(#shape.is_reading() || !#shape.is_number());
            assert(
                span,
                condition,
                "a base-10000 counter can be invalid, so its type is a `Reading`",
            )
        });
    let sensor = registers.sensor.map(|span| {
        assert(
            span,
            quote!(#shape.is_reading() || #shape.is_float),
            "`sensor` applies to a `Reading` of a number",
        )
    });
    let markers = registers.no_data.as_ref().map(|markers| {
        let message = "`no_data` applies to a `Reading` of a number";
        assert(
            markers.span,
            quote!(#shape.is_reading() || #shape.is_float_reading),
            message,
        )
    });
    quote!(#counter #sensor #markers)
}

/// A marker that could never match, or could be taken in two ways, would let a wrong value through.
fn clear_markers(
    table: &Table<'_>,
    registers: &Registers,
    shape: &TokenStream,
    span: Span,
) -> TokenStream {
    let Some(given) = markers::of_field(table, registers).filter(|_| registers.words.is_some())
    else {
        return TokenStream::new();
    };
    let is_own = registers.no_data.is_some();
    let span = if is_own { given.span } else { span };
    let is_counter = registers
        .words
        .as_ref()
        .is_some_and(|words| words == "base_10000");
    let is_integer = quote!(!#is_counter && !#shape.is_float_reading);
    let decimal = given.has_decimal.then(|| {
        let message = if is_counter {
            "a base-10000 counter's marker is its two registers in hex, such as `0xFFFF_FFFF`"
        } else {
            "a float's marker is its bits in hex, or its own `no_data` with a decimal point, such as `-9999.0`"
        };
        assert(span, is_integer.clone(), message)
    });
    let usual = (is_own && given.has_usual).then(|| {
        assert(
            span,
            is_integer,
            "`usual` does not apply to a float or a base-10000 counter",
        )
    });
    let float = given
        .has_float
        .then(|| assert(span, quote!(#shape.is_float), markers::FLOAT_ONLY));
    quote!(#decimal #usual #float)
}

fn open_sensor(registers: &Registers, format: &TokenStream) -> TokenStream {
    let check = registers.sensor.map(|span| {
        let message =
            "with `sensor`, 32766 is an open sensor, so it cannot be a marker for no data";
        assert(span, quote!(!#format.hides_open_sensor()), message)
    });
    quote!(#check)
}

fn states_fit_bits(
    registers: &Registers,
    shape: &TokenStream,
    format: &TokenStream,
) -> TokenStream {
    let check = registers.bits.map(|bits| {
        let last = registers.last_state.map_or(u16::MAX, |last| last.value);
        let most = u16::MAX >> (15 - (bits.value.1 - bits.value.0));
        let message = format!("these bits hold 0 to {most}, and a state has a higher number: widen `bits`, or give `last_state`");
        assert(bits.span, quote!(#format.holds_states(#shape.states, #last)), &message)
    });
    quote!(#check)
}

fn exact_ratio(registers: &Registers, format: &TokenStream) -> TokenStream {
    let check = registers.scale.map(|scale| {
        assert(
            scale.span,
            quote!(#format.factor != 0),
            "the type cannot hold this ratio exactly",
        )
    });
    quote!(#check)
}

fn fits_width(shape: &TokenStream, format: &TokenStream, span: Span) -> TokenStream {
    let message = "the type does not fit its registers: check `signed`, `words` and `scale`, or make a 32-bit quantity a `Reading`";
    assert(span, quote!(#shape.holds(#format)), message)
}

/// A wide integer on one register is nearly always half of a value.
fn fills_width(registers: &Registers, shape: &TokenStream, span: Span) -> TokenStream {
    if registers.words.is_some() || registers.scale.is_some() || registers.bits.is_some() {
        return TokenStream::new();
    }
    let condition = quote!(match #shape.number {
        __Option::Some(number) => number.is_quantity || number.range.1 <= 0xFFFF,
        __Option::None => true,
    });
    let message = "the type is wider than one register: give `words`, or use a 16-bit type";
    assert(span, condition, message)
}

fn one_register(registers: &Registers, shape: &TokenStream) -> TokenStream {
    let check = registers.bits.map(|bits| {
        let condition = quote!(#shape.registers == 1 || #shape.is_float);
        assert(
            bits.span,
            condition,
            "`bits` applies to a type of one register",
        )
    });
    quote!(#check)
}

fn own_unit(registers: &Registers, shape: &TokenStream) -> TokenStream {
    let check = registers.unit.as_ref().map(|unit| {
        let condition = quote!(#shape.unit.is_none() && (#shape.is_number() || #shape.is_float));
        let message =
            "`unit` applies to a number with no unit of its own, such as a `Decimal` or an `f32`";
        assert(unit.span(), condition, message)
    });
    quote!(#check)
}

fn unsigned_word(registers: &Registers, shape: &TokenStream) -> TokenStream {
    let check = registers.shown_signed.map(|span| {
        let condition = quote!(::core::matches!(#shape.number, __Option::Some(__p::NumberShape { range: (0, 0xFFFF), decimals: __Option::Some(0), .. })));
        assert(span, condition, "`shown_signed` applies to a `u16`; other types take `signed`")
    });
    quote!(#check)
}
