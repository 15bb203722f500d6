//! From a message on a `command` topic to the site, and from its outcome to a `result`.

use std::task::{Context, Waker};
use std::time::{Duration, SystemTime};

use serde::Serialize;
use smartgen_devices::any::{AnyCommand, AnyDevice};
use smartgen_devices::site::{CommandError, Site};
use smartgen_devices::{ControlError, WriteError};
use tokio::sync::mpsc::Sender;
use tokio::sync::watch;
use tokio::task::JoinSet;

use super::freshness::OLDEST;
use super::topics::Message;
use crate::failure::{Failure, Result};
use crate::json::{self, Report};
use crate::parse;

/// A result repeats no more than this of a payload that is no command.
const LONGEST_NAME: usize = 40;

#[derive(Debug, Clone, Default, clap::Args)]
pub struct Policy {
    /// The commands that may be sent, such as start,stop,auto,manual [default: none]
    #[arg(long, value_name = "COMMANDS", value_delimiter = ',')]
    allow: Vec<String>,

    /// How long a command may take to show [default: 2min for start and stop, else 15s]
    #[arg(long, value_name = "TIME", value_parser = parse::duration)]
    wait_timeout: Option<Duration>,
}

impl Policy {
    /// Refuses a name that is no command of any of the units.
    pub fn check(&self, devices: &[AnyDevice]) -> Result {
        let commands = devices
            .iter()
            .flat_map(|device| device.description().commands());
        let mut names: Vec<_> = commands
            .map(|command| parse::name(command.name()))
            .collect();
        names.sort_unstable();
        names.dedup();
        match self
            .allow
            .iter()
            .find(|name| !names.contains(&parse::name(name)))
        {
            Some(name) => Err(Failure::usage(format_args!(
                "--allow: no unit has a command '{name}'"
            ))
            .hints(
                (!names.is_empty()).then(|| format!("their commands are {}", names.join(", "))),
            )),
            None => Ok(()),
        }
    }

    pub fn allows(&self, command: AnyCommand) -> bool {
        self.allow
            .iter()
            .any(|name| parse::name(name) == parse::name(command.name()))
    }
}

/// A message on a unit's `command` topic.
pub struct Request<'a> {
    pub device: AnyDevice,
    pub payload: &'a [u8],
    pub is_retained: bool,
    pub is_fresh: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Outcome {
    TookEffect,
    NotSent,
    Refused,
    Failed,
    TimedOut,
    Unknown,
}

/// Any outcome but [`Outcome::TookEffect`], with its reason.
type Setback = (Outcome, String);

#[derive(Serialize)]
struct Answer {
    command: String,
    outcome: Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

pub struct Commands {
    site: Site,
    policy: Policy,
    /// The commands that the site holds, so its room for each unit bounds them. Dropping these
    /// withdraws those that have not gone out.
    running: JoinSet<()>,
    is_ending: watch::Sender<bool>,
}

impl Commands {
    pub fn new(site: Site, policy: Policy) -> Self {
        Self {
            site,
            policy,
            running: JoinSet::new(),
            is_ending: watch::Sender::new(false),
        }
    }

    /// Gives up the commands that are under way. The future ends when each has its result.
    pub fn end(&mut self) -> impl Future<Output = ()> + use<> {
        self.is_ending.send_replace(true);
        let mut running = std::mem::take(&mut self.running);
        async move { while running.join_next().await.is_some() {} }
    }

