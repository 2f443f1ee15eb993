//! The SPI bus, with a 74HC595 on it. Nothing drives MISO, so reads give 0.

use crate::Error;
use crate::state::Handle;
use dotglass_emulator::Time;
use embedded_hal::spi::{ErrorType, Operation};

/// The host's SPI controller, without a chip select.
#[derive(Clone, Debug)]
pub struct SpiBus(Handle);

impl SpiBus {
    pub(crate) fn new(handle: Handle) -> Self {
        Self(handle)
    }

    fn exchange(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Error> {
        let (state, length) = (&mut *self.0.enter()?, read.len().max(write.len()));
        state.now += Time::from_cycles(8 * length as u64, state.spi_hz);
        if let Some(last) = length.checked_sub(1) {
            state.shift_register = write.get(last).copied().unwrap_or(0);
        }
        read.fill(0);
        Ok(())
    }

    fn exchange_in_place(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        self.exchange(&mut [], bytes).map(|()| bytes.fill(0))
    }
}

impl ErrorType for SpiBus {
    type Error = Error;
}

macro_rules! spi_bus {
    ($hal:ident $($async:ident)?) => {
        impl $hal::spi::SpiBus for SpiBus {
            $($async)? fn read(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
                self.exchange(bytes, &[])
            }

            $($async)? fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
                self.exchange(&mut [], bytes)
            }

            $($async)? fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Error> {
                self.exchange(read, write)
            }

            $($async)? fn transfer_in_place(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
                self.exchange_in_place(bytes)
            }

            $($async)? fn flush(&mut self) -> Result<(), Error> {
                Ok(())
            }
        }

        impl $hal::spi::SpiDevice for Spi {
            $($async)? fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Error> {
                self.run(operations)
            }
        }
    };
}

spi_bus!(embedded_hal);
spi_bus!(embedded_hal_async async);

/// The 74HC595, with its latch on the chip select.
#[derive(Clone, Debug)]
pub struct Spi(SpiBus);

impl Spi {
    pub(crate) fn new(bus: SpiBus) -> Self {
        Self(bus)
    }

    fn run(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Error> {
        let bus = &mut self.0;
        for operation in operations {
            match operation {
                Operation::Read(bytes) => bus.exchange(bytes, &[])?,
                Operation::Write(bytes) => bus.exchange(&mut [], bytes)?,
                Operation::Transfer(read, write) => bus.exchange(read, write)?,
                Operation::TransferInPlace(bytes) => bus.exchange_in_place(bytes)?,
                Operation::DelayNs(ns) => bus.0.state().now += Time::from_ns((*ns).into()),
            }
        }
        bus.0.enter().map(|mut state| state.latch())
    }
}

impl ErrorType for Spi {
    type Error = Error;
}
