//! A whole module: its glass, and one port for each controller.

use crate::{Controller, Dots, Line, Pins, Port, Screen, Strobe};
use dotglass_spec::{Geometry, Rom, Time};

/// A module, driven through its pins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Display {
    geometry: Geometry,
    rom: Rom,
    ports: [Port; 2],
    pins: Pins,
}

impl Display {
    /// A module with this glass and ROM. A 40x4 glass gets a copy of `port` on [`Line::E2`].
    pub fn new(geometry: Geometry, rom: Rom, port: Port) -> Self {
        Self {
            geometry,
            rom,
            ports: [port.clone(), port.enabled_by(Line::E2)],
            pins: Pins::FLOATING,
        }
    }

    /// The same module in the same state, but never busy from here on.
    #[doc(hidden)]
    #[must_use]
    pub fn untimed(self) -> Self {
        Self { ports: self.ports.map(Port::untimed), ..self }
    }

    /// Its glass.
    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    /// Its ROM.
    pub fn rom(&self) -> Rom {
        self.rom
    }

    /// Its ports: one, or two on a 40x4 glass.
    #[inline]
    pub fn ports(&self) -> &[Port] {
        &self.ports[..usize::from(self.geometry.controllers())]
    }

    /// What the host last put on the lines.
    pub fn pins(&self) -> Pins {
        self.pins
    }

    /// The supply rises at `at`.
    pub fn power_on(&mut self, at: Time) {
        self.ports.iter_mut().for_each(|port| port.power_on(at));
    }

    /// Takes the host's levels from `at` on, and returns each port's strobe if its E fell.
    #[inline]
    pub fn drive(&mut self, at: Time, pins: Pins) -> [Option<Strobe>; 2] {
        self.pins = pins;
        let [first, second] = &mut self.ports;
        [
            first.drive(at, pins),
            if self.geometry.controllers() == 2 { second.drive(at, pins) } else { None },
        ]
    }

    /// The lines at `at` as a probe would see them: the host's levels, under the display's own
    /// while it answers a read.
    pub fn bus(&self, at: Time) -> Pins {
        self.ports().iter().fold(self.pins, |pins, port| port.answer(at, pins))
    }

    /// A real module was seen to put `data` on the bus at `at`. If that is a status read that says
    /// "ready", the running instruction ends there.
    pub fn believe(&mut self, at: Time, data: u8) {
        let pins = self.pins.with_data(data, 0xFF);
        self.ports
            .iter_mut()
            .filter(|port| port.is_enabled())
            .for_each(|port| port.believe(at, pins));
    }

    /// Whether the backlight is switched on.
    pub fn backlight(&self) -> bool {
        self.pins.is_high(Line::Backlight) && self.pins.is_high(Line::Vdd)
    }

    fn controllers(&self) -> [&Controller; 2] {
        [self.ports[0].controller(), self.ports[1].controller()]
    }

    /// What the glass shows, as characters.
    pub fn screen(&self) -> Screen {
        Screen::new(self.geometry, self.rom, &self.controllers())
    }

    /// What the glass shows at `at`, as dots, with the cursor and the blink.
    #[inline]
    pub fn dots(&self, at: Time) -> Dots {
        let controllers = self.controllers();
        Dots::new(
            self.geometry,
            self.rom,
            if self.pins.is_high(Line::Vdd) { &controllers } else { &[] },
            at,
        )
    }
}
