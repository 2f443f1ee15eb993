//! The MCP23008's registers. Not emulated: interrupts.

const IODIR: u8 = 0x00;
const IPOL: u8 = 0x01;
const IOCON: u8 = 0x05;
const GPPU: u8 = 0x06;
const INTF: u8 = 0x07;
const INTCAP: u8 = 0x08;
const GPIO: u8 = 0x09;
const OLAT: u8 = 0x0A;
/// In IOCON: the address pointer stays where it is.
const SEQOP: u8 = 0x20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Mcp23008 {
    registers: [u8; 11],
    pointer: u8,
    /// The next byte written is a register address.
    wants_pointer: bool,
}

impl Mcp23008 {
    /// Every pin is an input.
    pub(super) const RESET: Self =
        Self { registers: [0xFF, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0], pointer: 0, wants_pointer: false };

    /// Every pin is an output. Firmware that streams to GPIO must have set SEQOP, and firmware that
    /// does not cannot tell.
    pub(super) const fn running(latch: u8) -> Self {
        Self { registers: [0, 0, 0, 0, 0, SEQOP, 0, 0, 0, 0, latch], ..Self::RESET }
    }

    fn get(&self, register: u8) -> u8 {
        self.registers.get(usize::from(register)).copied().unwrap_or(0)
    }

    pub(super) fn pull_ups(&self) -> u8 {
        self.get(GPPU)
    }

    pub(super) fn select(&mut self) {
        self.wants_pointer = true;
    }

    pub(super) fn points_at_gpio(&self) -> bool {
        self.pointer == GPIO
    }

    pub(super) fn write(&mut self, byte: u8) {
        if core::mem::take(&mut self.wants_pointer) {
            self.pointer = byte;
            return;
        }
        match self.pointer {
            GPIO => self.registers[usize::from(OLAT)] = byte,
            IOCON => self.registers[usize::from(IOCON)] = byte & 0x3E,
            INTF | INTCAP | 0x0B.. => {}
            register => self.registers[usize::from(register)] = byte,
        }
        self.advance();
    }

    /// The register under the pointer, while the pins are at `port`.
    pub(super) fn read(&self, port: u8) -> u8 {
        if self.points_at_gpio() {
            port ^ (self.get(IPOL) & self.get(IODIR))
        } else {
            self.get(self.pointer)
        }
    }

    pub(super) fn advance(&mut self) {
        if self.get(IOCON) & SEQOP == 0 {
            self.pointer = if self.pointer >= OLAT { 0 } else { self.pointer + 1 };
        }
    }

    /// The output latch, and which pins are outputs.
    pub(super) fn outputs(&self) -> (u8, u8) {
        (self.get(OLAT), !self.get(IODIR))
    }
}
