//! The waits between transfers: the margin of the blind ones, and the end of the polled ones.

use super::{Tally, instruction_nibble, is_poll};
use crate::{Finding, Margin, Rule, Setup, Source, words};
use dotglass_emulator::{Outcome, Part, Strobe, Transfer};
use dotglass_spec::timing::{Execution, FOSC_MIN, FOSC_TYPICAL};
use dotglass_spec::{Instruction, Time};

/// Transfers that firmware usually follows with the same wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Clear,
    Instruction,
    Data,
}

impl Kind {
    /// None for what takes no time.
    pub(super) fn of(transfer: Transfer) -> Option<Self> {
        match transfer {
            Transfer::Instruction(byte) => Instruction::decode(byte)
                .map(|it| if it.is_slow() { Self::Clear } else { Self::Instruction }),
            Transfer::Status(_) => None,
            Transfer::Write { .. } | Transfer::Read { .. } => Some(Self::Data),
        }
    }

    pub(super) fn time(self, execution: Execution) -> Time {
        match self {
            Self::Clear => execution.clear,
            Self::Instruction => execution.instruction,
            Self::Data => execution.data,
        }
    }
}

/// The waits to use for `kinds`, of which the first followed `first`.
pub(super) fn advice(setup: &Setup, kinds: &[Kind], first: &str) -> String {
    let slow = setup.execution_at(FOSC_MIN.min(setup.fosc));
    let waits = kinds.iter().enumerate().map(|(index, kind)| {
        let after = match kind {
            Kind::Clear if index == 0 => first,
            Kind::Clear => "Clear Display and Return Home",
            Kind::Instruction => "each instruction",
            Kind::Data => "each character",
        };
        format!("{} after {after}", words::generous(kind.time(slow)))
    });
    let otherwise = match setup.backpack {
        None => ", or poll the busy flag",
        Some(_) if kinds == [Kind::Clear] => "",
        Some(_) => ", or slow the bus down",
    };
    format!("wait {}{otherwise}", words::list(waits))
}

#[derive(Clone, Copy, Debug)]
struct Wait {
    at: Time,
    length: Time,
    after: Transfer,
    /// The slowest oscillator that it is long enough for.
    fosc: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Waits {
    /// The last transfer, when it ended, and whether it was a strobe of the wake-up.
    last: Option<(Transfer, Time, bool)>,
    /// What a slow unit and this one need.
    slow: Execution,
    unit: Execution,
    tightest: Option<Wait>,
    /// For each [`Kind`], the waits that only a slow unit would miss, and the tightest of them.
    thin: [(Tally<()>, Option<Wait>); 3],
    /// When a poll last said "busy".
    busy_at: Option<Time>,
    /// When the flag fell at the earliest, once a poll has said "ready".
    ready: Option<Time>,
    /// What the host read through a backpack during the present strobe.
    read: Option<u8>,
    hasty: Tally<()>,
    hastiest: Time,
}

fn keep_tighter(slot: &mut Option<Wait>, wait: Wait) {
    if slot.is_none_or(|known| wait.fosc > known.fosc) {
        *slot = Some(wait);
    }
}

fn half_period(setup: &Setup) -> Time {
    Time::from_cycles(1, setup.fosc) / 2
}

impl Waits {
    pub(super) fn new(setup: &Setup) -> Self {
        Self {
            last: None,
            slow: setup.execution_at(FOSC_MIN),
            unit: setup.execution_at(setup.fosc),
            tightest: None,
            thin: Default::default(),
            busy_at: None,
            ready: None,
            read: None,
            hasty: Tally::default(),
            hastiest: Time::MAX,
        }
    }

    pub(super) fn power_on(&mut self) {
        self.last = None;
    }

    pub(super) fn read_through_backpack(&mut self, data: u8) {
        self.read = Some(data);
    }

    /// `busy_until` is the real controller's, after the strobe.
    pub(super) fn strobe(&mut self, setup: &Setup, real: &Strobe, twin: &Strobe, busy_until: Time) {
        let data = self.read.take().unwrap_or(real.pins.data());
        if is_poll(real) {
            return self.poll(setup, real, data, busy_until);
        }
        let (ready, last) = (self.ready.take(), self.last.take());
        self.busy_at = None;
        let wakes = twin.part == Part::Whole && instruction_nibble(twin) == Some(3);
        match (ready, last) {
            (Some(fell), Some(_))
                if setup.module.waits_after_busy_flag
                    && setup.proves_short(real.at - fell, half_period(setup)) =>
            {
                self.hasty.add(real.at, || ());
                self.hastiest = self.hastiest.min(real.at - fell);
            }
            (None, Some((after, since, woke))) => {
                self.blind(setup, twin.at, twin.at - since, after, woke && wakes)
            }
            _ => {}
        }
        if let Outcome::Done(transfer) = twin.outcome
            && Kind::of(transfer).is_some()
            && !twin.inherited
        {
            self.last = Some((transfer, twin.at, wakes));
        }
    }

