//! The watchdog's reset, and what simavr's leaves undone.

use super::{State, World, ports, uart, units};
use simavr_ffi as ffi;
use std::ffi::c_void;

#[derive(Default)]
pub(super) struct Reset {
    /// The core's own part of a reset.
    core: Option<unsafe extern "C" fn(*mut ffi::avr_t)>,
    watchdog: Option<ffi::avr_watchdog_t>,
    /// simavr's handler for the watchdog's register, and its parameter.
    write: Option<(ffi::avr_io_write_t, *mut c_void)>,
    /// The cycle of a reset that we have not followed yet.
    due: Option<u64>,
}

unsafe extern "C" fn on_reset<W: World>(avr: *mut ffi::avr_t) {
    // SAFETY: `connect` set this callback, and kept the core's own.
    unsafe {
        let reset = &mut State::<W>::of_avr(avr).reset;
        reset.due = Some((*avr).cycle);
        reset.core.into_iter().for_each(|core| core(avr));
    }
}

/// simavr wants the newer chips' timed sequence before it takes a time-out.
unsafe extern "C" fn on_old_write<W: World>(
    avr: *mut ffi::avr_t,
    register: u16,
    value: u8,
    param: *mut c_void,
) {
    // SAFETY: `connect` registered this pointer.
    let state = unsafe { State::<W>::of(param) };
    let (Some(watchdog), Some((Some(write), param))) = (state.reset.watchdog, state.reset.write)
    else {
        return;
    };
    let (enable, change) = (1 << watchdog.wde.bit(), 1 << watchdog.wdce.bit());
    if value & (enable | change) == enable {
        state.memory()[usize::from(register)] |= change;
    }
    // On these chips the flag of an earlier reset does not hold the watchdog on.
    let flags = state.memory()[watchdog.wdrf.reg() as usize];
    state.clear_bits(watchdog.wdrf);
    // SAFETY: that is how simavr would have called its handler, which does not call us back.
    unsafe { write(avr, register, value, param) };
    state.memory()[watchdog.wdrf.reg() as usize] = flags;
}

/// # Safety
/// `state` must be live, with an initialised processor, and not borrowed.
pub(super) unsafe fn connect<W: World>(state: *mut State<W>) {
    // SAFETY: the watchdog is live, and its register is in the I/O table.
    unsafe {
        let avr = (*state).avr;
        (*state).reset.core = (*avr).reset.replace(on_reset::<W>);
        (*state).reset.watchdog = (*state).peripherals(c"watchdog").first().map(|&it| *it);
        // Where the watchdog has no interrupt, simavr's reset would follow a null pointer.
        for watchdog in (*state).peripherals::<ffi::avr_watchdog_t>(c"watchdog") {
            (*watchdog).watchdog.irq[0].pool = &raw mut (*avr).irq_pool;
        }
        if let Some(watchdog) =
            (*state).reset.watchdog.filter(|_| (*state).chip.family.has_old_watchdog)
        {
            let handler = &mut (*avr).io[watchdog.wde.reg() as usize - 32].w;
            (*state).reset.write = Some((handler.c, handler.param));
            handler.c = Some(on_old_write::<W>);
            handler.param = state.cast();
        }
    }
}

pub(super) fn is_armed<W>(state: &mut State<W>) -> bool {
    state
        .reset
        .watchdog
        .is_some_and(|it| state.bits(it.wde) != 0 && state.bits(it.watchdog.enable) == 0)
}

/// Finishes a reset if there has been one, and returns whether there was.
///
/// # Safety
/// `state` must be live, and not borrowed.
#[inline]
pub(super) unsafe fn follow<W: World>(state: *mut State<W>) -> bool {
    // SAFETY: no callback is running.
    let own = unsafe { &mut *state };
    let Some(cycle) = own.reset.due.take() else { return false };
    // SAFETY: simavr has set its count back to 0, after it set its timers by the old one.
    unsafe { (*own.avr).cycle = cycle };
    own.world.watchdog_reset(own.time_after(0));
    // An Arduino's bootloader switches the watchdog off before the sketch begins.
    if let Some(watchdog) =
        own.reset.watchdog.filter(|_| own.chip.family.has_old_watchdog || own.chip.is_arduino)
    {
        own.clear_bits(watchdog.wde);
        if own.chip.is_arduino {
            own.clear_bits(watchdog.wdrf);
        }
    }
    uart::switch_off(own);
    super::twi::reset(own);
    units::refresh(own);
    // SAFETY: `own` is not used again.
    unsafe {
        ports::reset(state);
        (*state).held += (*state).boot_delay;
    }
    true
}
