//! Weighs what names suggest against what the traffic says, for the module's own lines.

use super::Certainty;
use super::likelihood::Fit;
use super::search::{self, Guess};
use crate::channel::Sample;
use crate::reader::Survey;
use dotglass_emulator::Start;

/// The score that the best of thousands of guesses cannot reach by chance.
const BEYOND_CHANCE: f32 = 14.0;
/// By how much the traffic must favour another order before it overrules names.
const OVERRULES: f32 = 12.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Verdict {
    pub guess: Guess,
    pub fit: Fit,
    pub certainty: Certainty,
}

pub(super) struct Traffic<'a> {
    pub samples: &'a [Sample],
    pub taps: usize,
    pub start: Option<Start>,
}

/// How often a tap falls.
#[derive(Clone, Copy, Debug)]
pub(super) struct Activity {
    pub tap: usize,
    pub falls: usize,
}

impl<'a> Traffic<'a> {
    pub(super) fn of(survey: &'a Survey, start: Option<Start>) -> Self {
        Self { samples: &survey.samples, taps: survey.taps.len(), start }
    }

    /// The taps by how often they fall, busiest first. E falls more often than any other line.
    pub(super) fn busiest(&self) -> Vec<Activity> {
        let mut counts = vec![0; self.taps];
        for pair in self.samples.windows(2) {
            let mut fell =
                pair[0].high & !pair[0].low & !pair[1].high & (u64::MAX >> (64 - self.taps.max(1)));
            while fell != 0 {
                counts[fell.trailing_zeros() as usize] += 1;
                fell &= fell - 1;
            }
        }
        let mut busiest: Vec<Activity> = counts
            .into_iter()
            .enumerate()
            .map(|(tap, falls)| Activity { tap, falls })
            .filter(|busy| busy.falls > 0)
            .collect();
        busiest.sort_by_key(|busy| std::cmp::Reverse(busy.falls));
        busiest
    }

    pub(super) fn named(&self, guess: Guess) -> Option<Verdict> {
        let falls = search::falls(self.samples, guess.e.filter(|_| guess.is_complete())?);
        Some(Verdict {
            guess,
            fit: search::fit(&guess, &falls, self.start),
            certainty: Certainty::Named,
        })
    }

    /// The best completion of `fixed`, if any looks like firmware at all.
    fn search(&self, fixed: &Guess) -> Option<Verdict> {
        let free =
            self.busiest().into_iter().filter(|busy| busy.falls >= 2 && !fixed.uses(busy.tap));
        let enables: Vec<usize> =
            fixed.e.map_or_else(|| free.take(3).map(|busy| busy.tap).collect(), |e| vec![e]);
        let mut all = Vec::new();
        for e in enables {
            all.extend(search::complete(
                &Guess { e: Some(e), ..*fixed },
                &search::falls(self.samples, e),
                self.taps,
                self.start,
            ));
            if all.iter().any(|(_, fit)| fit.score > 2.0 * BEYOND_CHANCE) {
                break;
            }
        }
        all.sort_by(|a, b| b.1.score.total_cmp(&a.1.score));
        let &(guess, fit) = all.first().filter(|(_, fit)| fit.score > BEYOND_CHANCE / 2.0)?;
        let rival = all
            .iter()
            .find(|(_, other)| other.digest != fit.digest)
            .map_or(0.0, |(_, other)| other.score);
        // Text that is unlike our estimates favours some wrong order by chance, more so the longer it is.
        let lead = 2.0 + 0.4 * (fit.bytes as f32).sqrt();
        let sure =
            fit.score >= BEYOND_CHANCE.max(0.6 * fit.bytes as f32) && fit.score - rival >= lead;
        Some(Verdict {
            guess,
            fit,
            certainty: if sure { Certainty::Found } else { Certainty::Unsure },
        })
    }

    /// The wiring, given what the user fixed and what names add to that.
    pub(super) fn decide(&self, given: &Guess, named: &Guess) -> Option<Verdict> {
        let by_name = self.named(*named);
        if by_name.is_some_and(|verdict| verdict.is_plausible() || given.is_settled()) {
            return by_name;
        }
        // Data lines are misnamed far more often than E, RS and R/W.
        let controls = Guess { data: given.data, ..*named };
        let mut found = self.search(&controls);
        if controls != *given
            && found.is_none_or(|verdict| {
                verdict.certainty == Certainty::Unsure || !verdict.is_plausible()
            })
        {
            // A search that merely drops a stuck R/W would hide the fault.
            let moved = |free: &Verdict| {
                (free.guess.e, free.guess.rs) != (named.e, named.rs)
                    || named.rw.is_some_and(|rw| free.guess.data.contains(&Some(rw)))
            };
            let free = self.search(given).filter(|free| {
                moved(free)
                    && found.is_none_or(|found| free.fit.score > found.fit.score + OVERRULES)
            });
            found = free.or(found);
        }
        let Some((by_name, found)) = by_name.zip(found) else { return by_name.or(found) };
        let is_far_better = found.is_plausible()
            && found.fit.score > by_name.fit.score + OVERRULES.max(0.6 * found.fit.bytes as f32);
        Some(match found.certainty {
            _ if !is_far_better => by_name,
            Certainty::Found if !found.guess.extends(named) => {
                Verdict { certainty: Certainty::AgainstNames, ..found }
            }
            _ => found,
        })
    }
}

impl Verdict {
    /// Whether it reads well enough that nothing better need be looked for.
    pub(super) fn is_plausible(&self) -> bool {
        self.fit.score > 0.8 * self.fit.bytes as f32
    }
}
