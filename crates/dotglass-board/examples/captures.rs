//! Writes the example captures: `cargo run -p dotglass-board --example captures -- examples`.

use dotglass_board::{Board, Line, Module, Pin, Time};
use dotglass_driver::{Frame, Geometry, Lcd};
use embedded_hal::digital::OutputPin;
use std::{error::Error, path::Path};

type Outcome = Result<(), Box<dyn Error>>;

/// A driver as people write one from the datasheet's typical figures.
struct Homemade {
    board: Board,
    pins: [Pin; 6],
    /// What the wires make of each nibble.
    wires: fn(u8) -> u8,
}

impl Homemade {
    fn new(board: &Board) -> Result<Self, Box<dyn Error>> {
        Self::wired(board, |nibble| nibble)
    }

    fn wired(board: &Board, wires: fn(u8) -> u8) -> Result<Self, Box<dyn Error>> {
        let mut lcd = Self {
            board: board.clone(),
            wires,
            pins: [Line::Rs, Line::E, Line::D4, Line::D5, Line::D6, Line::D7]
                .map(|line| board.pin(line)),
        };
        for (wait_us, nibble) in [(50_000, 3), (5_000, 3), (200, 3), (200, 2)] {
            board.wait(Time::from_us(wait_us));
            lcd.nibble(false, nibble)?;
        }
        board.wait(Time::from_us(200));
        lcd.send(false, &[0x28, 0x0C, 0x06, 0x01], 3_000)?;
        Ok(lcd)
    }

    fn nibble(&mut self, rs: bool, nibble: u8) -> Outcome {
        let nibble = (self.wires)(nibble & 0x0F);
        let [rs_pin, e, data @ ..] = &mut self.pins;
        rs_pin.set_state(rs.into())?;
        (0..)
            .zip(data)
            .try_for_each(|(bit, pin)| pin.set_state((nibble >> bit & 1 != 0).into()))?;
        e.set_high()?;
        self.board.wait(Time::from_us(1));
        Ok(e.set_low()?)
    }

    fn send(&mut self, rs: bool, bytes: &[u8], wait_us: i64) -> Outcome {
        for &byte in bytes {
            self.nibble(rs, byte >> 4)?;
            self.nibble(rs, byte)?;
            self.board.wait(Time::from_us(wait_us));
        }
        Ok(())
    }
}

/// It works on most displays, and sends a degree sign as UTF-8.
fn thermostat(board: &Board) -> Outcome {
    let mut lcd = Homemade::new(board)?;
    lcd.send(false, &[0x40], 100)?;
    lcd.send(true, &[0x04, 0x04, 0x0A, 0x0A, 0x11, 0x11, 0x0E, 0x00], 40)?;
    lcd.send(false, &[0x80], 100)?;
    lcd.send(true, "Room 21.5°C".as_bytes(), 40)?;
    lcd.send(false, &[0xC0], 100)?;
    lcd.send(true, b"\0 48%  Fan on", 40)
}

/// It waits only 1 ms after Clear Display.
fn lost_letter(board: &Board) -> Outcome {
    let mut lcd = Homemade::new(board)?;
    lcd.send(false, &[0x01], 1_000)?;
    lcd.send(true, b"W", 1_000)?;
    lcd.send(true, b"elcome", 100)
}

/// There is solder across D6 and D7.
fn bridge(board: &Board) -> Outcome {
    let mut lcd =
        Homemade::wired(board, |nibble| if nibble >= 4 { nibble | 0x0C } else { nibble })?;
    lcd.send(true, b"hello, world!", 100)
}

/// Our driver behind a backpack, with a bar that grows.
fn backpack(board: &Board) -> Outcome {
    let (mut lcd, mut frame) =
        (Lcd::new(board.i2c_backpack(), board.delay(), Geometry::C16X2)?, Frame::<16, 2>::new());
    for percent in (0..=84).step_by(14) {
        frame.set_row(0, &format!("Café crème {percent:>3}%"));
        frame.bar(1, 0..16, percent, 100);
        lcd.show(&mut frame)?;
        board.wait(Time::from_ms(400));
    }
    Ok(())
}

fn main() -> Outcome {
    let folder = std::env::args().nth(1).ok_or("give the folder to write into")?;
    for (name, firmware) in [
        ("thermostat.vcd", thermostat as fn(&Board) -> Outcome),
        ("lost-letter.vcd", lost_letter),
        ("bridge.vcd", bridge),
        ("backpack.vcd", backpack),
    ] {
        let board = Board::new(Module::GENERIC);
        firmware(&board)?;
        board.save(Path::new(&folder).join(name))?;
    }
    Ok(())
}
