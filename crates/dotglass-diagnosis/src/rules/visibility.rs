//! Text that was written and never became visible.

use super::Tally;
use crate::{Finding, Rule, Setup, words};
use dotglass_emulator::{Address, Controller, Start, Transfer};
use dotglass_spec::{Geometry, Instruction, Time};

/// Why a character is not on show; an index into the arrays below.
const OFF_SCREEN: usize = 0;
const ONE_LINE: usize = 1;
const DISPLAY_OFF: usize = 2;

/// Sets of DDRAM addresses are bit masks.
#[derive(Clone, Debug)]
pub(super) struct Visibility {
    wired: u128,
    /// The addresses on the glass, and the shift and line mode that they were worked out for.
    window: (u128, Option<(u8, bool)>),
    unseen: [u128; 3],
    /// What was written to each address, and when.
    cells: [(u8, Time); 128],
    /// Characters that were overwritten or cleared unseen, with the first one's address and text.
    missed: [Tally<(u8, Vec<u8>)>; 3],
    missed_addresses: u128,
    /// Firmware that shifts the display puts text off the glass on purpose.
    scrolls: bool,
    shifted_on_write: bool,
    address_known: bool,
    display_control: Option<u8>,
}

fn addresses(mask: u128) -> impl Iterator<Item = u8> {
    (0..128).filter(move |address| mask >> address & 1 != 0)
}

fn wired(geometry: Geometry, controller: u8) -> u128 {
    let cells = (0..geometry.rows()).flat_map(|row| {
        (0..geometry.columns()).filter_map(move |column| geometry.locate(row, column))
    });
    cells
        .filter(|cell| cell.controller == controller)
        .fold(0, |mask, cell| mask | 1 << cell.address)
}

impl Visibility {
    pub(super) fn new(setup: &Setup, controller: u8) -> Self {
        Self {
            wired: wired(setup.geometry, controller),
            window: (0, None),
            unseen: [0; 3],
            cells: [(b' ', Time::ZERO); 128],
            missed: Default::default(),
            missed_addresses: 0,
            scrolls: false,
            shifted_on_write: false,
            address_known: setup.start == Start::Reset,
            display_control: None,
        }
    }

    pub(super) fn power_on(&mut self) {
        (self.unseen, self.display_control) = ([0; 3], None);
    }

    /// The addresses that can be seen, as of the last transfer.
    pub(super) fn on_show(&self, controller: &Controller) -> u128 {
        if controller.display_on() { self.window.0 } else { 0 }
    }

    /// `excused` says that another rule reports where this data goes.
    pub(super) fn transfer(
        &mut self,
        at: Time,
        transfer: Transfer,
        controller: &Controller,
        excused: bool,
    ) {
        let mode = Some((controller.display_shift(), controller.two_lines()));
        if self.window.1 != mode {
            let shown = addresses(self.wired).filter_map(|address| controller.shown_at(address));
            self.window = (shown.fold(0, |mask, address| mask | 1 << address), mode);
        }
        match transfer {
            Transfer::Instruction(byte) => self.instruction(byte),
            Transfer::Write { address: Address::Ddram(address), byte } => {
                let cell = 1 << address;
                self.give_up(cell);
                self.cells[usize::from(address)] = (byte, at);
                self.shifted_on_write |= controller.shifts_on_write();
                let reason = match (
                    self.window.0 & cell != 0,
                    !controller.two_lines() && address >= 0x40 && self.wired & cell != 0,
                ) {
                    (true, _) => DISPLAY_OFF,
                    (false, true) => ONE_LINE,
                    (false, false) => OFF_SCREEN,
                };
                if byte != b' ' && !excused && self.address_known {
                    self.unseen[reason] |= cell;
                }
            }
            // What is read back was storage, not text.
            Transfer::Read { address: Address::Ddram(address), .. } => self.forget(1 << address),
            _ => {}
        }
        self.forget(self.on_show(controller));
    }

    fn instruction(&mut self, byte: u8) {
        match Instruction::decode(byte) {
            Some(Instruction::ClearDisplay) => {
                self.give_up(u128::MAX);
                self.cells.fill((b' ', Time::ZERO));
                self.address_known = true;
            }
            Some(Instruction::ReturnHome | Instruction::SetDdramAddress(_)) => {
                self.address_known = true
            }
            Some(Instruction::Shift { display: true, .. }) => self.scrolls = true,
            Some(Instruction::DisplayControl { .. }) => self.display_control = Some(byte),
            _ => {}
        }
    }

