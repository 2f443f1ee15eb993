//! A capture that a program made itself, and holds in memory.

use super::{Changes, Clock, Content, End, Events, Levels, Opened, Sink};
use crate::channel::{Channels, Sample, Tap};
use crate::error::Result;
use dotglass_emulator::{I2cEvent, Time};

const EXACT: Clock = Clock::Steps(Time::from_ps(1));

pub(crate) fn recorded_levels(names: &[String], levels: Vec<(Time, u128)>) -> Result<Opened> {
    let mut channels = Channels::default();
    for (index, name) in names.iter().enumerate().take(128) {
        channels.add(name, 1, index)?;
    }
    Ok(Opened {
        format: "recording",
        clock: EXACT,
        channels,
        content: Content::Levels(Box::new(levels)),
    })
}

pub(crate) fn recorded_events(events: Vec<(Time, I2cEvent)>) -> Opened {
    Opened {
        format: "recording",
        clock: EXACT,
        channels: Channels::default(),
        content: Content::Events(Box::new(events)),
    }
}

impl Levels for Vec<(Time, u128)> {
    fn read(&self, taps: &[Tap], out: &mut Changes<'_>) -> Result<End> {
        let gather = |levels: u128| {
            taps.iter().rev().fold(0, |bits, tap| bits << 1 | (levels >> tap.signal) as u64 & 1)
        };
        let stop =
            self.iter().find(|&&(at, levels)| out.stops_at(Sample::binary(at, gather(levels))));
        Ok(stop.map_or(End::at(self.last().map_or(Time::ZERO, |last| last.0)), |stop| {
            End::stopped(stop.0)
        }))
    }
}

impl Events for Vec<(Time, I2cEvent)> {
    fn read(&self, sink: Sink<'_, (Time, I2cEvent)>) -> Result<End> {
        let stop = self.iter().find(|&&event| sink(event).is_break());
        Ok(stop.map_or(End::at(self.last().map_or(Time::ZERO, |last| last.0)), |stop| {
            End::stopped(stop.0)
        }))
    }
}
