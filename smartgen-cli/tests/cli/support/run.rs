//! Running the binary to its end.

use std::time::Duration;

use super::PROGRAM;

/// How long anything may take on a loaded machine before a test gives up.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// The binary with these arguments, split at spaces, and no colour settings from outside.
pub fn command(arguments: &str) -> std::process::Command {
    let mut command = std::process::Command::new(PROGRAM);
    command.args(arguments.split_whitespace());
    for name in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
        command.env_remove(name);
    }
    command
}

/// Runs the binary to its end, with no terminal.
pub fn smartgen(arguments: &str) -> Run {
    smartgen_fed(arguments, [])
}

/// As [`smartgen`], with `input` on standard input.
pub fn smartgen_fed(arguments: &str, input: impl Into<Vec<u8>>) -> Run {
    let mut command = assert_cmd::Command::from_std(command(arguments));
    let output = command
        .timeout(PATIENCE)
        .write_stdin(input)
        .output()
        .unwrap();
    Run {
        code: output.status.code(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Standard output holds `text`, where any run of spaces counts as one.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(
            squeeze(&self.stdout).contains(text),
            "no {text:?} in:\n{}",
            self.stdout
        );
        self
    }

    /// Standard error holds `text`, where any run of spaces counts as one.
    #[track_caller]
    pub fn complains(self, text: &str) -> Self {
        assert!(
            squeeze(&self.stderr).contains(text),
            "no {text:?} in:\n{}",
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

pub fn squeeze(text: &str) -> String {
    let words: Vec<_> = text.split(' ').filter(|word| !word.is_empty()).collect();
    words.join(" ")
}
