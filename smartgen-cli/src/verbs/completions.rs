//! `completions`: a script for the user's shell.

use std::path::PathBuf;

use clap::Command;
use clap_complete::Shell;

use crate::failure::Result;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  source <(smartgen completions bash)
  smartgen completions zsh > ~/.zfunc/_smartgen
  smartgen completions fish > ~/.config/fish/completions/smartgen.fish";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Args, mut command: Command) -> Result {
    // A program with models of its own has a name of its own.
    let path = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    let name = path.file_stem().and_then(|name| name.to_str());
    // The script is made in memory, because the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut command,
        name.unwrap_or("smartgen"),
        &mut script,
    );
    output::say(String::from_utf8_lossy(&script).trim_end())
}
