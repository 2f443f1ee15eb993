//! The controller behind its port: registers, memories and the busy flag.
//!
//! Not emulated: a failed internal reset, and the drive waveforms on the COM and SEG pins.

use core::fmt;
use dotglass_spec::timing::{self, Duty, Execution};
use dotglass_spec::{Direction, Instruction, Module, Time};

/// Where the address counter points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Address {
    /// Into display data RAM.
    Ddram(u8),
    /// Into character generator RAM.
    Cgram(u8),
}

/// The transfer was lost, because the controller was busy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Busy {
    /// When the busy flag falls.
    pub until: Time,
}

impl fmt::Display for Busy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the controller is busy until {:#}", self.until)
    }
}

impl core::error::Error for Busy {}

/// An SPLC780 or HD44780, taking whole bytes whatever its DL bit says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Controller {
    /// Indexed by address. The 48 bytes that no glass can show stand for undefined addresses.
    ddram: [u8; 128],
    cgram: [u8; 64],
    ir: u8,
    dr: u8,
    /// DR holds the byte that AC points to.
    dr_loaded: bool,
    ac: u8,
    in_cgram: bool,
    /// What a status read gives for AC until the running data transfer has moved it.
    ac_before: u8,
    /// Cells that the display is shifted to the left, modulo 80.
    shift: u8,
    increment: bool,
    entry_shift: bool,
    display_on: bool,
    cursor_on: bool,
    blink_on: bool,
    eight_bit: bool,
    two_lines: bool,
    tall_font: bool,
    busy_until: Time,
    clock: Clock,
}

/// The times of one unit, worked out once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Clock {
    typical: Execution,
    execution: Execution,
    fosc: u32,
    timed: bool,
}

impl Controller {
    /// The controller of `module` with a typical oscillator, long after its power-on reset.
    pub fn new(module: &Module) -> Self {
        let typical = module.execution;
        Self::after_reset(Clock {
            typical,
            execution: typical,
            fosc: timing::FOSC_TYPICAL,
            timed: true,
        })
    }

    /// With an oscillator of `hz`, which every execution time follows.
    pub fn with_fosc(mut self, hz: u32) -> Self {
        self.clock.fosc = hz.max(1);
        if self.clock.timed {
            self.clock.execution = self.clock.typical.at_fosc(hz);
        }
        self
    }

    /// Never busy, not even in its reset.
    pub fn untimed(mut self) -> Self {
        self.clock.timed = false;
        self.clock.execution = Execution::default();
        self.busy_until = Time::MIN;
        self
    }

    fn after_reset(clock: Clock) -> Self {
        // CGRAM powers up undefined. Fixed noise makes runs repeat and a missing glyph show.
        let mut noise = 0x2545_F491_u32;
        let cgram = core::array::from_fn(|_| {
            noise = noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (noise >> 24) as u8
        });
        Self {
            ddram: [b' '; 128],
            cgram,
            ir: 0,
            dr: 0,
            dr_loaded: false,
            ac: 0,
            in_cgram: false,
            ac_before: 0,
            shift: 0,
            increment: true,
            entry_shift: false,
            display_on: false,
            cursor_on: false,
            blink_on: false,
            eight_bit: true,
            two_lines: false,
            tall_font: false,
            busy_until: Time::MIN,
            clock,
        }
    }

    /// The supply rises at `at`: everything is forgotten, and the internal reset runs for 10 ms.
    pub fn power_on(&mut self, at: Time) {
        *self = Self::after_reset(self.clock);
        if self.clock.timed {
            self.busy_until = at + timing::RESET;
        }
    }

    /// Writes the instruction register.
    #[inline]
    pub fn write_instruction(&mut self, at: Time, byte: u8) -> Result<(), Busy> {
        self.ready(at).map(|()| self.execute(at, byte))
    }

    /// Writes DDRAM or CGRAM, whichever the address counter points into.
    #[inline]
    pub fn write_data(&mut self, at: Time, byte: u8) -> Result<(), Busy> {
        self.ready(at).map(|()| self.store(at, byte))
    }

