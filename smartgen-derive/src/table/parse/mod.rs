//! From attributes to a [`Table`], with the errors that need no types.

mod registers;

use syn::spanned::Spanned as _;
use syn::{
    Attribute, Data, DeriveInput, Fields, GenericArgument, Ident, LitStr, PathArguments, Type,
};

use super::{Alarm, Field, Flag, Kind, Space, Table, markers, marks};
use crate::attr::{self, Args, Errors, Spanned};

/// The attributes that place a field, each with its space. A nested table has none.
const PLACES: &[(&str, Option<Space>)] = &[
    ("register", Some(Space::Register)),
    ("coil", Some(Space::Coil)),
    ("input_register", Some(Space::InputRegister)),
    ("discrete_input", Some(Space::DiscreteInput)),
    ("nested", None),
];
const SEVERITIES: &[&str] = &["warning", "shutdown", "fault", "trip"];
const COMMONS: &[&str] = &["warning", "shutdown", "fault", "trip", "any"];
const COIL_KEYS: &[&str] = &[
    "at",
    "name",
    "active_low",
    "alarm",
    "when",
    "common",
    "else_warning",
];
const LAYOUT_KEYS: &[&str] = &[
    "scale",
    "signed",
    "words",
    "sensor",
    "last_state",
    "bits",
    "unit",
    "no_data",
    "shown_signed",
    "max_first_word",
];
const TABLE_KEYS: &[&str] = &[
    "model",
    "prefix",
    "plausible",
    "mode",
    "main_state",
    "genset",
    "alarm_filter",
    "no_data",
    "no_data_32",
    "skip_checks",
    "crate",
];

pub(super) fn table<'a>(input: &'a DeriveInput, errors: &mut Errors) -> Option<Table<'a>> {
    attr::check_not_generic(input, errors);
    let mut args = Args::parse(attr::named(&input.attrs, "table"), TABLE_KEYS, errors);
    args.require("model", &input.ident, "#[table(model = Hgm6120z)]");
    let (model, library) = (args.value("model"), args.library());
    let (mode, main_state) = (args.value("mode"), args.value("main_state"));
    let genset = args.flag("genset");
    let (plausible, alarm_filter) = (args.value("plausible"), args.value("alarm_filter"));
    let no_data = [("no_data", 16), ("no_data_32", 32)]
        .map(|(key, width)| markers::parse(key, width, &mut args));
    let skips_checks = args.flag("skip_checks").is_some();
    let prefix = prefix(&mut args).unwrap_or_default();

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
    check_names(&mut fields, errors);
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
        alarm_filter,
        no_data,
        skips_checks,
        poison: errors.poison(),
        fields,
    };
    marks::check_one_main_state(&table, errors);
    Some(table)
}

fn prefix(args: &mut Args<'_>) -> Option<String> {
    Some(args.value::<LitStr>("prefix")?.value() + "_")
}

fn field<'a>(field: &'a syn::Field, table_prefix: &str, errors: &mut Errors) -> Option<Field<'a>> {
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
        None => vec!["offset", "prefix"],
        Some(space) if space.holds_bits() => [COIL_KEYS, marks::BIT_KEYS].concat(),
        Some(_) => [
            COIL_KEYS,
            &["bit", "flags", "prefix"],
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
        || table_prefix.to_owned() + &attr::snake_case(ident),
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
    if !matches!(kind, Kind::Nested | Kind::FlagWord(_)) {
        args.forbid(&["prefix"], "needs `flags`; one point takes `name`");
    }
    let (prefix, offset) = (prefix(&mut args), args.number("offset", u16::MAX));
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
        prefix,
        offset,
    })
}

fn kind(ty: &Type, space: Space, args: &mut Args<'_>) -> Option<Kind> {
    if space.holds_bits() || args.key("bit").is_some() {
        args.forbid(LAYOUT_KEYS, "does not apply to a single bit");
        args.forbid(&["flags"], "does not apply to a single bit");
        let bit = args.number("bit", 15_u8).map(|bit| bit.value);
        let is_reading = is_reading_of_bool(ty);
        if !is_bool(ty) && !is_reading {
            args.errors.at(ty, "a coil or a single bit is a `bool`");
            return None;
        }
        let (active_low, common) = (
            args.flag("active_low").is_some(),
            args.choice("common", COMMONS),
        );
        if args.key("when").is_none() {
            args.forbid(&["else_warning"], "needs `when`");
        }
        let else_warning = args.value::<LitStr>("else_warning").map(|it| it.value());
        return (space.holds_bits() || bit.is_some()).then_some(Kind::Flag(Flag {
            space,
            bit,
            active_low,
            is_reading,
            else_warning,
            common,
        }));
    }
    args.forbid(&["active_low", "common", "else_warning"], "needs `bit`");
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
    registers::parse(ty, space, args).map(Kind::Registers)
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

fn is_reading_of_bool(ty: &Type) -> bool {
    let Type::Path(ty) = ungrouped(ty) else {
        return false;
    };
    let last = ty.path.segments.last();
    let reading = last.filter(|last| last.ident == "Reading");
    let Some(PathArguments::AngleBracketed(of)) = reading.map(|last| &last.arguments) else {
        return false;
    };
    matches!(of.args.first(), Some(GenericArgument::Type(ty)) if is_bool(ty))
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

/// Leaves out each field whose name an earlier one has.
fn check_names(fields: &mut Vec<Field<'_>>, errors: &mut Errors) {
    for field in std::mem::take(fields) {
        match fields.iter().find(|other| other.name == field.name) {
            Some(other) => errors.at(
                field.ident,
                format!("`{}` already has the name `{}`", other.ident, field.name),
            ),
            None => fields.push(field),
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
