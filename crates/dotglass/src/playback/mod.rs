//! From a source's signals to the report, the files and the exit status. Every way of running a
//! display goes through here.

mod files;
mod recorders;
mod watch;
mod wiring;

pub(crate) use files::write_picture;
pub use recorders::Recorders;
pub use wiring::{describe, qualify};

use crate::console::{DIM, Stream, printable};
use crate::options::{OutputOptions, Shared};
use anyhow::Result;
use dotglass_diagnosis::{Finding, Report, Rig, Rule, Setup, Severity};
use dotglass_emulator::Time;
use dotglass_render::{Origin, Picture, text};
use files::Files;
use signal_hook::{consts::TERM_SIGNALS, flag};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub struct Playback {
    pub rig: Rig<Recorders>,
    pub origin: Origin,
    options: OutputOptions,
    picture: Picture,
    files: Files,
    interrupted: Arc<AtomicBool>,
}

impl Playback {
    /// `inputs` are files that no output may replace. From here on, Ctrl-C ends the run in good order.
    pub fn new(shared: &Shared, setup: Setup, origin: Origin, inputs: &[&Path]) -> Result<Self> {
        let (options, picture, interrupted) =
            (shared.output.clone(), shared.module.picture(), Arc::<AtomicBool>::default());
        for &signal in TERM_SIGNALS {
            flag::register(signal, interrupted.clone())?;
        }
        let files = Files::prepare(&options.output, inputs)?;
        let recorders = Recorders::new(&options, &setup, &origin, &picture, &files, &interrupted)?;
        Ok(Self {
            rig: Rig::with_listener(setup, recorders),
            origin,
            options,
            picture,
            files,
            interrupted,
        })
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Whether what happens at `at` is still wanted.
    #[inline]
    pub fn wants(&self, at: Time) -> bool {
        self.options.at.is_none_or(|stop| at <= stop) && !self.is_interrupted()
    }

    /// Whether there are expectations, and all have been met.
    pub fn is_satisfied(&self) -> bool {
        !self.options.expect.is_empty() && self.rig.listener().unmet().is_empty()
    }

    /// The report at `end`, or at `--at`. `complete` says that the source had no more to give.
    pub fn report(&mut self, end: Time, complete: bool) -> Report {
        let end = self
            .options
            .at
            .filter(|_| !self.is_interrupted())
            .map_or(end, |stop| if complete { stop } else { stop.min(end) });
        self.rig.idle(end);
        let mut report = if complete { self.rig.report(end) } else { self.rig.report_so_far(end) };
        let unmet: Vec<String> = self
            .rig
            .listener()
            .unmet()
            .iter()
            .map(|text| format!("\"{}\"", printable(text)))
            .collect();
        if !unmet.is_empty() {
            let message = format!(
                "{} {} never on the glass",
                unmet.join(" and "),
                if unmet.len() > 1 { "were" } else { "was" }
            );
            let finding = Finding::new(
                Rule::NotShown,
                message,
                "--trace lists what was sent; the text must stand within one row",
            );
            report.add(finding.at(end, unmet.len() as u64));
        }
        report
    }

    /// Writes and prints `report`.
    pub fn conclude(self, mut report: Report) -> Result<ExitCode> {
        let Self { rig, origin, options, picture, files, .. } = self;
        report.findings.retain(|finding| !options.allow.contains(&finding.rule));
        let recordings = rig.into_listener().finish(&report)?;
        let heading = heading(&origin, &report);
        let written = files.write(&report, &origin, &picture, recordings, &heading);
        Stream::Out.write(&if options.json {
            dotglass_render::json(&report, &origin)
        } else {
            heading.lines().map(|line| format!("{DIM}{line}{DIM:#}\n")).collect::<String>()
                + &text::report(&report, Stream::Out.has_colour())
        })?;
        written?;
        let is_doubtful = report.worst() == Some(Severity::Warning)
            || report.finding(Rule::WiringUnsure).is_some();
        Ok(ExitCode::from(u8::from(
            report.worst() == Some(Severity::Error) || options.strict && is_doubtful,
        )))
    }
}

fn heading(origin: &Origin, report: &Report) -> String {
    let wiring = if origin.wiring.is_empty() {
        String::new()
    } else {
        format!("wiring: {}\n", origin.wiring)
    };
    format!(
        "{}: {}, {} strobes in {}\n{wiring}",
        printable(&origin.name),
        origin.format,
        report.strobes,
        report.end
    )
}
