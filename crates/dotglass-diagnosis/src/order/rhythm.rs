//! The host's pauses. They fall between its bytes, so pauses inside ours give a slip away.

use dotglass_spec::Time;

/// A gap that is this many times another is a pause.
const PAUSE: i64 = 4;
/// So many bytes in a row with the pause inside them are no accident of scheduling.
const PROOF: u8 = 6;

/// Whether `gap` is a pause beside `other`.
pub(super) fn is_pause(gap: Time, other: Time) -> bool {
    gap > other * PAUSE
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rhythm {
    /// The gap before the first half of the last byte.
    pub before: Time,
    /// The gap between its halves; zero for a read, which takes as long as it likes.
    pub inside: Time,
    /// The usual gap between the halves of a written byte.
    pub habit: Option<Time>,
    /// The first half of the first byte that had a pause inside, since the order was last proved.
    pub first_pause: Option<Time>,
    /// Bytes in a row that had their pause inside.
    paused_bytes: u8,
}

impl Rhythm {
    /// A first half came `gap` after the last byte. Returns whether the pauses now prove a slip.
    pub(super) fn first_half(&mut self, gap: Time) -> bool {
        let paused_inside = self.is_unusual(self.inside) && is_pause(self.inside, gap);
        self.paused_bytes = if paused_inside { self.paused_bytes.saturating_add(1) } else { 0 };
        self.before = gap;
        self.paused_bytes >= PROOF
    }

    /// Learns from a written byte whose first half came at `began`.
    pub(super) fn written(&mut self, began: Time) {
        if self.is_unusual(self.inside) {
            self.first_pause.get_or_insert(began);
        } else if self.habit.is_some() || !is_pause(self.inside, self.before) {
            self.habit = Some(self.inside);
        }
    }

    pub(super) fn is_unusual(&self, inside: Time) -> bool {
        self.habit.is_some_and(|habit| is_pause(inside, habit))
    }

    /// The order was proved, so the pauses up to here were accidents.
    pub(super) fn acquit(&mut self) {
        self.first_pause = None;
        self.paused_bytes = 0;
    }

    /// 8-bit mode has no halves.
    pub(super) fn forget(&mut self) {
        self.habit = None;
        self.first_pause = None;
    }
}
