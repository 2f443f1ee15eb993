//! The order in which we look for a wiring: the user's word, then names, then the traffic.
//!
//! ```text
//! survey the named channels, if they make a bus ---- settled ----> that wiring
//!      |
//! survey all channels ------------------------------ settled ----> that wiring
//!      |         ^
//! drop the busiest channel, if the survey was full
//!      |
//! the last tentative wiring, or a refusal
//! ```

use super::backpack::{self, Scored};
use super::clues::Clues;
use super::direct::Direct;
use super::names::I2C;
use super::parallel::{Traffic, Verdict};
use super::serial::{self, Decoded};
use super::{Certainty, Hints, Wiring};
use crate::error::Result;
use crate::reader::{Reader, Survey};
use dotglass_emulator::Start;

/// How many surveys of all channels to make. A busy clock can fill one before the display's
/// traffic begins, so each has one channel fewer than the last.
const ROUNDS: usize = 6;

pub(crate) struct Found {
    pub wiring: Wiring,
    /// The survey that settled it, which may save reading the file again.
    pub survey: Option<Survey>,
}

/// What one look at a survey gives.
enum Outcome {
    /// There is no need to look further.
    Settled(Wiring),
    /// It will do if nothing better turns up.
    Tentative(Wiring),
    /// There is an I2C bus, with no backpack on it.
    OnlyOtherDevices,
    Nothing,
}

/// What is left to say if no look settles the wiring.
#[derive(Default)]
struct Fallback {
    wiring: Option<Wiring>,
    saw_i2c: bool,
}

impl Fallback {
    /// Returns a wiring that is settled, and remembers anything less.
    fn sift(&mut self, outcome: Outcome) -> Option<Wiring> {
        match outcome {
            Outcome::Settled(wiring) => return Some(wiring),
            Outcome::Tentative(wiring) => self.wiring = Some(wiring),
            Outcome::OnlyOtherDevices => self.saw_i2c = true,
            Outcome::Nothing => {}
        }
        None
    }

    fn last_resort(self, clues: &Clues<'_>) -> Result<Found> {
        match self.wiring {
            Some(wiring) => Ok(Found { wiring, survey: None }),
            None if self.saw_i2c => Err(backpack::none_found()),
            None => Err(clues.cannot_tell()),
        }
    }
}

pub(crate) fn find(reader: &Reader, hints: &Hints) -> Result<Found> {
    if reader.is_decoded() {
        return Ok(Found { wiring: backpack::in_events(reader, hints)?, survey: None });
    }
    let clues = &Clues::new(reader.channels(), hints)?;
    let mut fallback = Fallback::default();

    // Reading only the named channels is quicker, and is immune to a busy clock beside them.
    let mut named_survey = None;
    if clues.names_parallel_bus() || clues.named.has_i2c_bus() {
        let survey = reader.survey(clues.named_taps())?;
        let look = Look { reader, clues, survey: &survey };
        if let Some(wiring) = fallback.sift(look.by_names()) {
            return Ok(Found { wiring, survey: Some(survey) });
        }
        named_survey = Some(survey);
    }

    let mut taps = clues.all_taps();
    for _ in 0..ROUNDS {
        let survey = match named_survey.take() {
            Some(survey) if survey.taps == taps => survey,
            _ => reader.survey(taps.clone())?,
        };
        let look = Look { reader, clues, survey: &survey };
        if let Some(wiring) = fallback.sift(look.by_traffic()) {
            return Ok(Found { wiring, survey: Some(survey) });
        }
        let Some(clock) = look.crowding_tap() else { break };
        taps.remove(clock);
    }
    fallback.last_resort(clues)
}

/// The module's own lines as options and names give them, with no search.
pub(crate) fn as_named(reader: &Reader, hints: &Hints) -> Option<Found> {
    let clues = &Clues::new(reader.channels(), hints).ok()?;
    if !clues.may_be_parallel() || !clues.names_parallel_bus() || clues.lacks_e2() {
        return None;
    }
    // Only their levels tell whether D0 to D3 and VDD are wired.
    let survey = reader.survey(clues.named_taps()).ok()?;
    let direct = Direct { clues, survey: &survey, guess: clues.named.guess(&survey.taps) };
    let wiring = direct.wiring(hints.start.unwrap_or(Start::Reset), Certainty::Named);
    Some(Found { wiring, survey: Some(survey) })
}

