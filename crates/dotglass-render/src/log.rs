//! The latest transfers, kept so that later evidence can still mark them.

use dotglass_diagnosis::{Entry, Fate};
use dotglass_emulator::Time;
use std::collections::VecDeque;

/// Entries, each with the number of times in a row that it came.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log(pub VecDeque<(Entry, u64)>);

impl Log {
    /// Returns whether it is a new line, not one more poll with the same answer.
    pub(crate) fn push(&mut self, entry: Entry) -> bool {
        let repeats = |last: &Entry| {
            entry.is_poll()
                && last.is_poll()
                && (last.controller, last.fate, last.hex())
                    == (entry.controller, entry.fate, entry.hex())
        };
        if let Some((_, count)) = self.0.back_mut().filter(|(last, _)| repeats(last)) {
            *count += 1;
            return false;
        }
        self.0.push_back((entry, 1));
        true
    }

    pub(crate) fn garbled(&mut self, controller: u8, since: Time) {
        for (entry, _) in self.0.iter_mut().rev().take_while(|(entry, _)| entry.at >= since) {
            if entry.controller == controller && entry.fate == Fate::Taken {
                entry.fate = Fate::Garbled;
            }
        }
    }
}

pub(crate) fn mark(fate: Fate) -> &'static str {
    match fate {
        Fate::Lost => "lost",
        Fate::Garbled => "garbled",
        Fate::Skipped => "skipped",
        _ => "",
    }
}
