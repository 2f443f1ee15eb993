//! What is known of a run apart from its signals.

/// Why a source ended badly.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trouble {
    /// The file breaks off in this line.
    CutOff(u64),
    /// The firmware crashed, with its program counter here.
    Crashed(u32),
    /// The program exited with this status, which is not 0.
    Exited(i32),
    /// The signal of this name ended the program.
    Killed(String),
}

/// What the wiring rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Basis {
    /// The user's word, the channels' names, or traffic that leaves no doubt.
    #[default]
    Sure,
    /// The traffic, against the channels' names.
    AgainstNames,
    /// Traffic that another wiring would explain nearly as well.
    Guess,
}

/// The default is a run that may go on, with nothing in doubt.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// The source had no more to give, so what only the end can show counts too.
    pub complete: bool,
    /// Why it ended badly, if it did.
    pub trouble: Option<Trouble>,
    /// The texts that were expected and never shown, fit to print.
    pub unmet: Vec<String>,
    /// What the wiring rests on.
    pub basis: Basis,
    /// The options that give the wiring.
    pub wiring: String,
    /// We, and not the user, said that the controller was running already.
    pub assumed_running: bool,
    /// A channel called E2 is busy, and was left out.
    pub has_unused_e2: bool,
}
