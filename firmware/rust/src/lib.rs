//! The least HAL that the examples need, in place of a real one: six pins of one port, and a delay.
//! On an ATmega328P they are PD2 to PD7; on a SAMD21, PA02 to PA07.
#![no_std]

use core::convert::Infallible;
use embedded_hal::{delay::DelayNs, digital};
use embedded_hal_02::{blocking::delay, digital::v2};

#[cfg(target_arch = "avr")]
mod chip {
    pub type Register = u8;
    pub const DIRECTION: *mut Register = 0x2A as _;
    pub const OUTPUT: *mut Register = 0x2B as _;
    /// At 16 MHz a turn of the delay loop takes at least 2 to this power of nanoseconds.
    pub const TURN: u32 = 8;
}

#[cfg(target_arch = "arm")]
mod chip {
    pub type Register = u32;
    pub const DIRECTION: *mut Register = 0x4100_4400 as _;
    pub const OUTPUT: *mut Register = 0x4100_4410 as _;
    /// At 48 MHz a turn of the delay loop takes at least 2 to this power of nanoseconds.
    pub const TURN: u32 = 6;
}

fn change(register: *mut chip::Register, bit: u8, high: bool) {
    // SAFETY: it is a port's register, and no interrupt is enabled.
    unsafe {
        register.write_volatile(if high {
            register.read_volatile() | 1 << bit
        } else {
            register.read_volatile() & !(1 << bit)
        })
    }
}

/// An output.
pub struct Pin<const BIT: u8>(());

impl<const BIT: u8> Default for Pin<BIT> {
    fn default() -> Self {
        change(chip::DIRECTION, BIT, true);
        Self(())
    }
}

/// RS, E, and D4 to D7.
pub fn pins() -> (Pin<2>, Pin<3>, (Pin<4>, Pin<5>, Pin<6>, Pin<7>)) {
    Default::default()
}

impl<const BIT: u8> digital::ErrorType for Pin<BIT> {
    type Error = Infallible;
}

macro_rules! output_pin {
    () => {
        fn set_low(&mut self) -> Result<(), Infallible> {
            change(chip::OUTPUT, BIT, false);
            Ok(())
        }

        fn set_high(&mut self) -> Result<(), Infallible> {
            change(chip::OUTPUT, BIT, true);
            Ok(())
        }
    };
}

impl<const BIT: u8> digital::OutputPin for Pin<BIT> {
    output_pin!();
}

impl<const BIT: u8> v2::OutputPin for Pin<BIT> {
    type Error = Infallible;
    output_pin!();
}

/// A counted loop, which errs on the long side.
pub struct Delay;

#[inline(never)]
fn spin(turns: u32) {
    for _ in 0..turns {
        // SAFETY: reading the port has no effect.
        unsafe { chip::OUTPUT.read_volatile() };
    }
}

impl DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        spin((ns >> chip::TURN) + 1);
    }

    fn delay_us(&mut self, us: u32) {
        spin(us << (10 - chip::TURN));
    }
}

impl delay::DelayUs<u16> for Delay {
    fn delay_us(&mut self, us: u16) {
        DelayNs::delay_us(self, us.into());
    }
}

impl delay::DelayMs<u8> for Delay {
    fn delay_ms(&mut self, ms: u8) {
        DelayNs::delay_us(self, u32::from(ms) << 10);
    }
}

/// Makes `$body` the program.
#[macro_export]
macro_rules! program {
    ($body:ident) => {
        #[cfg_attr(target_arch = "arm", cortex_m_rt::entry)]
        #[cfg_attr(target_arch = "avr", unsafe(no_mangle))]
        fn main() -> ! {
            let _ = $body();
            loop {
                core::hint::spin_loop();
            }
        }
    };
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
