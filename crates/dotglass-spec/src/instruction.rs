//! The eight instructions that are written with RS low.

use core::fmt;

/// The way that the cursor or the display moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Towards lower addresses, for the cursor.
    Left,
    /// Towards higher addresses, for the cursor.
    Right,
}

/// A byte written to the instruction register. The datasheets' other three instructions (the
/// status read, the data write and the data read) are told apart by RS and R/W.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// Fills DDRAM with spaces, returns home, and sets I/D.
    ClearDisplay,
    /// Sets DDRAM address 0 and undoes the display shift.
    ReturnHome,
    /// Says what follows each data transfer.
    EntryModeSet {
        /// I/D: the address counter counts up.
        increment: bool,
        /// S: a write to DDRAM shifts the display.
        shift: bool,
    },
    /// Says what the glass shows.
    DisplayControl {
        /// D: the text.
        display: bool,
        /// C: a line under the cursor's cell.
        cursor: bool,
        /// B: a block that blinks in the cursor's cell.
        blink: bool,
    },
    /// Moves the cursor or the whole display by one cell.
    Shift {
        /// S/C: the display moves, and the address counter stays.
        display: bool,
        /// R/L.
        direction: Direction,
    },
    /// Sets the bus width, the number of lines and the font.
    FunctionSet {
        /// DL: a byte takes one strobe, not two.
        eight_bit: bool,
        /// N.
        two_lines: bool,
        /// F: glyphs have 11 rows. N overrides it.
        tall_font: bool,
    },
    /// Points the address counter into CGRAM; six bits count.
    SetCgramAddress(u8),
    /// Points the address counter into DDRAM; seven bits count.
    SetDdramAddress(u8),
}

impl Instruction {
    /// The instruction that `byte` stands for. Only 0x00 is none.
    #[inline]
    pub const fn decode(byte: u8) -> Option<Self> {
        Some(match byte {
            0x00 => return None,
            0x01 => Self::ClearDisplay,
            0x02..=0x03 => Self::ReturnHome,
            0x04..=0x07 => Self::EntryModeSet { increment: byte & 2 != 0, shift: byte & 1 != 0 },
            0x08..=0x0F => Self::DisplayControl {
                display: byte & 4 != 0,
                cursor: byte & 2 != 0,
                blink: byte & 1 != 0,
            },
            0x10..=0x1F => Self::Shift {
                display: byte & 8 != 0,
                direction: if byte & 4 != 0 { Direction::Right } else { Direction::Left },
            },
            0x20..=0x3F => Self::FunctionSet {
                eight_bit: byte & 0x10 != 0,
                two_lines: byte & 8 != 0,
                tall_font: byte & 4 != 0,
            },
            0x40..=0x7F => Self::SetCgramAddress(byte & 0x3F),
            0x80..=0xFF => Self::SetDdramAddress(byte & 0x7F),
        })
    }

    /// The byte to send, with the don't-care bits low.
    #[inline]
    pub const fn encode(self) -> u8 {
        match self {
            Self::ClearDisplay => 0x01,
            Self::ReturnHome => 0x02,
            Self::EntryModeSet { increment, shift } => 0x04 | (increment as u8) << 1 | shift as u8,
            Self::DisplayControl { display, cursor, blink } => {
                0x08 | (display as u8) << 2 | (cursor as u8) << 1 | blink as u8
            }
            Self::Shift { display, direction } => {
                0x10 | (display as u8) << 3 | (matches!(direction, Direction::Right) as u8) << 2
            }
            Self::FunctionSet { eight_bit, two_lines, tall_font } => {
                0x20 | (eight_bit as u8) << 4 | (two_lines as u8) << 3 | (tall_font as u8) << 2
            }
            Self::SetCgramAddress(address) => 0x40 | address & 0x3F,
            Self::SetDdramAddress(address) => 0x80 | address,
        }
    }

    /// Whether it is one of the two that take milliseconds.
    #[inline]
    pub const fn is_slow(self) -> bool {
        matches!(self, Self::ClearDisplay | Self::ReturnHome)
    }

    /// Its name, without its arguments.
    pub const fn name(self) -> &'static str {
        match self {
            Self::ClearDisplay => "Clear Display",
            Self::ReturnHome => "Return Home",
            Self::EntryModeSet { .. } => "Entry Mode Set",
            Self::DisplayControl { .. } => "Display Control",
            Self::Shift { display: true, .. } => "Display Shift",
            Self::Shift { display: false, .. } => "Cursor Shift",
            Self::FunctionSet { .. } => "Function Set",
            Self::SetCgramAddress(_) => "Set CGRAM Address",
            Self::SetDdramAddress(_) => "Set DDRAM Address",
        }
    }
}

/// The name and the arguments in words.
impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let either = |bit, set, clear| if bit { set } else { clear };
        f.write_str(self.name())?;
        match *self {
            Self::ClearDisplay | Self::ReturnHome => Ok(()),
            Self::EntryModeSet { increment, shift } => {
                write!(
                    f,
                    ": {}{}",
                    either(increment, "increment", "decrement"),
                    either(shift, ", shift", "")
                )
            }
            Self::DisplayControl { display, cursor, blink } => {
                write!(
                    f,
                    ": {}{}{}",
                    either(display, "on", "off"),
                    either(cursor, ", cursor", ""),
                    either(blink, ", blink", "")
                )
            }
            Self::Shift { direction, .. } => {
                f.write_str(either(direction == Direction::Right, ": right", ": left"))
            }
            Self::FunctionSet { eight_bit, two_lines, tall_font } => write!(
                f,
                ": {}, {}{}",
                either(eight_bit, "8-bit", "4-bit"),
                either(two_lines, "two lines", "one line"),
                either(tall_font && !two_lines, ", tall font", "")
            ),
            Self::SetCgramAddress(address) | Self::SetDdramAddress(address) => {
                write!(f, " 0x{address:02X}")
            }
        }
    }
}
