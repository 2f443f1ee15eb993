//! The serial ports.

use super::{State, World};
use simavr_ffi as ffi;
use std::collections::VecDeque;
use std::ffi::c_void;

#[derive(Default)]
pub(super) struct Uarts {
    pub all: Vec<*mut ffi::avr_uart_t>,
    /// Text that waits for a receiver to be switched on, and to have room.
    pub incoming: VecDeque<u8>,
}

unsafe extern "C" fn on_output<W: World>(_: *mut ffi::avr_irq_t, byte: u32, param: *mut c_void) {
    // SAFETY: `connect` registered this pointer.
    unsafe { State::<W>::of(param) }.world.serial(byte as u8);
}

/// # Safety
/// `state` must be live, with an initialised processor, and not borrowed.
pub(super) unsafe fn connect<W: World>(state: *mut State<W>) {
    // SAFETY: each of these peripherals has that IRQ.
    unsafe {
        (*state).uarts.all = (*state).peripherals(c"uart");
        for &uart in &(*state).uarts.all {
            // Its flags would have it print, and sleep in real time while the firmware polls.
            (*uart).flags = 0;
            let output = (*uart).io.irq.add(ffi::UART_IRQ_OUTPUT as usize);
            ffi::avr_irq_register_notify(output, Some(on_output::<W>), state.cast());
        }
        switch_off(&mut *state);
    }
}

/// simavr's reset leaves each transmitter on, and a real one does not.
pub(super) fn switch_off<W>(state: &mut State<W>) {
    for uart in state.uarts.all.clone() {
        // SAFETY: the peripheral is live.
        state.clear_bits(unsafe { (*uart).txen });
    }
}

/// Gives the next byte to each receiver that is on, once they have all taken the last.
///
/// # Safety
/// `state` must be live, and not borrowed.
pub(super) unsafe fn feed<W: World>(state: *mut State<W>) {
    // SAFETY: the peripherals are live, and taking a byte calls nothing of ours.
    unsafe {
        let Some(&byte) = (*state).uarts.incoming.front() else { return };
        let mut receivers = (*state).uarts.all.clone();
        receivers.retain(|&uart| (*state).bits((*uart).rxen) != 0);
        if !receivers.is_empty()
            && receivers.iter().all(|&it| (*it).input.read == (*it).input.write)
        {
            (*state).uarts.incoming.pop_front();
            for uart in receivers {
                ffi::avr_raise_irq((*uart).io.irq.add(ffi::UART_IRQ_INPUT as usize), byte.into());
            }
        }
    }
}

pub(super) fn cycles_per_bit<W>(state: &mut State<W>) -> Vec<u32> {
    let mut all = Vec::new();
    for uart in state.uarts.all.clone() {
        // SAFETY: the peripheral is live.
        let ffi::avr_uart_t { txen, rxen, u2x, ubrrl, ubrrh, r_ucsrc, .. } = unsafe { *uart };
        // On older chips UBRRH shares its address with UCSRC, and is nearly always 0.
        let high = if ubrrh.reg() == u32::from(r_ucsrc) { 0 } else { state.bits(ubrrh) };
        let divisor = u32::from(u16::from_le_bytes([state.bits(ubrrl), high])) + 1;
        if state.bits(txen) | state.bits(rxen) != 0 && divisor > 1 {
            all.push(divisor * if state.bits(u2x) != 0 { 8 } else { 16 });
        }
    }
    all
}
