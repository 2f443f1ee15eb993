//! Bytes that were built from the wrong halves. [`Order`](crate::order::Order) has the evidence.

use crate::definition::{Definition, Topic};
use crate::detector::{Detector, Ending, Found};
use crate::order::Evidence;
use crate::{Finding, Rule, Setup, Severity};
use dotglass_spec::Time;

pub(super) const NIBBLE_DESYNC: Definition = Definition {
    severity: Severity::Error,
    topic: Topic::Strobes,
    summary: "Bytes were built from the wrong halves.",
    explanation: "In 4-bit mode only a count tells a first nibble from a second, so one strobe \
        too many or too few garbles all that follows. The evidence is RS or R/W changing \
        inside a byte, or the host's pauses falling inside bytes. It is not reported \
        where a wake-up mends it at once, or where a lost strobe caused it.",
    cure: "Keep the wire to E short and away from relays and motors, and read with two \
        strobes. Begin every initialisation with single strobes of 0x3, 0x3, 0x3 and \
        0x2, which restore the order from any state.",
};

#[derive(Clone, Debug)]
pub(super) struct Desync;

impl Detector for Desync {
    fn new(_: &Setup) -> Self {
        Self
    }

    fn conclude(&self, ending: &Ending<'_>, found: &mut Found) {
        let (order, silent_until) = (ending.order, ending.silent_until());
        let doubts = [order.in_doubt_from(silent_until), ending.twin_garbled_from];
        let garbled_from = doubts.into_iter().flatten().min();
        let episodes = order.episodes(silent_until);
        found.add(episodes.finding(|at, &evidence| finding(at, evidence).garbling(garbled_from)));
    }
}

fn finding(at: Time, evidence: Evidence) -> Finding {
    let new = |message: String, help: &str| Finding::new(Rule::NibbleDesync, message, help);
    let slip = || {
        new(
            format!("bytes were built from the wrong halves from {at:#} on"),
            "look for noise on E, a read with one strobe, or a restart without the wake-up \
             0x3, 0x3, 0x3, 0x2, which restores the order",
        )
    };
    match evidence {
        Evidence::Mismatch => slip().because(
            "RS or R/W changed between the two halves of a byte, so there was one strobe too many \
             or too few, then or a little earlier.",
        ),
        Evidence::Pauses => slip().because(
            "The strobe there stands alone, and the controller paired it with the first half of \
             the next byte.",
        ),
        Evidence::LeftOver => slip()
            .because("The strobe there stands alone, and half a byte was left over at the end."),
        Evidence::Widened => new(
            format!("Function Set selected 8-bit mode at {at:#}"),
            "send 0x28, not 0x38",
        )
        .because(
            "Only D4 to D7 are wired, so from there on each nibble was taken as a whole byte.",
        ),
        Evidence::FourLines => new(
            format!("each nibble was taken as a whole byte from {at:#} on"),
            "after the three 0x3 strobes of the wake-up, send one strobe of 0x2",
        )
        .because("Only D4 to D7 are wired, but the controller was never switched to 4-bit mode."),
    }
}
