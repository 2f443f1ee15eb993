//! The AC limits of the bus.

use super::is_read;
use crate::setup::proves_short;
use crate::{Finding, Rule, Setup, Source, words};
use dotglass_emulator::{Line, Outcome, Part, Pins, Start, Strobe};
use dotglass_spec::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Check {
    High,
    Low,
    Cycle,
    AddressSetup,
    AddressHold,
    DataSetup,
    DataHold,
    ReadDelay,
}

#[derive(Clone, Copy, Debug)]
struct Limit {
    check: Check,
    least: Time,
    count: u64,
    first_at: Time,
    worst: Time,
    /// Some span may or may not have been too short.
    undecided: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Bus {
    limits: [Limit; 8],
    resolution: Time,
    started: bool,
    enabled: bool,
    rose_at: Time,
    rose_before_at: Time,
    fell_at: Time,
    address_changed_at: Time,
    /// For D4-D7, and for all of D0-D7.
    data_changed_at: [Time; 2],
    /// What must stay steady after the last fall.
    holding_address: bool,
    holding_data: u8,
    /// How much too short the last pulse was.
    shortfall: Time,
    /// Some pulse lasted one sample, and a sound one can be shorter than that.
    grazed: bool,
}

impl Bus {
    pub(super) fn new(setup: &Setup) -> Self {
        let timing = setup.bus_timing();
        let limits = [
            (Check::High, timing.enable_high),
            (Check::Low, timing.enable_low),
            (Check::Cycle, timing.enable_cycle),
            (Check::AddressSetup, timing.address_setup),
            (Check::AddressHold, timing.address_hold),
            (Check::DataSetup, timing.data_setup),
            (Check::DataHold, timing.data_hold),
            (Check::ReadDelay, timing.read_delay),
        ];
        Self {
            limits: limits.map(|(check, least)| Limit {
                check,
                least,
                count: 0,
                first_at: Time::ZERO,
                worst: Time::MAX,
                undecided: false,
            }),
            // An expander's pins change together, however coarsely its I2C bus was sampled.
            resolution: if setup.backpack.is_some() {
                Time::ZERO
            } else {
                setup.source.resolution()
            },
            // Only an expander that has just powered up has levels that we know.
            started: setup.backpack.is_some() && setup.start == Start::Reset,
            enabled: false,
            rose_at: Time::MIN,
            rose_before_at: Time::MIN,
            fell_at: Time::MIN,
            address_changed_at: Time::MIN,
            data_changed_at: [Time::MIN; 2],
            holding_address: false,
            holding_data: 0,
            shortfall: Time::ZERO,
            grazed: false,
        }
    }

    /// Returns whether the limit was broken.
    fn judge(&mut self, check: Check, at: Time, measured: Time) -> bool {
        let limit = &mut self.limits[check as usize];
        let broken = proves_short(measured, limit.least, self.resolution);
        if broken {
            if limit.count == 0 {
                limit.first_at = at;
            }
            limit.count += 1;
            limit.worst = limit.worst.min(measured);
        } else if measured < limit.least
            || self.resolution > limit.least && measured - self.resolution < limit.least
        {
            limit.undecided |= limit.least > Time::ZERO;
        }
        broken
    }

    pub(super) fn pins(
        &mut self,
        at: Time,
        before: Pins,
        pins: Pins,
        enabled: bool,
        strobe: Option<&Strobe>,
    ) {
        if let Some(strobe) = strobe.filter(|strobe| {
            self.rose_at != Time::MIN && !strobe.inherited && strobe.outcome != Outcome::Unpowered
        }) {
            self.fall(strobe);
        }
        if std::mem::replace(&mut self.started, true) {
            self.changes(at, before, pins);
            if enabled && !self.enabled {
                self.rose_before_at = std::mem::replace(&mut self.rose_at, at);
            }
        }
        self.enabled = enabled;
    }

    fn changes(&mut self, at: Time, before: Pins, pins: Pins) {
        if [Line::Rs, Line::Rw].into_iter().any(|line| before.is_high(line) != pins.is_high(line)) {
            self.address_changed_at = at;
            if std::mem::take(&mut self.holding_address) {
                self.judge(Check::AddressHold, at, at - self.fell_at);
            }
        }
        let changed = before.data() ^ pins.data();
        if changed != 0 {
            self.data_changed_at =
                [if changed & 0xF0 != 0 { at } else { self.data_changed_at[0] }, at];
        }
        if changed & self.holding_data != 0 {
            self.holding_data = 0;
            self.judge(Check::DataHold, at, at - self.fell_at);
        }
    }

