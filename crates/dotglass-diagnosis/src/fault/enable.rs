//! What the kept changes say of E.

use super::record::Seen;
use super::{Fault, Lines};
use dotglass_spec::Time;

/// The levels before each fall of E, once `fault`, which loses nothing, is undone.
pub(super) fn strobes_of(changes: &[Seen], fault: Option<&Fault>) -> Vec<Seen> {
    let sent = |seen: &Seen| match fault {
        Some(fault) => fault.origins(seen.levels).first().copied().unwrap_or(seen.levels),
        None => seen.levels,
    };
    let sent: Vec<Seen> = changes.iter().map(|it| Seen { levels: sent(it), ..*it }).collect();
    let falls =
        sent.windows(2).filter(|it| it[0].levels.has(Lines::E) && !it[1].levels.has(Lines::E));
    let strobe = |pair: &[Seen]| {
        let levels = pair[0].levels & !Lines::E;
        Seen { at: pair[1].at, levels, is_true_read: levels & (Lines::RS | Lines::RW) == Lines::RW }
    };
    falls.map(strobe).collect()
}

/// Pulses are short and alike, and the rests between them vary. `end` is that of the changes, if known.
pub(super) fn rests_high(changes: &[Seen], end: Option<Time>) -> bool {
    let is_high = |seen: &Seen| seen.levels.has(Lines::E);
    let spans: Vec<&[Seen]> = changes.chunk_by(|a, b| is_high(a) == is_high(b)).collect();
    let ends = spans.iter().skip(1).map(|span| span[0].at).chain(end);
    let (mut highs, mut lows) = (Vec::new(), Vec::new());
    // The first span may only be a pin that is not set up yet.
    for (span, end) in spans.iter().zip(ends).skip(1) {
        if is_high(&span[0]) { &mut highs } else { &mut lows }.push(end - span[0].at);
    }
    highs.sort_unstable();
    lows.sort_unstable();
    let [.., long, _] = highs[..] else { return false };
    // One long low is allowed, for the wait after power.
    let [.., pulse, _] = lows[..] else { return false };
    lows.len() >= 6 && long > pulse * 3 && long > highs[highs.len() / 4] * 3
}

/// When RS and the data lines began to change as a host's do, and E's level, if E never did.
pub(super) fn idle_enable(changes: &[Seen]) -> Option<(Time, bool)> {
    const BUSY: usize = 12;
    let moved =
        changes.windows(2).fold(Lines::NONE, |all, pair| all | (pair[0].levels ^ pair[1].levels));
    let is_host =
        changes.len() > BUSY && moved.has(Lines::RS) && (moved & Lines::DATA).count() >= 3;
    is_host.then(|| (changes[1].at, changes[BUSY].levels.has(Lines::E)))
}
