//! `send`: one remote command.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal};
use std::time::Duration;

use clap::builder::PossibleValuesParser;
use smartgen_devices::any::{
    AnyCommand, AnyCommandError, AnyDevice, AnyOverview, Description, ModelName,
};
use smartgen_devices::frame::Exception;
use smartgen_devices::table::{Mode, Point, Value};
use smartgen_devices::{ControlError, Error, WriteError};

use crate::failure::{Failure, Result};
use crate::link::{Bus, Target};
use crate::output::{self, note};
use crate::prompt::Consent;
use crate::screen::words::lock;
use crate::text::layout::hang;
use crate::{models, parse};

const EXAMPLES: &str = "\
Examples:
  smartgen send manual --model hgm6120z --port /dev/ttyUSB0
  smartgen send start --model hgm6120z --port /dev/ttyUSB0 --wait --yes
  smartgen send auto --model hgm4100lt --port /dev/ttyUSB0 --on-value 0x00FF

A command is sent at most once. Exit status 3 says that it went out and its outcome is unknown.";

#[derive(Debug, clap::Args)]
#[command(after_help = after_help())]
pub struct Args {
    /// One of the model's commands, listed below
    command: String,

    #[command(flatten)]
    consent: Consent,

    /// Poll until the controller shows the effect
    #[arg(short, long)]
    wait: bool,

    /// Wait, for at most this long [default: 2min for start and stop, else 15s]
    #[arg(long, value_name = "TIME", value_parser = parse::duration)]
    wait_timeout: Option<Duration>,

    /// The value that turns a coil on, such as 0x00FF [default: the model's]
    #[arg(long, value_name = "VALUE", value_parser = parse::on_value)]
    on_value: Option<u16>,

    #[command(flatten)]
    target: Target,
}

fn names(model: Description) -> Vec<&'static str> {
    model.commands().map(|command| command.name()).collect()
}

/// For completions. The parser itself takes any word, so that an error can name the model's own.
pub fn with_suggestions(verb: clap::Command) -> clap::Command {
    let all: BTreeSet<_> = models::all().into_iter().flat_map(names).collect();
    verb.mut_arg("command", |it| {
        it.value_parser(PossibleValuesParser::from(all))
    })
}

fn after_help() -> String {
    let (models, width) = (models::all().into_iter(), models::name_width());
    let models = models.filter(|&model| !names(model).is_empty());
    let lists = models.flat_map(|model| {
        hang(
            &format!("  {:width$}", model.name()),
            &names(model).join(" "),
            78,
        )
    });
    format!(
        "Commands:\n{}\n\n{EXAMPLES}",
        lists.collect::<Vec<_>>().join("\n")
    )
}

pub fn run(args: &Args) -> Result {
    let device = args.target.device()?;
    let device = args.on_value.map_or(device, |on| device.with_on_value(on));
    let command = find(device.description(), &args.command)?;
    let waits = args.wait || args.wait_timeout.is_some() || command.is_guarded();
    if waits && !command.is_observable() {
        let failure = Failure::usage(ControlError::<AnyOverview>::Unobservable);
        return Err(failure.hint("leave out --wait"));
    }
    let question = format!(
        "{}: {}, {}?",
        command.label(),
        device.description(),
        args.target
    );
    let starts = [Mode::Auto, Mode::Test]
        .map(Mode::name)
        .contains(&command.name())
        && models::sample(device.description()).mode().is_some();
    let starts = starts.then(|| "the set may then start by itself".into());
    let warnings: Vec<_> = starts
        .into_iter()
        .chain(wrong_model_warning(command))
        .collect();
    args.consent.ask(&question, &warnings)?;

    // A simulator that lasts for one command could not be put in manual mode beforehand.
    let mut target = args.target.clone();
    target.link.stage.manual = true;
    let mut bus = target.open()?;
    if waits {
        return args.send_and_wait(&mut bus, device, command);
    }
    let sent = device.send(&mut bus, command);
    sent.map_err(|error| args.failed(&mut bus, device, error))?;
    output::say(format_args!(
        "Sent {command}: unit {} acknowledged it.",
        device.unit()
    ))
}

fn find(model: Description, name: &str) -> Result<AnyCommand> {
    parse::command(model, name).map_err(|_| {
        let failure = Failure::usage(format_args!("the {model} has no command '{name}'"));
        match names(model).as_slice() {
            [] if ModelName::of(model) == ModelName::Other => failure.hint(
                "its `Model::COMMANDS` lists none; `smartgen raw write-coil` writes any coil",
            ),
            [] => {
                failure.hint("it has no remote commands; `smartgen raw write-coil` writes any coil")
            }
            names => failure.hint(format_args!("its commands are {}", names.join(", "))),
        }
    })
}

/// What this command's coil would do if the controller were another model with the same map.
fn wrong_model_warning(command: AnyCommand) -> Option<String> {
    let model = command.description();
    let others = models::all().into_iter();
    others
        .filter(|other| other.looks_like(model))
        .find_map(|other| {
            let twin = other
                .commands()
                .find(|twin| twin.address() == command.address())?;
            (twin.name() != command.name() || command.is_guarded()).then(|| {
            format!(
                "check the model on the controller's label: no register tells an {model} from an \
                 {other}, where this command would {}",
                twin.label().to_lowercase().replace("mains", "MAINS")
            )
        })
        })
}

