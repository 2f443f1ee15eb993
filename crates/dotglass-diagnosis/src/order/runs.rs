//! Runs of strobes with the same RS and R/W. A host sends whole bytes, so each run has an even
//! length. One stray strobe makes one run odd. A message between the halves of a byte makes two.

use crate::strobes::StrobeExt;
use dotglass_emulator::{Part, Strobe};

/// The most runs that a second writer's message has.
const MESSAGE: u8 = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Runs {
    is_data: bool,
    is_odd: bool,
    /// It has a strobe of 8-bit mode, so it is part of a wake-up.
    is_exempt: bool,
    /// Runs since the last odd one.
    since_odd: Option<u8>,
    saw_two_odd: bool,
}

impl Runs {
    #[inline]
    pub(super) fn strobe(&mut self, strobe: &Strobe) {
        if strobe.is_read() || strobe.inherited {
            return;
        }
        if strobe.is_data() != self.is_data {
            self.saw_two_odd = self.shows_two_writers();
            let older = self.since_odd.map(|runs| runs + 1).filter(|&runs| runs < MESSAGE);
            self.since_odd = if self.is_odd && !self.is_exempt { Some(0) } else { older };
            self.is_data = strobe.is_data();
            self.is_odd = false;
            self.is_exempt = false;
        }
        self.is_odd = !self.is_odd;
        self.is_exempt |= strobe.part == Part::Whole;
    }

    pub(super) fn shows_two_writers(&self) -> bool {
        self.saw_two_odd || self.is_odd && !self.is_exempt && self.since_odd.is_some()
    }
}
