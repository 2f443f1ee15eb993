//! The backlight and its series resistor.

/// A module's LED backlight.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Backlight {
    /// Its colour.
    pub colour: &'static str,
    /// 15 or 16: the pin that is the anode as shipped.
    pub anode_pin: u8,
    /// How to exchange pins 15 and 16 on the board, where that can be done.
    pub polarity_jumpers: Option<&'static str>,
    /// The LED's typical forward voltage.
    pub forward_voltage: f32,
    /// The typical current.
    pub current: f32,
    /// The absolute maximum current, where the datasheet gives one.
    pub current_absolute: Option<f32>,
    /// The absolute maximum reverse voltage, where the datasheet gives one.
    pub reverse_absolute: Option<f32>,
    /// The resistor on the board in ohms, sized for 5 V; 0 where the datasheet shows none.
    pub resistor: f32,
    /// The jumper that bridges that resistor.
    pub resistor_jumper: Option<&'static str>,
}

/// What a backlight needs between itself and a supply.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SeriesResistor {
    /// The resistor to add; 0 for none.
    pub ohms: f32,
    /// What it turns into heat, in milliwatts.
    pub milliwatts: f32,
    /// The jumper to close first.
    pub close_jumper: Option<&'static str>,
}

impl Backlight {
    /// The resistor that gives the typical current from `supply`. None if the supply is too low.
    pub fn series_resistor(&self, supply: f32) -> Option<SeriesResistor> {
        let on_board = self.resistor > 0.0;
        let (drop, close_jumper) = if on_board && supply >= 5.0 {
            (supply - 5.0, None)
        } else {
            (supply - self.forward_voltage, self.resistor_jumper)
        };
        (drop >= 0.0).then_some(SeriesResistor {
            ohms: drop / self.current * 1e3,
            milliwatts: drop * self.current,
            close_jumper,
        })
    }

    /// The current from `supply` through an added resistor of `ohms`, with the jumpers as shipped.
    /// It is infinite where nothing limits it.
    pub fn current_through(&self, supply: f32, ohms: f32) -> f32 {
        let (drop, ohms) = (supply - self.forward_voltage, ohms + self.resistor);
        if drop < -1e-4 {
            0.0
        } else if ohms == 0.0 && drop < 1e-4 {
            self.current
        } else {
            drop.max(0.0) / ohms * 1e3
        }
    }
}
