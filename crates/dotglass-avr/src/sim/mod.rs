//! simavr, behind a safe interface.
//!
//! simavr calls back only from within `avr_run` and its own set-up calls, on our thread, and we
//! hold no reference to the callbacks' state across those. Every `unsafe` block here rests on that.
#![allow(unsafe_code, reason = "simavr is a C library")]

mod ports;
mod twi;

use crate::firmware::Firmware;
use crate::inputs::{Input, SUPPLY_MV};
use anyhow::{Context, Result};
use dotglass_emulator::Time;
use simavr_ffi as ffi;
use std::ffi::{CStr, CString, c_void};

/// Cycles that the core may run between two looks at its timers.
const BATCH: u64 = 1_000;

/// What the processor is wired to.
pub(crate) trait World {
    /// A port's output register or its direction register was written.
    fn port(&mut self, at: Time, port: usize, output: u8, direction: u8);
    /// The processor reads a port, and would get `levels` if nothing were there.
    fn read(&mut self, at: Time, port: usize, levels: u8) -> u8;
    /// The TWI begins `step` at `at`. The answer is a byte that was read, or 1 for an acknowledge.
    fn i2c(&mut self, at: Time, hz: u32, step: I2cStep) -> u8;
    fn serial(&mut self, _byte: u8) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum I2cStep {
    Start,
    Address { address: u8, read: bool },
    Write(u8),
    Read { more: bool },
    Stop,
}

/// All that it takes to run the firmware again, alike to the cycle.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub chip: String,
    pub hz: u32,
    pub boot_delay: Time,
    pub firmware: Firmware,
    pub inputs: Vec<Input>,
}

/// What the callbacks are given.
struct State<W> {
    avr: *mut ffi::avr_t,
    world: W,
    hz: u32,
    boot_delay: Time,
    ports: Vec<ports::Port>,
    twi: twi::Twi,
    bad_opcode: bool,
}

impl<W> State<W> {
    /// # Safety
    /// `param` must be the pointer that was registered with the callback.
    unsafe fn of<'a>(param: *mut c_void) -> &'a mut Self {
        // SAFETY: the machine keeps it alive, and nothing else refers to it during a callback.
        unsafe { &mut *param.cast() }
    }

    fn avr(&self) -> &ffi::avr_t {
        // SAFETY: it was made by simavr, and lives until the machine is dropped.
        unsafe { &*self.avr }
    }

    /// Registers, I/O registers and RAM.
    fn memory(&mut self) -> &mut [u8] {
        // SAFETY: simavr allocates `ramend + 1` bytes there.
        unsafe {
            std::slice::from_raw_parts_mut(self.avr().data, usize::from(self.avr().ramend) + 1)
        }
    }

    fn time_after(&self, cycles: u64) -> Time {
        self.boot_delay + Time::from_cycles(self.avr().cycle + cycles, self.hz)
    }

