//! The glass as characters.

use crate::dots::{CELLS, custom_glyph};
use crate::{Address, Controller};
use core::fmt;
use dotglass_spec::timing::Duty;
use dotglass_spec::{Geometry, Rom};

/// The character codes that the controllers put on the glass, with a space where they show nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Screen {
    geometry: Geometry,
    rom: Rom,
    codes: [u8; CELLS],
    cgram: [[u8; 64]; 2],
    tall_font: [bool; 2],
    display_on: bool,
    cursor: Option<(u8, u8)>,
}

impl Screen {
    /// What `controllers` show on a glass. Only 40x4 needs more than one.
    pub fn new(geometry: Geometry, rom: Rom, controllers: &[&Controller]) -> Self {
        let mut screen = Self {
            geometry,
            rom,
            codes: [b' '; CELLS],
            cgram: [[0; 64]; 2],
            tall_font: [false; 2],
            display_on: false,
            cursor: None,
        };
        for (index, controller) in
            controllers.iter().take(geometry.controllers().into()).enumerate()
        {
            screen.cgram[index] = *controller.cgram();
            screen.tall_font[index] = controller.duty() == Duty::Eleventh;
            screen.display_on |= controller.display_on();
        }
        for row in 0..geometry.rows() {
            for column in 0..geometry.columns() {
                let Some(cell) = geometry.locate(row, column) else {
                    continue;
                };
                let Some(controller) = controllers.get(usize::from(cell.controller)) else {
                    continue;
                };
                let Some(address) =
                    controller.shown_at(cell.address).filter(|_| controller.display_on())
                else {
                    continue;
                };
                screen.codes[usize::from(row * geometry.columns() + column)] =
                    controller.ddram()[usize::from(address)];
                if (controller.cursor_on() || controller.blink_on())
                    && controller.address() == Address::Ddram(address)
                {
                    screen.cursor = Some((row, column));
                }
            }
        }
        screen
    }

    /// The glass.
    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    /// The ROM.
    pub fn rom(&self) -> Rom {
        self.rom
    }

    /// The display bit, of either controller.
    pub fn display_on(&self) -> bool {
        self.display_on
    }

    /// The row and column of the cursor, if it or the blink is on and on the glass.
    pub fn cursor(&self) -> Option<(u8, u8)> {
        self.cursor
    }

    /// The row numbered `row` from 0. It is empty if the glass has no such row.
    pub fn row(&self, row: u8) -> Row<'_> {
        let columns = usize::from(self.geometry.columns());
        let codes = if row < self.geometry.rows() {
            &self.codes[usize::from(row) * columns..][..columns]
        } else {
            &[]
        };
        Row {
            screen: self,
            codes,
            controller: self.geometry.locate(row, 0).map_or(0, |cell| cell.controller.into()),
        }
    }

    /// Every row, from the top.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.geometry.rows()).map(|row| self.row(row))
    }

    /// Whether `text` stands somewhere in one row, by the rule of [`Row::shows`].
    pub fn contains(&self, text: &str) -> bool {
        self.rows()
            .any(|row| (0..row.codes.len()).any(|column| row.match_from(column, text).is_some()))
    }
}

/// One row of a [`Screen`].
///
/// It prints as Unicode: a custom glyph as the subscript of its number, `₀` to `₇`, and a ROM glyph
/// that Unicode lacks as `�`.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    screen: &'a Screen,
    codes: &'a [u8],
    controller: usize,
}

impl<'a> Row<'a> {
    /// The character codes, from the left.
    pub fn codes(&self) -> &'a [u8] {
        self.codes
    }

    /// The text that stands for `code`.
    pub fn text(&self, code: u8) -> &'static str {
        const CUSTOM: [&str; 8] = ["₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇"];
        let rom = self.screen.rom;
        match code {
            0x00..=0x0F => CUSTOM[usize::from(code & 7)],
            _ => rom.decode(code).unwrap_or(if *rom.dots(code) == [0; 11] {
                " "
            } else {
                "\u{FFFD}"
            }),
        }
    }

    /// The dots that `code` has in this row, top first: 8 rows, or 11 with the tall font.
    pub fn glyph(&self, code: u8) -> impl Iterator<Item = u8> + use<'a> {
        let tall = self.screen.tall_font[self.controller];
        let rows = match code {
            0x00..=0x0F => custom_glyph(&self.screen.cgram[self.controller], code, tall),
            _ => *self.screen.rom.dots(code),
        };
        rows.into_iter().take(if tall { 11 } else { 8 })
    }

    /// Whether the row reads `text` and then only spaces. A character matches as people mean it:
    /// by its text, by the code that the ROM has for it (`°`), or by a custom glyph that has its
    /// [borrowed dots](Rom::borrowed_dots) (`é`).
    pub fn shows(&self, text: &str) -> bool {
        self.match_from(0, text.trim_end_matches(' '))
            .is_some_and(|end| self.codes[end..].iter().all(|&code| self.text(code) == " "))
    }

    /// The column after `text`, if it stands at `column`.
    fn match_from(&self, mut column: usize, mut text: &str) -> Option<usize> {
        let rom = self.screen.rom;
        while let Some(character) = text.chars().next() {
            let code = *self.codes.get(column)?;
            let borrowed = || {
                code < 0x10
                    && rom
                        .borrowed_dots(character)
                        .is_some_and(|dots| self.glyph(code).take(8).eq(dots))
            };
            text = match text.strip_prefix(self.text(code)) {
                Some(rest) => rest,
                None if rom.encode(character) == Some(code) || borrowed() => {
                    &text[character.len_utf8()..]
                }
                None => return None,
            };
            column += 1;
        }
        Some(column)
    }
}

impl fmt::Display for Row<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.codes.iter().try_for_each(|&code| f.write_str(self.text(code)))
    }
}
