//! The same pins, buses and delays under the traits of embedded-hal 0.2.

use crate::{Delay, Error, I2c, Pin, SpiBus};
use dotglass_emulator::Time;
use embedded_hal::{digital::OutputPin, i2c::I2c as _, spi::SpiBus as _};
use embedded_hal_02::blocking::{delay, i2c, spi};
use embedded_hal_02::digital::v2;

macro_rules! delays {
    ($($integer:ty),*) => {$(
        impl delay::DelayUs<$integer> for Delay {
            fn delay_us(&mut self, us: $integer) {
                self.pass(Time::from_us(us.into()));
            }
        }

        impl delay::DelayMs<$integer> for Delay {
            fn delay_ms(&mut self, ms: $integer) {
                self.pass(Time::from_ms(ms.into()));
            }
        }
    )*};
}

delays!(u8, u16, u32);

impl v2::OutputPin for Pin {
    type Error = Error;

    fn set_low(&mut self) -> Result<(), Error> {
        OutputPin::set_low(self)
    }

    fn set_high(&mut self) -> Result<(), Error> {
        OutputPin::set_high(self)
    }
}

impl v2::InputPin for Pin {
    type Error = Error;

    fn is_high(&self) -> Result<bool, Error> {
        self.read()
    }

    fn is_low(&self) -> Result<bool, Error> {
        self.read().map(|high| !high)
    }
}

impl i2c::Write for I2c {
    type Error = Error;

    fn write(&mut self, address: u8, bytes: &[u8]) -> Result<(), Error> {
        embedded_hal::i2c::I2c::write(self, address, bytes)
    }
}

impl i2c::Read for I2c {
    type Error = Error;

    fn read(&mut self, address: u8, bytes: &mut [u8]) -> Result<(), Error> {
        embedded_hal::i2c::I2c::read(self, address, bytes)
    }
}

impl i2c::WriteRead for I2c {
    type Error = Error;

    fn write_read(&mut self, address: u8, write: &[u8], read: &mut [u8]) -> Result<(), Error> {
        self.transaction(
            address,
            &mut [
                embedded_hal::i2c::Operation::Write(write),
                embedded_hal::i2c::Operation::Read(read),
            ],
        )
    }
}

impl spi::Write<u8> for SpiBus {
    type Error = Error;

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        embedded_hal::spi::SpiBus::write(self, bytes)
    }
}

impl spi::Transfer<u8> for SpiBus {
    type Error = Error;

    fn transfer<'a>(&mut self, bytes: &'a mut [u8]) -> Result<&'a [u8], Error> {
        self.transfer_in_place(bytes)?;
        Ok(bytes)
    }
}
