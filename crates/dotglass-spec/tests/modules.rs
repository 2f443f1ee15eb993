//! Each module's entry against the figures printed in its datasheet.

use dotglass_spec::module::{PartNumber, Range, Size};
use dotglass_spec::{Module, Time};

#[track_caller]
fn assert_size(size: Size, width: f32, height: f32) {
    assert!((size.width - width).abs() < 0.005 && (size.height - height).abs() < 0.005, "{size:?}");
}

fn bounds(range: Range) -> (f32, f32) {
    (range.min, range.max)
}

/// Cycle, width, address set-up and hold, data set-up and hold, read delay and hold.
fn bus_ns(module: &Module, vdd: f32) -> [i64; 8] {
    let t = module.bus_timing(vdd);
    [
        t.enable_cycle,
        t.enable_high,
        t.address_setup,
        t.address_hold,
        t.data_setup,
        t.data_hold,
        t.read_delay,
        t.read_hold,
    ]
    .map(|time| time.as_ps() / 1000)
}

fn execution_us(module: &Module) -> [i64; 3] {
    [module.execution.instruction, module.execution.data, module.execution.clear]
        .map(|time| time.as_ps() / 1_000_000)
}

fn resistor(module: &Module, supply: f32) -> Option<(f32, Option<&'static str>)> {
    module
        .backlight
        .series_resistor(supply)
        .map(|r| ((r.ohms * 10.0).round() / 10.0, r.close_jumper))
}

#[test]
fn gcb_lc1622() {
    let m = Module::find("LC1622-SMLYH6-D").unwrap();
    assert_eq!(m, Module::GCB_LC1622);
    assert_size(m.dimensions.outline, 122.0, 44.0);
    assert_size(m.dimensions.viewing_area, 99.0, 24.0);
    assert_size(m.dimensions.character(8), 4.84, 9.66);
    assert_eq!(bus_ns(m, 4.5), [400, 150, 30, 10, 40, 10, 100, 5]);
    assert_eq!(bus_ns(m, 4.4), [1000, 450, 60, 20, 195, 10, 360, 5]);
    assert_eq!(execution_us(m), [38, 38, 1520]);
    assert_eq!(
        [m.ratings.supply, m.ratings.drive_absolute, m.ratings.operating].map(bounds),
        [(2.7, 5.5), (-0.3, 10.0), (-20.0, 70.0)]
    );
    assert_eq!((m.input_high(5.0), m.input_high(3.0)), (2.5, 0.7 * 3.0));
    assert_eq!(
        (m.glass.drive, m.glass.rise, m.glass.fall),
        (4.6, Time::from_ms(200), Time::from_ms(250))
    );
    // The three rows of its section 3.4.
    assert_eq!(resistor(m, 5.0), Some((0.0, None)));
    assert_eq!(resistor(m, 12.0), Some((29.2, None)));
    assert_eq!(resistor(m, 4.5), Some((1.7, Some("J1"))));
    assert_eq!(resistor(m, 3.3), None);
}

#[test]
fn kst1602() {
    let m = Module::find("KST1602").unwrap();
    assert_eq!(m, Module::KST1602);
    assert_size(m.dimensions.outline, 80.0, 36.0);
    assert_size(m.dimensions.viewing_area, 64.5, 13.8);
    assert_size(m.dimensions.character(8), 2.95, 4.35);
    assert_size(m.dimensions.character_pitch, 3.65, 5.05);
    assert_eq!(bus_ns(m, 5.0), [400, 150, 30, 10, 40, 10, 100, 20]);
    assert_eq!(
        [m.ratings.supply, m.ratings.operating, m.ratings.storage].map(bounds),
        [(4.5, 5.5), (0.0, 50.0), (-20.0, 60.0)]
    );
    assert_eq!(
        (m.input_high(5.0), m.glass.rise, m.glass.fall),
        (2.2, Time::from_ms(221), Time::from_ms(91))
    );
    assert_eq!((resistor(m, 5.0), m.backlight.current_absolute), (Some((100.0, None)), Some(20.0)));
}

