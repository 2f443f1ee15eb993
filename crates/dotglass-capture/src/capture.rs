//! An open capture.

use crate::channel::{Channels, Sample, Tap};
use crate::error::{Error, Result};
use crate::formats::{self, Changes, Clock, Content, End, Opened, Sink};
use crate::i2c::Decoder;
use crate::input::{Input, Progress};
use crate::wiring::{self, Bus, Hints, Wiring};
use dotglass_emulator::{I2cEvent, Line, Pins, Time};
use std::io::{Cursor, Read};
use std::ops::ControlFlow;
use std::path::Path;

/// How many changes the search for the wiring looks at.
const SURVEY: usize = 100_000;

/// What a capture says happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// The module's lines took these levels.
    Pins(Pins),
    /// Something happened on the I2C bus.
    I2c(I2cEvent),
}

/// The beginning of a capture, on some of its taps.
pub(crate) struct Survey {
    pub taps: Vec<Tap>,
    pub samples: Vec<Sample>,
    pub end: End,
}

/// A capture whose format is known. It can be played any number of times.
pub struct Capture {
    name: String,
    opened: Opened,
    progress: Option<Progress>,
    /// Kept if it reached the end, so that a long file with little traffic is read once.
    whole: Option<Survey>,
}

impl std::fmt::Debug for Capture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Capture")
            .field("name", &self.name)
            .field("format", &self.format())
            .finish_non_exhaustive()
    }
}

