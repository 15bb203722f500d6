//! The attributes that say what a point means to the unit: its events, locks, totals and countdowns.

use proc_macro2::{Group, Span};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Ident, LitInt, token};

use super::{Field, Kind, Table};
use crate::attr::{self, Args, Errors};

pub(super) const BIT_KEYS: &[&str] = &["event", "lock"];
pub(super) const VALUE_KEYS: &[&str] = &["main_state", "total"];

#[derive(Default)]
pub(super) struct Marks {
    pub event: Option<Chosen>,
    pub lock: Option<Chosen>,
    pub main_state: Option<Span>,
    pub is_total: bool,
    pub countdown: Option<Countdown>,
}

/// The points of a field that a mark applies to.
pub(super) enum Chosen {
    All,
    Flags(Vec<Ident>),
}

pub(super) struct Countdown {
    /// The field of the state that it belongs to.
    pub of: Ident,
    pub idle: Vec<StatePattern>,
}

/// `Standby`, `Unknown(2)`, or `2` for a field that is a plain number.
pub(super) enum StatePattern {
    Variant(Ident, Option<Group>),
    Number(LitInt),
}

impl Parse for StatePattern {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(LitInt) {
            return input.parse().map(Self::Number);
        }
        let variant = input.parse()?;
        let fields = input.peek(token::Paren).then(|| input.parse());
        Ok(Self::Variant(variant, fields.transpose()?))
    }
}

pub(super) fn parse(kind: &Kind, attrs: &[Attribute], args: &mut Args<'_>) -> Marks {
    match kind {
        Kind::Nested => {}
        Kind::Flag(_) | Kind::FlagWord(_) => args.forbid(VALUE_KEYS, "does not apply to a flag"),
        Kind::Registers(registers) => {
            args.forbid(&["lock"], "needs `bit` or `flags`");
            if registers.array_len.is_some() {
                args.forbid(&["event", "main_state"], "does not apply to an array");
            }
        }
    }
    let main_state = args.flag("main_state");
    Marks {
        event: chosen("event", kind, args).or(main_state.map(|_| Chosen::All)),
        lock: chosen("lock", kind, args),
        main_state,
        is_total: args.flag("total").is_some(),
        countdown: countdown(kind, attrs, args.errors),
    }
}

fn chosen(key: &str, kind: &Kind, args: &mut Args<'_>) -> Option<Chosen> {
    if matches!(kind, Kind::FlagWord(_)) && args.has_value(key) {
        args.alternatives(key).map(Chosen::Flags)
    } else {
        args.flag(key).map(|_| Chosen::All)
    }
}

fn countdown(kind: &Kind, attrs: &[Attribute], errors: &mut Errors) -> Option<Countdown> {
    let first = attr::named(attrs, "countdown").next()?;
    if !kind.is_one_value() {
        errors.at(first, "a countdown is one number");
    }
    let mut args = Args::parse(attr::named(attrs, "countdown"), &["of", "idle"], errors);
    args.require("of", first.path(), "of = state");
    Some(Countdown {
        idle: args.alternatives("idle").unwrap_or_default(),
        of: args.value("of")?,
    })
}

pub(super) fn check_one_main_state(table: &Table<'_>, errors: &mut Errors) {
    let marked = table.fields.iter().filter_map(|f| f.marks.main_state);
    for span in marked.skip(usize::from(table.main_state.is_none())) {
        errors.at_span(span, "a table has one `main_state`");
    }
}

/// `is_left_out` tells of a field that has an error of its own.
pub(super) fn check_countdowns(
    fields: &mut [Field<'_>],
    is_left_out: impl Fn(&Ident) -> bool,
    errors: &mut Errors,
) {
    let values = fields.iter().filter(|field| field.kind.is_one_value());
    let values = Vec::from_iter(values.map(|field| field.ident));
    for field in fields {
        let is_astray = |countdown: &mut Countdown| {
            countdown.of == *field.ident || !values.contains(&&countdown.of)
        };
        let astray = field.marks.countdown.take_if(is_astray);
        if let Some(countdown) = astray.filter(|countdown| !is_left_out(&countdown.of)) {
            errors.at(countdown.of, "`of` names a state of this table");
        }
    }
}
