//! The rules, a file for each family, and which finding gives way to which.

mod bus;
mod glyphs;
mod i2c;
mod levels;
mod lost;
mod memory;
mod nibbles;
pub(crate) mod ratings;
mod utf8;
mod visibility;
mod waits;
mod wake_up;

pub(crate) use i2c::I2cRules;

use crate::{Entry, Fate, Finding, Listener, Margin, Rule, Setup};
use dotglass_emulator::{Controller, Display, Line, Outcome, Pins, Strobe};
use dotglass_spec::Time;

/// How often something happened, and the first time that it did.
#[derive(Clone, Debug)]
struct Tally<T> {
    count: u64,
    first: Option<(Time, T)>,
}

impl<T> Default for Tally<T> {
    fn default() -> Self {
        Self { count: 0, first: None }
    }
}

impl<T> Tally<T> {
    fn add(&mut self, at: Time, details: impl FnOnce() -> T) {
        self.count += 1;
        self.first.get_or_insert_with(|| (at, details()));
    }

    fn first_at(&self) -> Option<Time> {
        self.first.as_ref().map(|(at, _)| *at)
    }

    fn finding(&self, write: impl FnOnce(Time, &T) -> Finding) -> Option<Finding> {
        self.first.as_ref().map(|(at, details)| write(*at, details).at(*at, self.count))
    }
}

fn is_read(strobe: &Strobe) -> bool {
    strobe.pins.is_high(Line::Rw)
}

fn is_poll(strobe: &Strobe) -> bool {
    is_read(strobe) && !strobe.pins.is_high(Line::Rs)
}

/// The top four bits of a strobe that writes the instruction register.
fn instruction_nibble(strobe: &Strobe) -> Option<u8> {
    let written =
        !is_read(strobe) && !strobe.pins.is_high(Line::Rs) && strobe.outcome != Outcome::Unknown;
    written.then_some(strobe.pins.data() >> 4)
}

/// Every rule, for one controller.
#[derive(Clone, Debug)]
pub(crate) struct ControllerRules {
    index: u8,
    /// A lost nibble, kept from the trace until we know whether its other half was lost too.
    held: Option<Entry>,

    // These listen to the real controller.
    bus: bus::Bus,
    levels: levels::Levels,
    lost: lost::Lost,
    nibbles: nibbles::Nibbles,
    wake_up: wake_up::WakeUp,

    // These listen to its untimed twin.
    twin_nibbles: nibbles::Nibbles,
    waits: waits::Waits,
    memory: memory::Memory,
    glyphs: glyphs::Glyphs,
    utf8: utf8::Utf8,
    visibility: visibility::Visibility,
}

impl ControllerRules {
    pub(crate) fn new(setup: &Setup, index: u8) -> Self {
        Self {
            index,
            held: None,
            bus: bus::Bus::new(setup),
            levels: levels::Levels::default(),
            lost: lost::Lost::new(setup.power_on_at),
            nibbles: nibbles::Nibbles::default(),
            wake_up: wake_up::WakeUp::new(setup.power_on_at),
            twin_nibbles: nibbles::Nibbles::default(),
            waits: waits::Waits::new(setup),
            memory: memory::Memory::default(),
            glyphs: glyphs::Glyphs::default(),
            utf8: utf8::Utf8::default(),
            visibility: visibility::Visibility::new(setup, index),
        }
    }

