//! Strobes through an I2C expander.

use super::bus::Bus;
use super::flavour;
use super::hal::{delay::DelayNs, i2c::I2c};
use crate::backpack::GPIO;
use crate::step::{Step, Timing};
use crate::{Error, I2cBackpack};
use dotglass_spec::Geometry;
use embedded_hal::i2c::{Error as _, ErrorKind};

/// A longer wait is left to the delay, which frees the bus for others.
const LONGEST_PADDING_US: u16 = 100;

/// The first address that answers of those that a backpack can have, the usual ones first.
///
/// It only reads, but it cannot tell a backpack from another device at such an address.
#[flavour(AFIT)]
pub async fn find_address<I: I2c>(i2c: &mut I) -> Result<Option<u8>, I::Error> {
    for address in [0x27, 0x3F].into_iter().chain(0x20..0x27).chain(0x38..0x3F) {
        match i2c.read(address, &mut [0]).await {
            Ok(()) => return Ok(Some(address)),
            // Some HALs, and Linux, report a missing acknowledge as `Other`.
            Err(error)
                if matches!(error.kind(), ErrorKind::NoAcknowledge(_) | ErrorKind::Other) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}

#[flavour(AFIT)]
trait Queue<F> {
    async fn push(&mut self, pins: u8) -> Result<(), F>;
}

#[flavour(AFIT)]
impl<I: I2c> Queue<I::Error> for I2cBackpack<I> {
    async fn push(&mut self, pins: u8) -> Result<(), I::Error> {
        if self.length == self.batch.len() {
            Bus::flush(self).await?;
        }
        if self.length == 0 && self.port.has_registers() {
            (self.batch[0], self.length) = (GPIO, 1);
        }
        if let Some(slot) = self.batch.get_mut(self.length) {
            (*slot, self.length) = (pins, self.length + 1);
        }
        self.owed_us = self.owed_us.saturating_sub(self.byte_us);
        Ok(())
    }
}

#[flavour(AFIT)]
impl<I: I2c> Bus for I2cBackpack<I> {
    type Error = I::Error;

    async fn rest(&mut self, glass: Geometry, backlight: bool) -> Result<(), I::Error> {
        self.length = 0;
        self.port.rest(glass, backlight);
        if self.port.has_registers() {
            // IOCON.SEQOP keeps the register pointer on GPIO. The levels go before IODIR drives them.
            for write in [[0x05, 0x20], [GPIO, self.port.idle], [0x00, 0x00]] {
                self.i2c.write(self.address, &write).await?;
            }
            return Ok(());
        }
        self.i2c.write(self.address, &[self.port.idle]).await
    }

    async fn send(
        &mut self,
        delay: &mut impl DelayNs,
        _: &Timing,
        step: Step,
    ) -> Result<(), Error<I::Error>> {
        // E falls with the second byte from now, and must not find the controller busy.
        let mut changed = self.port.set_rs(step.rs);
        while core::mem::take(&mut changed) || self.owed_us > 2 * self.byte_us {
            self.push(self.port.idle).await.map_err(Error::Bus)?;
        }
        for byte in [step.byte, step.byte << 4].into_iter().take(if step.wake_up { 1 } else { 2 }) {
            for pins in self.port.strobe(step.controllers, byte) {
                self.push(pins).await.map_err(Error::Bus)?;
            }
        }
        self.owed_us = step.wait_us;
        if step.wait_us > LONGEST_PADDING_US {
            Bus::flush(self).await.map_err(Error::Bus)?;
            delay.delay_us(core::mem::take(&mut self.owed_us).into()).await;
        }
        Ok(())
    }

    async fn flush(&mut self) -> Result<(), I::Error> {
        let Some(bytes @ [_, ..]) = self.batch.get(..core::mem::take(&mut self.length)) else {
            return Ok(());
        };
        // The next transaction's address takes a byte's time too.
        self.owed_us = self.owed_us.saturating_sub(self.byte_us);
        self.i2c.write(self.address, bytes).await
    }
}
