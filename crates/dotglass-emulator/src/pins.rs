//! The levels that a host puts on the module's lines.

use core::fmt;

/// A line between the host and the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the data lines need no more than their names")]
pub enum Line {
    D0,
    D1,
    D2,
    D3,
    D4,
    D5,
    D6,
    D7,
    /// Register select: high for data.
    Rs,
    /// High to read.
    Rw,
    /// Enable.
    E,
    /// The enable of a 40x4 module's second controller.
    E2,
    /// The backlight's switch: it is on unless this is low.
    Backlight,
    /// The supply: it is on unless this is low.
    Vdd,
}

impl Line {
    /// D0 to D7.
    pub const DATA: [Self; 8] =
        [Self::D0, Self::D1, Self::D2, Self::D3, Self::D4, Self::D5, Self::D6, Self::D7];
    /// Every line.
    pub const ALL: &[Self] = &[
        Self::E,
        Self::E2,
        Self::Rs,
        Self::Rw,
        Self::D0,
        Self::D1,
        Self::D2,
        Self::D3,
        Self::D4,
        Self::D5,
        Self::D6,
        Self::D7,
        Self::Backlight,
        Self::Vdd,
    ];

    #[inline]
    const fn mask(self) -> u16 {
        1 << self as u16
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NAMES: [&str; 14] =
            ["D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7", "RS", "RW", "E", "E2", "BL", "VDD"];
        f.pad(NAMES[*self as usize])
    }
}

/// What is put on one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Level {
    /// Driven low.
    Low,
    /// Driven high.
    High,
    /// Not driven. Pull-ups make this high, except on E, which keeps its last level.
    #[default]
    Floating,
    /// A simulator's x.
    Unknown,
}

impl From<bool> for Level {
    #[inline]
    fn from(high: bool) -> Self {
        if high { Self::High } else { Self::Low }
    }
}

/// The levels on all lines at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pins {
    // A line in neither mask floats, and one in both is unknown.
    low: u16,
    high: u16,
}

impl Pins {
    /// Nothing is driven. Mind that a floating R/W means read.
    pub const FLOATING: Self = Self { low: 0, high: 0 };

    /// With `line` at `level`.
    #[inline]
    #[must_use]
    pub fn with(self, line: Line, level: impl Into<Level>) -> Self {
        let level = level.into();
        let put = |mask: u16, set: bool| mask & !line.mask() | (u16::from(set) * line.mask());
        Self {
            low: put(self.low, matches!(level, Level::Low | Level::Unknown)),
            high: put(self.high, matches!(level, Level::High | Level::Unknown)),
        }
    }

    /// With the data lines in `wired` driven to `byte`, and the other data lines floating.
    #[inline]
    #[must_use]
    pub const fn with_data(self, byte: u8, wired: u8) -> Self {
        Self {
            low: self.low & 0xFF00 | (!byte & wired) as u16,
            high: self.high & 0xFF00 | (byte & wired) as u16,
        }
    }

    /// What is put on `line`.
    #[inline]
    pub const fn level(self, line: Line) -> Level {
        match (self.low & line.mask() != 0, self.high & line.mask() != 0) {
            (true, false) => Level::Low,
            (false, true) => Level::High,
            (false, false) => Level::Floating,
            (true, true) => Level::Unknown,
        }
    }

    /// Whether `line` reads as high through a pull-up.
    #[inline]
    pub const fn is_high(self, line: Line) -> bool {
        self.low & line.mask() == 0
    }

    /// D0 to D7 as they read through their pull-ups.
    #[inline]
    pub const fn data(self) -> u8 {
        !self.low as u8
    }

    /// The data lines that are not floating.
    #[inline]
    pub const fn driven_data(self) -> u8 {
        (self.low | self.high) as u8
    }

    /// The data lines that are unknown.
    #[inline]
    pub const fn unknown_data(self) -> u8 {
        (self.low & self.high) as u8
    }

    #[inline]
    pub(crate) const fn address_is_unknown(self) -> bool {
        self.low & self.high & (Line::Rs.mask() | Line::Rw.mask()) != 0
    }
}
