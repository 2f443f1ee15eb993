//! Where simavr trusts the firmware. Wild firmware must crash itself, and not us.

use super::State;
use simavr_ffi as ffi;
use std::ffi::{c_int, c_void};
use std::ops::RangeInclusive;

/// LPM, ELPM and SPM index the flash with up to 24 bits and a page, unchecked.
const FLASH_SPACE: usize = (1 << 24) + 1024;
/// simavr's table of handlers ends before the I/O space of the largest chips does.
pub(super) const LAST_IO: u16 = 31 + ffi::MAX_IOs as u16;
/// The ATmega32U4's USB registers, whose handlers abort on what they do not expect.
const USB: RangeInclusive<usize> = 0xD7..=0xF4;

/// What simavr keeps for each bit of a register that several peripherals share.
#[repr(C)]
struct BitHandler {
    write: ffi::avr_io_write_bit_t,
    param: *mut c_void,
}

unsafe extern "C" fn ignore_bit(_: *mut ffi::avr_t, _: u8, _: u8, _: *mut c_void) -> c_int {
    1
}

/// # Safety
/// `state` must be live, with an initialised processor that has not run, and not borrowed.
pub(super) unsafe fn connect<W>(state: *mut State<W>) {
    // SAFETY: the caller's promise is what each of these needs.
    unsafe {
        let avr = (*state).avr;
        widen_flash(avr);
        fill_shared_bits(avr);
        if !(*state).peripherals::<ffi::avr_io_t>(c"usb").is_empty() {
            for register in USB {
                ((*avr).io[register - 32].r.c, (*avr).io[register - 32].w.c) = (None, None);
            }
        }
    }
}

unsafe fn widen_flash(avr: *mut ffi::avr_t) {
    // SAFETY: simavr has allocated `flashend + 4` bytes with malloc, and will free what is there.
    unsafe {
        let wide = libc::calloc(FLASH_SPACE, 1).cast::<u8>();
        if !wide.is_null() {
            wide.copy_from((*avr).flash, (*avr).flashend as usize + 3);
            libc::free(std::mem::replace(&mut (*avr).flash, wide).cast());
        }
    }
}

/// SBI or CBI on a shared register calls the bit's handler, even where there is none.
unsafe fn fill_shared_bits(avr: *mut ffi::avr_t) {
    // SAFETY: a register has eight handlers behind its `param` if simavr's dispatcher is its own.
    unsafe {
        // The dispatcher has no name outside simavr, so we see what a free register is given.
        let Some(free) = (*avr).bit_io.iter().position(|it| it.c.is_none()) else { return };
        ffi::avr_register_single_io_bit_write(
            avr,
            free as u16 + 32,
            0,
            Some(ignore_bit),
            std::ptr::null_mut(),
        );
        let dispatcher = (*avr).bit_io[free].c.take().map(|it| it as usize);
        libc::free(std::mem::take(&mut (*avr).bit_io[free].param));
        for register in (*avr).bit_io.iter().filter(|it| it.c.map(|it| it as usize) == dispatcher) {
            for handler in &mut *register.param.cast::<[BitHandler; 8]>() {
                handler.write.get_or_insert(ignore_bit);
            }
        }
    }
}
