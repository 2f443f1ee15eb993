//! Data that went to the wrong place, or came from nowhere.

use super::Tally;
use crate::{Finding, Rule, Setup, words};
use dotglass_emulator::{Address, Controller, Transfer};
use dotglass_spec::{Geometry, Instruction, Time};

#[derive(Clone, Copy, Debug)]
struct Stray {
    address: u8,
    two_lines: bool,
    lands_at: u8,
}

/// Printable bytes in a row that went to CGRAM.
#[derive(Clone, Debug, Default)]
struct Run {
    since: Time,
    text: Vec<u8>,
    /// It began where a glyph had just been completed.
    follows_glyph: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    /// The undefined address that was last set, and whether data has followed.
    stray: Option<(Stray, bool)>,
    strays: Tally<Stray>,
    /// The same, where two-line mode would have defined it.
    strays_for_one_line: Tally<Stray>,
    stale: Tally<bool>,
    wrote_last: bool,
    /// Glyph rows written since the last Set CGRAM Address.
    rows: u32,
    run: Run,
    text: Tally<Vec<u8>>,
}

fn is_defined(address: u8, two_lines: bool) -> bool {
    if two_lines { address & 0x3F < 40 } else { address < 80 }
}

impl Stray {
    fn needs_two_lines(self) -> bool {
        !self.two_lines && is_defined(self.address, true)
    }
}

impl Memory {
    /// Whether what is being written is reported here, so that no other rule need say more.
    pub(super) fn is_at_undefined_address(&self, geometry: Geometry) -> bool {
        self.stray.is_some_and(|(stray, _)| !(stray.needs_two_lines() && geometry.rows() == 4))
    }

    pub(super) fn transfer(&mut self, at: Time, transfer: Transfer, controller: &Controller) {
        match transfer {
            Transfer::Status(_) => return,
            Transfer::Instruction(byte) => self.instruction(byte, controller),
            Transfer::Read { stale: true, .. } => self.stale.add(at, || self.wrote_last),
            Transfer::Read { .. } => {}
            Transfer::Write { address: Address::Cgram(_), byte } => self.cgram_write(at, byte),
            Transfer::Write { .. } => {
                if let Some((stray, used @ false)) = &mut self.stray {
                    *used = true;
                    let tally = if stray.needs_two_lines() {
                        &mut self.strays_for_one_line
                    } else {
                        &mut self.strays
                    };
                    tally.add(at, || *stray);
                }
            }
        }
        self.wrote_last = matches!(transfer, Transfer::Write { .. });
    }

    fn instruction(&mut self, byte: u8, controller: &Controller) {
        let (Address::Ddram(lands_at) | Address::Cgram(lands_at), two_lines) =
            (controller.address(), controller.two_lines());
        self.stray = match Instruction::decode(byte) {
            Some(Instruction::SetDdramAddress(address)) if !is_defined(address, two_lines) => {
                Some((Stray { address, two_lines, lands_at }, false))
            }
            Some(
                Instruction::SetDdramAddress(_)
                | Instruction::SetCgramAddress(_)
                | Instruction::ClearDisplay
                | Instruction::ReturnHome,
            ) => None,
            _ => return,
        };
        self.end_run();
        self.rows = 0;
    }

    fn cgram_write(&mut self, at: Time, byte: u8) {
        if !(0x20..0x7F).contains(&byte) {
            self.end_run();
            self.rows = self.rows.wrapping_add(1);
        } else if self.run.text.is_empty() {
            // Glyphs are often sent with seven rows.
            self.run = Run {
                since: at,
                text: vec![byte],
                follows_glyph: self.rows > 0 && matches!(self.rows % 8, 0 | 7),
            };
        } else if self.run.text.len() < 40 {
            self.run.text.push(byte);
        }
    }

    fn end_run(&mut self) {
        let run = std::mem::take(&mut self.run);
        // Rows with stray high bits are printable too, but seldom spell anything.
        let letters = run
            .text
            .iter()
            .filter(|byte| byte.is_ascii_alphanumeric())
            .fold(0_u128, |set, byte| set | 1 << byte);
        let wordy = run
            .text
            .iter()
            .filter(|byte| byte.is_ascii_alphanumeric() || b" .,:!".contains(byte))
            .count()
            * 4
            >= run.text.len() * 3;
        if wordy && letters.count_ones() >= if run.follows_glyph { 1 } else { 4 } {
            self.text.add(run.since, || run.text);
        }
    }

    pub(super) fn findings(&self, setup: &Setup) -> Vec<Finding> {
        let mut settled = self.clone();
        settled.end_run();
        let text = settled.text.finding(|at, text| {
            let message = format!("{} went into CGRAM at {at:#}", words::quote(setup.rom, text.iter().copied()));
            Finding::new(Rule::TextInCgram, message, "set the cursor (Set DDRAM Address) after defining a glyph")
                .because("After Set CGRAM Address, data goes to the glyphs until a DDRAM address is set. The text overwrote them.")
        });
        let stale = self.stale.finding(|at, &wrote_last| {
            let detail = if wrote_last {
                "It came straight after a write, so it gave the byte just written."
            } else {
                "No address had been set for it."
            };
            Finding::new(
                Rule::StaleRead,
                format!("the data read at {at:#} was stale"),
                "set the address just before reading",
            )
            .because(detail)
        });
        // On a four-row glass these are rows that one-line mode leaves dark, which is its own finding.
        let one_line = Some(&self.strays_for_one_line).filter(|_| setup.geometry.rows() != 4);
        let strays = [Some(&self.strays), one_line]
            .into_iter()
            .flatten()
            .map(|tally| tally.finding(|at, stray| stray.finding(at, setup.geometry)));
        [text, stale].into_iter().chain(strays).flatten().collect()
    }
}

impl Stray {
    fn finding(self, at: Time, geometry: Geometry) -> Finding {
        let defined = if self.two_lines {
            "With two lines the addresses are 0x00-0x27 and 0x40-0x67"
        } else {
            "With one line the addresses are 0x00-0x4F"
        };
        let fate = if self.lands_at == self.address {
            "Nothing there can be shown".to_owned()
        } else {
            format!(
                "One module was seen to go to 0x{:02X} instead, as ours does; others may not",
                self.lands_at
            )
        };
        let mut starts: Vec<u8> = (0..geometry.rows())
            .filter_map(|row| geometry.locate(row, 0))
            .map(|cell| cell.address)
            .collect();
        starts.truncate(starts.len() / usize::from(geometry.controllers()));
        let help = format!(
            "the rows of a {geometry} glass start at {}",
            words::list(starts.iter().map(|start| format!("0x{start:02X}")))
        );
        Finding::new(
            Rule::UndefinedAddress,
            format!("data went to address 0x{:02X} at {at:#}", self.address),
            help,
        )
        .because(format!("{defined}. {fate}."))
    }
}
