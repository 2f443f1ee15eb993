//! Repaints 16x2 with each driver, in virtual time: `cargo bench -p dotglass-board`.

#[path = "../tests/board/peers.rs"]
mod peers;

use dotglass_board::{Board, Geometry, Module, Start, Time};
use dotglass_driver::{Bus, Config, Frame, Lcd};
use peers::ROWS;

const DEFAULT: Config = Config::new(Geometry::C16X2);
const TOLD: Config = DEFAULT.with_module(Module::DEM16226, 5.0, 270_000);

/// A whole repaint, or the change of one character after it.
fn ours(
    board: &Board,
    bus: impl Bus<Error = dotglass_board::Error>,
    config: Config,
    one: bool,
) -> Time {
    let (mut lcd, mut frame) =
        (Lcd::new(bus, board.delay(), config).unwrap(), Frame::<16, 2>::new());
    frame.write_str(&ROWS.concat());
    if one {
        frame.set_row(0, &ROWS[0].replace('5', "*"));
        lcd.show(&mut frame).unwrap();
        frame.set_row(0, ROWS[0]);
    }
    let start = board.now();
    lcd.show(&mut frame).unwrap();
    board.now() - start
}

type Driver = fn(&Board) -> Time;

fn main() {
    let drivers: [(&str, &str, Driver); 17] = [
        ("dotglass-driver", "4 pins", |board| ours(board, board.parallel4(), DEFAULT, false)),
        ("dotglass-driver", "4 pins, told the module", |board| {
            ours(board, board.parallel4(), TOLD, false)
        }),
        ("dotglass-driver", "4 pins, polling", |board| {
            ours(board, board.polled4(), DEFAULT, false)
        }),
        ("dotglass-driver", "PCF8574", |board| ours(board, board.i2c_backpack(), DEFAULT, false)),
        ("dotglass-driver", "PCF8574, one character", |board| {
            ours(board, board.i2c_backpack(), DEFAULT, true)
        }),
        ("dotglass-driver", "PCF8574, 400 kHz", |board| {
            ours(board, board.clone().with_i2c_clock(400_000).i2c_backpack(), DEFAULT, false)
        }),
        ("dotglass-driver", "74HC595, 1 MHz", |board| {
            ours(board, board.spi_backpack(), DEFAULT, false)
        }),
        ("hd44780-driver 0.4", "4 pins", peers::hd44780_driver_on_pins),
        ("hd44780-driver 0.4", "PCF8574", peers::hd44780_driver_on_i2c),
        ("i2c-character-display 0.6", "PCF8574", peers::i2c_character_display),
        ("lcd 0.4", "4 pins", |board| peers::lcd(board, false)),
        ("lcd 0.4", "4 pins, polling", |board| peers::lcd(board, true)),
        ("lcd-lcm1602-i2c 0.3", "PCF8574", peers::lcd_lcm1602_i2c),
        ("lcd1602-driver 0.3", "4 pins, polling", peers::lcd1602_driver_on_pins),
        ("lcd1602-driver 0.3", "PCF8574", peers::lcd1602_driver_on_i2c),
        ("liquid_crystal 0.2", "4 pins", peers::liquid_crystal_on_pins),
        ("liquid_crystal 0.2", "PCF8574", peers::liquid_crystal_on_i2c),
    ];
    println!("| driver | bus | ms | errors and warnings |\n| --- | --- | --- | --- |");
    for (name, bus, driver) in drivers {
        let board =
            Board::new(Module::DEM16226).with_warm_display(Start::Reset).with_pin_cost(Time::ZERO);
        let ms = driver(&board).as_secs_f64() * 1e3;
        let rules: Vec<&str> =
            board.report().findings.iter().map(|finding| finding.rule.name()).collect();
        let time = if ROWS.iter().all(|row| board.screen().contains(row)) {
            format!("{ms:.2}")
        } else {
            "wrong screen".into()
        };
        println!("| {name} | {bus} | {time} | {} |", rules.join(", "));
    }
}