#[test]
fn gc1602d() {
    let m = Module::find("gc1602d-01xa0").unwrap();
    assert_eq!(m, Module::GC1602D);
    let (character, pitch) = (m.dimensions.character(8), m.dimensions.character_pitch);
    let active_area = Size {
        width: 15.0 * pitch.width + character.width,
        height: pitch.height + character.height,
    };
    assert_size(active_area, 56.21, 11.50);
    assert_size(m.dimensions.viewing_area, 65.0, 16.0);
    assert_eq!(bus_ns(m, 5.0), [500, 230, 40, 10, 80, 10, 120, 5]);
    assert_eq!(execution_us(m), [37, 43, 1520]);
    assert_eq!(
        [m.ratings.supply, m.ratings.supply_absolute, m.ratings.drive_absolute].map(bounds),
        [(4.5, 5.5), (0.0, 5.5), (0.0, 5.0)]
    );
    assert_eq!((m.input_high(5.0), m.ratings.input_low, m.glass.contrast_ratio), (2.0, 0.8, 5.0));
    assert_eq!(resistor(m, 5.0), Some((105.6, None)));
}

#[test]
fn dem16226() {
    let m = Module::find("DEM 16226 SYH-LY").unwrap();
    assert_eq!(m, Module::DEM16226);
    assert_size(m.dimensions.outline, 65.5, 36.7);
    assert_size(m.dimensions.character(8), 2.45, 4.67);
    assert_size(m.dimensions.character_pitch, 2.95, 5.17);
    assert_eq!(bus_ns(m, 5.0), [400, 150, 30, 10, 40, 10, 100, 5]);
    assert_eq!(execution_us(m), [38, 38, 1520]);
    assert_eq!(
        (bounds(m.ratings.supply), m.input_high(5.0), m.glass.drive),
        ((4.5, 5.5), 2.5, 4.5)
    );
    assert_eq!(m.pin_out()[14..], ["K", "A"]);
    assert_eq!(resistor(m, 5.0), Some((0.0, None)));
    assert!((m.backlight.current_through(5.0, 0.0) - 85.0).abs() < 6.0);
}

#[test]
fn generic_has_the_hd44780u_timing() {
    assert_eq!(Module::find("generic"), Ok(Module::GENERIC));
    assert_eq!(bus_ns(Module::GENERIC, 5.0), [500, 230, 40, 10, 80, 10, 160, 5]);
    assert_eq!(execution_us(Module::GENERIC), [37, 37, 1520]);
}

#[test]
fn part_numbers_decode() {
    let p: PartNumber = "GCB/LC1622-SMLYH6-D".parse().unwrap();
    assert_eq!((p.graphic, p.columns, p.rows, p.development), (false, 16, 2, 2));
    assert_eq!(
        [p.lcd_mode, p.polariser, p.backlight, p.backlight_colour],
        ["STN positive, yellow-green", "transmissive", "array LED", "yellow-green"]
    );
    assert_eq!(
        (p.viewing_direction, p.converter, p.controller),
        (6, false, Some("SPLC780D1-001A"))
    );

    let p: PartNumber = "lg2401281-frnsuv".parse().unwrap();
    assert_eq!(
        (p.graphic, p.columns, p.rows, p.backlight_colour, p.viewing_direction, p.converter),
        (true, 240, 128, "none", 12, true)
    );
    let p: PartNumber = "LG1286412-BMDWH6".parse().unwrap();
    assert_eq!((p.columns, p.rows, p.development), (128, 64, 12));
    for bad in
        ["", "LC16-SMLYH6", "LC1622-XMLYH6", "LC1622-SMLYH6Z", "LCé622-SMLYH6", "LG12é641-SMLYH6"]
    {
        assert!(bad.parse::<PartNumber>().is_err(), "{bad}");
    }
}
