//! Random use of the driver, against a grid of characters that knows nothing of addresses.

use crate::{BUSES, on_bus};
use dotglass_board::{Board, Geometry, Module, Rom, Rule, Time};
use dotglass_driver::{Config, CursorStyle, Frame, Lcd};
use proptest::prelude::*;
use proptest::test_runner::{Config as Cases, RngSeed};

#[derive(Clone, Debug)]
enum Operation {
    Write(String),
    Move(u8, u8),
    Clear,
    Home,
    Glyph(u8),
    Cursor(bool),
    Backlight(bool),
    Show(String),
}

fn operation() -> impl Strategy<Value = Operation> {
    prop_oneof![
        4 => "[ -Za-z\n]{0,30}".prop_map(Operation::Write),
        2 => any::<(u8, u8)>().prop_map(|(row, column)| Operation::Move(row, column)),
        1 => prop::sample::select(vec![Operation::Clear, Operation::Home]),
        1 => (0..8_u8).prop_map(Operation::Glyph),
        1 => any::<bool>().prop_map(Operation::Cursor),
        1 => any::<bool>().prop_map(Operation::Backlight),
        1 => "[a-zéЖ\\\\]{0,8}".prop_map(Operation::Show),
    ]
}

proptest! {
    #![proptest_config(Cases { cases: 200, rng_seed: RngSeed::Fixed(780), failure_persistence: None, ..Cases::default() })]

    #[test]
    fn the_screen_is_right_and_nothing_is_found(
        index in BUSES,
        module in 0..Module::ALL.len(),
        glass in prop::sample::select(Geometry::ALL),
        rom in prop::sample::select(Rom::ALL),
        fosc in 190_000..=350_000_u32,
        told: bool,
        operations in prop::collection::vec(operation(), 1..12),
    ) {
        let (module, rows, columns) = (&Module::ALL[module], usize::from(glass.rows()), usize::from(glass.columns()));
        let config = Config::new(glass).with_rom(rom);
        let config = if told { config.with_module(module, 5.0, 190_000) } else { config };
        on_bus!(index, Board::new(module).allowing(Rule::LeftoverText).with_geometry(glass).with_rom(rom).with_fosc(fosc).with_pin_cost(Time::ZERO), |board, bus| {
            let mut lcd = Lcd::new(bus(), board.delay(), config).unwrap();
            let (mut grid, mut row, mut column) = (vec![vec![' '; columns]; rows], 0, 0);
            for operation in &operations {
                match *operation {
                    Operation::Write(ref text) => {
                        lcd.write_str(text).unwrap();
                        for character in text.chars() {
                            if character == '\n' || column == columns {
                                (row, column) = ((row + 1) % rows, 0);
                            }
                            if character != '\n' {
                                (grid[row][column], column) = (character, column + 1);
                            }
                        }
                    }
                    Operation::Move(to_row, to_column) => {
                        (row, column) = (usize::from(to_row) % rows, usize::from(to_column) % columns);
                        lcd.set_cursor(row as u8, column as u8).unwrap();
                    }
                    Operation::Clear => {
                        (grid, row, column) = (vec![vec![' '; columns]; rows], 0, 0);
                        lcd.clear().unwrap();
                    }
                    Operation::Home => {
                        (row, column) = (0, 0);
                        lcd.home().unwrap();
                    }
                    // A frame has only the first three slots here.
                    Operation::Glyph(index) => lcd.define_glyph(index.max(3), &[index; 8]).unwrap(),
                    Operation::Cursor(on) => lcd.set_cursor_style(if on { CursorStyle::Underline } else { CursorStyle::Hidden }).unwrap(),
                    Operation::Backlight(on) => lcd.set_backlight(on).unwrap(),
                    Operation::Show(ref text) => {
                        let mut frame = Frame::<40, 4>::new();
                        frame.set_row(0, text);
                        lcd.show(&mut frame).unwrap();
                        (grid, row, column) = (vec![vec![' '; columns]; rows], 0, 0);
                        grid[0].iter_mut().zip(text.chars()).for_each(|(cell, character)| *cell = character);
                    }
                }
            }
            board.assert_shows(grid.iter().map(String::from_iter));
            board.assert_clean();
        });
    }
}
