//! The sleep mode that starts a conversion, which simavr lacks.

use super::{State, World};
use simavr_ffi as ffi;

/// It stands in for simavr's own, which would sleep in real time.
pub(super) unsafe extern "C" fn on_sleep<W: World>(avr: *mut ffi::avr_t, _: u64) {
    // SAFETY: `Machine::new` set this callback.
    let state = unsafe { State::<W>::of_avr(avr) };
    let Some(mode) = state.chip.family.adc_sleep else { return };
    if state.memory()[mode.register] & mode.mask != mode.value {
        return;
    }
    for adc in state.peripherals::<ffi::avr_adc_t>(c"adc") {
        // SAFETY: the peripheral is live, and its handler for ADCSRA does not call us back.
        unsafe {
            let ffi::avr_adc_t { aden, adsc, adc: vector, .. } = *adc;
            if state.bits(aden) != 0 && state.bits(adsc) == 0 && state.bits(vector.raised) == 0 {
                let register = adsc.reg() as usize;
                let value = state.memory()[register] | 1 << adsc.bit();
                let handler = (*avr).io[register - 32].w;
                if let Some(write) = handler.c {
                    write(avr, register as u16, value, handler.param);
                }
            }
        }
    }
}
