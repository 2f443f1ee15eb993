//! The emulator against the datasheets.

mod backpacks;
mod controller;
mod glass;
mod port;
mod worked_examples;

use dotglass_emulator::{
    Controller, Display, Geometry, Line, Module, Pins, Port, Rom, Strobe, Time,
};

/// A patient host on the pins of a display.
struct Host {
    display: Display,
    now: Time,
    wired: u8,
    enable: Line,
}

impl Host {
    fn new(geometry: Geometry, wired: u8) -> Self {
        let port = Port::new(Controller::new(Module::GENERIC));
        Self {
            display: Display::new(geometry, Rom::Japanese, port),
            now: Time::ZERO,
            wired,
            enable: Line::E,
        }
    }

    /// An 8-bit host that has selected two lines, or one, and switched the display on.
    fn ready(geometry: Geometry, two_lines: bool) -> Self {
        let mut host = Self::new(geometry, 0xFF);
        host.instructions(&[if two_lines { 0x38 } else { 0x30 }, 0x0C]);
        host
    }

    /// One strobe, `wait` after the last.
    fn strobe_after(&mut self, wait: Time, rs: bool, read: bool, data: u8) -> Strobe {
        self.now += wait;
        let pins = Pins::FLOATING
            .with(Line::Rs, rs)
            .with(Line::Rw, read)
            .with(Line::E, false)
            .with(Line::E2, false);
        let pins = pins.with_data(data, if read { 0 } else { self.wired });
        self.display.drive(self.now, pins);
        self.display.drive(self.now, pins.with(self.enable, true));
        self.display.drive(self.now, pins).into_iter().flatten().next().expect("E fell")
    }

    fn strobe(&mut self, rs: bool, read: bool, data: u8) -> Strobe {
        self.strobe_after(Time::from_ms(2), rs, read, data)
    }

    fn transfer(&mut self, rs: bool, read: bool, byte: u8) -> u8 {
        let first = self.strobe(rs, read, byte).pins.data();
        if self.wired == 0xFF {
            first
        } else {
            first & 0xF0 | self.strobe(rs, read, byte << 4).pins.data() >> 4
        }
    }

    fn instructions(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| _ = self.transfer(false, false, byte));
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| _ = self.transfer(true, false, byte));
    }

    fn read(&mut self) -> u8 {
        self.transfer(true, true, 0)
    }

    fn status(&mut self) -> u8 {
        self.transfer(false, true, 0)
    }

    fn controller(&self) -> &Controller {
        self.display.ports()[0].controller()
    }

    fn rows(&self) -> Vec<String> {
        self.display.screen().rows().map(|row| row.to_string().trim_end().to_owned()).collect()
    }
}
