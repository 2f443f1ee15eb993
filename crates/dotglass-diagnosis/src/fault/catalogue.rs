//! What can be wrong between the host and the module's pins.

use dotglass_emulator::{Line, Pins};
use std::ops::{BitAnd, BitOr, BitXor, Not};

/// A set of lines; or, as levels, the lines that are high.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Lines(pub u16);

impl Lines {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const RS: Self = Self::of(Line::Rs);
    pub(crate) const RW: Self = Self::of(Line::Rw);
    pub(crate) const E: Self = Self::of(Line::E);
    pub(crate) const LOW_DATA: Self = Self(0x0F);
    pub(crate) const HIGH_DATA: Self = Self(0xF0);
    pub(crate) const DATA: Self = Self(0xFF);

    pub(crate) const fn of(line: Line) -> Self {
        Self(1 << line as u16)
    }

    /// RS, R/W, the data lines and the backlight, as they read through their pull-ups.
    #[inline]
    pub(crate) fn levels(pins: Pins) -> Self {
        let level = |line| u16::from(pins.is_high(line)) << line as u16;
        Self(u16::from(pins.data()) | level(Line::Rs) | level(Line::Rw) | level(Line::Backlight))
    }

    pub(crate) fn has(self, other: Self) -> bool {
        self & other == other
    }

    pub(crate) fn data(self) -> u8 {
        self.0 as u8
    }

    pub(crate) fn count(self) -> u32 {
        self.0.count_ones()
    }

    /// In the order of the module's pins.
    pub(crate) fn iter(self) -> impl Iterator<Item = Line> + Clone {
        let controls = [Line::Rs, Line::Rw, Line::E];
        let all = controls.into_iter().chain(Line::DATA).chain([Line::Backlight]);
        all.filter(move |&line| self.has(Self::of(line)))
    }

    /// Every subset, from itself down to the empty one.
    pub(crate) fn subsets(self) -> impl Iterator<Item = Self> + Clone {
        std::iter::successors(Some(self), move |last| Some(Self(last.0.checked_sub(1)?) & self))
    }
}

macro_rules! operator {
    ($name:ident $method:ident) => {
        impl $name for Lines {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    };
}

operator!(BitAnd bitand);
operator!(BitOr bitor);
operator!(BitXor bitxor);

impl Not for Lines {
    type Output = Self;
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl FromIterator<Line> for Lines {
    fn from_iter<T: IntoIterator<Item = Line>>(lines: T) -> Self {
        lines.into_iter().fold(Self::NONE, |set, line| set | Self::of(line))
    }
}

/// Which level bridged lines take when their drivers disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Winner {
    High,
    Low,
    /// The others are not driven at all, and follow this one.
    Line(Line),
}

/// A wire that ends on the wrong pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wire {
    /// What the host sends on it.
    pub meant_for: Line,
    pub goes_to: Line,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// `lines` stay at their levels in `levels`.
    Stuck {
        lines: Lines,
        levels: Lines,
    },
    Bridged {
        lines: Lines,
        winner: Winner,
    },
    Crossed(Vec<Wire>),
    /// The low half of each byte comes first.
    NibblesSwapped,
    EnableInverted,
}

impl Fault {
    pub(crate) fn exchange(a: Line, b: Line) -> Self {
        Self::Crossed(vec![Wire { meant_for: a, goes_to: b }, Wire { meant_for: b, goes_to: a }])
    }

    /// The wire for each of `meant_for` goes to the line at the same place in `goes_to`.
    pub(crate) fn crossing(meant_for: &[Line], goes_to: &[Line]) -> Self {
        let wires = meant_for.iter().zip(goes_to).filter(|(a, b)| a != b);
        Self::Crossed(wires.map(|(&meant_for, &goes_to)| Wire { meant_for, goes_to }).collect())
    }

    /// The lines to look at.
    pub(crate) fn lines(&self) -> Lines {
        match self {
            Self::Stuck { lines, .. } | Self::Bridged { lines, .. } => *lines,
            Self::Crossed(wires) => wires.iter().map(|wire| wire.goes_to).collect(),
            Self::NibblesSwapped => Lines::NONE,
            Self::EnableInverted => Lines::E,
        }
    }

    /// The levels at the module when the host sends `sent`.
    pub(crate) fn apply(&self, sent: Lines) -> Lines {
        let lines = self.lines();
        let changed = match *self {
            Self::Stuck { levels, .. } => levels,
            Self::Bridged { winner, .. } => {
                let is_high = match winner {
                    Winner::High => sent & lines != Lines::NONE,
                    Winner::Low => sent.has(lines),
                    Winner::Line(line) => sent.has(Lines::of(line)),
                };
                if is_high { lines } else { Lines::NONE }
            }
            Self::Crossed(ref wires) => {
                let high = wires.iter().filter(|wire| sent.has(Lines::of(wire.meant_for)));
                high.map(|wire| wire.goes_to).collect()
            }
            Self::NibblesSwapped => Lines::NONE,
            Self::EnableInverted => !sent,
        };
        sent & !lines | changed & lines
    }

    /// All that the host can have sent for the module to get `seen`.
    pub(crate) fn origins(&self, seen: Lines) -> Vec<Lines> {
        let lines = self.lines();
        let candidates = lines.subsets().map(|levels| seen & !lines | levels);
        candidates.filter(|&sent| self.apply(sent) == seen).collect()
    }

    /// Whether it destroys what some lines carried, so that a reading has to guess.
    pub(crate) fn loses_information(&self) -> bool {
        matches!(self, Self::Stuck { .. } | Self::Bridged { .. })
    }
}
