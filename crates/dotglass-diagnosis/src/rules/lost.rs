//! Strobes that met a busy controller.

use super::nibbles::Loss;
use super::waits::{Kind, advice};
use super::{Tally, instruction_nibble, is_poll};
use crate::{Entry, Fate, Finding, Rule, Setup, Source, words};
use dotglass_emulator::{Outcome, Part, Strobe, Transfer};
use dotglass_spec::Time;
use dotglass_spec::timing::{FOSC_MIN, POWER_ON_WAIT_LOW_VOLTAGE, RESET};

#[derive(Clone, Debug)]
struct Casualty {
    entry: Entry,
    /// Only its first nibble was lost.
    in_part: bool,
    /// The next strobe is yet to be seen, and may be its other half.
    open: bool,
    after: Transfer,
    gap: Time,
    in_wake_up: bool,
    /// The strobe before it was a poll.
    polled: bool,
    loss: Loss,
}

#[derive(Clone, Debug)]
pub(super) struct Lost {
    powered_at: Option<Time>,
    /// What the controller is busy with, since when, and whether it came in one strobe.
    running: Option<(Transfer, Time, bool)>,
    busy: Tally<Casualty>,
    /// With the time since power came, if it had.
    reset: Tally<Option<Time>>,
    kinds: Vec<Kind>,
    writes: u64,
    polled: bool,
    last_at: Option<Time>,
    longest_gap: Time,
}

impl Lost {
    pub(super) fn new(powered_at: Option<Time>) -> Self {
        let (busy, reset) = Default::default();
        Self {
            powered_at,
            running: None,
            busy,
            reset,
            kinds: Vec::new(),
            writes: 0,
            polled: false,
            last_at: None,
            longest_gap: Time::ZERO,
        }
    }

    pub(super) fn power_on(&mut self, at: Time) {
        (self.powered_at, self.running) = (Some(at), None);
    }

    /// The kinds of wait that were too short.
    pub(super) fn kinds(&self) -> &[Kind] {
        &self.kinds
    }

    pub(super) fn strobe(&mut self, strobe: &Strobe, loss: Loss) {
        let (at, entry) = (strobe.at, Entry::of(strobe, 0, Fate::Lost));
        let polled = std::mem::replace(&mut self.polled, is_poll(strobe));
        self.writes += u64::from(!self.polled);
        self.longest_gap = self.longest_gap.max(at - self.last_at.replace(at).unwrap_or(at));
        if let Some((_, first)) = &mut self.busy.first
            && std::mem::take(&mut first.open)
            && let Some(byte) = first.entry.joined(entry)
        {
            (first.entry, first.in_part) = (byte, strobe.outcome != Outcome::Lost);
        }
        let harmless = strobe.inherited
            || strobe.part == Part::Whole
                && instruction_nibble(strobe).is_some()
                && strobe.pins.data() == 0;
        match (strobe.outcome, self.running) {
            (Outcome::Done(transfer), _) if Kind::of(transfer).is_some() => {
                self.running = Some((transfer, at, strobe.part == Part::Whole))
            }
            _ if harmless || loss == Loss::FollowsStrayStrobe => {}
            // It follows from a strobe that the reset took, or that had an unknown level.
            (Outcome::Lost, Some(_)) if loss == Loss::WhileGarbled && self.busy.count == 0 => {}
            (Outcome::Unpowered, _) => self.reset.add(at, || None),
            (Outcome::Lost, None) => self.reset.add(at, || {
                self.powered_at.map(|since| at - since).filter(|&gap| gap >= Time::ZERO)
            }),
            (Outcome::Lost, Some((after, since, whole))) => {
                let in_wake_up = whole
                    && after.byte() >> 4 == 3
                    && matches!(instruction_nibble(strobe), Some(2 | 3));
                let open = loss == Loss::Plain;
                self.busy.add(at, || Casualty {
                    entry,
                    in_part: false,
                    open,
                    after,
                    gap: at - since,
                    in_wake_up,
                    polled,
                    loss,
                });
                // Once nibbles are out of order, the controller runs instructions that nobody sent.
                if let Some(kind) = Kind::of(after)
                    .filter(|kind| loss != Loss::WhileGarbled && !self.kinds.contains(kind))
                {
                    self.kinds.push(kind);
                }
            }
            _ => {}
        }
    }

