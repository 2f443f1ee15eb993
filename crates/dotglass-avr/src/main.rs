//! Runs AVR firmware in simavr, against an emulated character LCD.

mod chip;
mod firmware;
mod functions;
mod inputs;
mod run;
mod sim;
mod survey;
mod wired;

use clap::Parser;
use dotglass::{console, options::Shared, units};
use dotglass_emulator::Time;
use std::path::PathBuf;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  dotglass-avr sketch.hex
  dotglass-avr sketch.hex --board uno --pins rs=12,e=11,d4=5,d5=4,d6=3,d7=2 --for 2s
  dotglass-avr sketch.hex --backpack common --address 0x27 --expect 'Hello'
  dotglass-avr menu.elf --set A0=5V --set A0=0.7V@1s --press 2@1.5s
  dotglass-avr main.elf --mcu atmega8 --clock 8MHz --pins rs=PB0,rw=PB1,e=PB2,data=PD

Exit status: 0 if no error was found, 1 if one was, 2 if the input or the call cannot be used.";

/// Run Arduino or other AVR firmware against an emulated character LCD
#[derive(Debug, Parser)]
#[command(version, after_help = EXAMPLES, max_term_width = 100)]
struct Options {
    /// An ELF or Intel HEX file
    firmware: PathBuf,
    /// The Arduino board, which gives the chip, its clock and the pins' numbers [default: uno]
    #[arg(long, value_enum)]
    board: Option<chip::Board>,
    /// Any chip that simavr has, such as atmega8; its pins are then named like PB0
    #[arg(long, conflicts_with = "board", value_name = "CHIP")]
    mcu: Option<String>,
    /// The processor's clock
    #[arg(long, default_value = "16MHz", value_parser = units::clock, value_name = "HZ")]
    clock: u32,
    /// How long after power the processor starts; an Uno's fuses give 65ms
    #[arg(long, default_value = "65ms", value_name = "TIME")]
    boot_delay: Time,
    /// How long to run, from power; it ends sooner once every --expect is met
    #[arg(long = "for", default_value = "3s", value_parser = units::duration, value_name = "TIME")]
    duration: Time,
    /// Put low, high, open or a voltage on a pin, from the start or from a moment; may be repeated
    #[arg(long, value_name = "PIN=LEVEL[@TIME]")]
    set: Vec<String>,
    /// Press a button between a pin and ground for 100 ms; may be repeated
    #[arg(long, value_name = "PIN@TIME")]
    press: Vec<String>,
    #[command(flatten)]
    shared: Shared,
}

fn main() -> ExitCode {
    console::conclude(run::run(&Options::parse()))
}
