//! What the port tells of each fall of E.

use crate::{Address, Pins};
use dotglass_spec::Time;

/// One fall of E, and what came of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Strobe {
    /// When E fell.
    pub at: Time,
    /// The lines just before, with the controller's own output on those that it drove. In a
    /// recording they stay as recorded.
    pub pins: Pins,
    /// The part of a byte that the controller expected.
    pub part: Part,
    /// E was high from the start, so the host may never have meant a strobe.
    pub inherited: bool,
    /// What the controller did.
    pub outcome: Outcome,
}

/// How much of a byte a strobe carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// All of it, in 8-bit mode.
    Whole,
    /// The first nibble, in 4-bit mode.
    High,
    /// The second.
    Low,
}

/// What the controller did with a strobe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It took half a byte.
    Nibble,
    /// It completed a byte.
    Done(Transfer),
    /// It was busy, and did not advance its nibble order either.
    Lost,
    /// A line that counts was unknown, so the strobe was skipped.
    Unknown,
    /// It had no supply.
    Unpowered,
}

/// A whole byte that crossed the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    /// Written to the instruction register.
    Instruction(u8),
    /// Written to memory.
    Write {
        /// Where it went.
        address: Address,
        /// What it was.
        byte: u8,
    },
    /// Read from the data register.
    Read {
        /// Where the address counter pointed.
        address: Address,
        /// What the register held.
        byte: u8,
        /// Nothing had loaded the register from that address.
        stale: bool,
    },
    /// The busy flag and the address counter were read.
    Status(u8),
}

impl Transfer {
    /// The byte itself.
    pub const fn byte(self) -> u8 {
        match self {
            Self::Instruction(byte)
            | Self::Status(byte)
            | Self::Write { byte, .. }
            | Self::Read { byte, .. } => byte,
        }
    }
}
