//! The `smartgen` command, with the built-in models.

fn main() -> std::process::ExitCode {
    smartgen_cli::main_with(&[])
}
