//! How serial backpacks wire a port expander to the module.

use crate::{Geometry, ParseError};
use core::{fmt, str::FromStr};

/// The chip on a backpack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expander {
    /// I2C, at 0x20 to 0x27, or at 0x38 to 0x3F for the PCF8574A.
    Pcf8574,
    /// I2C, at 0x20 to 0x27.
    Mcp23008,
    /// A shift register on SPI, most significant bit first.
    Hc595,
}

impl Expander {
    /// Whether the chip can be strapped to this 7-bit I2C address.
    pub const fn can_have_address(self, address: u8) -> bool {
        matches!(
            (self, address),
            (Self::Pcf8574 | Self::Mcp23008, 0x20..=0x27) | (Self::Pcf8574, 0x38..=0x3F)
        )
    }
}

/// A backpack: an expander, and which of its eight pins goes to which line of the module.
///
/// As text it is a name such as `common`, or a list such as `rs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7,bl=3`.
/// The list may leave out `rw` and `bl`, may add `e2=N` and `chip=mcp23008` or `chip=74hc595`, and
/// says `bl-low=N` for a backlight that is on when its pin is low.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Backpack {
    /// The chip.
    pub expander: Expander,
    /// The mask of the pin that drives RS.
    pub rs: u8,
    /// The mask of the pin that drives R/W; 0 where R/W is grounded.
    pub rw: u8,
    /// The mask of the pin that drives E.
    pub e: u8,
    /// The mask of the pin that drives a 40x4 module's second E; 0 for none.
    pub e2: u8,
    /// The masks of the pins that drive D4 to D7.
    pub data: [u8; 4],
    /// The mask of the pin that switches the backlight; 0 where it is always on.
    pub backlight: u8,
    /// The backlight is on while its pin is low.
    pub backlight_active_low: bool,
}

const fn mask(pin: u8) -> u8 {
    1 << (pin & 7)
}

impl Backpack {
    /// The PCF8574 board that most displays are sold with.
    pub const COMMON: Self =
        Self::new(Expander::Pcf8574, 0, 2, [4, 5, 6, 7]).with_rw(1).with_backlight(3, false);
    /// As [`COMMON`](Self::COMMON), with the backlight's sense reversed.
    pub const LCM1602: Self = Self::COMMON.with_backlight(3, true);
    /// The PCF8574 board marked mjkdz.
    pub const MJKDZ: Self =
        Self::new(Expander::Pcf8574, 6, 4, [0, 1, 2, 3]).with_rw(5).with_backlight(7, true);
    /// The LCDXIO board, which does not switch the backlight.
    pub const LCDXIO: Self = Self::new(Expander::Pcf8574, 4, 6, [0, 1, 2, 3]).with_rw(5);
    /// Adafruit's backpack, used through I2C.
    pub const ADAFRUIT_I2C: Self =
        Self::new(Expander::Mcp23008, 1, 2, [3, 4, 5, 6]).with_backlight(7, false);
    /// Adafruit's backpack, used through SPI.
    pub const ADAFRUIT_SPI: Self =
        Self::new(Expander::Hc595, 1, 2, [6, 5, 4, 3]).with_backlight(7, false);

    /// The backpacks that have names.
    pub const NAMED: &[(&str, Self)] = &[
        ("common", Self::COMMON),
        ("lcm1602", Self::LCM1602),
        ("mjkdz", Self::MJKDZ),
        ("lcdxio", Self::LCDXIO),
        ("adafruit-i2c", Self::ADAFRUIT_I2C),
        ("adafruit-spi", Self::ADAFRUIT_SPI),
    ];

    /// A wiring from pin numbers 0 to 7, with R/W grounded and the backlight always on.
    pub const fn new(expander: Expander, rs: u8, e: u8, data: [u8; 4]) -> Self {
        let data = [mask(data[0]), mask(data[1]), mask(data[2]), mask(data[3])];
        Self {
            expander,
            rs: mask(rs),
            rw: 0,
            e: mask(e),
            e2: 0,
            data,
            backlight: 0,
            backlight_active_low: false,
        }
    }

