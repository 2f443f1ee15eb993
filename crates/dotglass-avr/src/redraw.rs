//! When a run should end: not in the middle of the screen that the user is waiting for.

use dotglass_emulator::{Display, Screen, Time};

/// A screen that has stood for this long is finished. Slow drivers take 20 ms over a character.
const STANDS: Time = Time::from_ms(50);
const LONGEST: Time = Time::from_secs(1);

/// Follows the screen on which an expectation was met.
pub(crate) struct Redraw {
    began: Time,
    changed: Time,
    codes: Vec<u8>,
    /// The most cells that have been in use, and whether there have been fewer since.
    fullest: usize,
    was_cleared: bool,
}

impl Redraw {
    pub(crate) fn new(now: Time) -> Self {
        Self { began: now, changed: now, codes: Vec::new(), fullest: 0, was_cleared: false }
    }

    pub(crate) fn is_finished(&mut self, now: Time, screen: &Screen) -> bool {
        let codes: Vec<u8> = screen.rows().flat_map(|row| row.codes()).copied().collect();
        let used = codes.iter().filter(|&&code| code != b' ').count();
        if codes != self.codes {
            (self.codes, self.changed) = (codes, now);
        }
        // A loop that clears and prints never lets its screen stand, so it is stopped at its fullest.
        let is_full_again = self.was_cleared && used >= self.fullest;
        self.was_cleared |= used < self.fullest;
        self.fullest = self.fullest.max(used);
        is_full_again || now - self.changed >= STANDS || now - self.began >= LONGEST
    }
}

/// A slow start may have so long, while its writes are no further apart than this.
const SLOW_START: Time = Time::from_secs(10);
const PAUSE: Time = Time::from_ms(700);

/// Gives more time to firmware that is still at work on its first screen when the run should end.
pub(crate) struct Patience {
    is_left: bool,
    is_in_overtime: bool,
}

impl Patience {
    pub(crate) fn new(may_extend: bool) -> Self {
        Self { is_left: may_extend, is_in_overtime: false }
    }

    /// The end of the run, which was to be `end`.
    pub(crate) fn end(
        &mut self,
        end: Time,
        now: Time,
        display: &Display,
        last_write: Option<Time>,
    ) -> Time {
        if self.is_left && !self.is_in_overtime {
            self.is_left =
                display.screen().rows().flat_map(|row| row.codes()).all(|&code| code == b' ');
        }
        let later = last_write.map_or(end, |at| SLOW_START.min(at + PAUSE));
        if self.is_left && now >= end && later > end {
            self.is_in_overtime = true;
            return later;
        }
        end
    }
}
