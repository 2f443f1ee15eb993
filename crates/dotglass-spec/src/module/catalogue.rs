//! One entry for each module. A figure is its datasheet's unless a comment says otherwise.

use super::{Backlight, Dimensions, Glass, Module, Range, Ratings, Size, Tint};
use crate::timing::{BusTiming, Execution};
use crate::{Rom, Time};

const fn size(width: f32, height: f32) -> Size {
    Size { width, height }
}

const fn range(min: f32, max: f32) -> Range {
    Range { min, max }
}

pub(super) const MODULES: &[Module] = &[
    // The controller's figures are the HD44780U's. The rest is our choice of what is commonly sold.
    Module {
        name: "generic",
        part_number: "1602A",
        controller: "HD44780U",
        roms: &[Rom::Japanese, Rom::European, Rom::Cyrillic],
        bus: BusTiming::from_ns([500, 230, 0], [40, 10], [80, 10], [160, 5]),
        execution: Execution::from_us(37, 37),
        waits_after_busy_flag: false,
        dimensions: Dimensions {
            outline: size(80.0, 36.0),
            thickness: 13.0,
            viewing_area: size(64.5, 16.0),
            dot: size(0.55, 0.65),
            dot_pitch: size(0.60, 0.70),
            character_pitch: size(3.55, 5.95),
        },
        ratings: Ratings {
            supply: range(2.7, 5.5),
            supply_absolute: range(-0.3, 7.0),
            supply_current: 1.0,
            drive_absolute: range(-0.3, 13.0),
            input_high: 2.2,
            input_low: 0.6,
            input_above_supply: 0.3,
            operating: range(-20.0, 70.0),
            storage: range(-30.0, 80.0),
        },
        glass: Glass {
            kind: "STN, positive, transflective",
            tint: Tint::YellowGreen,
            transflective: true,
            drive: 4.5,
            contrast_ratio: 7.0,
            rise: Time::from_ms(200),
            fall: Time::from_ms(200),
        },
        backlight: Backlight {
            colour: "yellow-green",
            anode_pin: 15,
            polarity_jumpers: None,
            forward_voltage: 3.0,
            current: 20.0,
            current_absolute: None,
            reverse_absolute: None,
            resistor: 100.0,
            resistor_jumper: Some("a bridge over the board's resistor"),
        },
    },
    Module {
        name: "gcb-lc1622",
        part_number: "GCB/LC1622-SMLYH6-D",
        controller: "SPLC780D1-001A",
        roms: &[Rom::Japanese],
        bus: BusTiming::from_ns([400, 150, 150], [30, 10], [40, 10], [100, 5]),
        execution: Execution::from_us(38, 38),
        waits_after_busy_flag: false,
        dimensions: Dimensions {
            outline: size(122.0, 44.0),
            thickness: 14.0,
            viewing_area: size(99.0, 24.0),
            dot: size(0.92, 1.10),
            // From the character's 4.84 x 9.66.
            dot_pitch: size((4.84 - 0.92) / 4.0, (9.66 - 1.10) / 7.0),
            // Our choice.
            character_pitch: size(6.0, 10.34),
        },
        ratings: Ratings {
            supply: range(2.7, 5.5),
            supply_absolute: range(-0.3, 7.0),
            supply_current: 1.5,
            drive_absolute: range(-0.3, 10.0),
            input_high: 2.5,
            input_low: 0.6,
            input_above_supply: 0.3,
            operating: range(-20.0, 70.0),
            storage: range(-30.0, 80.0),
        },
        glass: Glass {
            kind: "STN, positive, transmissive",
            tint: Tint::YellowGreen,
            transflective: false,
            drive: 4.6,
            // A minimum; the sheet gives no typical value.
            contrast_ratio: 3.0,
            rise: Time::from_ms(200),
            fall: Time::from_ms(250),
        },
        backlight: Backlight {
            colour: "yellow-green",
            anode_pin: 15,
            polarity_jumpers: Some(
                "move the 0 Ω links from R11 and R12 to R13 and R14; never fit all four",
            ),
            forward_voltage: 4.1,
            current: 240.0,
            current_absolute: None,
            reverse_absolute: None,
            // RL, from the sheet's 240 mA at 5 V.
            resistor: (5.0 - 4.1) / 0.240,
            resistor_jumper: Some("J1"),
        },
    },
    Module {
        name: "kst1602",
        part_number: "KST1602",
        controller: "SPLC780A",
        roms: &[Rom::Japanese, Rom::Cyrillic],
        bus: BusTiming::from_ns([400, 150, 0], [30, 10], [40, 10], [100, 20]),
        // Our choice: the sheet gives none, so these are the SPLC780D1's.
        execution: Execution::from_us(38, 38),
        waits_after_busy_flag: false,
        dimensions: Dimensions {
            outline: size(80.0, 36.0),
            thickness: 13.0,
            viewing_area: size(64.5, 13.8),
            // From the character's 2.95 x 4.35, with gaps of 0.05.
            dot: size(0.55, 0.50),
            dot_pitch: size(0.60, 0.55),
            character_pitch: size(3.65, 5.05),
        },
        ratings: Ratings {
            supply: range(4.5, 5.5),
            supply_absolute: range(-0.3, 7.0),
            supply_current: 0.55,
            drive_absolute: range(-0.3, 12.0),
            input_high: 2.2,
            input_low: 0.6,
            input_above_supply: 0.3,
            operating: range(0.0, 50.0),
            storage: range(-20.0, 60.0),
        },
        glass: Glass {
            kind: "STN, positive, transflective",
            tint: Tint::Grey,
            transflective: true,
            // Our choice. The sheet measures its optics at 8.5 V, which a 5 V supply cannot give.
            drive: 4.5,
            contrast_ratio: 7.0,
            rise: Time::from_ms(221),
            fall: Time::from_ms(91),
        },
        backlight: Backlight {
            colour: "blue, 470 nm",
            anode_pin: 15,
            polarity_jumpers: None,
            forward_voltage: 3.2,
            current: 18.0,
            current_absolute: Some(20.0),
            reverse_absolute: Some(5.0),
            resistor: 0.0,
            resistor_jumper: None,
        },
    },
    Module {
        name: "gc1602d",
        part_number: "GC1602D-01XA0",
        controller: "SPLC780D1-001",
        roms: &[Rom::Japanese],
        bus: BusTiming::from_ns([500, 230, 0], [40, 10], [80, 10], [120, 5]),
        execution: Execution::from_us(37, 43),
        waits_after_busy_flag: false,
        dimensions: Dimensions {
            outline: size(80.0, 36.0),
            thickness: 12.8,
            viewing_area: size(65.0, 16.0),
            dot: size(0.56, 0.66),
            dot_pitch: size(0.60, 0.70),
            // From the active area's 56.21 x 11.50.
            character_pitch: size(3.55, 5.94),
        },
        ratings: Ratings {
            supply: range(4.5, 5.5),
            supply_absolute: range(0.0, 5.5),
            supply_current: 1.0,
            drive_absolute: range(0.0, 5.0),
            input_high: 2.0,
            input_low: 0.8,
            input_above_supply: 0.0,
            operating: range(-20.0, 70.0),
            storage: range(-30.0, 80.0),
        },
        glass: Glass {
            kind: "STN, positive, transflective",
            tint: Tint::YellowGreen,
            transflective: true,
            drive: 4.5,
            contrast_ratio: 5.0,
            rise: Time::from_ms(200),
            fall: Time::from_ms(150),
        },
        backlight: Backlight {
            colour: "yellow-green",
            anode_pin: 15,
            polarity_jumpers: None,
            forward_voltage: 3.1,
            current: 18.0,
            current_absolute: Some(100.0),
            reverse_absolute: Some(5.0),
            resistor: 0.0,
            resistor_jumper: None,
        },
    },
    Module {
        name: "dem16226",
        part_number: "DEM 16226 SYH-LY",
        controller: "SPLC780D1-001A",
        roms: &[Rom::Japanese],
        bus: BusTiming::from_ns([400, 150, 150], [30, 10], [40, 10], [100, 5]),
        execution: Execution::from_us(38, 38),
        waits_after_busy_flag: true,
        dimensions: Dimensions {
            outline: size(65.5, 36.7),
            thickness: 12.5,
            // Our choice: the figure was in a drawing.
            viewing_area: size(54.0, 14.4),
            dot: size(0.45, 0.54),
            dot_pitch: size(0.50, 0.59),
            character_pitch: size(2.95, 5.17),
        },
        ratings: Ratings {
            supply: range(4.5, 5.5),
            supply_absolute: range(-0.3, 7.0),
            supply_current: 0.55,
            drive_absolute: range(-0.3, 15.0),
            input_high: 2.5,
            input_low: 0.6,
            input_above_supply: 0.3,
            operating: range(-20.0, 70.0),
            storage: range(-30.0, 80.0),
        },
        glass: Glass {
            kind: "STN, positive, transflective",
            tint: Tint::YellowGreen,
            transflective: true,
            drive: 4.5,
            // Our choice of these three: the sheet has no optical figures.
            contrast_ratio: 7.0,
            rise: Time::from_ms(200),
            fall: Time::from_ms(200),
        },
        backlight: Backlight {
            colour: "yellow-green, 572 nm",
            anode_pin: 16,
            polarity_jumpers: Some("open J3 and J5, and close J2 and J4"),
            forward_voltage: 4.2,
            current: 85.0,
            current_absolute: None,
            reverse_absolute: None,
            resistor: 10.0,
            resistor_jumper: Some("J6"),
        },
    },
];
