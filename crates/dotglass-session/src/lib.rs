//! The one way from what drives a character LCD to a verdict on it. Every front end goes through
//! here, so none blames firmware for a wiring that was only guessed. It touches no file, thread,
//! signal or terminal, and builds for WebAssembly.
//!
//! ```
//! use dotglass_session::{Capture, Options, Verdict};
//!
//! let csv = "Time [s],RS,E,D4,D5,D6,D7\n0,0,0,1,1,0,0\n0.1,0,1,1,1,0,0\n0.2,0,0,1,1,0,0\n";
//! let mut options = Options::default();
//! options.expect.push("Ready".into());
//!
//! let outcome = dotglass_session::replay(&options, Capture::from_bytes("example.csv", csv)?)?;
//! assert_eq!(outcome.report.findings[0].message, "\"Ready\" was never on the glass");
//! assert_eq!(outcome.verdict, Verdict::Fail);
//! # Ok::<(), dotglass_session::Error>(())
//! ```
//!
//! To follow a run as it goes, or to drive the display yourself, take the steps one by one:
//!
//! ```text
//! Options -> Plan::of_capture or Plan::live -> start -> Session -> outcome
//! ```

mod error;
mod options;
mod outcome;
mod plan;
mod second_look;
mod session;

pub use dotglass_capture::Capture;
pub use dotglass_diagnosis::Trouble;
pub use error::Error;
pub use options::Options;
pub use outcome::{Outcome, Verdict};
pub use plan::Plan;
pub use session::{Ending, Session};

/// Finds the wiring of `capture`, plays it and judges it.
pub fn replay(options: &Options, mut capture: Capture) -> Result<Outcome, Error> {
    let mut session = Plan::of_capture(options, &mut capture)?.start(());
    let ending = session.play(&capture, || true)?;
    Ok(session.outcome(&ending))
}
