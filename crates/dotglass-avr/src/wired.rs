//! The processor, wired to the display.

use crate::chip::Pin;
use crate::sim::{I2cStep, World};
use dotglass_diagnosis::{I2cHost, Listener, Rig};
use dotglass_emulator::{Level, Line, Pins, Time};
use std::borrow::BorrowMut;
use std::marker::PhantomData;

/// `R` holds the rig.
pub(crate) struct Wired<R, L> {
    pub rig: R,
    lines: Vec<(Line, Pin)>,
    pins: Pins,
    /// Serial output that has not been shown yet.
    pub serial: Vec<u8>,
    listener: PhantomData<L>,
}

impl<L: Listener, R: BorrowMut<Rig<L>>> Wired<R, L> {
    /// `lines` is empty for a display behind a backpack.
    pub(crate) fn new(mut rig: R, lines: &[(Line, Pin)]) -> Self {
        let has_rw = lines.iter().any(|&(line, _)| line == Line::Rw);
        let pins = Pins::FLOATING.with(Line::Rw, if has_rw { Level::Floating } else { Level::Low });
        if !lines.is_empty() {
            rig.borrow_mut().drive(Time::ZERO, pins);
        }
        Self { rig, lines: lines.to_vec(), pins, serial: Vec::new(), listener: PhantomData }
    }
}

impl<L: Listener, R: BorrowMut<Rig<L>>> World for Wired<R, L> {
    fn port(&mut self, at: Time, port: usize, output: u8, direction: u8) {
        let before = self.pins;
        for &(line, pin) in self.lines.iter().filter(|(_, pin)| pin.port() == port) {
            // These have no pull-up in the module, so the pin's own decides.
            let is_driven =
                direction & pin.mask() != 0 || matches!(line, Line::E | Line::E2 | Line::Vdd);
            self.pins = self.pins.with(
                line,
                if is_driven { Level::from(output & pin.mask() != 0) } else { Level::Floating },
            );
        }
        if self.pins != before {
            self.rig.borrow_mut().drive(at, self.pins);
        }
    }

    fn read(&mut self, at: Time, port: usize, levels: u8) -> u8 {
        let is_input = |&&(line, pin): &&(Line, Pin)| {
            pin.port() == port
                && Line::DATA.contains(&line)
                && self.pins.level(line) == Level::Floating
        };
        let mut inputs = self.lines.iter().filter(is_input).peekable();
        let Some(bus) = inputs.peek().map(|_| self.rig.borrow_mut().sample(at)) else {
            return levels;
        };
        inputs.fold(levels, |levels, &(line, pin)| {
            if bus.is_high(line) { levels | pin.mask() } else { levels & !pin.mask() }
        })
    }

    fn i2c(&mut self, mut at: Time, hz: u32, step: I2cStep) -> u8 {
        // Beside a display on pins, whatever is on the I2C bus is none of our business.
        if !self.lines.is_empty() {
            return 0;
        }
        let mut host = I2cHost::new(self.rig.borrow_mut(), &mut at, hz);
        match step {
            I2cStep::Address { address, read } => return host.address(address, read).into(),
            I2cStep::Write(byte) => return host.write(byte).into(),
            I2cStep::Read { more } => return host.read(more),
            I2cStep::Start => host.start(),
            I2cStep::Stop => host.stop(),
        }
        0
    }

    fn serial(&mut self, byte: u8) {
        self.serial.push(byte);
    }
}
