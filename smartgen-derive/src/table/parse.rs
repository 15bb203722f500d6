//! From attributes to a [`Table`], with the errors that need no types.

use proc_macro2::Span;
use syn::spanned::Spanned as _;
use syn::{Attribute, Data, DeriveInput, Expr, Fields, Ident, Lit, LitStr, Type};

use super::{Alarm, Field, Flag, Kind, Registers, Space, Table, marks, ruling};
use crate::attr::{self, Args, Errors, Spanned};

/// The attributes that place a field, each with its space. A nested table has none.
const PLACES: &[(&str, Option<Space>)] = &[
    ("register", Some(Space::Register)),
    ("coil", Some(Space::Coil)),
    ("input_register", Some(Space::InputRegister)),
    ("discrete_input", Some(Space::DiscreteInput)),
    ("nested", None),
];
const SEVERITIES: &[&str] = &["warning", "shutdown", "fault"];
const COMMONS: &[&str] = &["warning", "shutdown", "fault", "any"];
const COIL_KEYS: &[&str] = &["at", "name", "active_low", "alarm", "when", "common"];
const LAYOUT_KEYS: &[&str] = &["scale", "signed", "words", "sensor", "last_state"];

pub(super) fn table<'a>(input: &'a DeriveInput, errors: &mut Errors) -> Option<Table<'a>> {
    attr::check_not_generic(input, errors);
    let mut args = Args::parse(
        attr::named(&input.attrs, "table"),
        &[
            "model",
            "prefix",
            "plausible",
            "mode",
            "main_state",
            "genset",
            "crate",
        ],
        errors,
    );
    args.require("model", &input.ident, "#[table(model = Hgm6120z)]");
    let (model, library) = (args.value("model"), args.library());
    let (mode, main_state) = (args.value("mode"), args.value("main_state"));
    let genset = args.flag("genset");
    let plausible = args.value("plausible");
    let prefix = args
        .value::<LitStr>("prefix")
        .map(|prefix| prefix.value() + "_")
        .unwrap_or_default();

    let Data::Struct(syn::DataStruct {
        fields: Fields::Named(declared),
        ..
    }) = &input.data
    else {
        errors.at(
            &input.ident,
            "`Table` is derived on a struct with named fields",
        );
        return None;
    };
    let mut fields: Vec<_> = declared
        .named
        .iter()
        .filter_map(|declared| {
            let errors_before = errors.count();
            field(declared, &prefix, errors).filter(|_| errors.count() == errors_before)
        })
        .collect();
    check_names(&fields, errors);
    check_conditions(&mut fields, &declared.named, errors);
    let kept = Vec::from_iter(fields.iter().map(|field| field.ident));
    let is_left_out = |ident: &Ident| {
        let mut idents = declared.named.iter().flat_map(|field| &field.ident);
        idents.any(|declared| declared == ident) && !kept.contains(&ident)
    };
    marks::check_countdowns(&mut fields, is_left_out, errors);
    let table = Table {
        ident: &input.ident,
        model: model.filter(|_| input.generics.params.is_empty())?,
        library,
        mode,
        main_state,
        genset,
        prefix,
        plausible,
        rulings: ruling::of_table(&input.attrs, errors),
        poison: errors.poison(),
        fields,
    };
    marks::check_one_main_state(&table, errors);
    Some(table)
}

fn field<'a>(field: &'a syn::Field, prefix: &str, errors: &mut Errors) -> Option<Field<'a>> {
    let ident = field.ident.as_ref()?;
    let mut places = field.attrs.iter().filter_map(|attr| {
        let (_, space) = PLACES.iter().find(|(name, _)| attr.path().is_ident(name))?;
        Some((attr, *space))
    });
    let Some((place, space)) = places.next() else {
        errors.at(
            ident,
            "a field needs `#[register(at = …)]`, `#[coil(at = …)]`, `#[input_register(at = …)]`, `#[discrete_input(at = …)]` or `#[nested]`",
        );
        return None;
    };
    if let Some((second, _)) = places.next() {
        errors.at(second, "a field has one place");
    }

    let keys = match space {
        None => Vec::new(),
        Some(space) if space.holds_bits() => [COIL_KEYS, marks::BIT_KEYS].concat(),
        Some(_) => [
            COIL_KEYS,
            &["bit", "flags"],
            LAYOUT_KEYS,
            marks::BIT_KEYS,
            marks::VALUE_KEYS,
        ]
        .concat(),
    };
    let mut args = Args::parse([place], &keys, errors);
    let (at, kind) = if let Some(space) = space {
        args.require("at", place.path(), "at = 24");
        (
            args.number("at", u16::MAX),
            kind(&field.ty, space, &mut args),
        )
    } else {
        (
            Some(Spanned {
                value: 0,
                span: field.ty.span(),
            }),
            Some(Kind::Nested),
        )
    };
    let name = args.value::<LitStr>("name").map_or_else(
        || prefix.to_owned() + &attr::snake_case(ident),
        |name| name.value(),
    );

    let mut alarms = Vec::new();
    match args.choice("alarm", SEVERITIES) {
        Some(severity) => alarms.push(Alarm {
            severity,
            state: None,
            when: args.value("when"),
        }),
        None if args.key("alarm").is_none() => args.forbid(&["when"], "needs `alarm`"),
        None => {}
    }
    let kind = kind?;
    let marks = marks::parse(&kind, &field.attrs, &mut args);
    for attr in attr::named(&field.attrs, "alarm") {
        if kind.is_one_value() {
            alarms.extend(state_alarm(attr, &name, errors));
        } else {
            errors.at(
                attr,
                "`#[alarm(…)]` is for a state; a flag takes `alarm = …` beside its address",
            );
        }
    }
    Some(Field {
        ident,
        ty: match (&kind, ungrouped(&field.ty)) {
            (Kind::Registers(_), Type::Array(array)) => &array.elem,
            _ => &field.ty,
        },
        label: attr::label(&field.attrs, &name),
        name,
        at: at?,
        kind,
        alarms,
        marks,
        rulings: ruling::of_field(&field.attrs, errors),
    })
}

