//! Which fault, if any, explains the traffic much better than none.

use super::candidates::{crossings, equal_neighbours, other_maps, suspects};
use super::enable::{idle_enable, rests_high, strobes_of};
use super::reading::{Reading, Traffic, Width, Written, read};
use super::record::{Record, Seen};
use super::{Fault, Lines, Winner};
use crate::Setup;
use dotglass_emulator::Line;
use dotglass_spec::Time;

/// What a fault must gain, in the units of a score. A rarer one, or one of many, must gain more.
const STUCK: f32 = 7.0;
const EACH_FURTHER_LINE: f32 = 6.0;
const BRIDGED: f32 = 8.0;
const CROSSED: f32 = 8.0;
const SWAPPED_OR_INVERTED: f32 = 9.0;
/// More for a fault that begins in mid-run, or a capture that does: every run ends with some line quiet.
const MID_RUN: f32 = 10.0;
/// The oddness that a fault must explain. A line that is quiet because the text needs it so is no
/// fault: the traffic must be nonsense for it.
const NONSENSE: f32 = 2.5;
const NONSENSE_IN_MID_RUN: f32 = 5.5;
/// Some fault explains any two or three odd bytes.
const CHANGED: usize = 4;
/// The least score for a byte of what a fault says was meant.
const SENSIBLE: f32 = 1.5;
/// The same for traffic as it stands, which may be katakana or graphics.
const READABLE: f32 = 1.0;
/// What a short run is forgiven in that.
const BENEFIT_OF_DOUBT: f32 = 5.0;
/// Traffic that is less odd than this has no lines crossed, which spares trying them all.
const PLAIN: f32 = 3.0;
const GLANCE: usize = 40;
/// What a run gains by resting with E high, beside what its bytes gain.
const RESTS_HIGH: f32 = 12.0;

#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub fault: Fault,
    /// When the line went quiet, unless it always was.
    pub since: Option<Time>,
    /// What the host meant, as far as the record goes.
    pub written: Vec<Written>,
    pub begins_cold: bool,
    /// By how much it passes its threshold.
    lead: f32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Conclusion {
    pub explanation: Option<Explanation>,
    /// With no fault, the traffic is more like firmware than not.
    pub is_readable: bool,
    /// With no fault, it has a Function Set before any text.
    pub initialises: bool,
    /// The host sends a whole byte with each strobe.
    pub uses_eight_lines: bool,
    /// For a run with no strobes: when the other lines got busy, and whether E was high.
    pub idle_enable: Option<(Time, bool)>,
    /// The beginning of the record is all of the run.
    pub is_whole: bool,
}

pub(crate) fn inquire(record: &Record, setup: &Setup, end: Time) -> Conclusion {
    let widths: &[Width] = if record.driven & Lines::LOW_DATA == Lines::NONE {
        &[Width::Four]
    } else {
        &[Width::Four, Width::Eight]
    };
    let mut inquiry = Inquiry { record, widths, best: None };
    let beginning = inquiry.sample(&record.first);
    inquiry.quiet_lines(&beginning, false);
    inquiry.quiet_lines(&inquiry.sample(&record.last), true);
    if beginning.plain.oddness > PLAIN || beginning.plain.bytes < 8.0 {
        inquiry.crossings(&beginning);
        inquiry.moved_enable(setup);
    }
    inquiry.inverted_enable(end);
    Conclusion {
        explanation: inquiry.best,
        is_readable: beginning.plain.best + BENEFIT_OF_DOUBT >= READABLE * beginning.plain.bytes,
        initialises: beginning.plain.opening().any(|byte| byte >> 5 == 1),
        uses_eight_lines: beginning.width == Width::Eight && beginning.plain.is_sensible(),
        idle_enable: idle_enable(&record.changes),
        is_whole: record.strobes == record.first.len() as u64,
    }
}

/// Some strobes at each width that the host may use, and how they read with no fault.
struct Sample<'a> {
    traffic: Vec<Traffic<'a>>,
    plain: Reading,
    width: Width,
}

struct Inquiry<'a> {
    record: &'a Record,
    widths: &'a [Width],
    best: Option<Explanation>,
}

impl Reading {
    /// The instructions before any data.
    pub(super) fn opening(&self) -> impl Iterator<Item = u8> {
        self.written.iter().take_while(|written| !written.is_data).map(|written| written.byte)
    }

    pub(super) fn switches_on(&self) -> bool {
        self.begins_cold && self.opening().any(|byte| byte >> 2 == 3)
    }

    pub(super) fn is_sensible(&self) -> bool {
        self.best >= SENSIBLE * self.bytes
    }
}

