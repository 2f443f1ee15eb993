//! The TWI as a bus controller, at the wire's speed.
//!
//! It replaces simavr's, in which a start and an address take no time. That would make sound
//! firmware look too quick for the display. Not emulated: the target modes and arbitration.

use super::{I2cStep, State, World};
use simavr_ffi as ffi;
use std::ffi::c_void;

const TWINT: u8 = 0x80;
const TWEA: u8 = 0x40;
const TWSTA: u8 = 0x20;
const TWSTO: u8 = 0x10;
const TWEN: u8 = 0x04;

/// The datasheet's status codes.
const START: u8 = 0x08;
const REPEATED_START: u8 = 0x10;
const SLA_W_ACK: u8 = 0x18;
const DATA_SENT_ACK: u8 = 0x28;
const SLA_R_ACK: u8 = 0x40;
const DATA_RECEIVED_ACK: u8 = 0x50;
/// What each of the last four becomes without an acknowledge.
const NACK: u8 = 0x08;
const IDLE: u8 = 0xF8;

#[derive(Default)]
pub(super) struct Twi {
    vector: *mut ffi::avr_int_vector_t,
    twbr: usize,
    twcr: usize,
    twsr: usize,
    twdr: usize,
    /// The status after the step under way, or the last one; None while the bus is free.
    status: Option<u8>,
    received: Option<u8>,
    busy: bool,
}

impl Twi {
    /// The address of TWCR, if the chip has one.
    pub(super) fn control(&self) -> Option<usize> {
        Some(self.twcr).filter(|&address| address != 0)
    }
}

pub(super) fn reset<W>(state: &mut State<W>) {
    state.twi.status = None;
    state.twi.busy = false;
    if state.twi.control().is_some() {
        let twsr = state.twi.twsr;
        state.memory()[twsr] = IDLE;
    }
}

/// Begins what TWCR asks for, and returns how many cycles that takes.
fn begin<W: World>(state: &mut State<W>) -> Option<u64> {
    let Twi { twbr, twcr, twsr, twdr, status, .. } = state.twi;
    let [rate, control, prescaler, data] =
        [twbr, twcr, twsr, twdr].map(|register| state.memory()[register]);
    let period = 16 + 2 * u32::from(rate) * 4_u32.pow((prescaler & 3).into());
    let step = match status {
        _ if control & TWSTO != 0 => I2cStep::Stop,
        _ if control & TWSTA != 0 => I2cStep::Start,
        Some(START | REPEATED_START) => {
            I2cStep::Address { address: data >> 1, read: data & 1 != 0 }
        }
        Some(SLA_R_ACK..) => I2cStep::Read { more: control & TWEA != 0 },
        Some(_) => I2cStep::Write(data),
        None => return None,
    };
    let answer = state.world.i2c(state.moment_after(1), state.hz / period, step);
    let or_nack = |code: u8, ack: bool| Some(if ack { code } else { code + NACK });
    (state.twi.status, state.twi.received) = match step {
        I2cStep::Stop => (None, None),
        I2cStep::Start => (Some(if status.is_some() { REPEATED_START } else { START }), None),
        I2cStep::Address { read, .. } => {
            (or_nack(if read { SLA_R_ACK } else { SLA_W_ACK }, answer != 0), None)
        }
        I2cStep::Write(_) => (or_nack(DATA_SENT_ACK, answer != 0), None),
        I2cStep::Read { more } => (or_nack(DATA_RECEIVED_ACK, more), Some(answer)),
    };
    state.twi.busy = true;
    // While TWINT is clear, the status says nothing.
    state.memory()[twsr] = IDLE | prescaler & 3;
    Some(u64::from(period) * if matches!(step, I2cStep::Start | I2cStep::Stop) { 1 } else { 9 })
}

unsafe extern "C" fn on_done<W: World>(avr: *mut ffi::avr_t, when: u64, param: *mut c_void) -> u64 {
    // SAFETY: `on_control` registered this pointer.
    let state = unsafe { State::<W>::of(param) };
    let Twi { vector, twcr, twsr, twdr, status, received, .. } = state.twi;
    state.twi.busy = false;
    let memory = state.memory();
    memory[twsr] = status.unwrap_or(IDLE) | memory[twsr] & 3;
    memory[twdr] = received.unwrap_or(memory[twdr]);
    if status.is_some() {
        // SAFETY: the vector is the TWI's own. Raising it sets TWINT.
        unsafe { ffi::avr_raise_interrupt(avr, vector) };
        return 0;
    }
    // A stop raises no interrupt, and may have a start waiting behind it.
    memory[twcr] &= !TWSTO;
    begin(state).map_or(0, |cycles| when + cycles)
}

unsafe extern "C" fn on_control<W: World>(
    avr: *mut ffi::avr_t,
    address: u16,
    value: u8,
    param: *mut c_void,
) {
    // SAFETY: `connect` registered this pointer.
    let state = unsafe { State::<W>::of(param) };
    // Writing TWINT clears it, and starts the next step.
    let control = &mut state.memory()[usize::from(address)];
    let was_enabled = *control & TWEN != 0;
    *control = value & !TWINT | *control & TWINT & !value;
    if was_enabled != (value & TWEN != 0) {
        super::units::refresh(state);
    }
    if value & TWEN == 0 || !was_enabled {
        (state.twi.status, state.twi.busy) = (None, false);
        // SAFETY: cancelling a timer that is not set does nothing.
        unsafe { ffi::avr_cycle_timer_cancel(avr, Some(on_done::<W>), param) };
    }
    if value & (TWINT | TWEN) == TWINT | TWEN && !state.twi.busy {
        let (vector, cycles) = (state.twi.vector, begin(state));
        // SAFETY: the vector is the TWI's own, and `param` is what `on_done` expects.
        unsafe {
            ffi::avr_clear_interrupt(avr, vector);
            cycles.into_iter().for_each(|cycles| {
                ffi::avr_cycle_timer_register(avr, cycles, Some(on_done::<W>), param)
            });
        }
    }
}

/// # Safety
/// `state` must be live, with an initialised processor, and not borrowed.
pub(super) unsafe fn connect<W: World>(state: *mut State<W>) {
    // SAFETY: a peripheral called "twi" is an `avr_twi_t`, whose registers are in the I/O table.
    unsafe {
        let twis = (*state).peripherals::<ffi::avr_twi_t>(c"twi").into_iter();
        let Some(twi) = twis.min_by_key(|&twi| (*twi).r_twcr) else { return };
        let [twbr, twcr, twsr, twdr] =
            [(*twi).r_twbr, (*twi).r_twcr, (*twi).r_twsr, (*twi).r_twdr].map(usize::from);
        (*state).twi =
            Twi { vector: &raw mut (*twi).twi, twbr, twcr, twsr, twdr, ..Twi::default() };
        reset(&mut *state);
        let io = &mut (*(*state).avr).io;
        io[twcr - 32].w.c = Some(on_control::<W>);
        io[twcr - 32].w.param = state.cast();
        (io[twdr - 32].w.c, io[twdr - 32].r.c) = (None, None);
    }
}
