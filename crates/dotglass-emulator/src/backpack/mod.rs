//! A backpack: serial traffic in, the module's pins out.

mod mcp23008;

use crate::{Level, Line, Pins};
use dotglass_spec::{Backpack, Expander};
use mcp23008::Mcp23008;

/// What happens on an I2C bus. A byte's moment is the rise of its acknowledge clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum I2cEvent {
    /// A start or a repeated start.
    Start,
    /// The byte after a start.
    Address {
        /// The seven address bits.
        address: u8,
        /// The host is going to read.
        read: bool,
        /// A device answered.
        ack: bool,
    },
    /// Any later byte, in the direction that the address gave.
    Data {
        /// The byte.
        byte: u8,
        /// The receiver acknowledged it.
        ack: bool,
    },
    /// A stop.
    Stop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Selected {
    No,
    Write,
    Read,
}

/// The expander on a backpack, wired to the module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adapter {
    backpack: Backpack,
    address: u8,
    selected: Selected,
    /// The PCF8574's or the 74HC595's outputs.
    latch: u8,
    mcp23008: Mcp23008,
}

impl Adapter {
    /// A backpack that has just been powered, at a 7-bit `address`, which a 74HC595 ignores.
    /// A PCF8574's pins start high; a 74HC595's are undefined, and start low here.
    pub fn new(backpack: Backpack, address: u8) -> Self {
        let latch = if backpack.expander == Expander::Pcf8574 { 0xFF } else { 0 };
        Self { backpack, address, selected: Selected::No, latch, mcp23008: Mcp23008::RESET }
    }

    /// As firmware leaves it between two transfers: its pins are outputs, and E is low.
    pub fn running(mut self) -> Self {
        self.latch = if self.backpack.backlight_active_low { 0 } else { self.backpack.backlight };
        self.mcp23008 = Mcp23008::running(self.latch);
        self
    }

    /// The wiring.
    pub fn backpack(&self) -> Backpack {
        self.backpack
    }

    /// The 7-bit address.
    pub fn address(&self) -> u8 {
        self.address
    }

    /// Whether it acknowledges `address`.
    pub fn answers(&self, address: u8) -> bool {
        address == self.address && self.backpack.expander != Expander::Hc595
    }

    /// Whether the host is writing to it.
    pub fn is_receiving(&self) -> bool {
        self.selected == Selected::Write
    }

    /// Whether the host is reading its pins, not one of its other registers.
    pub fn is_sending_pins(&self) -> bool {
        self.selected == Selected::Read
            && (self.backpack.expander != Expander::Mcp23008 || self.mcp23008.points_at_gpio())
    }

    /// Follows the bus. Afterwards [`pins`](Self::pins) may have changed.
    pub fn i2c(&mut self, event: I2cEvent) {
        let has_registers = self.backpack.expander == Expander::Mcp23008;
        match (event, self.selected) {
            (I2cEvent::Address { address, read, ack: true }, _) if self.answers(address) => {
                self.selected = if read { Selected::Read } else { Selected::Write };
                self.mcp23008.select();
            }
            (I2cEvent::Data { byte, ack: true }, Selected::Write) if has_registers => {
                self.mcp23008.write(byte)
            }
            (I2cEvent::Data { byte, ack: true }, Selected::Write) => self.latch = byte,
            (I2cEvent::Data { .. }, Selected::Read) => self.mcp23008.advance(),
            _ => self.selected = Selected::No,
        }
    }

    /// A 74HC595's latch clock rises with `byte` in its shift register.
    pub fn latch(&mut self, byte: u8) {
        self.latch = byte;
    }

    /// The byte that an I2C read would get while the module's lines are at `bus`.
    pub fn read(&self, bus: Pins) -> u8 {
        let (levels, outputs) = self.outputs();
        let mut port = levels | !outputs;
        for (&mask, line) in self.backpack.data.iter().zip(&Line::DATA[4..]) {
            if outputs & mask == 0 && !bus.is_high(*line) {
                port &= !mask;
            }
        }
        match self.backpack.expander {
            _ if self.selected != Selected::Read => 0xFF,
            // Only RS, R/W and the data lines have a pull-up in the module. The backlight's switch pulls down.
            Expander::Mcp23008 => {
                let Backpack { rs, rw, data, backlight, .. } = self.backpack;
                let pulled_up = data.iter().fold(rs | rw, |mask, line| mask | line)
                    | self.mcp23008.pull_ups() & !backlight;
                self.mcp23008.read(port & (outputs | pulled_up))
            }
            // Its weak high cannot lift the base of the transistor that switches the backlight.
            _ if !self.backpack.backlight_active_low => port & !self.backpack.backlight,
            _ => port,
        }
    }

    /// D4 to D7 in the top of a byte, from the expander's eight pins.
    pub fn data_in(&self, port: u8) -> u8 {
        self.backpack.data.iter().rev().fold(0, |data, mask| data << 1 | u8::from(port & mask != 0))
            << 4
    }

    /// The levels of the eight pins, and which of them are driven hard.
    fn outputs(&self) -> (u8, u8) {
        match self.backpack.expander {
            // A high pin is only a weak pull-up, which is how the PCF8574 reads.
            Expander::Pcf8574 => (self.latch, !self.latch),
            Expander::Mcp23008 => self.mcp23008.outputs(),
            _ => (self.latch, 0xFF),
        }
    }

    /// The levels of the expander's eight pins, with those that are not driven as 0.
    pub fn port(&self) -> u8 {
        let (levels, driven) = self.outputs();
        if self.backpack.expander == Expander::Pcf8574 { levels } else { levels & driven }
    }

    /// What it puts on the module's lines.
    pub fn pins(&self) -> Pins {
        let (wiring, port, (levels, driven)) = (&self.backpack, self.port(), self.outputs());
        let level = |mask: u8| {
            if driven & mask == mask { Level::from(levels & mask != 0) } else { Level::Floating }
        };
        let lit =
            wiring.backlight == 0 || (port & wiring.backlight != 0) != wiring.backlight_active_low;
        let pins = Pins::FLOATING
            .with(Line::Rs, level(wiring.rs))
            .with(Line::Rw, level(wiring.rw))
            .with(Line::E, port & wiring.e != 0)
            .with(Line::E2, port & wiring.e2 != 0)
            .with(Line::Backlight, lit);
        wiring
            .data
            .iter()
            .zip(&Line::DATA[4..])
            .fold(pins, |pins, (&mask, &line)| pins.with(line, level(mask)))
    }
}