    /// With R/W on `pin`.
    pub const fn with_rw(self, pin: u8) -> Self {
        Self { rw: mask(pin), ..self }
    }

    /// With a 40x4 module's second E on `pin`. If R/W was there, it is grounded instead.
    pub const fn with_e2(self, pin: u8) -> Self {
        Self { e2: mask(pin), rw: self.rw & !mask(pin), ..self }
    }

    /// With the backlight's switch on `pin`.
    pub const fn with_backlight(self, pin: u8, active_low: bool) -> Self {
        Self { backlight: mask(pin), backlight_active_low: active_low, ..self }
    }

    /// As it is wired to `glass`. A 40x4 module needs a second E, so unless one is given it takes
    /// R/W's pin, or else a pin that is free.
    pub const fn for_glass(self, glass: Geometry) -> Self {
        let used = self.rs
            | self.e
            | self.data[0]
            | self.data[1]
            | self.data[2]
            | self.data[3]
            | self.backlight;
        let spare = if self.rw != 0 { self.rw } else { !used };
        if glass.controllers() > 1 && self.e2 == 0 && spare != 0 {
            self.with_e2(spare.trailing_zeros() as u8)
        } else {
            self
        }
    }

    /// The address that such a board has with no jumper changed.
    pub const fn usual_address(self) -> u8 {
        if matches!(self.expander, Expander::Mcp23008) { 0x20 } else { 0x27 }
    }

    fn from_list(text: &str) -> Option<Self> {
        const NAMES: [&str; 10] = ["rs", "e", "d4", "d5", "d6", "d7", "rw", "e2", "bl", "bl-low"];
        let (mut masks, mut expander) = ([0; 10], Expander::Pcf8574);
        for pair in text.split(',') {
            let (name, value) = pair.trim().split_once('=')?;
            if name == "chip" {
                expander = CHIPS.iter().find(|(chip, _)| chip.eq_ignore_ascii_case(value))?.1;
                continue;
            }
            let pin = value
                .trim_start_matches(['P', 'p'])
                .parse()
                .ok()
                .filter(|&pin| pin < 8 && !masks.contains(&mask(pin)))?;
            masks[NAMES.iter().position(|known| known.eq_ignore_ascii_case(name))?] = mask(pin);
        }
        let [rs, e, d4, d5, d6, d7, rw, e2, high, low] = masks;
        let whole = !masks[..6].contains(&0) && (high == 0 || low == 0);
        whole.then_some(Self {
            expander,
            rs,
            rw,
            e,
            e2,
            data: [d4, d5, d6, d7],
            backlight: high | low,
            backlight_active_low: low != 0,
        })
    }
}

const CHIPS: [(&str, Expander); 3] = [
    ("pcf8574", Expander::Pcf8574),
    ("mcp23008", Expander::Mcp23008),
    ("74hc595", Expander::Hc595),
];

impl fmt::Display for Backpack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((name, _)) = Self::NAMED.iter().find(|(_, named)| named == self) {
            return f.write_str(name);
        }
        write!(f, "rs={}", self.rs.trailing_zeros())?;
        let [d4, d5, d6, d7] = self.data;
        let light = if self.backlight_active_low { "bl-low" } else { "bl" };
        let pins = [
            ("rw", self.rw),
            ("e", self.e),
            ("e2", self.e2),
            ("d4", d4),
            ("d5", d5),
            ("d6", d6),
            ("d7", d7),
            (light, self.backlight),
        ];
        for (name, mask) in pins.into_iter().filter(|&(_, mask)| mask != 0) {
            write!(f, ",{name}={}", mask.trailing_zeros())?;
        }
        CHIPS[1..]
            .iter()
            .filter(|(_, chip)| *chip == self.expander)
            .try_for_each(|(name, _)| write!(f, ",chip={name}"))
    }
}

impl FromStr for Backpack {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let named = Self::NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        named.map(|&(_, backpack)| backpack).or_else(|| Self::from_list(text)).ok_or(ParseError(
            "common, lcm1602, mjkdz, lcdxio, adafruit-i2c, adafruit-spi, or different pins from 0 to 7 \
             as in rs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7,bl=3",
        ))
    }
}
