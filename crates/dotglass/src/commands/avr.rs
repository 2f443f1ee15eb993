//! `dotglass avr`, which hands over to a program of its own, because simavr is under the GPL and
//! needs C libraries.

use anyhow::{Result, bail};
use std::ffi::OsString;
use std::process::{Command, ExitCode};

/// Run Arduino or other AVR firmware, through dotglass-avr
#[derive(Debug, clap::Args)]
#[command(disable_help_flag = true)]
pub(crate) struct Avr {
    /// The firmware and the options; see `dotglass avr --help`
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

#[cfg(unix)]
fn hand_over(command: &mut Command) -> std::io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
fn hand_over(command: &mut Command) -> std::io::Result<ExitCode> {
    command.status().map(|status| ExitCode::from(status.code().unwrap_or(2) as u8))
}

impl Avr {
    pub(crate) fn execute(self) -> Result<ExitCode> {
        let name = format!("dotglass-avr{}", std::env::consts::EXE_SUFFIX);
        let neighbour = std::env::current_exe()
            .ok()
            .map(|own| own.with_file_name(&name))
            .filter(|path| path.is_file());
        match hand_over(Command::new(neighbour.unwrap_or(name.into())).args(self.arguments)) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => bail!(
                "dotglass-avr is not installed\n  help: on Debian or Ubuntu, in a clone of dotglass:\n    \
                 sudo apt-get install make pkg-config libclang-dev libelf-dev libzstd-dev zlib1g-dev\n    \
                 cargo install --locked --path crates/dotglass-avr"
            ),
            Err(error) => bail!("cannot start dotglass-avr: {error}"),
            Ok(code) => Ok(code),
        }
    }
}
