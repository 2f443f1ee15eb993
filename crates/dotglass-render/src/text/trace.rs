//! A line for each transfer.

use super::{DIM, paint, style_of};
use crate::log::{Log, mark};
use dotglass_diagnosis::{Entry, Fate, Setup, Severity};
use dotglass_emulator::{Rom, Time};

/// Lines held back, because it can take this many to learn that they were garbled.
const DELAY: usize = 64;

/// Turns a rig's entries into lines, a little behind them.
#[derive(Clone, Debug)]
pub struct Trace {
    log: Log,
    rom: Rom,
    two_controllers: bool,
    colour: bool,
}

impl Trace {
    /// A trace of a module that is set up like this.
    pub fn new(setup: &Setup, colour: bool) -> Self {
        Self {
            log: Log::default(),
            rom: setup.rom,
            two_controllers: setup.geometry.controllers() > 1,
            colour,
        }
    }

    /// Takes an entry, and gives an earlier one's line once that is settled.
    pub fn entry(&mut self, entry: Entry) -> Option<String> {
        self.log.push(entry);
        if self.log.0.len() > DELAY { self.next() } else { None }
    }

    /// Marks what `controller` took from `since` on as garbled.
    pub fn garbled(&mut self, controller: u8, since: Time) {
        self.log.garbled(controller, since);
    }
}

/// The lines that are still held back.
impl Iterator for Trace {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        let (entry, count) = self.log.0.pop_front()?;
        let at = paint(format_args!("{:>12.4} ms", entry.at.as_secs_f64() * 1e3), DIM, self.colour);
        let enable = if self.two_controllers {
            format!("E{}  ", entry.controller + 1)
        } else {
            String::new()
        };
        let repeats = if count > 1 { format!(" (×{count})") } else { String::new() };
        let what = format!(
            "{enable}{:<11} {:>2}  {}{repeats}",
            entry.kind(),
            entry.hex(),
            entry.meaning(self.rom)
        );
        Some(match entry.fate {
            Fate::Taken => format!("{at}  {what}\n"),
            fate => format!(
                "{at}  {}\n",
                paint(
                    format_args!("{what:<48} ← {}", mark(fate)),
                    style_of(Severity::Error),
                    self.colour
                )
            ),
        })
    }
}
