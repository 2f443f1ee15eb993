//! What a bad wire does to the levels. This is written apart from the catalogue that it tests.

use dotglass_emulator::{Line, Pins};

#[derive(Clone, Copy, Debug)]
pub(crate) enum WireFault {
    /// At this level.
    Stuck(Line, bool),
    /// This level wins.
    Bridged(Line, Line, bool),
    Crossed(Line, Line),
    Inverted(Line),
}

impl WireFault {
    pub(crate) fn apply(self, pins: Pins) -> Pins {
        match self {
            Self::Stuck(line, level) => pins.with(line, level),
            Self::Bridged(a, b, _) if pins.is_high(a) == pins.is_high(b) => pins,
            Self::Bridged(a, b, winner) => pins.with(a, winner).with(b, winner),
            Self::Crossed(a, b) => pins.with(a, pins.level(b)).with(b, pins.level(a)),
            Self::Inverted(line) => pins.with(line, !pins.is_high(line)),
        }
    }
}
