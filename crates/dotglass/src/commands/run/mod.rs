//! `dotglass run`.
//!
//! The program's system calls come to us through a seccomp filter. A preloaded library would be
//! simpler, but misses static programs and needs a second file beside the binary.

#[cfg(target_os = "linux")]
mod calls;
#[cfg(target_os = "linux")]
mod family;
#[cfg(target_os = "linux")]
mod i2c_dev;
#[cfg(target_os = "linux")]
mod seccomp;
#[cfg(target_os = "linux")]
mod smbus;
#[cfg(target_os = "linux")]
mod supervisor;
#[cfg(target_os = "linux")]
mod wire;

use crate::options::Shared;
use crate::units;
use anyhow::Result;
use dotglass_emulator::Time;
use std::ffi::OsString;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  dotglass run -- python3 clock.py
  dotglass run --watch --size 20x4 --address 0x3F -- ./weather
  dotglass run --for 5s --expect 'LCDproc Server' -- LCDd -f -c LCDd.conf

With --json, the program's standard output goes to standard error.";

/// Run a Linux program with a virtual backpack on /dev/i2c-1
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Run {
    /// The program and its arguments
    #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
    /// The N of /dev/i2c-N
    #[arg(long, default_value_t = 1, value_name = "N")]
    bus: u16,
    /// The bus's clock
    #[arg(long, default_value = "100kHz", value_parser = units::clock, value_name = "HZ")]
    i2c_clock: u32,
    /// Stop the program after this long
    #[arg(long = "for", value_parser = units::duration, value_name = "TIME")]
    duration: Option<Time>,
    #[command(flatten)]
    shared: Shared,
}

impl Run {
    #[cfg(target_os = "linux")]
    pub(crate) fn execute(self) -> Result<ExitCode> {
        supervisor::run(&self)
    }

    #[cfg(not(target_os = "linux"))]
    pub(crate) fn execute(self) -> Result<ExitCode> {
        anyhow::bail!("dotglass run needs Linux")
    }
}
