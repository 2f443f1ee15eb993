//! Whether the controller pairs nibbles as the host means them.
//!
//! Nothing on the bus marks a first nibble, so we go by evidence: RS or R/W changing inside a
//! byte, or the host's pauses falling inside bytes instead of between them.

use super::{Tally, instruction_nibble, is_read};
use crate::{Finding, Rule};
use dotglass_emulator::{Line, Outcome, Part, Strobe, Transfer};
use dotglass_spec::Time;

/// A gap that is this many times another is a pause.
const PAUSE: i64 = 4;
/// So many bytes in a row with the pause inside them are no accident of scheduling.
const RHYTHM: u8 = 6;
/// Strobes within which a wake-up still counts as mending the order at once.
const GRACE: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Evidence {
    /// The two halves of a byte had different RS or R/W.
    Mismatch,
    Pauses,
    LeftOver,
    /// Data came over four lines while the controller expected eight.
    FourLines,
    /// A host on four lines selected 8-bit mode, outside a wake-up.
    Widened,
}

/// What a lost strobe has to do with the nibble order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Loss {
    #[default]
    Plain,
    /// An earlier strobe was not taken, and the order has not been proved since.
    WhileGarbled,
    /// It is the second half of a byte whose first half completed a stray strobe's.
    FollowsStrayStrobe,
    /// The same, where the stray strobe was the second half of a 0x20 sent as a whole byte.
    MendsWakeUp,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Order {
    pub garbled: bool,
    pub garbled_since: Option<Time>,
    pub loss: Loss,
}

/// A strobe's time, and its RS and R/W.
type Half = (Time, (bool, bool));

#[derive(Clone, Debug, Default)]
pub(super) struct Nibbles {
    high: Option<Half>,
    /// The strobe that completed the last byte.
    low: Option<Half>,
    /// The last byte's gaps: before its first half, and between its halves.
    gaps: (Time, Time),
    /// The usual gap between the halves of a written byte.
    habit: Option<Time>,
    /// The first half of the first byte that had a pause inside, since the order was last proved.
    suspect: Option<Time>,
    rhythm: u8,
    threes: u8,
    /// Evidence, its beginning, and the strobes left for a wake-up to mend it.
    pending: Option<(Evidence, Time, u8)>,
    out_of_order: bool,
    /// Strobes not taken since the last that was, and what the first had to do with the order.
    missed: (u32, Loss),
    /// A strobe was lost since the order was last proved, and is the cause of any disorder.
    after_loss: bool,
    followed_a_loss: bool,
    /// When a lost strobe first mended a wake-up, which leaves an untimed twin out of order.
    mended_at: Option<Time>,
    /// The host has driven D0-D3 at some time.
    has_eight_lines: bool,
    /// When the order was last proved, and when it last was before the first episode.
    proved_at: Option<Time>,
    sound_until: Option<Time>,
    episodes: Tally<Evidence>,
}

impl Nibbles {
    pub(super) fn strobe(&mut self, strobe: &Strobe) -> Order {
        let half = (strobe.at, (strobe.pins.is_high(Line::Rs), is_read(strobe)));
        let mut order = Order::default();
        self.has_eight_lines |= strobe.pins.driven_data() & 0x0F != 0;
        if !matches!(strobe.outcome, Outcome::Nibble | Outcome::Done(_)) {
            if !strobe.inherited {
                self.miss(strobe, half, &mut order);
            }
            return order;
        }
        let (missed, loss) = std::mem::take(&mut self.missed);
        let was_off = matches!(loss, Loss::FollowsStrayStrobe | Loss::MendsWakeUp);
        if missed > 0 && strobe.part == Part::High {
            self.out_of_order = (self.out_of_order || was_off) != (missed % 2 == 1);
            (self.suspect, self.low) = (None, None);
        }
        match strobe.part {
            Part::Whole => self.whole(strobe, half),
            Part::High => self.first_half(half),
            Part::Low => order.garbled = self.second_half(half),
        }
        if strobe.part == Part::Low
            && !self.has_eight_lines
            && matches!(strobe.outcome, Outcome::Done(Transfer::Instruction(0x38..=0x3C)))
        {
            self.suggest(Evidence::Widened, strobe.at);
        }
        self.threes =
            if instruction_nibble(strobe) == Some(3) { self.threes.saturating_add(1) } else { 0 };
        self.pending = match self.pending {
            _ if self.threes >= 3 => None,
            Some((evidence, since, 0)) => {
                self.confirm(evidence, since, &mut order);
                None
            }
            pending => pending.map(|(evidence, since, left)| (evidence, since, left - 1)),
        };
        order.garbled |= self.out_of_order;
        self.followed_a_loss |= self.out_of_order && self.after_loss;
        order
    }