impl Capture {
    /// Opens the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let input = std::fs::File::open(&path).and_then(|file| {
            if file.metadata()?.is_file() { Input::new(file) } else { Input::spool(file) }
        });
        Self::new(&path.as_ref().display().to_string(), input)
    }

    /// Reads `stream` to its end, into a temporary file. Errors call it `name`.
    pub fn from_reader(name: &str, stream: impl Read) -> Result<Self> {
        Self::new(name, Input::spool(stream))
    }

    /// Opens a file that is in memory. Errors call it `name`.
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        Self::new(name, Input::new(Cursor::new(bytes.into())))
    }

    /// Levels that a program recorded, with bit N for the channel `channels[N]`.
    pub fn from_levels(name: &str, channels: &[String], levels: Vec<(Time, u128)>) -> Result<Self> {
        Ok(Self {
            name: name.into(),
            opened: formats::recorded_levels(channels, levels)?,
            progress: None,
            whole: None,
        })
    }

    /// I2C traffic that a program recorded.
    pub fn from_events(name: &str, events: Vec<(Time, I2cEvent)>) -> Self {
        Self {
            name: name.into(),
            opened: formats::recorded_events(events),
            progress: None,
            whole: None,
        }
    }

    fn new(name: &str, input: std::io::Result<Input>) -> Result<Self> {
        let open = |input: Input| {
            Ok(Self {
                name: name.into(),
                opened: formats::open(&input)?,
                progress: Some(input.progress),
                whole: None,
            })
        };
        input.map_err(Error::from).and_then(open).map_err(|error| error.in_file(name))
    }

    /// The name of its format, such as `VCD`.
    pub fn format(&self) -> &'static str {
        self.opened.format
    }

    /// How well it knows its times.
    pub fn clock(&self) -> Clock {
        self.opened.clock
    }

    /// A gauge of how far its file has been read.
    pub fn progress(&self) -> Option<Progress> {
        self.progress.clone()
    }

    /// Works out what `hints` leave open, from the channels' names and from the traffic. Where it
    /// cannot, the error lists the channels.
    pub fn find_wiring(&mut self, hints: &Hints) -> Result<Wiring> {
        let (wiring, survey) =
            wiring::find(self, hints).map_err(|error| error.in_file(&self.name))?;
        self.whole = survey.filter(|survey| !survey.end.stopped);
        Ok(wiring)
    }

    /// Plays the capture from its start, until it ends or `sink` breaks.
    /// `wiring` must have been found for this capture.
    pub fn play(
        &self,
        wiring: &Wiring,
        sink: impl FnMut(Time, Change) -> ControlFlow<()>,
    ) -> Result<End> {
        self.play_bus(&wiring.bus, sink).map_err(|error| error.in_file(&self.name))
    }

    pub(crate) fn play_bus(
        &self,
        bus: &Bus,
        mut sink: impl FnMut(Time, Change) -> ControlFlow<()>,
    ) -> Result<End> {
        match (bus, &self.opened.content) {
            (_, Content::Events(events)) => {
                events.read(&mut |(at, event)| sink(at, Change::I2c(event)))
            }
            (Bus::Parallel(lines), _) => self.play_parallel(lines, &mut sink),
            (Bus::I2c(taps, glitch), _) => self.play_i2c(taps, *glitch, &mut sink),
            (Bus::Decoded, _) => Err(foreign_wiring()),
        }
    }

    fn play_parallel(
        &self,
        lines: &[(Line, Tap)],
        sink: &mut impl FnMut(Time, Change) -> ControlFlow<()>,
    ) -> Result<End> {
        let taps: Vec<Tap> = lines.iter().map(|&(_, tap)| tap).collect();
        // An R/W line that nobody recorded is taken as grounded.
        let (unrecorded, mut last) = (Pins::FLOATING.with(Line::Rw, false), None);
        self.read(&taps, &mut |sample| {
            let pins = lines
                .iter()
                .enumerate()
                .fold(unrecorded, |pins, (index, &(line, _))| pins.with(line, sample.level(index)));
            if last.replace(pins) == Some(pins) {
                ControlFlow::Continue(())
            } else {
                sink(sample.at, Change::Pins(pins))
            }
        })
    }

    fn play_i2c(
        &self,
        taps: &[Tap; 2],
        glitch: Time,
        sink: &mut impl FnMut(Time, Change) -> ControlFlow<()>,
    ) -> Result<End> {
        let (mut decoder, flow) =
            (Decoder::new([0, 1], glitch), std::cell::Cell::new(ControlFlow::Continue(())));
        let mut emit = |at, event| {
            if flow.get().is_continue() {
                flow.set(sink(at, Change::I2c(event)));
            }
        };
        let end = self.read(taps, &mut |sample| {
            decoder.sample(&sample, &mut emit);
            flow.get()
        })?;
        decoder.settle(Time::MAX, &mut emit);
        Ok(End { stopped: flow.get().is_break(), ..end })
    }

    fn read(&self, taps: &[Tap], sink: Sink<'_, Sample>) -> Result<End> {
        let places = |survey: &Survey| {
            taps.iter()
                .map(|tap| survey.taps.iter().position(|known| known == tap))
                .collect::<Option<Vec<_>>>()
        };
        if let Some((survey, places)) =
            self.whole.as_ref().and_then(|survey| Some((survey, places(survey)?)))
        {
            for known in &survey.samples {
                let mut sample = Sample { at: known.at, ..Sample::default() };
                places
                    .iter()
                    .enumerate()
                    .for_each(|(index, &place)| sample.set(index, known.level(place)));
                if sink(sample).is_break() {
                    return Ok(End::stopped(sample.at));
                }
            }
            return Ok(survey.end.clone());
        }
        let is_ours = |tap: &Tap| {
            self.channels()
                .list
                .get(tap.channel)
                .is_some_and(|channel| channel.signal == tap.signal)
        };
        match &self.opened.content {
            Content::Levels(levels) if taps.iter().all(is_ours) => {
                levels.read(taps, &mut Changes::new(sink))
            }
            _ => Err(foreign_wiring()),
        }
    }

    pub(crate) fn channels(&self) -> &Channels {
        &self.opened.channels
    }

    pub(crate) fn survey(&self, taps: Vec<Tap>) -> Result<Survey> {
        let mut samples = Vec::new();
        let end = self.read(&taps, &mut |sample| {
            samples.push(sample);
            if samples.len() < SURVEY { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(Survey { taps, samples, end })
    }

    pub(crate) fn is_decoded(&self) -> bool {
        matches!(self.opened.content, Content::Events(_))
    }
}

fn foreign_wiring() -> Error {
    Error::new("the wiring was found for another capture")
}