    /// A test bench shortens every wait, so nothing in it lasts as long as a Clear.
    fn is_compressed(&self, setup: &Setup) -> bool {
        matches!(setup.source, Source::Dump(_))
            && self.busy.count * 2 >= self.writes
            && self.longest_gap < setup.module.execution.clear
    }

    pub(super) fn findings(&self, setup: &Setup, put_out_of_order: bool) -> Vec<Finding> {
        let reset = self.reset.finding(|at, since_power| {
            let detail = match since_power {
                Some(gap) => {
                    format!("It came {gap} after power, and the internal reset takes {RESET}.")
                }
                None => "The display had no power yet.".to_owned(),
            };
            let help = format!(
                "wait {POWER_ON_WAIT_LOW_VOLTAGE} after power comes before the first strobe"
            );
            let finding = Finding::new(
                Rule::WriteDuringReset,
                format!("a strobe was lost to the power-on reset at {at:#}"),
                help,
            )
            .because(detail);
            if let Some(gap) = *since_power { finding.measuring(gap, RESET) } else { finding }
        });
        let mut busy = self
            .busy
            .finding(|at, casualty| casualty.finding(at, setup, &self.kinds, put_out_of_order));
        let mut compressed = None;
        if let Some(busy) = busy.as_mut().filter(|_| self.is_compressed(setup)) {
            busy.help = format!("on real hardware, {}", busy.help);
            let detail = format!(
                "{} of {} strobes met a busy controller, and the longest wait was {}.",
                self.busy.count, self.writes, self.longest_gap
            );
            let help = "pass --ignore-timing to check the logic alone";
            compressed = Some(
                Finding::new(
                    Rule::CompressedTime,
                    "this looks like a test bench with shortened waits",
                    help,
                )
                .because(detail),
            );
        }
        [compressed, reset, busy].into_iter().flatten().collect()
    }
}

impl Casualty {
    fn finding(&self, at: Time, setup: &Setup, kinds: &[Kind], put_out_of_order: bool) -> Finding {
        let kind = Kind::of(self.after).unwrap_or(Kind::Instruction);
        let (takes, slow) =
            (kind.time(setup.execution_at(setup.fosc)), kind.time(setup.execution_at(FOSC_MIN)));
        let (after, name) = (words::operation(self.after), self.entry.name(setup.rom));
        let mut detail = format!("It came {} after {after}, which takes {takes}", self.gap);
        detail += &if slow > takes { format!(" ({slow} on a slow unit).") } else { ".".to_owned() };
        let help = if self.loss == Loss::MendsWakeUp {
            detail += " Nobody sent that instruction: the switch to 4-bit mode went as two strobes, and the second became \
                       half of the next byte. The loss happens to put the nibbles back in order.";
            "send the wake-up as four single strobes, 3, 3, 3 and 2, not as whole bytes".to_owned()
        } else if self.in_wake_up {
            "until 4-bit mode is set, each strobe is an instruction: wait 4.1 ms after the first 0x3, and 100 µs after each of the rest".to_owned()
        } else if self.polled {
            detail += " The host had polled, but DB7 was still high.";
            "poll until DB7 is low; read it while E is high, and in 4-bit mode from the first of the two strobes".to_owned()
        } else {
            advice(setup, kinds, after)
        };
        if put_out_of_order && self.loss == Loss::Plain {
            detail += " Bytes after it were built from the wrong halves.";
        }
        let message =
            format!("{}{name} was lost at {at:#}", if self.in_part { "half of " } else { "" });
        Finding::new(Rule::WriteWhileBusy, message, help).because(detail).measuring(self.gap, takes)
    }
}
