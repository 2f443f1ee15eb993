//! `write!` and `uwrite!`.

use crate::{Bus, Frame, Lcd};
use core::fmt;
use embedded_hal::delay::DelayNs;

/// `fmt::Error` cannot carry a cause; [`Lcd::write_str`] returns it.
impl<B: Bus, D: DelayNs> fmt::Write for Lcd<B, D> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        Lcd::write_str(self, text).map_err(|_| fmt::Error)
    }
}

impl<const COLUMNS: usize, const ROWS: usize> fmt::Write for Frame<COLUMNS, ROWS> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        Frame::write_str(self, text);
        Ok(())
    }
}

#[cfg(feature = "ufmt")]
impl<B: Bus, D: DelayNs> ufmt_write::uWrite for Lcd<B, D> {
    type Error = crate::Error<B::Error>;

    fn write_str(&mut self, text: &str) -> Result<(), Self::Error> {
        Lcd::write_str(self, text)
    }
}

#[cfg(feature = "ufmt")]
impl<const COLUMNS: usize, const ROWS: usize> ufmt_write::uWrite for Frame<COLUMNS, ROWS> {
    type Error = core::convert::Infallible;

    fn write_str(&mut self, text: &str) -> Result<(), Self::Error> {
        Frame::write_str(self, text);
        Ok(())
    }
}
