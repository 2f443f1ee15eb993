//! Every rule and every row of the table of precedence, from signals to words.

mod bench;
mod each_rule;
mod host;
mod precedence;
mod programs;
mod script;
mod varied;
mod verdict;
mod wire_faults;
