//! The embedded-hal traits, on the virtual clock.

mod delay;
mod i2c;
mod pin;
mod spi;
#[cfg(feature = "embedded-hal-02")]
mod v02;

pub use delay::Delay;
pub use i2c::I2c;
pub use pin::Pin;
pub use spi::{Spi, SpiBus};
