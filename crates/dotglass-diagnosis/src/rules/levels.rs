//! Lines at levels that cannot work: unknown, driven from both ends, or stuck.

use super::{Tally, is_read};
use crate::{Finding, Rule, Setup, words};
use dotglass_emulator::{Level, Line, Outcome, Part, Start, Strobe, Transfer};
use dotglass_spec::Time;

#[derive(Clone, Debug, Default)]
pub(super) struct Levels {
    strobes: Tally<()>,
    reads: u64,
    data_writes: u64,
    floating_rw: bool,
    initialised: bool,
    unknown: Tally<Vec<Line>>,
    contention: Tally<u8>,
    /// Since when both ends have been driving, and which lines.
    overlap: Option<(Time, u8)>,
}

fn data_lines(mask: u8) -> impl Iterator<Item = Line> {
    Line::DATA.into_iter().filter(move |&line| mask >> line as u8 & 1 != 0)
}

impl Levels {
    pub(super) fn strobes(&self) -> u64 {
        self.strobes.count
    }

    pub(super) fn took_an_instruction(&self) -> bool {
        self.initialised
    }

    pub(super) fn first_unknown_at(&self) -> Option<Time> {
        self.unknown.first_at()
    }

    pub(super) fn strobe(&mut self, strobe: &Strobe) {
        if strobe.inherited {
            return;
        }
        self.strobes.add(strobe.at, || ());
        self.reads += u64::from(is_read(strobe));
        self.data_writes += u64::from(!is_read(strobe) && strobe.pins.is_high(Line::Rs));
        self.floating_rw = strobe.pins.level(Line::Rw) == Level::Floating;
        match strobe.outcome {
            Outcome::Done(Transfer::Instruction(1..)) => self.initialised = true,
            Outcome::Unknown => self.unknown.add(strobe.at, || {
                let lines = [Line::Rs, Line::Rw]
                    .into_iter()
                    .chain(data_lines(if strobe.part == Part::Whole { 0xFF } else { 0xF0 }));
                lines.filter(|&line| strobe.pins.level(line) == Level::Unknown).collect()
            }),
            _ => {}
        }
    }

    /// From `at` on, host and controller both drive the data lines in `both`.
    pub(super) fn drivers(&mut self, at: Time, both: u8) {
        match self.overlap {
            None if both != 0 => self.overlap = Some((at, both)),
            Some((since, lines)) if both == 0 => {
                self.overlap = None;
                if at > since {
                    self.contention.add(since, || lines);
                }
            }
            _ => {}
        }
    }

    pub(super) fn unknown(&self) -> Option<Finding> {
        self.unknown.finding(|at, lines| {
            let names = if lines.ends_with(&Line::DATA) && lines.len() == 8 {
                "D0 to D7".into()
            } else {
                words::list(lines)
            };
            let help =
                "give the signal a reset value, and check that any memory it comes from is loaded";
            Finding::new(
                Rule::UnknownLevel,
                format!(
                    "{names} {} x when E fell at {at:#}",
                    if lines.len() > 1 { "were" } else { "was" }
                ),
                help,
            )
            .because(format!(
                "{} of {} strobes were skipped for that.",
                self.unknown.count, self.strobes.count
            ))
        })
    }

    pub(super) fn contention(&self) -> Option<Finding> {
        self.contention.finding(|at, &lines| {
            let message = format!("host and display both drove {} at {at:#}", words::list(data_lines(lines)));
            let help = "before a read, make the data pins inputs, or write them high if they are open-drain or on a PCF8574";
            Finding::new(Rule::BusContention, message, help).because("The display drives the bus whenever E and R/W are both high.")
        })
    }

    pub(super) fn never_initialised(&self, setup: &Setup) -> Option<Finding> {
        let all = self.strobes.count;
        let (detail, help) = if self.initialised || setup.start != Start::Reset {
            return None;
        } else if self.reads == all && self.floating_rw {
            (
                "R/W was floating, and its pull-up made every strobe a read.",
                "tie R/W (pin 5) to ground, or drive it low to write",
            )
        } else if self.reads == all {
            (
                "R/W was high at every strobe, so each was a read.",
                "tie R/W (pin 5) to ground, or drive it low to write",
            )
        } else if self.reads + self.data_writes == all {
            (
                "RS was high at every write, so each was data.",
                "check the wire to RS (pin 4), and initialise the display before writing text",
            )
        } else {
            (
                "Every instruction was 0x00, which does nothing.",
                "check the wires to the data lines, and that their pins are outputs",
            )
        };
        let message = format!(
            "no instruction was accepted in {all} strobe{}",
            if all == 1 { "" } else { "s" }
        );
        self.strobes
            .first_at()
            .map(|at| Finding::new(Rule::NeverInitialised, message, help).because(detail).at(at, 1))
    }
}
