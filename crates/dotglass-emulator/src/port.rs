//! The controller's pins: E, RS, R/W and DB0-7, and the toggle that orders the nibbles.
//!
//! The AC limits are not checked here. A strobe that breaks one is taken all the same.

use crate::{Controller, Level, Line, Outcome, Part, Pins, Strobe, Transfer};
use dotglass_spec::Time;

/// The state that a controller is in when we begin to watch it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// As its internal reset leaves it: 8-bit, one line, display off.
    #[default]
    Reset,
    /// Running in 4-bit mode, with two lines and the display on.
    FourBit,
    /// The same, waiting for the second half of a byte. That byte is dropped.
    FourBitMidByte,
    /// Running in 8-bit mode, with two lines and the display on.
    EightBit,
}

impl Start {
    /// Every state, with the name that the command line gives it.
    pub const NAMED: &[(&str, Self)] = &[
        ("reset", Self::Reset),
        ("4-bit", Self::FourBit),
        ("4-bit-mid-byte", Self::FourBitMidByte),
        ("8-bit", Self::EightBit),
    ];
}

impl core::fmt::Display for Start {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        Self::NAMED
            .iter()
            .filter(|(_, start)| start == self)
            .try_for_each(|(name, _)| f.write_str(name))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Toggle {
    First,
    Second { high: u8 },
    SecondOfUnseen,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Enable {
    Unseen,
    Low,
    High,
    HighFromStart,
}

/// A controller with its pins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    controller: Controller,
    pins: Pins,
    enable_line: Line,
    enable: Enable,
    toggle: Toggle,
    recorded: bool,
    /// How much later than recorded a strobe may really have come.
    slack: Time,
}

impl Port {
    /// Pins for `controller`.
    pub fn new(controller: Controller) -> Self {
        Self {
            controller,
            pins: Pins::FLOATING,
            enable_line: Line::E,
            enable: Enable::Unseen,
            toggle: Toggle::First,
            recorded: false,
            slack: Time::ZERO,
        }
    }

    /// With the controller in the state `start`.
    pub fn starting(mut self, start: Start) -> Self {
        if start != Start::Reset {
            self.controller.assume_running(start == Start::EightBit);
        }
        if start == Start::FourBitMidByte {
            self.toggle = Toggle::SecondOfUnseen;
        }
        self
    }

    /// For levels that were recorded beside a real controller, with each edge known to within
    /// `resolution`. A strobe is then lost only if it certainly came too soon, and a recorded
    /// status read that says "ready" ends the busy time.
    pub fn recorded(mut self, resolution: Time) -> Self {
        self.recorded = true;
        self.slack = (resolution - Time::from_ps(1)).max(Time::ZERO);
        self
    }

    pub(crate) fn enabled_by(self, enable_line: Line) -> Self {
        Self { enable_line, ..self }
    }

    pub(crate) fn untimed(self) -> Self {
        Self { controller: self.controller.untimed(), ..self }
    }

    /// The controller.
    pub fn controller(&self) -> &Controller {
        &self.controller
    }

    /// Whether the controller sees E high.
    #[inline]
    pub fn is_enabled(&self) -> bool {
        matches!(self.enable, Enable::High | Enable::HighFromStart)
    }

    /// The part of a byte that the next strobe carries.
    #[inline]
    pub fn next_part(&self) -> Part {
        match self.toggle {
            Toggle::First if self.controller.eight_bit() => Part::Whole,
            Toggle::First => Part::High,
            _ => Part::Low,
        }
    }

    /// The data lines that count in the present mode.
    #[inline]
    pub fn data_lines(&self) -> u8 {
        if self.controller.eight_bit() { 0xFF } else { 0xF0 }
    }

    /// The supply rises at `at`.
    pub fn power_on(&mut self, at: Time) {
        self.controller.power_on(at);
        self.toggle = Toggle::First;
        if self.enable == Enable::High {
            self.enable = Enable::HighFromStart;
        }
    }