    fn poll(&mut self, setup: &Setup, strobe: &Strobe, data: u8, busy_until: Time) {
        if strobe.part == Part::Low || self.ready.is_some() {
        } else if data & 0x80 != 0 {
            self.busy_at = Some(strobe.at);
        } else if setup.source == Source::Live
            || busy_until < strobe.at && self.busy_at < Some(busy_until)
        {
            self.ready = Some(busy_until);
        } else {
            // The recorded chip kept its own time.
            self.ready = Some(self.busy_at.unwrap_or(Time::MIN));
        }
    }

    fn blind(
        &mut self,
        setup: &Setup,
        at: Time,
        length: Time,
        after: Transfer,
        within_wake_up: bool,
    ) {
        let Some(kind) = Kind::of(after) else { return };
        let needed = kind.time(setup.module.execution).as_ps() as u64 * u64::from(FOSC_TYPICAL);
        let wait = Wait { at, length, after, fosc: needed.div_ceil(length.as_ps().max(1) as u64) };
        keep_tighter(&mut self.tightest, wait);
        // The waits within the wake-up have a rule of their own.
        if !within_wake_up
            && setup.proves_short(length, kind.time(self.slow))
            && !setup.proves_short(length, kind.time(self.unit))
        {
            let (tally, tightest) = &mut self.thin[kind as usize];
            tally.add(at, || ());
            keep_tighter(tightest, wait);
        }
    }

    pub(super) fn margin(&self) -> Option<Margin> {
        self.tightest.map(|wait| Margin {
            slowest_fosc: wait.fosc,
            at: wait.at,
            wait: wait.length,
            after: words::operation(wait.after).into(),
        })
    }

    /// `lost` has the kinds of wait that this unit missed, which another finding covers.
    pub(super) fn findings(&self, setup: &Setup, lost: &[Kind]) -> Vec<Finding> {
        let hasty = self.hasty.finding(|at, ()| {
            let limit = half_period(setup);
            let help = format!(
                "after a poll says ready, wait {} before the next strobe ends",
                words::generous(Time::from_cycles(1, FOSC_MIN) / 2)
            );
            Finding::new(
                Rule::BusyFlagWait,
                format!("a strobe ended only {} after the busy flag fell", self.hastiest),
                help,
            )
            .because(format!(
                "{} needs half an oscillator period, {limit}. The first was at {at:#}.",
                setup.module.name
            ))
            .measuring(self.hastiest, limit)
        });
        [hasty, self.thin_margin(setup, lost)].into_iter().flatten().collect()
    }

    fn thin_margin(&self, setup: &Setup, lost: &[Kind]) -> Option<Finding> {
        let covered =
            |kind| lost.iter().any(|&lost| (lost == Kind::Clear) == (kind == Kind::Clear));
        let kinds = [Kind::Clear, Kind::Instruction, Kind::Data].into_iter().zip(&self.thin);
        let mut thin: Vec<_> = kinds
            .filter(|(kind, _)| !covered(*kind))
            .filter_map(|(kind, (tally, wait))| Some((kind, tally, (*wait)?)))
            .collect();
        thin.sort_by_key(|(_, _, wait)| std::cmp::Reverse(wait.fosc));
        let &(kind, _, wait) = thin.first()?;
        let (after, needs) = (words::operation(wait.after), kind.time(self.slow));
        let kinds: Vec<Kind> = thin.iter().map(|&(kind, ..)| kind).collect();
        let message =
            format!("this works only on a unit of {} or faster", words::frequency(wait.fosc));
        let detail = format!(
            "The wait of {} after {after} at {:#} is too short for a 190 kHz unit, which needs {needs}.",
            wait.length, wait.at
        );
        let first_at = thin.iter().filter_map(|(_, tally, _)| tally.first_at()).min()?;
        let count = thin.iter().map(|(_, tally, _)| tally.count).sum();
        Some(
            Finding::new(Rule::ThinMargin, message, advice(setup, &kinds, after))
                .because(detail)
                .at(first_at, count)
                .measuring(wait.length, needs),
        )
    }
}