    fn controller<'a>(&self, display: &'a Display) -> &'a Controller {
        display.ports()[usize::from(self.index)].controller()
    }

    pub(crate) fn strobes(&self) -> u64 {
        self.levels.strobes()
    }

    /// The host's levels changed from `before` to those that `display` now has.
    pub(crate) fn pins(
        &mut self,
        setup: &Setup,
        at: Time,
        before: Pins,
        display: &Display,
        strobe: Option<&Strobe>,
    ) {
        let (pins, port) = (display.pins(), &display.ports()[usize::from(self.index)]);
        if !setup.ignore_timing {
            self.bus.pins(at, before, pins, port.is_enabled(), strobe);
        }
        if setup.knows_direction() {
            self.levels.drivers(at, port.driven_data() & pins.driven_data());
        }
        if pins.is_high(Line::Vdd) && !before.is_high(Line::Vdd) {
            self.lost.power_on(at);
            self.wake_up.power_on(at);
            self.waits.power_on();
            self.visibility.power_on();
            self.glyphs.power_on();
        }
    }

    pub(crate) fn sample(&mut self, setup: &Setup, at: Time) {
        if !setup.ignore_timing {
            self.bus.sample(at);
        }
    }

    pub(crate) fn read_through_backpack(&mut self, data: u8) {
        self.waits.read_through_backpack(data);
    }

    pub(crate) fn strobe(
        &mut self,
        setup: &Setup,
        real: (&Strobe, &Display),
        twin: (&Strobe, &Display),
        listener: &mut impl Listener,
    ) {
        let ((strobe, display), (twin_strobe, twin_display)) = (real, twin);
        self.levels.strobe(strobe);
        let order = self.nibbles.strobe(strobe);
        self.lost.strobe(strobe, order.loss);
        if !setup.ignore_timing {
            self.wake_up.strobe(setup, strobe);
            self.waits.strobe(setup, strobe, twin_strobe, self.controller(display).busy_until());
        }
        self.twin_nibbles.strobe(twin_strobe);
        self.glyphs.dwell(twin_strobe.at);
        if let Outcome::Done(transfer) = twin_strobe.outcome
            && !twin_strobe.inherited
        {
            let (at, controller) = (strobe.at, self.controller(twin_display));
            self.memory.transfer(at, transfer, controller);
            self.utf8.transfer(at, transfer, setup.rom);
            let stray = self.memory.is_at_undefined_address(setup.geometry);
            self.visibility.transfer(at, transfer, controller, stray);
            self.glyphs.transfer(at, transfer, controller, self.visibility.on_show(controller));
        }
        if let Some(since) = order.garbled_since {
            listener.garbled(self.index, since);
        }
        self.trace(strobe, order.garbled, display, listener);
    }

    fn trace(
        &mut self,
        strobe: &Strobe,
        garbled: bool,
        display: &Display,
        listener: &mut impl Listener,
    ) {
        let fate = match strobe.outcome {
            Outcome::Lost | Outcome::Unpowered => Fate::Lost,
            Outcome::Unknown => Fate::Skipped,
            _ if garbled => Fate::Garbled,
            _ => Fate::Taken,
        };
        let entry = Entry::of(strobe, self.index, fate);
        if let Some(byte) =
            self.held.filter(|_| fate == Fate::Lost).and_then(|high| high.joined(entry))
        {
            self.held = None;
            return listener.entry(byte, display);
        }
        self.flush(display, listener);
        if fate == Fate::Lost && entry.is_nibble() {
            self.held = Some(entry);
        } else if strobe.outcome != Outcome::Nibble {
            listener.entry(entry, display);
        }
    }

    pub(crate) fn flush(&mut self, display: &Display, listener: &mut impl Listener) {
        if let Some(entry) = self.held.take() {
            listener.entry(entry, display);
        }
    }

    /// From when on not even the twin's bytes are the ones that the firmware meant.
    fn garbled_from(&self, end: Time) -> Option<Time> {
        let causes = [
            self.nibbles.in_doubt_from(end),
            self.twin_nibbles.in_doubt_from(end),
            self.nibbles.mended_at(),
            self.levels.first_unknown_at(),
        ];
        causes.into_iter().flatten().min()
    }

    pub(crate) fn margin(&self, end: Time) -> Option<Margin> {
        self.waits
            .margin()
            .filter(|_| self.levels.took_an_instruction() && self.garbled_from(end).is_none())
    }

    pub(crate) fn findings(
        &self,
        setup: &Setup,
        twin: &Display,
        end: Time,
        complete: bool,
    ) -> Vec<Finding> {
        let controller = self.controller(twin);
        let end = if complete { end } else { Time::MIN };
        let mut found = self.lost.findings(setup, self.nibbles.followed_a_loss());
        found.extend(self.levels.unknown());
        if found
            .iter()
            .all(|finding| matches!(finding.rule, Rule::WriteWhileBusy | Rule::CompressedTime))
            && complete
            && let Some(never) = self.levels.never_initialised(setup)
        {
            // All else follows from it.
            return vec![never];
        }
        found.extend(self.levels.contention());
        match self.nibbles.finding(end) {
            Some(desync) if self.bus.may_have_missed_pulses() => {
                let message = format!(
                    "strobes seem to be missing from {:#} on, so the screen may be wrong",
                    desync.first_at.unwrap_or_default()
                );
                let note = Finding::new(
                    Rule::CoarseSampling,
                    message,
                    "sample faster: at 24 MHz no pulse of E can be missed",
                );
                found.retain(|finding| finding.first_at < desync.first_at);
                found.push(note.because("Pulses of E are no longer than one sample, so the analyser may have missed some."));
                return found;
            }
            desync => found.extend(desync),
        }
        if !found.iter().any(|finding| finding.rule == Rule::CompressedTime) {
            found.extend(self.bus.findings(setup));
            found.extend(self.wake_up.finding(setup));
        }

        let mut meant = self.waits.findings(setup, self.lost.kinds());
        meant.extend(self.memory.findings(setup));
        let utf8 = self.utf8.finding(setup.rom);
        // Its extra bytes push the end of a row off the glass.
        let stretched = |finding: &Finding| {
            finding.rule == Rule::OffScreenText
                && utf8.as_ref().is_some_and(|utf8| utf8.first_at <= finding.first_at)
        };
        meant.extend(
            self.visibility
                .findings(setup, controller, complete)
                .into_iter()
                .filter(|finding| !stretched(finding)),
        );
        meant.extend(utf8);
        meant.extend(self.glyphs.finding(setup, complete));
        let garbled_from = self.garbled_from(end).unwrap_or(Time::MAX);
        found.extend(meant.into_iter().filter(|finding| finding.first_at < Some(garbled_from)));
        found
    }
}
