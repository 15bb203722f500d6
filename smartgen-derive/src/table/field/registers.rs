//! A value in whole registers, or an array of them.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Code, List, Run, alarm, format_constant, locate, point, type_of, variant};
use crate::attr;
use crate::table::{Field, Registers, Table, markers};

pub(super) fn code(table: &Table<'_>, field: &Field<'_>, layout: &Registers, index: usize) -> Code {
    let Field {
        ident,
        ty,
        name,
        label,
        ..
    } = field;
    let (at, element, format) = (
        field.at.value,
        type_of(table, field, index),
        format_constant(index),
    );
    let space = layout.space;
    let codec = quote!(<#element as __p::Codec>);

    let words = layout.words.as_ref().map_or(format_ident!("One"), variant);
    let (signed, sensor) = (layout.signed.is_some(), layout.sensor.is_some());
    let (digits, decimals) = layout.scale.map_or((1, 0), |scale| scale.value);
    let last_state = layout.last_state.map_or(u16::MAX, |last| last.value);

    let bits = layout.bits.map(|bits| {
        let (lowest, highest) = bits.value;
        quote!(.in_bits(#codec::SHAPE, #lowest, #highest))
    });
    let no_data = markers::of_field(table, layout);
    let shown_signed = layout.shown_signed.map(|_| quote!(.shown_signed()));
    let max_first_word = layout.max_first_word.map(|max| {
        let max = max.value;
        quote!(.with_max_first_word(#max))
    });

    let mut items = quote! {
        const #format: __p::Format = __p::Format::new(#codec::SHAPE, __p::Words::#words, #signed, #sensor, (#digits, #decimals)) #bits #no_data #shown_signed #max_first_word;
    };
    let span = quote!(__p::Span::new(#space, #at, #format.registers, #format.mask()));
    let describe = |name: &str, label: &str, span: &TokenStream| {
        let point = point(table, field, quote!(#name, #label), span, None);
        let mut point = quote!(__p::with_format(#point, #codec::SHAPE, #format, #last_state));
        if let Some(unit) = &layout.unit {
            point = quote!(__p::with_unit(#point, #unit));
        }
        if field.marks.is_total {
            point = quote!(__p::as_total(#point));
        }
        point
    };

    let place = quote!(places[#index]);
    let (spans, points, empty, store, mut fill);
    if let Some(len) = layout.array_len {
        let (constant, numbers) = (format_ident!("__SPANS_{index}"), 0..len);
        items.extend(quote!(const #constant: &[__p::Span] = &[#(#span.element(#numbers)),*];));
        let described = (1..=usize::from(len)).map(|n| {
            describe(
                &format!("{name}_{n}"),
                &format!("{label} {n}"),
                &quote!(#constant[#n - 1]),
            )
        });
        spans = List::Slice(quote!(#constant));
        let len = usize::from(len);
        empty = quote!([#codec::EMPTY; #len]);
        store = quote!(__p::encode_at::<#element>(&self.#ident, #space, #at, #format, sink););
        let value = quote!(self.#ident.get(index).map(|value| #codec::to_value(value, #format)));
        points = Run::several(quote!(#len), quote!(&[#(#described),*]), value);
        fill = fill_array(ident, &constant, &format);
    } else {
        let value = quote!(__Option::Some(#codec::to_value(&self.#ident, #format)));
        points = Run::one(describe(name, label, &span), value);
        spans = List::One(span);
        empty = quote!(#codec::EMPTY);
        store = quote!(__p::encode_one::<#element>(&self.#ident, #space, #at, #format, sink););
        fill = match layout.bits {
            Some(_) => quote!(self.#ident = __p::decode_bits::<#element>(image, #place, #format);),
            None => quote!(self.#ident = __p::decode_at::<#element>(image, #place.0, #format);),
        };
    }
    if let Some(last) = layout.last_state {
        let unknown = Ident::new("Unknown", last.span);
        fill.extend(quote! {
            let number = #format.extract(__p::word_at(image, #place));
            if number > #last_state {
                self.#ident = <#element>::#unknown(number);
            }
        });
    }

    let alarms = field.alarms.iter().filter_map(|declared| {
        let (state, name) = declared.state.as_ref()?;
        let label = attr::in_words(name);
        let active = quote!({
            type __State = #ty;
            ::core::matches!(self.#ident, __State::#state { .. })
        });
        Some(alarm(declared, active, quote!(#name, #label)))
    });
    let event = field.marks.event.as_ref();
    Code {
        events: event.map(|_| Run::one(quote!(#name), points.item.clone())),
        items,
        empty,
        spans,
        points,
        place: locate(space, at),
        fill,
        store,
        alarms: alarms.collect(),
        ..Code::default()
    }
}

/// An array is in one piece in the image, even if reads cut it, unless it lies in several blocks.
fn fill_array(ident: &Ident, spans: &Ident, format: &TokenStream) -> TokenStream {
    let place = |span| quote!(__p::locate_at::<__At>(#span.space, #span.start).0);
    let (first, nth, own) = (
        place(quote!(#spans[0])),
        place(quote!(#spans[index])),
        place(quote!(span)),
    );
    quote! {
        if const {
            let mut index = 0;
            while index < #spans.len() && #nth == #first + index * #format.registers as usize {
                index += 1;
            }
            index == #spans.len()
        } {
            __p::decode_array(&mut self.#ident, image, const { #first }, #format);
        } else {
            for (element, span) in ::core::iter::zip(&mut self.#ident, #spans) {
                *element = __p::decode_at(image, #own, #format);
            }
        }
    }
}
