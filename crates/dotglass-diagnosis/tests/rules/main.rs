//! Each rule, just inside its limit and just outside. The limits are typed in from the datasheets.

mod bus;
mod content;
mod i2c;
mod order;
mod ratings;
mod waits;

use dotglass_diagnosis::{Report, Rig, Rule, Setup, Severity};
use dotglass_emulator::{Line, Pins, Time};

const fn ns(ns: i64) -> Time {
    Time::from_ns(ns)
}

const fn us(us: i64) -> Time {
    Time::from_us(us)
}

/// A host on four or eight data lines. `pause` is the time from one fall of E to the next.
struct Host {
    rig: Rig,
    /// When E last fell.
    now: Time,
    pause: Time,
    wired: u8,
}

impl Host {
    fn cold(setup: Setup, wired: u8) -> Self {
        Self { rig: Rig::new(setup), now: Time::ZERO, pause: us(50_000), wired }
    }

    /// After the flow chart, with two lines and the display on.
    fn with(wired: u8, change: impl FnOnce(&mut Setup)) -> Self {
        let mut setup = Setup::default();
        change(&mut setup);
        let mut host = Self::cold(setup, wired);
        host.initialise([us(4_100), us(100)]);
        host
    }

    fn ready(wired: u8) -> Self {
        Self::with(wired, |_| {})
    }

    fn initialise(&mut self, waits: [Time; 2]) -> &mut Self {
        for wait in [waits[0], waits[1], us(100)] {
            self.strobe(false, false, 0x30).wait(wait);
        }
        if self.wired == 0xF0 {
            self.strobe(false, false, 0x20).wait(us(100));
        }
        self.instructions(&[if self.wired == 0xF0 { 0x28 } else { 0x38 }, 0x08, 0x01, 0x06, 0x0C])
    }

    fn wait(&mut self, pause: Time) -> &mut Self {
        self.pause = pause;
        self
    }

    fn levels(&mut self, pins: Pins) -> &mut Self {
        self.now += std::mem::replace(&mut self.pause, us(2));
        for (before, e) in [(1_000, false), (500, true), (0, false)] {
            self.rig.drive(self.now - ns(before), pins.with(Line::E, e));
        }
        self
    }

    fn strobe(&mut self, rs: bool, read: bool, byte: u8) -> &mut Self {
        self.levels(
            Pins::FLOATING
                .with(Line::Rs, rs)
                .with(Line::Rw, read)
                .with_data(byte, if read { 0 } else { self.wired }),
        )
    }

    fn transfer(&mut self, rs: bool, read: bool, byte: u8) -> &mut Self {
        self.strobe(rs, read, byte);
        if self.wired == 0xF0 {
            self.strobe(rs, read, byte << 4);
        }
        self.wait(if !rs && !read && byte < 4 { us(2_200) } else { us(62) })
    }

    fn instructions(&mut self, bytes: &[u8]) -> &mut Self {
        bytes.iter().fold(self, |host, &byte| host.transfer(false, false, byte))
    }

    fn write(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        bytes.as_ref().iter().fold(self, |host, &byte| host.transfer(true, false, byte))
    }

    fn report(&self) -> Report {
        self.rig.report(self.now + us(10_000))
    }

    fn found(&self) -> Vec<Rule> {
        faults(&self.report())
    }

    /// The finding of `rule` as one text.
    #[track_caller]
    fn words(&self, rule: Rule) -> String {
        let report = self.report();
        let finding =
            report.finding(rule).unwrap_or_else(|| panic!("no {rule} in {:#?}", report.findings));
        format!("{} {} {}", finding.message, finding.detail, finding.help)
    }
}

fn faults(report: &Report) -> Vec<Rule> {
    report
        .findings
        .iter()
        .filter(|finding| finding.severity() > Severity::Note)
        .map(|finding| finding.rule)
        .collect()
}
