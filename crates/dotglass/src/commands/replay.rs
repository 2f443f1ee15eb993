//! `dotglass replay`.

use crate::options::{Shared, i2c_backpack};
use crate::playback::{self, Playback};
use anyhow::Result;
use dotglass_capture::{Capture, Change, Clock, Progress};
use dotglass_diagnosis::{Finding, Rule, Source};
use dotglass_emulator::Start;
use dotglass_render::Origin;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  dotglass replay capture.sr
  dotglass replay capture.csv --size 20x4 --trace
  dotglass replay bench.vcd --ignore-timing --pins e=tb.en,rs=tb.rs,data=tb.bus
  dotglass replay capture.sal --fosc 190kHz -o report.html -o lcd.png
  dotglass replay dump.fst --strict --expect 'Ready'";

/// Replay a logic analyser's capture or a simulator's dump
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Replay {
    /// A sigrok .sr, Saleae .sal, VCD, FST or CSV file; - is standard input
    file: PathBuf,
    #[command(flatten)]
    shared: Shared,
}

impl Replay {
    pub(crate) fn execute(self) -> Result<ExitCode> {
        // The FST library panics on some damaged files. That is caught, and reported as an error.
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| match panic.location() {
            Some(place)
                if place.file().contains("fst-reader") || place.file().contains("raw_vec") => {}
            _ => usual(panic),
        }));

        let mut origin = Origin::default();
        let is_stdin = self.file.as_os_str() == "-";
        origin.name =
            if is_stdin { "standard input".into() } else { self.file.display().to_string() };
        let mut capture = if is_stdin {
            Capture::from_reader(&origin.name, std::io::stdin().lock())
        } else {
            Capture::open(&self.file)
        }?;
        let is_quiet = self.shared.output.trace
            || self.shared.output.watch
            || !std::io::stderr().is_terminal();
        let bar = capture.progress().filter(|_| !is_quiet).map(Bar::show);
        let (hints, mut setup) = (self.shared.hints(), self.shared.setup());
        i2c_backpack(hints.backpack, hints.address, setup.geometry)?;
        let wiring = capture.find_wiring(&hints)?;
        playback::describe(&mut origin, &wiring);

        (setup.backpack, setup.start) = (wiring.backpack(), wiring.start());
        (setup.source, origin.format) = match capture.clock() {
            Clock::Steps(step) => (Source::Dump(step), capture.format().into()),
            Clock::Samples(period) => {
                (Source::Sampled(period), format!("{}, {period} a sample", capture.format()))
            }
            _ => (Source::Unclocked, format!("{} with no sample rate", capture.format())),
        };
        setup.ignore_timing |= setup.source == Source::Unclocked;

        let mut playback = Playback::new(&self.shared, setup, origin, &[&self.file])?;
        let end = capture.play(&wiring, |at, change| {
            match change {
                _ if !playback.wants(at) => return ControlFlow::Break(()),
                Change::Pins(pins) => playback.rig.drive(at, pins),
                Change::I2c(event) => playback.rig.i2c(at, event),
            }
            ControlFlow::Continue(())
        })?;
        drop(bar);

        let mut report = playback.report(end.at, !end.stopped && end.cut_off.is_none());
        if let Some(line) = end.cut_off {
            let finding = Finding::new(
                Rule::CutOff,
                format!("the file is cut off in line {line}"),
                "save or copy it again if the rest matters",
            );
            report.add(
                finding.because(format!("It was replayed up to there, which is {:#}.", end.at)),
            );
        }
        if hints.start.is_none() && wiring.start() != Start::Reset {
            let finding = Finding::new(
                Rule::StartedMidRun,
                "the capture begins after the initialisation",
                "if it does begin at power-on, pass --start reset",
            );
            report.add(
                finding
                    .because("We assume two lines, the display on, a blank screen and address 0."),
            );
        }
        if report.setup.source == Source::Unclocked {
            let finding = Finding::new(
                Rule::CoarseSampling,
                "the file gives no sample rate, so no time was judged",
                "export it again with its rate, or with a time column",
            );
            report.add(finding.because("Times are shown as if a sample were 1 µs."));
        }
        playback::qualify(&mut report, &wiring);
        playback.conclude(report)
    }
}

/// A progress bar that appears if reading takes a while, and is gone when this is dropped.
struct Bar(Option<(Sender<()>, std::thread::JoinHandle<()>)>);

impl Bar {
    fn show(progress: Progress) -> Self {
        let (sender, done) = channel();
        let thread = std::thread::spawn(move || {
            let still_running =
                |ms| done.recv_timeout(Duration::from_millis(ms)) == Err(RecvTimeoutError::Timeout);
            if still_running(400) {
                let style = ProgressStyle::with_template("{bar:40.green/dim} {percent}%")
                    .expect("the template is valid");
                let bar = ProgressBar::new(1000).with_style(style.progress_chars("━╸─"));
                while still_running(100) {
                    bar.set_position((progress.fraction() * 1000.0) as u64);
                }
                bar.finish_and_clear();
            }
        });
        Self(Some((sender, thread)))
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