    /// Gives a request to the site before it returns, so that a unit's commands keep the order of
    /// their messages. The result goes to `outbox` when it comes, if that has room.
    pub fn take(&mut self, request: &Request<'_>, topic: String, outbox: Sender<Message>) {
        // That is how a retained message is removed.
        if request.payload.is_empty() {
            return;
        }
        let text = String::from_utf8_lossy(request.payload);
        let (device, text) = (request.device, text.trim());
        let found = parse::command(device.description(), text);
        let command = match found {
            Ok(command) => command.name().into(),
            Err(_) => parse::name(text).chars().take(LONGEST_NAME).collect(),
        };
        let found = found.map_err(|error| (Outcome::Refused, error.to_string()));
        let answer = move |result: std::result::Result<(), Setback>| {
            let (outcome, error) = result.err().unzip();
            let report = Report {
                time: Some(json::time(SystemTime::now())),
                model: device.description().name(),
                unit: device.unit(),
                body: Answer {
                    command,
                    outcome: outcome.unwrap_or(Outcome::TookEffect),
                    error,
                },
            };
            let _ = outbox.try_send(Message::json(topic, &report));
        };
        match found.and_then(|command| self.admit(request, command)) {
            Ok(command) => {
                let timeout = self.policy.wait_timeout.unwrap_or(command.usual_timeout());
                let sent = send(self.site.clone(), device.unit(), command, timeout);
                let mut is_ending = self.is_ending.subscribe();
                self.begin(async move {
                    answer(tokio::select! {
                        biased;
                        result = sent => result,
                        _ = is_ending.wait_for(|&is_ending| is_ending) => {
                            Err((Outcome::Unknown, "the bridge was stopped".into()))
                        }
                    });
                });
            }
            Err(setback) => answer(Err(setback)),
        }
    }

    /// A call joins the site's queue when it is first polled, which must not be left to the runtime.
    fn begin(&mut self, call: impl Future<Output = ()> + Send + 'static) {
        while self.running.try_join_next().is_some() {}
        let (mut call, mut context) = (Box::pin(call), Context::from_waker(Waker::noop()));
        if call.as_mut().poll(&mut context).is_pending() {
            self.running.spawn(call);
        }
    }

    fn admit(
        &self,
        request: &Request<'_>,
        command: AnyCommand,
    ) -> std::result::Result<AnyCommand, Setback> {
        if !self.policy.allows(command) {
            Err((Outcome::Refused, "--allow does not name it".into()))
        } else if request.is_retained {
            Err((Outcome::Refused, "a retained command is never sent".into()))
        } else if !request.is_fresh {
            Err((
                Outcome::NotSent,
                format!("it may have been on its way for over {OLDEST:?}"),
            ))
        } else {
            Ok(command)
        }
    }
}

async fn send(
    site: Site,
    unit: u8,
    command: AnyCommand,
    timeout: Duration,
) -> std::result::Result<(), Setback> {
    let setback = |error: CommandError| (outcome(&error), error.to_string());
    if command.is_observable() {
        let sent = site.send_and_wait_async(unit, command, timeout).await;
        return sent.map(drop).map_err(setback);
    }
    site.send_async(unit, command).await.map_err(setback)?;
    Err((
        Outcome::Unknown,
        "it was acknowledged, and has no effect that can be read".into(),
    ))
}

fn outcome(error: &CommandError) -> Outcome {
    use CommandError::{Control, Stopped};
    match error {
        _ if error.is_outcome_unknown() => Outcome::Unknown,
        Control(ControlError::Write(WriteError::NotSent(_))) | Stopped { .. } => Outcome::NotSent,
        Control(ControlError::TimedOut(_)) => Outcome::TimedOut,
        Control(ControlError::NoEffect(_)) => Outcome::Failed,
        _ => Outcome::Refused,
    }
}

#[cfg(test)]
mod tests {
    use smartgen_devices::Hat360;
    use smartgen_devices::hat360::Command::{Auto, CloseS1, Manual, Stop};
    use smartgen_devices::sim::Simulator;

    use super::*;

    /// No spawned task runs here, since the test never gives the runtime a turn.
    #[tokio::test]
    async fn commands_go_out_in_the_order_of_their_messages_whenever_their_tasks_run() {
        let (line, device) = (Simulator::new(Hat360::LINE), Hat360::at(1));
        let unit = line.add(device);
        let (site, mut runner) = Site::builder_on(line).unit(device).build().unwrap();
        let names = ["manual", "Close_S1", "auto", "stop"];
        let policy = Policy {
            allow: names.map(String::from).into(),
            wait_timeout: None,
        };
        let (mut commands, (outbox, _results)) =
            (Commands::new(site, policy), tokio::sync::mpsc::channel(8));
        for name in names {
            let request = Request {
                device: device.into(),
                payload: name.as_bytes(),
                is_retained: false,
                is_fresh: true,
            };
            commands.take(&request, String::new(), outbox.clone());
        }
        runner.run_for(Duration::from_secs(5));
        let sent: Vec<smartgen_devices::hat360::Command> = unit.commands();
        assert_eq!(sent, [Manual, CloseS1, Auto, Stop]);
    }
}