    fn miss(&mut self, strobe: &Strobe, (at, lines): Half, order: &mut Order) {
        if self.missed.0 == 0 {
            let (before, inside) = self.gaps;
            let paired = self.low.filter(|&(low_at, low_lines)| {
                lines == low_lines && (at - low_at) * PAUSE < inside
            });
            self.missed.1 = match (paired, self.habit) {
                _ if strobe.outcome != Outcome::Lost
                    || strobe.part == Part::Whole && self.has_eight_lines =>
                {
                    Loss::Plain
                }
                _ if self.after_loss => Loss::WhileGarbled,
                _ if self.out_of_order => Loss::FollowsStrayStrobe,
                _ if strobe.part == Part::Whole => {
                    match self.pending.take_if(|(evidence, ..)| *evidence == Evidence::Widened) {
                        Some((evidence, since, _)) => {
                            self.confirm(evidence, since, order);
                            Loss::FollowsStrayStrobe
                        }
                        None => Loss::Plain,
                    }
                }
                (Some(_), None) if before * PAUSE < inside => {
                    self.mended_at.get_or_insert(at - inside * 2);
                    Loss::MendsWakeUp
                }
                (Some((low_at, _)), Some(habit)) if inside > habit * PAUSE => {
                    self.pending = None;
                    self.confirm(Evidence::Pauses, low_at - inside, order);
                    Loss::FollowsStrayStrobe
                }
                _ => Loss::Plain,
            };
        }
        self.missed.0 = self.missed.0.saturating_add(1);
        order.loss = self.missed.1;
        self.after_loss |= order.loss != Loss::FollowsStrayStrobe;
    }

    fn whole(&mut self, strobe: &Strobe, half: Half) {
        (self.high, self.low, self.habit, self.suspect) = (None, Some(half), None, None);
        match strobe.outcome {
            _ if strobe.inherited => {}
            Outcome::Done(Transfer::Write { .. }) if !self.has_eight_lines => {
                self.suggest(Evidence::FourLines, strobe.at)
            }
            _ if self.threes >= 2 => self.out_of_order = false,
            _ => {}
        }
    }

    fn first_half(&mut self, half: Half) {
        let before = half.0 - self.low.map_or(Time::MIN, |(at, _)| at);
        let paused_inside = self.habit.is_some_and(|habit| self.gaps.1 > habit * PAUSE)
            && self.gaps.1 > before * PAUSE;
        self.rhythm = if paused_inside { self.rhythm.saturating_add(1) } else { 0 };
        if self.rhythm >= RHYTHM {
            self.suggest(Evidence::Pauses, half.0);
        }
        (self.high, self.gaps.0) = (Some(half), before);
    }

