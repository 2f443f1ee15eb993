//! What can go wrong.

use core::fmt;

/// A failure of the driver, on a bus whose own errors are `E`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<E> {
    /// A pin or a bus failed. The display may be left in mid-byte, so reset or recover it.
    Bus(E),
    /// The busy flag did not fall. No display at all reads like that too.
    Timeout,
    /// The glass has no such cell, or the font no such glyph. Nothing was sent.
    OutOfRange,
}

impl<E: fmt::Debug> fmt::Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bus(error) => write!(f, "the display's bus failed: {error:?}"),
            Self::Timeout => f.write_str("the display stayed busy"),
            Self::OutOfRange => f.write_str("no such cell or glyph"),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for Error<E> {}
