//! Boards, chips and the names of their pins.

use anyhow::{Result, bail};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Board {
    Uno,
    Nano,
    Mega,
}

/// A port pin. Its number is eight for each port letter after A, plus its bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pin(pub usize);

impl Pin {
    pub(crate) const COUNT: usize = 12 * 8;

    fn parse(name: &str) -> Option<Self> {
        let [port @ b'A'..=b'L', bit @ b'0'..=b'7'] = *name.as_bytes() else { return None };
        Some(Self(usize::from(port - b'A') * 8 + usize::from(bit - b'0')))
    }

    pub(crate) fn port(self) -> usize {
        self.0 / 8
    }

    pub(crate) fn mask(self) -> u8 {
        1 << (self.0 % 8)
    }
}

impl fmt::Display for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "P{}{}", char::from(b'A' + self.port() as u8), self.0 % 8)
    }
}

/// The port pins of digital pins 0 up, and of A0 up.
const UNO: [&str; 2] = ["D0 D1 D2 D3 D4 D5 D6 D7 B0 B1 B2 B3 B4 B5", "C0 C1 C2 C3 C4 C5"];
const MEGA: [&str; 2] = [
    "E0 E1 E4 E5 G5 E3 H3 H4 H5 H6 B4 B5 B6 B7 J1 J0 H1 H0 D3 D2 D1 D0 A0 A1 A2 A3 A4 A5 A6 A7 \
     C7 C6 C5 C4 C3 C2 C1 C0 D7 G2 G1 G0 L7 L6 L5 L4 L3 L2 L1 L0 B3 B2 B1 B0",
    "F0 F1 F2 F3 F4 F5 F6 F7 K0 K1 K2 K3 K4 K5 K6 K7",
];

#[derive(Clone, Debug)]
pub(crate) struct Chip {
    /// As simavr and avr-gcc name it.
    pub name: String,
    digital: Vec<Pin>,
    analog: Vec<Pin>,
    /// The Nano's A6 and A7 have no port pin.
    analog_inputs: usize,
}

impl Chip {
    pub(crate) fn new(board: Option<Board>, mcu: Option<&str>) -> Self {
        let (name, pins, analog_inputs) = match (mcu, board) {
            (Some(mcu), _) => (mcu, ["", ""], 16),
            (None, None | Some(Board::Uno)) => ("atmega328p", UNO, 6),
            (None, Some(Board::Nano)) => ("atmega328p", UNO, 8),
            (None, Some(Board::Mega)) => ("atmega2560", MEGA, 16),
        };
        let [digital, analog] =
            pins.map(|list| list.split_whitespace().filter_map(Pin::parse).collect());
        Self { name: name.to_lowercase(), digital, analog, analog_inputs }
    }

    /// The ADC's channel, for a name like `A0` or `ADC0`.
    pub(crate) fn analog_channel(&self, name: &str) -> Option<usize> {
        let name = name.to_uppercase();
        name.strip_prefix("ADC")
            .or(name.strip_prefix('A'))?
            .parse()
            .ok()
            .filter(|&channel| channel < self.analog_inputs)
    }

    /// The pin with a name like `12`, `D12`, `A0` or `PB4`.
    pub(crate) fn pin(&self, name: &str) -> Result<Pin> {
        let upper = name.to_uppercase();
        let numbered = || {
            self.digital
                .iter()
                .chain(&self.analog)
                .nth(upper.trim_start_matches('D').parse().ok()?)
                .copied()
        };
        let analog = || self.analog.get(self.analog_channel(name)?).copied();
        match upper.strip_prefix('P').and_then(Pin::parse).or_else(numbered).or_else(analog) {
            Some(pin) => Ok(pin),
            None if self.digital.is_empty() => {
                bail!("{name:?} is no pin; with --mcu, name them like PB0")
            }
            None => bail!(
                "{name:?} is no pin of this board, which has 0 to {} and A0 to A{}",
                self.digital.len() - 1,
                self.analog.len() - 1
            ),
        }
    }

    /// The name that the board's user knows `pin` by.
    pub(crate) fn label(&self, pin: Pin) -> String {
        let place = |list: &[Pin]| list.iter().position(|&known| known == pin);
        place(&self.digital)
            .map(|number| number.to_string())
            .or(place(&self.analog).map(|number| format!("A{number}")))
            .unwrap_or(pin.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From the boards' schematics.
    #[test]
    fn pins_have_their_arduino_numbers() {
        let port_pins = |board, names: [&str; 5]| {
            names.map(|name| Chip::new(Some(board), None).pin(name).unwrap().to_string())
        };
        assert_eq!(
            port_pins(Board::Uno, ["2", "D13", "a4", "14", "pb0"]),
            ["PD2", "PB5", "PC4", "PC0", "PB0"]
        );
        assert_eq!(
            port_pins(Board::Mega, ["4", "13", "38", "53", "A15"]),
            ["PG5", "PB7", "PD7", "PB0", "PK7"]
        );
        assert!(
            Chip::new(None, None).pin("20").is_err()
                && Chip::new(None, Some("atmega8")).pin("2").is_err()
        );
    }
}
