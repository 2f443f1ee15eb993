//! The order in which we look for a wiring: the user's word, then names, then the traffic.

use super::names::{self, Roles};
use super::parallel::{Traffic, Verdict};
use super::search::Guess;
use super::serial::{self, Device};
use super::{Certainty, Hints, PinMap, Role, Wiring};
use crate::channel::{Channels, Tap};
use crate::error::{Error, Result};
use crate::reader::{Bus, Change, Reader, Survey};
use dotglass_emulator::{Geometry, Level, Line};
use std::ops::ControlFlow;

/// How often to drop a clock that fills the survey before the display's traffic begins.
const ROUNDS: usize = 6;
const I2C: [Role; 2] = [Role::Scl, Role::Sda];

struct Finder<'a> {
    capture: &'a Reader,
    channels: &'a Channels,
    hints: &'a Hints,
    given: Roles,
    named: Roles,
    may_be_parallel: bool,
    may_be_i2c: bool,
}

pub(crate) fn find(capture: &Reader, hints: &Hints) -> Result<(Wiring, Option<Survey>)> {
    let channels = capture.channels();
    if capture.is_decoded() {
        let device = device_anywhere(capture, &Bus::Decoded, hints)?.ok_or_else(no_backpack)?;
        return Ok((with_backpack(Bus::Decoded, PinMap::default(), device, hints), None));
    }
    let given = names::given(channels, &hints.pins)?;
    let says_i2c = I2C.iter().any(|&role| given.has(role))
        || hints.backpack.is_some()
        || hints.address.is_some();
    let says_parallel =
        given.0.iter().any(|&(role, _)| !I2C.contains(&role) && role != Role::Line(Line::Vdd));
    if says_i2c && says_parallel {
        return Err(Error::new(
            "the options name both the module's own lines and an I2C backpack; give one or the other",
        ));
    }
    let finder = Finder {
        capture,
        channels,
        hints,
        named: names::named(channels, &given),
        given,
        may_be_parallel: !says_i2c,
        may_be_i2c: !says_parallel,
    };

    // Reading only the named channels is quicker, and is immune to a busy clock beside them.
    let mut taps: Vec<Tap> = finder.named.taps().collect();
    let (mut fallback, mut last) = (None, None);
    if finder.guess(&finder.named, &taps).is_complete()
        || I2C.iter().all(|&role| finder.named.has(role))
    {
        let survey = capture.survey(taps.clone())?;
        match finder.by_names(&survey) {
            Some((wiring, true)) => return Ok((wiring, Some(survey))),
            other => fallback = other.map(|(wiring, _)| wiring),
        }
        last = Some(survey);
    }
    taps.extend(finder.unnamed_taps().take(64 - taps.len()));
    // D0 to D7 alone are only an analyser's names for its probes.
    let kept = if finder.named.has(Role::Line(Line::E)) || finder.named.has(Role::Scl) {
        &finder.named
    } else {
        &finder.given
    };
    let mut saw_i2c = false;
    for _ in 0..ROUNDS {
        let survey = last
            .take()
            .filter(|survey| survey.taps == taps)
            .map_or_else(|| capture.survey(taps.clone()), Ok)?;
        match finder.by_traffic(&survey, &mut saw_i2c) {
            Some(wiring)
                if matches!(wiring.certainty, Certainty::Found | Certainty::AgainstNames)
                    || survey.is_whole() =>
            {
                return Ok((wiring, Some(survey)));
            }
            other => fallback = other.or(fallback),
        }
        let is_free = |&(tap, _): &(usize, usize)| !kept.taps().any(|kept| kept == taps[tap]);
        let Some((busiest, _)) = finder
            .traffic(&survey)
            .busiest()
            .into_iter()
            .find(is_free)
            .filter(|_| !survey.is_whole())
        else {
            break;
        };
        taps.remove(busiest);
    }
    Ok((fallback.ok_or_else(|| if saw_i2c { no_backpack() } else { finder.cannot_tell() })?, None))
}

/// The backpack, from the whole length of a capture.
fn device_anywhere(capture: &Reader, bus: &Bus, hints: &Hints) -> Result<Option<Device>> {
    let mut share = serial::FairShare::default();
    capture.play(bus, |at, change| {
        if let Change::I2c(event) = change {
            share.push(at, event);
        }
        ControlFlow::Continue(())
    })?;
    Ok(serial::device(&share.events, hints))
}

fn no_backpack() -> Error {
    Error::new(
        "nothing on its I2C bus is at a backpack's address (0x20-0x27 or 0x38-0x3F)\n  help: if the display is at another, pass --address",
    )
}

fn with_backpack(bus: Bus, pins: PinMap, device: Device, hints: &Hints) -> Wiring {
    let Device { backpack, address, start, certainty, .. } = device;
    let backpack =
        if hints.two_controllers { backpack.for_glass(Geometry::C40X4) } else { backpack };
    Wiring {
        bus,
        pins,
        backpack: Some((backpack, address)),
        start,
        certainty,
        has_unused_e2: false,
    }
}

