//! Finds the wiring: the firmware runs once with no display, and its traffic is read as a capture's is.

use crate::chip::{Chip, Pin};
use crate::sim::{I2cStep, Machine, Plan, Status, World};
use anyhow::Result;
use dotglass_capture::{Capture, Certainty, Hints, Wiring};
use dotglass_emulator::{Adapter, Backpack, Expander, I2cEvent, Pins, Time};

const SLICE: Time = Time::from_ms(50);
/// Pin changes or I2C events that are enough for any search.
const ENOUGH: usize = 50_000;

struct Probe {
    levels: Vec<(Time, u128)>,
    /// The pins that are outputs, and those that ever were.
    outputs: u128,
    ever_driven: u128,
    events: Vec<(Time, I2cEvent)>,
    /// Answers a driver that reads an MCP23008's register in order to change one bit of it.
    registers: Adapter,
    /// The bytes of the last I2C write.
    written: Vec<u8>,
}

fn with_port(pins: u128, port: usize, bits: u8) -> u128 {
    pins & !(0xFF << (8 * port)) | u128::from(bits) << (8 * port)
}

impl World for Probe {
    fn port(&mut self, at: Time, port: usize, output: u8, direction: u8) {
        let last = self.levels.last().map_or(0, |&(_, levels)| levels);
        self.outputs = with_port(self.outputs, port, direction);
        self.ever_driven |= self.outputs;
        self.levels.extend(
            Some((at, with_port(last, port, output & direction)))
                .filter(|&(_, levels)| levels != last),
        );
    }

    /// A pin that has been turned around may be a data line, and low says "ready".
    fn read(&mut self, _: Time, port: usize, levels: u8) -> u8 {
        levels & !((self.ever_driven & !self.outputs) >> (8 * port)) as u8
    }

    /// Every address that a backpack can have answers.
    fn i2c(&mut self, at: Time, _: u32, step: I2cStep) -> u8 {
        let (event, answer) = match step {
            I2cStep::Start => (I2cEvent::Start, 0),
            I2cStep::Stop => (I2cEvent::Stop, 0),
            I2cStep::Address { address, read } => {
                self.written.truncate(if read { 2 } else { 0 });
                let ack = Expander::Pcf8574.can_have_address(address);
                (I2cEvent::Address { address, read, ack }, ack.into())
            }
            I2cStep::Write(byte) => {
                self.written.push(byte);
                (I2cEvent::Data { byte, ack: true }, 1)
            }
            I2cStep::Read { more } => {
                let byte = if matches!(self.written[..], [..=0x0A]) {
                    self.registers.read(Pins::FLOATING)
                } else {
                    0
                };
                (I2cEvent::Data { byte, ack: more }, byte)
            }
        };
        self.registers.i2c(if let I2cEvent::Address { read, ack, .. } = event {
            I2cEvent::Address { address: 0x20, read, ack }
        } else {
            event
        });
        self.events.push((at, event));
        answer
    }
}

impl Probe {
    fn wiring(&self, chip: &Chip, given: &[Pin], hints: &Hints) -> Option<Wiring> {
        let on_pins = || {
            let pins: Vec<Pin> = (0..Pin::COUNT)
                .map(Pin)
                .filter(|pin| self.ever_driven >> pin.0 & 1 != 0 || given.contains(pin))
                .collect();
            let gather = |levels: u128| {
                pins.iter().rev().fold(0, |bits, pin| bits << 1 | levels >> pin.0 & 1)
            };
            let names: Vec<String> = pins.iter().map(|&pin| chip.label(pin)).collect();
            Capture::from_levels(
                "",
                &names,
                self.levels.iter().map(|&(at, levels)| (at, gather(levels))).collect(),
            )
            .ok()?
            .find_wiring(hints)
            .ok()
        };
        let on_i2c = || Capture::from_events("", self.events.clone()).find_wiring(hints).ok();
        match (hints.backpack.is_some() || hints.address.is_some(), given.is_empty()) {
            (true, _) => on_i2c(),
            (_, false) => on_pins(),
            _ => match on_pins() {
                Some(wiring) if wiring.certainty() != Certainty::Unsure => Some(wiring),
                unsure => on_i2c().or(unsure),
            },
        }
    }
}

/// The wiring, from the traffic up to `end`, and whether there was any traffic to speak of.
/// `given` has the pins that `hints` name.
pub(crate) fn find(
    plan: &Plan,
    chip: &Chip,
    given: &[Pin],
    hints: &Hints,
    end: Time,
) -> Result<(Option<Wiring>, bool)> {
    let registers = Adapter::new(Backpack::ADAFRUIT_I2C, 0x20);
    let mut machine = Machine::new(
        plan,
        Probe {
            levels: vec![(Time::ZERO, 0)],
            outputs: 0,
            ever_driven: 0,
            events: Vec::new(),
            registers,
            written: Vec::new(),
        },
    )?;
    let (mut seen, mut tried_at) = (0, 20);
    loop {
        let until = end.min(machine.now() + SLICE);
        let is_over = machine.run(until) != Status::Running || until == end;
        let probe = machine.world();
        let count = probe.levels.len() + probe.events.len();
        // A lull after a burst is a good moment to look, and saves running the whole time twice.
        if is_over || count > ENOUGH || count == seen && count > 2 * tried_at {
            let wiring = probe.wiring(chip, given, hints);
            if is_over
                || count > ENOUGH
                || count > 100
                    && wiring.as_ref().is_some_and(|wiring| wiring.certainty() != Certainty::Unsure)
            {
                return Ok((
                    wiring,
                    probe.levels.len() > 40 && probe.ever_driven.count_ones() >= 6,
                ));
            }
            tried_at = count;
        }
        seen = count;
    }
}
