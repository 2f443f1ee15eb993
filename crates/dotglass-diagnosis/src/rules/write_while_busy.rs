//! Strobes that met a busy controller.

use super::compressed_time::Pace;
use crate::definition::{Definition, Topic};
use crate::detector::{Detector, Ending, Found, Step};
use crate::order::Loss;
use crate::strobes::StrobeExt;
use crate::tally::{First, Tally};
use crate::wait::{Kind, advice};
use crate::{Entry, Fate, Finding, Rule, Setup, Severity, words};
use dotglass_emulator::{Outcome, Part, Strobe, Transfer};
use dotglass_spec::Time;
use dotglass_spec::timing::FOSC_MIN;

pub(super) const WRITE_WHILE_BUSY: Definition = Definition {
    severity: Severity::Error,
    topic: Topic::Strobes,
    summary: "A strobe was lost to a running instruction.",
    explanation: "The controller ignores all but status reads while it works: 37 to 43 µs for \
        most transfers, and 1.52 ms for Clear Display and Return Home, counted from the \
        fall of E. A unit with a slow oscillator takes 1.42 times as long. In 4-bit \
        mode, losing one nibble of a byte also garbles the bytes after it. The count is \
        of strobes.",
    cure: "Wait 2.2 ms after Clear Display and Return Home and 62 µs after everything \
        else, which is enough for every module at 190 kHz. Or wire R/W and poll the busy \
        flag.",
};

/// What the controller is busy with.
#[derive(Clone, Copy, Debug)]
struct Job {
    transfer: Transfer,
    kind: Kind,
    since: Time,
    came_in_one_strobe: bool,
}

/// How much of the host's byte went missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Extent {
    /// The next strobe is yet to be seen, and may be its other half.
    Open,
    FirstHalf,
    All,
}

/// What the host was doing, which decides the help.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Occasion {
    /// Its switch to 4-bit mode went as a whole byte.
    SwitchedWithAByte,
    WakingUp,
    Polling,
    WaitingBlind,
}

/// The first strobe that was lost.
#[derive(Clone, Debug)]
struct Casualty {
    entry: Entry,
    extent: Extent,
    job: Job,
    occasion: Occasion,
    loss: Loss,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Lost {
    job: Option<Job>,
    last_was_poll: bool,
    lost: Tally<Casualty>,
    /// The kinds of wait that were too short.
    kinds: Vec<Kind>,
    pace: Pace,
}

impl Detector for Lost {
    fn new(_: &Setup) -> Self {
        Self::default()
    }

    fn power_on(&mut self, _: Time) {
        self.job = None;
    }

    fn strobe(&mut self, &Step { strobe, loss, .. }: &Step<'_>) {
        self.pace.strobe(strobe);
        if let Some(first) = &mut self.lost.first {
            first.details.follow_with(strobe);
        }
        match (strobe.outcome, self.job) {
            (Outcome::Done(transfer), _) => {
                if let Some(kind) = Kind::of(transfer) {
                    let came_in_one_strobe = strobe.part == Part::Whole;
                    self.job = Some(Job { transfer, kind, since: strobe.at, came_in_one_strobe });
                }
            }
            (Outcome::Lost, Some(job)) if self.is_own_fault(strobe, loss) => {
                self.lose(strobe, job, loss)
            }
            _ => {}
        }
        self.last_was_poll = strobe.is_poll();
    }

    fn conclude(&self, ending: &Ending<'_>, found: &mut Found) {
        let Some(First { at, details: casualty }) = &self.lost.first else { return };
        let compressed = self.pace.finding(ending.setup, self.lost.count);
        let mut finding = casualty.finding(*at, ending, &self.kinds).at(*at, self.lost.count);
        if compressed.is_some() {
            finding.help = format!("on real hardware, {}", finding.help);
        }
        found.add([finding.about_waits(&self.kinds).garbling(ending.twin_garbled_from)]);
        found.add(compressed);
    }
}

impl Lost {
    /// Whether a short wait is to blame, and not an earlier strobe of another kind.
    fn is_own_fault(&self, strobe: &Strobe, loss: Loss) -> bool {
        match loss {
            _ if strobe.is_harmless() => false,
            Loss::FollowsStrayStrobe => false,
            // If we have lost none yet, the reset took the earlier one, or its level was unknown.
            Loss::WhileGarbled => self.lost.count > 0,
            Loss::Plain | Loss::MendsWakeUp => true,
        }
    }

    fn lose(&mut self, strobe: &Strobe, job: Job, loss: Loss) {
        let is_waking = job.came_in_one_strobe
            && job.transfer.byte() >> 4 == 3
            && matches!(strobe.instruction_nibble(), Some(2 | 3));
        let occasion = match loss {
            Loss::MendsWakeUp => Occasion::SwitchedWithAByte,
            _ if is_waking => Occasion::WakingUp,
            _ if self.last_was_poll => Occasion::Polling,
            _ => Occasion::WaitingBlind,
        };
        let extent = if loss == Loss::Plain { Extent::Open } else { Extent::All };
        let entry = Entry::of(strobe, 0, Fate::Lost);
        self.lost.add(strobe.at, || Casualty { entry, extent, job, occasion, loss });
        // Once nibbles are out of order, the controller runs instructions that nobody sent.
        if loss != Loss::WhileGarbled && !self.kinds.contains(&job.kind) {
            self.kinds.push(job.kind);
        }
    }
}

impl Casualty {
    /// The strobe after a lost nibble tells which byte the host meant.
    fn follow_with(&mut self, next: &Strobe) {
        if self.extent != Extent::Open {
            return;
        }
        self.extent = Extent::All;
        if let Some(byte) = self.entry.joined(Entry::of(next, 0, Fate::Lost)) {
            self.entry = byte;
            if next.outcome != Outcome::Lost {
                self.extent = Extent::FirstHalf;
            }
        }
    }

    fn finding(&self, at: Time, ending: &Ending<'_>, kinds: &[Kind]) -> Finding {
        let setup = ending.setup;
        let gap = at - self.job.since;
        let after = words::operation(self.job.transfer);
        let takes = self.job.kind.time(setup.execution_at(setup.fosc));
        let slow = self.job.kind.time(setup.execution_at(FOSC_MIN));
        let mut detail = format!("It came {gap} after {after}, which takes {takes}");
        detail += &if slow > takes { format!(" ({slow} on a slow unit).") } else { ".".to_owned() };
        let help = match self.occasion {
            Occasion::SwitchedWithAByte => {
                detail += " Nobody sent that instruction: the switch to 4-bit mode went as two \
                           strobes, and the second became half of the next byte. The loss happens \
                           to put the nibbles back in order.";
                "send the wake-up as four single strobes, 3, 3, 3 and 2, not as whole bytes".into()
            }
            Occasion::WakingUp => "until 4-bit mode is set, each strobe is an instruction: wait \
                                   4.1 ms after the first 0x3, and 100 µs after each of the rest"
                .into(),
            Occasion::Polling => {
                detail += " The host had polled, but DB7 was still high.";
                "poll until DB7 is low; read it while E is high, and in 4-bit mode from the first \
                 of the two strobes"
                    .into()
            }
            Occasion::WaitingBlind => advice(setup, kinds, after),
        };
        if ending.order.was_knocked() && self.loss == Loss::Plain {
            detail += " Bytes after it were built from the wrong halves.";
        }
        let share = if self.extent == Extent::FirstHalf { "half of " } else { "" };
        let message = format!("{share}{} was lost at {at:#}", self.entry.name(setup.rom));
        Finding::new(Rule::WriteWhileBusy, message, help).because(detail).measuring(gap, takes)
    }
}
