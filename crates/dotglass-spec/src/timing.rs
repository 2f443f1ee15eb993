//! The bus limits, the execution times and the waits of the initialisation flow chart.

use crate::Time;

/// The oscillator that the datasheets' execution times are given for, in hertz.
pub const FOSC_TYPICAL: u32 = 270_000;
/// The slowest internal oscillator that a unit may have, in hertz.
pub const FOSC_MIN: u32 = 190_000;
/// The fastest internal oscillator that a unit may have, in hertz.
pub const FOSC_MAX: u32 = 350_000;
/// Oscillator clocks in each phase of the cursor's blink.
pub const BLINK_CLOCKS: u32 = 102_400;
/// The supply below which [`BusTiming::LOW_VOLTAGE`] applies, in volts.
pub const LOW_VOLTAGE_BELOW: f32 = 4.5;
/// How long the internal reset keeps the controller busy.
pub const RESET: Time = Time::from_ms(10);
/// The flow chart's wait between power and the first strobe, at 4.5 V or more.
pub const POWER_ON_WAIT: Time = Time::from_ms(15);
/// The same wait at a lower supply.
pub const POWER_ON_WAIT_LOW_VOLTAGE: Time = Time::from_ms(40);
/// The flow chart's waits after the first and the second 0x3x.
pub const WAKE_UP_WAITS: [Time; 2] = [Time::from_us(4_100), Time::from_us(100)];
/// How long after the busy flag falls a data transfer moves the address counter, at 270 kHz.
pub const ADDRESS_LAG: Time = Time::from_us(4);

/// What a time that is given for 270 kHz becomes with an oscillator of `fosc` hertz.
pub const fn at_fosc(typical: Time, fosc: u32) -> Time {
    let fosc = if fosc == 0 { 1 } else { fosc };
    Time::saturating(typical.as_ps() as i128 * FOSC_TYPICAL as i128 / fosc as i128)
}

/// The AC characteristics. All are minima but `read_delay`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BusTiming {
    /// From one rise of E to the next.
    pub enable_cycle: Time,
    /// E high.
    pub enable_high: Time,
    /// E low; zero where the datasheet sets no limit.
    pub enable_low: Time,
    /// RS and R/W steady before E rises.
    pub address_setup: Time,
    /// RS and R/W steady after E falls.
    pub address_hold: Time,
    /// Written data steady before E falls.
    pub data_setup: Time,
    /// Written data steady after E falls.
    pub data_hold: Time,
    /// The longest that the controller takes to drive the bus after E rises.
    pub read_delay: Time,
    /// Read data steady after E falls.
    pub read_hold: Time,
}

impl BusTiming {
    /// The limits from 2.7 V to under 4.5 V. No module asks for more at any supply.
    pub const LOW_VOLTAGE: Self = Self::from_ns([1000, 450, 450], [60, 20], [195, 10], [360, 5]);

    /// E's cycle, high and low; set-up and hold of the address and the data; read delay and hold.
    pub(crate) const fn from_ns(
        enable: [i64; 3],
        address: [i64; 2],
        data: [i64; 2],
        read: [i64; 2],
    ) -> Self {
        Self {
            enable_cycle: Time::from_ns(enable[0]),
            enable_high: Time::from_ns(enable[1]),
            enable_low: Time::from_ns(enable[2]),
            address_setup: Time::from_ns(address[0]),
            address_hold: Time::from_ns(address[1]),
            data_setup: Time::from_ns(data[0]),
            data_hold: Time::from_ns(data[1]),
            read_delay: Time::from_ns(read[0]),
            read_hold: Time::from_ns(read[1]),
        }
    }
}

/// How long the controller is busy, counted from the fall of E that completes a byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Execution {
    /// Every instruction but the two slow ones.
    pub instruction: Time,
    /// A data read or write.
    pub data: Time,
    /// Clear Display and Return Home.
    pub clear: Time,
}

impl Execution {
    pub(crate) const fn from_us(instruction: i64, data: i64) -> Self {
        Self {
            instruction: Time::from_us(instruction),
            data: Time::from_us(data),
            clear: Time::from_us(1_520),
        }
    }

    /// What these times, given for 270 kHz, become with an oscillator of `fosc` hertz.
    pub const fn at_fosc(self, fosc: u32) -> Self {
        Self {
            instruction: at_fosc(self.instruction, fosc),
            data: at_fosc(self.data, fosc),
            clear: at_fosc(self.clear, fosc),
        }
    }
}

/// The share of a frame that each row of dots gets. Function Set chooses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    /// One line of 5x8 glyphs.
    Eighth,
    /// One line of tall glyphs.
    Eleventh,
    /// Two lines.
    Sixteenth,
}

impl Duty {
    /// Oscillator clocks in one frame.
    pub const fn frame_clocks(self) -> u32 {
        match self {
            Self::Eighth => 400 * 8,
            Self::Eleventh => 400 * 11,
            Self::Sixteenth => 200 * 16,
        }
    }

    /// The drive levels V1 to V5 in volts, for a supply of `vdd` and a drive voltage of `vlcd`.
    pub fn bias_voltages(self, vdd: f32, vlcd: f32) -> [f32; 5] {
        let shares = match self {
            Self::Eighth | Self::Eleventh => [0.25, 0.5, 0.5, 0.75, 1.0],
            Self::Sixteenth => [0.2, 0.4, 0.6, 0.8, 1.0],
        };
        shares.map(|share| vdd - share * vlcd)
    }
}