    fn fall(&mut self, strobe: &Strobe) {
        let (at, whole) = (strobe.at, strobe.part == Part::Whole);
        // A span that is short only because the pulse is short is the same mistake.
        let cycle = self.rose_at - self.rose_before_at;
        let low_is_short = self.judge(Check::Low, self.rose_at, self.rose_at - self.fell_at);
        if self.fell_at != Time::MIN
            && !low_is_short
            && cycle + self.shortfall < self.limits[Check::Cycle as usize].least + self.resolution
        {
            self.judge(Check::Cycle, self.rose_at, cycle);
        }
        let high = at - self.rose_at;
        self.grazed |=
            high <= self.resolution && self.resolution > self.limits[Check::High as usize].least;
        let is_short = self.judge(Check::High, at, high);
        self.shortfall =
            if is_short { self.limits[Check::High as usize].least - high } else { Time::ZERO };
        self.judge(Check::AddressSetup, self.rose_at, self.rose_at - self.address_changed_at);
        let setup = at - self.data_changed_at[usize::from(whole)];
        if !(is_read(strobe) || is_short && setup >= high) {
            self.judge(Check::DataSetup, at, setup);
        }
        self.fell_at = at;
        self.holding_address = true;
        self.holding_data = match (is_read(strobe), whole) {
            (true, _) => 0,
            (false, true) => 0xFF,
            (false, false) => 0xF0,
        };
    }

    pub(super) fn may_have_missed_pulses(&self) -> bool {
        self.grazed
    }

    /// The host read the data lines while the controller drove them.
    pub(super) fn sample(&mut self, at: Time) {
        self.judge(Check::ReadDelay, at, at - self.rose_at);
    }

    pub(super) fn findings(&self, setup: &Setup) -> Vec<Finding> {
        let mut found: Vec<Finding> = self
            .limits
            .iter()
            .filter(|limit| limit.count > 0)
            .map(|limit| limit.finding(setup))
            .collect();
        let mut unchecked: Vec<Rule> = self
            .limits
            .iter()
            .filter(|limit| limit.undecided && limit.count == 0)
            .map(|limit| limit.check.rule())
            .collect();
        unchecked.dedup();
        if !unchecked.is_empty() {
            let (cause, help) = match setup.source {
                Source::Dump(_) => ("time steps", "dump with a timescale of 1 ns or finer"),
                _ => (
                    "samples",
                    "to check them, sample faster: 24 MHz decides the pulse, 100 MHz all of them",
                ),
            };
            let message = format!("{cause} of {} are too coarse for some checks", self.resolution);
            found.push(
                Finding::new(Rule::CoarseSampling, message, help)
                    .because(format!("Not checked: {}.", words::list(unchecked))),
            );
        }
        found
    }
}

impl Check {
    fn rule(self) -> Rule {
        match self {
            Self::High | Self::Low => Rule::EnablePulse,
            Self::Cycle => Rule::EnableCycle,
            Self::AddressSetup => Rule::AddressSetup,
            Self::AddressHold => Rule::AddressHold,
            Self::DataSetup => Rule::DataSetup,
            Self::DataHold => Rule::DataHold,
            Self::ReadDelay => Rule::ReadTooEarly,
        }
    }
}

impl Limit {
    fn finding(&self, setup: &Setup) -> Finding {
        let Self { worst, least, .. } = *self;
        let gap = |side: &str, edge: &str| match worst {
            Time::ZERO => format!("as E {edge}"),
            _ if worst < Time::ZERO => "while E was high".to_owned(),
            _ => format!("only {worst} {side} E {edge}"),
        };
        let message = match self.check {
            Check::High => format!("E was high for only {worst}"),
            Check::Low => format!("E was low for only {worst}"),
            Check::Cycle => format!("E rose again after only {worst}"),
            Check::AddressSetup => format!("RS or R/W changed {}", gap("before", "rose")),
            Check::AddressHold => format!("RS or R/W changed {}", gap("after", "fell")),
            Check::DataSetup => format!("data changed {}", gap("before", "fell")),
            Check::DataHold => format!("data changed {}", gap("after", "fell")),
            Check::ReadDelay => format!("the bus was read {}", gap("after", "rose")),
        };
        let help = match (self.check, setup.backpack.is_some()) {
            (Check::AddressSetup, true) => {
                "send the new RS and R/W with E low, and raise E in the next byte".to_owned()
            }
            (Check::AddressHold | Check::DataHold, true) => {
                "drop E in a byte that changes nothing else".to_owned()
            }
            (Check::High, _) => format!("wait {least} between raising E and dropping it"),
            (Check::Low, _) => format!("wait {least} between dropping E and raising it again"),
            (Check::Cycle, _) => {
                format!("leave {least} from one rise of E to the next, also between two nibbles")
            }
            (Check::AddressSetup, _) => format!("set RS and R/W first, wait {least}, then raise E"),
            (Check::AddressHold, _) => {
                format!("drop E first, wait {least}, then change RS and R/W")
            }
            (Check::DataSetup, _) => "set the data lines before raising E".to_owned(),
            (Check::DataHold, _) => {
                format!("drop E first, wait {least}, then change the data lines")
            }
            (Check::ReadDelay, _) => {
                format!("wait {least} between raising E and reading the data lines")
            }
        };
        let detail = format!(
            "The {} module needs {least} at {} V, and the worst here was {}. The first was at {:#}.",
            setup.module.name,
            setup.vdd,
            if worst < Time::ZERO {
                format!("{} after the rise", Time::ZERO - worst)
            } else {
                worst.to_string()
            },
            self.first_at
        );
        Finding::new(self.check.rule(), message, help)
            .because(detail)
            .at(self.first_at, self.count)
            .measuring(worst, least)
    }
}