    /// The peripherals of one kind, such as `port`.
    fn peripherals(&self, kind: &CStr) -> Vec<*mut ffi::avr_io_t> {
        let present = |io: *mut ffi::avr_io_t| (!io.is_null()).then_some(io);
        // SAFETY: `io_port` heads a list of live peripherals, each with a static name.
        unsafe {
            std::iter::successors(present(self.avr().io_port), |&io| present((*io).next))
                .filter(|&io| CStr::from_ptr((*io).kind) == kind)
                .collect()
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Running,
    /// It sleeps with interrupts off.
    Halted,
    Crashed,
}

pub(crate) struct Machine<W> {
    state: *mut State<W>,
    inputs: std::iter::Peekable<std::vec::IntoIter<Input>>,
}

/// simavr's own would sleep in real time.
unsafe extern "C" fn no_sleep(_: *mut ffi::avr_t, _: u64) {}

unsafe extern "C" fn on_serial<W: World>(_: *mut ffi::avr_irq_t, byte: u32, param: *mut c_void) {
    // SAFETY: `Machine::new` registered this pointer.
    unsafe { State::<W>::of(param) }.world.serial(byte as u8);
}

unsafe extern "C" fn on_bad_opcode<W: World>(_: *mut ffi::avr_irq_t, _: u32, param: *mut c_void) {
    // SAFETY: `Machine::new` registered this pointer.
    unsafe { State::<W>::of(param) }.bad_opcode = true;
}

impl<W: World> Machine<W> {
    pub(crate) fn new(plan: &Plan, world: W) -> Result<Self> {
        let name = CString::new(&*plan.chip)?;
        // SAFETY: the name is a C string, and a null result is checked for.
        let avr = unsafe { ffi::avr_make_mcu_by_name(name.as_ptr()).as_mut() }
            .with_context(|| format!("simavr has no chip called {:?}", plan.chip))?;
        let flash_size = avr.flashend as usize + 1;
        plan.firmware.check_fits(&plan.chip, flash_size, avr.ramend)?;
        let (avr, hz, boot_delay): (*mut ffi::avr_t, _, _) = (avr, plan.hz, plan.boot_delay);
        let state = Box::into_raw(Box::new(State {
            avr,
            world,
            hz,
            boot_delay,
            ports: Vec::new(),
            twi: twi::Twi::default(),
            bad_opcode: false,
        }));
        let (mut flash, mut eeprom) = (plan.firmware.flash.clone(), plan.firmware.eeprom.clone());
        flash.truncate(flash_size);
        // SAFETY: `avr` is fresh, the firmware fits its flash, and simavr copies both buffers. Each
        // peripheral's structure begins with its `avr_io_t`.
        unsafe {
            ffi::avr_init(avr);
            (*avr).frequency = hz;
            (*avr).sleep = Some(no_sleep);
            ((*avr).vcc, (*avr).avcc, (*avr).aref) = (SUPPLY_MV, SUPPLY_MV, SUPPLY_MV);
            (*avr).set_log(0);
            ffi::avr_loadcode(avr, flash.as_mut_ptr(), flash.len() as u32, 0);
            if !eeprom.is_empty() {
                let mut contents = ffi::avr_eeprom_desc_t {
                    ee: eeprom.as_mut_ptr(),
                    offset: 0,
                    size: eeprom.len() as u32,
                };
                ffi::avr_ioctl(avr, u32::from_be_bytes(*b"eesp"), (&raw mut contents).cast());
            }
            ffi::avr_irq_register_notify((*avr).irq, Some(on_bad_opcode::<W>), state.cast());
            for uart in (*state).peripherals(c"uart") {
                // Its flags would have it print, and sleep in real time while the firmware polls.
                (*uart.cast::<ffi::avr_uart_t>()).flags = 0;
                ffi::avr_irq_register_notify(
                    (*uart).irq.add(ffi::UART_IRQ_OUTPUT as usize),
                    Some(on_serial::<W>),
                    state.cast(),
                );
            }
            ports::connect(state);
            twi::connect(state);
        }
        Ok(Self { state, inputs: plan.inputs.clone().into_iter().peekable() })
    }

    fn state(&mut self) -> &mut State<W> {
        // SAFETY: no callback runs while `self` is borrowed.
        unsafe { &mut *self.state }
    }

    pub(crate) fn world(&mut self) -> &mut W {
        &mut self.state().world
    }

    pub(crate) fn now(&mut self) -> Time {
        self.state().time_after(0)
    }

    pub(crate) fn has_port(&mut self, port: usize) -> bool {
        self.state().ports.iter().any(|known| known.index == port)
    }

    /// The program counter in bytes, the stack from its top, and the size of a return address.
    pub(crate) fn stack(&mut self) -> (u32, Vec<u8>, usize) {
        let state = self.state();
        let top = usize::from(u16::from_le_bytes([state.memory()[0x5D], state.memory()[0x5E]]));
        (
            state.avr().pc,
            state.memory().get(top + 1..).unwrap_or_default().to_vec(),
            state.avr().address_size.into(),
        )
    }

    /// Runs up to `until`, and stops within an instruction of it unless the processor is asleep.
    pub(crate) fn run(&mut self, until: Time) -> Status {
        loop {
            let now = self.now();
            while let Some(input) = self.inputs.next_if(|input| input.at <= now) {
                // SAFETY: the state is ours, and no reference to it is held.
                unsafe { ports::apply(self.state, input) };
            }
            let next = self.inputs.peek().map_or(until, |input| input.at.min(until));
            let status = self.run_to(next);
            if next == until || status != Status::Running {
                return status;
            }
        }
    }

    fn run_to(&mut self, time: Time) -> Status {
        let (state, State { avr, hz, boot_delay, .. }) = (self.state, &*self.state());
        let (avr, cycle) = (
            *avr,
            ((time - *boot_delay).as_ps().max(0) as u128 * u128::from(*hz))
                .div_ceil(1_000_000_000_000) as u64,
        );
        // SAFETY: both pointers are live, and are only read between calls of `avr_run`.
        unsafe {
            while (*avr).cycle < cycle && !(*state).bad_opcode {
                (*avr).run_cycle_limit = BATCH;
                (*avr).run_cycle_count = (*avr).run_cycle_count.min(cycle - (*avr).cycle);
                match ffi::avr_run(avr) as u32 {
                    ffi::cpu_Done => return Status::Halted,
                    ffi::cpu_Crashed | ffi::cpu_Stopped => return Status::Crashed,
                    _ => {}
                }
            }
            if (*state).bad_opcode { Status::Crashed } else { Status::Running }
        }
    }
}

impl<W> Drop for Machine<W> {
    fn drop(&mut self) {
        // SAFETY: the state came from `Box::into_raw`, and simavr makes no callback once terminated.
        unsafe {
            ffi::avr_terminate((*self.state).avr);
            drop(Box::from_raw(self.state));
        }
    }
}
