//! What is known of a wiring before any traffic is read: the user's options, and channels' names.

use super::names::{self, I2C, Roles};
use super::{Hints, Role};
use crate::channel::{Channels, Tap};
use crate::error::{Error, Result};
use dotglass_emulator::Line;
use std::collections::HashSet;
use std::ops::RangeInclusive;

/// A sample has room for this many taps.
const MOST_TAPS: usize = 64;
/// A wider vector is a counter or a register, not wires.
const WIDEST_VECTOR: u32 = 16;

/// The kind of bus that the user's options allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Allowed {
    Either,
    Parallel,
    I2c,
}

impl Allowed {
    fn by(given: &Roles, hints: &Hints) -> Result<Self> {
        let says_i2c = I2C.iter().any(|&role| given.has(role))
            || hints.backpack.is_some()
            || hints.address.is_some();
        // A backpack has a supply too, so VDD says nothing.
        let says_parallel =
            given.roles().any(|role| !I2C.contains(&role) && role != Role::Line(Line::Vdd));
        match (says_i2c, says_parallel) {
            (false, false) => Ok(Self::Either),
            (false, true) => Ok(Self::Parallel),
            (true, false) => Ok(Self::I2c),
            (true, true) => Err(Error::new(
                "the options name both the module's own lines and an I2C backpack; give one or the other",
            )),
        }
    }
}

pub(super) struct Clues<'a> {
    pub channels: &'a Channels,
    pub hints: &'a Hints,
    /// What the user said, which nothing overrules.
    pub given: Roles,
    /// `given`, and what the channels' names add to it.
    pub named: Roles,
    allowed: Allowed,
}

impl<'a> Clues<'a> {
    pub(super) fn new(channels: &'a Channels, hints: &'a Hints) -> Result<Self> {
        let given = names::given(channels, &hints.pins)?;
        let allowed = Allowed::by(&given, hints)?;
        let named = names::named(channels, &given);
        Ok(Self { channels, hints, given, named, allowed })
    }

    pub(super) fn may_be_parallel(&self) -> bool {
        self.allowed != Allowed::I2c
    }

    pub(super) fn may_be_i2c(&self) -> bool {
        self.allowed != Allowed::Parallel
    }

    /// Whether the glass has a second E, and nothing says which channel that is.
    pub(super) fn lacks_e2(&self) -> bool {
        self.hints.two_controllers && !self.named.has(Role::Line(Line::E2))
    }

    /// Whether the names cover E, RS, and four or eight data lines.
    pub(super) fn names_parallel_bus(&self) -> bool {
        self.named.guess(&self.named_taps()).is_complete()
    }

    /// The roles whose channels must stay in a survey, however busy they are.
    pub(super) fn trusted(&self) -> &Roles {
        // D0 to D7 alone are only an analyser's names for its probes.
        let names_a_clock = self.named.has(Role::Line(Line::E)) || self.named.has(Role::Scl);
        if names_a_clock { &self.named } else { &self.given }
    }

    pub(super) fn named_taps(&self) -> Vec<Tap> {
        self.named.taps().collect()
    }

    /// The named taps, then single wires, then bits of vectors: as many as a sample holds.
    pub(super) fn all_taps(&self) -> Vec<Tap> {
        let mut taps = self.named_taps();
        // Several channels may be names for one signal.
        let mut seen: HashSet<_> = taps.iter().map(|tap| (tap.signal, tap.bit)).collect();
        let unnamed = self
            .bits_of_channels(1..=1)
            .chain(self.bits_of_channels(2..=WIDEST_VECTOR))
            .filter(|tap| seen.insert((tap.signal, tap.bit)));
        taps.extend(unnamed.take(MOST_TAPS - taps.len()));
        taps
    }

    fn bits_of_channels(&self, widths: RangeInclusive<u32>) -> impl Iterator<Item = Tap> {
        let channels = self.channels.list.iter().enumerate();
        channels.filter(move |(_, channel)| widths.contains(&channel.width)).flat_map(
            move |(index, channel)| {
                (0..channel.width).map(move |bit| self.channels.tap(index, bit))
            },
        )
    }

    /// The refusal for when neither names nor traffic give a wiring.
    pub(super) fn cannot_tell(&self) -> Error {
        if self.given.has_i2c_bus() {
            return Error::new(
                "no I2C traffic can be decoded from those channels\n  help: check which is which, and sample at least four times as fast as the clock",
            );
        }
        let known = if self.named.has(Role::Line(Line::E)) { &self.named } else { &self.given };
        let option = |role: Role| match known.get(role) {
            Some(tap) => format!("{role}={}", self.channels.label_of(tap)),
            None => format!("{role}=?"),
        };
        let lines = [Line::E, Line::Rs, Line::D4, Line::D5, Line::D6, Line::D7].map(Role::Line);
        Error::new(format!(
            "cannot tell which channels are the display's\n  {}\n  help: pass --pins {} (also rw=, d0= to d3=, or data= for a vector),\n        or --pins {} for a backpack",
            names::listing(self.channels),
            lines.map(option).join(","),
            I2C.map(option).join(",")
        ))
    }
}