impl Inquiry<'_> {
    fn sample<'s>(&self, strobes: &'s [Seen]) -> Sample<'s> {
        let traffic: Vec<_> = self.widths.iter().map(|&it| Traffic::new(strobes, it)).collect();
        let readings = traffic.iter().map(|it| (read(it, None, Time::MIN), it.width));
        let (plain, width) =
            readings.max_by(|a, b| a.0.total.total_cmp(&b.0.total)).expect("there is a width");
        Sample { traffic, plain, width }
    }

    /// Keeps `fault` if its `reading` passes `threshold` by more than any before it.
    fn weigh(
        &mut self,
        fault: Fault,
        since: Time,
        reading: Reading,
        plain: &Reading,
        threshold: f32,
    ) {
        // An initialisation is the best evidence, and a fault without that has to do more.
        let lacks_beginning = since != Time::MIN || !reading.begins_cold;
        let lead =
            reading.total - plain.total - threshold - if lacks_beginning { MID_RUN } else { 0.0 };
        let least = if lacks_beginning { NONSENSE_IN_MID_RUN } else { NONSENSE };
        let is_nonsense_without =
            plain.oddness - reading.oddness > least || fault.lines().has(Lines::E);
        let changed = reading.written.iter().filter(|written| written.was_changed).count();
        // A host that polls for ever sends no byte, and a fault of E changes which strobes there are.
        let says_something = match fault.lines() {
            Lines::RW => true,
            lines => reading.bytes >= 2.0 && (changed >= CHANGED || lines.has(Lines::E)),
        };
        let leads = lead > self.best.as_ref().map_or(0.0, |best| best.lead);
        if leads && is_nonsense_without && says_something && reading.is_sensible() {
            let since = Some(since).filter(|&since| since != Time::MIN);
            let Reading { written, begins_cold, .. } = reading;
            self.best = Some(Explanation { fault, since, written, begins_cold, lead });
        }
    }

    fn try_on(
        &mut self,
        sample: &Sample<'_>,
        traffic: &Traffic<'_>,
        fault: Fault,
        since: Time,
        threshold: f32,
    ) {
        let reading = read(traffic, Some(&fault), since);
        self.weigh(fault, since, reading, &sample.plain, threshold);
    }

    /// Lines that were steady, or equal to their neighbours: all along, or from some moment.
    fn quiet_lines(&mut self, sample: &Sample<'_>, from_some_moment: bool) {
        let record = self.record;
        let least = if from_some_moment { NONSENSE_IN_MID_RUN } else { NONSENSE };
        let Some(levels) = record.levels.filter(|_| sample.plain.oddness > least) else {
            return;
        };
        // A line that has only just gone quiet cannot have changed enough.
        let latest = record.last.iter().rev().nth(5).map_or(Time::MIN, |seen| seen.at);
        let limit = if from_some_moment { latest } else { Time::MIN };
        for traffic in &sample.traffic {
            let wired = traffic.width.data() | Lines::RS | Lines::RW;
            let steady: Lines =
                wired.iter().filter(|&it| record.steady_since(it) <= limit).collect();
            for lines in suspects(steady, traffic.width) {
                let since = lines.iter().map(|it| record.steady_since(it)).max().unwrap_or(limit);
                if (since != Time::MIN) == from_some_moment {
                    let threshold = STUCK + EACH_FURTHER_LINE * (lines.count() - 1) as f32;
                    self.try_on(sample, traffic, Fault::Stuck { lines, levels }, since, threshold);
                }
            }
            for (lines, since) in equal_neighbours(record, wired, limit) {
                if (since != Time::MIN) != from_some_moment || steady.has(lines) {
                    continue;
                }
                let threshold = BRIDGED + EACH_FURTHER_LINE * (lines.count() - 2) as f32;
                for winner in
                    [Winner::High, Winner::Low].into_iter().chain(lines.iter().map(Winner::Line))
                {
                    self.try_on(
                        sample,
                        traffic,
                        Fault::Bridged { lines, winner },
                        since,
                        threshold,
                    );
                }
            }
        }
    }

    fn crossings(&mut self, sample: &Sample<'_>) {
        // Most would spoil the first few strobes, and need no longer trial.
        let glance = self.sample(&self.record.first[..self.record.first.len().min(GLANCE)]);
        for (traffic, first_few) in sample.traffic.iter().zip(&glance.traffic) {
            let may_help = |fault: &Fault| {
                read(first_few, Some(fault), Time::MIN).best > glance.plain.best - CROSSED
            };
            for fault in crossings(traffic.width).into_iter().filter(may_help) {
                let threshold = CROSSED + fault.lines().count() as f32;
                self.try_on(sample, traffic, fault, Time::MIN, threshold);
            }
            if traffic.width == Width::Four {
                self.try_on(sample, traffic, Fault::NibblesSwapped, Time::MIN, SWAPPED_OR_INVERTED);
            }
        }
    }

    /// A fault that involves E gives other strobes, which are taken from the changes.
    fn try_on_changes(&mut self, fault: Fault, plain: &Reading, threshold: f32) {
        let strobes = strobes_of(&self.record.changes, Some(&fault));
        let reading = self.sample(&strobes).plain;
        // A data line that counts makes a fair clock, but gives no initialisation.
        if reading.switches_on() || fault == Fault::EnableInverted {
            self.weigh(fault, Time::MIN, reading, plain, threshold);
        }
    }

    fn moved_enable(&mut self, setup: &Setup) {
        let plain = self.sample(&strobes_of(&self.record.changes, None)).plain;
        // A sound initialisation shows that E is E.
        if plain.switches_on() && plain.bytes >= 5.0 && plain.is_sensible() {
            return;
        }
        let others = (self.record.driven | Lines::RS | Lines::RW).iter();
        let exchanges = others.map(|line| Fault::exchange(Line::E, line));
        let maps = setup.backpack.into_iter().flat_map(|(fitted, _)| other_maps(fitted));
        for fault in exchanges.chain(maps) {
            self.try_on_changes(fault, &plain, CROSSED + 2.0);
        }
    }

    fn inverted_enable(&mut self, end: Time) {
        let end = self.record.has_every_change().then_some(end);
        if rests_high(&self.record.changes, end) {
            let mut plain = self.sample(&strobes_of(&self.record.changes, None)).plain;
            plain.total -= RESTS_HIGH;
            self.try_on_changes(Fault::EnableInverted, &plain, SWAPPED_OR_INVERTED);
        }
    }
}
