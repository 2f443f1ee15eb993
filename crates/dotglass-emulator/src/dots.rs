//! The glass as dots: character generator, cursor and blink.

use crate::{Address, Controller};
use dotglass_spec::timing::Duty;
use dotglass_spec::{Geometry, Rom, Time};

/// Cells on the largest glass.
pub(crate) const CELLS: usize = 160;

/// The dots that the controllers drive at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dots {
    geometry: Geometry,
    cells: [[u8; 11]; CELLS],
    tall_font: bool,
    uninitialised: [bool; 2],
}

/// The rows of the CGRAM glyph that `code` selects.
#[inline]
pub(crate) fn custom_glyph(cgram: &[u8; 64], code: u8, tall: bool) -> [u8; 11] {
    let (base, rows) =
        if tall { (usize::from(code & 6) * 8, 11) } else { (usize::from(code & 7) * 8, 8) };
    core::array::from_fn(|row| if row < rows { cgram[base + row] & 0x1F } else { 0 })
}

impl Dots {
    /// What `controllers` drive on a glass at `at`. Only 40x4 needs more than one.
    #[inline]
    pub fn new(geometry: Geometry, rom: Rom, controllers: &[&Controller], at: Time) -> Self {
        let mut dots =
            Self { geometry, cells: [[0; 11]; CELLS], tall_font: false, uninitialised: [false; 2] };
        for (index, controller) in (0..geometry.controllers()).zip(controllers) {
            dots.tall_font |= controller.duty() == Duty::Eleventh;
            dots.uninitialised[usize::from(index)] =
                !controller.two_lines() && !controller.display_on() && geometry.needs_two_lines();
            if controller.display_on() {
                dots.draw(index, controller, rom, at);
            }
        }
        dots
    }

    fn draw(&mut self, index: u8, controller: &Controller, rom: Rom, at: Time) {
        let tall = controller.duty() == Duty::Eleventh;
        let rows = if tall { 11 } else { 8 };
        let block = controller.blink_on()
            && at.as_ps().div_euclid(controller.blink_phase().as_ps()) % 2 != 0;
        let cursor = Some(controller.address()).filter(|_| block || controller.cursor_on());
        let geometry = self.geometry;
        for (row, cells) in
            (0..geometry.rows()).zip(self.cells.chunks_exact_mut(geometry.columns().into()))
        {
            for (column, dots) in (0..).zip(cells) {
                let cell = geometry.locate(row, column).filter(|cell| cell.controller == index);
                let Some(address) = cell.and_then(|cell| controller.shown_at(cell.address)) else {
                    continue;
                };
                *dots = match controller.ddram()[usize::from(address & 0x7F)] {
                    code @ 0x00..=0x0F => custom_glyph(controller.cgram(), code, tall),
                    code => *rom.dots(code),
                };
                if !tall {
                    dots[8..].fill(0);
                }
                if cursor == Some(Address::Ddram(address)) {
                    dots[if block { 0 } else { rows - 1 }..rows].fill(0x1F);
                }
            }
        }
    }

    /// The glass.
    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    /// Rows of dots in a character: 8, or 11 with the tall font.
    pub fn height(&self) -> u8 {
        if self.tall_font { 11 } else { 8 }
    }

    /// The rows of one cell, top first, with bit 4 at the left. Empty if the glass has no such cell.
    pub fn cell(&self, row: u8, column: u8) -> &[u8] {
        match self.geometry.locate(row, column) {
            Some(_) => {
                &self.cells[usize::from(row * self.geometry.columns() + column)]
                    [..self.height().into()]
            }
            None => &[],
        }
    }

    /// Whether the cell is one of the dark boxes of a display that was never initialised. After its
    /// reset the controller scans one line only, which drives that line's unlit dots too hard.
    pub fn is_box(&self, row: u8, column: u8) -> bool {
        self.geometry.locate(row, column).is_some_and(|cell| {
            cell.address < 0x40 && self.uninitialised[usize::from(cell.controller)]
        })
    }
}