    /// Takes the host's levels from `at` on. If E fell, the lines count as they stood before.
    #[inline]
    pub fn drive(&mut self, at: Time, pins: Pins) -> Option<Strobe> {
        let before = core::mem::replace(&mut self.pins, pins);
        if before.is_high(Line::Vdd) != pins.is_high(Line::Vdd) {
            self.power_on(at);
        }
        let (enable, fell) = match (self.enable, pins.level(self.enable_line)) {
            (Enable::Unseen, Level::High) => (Enable::HighFromStart, false),
            (Enable::Low, Level::High) => (Enable::High, false),
            (Enable::High | Enable::HighFromStart, Level::Low) => (Enable::Low, true),
            (Enable::Unseen, _) => (Enable::Low, false),
            (same, _) => (same, false),
        };
        let inherited = core::mem::replace(&mut self.enable, enable) == Enable::HighFromStart;
        fell.then(|| self.strobe(at, before, inherited))
    }

    /// The data lines that the controller is driving.
    #[inline]
    pub fn driven_data(&self) -> u8 {
        let reading =
            self.is_enabled() && self.pins.is_high(Line::Rw) && self.pins.is_high(Line::Vdd);
        if reading { self.data_lines() } else { 0 }
    }

    /// `pins` with the controller's output at `at` on the lines that it is driving.
    pub fn answer(&self, at: Time, pins: Pins) -> Pins {
        if self.driven_data() == 0 { pins } else { self.overlay(at, pins) }
    }

    fn overlay(&self, at: Time, pins: Pins) -> Pins {
        let byte = if pins.is_high(Line::Rs) {
            self.controller.data_register()
        } else {
            self.controller.read_status(at)
        };
        let byte = if self.next_part() == Part::Low { byte << 4 } else { byte };
        let lines = self.data_lines();
        pins.with_data(byte & lines | pins.data() & !lines, lines | pins.driven_data())
    }

    /// A real controller was seen to answer the read under way with `data`.
    pub(crate) fn believe(&mut self, at: Time, pins: Pins) {
        let status = pins.is_high(Line::Rw) && !pins.is_high(Line::Rs);
        if status && self.next_part() != Part::Low && pins.level(Line::D7) == Level::Low {
            self.controller.ready_by(at);
        }
    }

    #[inline]
    fn strobe(&mut self, at: Time, mut pins: Pins, inherited: bool) -> Strobe {
        let part = self.next_part();
        let (rs, read) = (pins.is_high(Line::Rs), pins.is_high(Line::Rw));
        let outcome = if !pins.is_high(Line::Vdd) {
            Outcome::Unpowered
        } else if pins.address_is_unknown() || !read && pins.unknown_data() & self.data_lines() != 0
        {
            Outcome::Unknown
        } else if (rs || !read) && self.controller.is_busy(at + self.slack) {
            Outcome::Lost
        } else {
            if read && self.recorded {
                self.believe(at, pins);
            } else if read {
                pins = self.overlay(at, pins);
            }
            self.take(at, rs, read, pins.data())
        };
        Strobe { at, pins, part, inherited, outcome }
    }

    #[inline]
    fn take(&mut self, at: Time, rs: bool, read: bool, data: u8) -> Outcome {
        let byte = match core::mem::replace(&mut self.toggle, Toggle::First) {
            Toggle::First if self.controller.eight_bit() => data,
            Toggle::First => {
                self.toggle = Toggle::Second { high: data & 0xF0 };
                return Outcome::Nibble;
            }
            Toggle::Second { high } => high | data >> 4,
            Toggle::SecondOfUnseen => return Outcome::Nibble,
        };
        let address = self.controller.address();
        Outcome::Done(match (rs, read) {
            (false, false) => {
                self.controller.execute(at, byte);
                Transfer::Instruction(byte)
            }
            (true, false) => {
                self.controller.store(at, byte);
                Transfer::Write { address, byte }
            }
            (false, true) => Transfer::Status(byte),
            (true, true) => {
                let stale = self.controller.data_register_is_stale();
                Transfer::Read { address, byte: self.controller.fetch(at), stale }
            }
        })
    }
}