impl Args {
    fn send_and_wait(&self, bus: &mut Bus, device: AnyDevice, command: AnyCommand) -> Result {
        let wait = self.wait_timeout.unwrap_or(command.usual_timeout());
        if io::stderr().is_terminal() {
            let wait = humantime::format_duration(wait);
            note(format_args!(
                "Waiting up to {wait} for the effect. Ctrl-C does not undo the command."
            ));
        }
        let unit = device.unit();
        let position = if command.is_guarded_close() {
            "closed"
        } else {
            "open"
        };
        let outcome = device.send_and_wait(bus, command, wait);
        output::say(
            match outcome.map_err(|error| self.failed(bus, device, error))? {
                None => {
                    format!(
                        "Nothing was written: unit {unit} shows the breaker {position} already."
                    )
                }
                Some(_) if command.is_guarded() => {
                    format!("Sent {command}: unit {unit} shows the breaker {position}.")
                }
                Some(state) => {
                    let state = describe(&state).map(|state| format!(" ({state})"));
                    let state = state.unwrap_or_default();
                    format!("Done: {command} took effect on unit {unit}{state}.")
                }
            },
        )
    }

    fn failed(&self, bus: &mut Bus, device: AnyDevice, error: AnyCommandError) -> Failure {
        let AnyCommandError::Control(error) = error else {
            return Failure::new(error);
        };
        let mut failure = self.control_failed(bus, &error);
        // Nobody knows whether a locked unit acknowledges, refuses or ignores a command.
        let is_unanswered = matches!(
            error,
            ControlError::Write(WriteError::Refused(_) | WriteError::Unknown(_))
        );
        if is_unanswered && has_lock(device.description()) {
            let now = device.read_groups(bus, |_| false).ok();
            if let Some(lock) = now.as_ref().and_then(lock) {
                let hint = format!("{lock} is on, which may block commands");
                failure.hints.insert(0, hint);
            }
        }
        let may_want_another_value = match error {
            // The failure for this exception names the option already.
            ControlError::Write(WriteError::Refused(code)) => code != Exception::ILLEGAL_VALUE,
            ControlError::NoEffect(_) | ControlError::TimedOut(_) => true,
            _ => false,
        };
        let hint = "some firmware takes another \"on\" value, such as 0x00FF: see --on-value";
        failure.hints(may_want_another_value.then_some(hint))
    }

    fn control_failed(&self, bus: &mut Bus, error: &ControlError<AnyOverview>) -> Failure {
        let target = &self.target;
        let failure = match *error {
            ControlError::Write(error) => return target.write_failed(bus, error),
            ControlError::Lost { error: cause, .. } => target.failed(bus, error, cause, true),
            _ => Failure::new(format_args!("{target}: {error}"))
                .unknown_if(error.is_outcome_unknown()),
        };
        let last = error.state().filter(|state| state.is_plausible());
        let last = last.and_then(describe);
        let failure = failure.hints(last.map(|state| format!("its last state was: {state}")));
        match error {
            ControlError::NotManual(state) if !state.is_plausible() => {
                failure.hints(target.link.hints(&Error::Implausible.into()))
            }
            ControlError::NotManual(_) => {
                failure.hint("`smartgen send manual` selects manual mode")
            }
            ControlError::TransferRest(_) => failure.hint("try again when the transfer has ended"),
            ControlError::NoEffect(state) | ControlError::TimedOut(state)
                if state.alarms().next().is_some() =>
            {
                let mode = state.mode().map_or("", |_| ", and check the mode");
                failure.hint(format_args!("clear the alarms' causes{mode}"))
            }
            ControlError::TimedOut(state) => {
                let mode = "check the mode: starts and breaker commands need manual mode";
                (failure.hints(state.mode().map(|_| mode)))
                    .hint("a slow sequence needs a longer --wait-timeout")
            }
            _ => failure,
        }
    }
}

/// Whether any flag of the model is a lock. A flag is on with all bits set, or else with none.
fn has_lock(model: Description) -> bool {
    let is_locked_by = |word| model.decode(|_, _| word).lock().is_some();
    is_locked_by(u16::MAX) || is_locked_by(0)
}

/// Such as `standby, manual mode`, if the model says that much.
fn describe(state: &AnyOverview) -> Option<String> {
    const TELLING: [&str; 4] = ["_mode", "_on_load", "_master", "_start_output"];
    let is_telling = |point: &Point| TELLING.iter().any(|end| point.name.ends_with(end));
    let flags = state
        .values()
        .filter(|&(point, value)| value == Value::Flag(true) && is_telling(point));
    let flags = flags.map(|(point, _)| point.name.replace('_', " "));
    let mode = state.mode().filter(|&mode| mode != Mode::Unknown);
    // A model that marks no main state is only `online`, which the command has just shown.
    let mut parts = Vec::from_iter(Some(state.state().to_string()).filter(|it| it != "online"));
    for part in flags.chain(mode.map(|mode| format!("{mode} mode"))) {
        if !parts.contains(&part) {
            parts.push(part);
        }
    }
    (!parts.is_empty()).then(|| parts.join(", "))
}