    /// Reads the data register, which then loads from the next address. Straight after a write it
    /// still holds the byte written.
    #[inline]
    pub fn read_data(&mut self, at: Time) -> Result<u8, Busy> {
        self.ready(at).map(|()| self.fetch(at))
    }

    /// Reads the busy flag (bit 7) and the address counter. This is served even while busy.
    #[inline]
    pub fn read_status(&self, at: Time) -> u8 {
        let lagging = self.clock.timed
            && self.ac != self.ac_before
            && at < self.busy_until + timing::at_fosc(timing::ADDRESS_LAG, self.clock.fosc);
        u8::from(self.is_busy(at)) << 7 | if lagging { self.ac_before } else { self.ac }
    }

    #[inline]
    fn ready(&self, at: Time) -> Result<(), Busy> {
        if self.is_busy(at) { Err(Busy { until: self.busy_until }) } else { Ok(()) }
    }

    pub(crate) fn execute(&mut self, at: Time, byte: u8) {
        let Some(instruction) = Instruction::decode(byte) else {
            return;
        };
        self.ir = byte;
        match instruction {
            Instruction::ClearDisplay => {
                self.ddram = [b' '; 128];
                self.increment = true;
                self.home();
            }
            Instruction::ReturnHome => self.home(),
            Instruction::EntryModeSet { increment, shift } => {
                (self.increment, self.entry_shift) = (increment, shift)
            }
            Instruction::DisplayControl { display, cursor, blink } => {
                (self.display_on, self.cursor_on, self.blink_on) = (display, cursor, blink);
            }
            Instruction::Shift { display: true, direction } => {
                self.shift_display(direction == Direction::Left)
            }
            Instruction::Shift { display: false, direction } => {
                self.count(direction == Direction::Right);
                if self.in_cgram {
                    self.dr_loaded = false;
                } else {
                    self.load_dr();
                }
            }
            Instruction::FunctionSet { eight_bit, two_lines, tall_font } => {
                (self.eight_bit, self.two_lines, self.tall_font) =
                    (eight_bit, two_lines, tall_font);
            }
            Instruction::SetCgramAddress(address) => {
                (self.ac, self.in_cgram) = (address, true);
                self.load_dr();
            }
            Instruction::SetDdramAddress(address) => {
                (self.ac, self.in_cgram) = (self.carry(address), false);
                self.load_dr();
            }
        }
        self.ac_before = self.ac;
        let execution = &self.clock.execution;
        self.busy_until =
            at + if instruction.is_slow() { execution.clear } else { execution.instruction };
    }

    #[inline]
    pub(crate) fn store(&mut self, at: Time, byte: u8) {
        (self.dr, self.dr_loaded) = (byte, false);
        if self.in_cgram {
            self.cgram[usize::from(self.ac & 0x3F)] = byte;
        } else {
            self.ddram[usize::from(self.ac & 0x7F)] = byte;
            if self.entry_shift {
                self.shift_display(self.increment);
            }
        }
        self.end_data_transfer(at);
    }

    pub(crate) fn fetch(&mut self, at: Time) -> u8 {
        let byte = self.dr;
        self.end_data_transfer(at);
        self.load_dr();
        byte
    }

    #[inline]
    fn end_data_transfer(&mut self, at: Time) {
        self.ac_before = self.ac;
        self.count(self.increment);
        self.busy_until = at + self.clock.execution.data;
    }

    fn home(&mut self) {
        (self.ac, self.in_cgram, self.shift, self.dr_loaded) = (0, false, 0, false);
    }

    fn load_dr(&mut self) {
        self.dr = if self.in_cgram {
            self.cgram[usize::from(self.ac & 0x3F)]
        } else {
            self.ddram[usize::from(self.ac & 0x7F)]
        };
        self.dr_loaded = true;
    }

    #[inline]
    fn shift_display(&mut self, left: bool) {
        self.shift = (self.shift + if left { 1 } else { 79 }) % 80;
    }