/// One survey, seen in the light of the clues.
struct Look<'a> {
    reader: &'a Reader,
    clues: &'a Clues<'a>,
    survey: &'a Survey,
}

impl Look<'_> {
    /// The wiring that the names give. It is settled if the traffic bears it out.
    fn by_names(&self) -> Outcome {
        let verdict = self.named_lines();
        let user_gave_all = self.clues.given.guess(&self.survey.taps).is_settled();
        if let Some(verdict) = verdict
            && (verdict.is_plausible() || user_gave_all)
        {
            Outcome::Settled(self.direct(verdict))
        } else if let Some(backpack) = self.named_backpack() {
            Outcome::Settled(backpack.wiring)
        } else if let Some(verdict) = verdict {
            Outcome::Tentative(self.direct(verdict))
        } else {
            Outcome::Nothing
        }
    }

    fn named_lines(&self) -> Option<Verdict> {
        if !self.clues.may_be_parallel() || self.clues.lacks_e2() {
            return None;
        }
        self.traffic().named(self.clues.named.guess(&self.survey.taps))
    }

    fn named_backpack(&self) -> Option<Scored> {
        if !self.clues.may_be_i2c() {
            return None;
        }
        let [scl, sda] = I2C.map(|role| self.clues.named.place(role, &self.survey.taps));
        let bus = serial::decode(&self.survey.samples, [scl?, sda?]);
        if self.clues.given.has_i2c_bus() || bus.is_i2c() { self.backpack_on(&bus) } else { None }
    }

    /// The wiring that explains the traffic best.
    fn by_traffic(&self) -> Outcome {
        let buses = self.i2c_buses();
        let backpacks = buses.iter().filter_map(|bus| self.backpack_on(bus));
        let wiring = match backpacks.max_by(|a, b| a.score.total_cmp(&b.score)) {
            Some(best) if best.is_convincing() => Some(best.wiring),
            best => self.likeliest_lines().or(best.map(|best| best.wiring)),
        };
        match wiring {
            Some(wiring) if self.settles(&wiring) => Outcome::Settled(wiring),
            Some(wiring) => Outcome::Tentative(wiring),
            None if buses.is_empty() => Outcome::Nothing,
            None => Outcome::OnlyOtherDevices,
        }
    }

    fn i2c_buses(&self) -> Vec<Decoded> {
        if !self.clues.may_be_i2c() {
            return Vec::new();
        }
        let given = I2C.map(|role| self.clues.given.place(role, &self.survey.taps));
        serial::buses(&self.traffic(), given)
    }

    fn likeliest_lines(&self) -> Option<Wiring> {
        if !self.clues.may_be_parallel() {
            return None;
        }
        let given = self.clues.given.guess(&self.survey.taps);
        let named = self.clues.named.guess(&self.survey.taps);
        self.traffic().decide(&given, &named).map(|verdict| self.direct(verdict))
    }

    /// Another round can only help if there is doubt, and more of the file to see.
    fn settles(&self, wiring: &Wiring) -> bool {
        matches!(wiring.certainty, Certainty::Found | Certainty::AgainstNames)
            || self.survey.is_whole()
    }

    /// The tap to drop so that the next survey reaches further, if there is further to reach.
    fn crowding_tap(&self) -> Option<usize> {
        if self.survey.is_whole() {
            return None;
        }
        let is_trusted =
            |tap| self.clues.trusted().taps().any(|kept| kept == self.survey.taps[tap]);
        self.traffic().busiest().into_iter().map(|busy| busy.tap).find(|&tap| !is_trusted(tap))
    }

    fn traffic(&self) -> Traffic<'_> {
        Traffic::of(self.survey, self.clues.hints.start)
    }

    fn direct(&self, verdict: Verdict) -> Wiring {
        let direct = Direct { clues: self.clues, survey: self.survey, guess: verdict.guess };
        direct.wiring(verdict.fit.start, verdict.certainty)
    }

    fn backpack_on(&self, bus: &Decoded) -> Option<Scored> {
        backpack::on_bus(self.reader, self.clues, self.survey, bus)
    }
}