fn kind(ty: &Type, space: Space, args: &mut Args<'_>) -> Option<Kind> {
    if space.holds_bits() || args.key("bit").is_some() {
        args.forbid(LAYOUT_KEYS, "does not apply to a single bit");
        args.forbid(&["flags"], "does not apply to a single bit");
        let bit = args.number("bit", 15_u8).map(|bit| bit.value);
        if !is_bool(ty) {
            args.errors.at(ty, "a coil or a single bit is a `bool`");
            return None;
        }
        let (active_low, common) = (
            args.flag("active_low").is_some(),
            args.choice("common", COMMONS),
        );
        return (space.holds_bits() || bit.is_some()).then_some(Kind::Flag(Flag {
            space,
            bit,
            active_low,
            common,
        }));
    }
    args.forbid(&["active_low", "common"], "needs `bit`");
    if args.flag("flags").is_some() {
        args.forbid(LAYOUT_KEYS, "does not apply to a flag word");
        args.forbid(
            &["name"],
            "does not apply to a flag word: each flag has its own",
        );
        return Some(Kind::FlagWord(space));
    }
    if let Some(key) = args.key("alarm") {
        args.errors.at(
            key,
            "`alarm` needs `bit` or `flags`; a state takes `#[alarm(…)]`",
        );
        return None;
    }
    registers(ty, space, args).map(Kind::Registers)
}

fn registers(ty: &Type, space: Space, args: &mut Args<'_>) -> Option<Registers> {
    let array_len = match ungrouped(ty) {
        Type::Array(array) => {
            args.forbid(&["last_state"], "does not apply to an array");
            Some(array_len(&array.len, args.errors)?)
        }
        _ => None,
    };
    let words = args.choice("words", &["low_first", "high_first", "base_10000"]);
    if words.as_ref().is_some_and(|words| words == "base_10000") {
        args.forbid(
            &["signed", "sensor"],
            "does not apply to a base-10000 counter",
        );
    }
    Some(Registers {
        space,
        array_len,
        scale: args
            .value("scale")
            .and_then(|literal| args.errors.keep(scale(&literal))),
        signed: args.flag("signed"),
        sensor: args.flag("sensor"),
        words,
        last_state: args.number("last_state", u16::MAX),
    })
}

/// A type that came through `macro_rules!` is wrapped in an invisible group.
fn ungrouped(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => ungrouped(&group.elem),
        _ => ty,
    }
}

fn is_bool(ty: &Type) -> bool {
    let Type::Path(ty) = ungrouped(ty) else {
        return false;
    };
    ty.path
        .segments
        .last()
        .is_some_and(|last| last.ident == "bool")
}

fn array_len(len: &Expr, errors: &mut Errors) -> Option<u16> {
    let parsed =
        syn::parse2::<syn::LitInt>(quote::quote!(#len)).and_then(|len| len.base10_parse::<u16>());
    let parsed = parsed.ok().filter(|len| (1..=1000).contains(len));
    if parsed.is_none() {
        errors.at(len, "the length of an array is a number from 1 to 1000");
    }
    parsed
}

/// Reads the literal's digits, so that no ratio passes through a float.
fn scale(literal: &Lit) -> syn::Result<Spanned<(i64, u8)>> {
    let text = match literal {
        Lit::Int(int) => int.base10_digits(),
        Lit::Float(float) => float.base10_digits(),
        _ => "",
    };
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let span: Span = literal.span();
    match [whole, fraction].concat().parse::<i32>() {
        Ok(digits) if digits > 0 && fraction.len() <= 9 => Ok(Spanned {
            value: (digits.into(), fraction.len() as u8),
            span,
        }),
        _ => Err(syn::Error::new(
            span,
            "`scale` takes a positive decimal, such as `0.1`",
        )),
    }
}

fn state_alarm(attr: &Attribute, field_name: &str, errors: &mut Errors) -> Option<Alarm> {
    let mut args = Args::parse([attr], &["state", "severity", "name", "when"], errors);
    args.require("state", attr.path(), "state = Overload");
    args.require("severity", attr.path(), "severity = warning");
    let name = args
        .value::<LitStr>("name")
        .map_or_else(|| field_name.to_owned(), |name| name.value());
    let (state, severity) = (
        args.value::<Ident>("state"),
        args.choice("severity", SEVERITIES),
    );
    Some(Alarm {
        when: args.value("when"),
        severity: severity?,
        state: Some((state?, name)),
    })
}

fn check_names(fields: &[Field<'_>], errors: &mut Errors) {
    for (index, field) in fields.iter().enumerate() {
        if let Some(other) = fields[..index]
            .iter()
            .find(|other| other.name == field.name)
        {
            errors.at(
                field.ident,
                format!("`{}` already has the name `{}`", other.ident, field.name),
            );
        }
    }
}

fn check_conditions<'a>(
    fields: &mut [Field<'_>],
    declared: impl IntoIterator<Item = &'a syn::Field> + Copy,
    errors: &mut Errors,
) {
    for alarm in fields.iter_mut().flat_map(|field| &mut field.alarms) {
        let is_unknown = |when: &mut Ident| {
            !declared
                .into_iter()
                .any(|field| field.ident.as_ref() == Some(when) && is_bool(&field.ty))
        };
        if let Some(when) = alarm.when.take_if(is_unknown) {
            errors.at(when, "`when` names a `bool` field of this table");
        }
    }
}