    /// With two lines, an address with bits 5 and 3 set carries into the other line. That is how
    /// 0x27 is followed by 0x40, and it happens to an address that is set directly too.
    #[inline]
    fn carry(&self, address: u8) -> u8 {
        if self.two_lines && address & 0x28 == 0x28 { !address & 0x40 } else { address }
    }

    #[inline]
    fn count(&mut self, up: bool) {
        let stepped = self.ac.wrapping_add(if up { 1 } else { 0xFF });
        self.ac = match (self.ac, up, self.two_lines) {
            _ if self.in_cgram => stepped & 0x3F,
            (0x4F, true, false) => 0x00,
            (0x00, false, false) => 0x4F,
            (0x00, false, true) => 0x67,
            (0x40, false, true) => 0x27,
            _ => self.carry(stepped & 0x7F),
        };
    }

    /// Sets the state of a controller that was initialised before anyone was watching.
    pub(crate) fn assume_running(&mut self, eight_bit: bool) {
        (self.eight_bit, self.two_lines, self.display_on) = (eight_bit, true, true);
    }

    /// Ends the running instruction early, because a real chip was seen to.
    pub(crate) fn ready_by(&mut self, at: Time) {
        self.busy_until = self.busy_until.min(at);
    }

    /// The DDRAM address on show in the cell that is wired to `address`, given the display shift.
    /// None where the cell is on a second line that is not driven.
    #[inline]
    pub fn shown_at(&self, address: u8) -> Option<u8> {
        let position = (address & 0x3F) + self.shift;
        match (self.two_lines, address & 0x40) {
            (true, line) => Some(line | (position % 40)),
            (false, 0) => Some(position % 80),
            (false, _) => None,
        }
    }
}

/// The state, for those who look inside.
impl Controller {
    /// Whether the busy flag is high at `at`.
    #[inline]
    pub fn is_busy(&self, at: Time) -> bool {
        at < self.busy_until
    }

    /// When the busy flag falls, or last fell.
    pub fn busy_until(&self) -> Time {
        self.busy_until
    }

    /// The address counter.
    #[inline]
    pub fn address(&self) -> Address {
        if self.in_cgram { Address::Cgram(self.ac) } else { Address::Ddram(self.ac) }
    }

    /// IR: the last instruction that was accepted, or 0.
    pub fn instruction_register(&self) -> u8 {
        self.ir
    }

    /// DR: what the next data read returns.
    pub fn data_register(&self) -> u8 {
        self.dr
    }

    pub(crate) fn data_register_is_stale(&self) -> bool {
        !self.dr_loaded
    }

    /// DDRAM, indexed by address.
    pub fn ddram(&self) -> &[u8; 128] {
        &self.ddram
    }

    /// CGRAM, indexed by address.
    pub fn cgram(&self) -> &[u8; 64] {
        &self.cgram
    }

    /// How many cells the display is shifted to the left.
    pub fn display_shift(&self) -> u8 {
        if self.two_lines { self.shift % 40 } else { self.shift }
    }

    /// I/D: the address counter counts up.
    pub fn increments(&self) -> bool {
        self.increment
    }

    /// S: a write to DDRAM shifts the display.
    pub fn shifts_on_write(&self) -> bool {
        self.entry_shift
    }

    /// D.
    pub fn display_on(&self) -> bool {
        self.display_on
    }

    /// C.
    pub fn cursor_on(&self) -> bool {
        self.cursor_on
    }

    /// B.
    pub fn blink_on(&self) -> bool {
        self.blink_on
    }

    /// DL.
    #[inline]
    pub fn eight_bit(&self) -> bool {
        self.eight_bit
    }

    /// N.
    pub fn two_lines(&self) -> bool {
        self.two_lines
    }

    /// The duty that N and F select.
    pub fn duty(&self) -> Duty {
        match (self.two_lines, self.tall_font) {
            (true, _) => Duty::Sixteenth,
            (false, true) => Duty::Eleventh,
            (false, false) => Duty::Eighth,
        }
    }

    /// The length of each phase of the blink.
    pub fn blink_phase(&self) -> Time {
        Time::from_ps(timing::BLINK_CLOCKS as i64 * 1_000_000_000_000 / i64::from(self.clock.fosc))
    }
}
