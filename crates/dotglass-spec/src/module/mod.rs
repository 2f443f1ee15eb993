//! The modules as their datasheets describe them. Lengths are in millimetres, voltages in volts,
//! currents in milliamperes and temperatures in degrees Celsius.

mod backlight;
mod catalogue;
mod part_number;

pub use backlight::{Backlight, SeriesResistor};
pub use part_number::PartNumber;

use crate::timing::{BusTiming, Execution, LOW_VOLTAGE_BELOW};
use crate::{ParseError, Rom, Time};

/// One product, with the figures of its datasheet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Module {
    /// The short name that the command line takes.
    pub name: &'static str,
    /// The maker's part number.
    pub part_number: &'static str,
    /// The controller chip.
    pub controller: &'static str,
    /// The ROMs that it is sold with; the first is the usual one.
    pub roms: &'static [Rom],
    /// The AC limits at 4.5 V and above.
    pub bus: BusTiming,
    /// The execution times at 270 kHz.
    pub execution: Execution,
    /// A host that polls must wait half an oscillator period after the busy flag falls.
    pub waits_after_busy_flag: bool,
    /// Its measurements.
    pub dimensions: Dimensions,
    /// What it may be given.
    pub ratings: Ratings,
    /// The liquid crystal.
    pub glass: Glass,
    /// The LED behind it.
    pub backlight: Backlight,
    /// The figures that no datasheet gives, and that are our choice.
    pub chosen: &'static [&'static str],
}

/// A width and a height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    /// Across.
    pub width: f32,
    /// Down.
    pub height: f32,
}

/// A least and a greatest value, both allowed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// The least.
    pub min: f32,
    /// The greatest.
    pub max: f32,
}

impl Range {
    /// Whether `value` is within it, give or take a rounding error.
    pub fn contains(self, value: f32) -> bool {
        (self.min - 1e-4..=self.max + 1e-4).contains(&value)
    }
}

/// The measurements of a module with 16x2 glass.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dimensions {
    /// The circuit board.
    pub outline: Size,
    /// The whole module, front to back.
    pub thickness: f32,
    /// The window in the bezel.
    pub viewing_area: Size,
    /// One dot.
    pub dot: Size,
    /// From one dot to the next.
    pub dot_pitch: Size,
    /// From one character to the next.
    pub character_pitch: Size,
}

impl Dimensions {
    /// The size of a character of five dots by `rows`.
    pub fn character(&self, rows: u8) -> Size {
        Size {
            width: 4.0 * self.dot_pitch.width + self.dot.width,
            height: (f32::from(rows) - 1.0) * self.dot_pitch.height + self.dot.height,
        }
    }
}

/// The electrical and thermal limits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ratings {
    /// VDD in operation.
    pub supply: Range,
    /// VDD beyond which the module may be damaged.
    pub supply_absolute: Range,
    /// The logic's typical supply current.
    pub supply_current: f32,
    /// The most VDD-VO in operation, where the datasheet gives one.
    pub drive_most: Option<f32>,
    /// VDD-VO beyond which the module may be damaged.
    pub drive_absolute: Range,
    /// The least that reads as high, at 4.5 V and above.
    pub input_high: f32,
    /// The most that reads as low, at 4.5 V and above.
    pub input_low: f32,
    /// How far above VDD an input may go without damage.
    pub input_above_supply: f32,
    /// The temperature in operation.
    pub operating: Range,
    /// The temperature in storage.
    pub storage: Range,
}

/// The colours of a glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tint {
    /// Dark characters on yellow-green.
    YellowGreen,
    /// Dark characters on grey, lit in blue.
    Grey,
    /// White characters on blue.
    Blue,
}

/// The optical figures.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Glass {
    /// The crystal and polariser, in the datasheet's terms.
    pub kind: &'static str,
    /// Its colours.
    pub tint: Tint,
    /// Whether it reflects enough to be read with the backlight off.
    pub transflective: bool,
    /// The VDD-VO that gives the best contrast.
    pub drive: f32,
    /// The brightness of the ground over that of a dot.
    pub contrast_ratio: f32,
    /// How long a dot takes to appear.
    pub rise: Time,
    /// How long a dot takes to fade.
    pub fall: Time,
}

impl Glass {
    /// How far VDD-VO may be from [`drive`](Self::drive) before the text is faint or the glass dark.
    /// No datasheet gives a curve, so this is our choice.
    pub const DRIVE_TOLERANCE: f32 = 0.6;
}

impl Module {
    /// Every module.
    pub const ALL: &[Self] = catalogue::MODULES;
    /// The common 80 x 36 mm module, with the HD44780U's figures.
    pub const GENERIC: &Self = &Self::ALL[0];
    /// The GCB/LC1622-SMLYH6-D.
    pub const GCB_LC1622: &Self = &Self::ALL[1];
    /// The KST1602.
    pub const KST1602: &Self = &Self::ALL[2];
    /// The GC1602D-01XA0.
    pub const GC1602D: &Self = &Self::ALL[3];
    /// The DEM 16226 SYH-LY.
    pub const DEM16226: &Self = &Self::ALL[4];

    /// The module with this name or part number. Case, spaces and punctuation do not count.
    pub fn find(name: &str) -> Result<&'static Self, ParseError> {
        fn letters(text: &str) -> impl Iterator<Item = char> {
            text.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
        }
        let matches = |module: &&Self| {
            let unbranded = module.part_number.rsplit('/').next().unwrap_or_default();
            [module.name, module.part_number, unbranded]
                .into_iter()
                .any(|known| letters(known).eq(letters(name)))
        };
        Self::ALL
            .iter()
            .find(matches)
            .ok_or(ParseError("a name or part number that `dotglass modules` lists"))
    }

    /// The AC limits at a supply of `vdd`.
    pub const fn bus_timing(&self, vdd: f32) -> BusTiming {
        if vdd >= LOW_VOLTAGE_BELOW {
            self.bus
        } else if self.bus.enable_low.as_ps() == 0 {
            BusTiming { enable_low: Time::ZERO, ..BusTiming::LOW_VOLTAGE }
        } else {
            BusTiming::LOW_VOLTAGE
        }
    }

    /// The least voltage that reads as high at a supply of `vdd`.
    pub fn input_high(&self, vdd: f32) -> f32 {
        if vdd >= LOW_VOLTAGE_BELOW { self.ratings.input_high } else { 0.7 * vdd }
    }

    /// The symbols of pins 1 to 16, as shipped.
    pub const fn pin_out(&self) -> [&'static str; 16] {
        let (pin_15, pin_16) = if self.backlight.anode_pin == 15 { ("A", "K") } else { ("K", "A") };
        [
            "VSS", "VDD", "VO", "RS", "R/W", "E", "DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6",
            "DB7", pin_15, pin_16,
        ]
    }
}