impl Finder<'_> {
    fn traffic<'a>(&self, survey: &'a Survey) -> Traffic<'a> {
        Traffic { samples: &survey.samples, taps: survey.taps.len(), start: self.hints.start }
    }

    fn guess(&self, roles: &Roles, taps: &[Tap]) -> Guess {
        let at = |line| place(roles, Role::Line(line), taps);
        let rw = at(Line::Rw);
        Guess {
            e: at(Line::E),
            rs: at(Line::Rs),
            rw,
            data: Line::DATA.map(at),
            grounded: rw.is_none() && roles.has(Role::Line(Line::Rw)),
        }
    }

    /// The bits of all other channels that could be wires, once each, single ones first.
    fn unnamed_taps(&self) -> impl Iterator<Item = Tap> {
        let mut seen: std::collections::HashSet<(usize, u32)> =
            self.named.taps().map(|tap| (tap.signal, tap.bit)).collect();
        let of_width = |widths: std::ops::RangeInclusive<u32>| {
            self.channels
                .list
                .iter()
                .enumerate()
                .filter(move |(_, channel)| widths.contains(&channel.width))
        };
        let bits = of_width(1..=1).chain(of_width(2..=16)).flat_map(move |(index, channel)| {
            (0..channel.width).map(move |bit| self.channels.tap(index, bit))
        });
        bits.filter(move |tap| seen.insert((tap.signal, tap.bit)))
    }

    /// The wiring that the names give, and whether the traffic bears it out.
    fn by_names(&self, survey: &Survey) -> Option<(Wiring, bool)> {
        let traffic = self.traffic(survey);
        let parallel = traffic
            .named(self.guess(&self.named, &survey.taps))
            .filter(|_| self.may_be_parallel)
            .and_then(|verdict| {
                let is_given = self.guess(&self.given, &survey.taps).is_settled();
                let lacks_e2 = self.hints.two_controllers && !self.named.has(Role::Line(Line::E2));
                (!lacks_e2)
                    .then(|| (self.parallel(survey, &verdict), verdict.is_plausible() || is_given))
            });
        let serial = || {
            let [scl, sda] = I2C.map(|role| place(&self.named, role, &survey.taps));
            let decoded = serial::decode(&survey.samples, [scl?, sda?]);
            let is_given = I2C.iter().all(|&role| self.given.has(role));
            let device = (self.may_be_i2c && (is_given || decoded.is_i2c()))
                .then(|| self.device(survey, &decoded))??;
            Some((self.serial(survey, &decoded, device), true))
        };
        if matches!(parallel, Some((_, true))) { parallel } else { serial().or(parallel) }
    }

    fn by_traffic(&self, survey: &Survey, saw_i2c: &mut bool) -> Option<Wiring> {
        let traffic = self.traffic(survey);
        let buses = if self.may_be_i2c {
            serial::buses(&traffic, I2C.map(|role| place(&self.given, role, &survey.taps)))
        } else {
            Vec::new()
        };
        *saw_i2c |= !buses.is_empty();
        let devices =
            buses.iter().filter_map(|decoded| Some((decoded, self.device(survey, decoded)?)));
        let serial = devices
            .max_by(|a, b| a.1.score.total_cmp(&b.1.score))
            .map(|(decoded, device)| (self.serial(survey, decoded, device), device));
        if !self.may_be_parallel
            || serial.as_ref().is_some_and(|(_, device)| {
                device.certainty != Certainty::Unsure && device.score > 0.0
            })
        {
            return serial.map(|(wiring, _)| wiring);
        }
        let verdict = traffic
            .decide(&self.guess(&self.given, &survey.taps), &self.guess(&self.named, &survey.taps));
        verdict.map(|verdict| self.parallel(survey, &verdict)).or(serial.map(|(wiring, _)| wiring))
    }

    /// The backpack on a bus. Other devices may have filled the survey before it had a turn.
    fn device(&self, survey: &Survey, decoded: &serial::Decoded) -> Option<Device> {
        let device = serial::device(&decoded.events, self.hints);
        if survey.is_whole()
            || device
                .is_some_and(|device| device.certainty != Certainty::Unsure && device.score > 20.0)
        {
            return device;
        }
        // If the file is damaged further on, playing it will say so.
        device_anywhere(
            self.capture,
            &Bus::I2c { taps: decoded.taps.map(|tap| survey.taps[tap]), glitch: decoded.glitch },
            self.hints,
        )
        .unwrap_or(device)
    }

    fn serial(&self, survey: &Survey, decoded: &serial::Decoded, mut device: Device) -> Wiring {
        let taps = decoded.taps.map(|tap| survey.taps[tap]);
        let misnamed = I2C
            .iter()
            .zip(taps)
            .any(|(&role, tap)| self.named.get(role).is_some_and(|named| named != tap));
        if misnamed && device.certainty != Certainty::Unsure {
            device.certainty = Certainty::AgainstNames;
        }
        let pins = I2C.into_iter().zip(taps.map(|tap| self.channels.label_of(tap))).collect();
        with_backpack(Bus::I2c { taps, glitch: decoded.glitch }, pins, device, self.hints)
    }

    fn parallel(&self, survey: &Survey, verdict: &Verdict) -> Wiring {
        let (guess, mut certainty) = (verdict.guess, verdict.certainty);
        let is_spare = |&tap: &usize| !guess.taps().any(|used| used == tap);
        let extra = |line| place(&self.named, Role::Line(line), &survey.taps).filter(is_spare);
        // A probe that is called VDD says something only if it changes. D0-D3 that stay high are pull-ups.
        let is_ever =
            |tap: usize, level| survey.samples.iter().any(|sample| sample.level(tap) == level);
        let is_live = |&tap: &usize| {
            self.given.has(Role::Line(Line::Vdd))
                || is_ever(tap, Level::Low) && is_ever(tap, Level::High)
        };
        let mut data = guess.data;
        if !self.given.has(Role::Line(Line::D0))
            && data[..4]
                .iter()
                .flatten()
                .all(|&tap| !is_ever(tap, Level::Low) && !is_ever(tap, Level::Unknown))
        {
            data[..4].fill(None);
        }
        let supplies = [
            (Line::Backlight, extra(Line::Backlight)),
            (Line::Vdd, extra(Line::Vdd).filter(is_live)),
        ];
        let is_active = |tap: usize| {
            self.traffic(survey).busiest().iter().any(|&(busy, falls)| busy == tap && falls > 4)
        };
        let has_unused_e2 = !self.hints.two_controllers && extra(Line::E2).is_some_and(is_active);
        let mut e2 = extra(Line::E2).filter(|_| self.hints.two_controllers);
        if self.hints.two_controllers && !self.named.has(Role::Line(Line::E2)) {
            // Nothing on the bus says which of two enables is the upper one.
            e2 = self.traffic(survey).busiest().into_iter().map(|(tap, _)| tap).find(is_spare);
            certainty = if e2.is_some() { Certainty::Unsure } else { certainty };
        }
        let controls =
            [(Line::E, guess.e), (Line::E2, e2), (Line::Rs, guess.rs), (Line::Rw, guess.rw)];
        let all = controls.into_iter().chain(Line::DATA.into_iter().zip(data)).chain(supplies);
        let lines: Vec<(Line, Tap)> =
            all.filter_map(|(line, tap)| Some((line, survey.taps[tap?]))).collect();
        Wiring {
            pins: self.pin_map(&lines),
            bus: Bus::Parallel(lines),
            backpack: None,
            start: verdict.fit.start,
            certainty,
            has_unused_e2,
        }
    }

    fn pin_map(&self, lines: &[(Line, Tap)]) -> PinMap {
        let is_data = |line: &Line| Line::DATA.contains(line);
        let data: Vec<Tap> =
            lines.iter().filter(|(line, _)| is_data(line)).map(|&(_, tap)| tap).collect();
        let channel = data[0].channel;
        let is_vector = (0..self.channels.list[channel].width)
            .map(|bit| self.channels.tap(channel, bit))
            .eq(data.iter().copied());
        let single = lines
            .iter()
            .filter(|(line, _)| !(is_vector && is_data(line)))
            .map(|&(line, tap)| (Role::Line(line), self.channels.label_of(tap)));
        let unused_rw = self.named.has(Role::Line(Line::Rw))
            && !lines.iter().any(|&(line, _)| line == Line::Rw);
        single
            .chain(is_vector.then(|| (Role::Data, self.channels.label(channel))))
            .chain(unused_rw.then(|| (Role::Line(Line::Rw), "none".into())))
            .collect()
    }

    fn cannot_tell(&self) -> Error {
        if I2C.iter().all(|&role| self.given.has(role)) {
            return Error::new(
                "no I2C traffic can be decoded from those channels\n  help: check which is which, and sample at least four times as fast as the clock",
            );
        }
        let known = if self.named.has(Role::Line(Line::E)) { &self.named } else { &self.given };
        let name = |role: Role| {
            format!(
                "{role}={}",
                known.get(role).map_or("?".into(), |tap| self.channels.label_of(tap))
            )
        };
        let lines = [Line::E, Line::Rs, Line::D4, Line::D5, Line::D6, Line::D7]
            .map(|line| name(Role::Line(line)))
            .join(",");
        Error::new(format!(
            "cannot tell which channels are the display's\n  {}\n  help: pass --pins {lines} (also rw=, d0= to d3=, or data= for a vector),\n        or --pins {} for a backpack",
            names::listing(self.channels),
            I2C.map(name).join(",")
        ))
    }
}

fn place(roles: &Roles, role: Role, taps: &[Tap]) -> Option<usize> {
    taps.iter().position(|&tap| Some(tap) == roles.get(role))
}
