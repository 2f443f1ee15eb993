//! One thing that went wrong, or that we assumed.

use crate::{Rule, Severity};
use dotglass_spec::Time;

/// What one rule found. Repeats are folded into it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The rule.
    pub rule: Rule,
    /// How often it happened.
    pub count: u64,
    /// When it first happened; `None` for what holds all along.
    pub first_at: Option<Time>,
    /// One sentence on what happened.
    pub message: String,
    /// The numbers and the reasoning. It may be empty.
    pub detail: String,
    /// What to change.
    pub help: String,
    /// The worst time that was measured and its limit, for the rules on timing.
    pub measured: Option<(Time, Time)>,
    /// The firmware's functions at `first_at`, innermost first, where they are known.
    pub functions: Vec<String>,
}

impl Finding {
    /// A finding that happened once, at no particular time.
    pub fn new(rule: Rule, message: impl Into<String>, help: impl Into<String>) -> Self {
        let (message, help) = (message.into(), help.into());
        Self {
            rule,
            count: 1,
            first_at: None,
            message,
            detail: String::new(),
            help,
            measured: None,
            functions: Vec::new(),
        }
    }

    /// With the time of its first occurrence, and their number.
    #[must_use]
    pub fn at(self, first_at: Time, count: u64) -> Self {
        Self { first_at: Some(first_at), count, ..self }
    }

    /// With its detail.
    #[must_use]
    pub fn because(self, detail: impl Into<String>) -> Self {
        Self { detail: detail.into(), ..self }
    }

    pub(crate) fn measuring(self, measured: Time, limit: Time) -> Self {
        Self { measured: Some((measured, limit)), ..self }
    }

    /// Its rule's severity.
    pub fn severity(&self) -> Severity {
        self.rule.severity()
    }
}
