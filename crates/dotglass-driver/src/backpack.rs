//! A display behind a port expander.

use dotglass_spec::{Backpack, Expander, Geometry};

/// An address and a row of 16 characters at 100 kHz, and the MCP23008's register.
const BATCH: usize = 72;
/// The MCP23008's register that sets its pins.
pub(crate) const GPIO: u8 = 0x09;

/// The expander's eight pins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Port {
    wiring: Backpack,
    /// With E low.
    pub idle: u8,
}

impl Port {
    const fn new(wiring: Backpack) -> Self {
        Self { wiring, idle: if wiring.backlight_active_low { 0 } else { wiring.backlight } }
    }

    /// Returns whether the pins changed.
    fn set(&mut self, mask: u8, high: bool) -> bool {
        let before = self.idle;
        self.idle = if high { before | mask } else { before & !mask };
        self.idle != before
    }

    /// Returns whether RS changed, which must then go out before E rises.
    pub(crate) fn set_rs(&mut self, rs: bool) -> bool {
        self.set(self.wiring.rs, rs)
    }

    pub(crate) fn rest(&mut self, glass: Geometry, backlight: bool) {
        self.wiring = self.wiring.for_glass(glass);
        self.set(self.wiring.backlight, backlight != self.wiring.backlight_active_low);
    }

    /// The pins with E high and then low, for the top of `byte`.
    pub(crate) fn strobe(&mut self, controllers: u8, byte: u8) -> [u8; 2] {
        for (mask, bit) in self.wiring.data.into_iter().zip([0x10, 0x20, 0x40, 0x80]) {
            self.set(mask, byte & bit != 0);
        }
        let enable =
            |controller: u8, mask: u8| if controllers & controller != 0 { mask } else { 0 };
        [self.idle | enable(1, self.wiring.e) | enable(2, self.wiring.e2), self.idle]
    }

    pub(crate) fn has_registers(&self) -> bool {
        self.wiring.expander == Expander::Mcp23008
    }
}

/// A PCF8574 or an MCP23008 on I2C. It sends many strobes in one transaction.
#[derive(Debug)]
pub struct I2cBackpack<I> {
    pub(crate) i2c: I,
    pub(crate) address: u8,
    pub(crate) port: Port,
    /// The least time that a byte takes on the wire.
    pub(crate) byte_us: u16,
    /// How much longer the controller is busy, after the bytes so far.
    pub(crate) owed_us: u16,
    pub(crate) batch: [u8; BATCH],
    pub(crate) length: usize,
}

impl<I> I2cBackpack<I> {
    /// A backpack at a 7-bit `address`, on a bus of at most 400 kHz.
    pub const fn new(i2c: I, wiring: Backpack, address: u8) -> Self {
        Self {
            i2c,
            address,
            port: Port::new(wiring),
            byte_us: 22,
            owed_us: 0,
            batch: [0; BATCH],
            length: 0,
        }
    }

    /// On a bus of at most `hz`. The driver fills the controller's busy time with idle bytes, and
    /// needs none at 100 kHz, so saying so makes it a fifth quicker.
    #[must_use]
    pub const fn with_clock(mut self, hz: u32) -> Self {
        self.byte_us = match 9_000_000_u32.checked_div(hz) {
            Some(0) => 1,
            Some(us @ ..1_000) => us as u16,
            _ => 1_000,
        };
        self
    }

    /// Gives the bus back.
    pub fn release(self) -> I {
        self.i2c
    }
}

/// A 74HC595 on SPI, mode 0, with its latch on the device's chip select.
#[derive(Debug)]
pub struct SpiBackpack<S> {
    pub(crate) spi: S,
    pub(crate) port: Port,
}

impl<S> SpiBackpack<S> {
    /// A backpack with this wiring, such as [`Backpack::ADAFRUIT_SPI`].
    pub const fn new(spi: S, wiring: Backpack) -> Self {
        Self { spi, port: Port::new(wiring) }
    }

    /// Gives the device back.
    pub fn release(self) -> S {
        self.spi
    }
}