    fn forget(&mut self, cells: u128) {
        self.unseen = self.unseen.map(|unseen| unseen & !cells);
    }

    /// What `cells` hold will never be seen now. Text may be replaced while the display is off.
    fn give_up(&mut self, cells: u128) {
        self.count(OFF_SCREEN, cells);
        self.count(ONE_LINE, cells);
        self.forget(cells);
    }

    fn count(&mut self, reason: usize, cells: u128) {
        let (unseen, lost) = (self.unseen[reason], self.unseen[reason] & cells);
        if lost == 0 {
            return;
        }
        let Some(first) = addresses(lost).min_by_key(|&address| self.cells[usize::from(address)].1)
        else {
            return;
        };
        let text = (first..128)
            .zip(&self.cells[first.into()..])
            .take(24)
            .take_while(|(address, cell)| unseen >> address & 1 != 0 || cell.0 == b' ');
        self.missed[reason].add(self.cells[usize::from(first)].1, || {
            (first, text.map(|(_, cell)| cell.0).collect())
        });
        self.missed[reason].count += u64::from(lost.count_ones() - 1);
        if reason == OFF_SCREEN {
            self.missed_addresses |= lost;
        }
    }

    pub(super) fn findings(
        &self,
        setup: &Setup,
        controller: &Controller,
        complete: bool,
    ) -> Vec<Finding> {
        let mut end = self.clone();
        if complete {
            end.count(DISPLAY_OFF, if controller.display_on() { 0 } else { u128::MAX });
            end.give_up(u128::MAX);
        }
        let quote = |text: &[u8]| words::quote(setup.rom, text.iter().copied());
        let off_screen = end.missed[OFF_SCREEN].finding(|at, (address, text)| {
            let message = format!("{} was written outside the {} glass", quote(text), setup.geometry);
            let detail = format!("It went to address 0x{address:02X} at {at:#}. Text does not wrap at the edge of the glass.");
            Finding::new(Rule::OffScreenText, message, end.off_screen_help(setup.geometry)).because(detail)
        });
        let one_line = end.missed[ONE_LINE].finding(|at, (address, text)| {
            let help = format!("select two lines with Function Set 0x{:02X}", if controller.eight_bit() { 0x38 } else { 0x28 });
            Finding::new(Rule::OneLineMode, format!("{} was written to a line that is not driven", quote(text)), help)
                .because(format!("It went to address 0x{address:02X} at {at:#}, while the controller was in one-line mode."))
        });
        let display_off = end.missed[DISPLAY_OFF].finding(|at, (_, text)| {
            let (cause, on) = match self.display_control {
                Some(byte) => (
                    format!("The last Display Control was 0x{byte:02X}, which has the D bit clear"),
                    byte | 4,
                ),
                None => (
                    "The display is off after power-on, and no Display Control was sent".to_owned(),
                    0x0C,
                ),
            };
            Finding::new(
                Rule::DisplayOff,
                format!("{} was written, but the display stayed off", quote(text)),
                format!("switch it on with 0x{on:02X}"),
            )
            .because(format!("{cause}. The text was written at {at:#}."))
        });
        [off_screen.filter(|_| !self.scrolls), one_line, display_off]
            .into_iter()
            .flatten()
            .collect()
    }

    fn off_screen_help(&self, geometry: Geometry) -> String {
        if self.shifted_on_write {
            return "Entry Mode Set has the S bit set, which shifts the display at each write: send 0x06".into();
        }
        let cure = match geometry {
            Geometry::C16X1_SPLIT => "set address 0x40 after the eighth character",
            _ => "shorten the text, or set the cursor to the next row",
        };
        let needed = self.missed_addresses | self.wired;
        let candidates = [Geometry::C16X2, Geometry::C20X2, Geometry::C20X4, Geometry::C40X2];
        let larger =
            [Geometry::C16X1].iter().filter(|_| geometry.rows() == 1).chain(&candidates).find(
                |&&glass| {
                    wired(glass, 0) & self.missed_addresses == self.missed_addresses
                        && (glass.rows() == 1 || wired(glass, 0) & needed == needed)
                },
            );
        larger.map_or(cure.into(), |glass| {
            format!("{cure}; or, if the glass is {glass}, pass --size {glass}")
        })
    }
}