    /// Returns whether the halves do not belong together.
    fn second_half(&mut self, (at, lines): Half) -> bool {
        let previous = self.low.replace((at, lines));
        let Some((high_at, high_lines)) = self.high.take() else { return false };
        let (is_read, inside) = (lines.1, at - high_at);
        self.gaps.1 = if is_read { Time::ZERO } else { inside };
        if lines != high_lines {
            self.suggest(Evidence::Mismatch, high_at);
            return true;
        }
        // The host changes RS only between its bytes, so such a change between ours proves the order.
        if previous.is_some_and(|(_, before)| before != lines) && self.pending.is_none() {
            (self.out_of_order, self.after_loss, self.suspect, self.rhythm) =
                (false, false, None, 0);
            self.proved_at = Some(high_at);
        }
        match self.habit {
            _ if is_read => {}
            Some(habit) if inside > habit * PAUSE => _ = self.suspect.get_or_insert(high_at),
            None if inside > self.gaps.0 * PAUSE => {}
            _ => self.habit = Some(inside),
        }
        false
    }

    fn suggest(&mut self, evidence: Evidence, at: Time) {
        if self.after_loss {
            self.out_of_order = true;
        } else if !self.out_of_order && self.pending.is_none() {
            self.pending = Some((evidence, self.suspect.unwrap_or(at), GRACE));
        }
    }

    fn confirm(&mut self, evidence: Evidence, since: Time, order: &mut Order) {
        self.episodes.add(since, || evidence);
        self.sound_until.get_or_insert(self.proved_at.unwrap_or(since).min(since));
        (self.out_of_order, order.garbled_since) = (true, Some(since));
    }

    /// The episodes, with any that only the silence until `end` confirms.
    fn settled(&self, end: Time) -> Tally<Evidence> {
        let mut episodes = self.episodes.clone();
        let left_over =
            self.high.filter(|&(at, _)| end - at > Time::from_ms(1).max(self.gaps.1 * PAUSE));
        match (self.pending, self.suspect) {
            (Some((evidence, since, _)), _) if self.threes == 0 => episodes.add(since, || evidence),
            (None, Some(since))
                if left_over.is_some() && !self.out_of_order && !self.after_loss =>
            {
                episodes.add(since, || Evidence::LeftOver)
            }
            _ => {}
        }
        episodes
    }

    /// The evidence may come well after the slip, so only what came before the last proof is sound.
    pub(super) fn in_doubt_from(&self, end: Time) -> Option<Time> {
        self.sound_until.or(self
            .settled(end)
            .first_at()
            .map(|since| self.proved_at.unwrap_or(since).min(since)))
    }

    pub(super) fn mended_at(&self) -> Option<Time> {
        self.mended_at
    }

    pub(super) fn followed_a_loss(&self) -> bool {
        self.followed_a_loss
    }

    pub(super) fn finding(&self, end: Time) -> Option<Finding> {
        self.settled(end).finding(|at, evidence| {
            let detail = match evidence {
                Evidence::Mismatch => "RS or R/W changed between the two halves of a byte, so there was one strobe too many or too few, then or a little earlier.",
                Evidence::Pauses => "The strobe there stands alone, and the controller paired it with the first half of the next byte.",
                Evidence::LeftOver => "The strobe there stands alone, and half a byte was left over at the end.",
                Evidence::Widened => {
                    return Finding::new(Rule::NibbleDesync, format!("Function Set selected 8-bit mode at {at:#}"), "send 0x28, not 0x38")
                        .because("Only D4 to D7 are wired, so from there on each nibble was taken as a whole byte.");
                }
                Evidence::FourLines => {
                    let help = "after the three 0x3 strobes of the wake-up, send one strobe of 0x2";
                    return Finding::new(Rule::NibbleDesync, format!("each nibble was taken as a whole byte from {at:#} on"), help)
                        .because("Only D4 to D7 are wired, but the controller was never switched to 4-bit mode.");
                }
            };
            let help = "look for noise on E, a read with one strobe, or a restart without the wake-up 0x3, 0x3, 0x3, 0x2, which restores the order";
            Finding::new(Rule::NibbleDesync, format!("bytes were built from the wrong halves from {at:#} on"), help).because(detail)
        })
    }
}
