//! Instructions, glasses, frame rates and backpacks.

use dotglass_spec::timing::Duty;
use dotglass_spec::{Backpack, Direction, Expander, Geometry, Instruction};

#[test]
fn instructions_have_the_datasheets_codes() {
    let table = [
        (0b0000_0001, Instruction::ClearDisplay),
        (0b0000_0010, Instruction::ReturnHome),
        (0b0000_0110, Instruction::EntryModeSet { increment: true, shift: false }),
        (0b0000_1101, Instruction::DisplayControl { display: true, cursor: false, blink: true }),
        (0b0001_1000, Instruction::Shift { display: true, direction: Direction::Left }),
        (0b0001_0100, Instruction::Shift { display: false, direction: Direction::Right }),
        (
            0b0010_1000,
            Instruction::FunctionSet { eight_bit: false, two_lines: true, tall_font: false },
        ),
        (
            0b0011_0100,
            Instruction::FunctionSet { eight_bit: true, two_lines: false, tall_font: true },
        ),
        (0b0100_1000, Instruction::SetCgramAddress(0x08)),
        (0b1100_0000, Instruction::SetDdramAddress(0x40)),
    ];
    for (byte, instruction) in table {
        assert_eq!(Instruction::decode(byte), Some(instruction));
        assert_eq!(instruction.encode(), byte);
    }
    assert_eq!(Instruction::decode(0), None);
}

#[test]
fn rows_start_where_the_glass_is_wired() {
    let starts = |name: &str| {
        let glass: Geometry = name.parse().unwrap();
        assert_eq!(glass.to_string(), name);
        (0..glass.rows())
            .map(|row| glass.locate(row, 0).unwrap())
            .map(|cell| (cell.controller, cell.address))
            .collect::<Vec<_>>()
    };
    assert_eq!(starts("8x1"), [(0, 0)]);
    assert_eq!(starts("24x2"), [(0, 0), (0, 0x40)]);
    assert_eq!(starts("16x4"), [(0, 0), (0, 0x40), (0, 0x10), (0, 0x50)]);
    assert_eq!(starts("20x4"), [(0, 0), (0, 0x40), (0, 0x14), (0, 0x54)]);
    assert_eq!(starts("40x4"), [(0, 0), (0, 0x40), (1, 0), (1, 0x40)]);
    assert_eq!(Geometry::C16X1.locate(0, 8).unwrap().address, 0x08);
    assert_eq!(Geometry::C16X1_SPLIT.locate(0, 8).unwrap().address, 0x40);
    assert_eq!(Geometry::C16X2.locate(0, 16), None);
    assert!("17x2".parse::<Geometry>().is_err());
}

/// The KST1602's figures, for a clock of 4 µs.
#[test]
fn frames_and_bias() {
    let frame_us =
        [Duty::Eighth, Duty::Eleventh, Duty::Sixteenth].map(|duty| duty.frame_clocks() * 4);
    assert_eq!(frame_us, [12_800, 17_600, 12_800]);
    assert_eq!(Duty::Eighth.bias_voltages(5.0, 4.0), [4.0, 3.0, 3.0, 2.0, 1.0]);
    assert_eq!(Duty::Sixteenth.bias_voltages(5.0, 5.0), [4.0, 3.0, 2.0, 1.0, 0.0]);
}

#[test]
fn backpacks_read_and_print_as_names_or_lists() {
    let parse = |text: &str| text.parse::<Backpack>();
    assert_eq!(parse("rs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7,bl=3"), Ok(Backpack::COMMON));
    assert_eq!(parse("rs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7,bl-low=3"), Ok(Backpack::LCM1602));
    assert_eq!(parse("rs=6,rw=5,e=4,d4=0,d5=1,d6=2,d7=3,bl-low=7"), Ok(Backpack::MJKDZ));
    assert_eq!(parse("rs=4,rw=5,e=6,d4=0,d5=1,d6=2,d7=3"), Ok(Backpack::LCDXIO));
    assert_eq!(
        parse("rs=1,e=2,d4=3,d5=4,d6=5,d7=6,bl=7,chip=mcp23008"),
        Ok(Backpack::ADAFRUIT_I2C)
    );
    assert_eq!(parse("rs=1,e=2,d4=6,d5=5,d6=4,d7=3,bl=7,chip=74hc595"), Ok(Backpack::ADAFRUIT_SPI));
    let custom = Backpack::new(Expander::Mcp23008, 7, 6, [3, 2, 1, 0]).with_e2(5);
    assert_eq!(parse(&custom.to_string()), Ok(custom));
    for bad in ["", "rs=0", "rs=0,e=0,d4=4,d5=5,d6=6,d7=7", "rs=8,e=2,d4=4,d5=5,d6=6,d7=7"] {
        assert!(parse(bad).is_err(), "{bad}");
    }
}
