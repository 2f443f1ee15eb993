//! Six drivers from crates.io, unchanged. Each function initialises the display, repaints it with
//! `ROWS`, and returns how long the repaint took.

use dotglass_board::{Board, Delay, Line, Pin, Time};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};

pub(crate) const ROWS: [&str; 2] = ["0123456789abcdef", "The second line."];
const WRITE_ONLY: [Line; 6] = [Line::Rs, Line::E, Line::D4, Line::D5, Line::D6, Line::D7];

pub(crate) fn repaint(board: &Board, mut row: impl FnMut(u8, &'static str)) -> Time {
    let start = board.now();
    (0..).zip(ROWS).for_each(|(index, text)| row(index, text));
    board.now() - start
}

fn hd44780_driver<B: hd44780_driver::bus::DataBus>(
    board: &Board,
    mut lcd: hd44780_driver::HD44780<B>,
) -> Time {
    let delay = &mut board.delay();
    repaint(board, |row, text| {
        lcd.set_cursor_pos(row * 0x40, delay).and_then(|()| lcd.write_str(text, delay)).unwrap()
    })
}

pub(crate) fn hd44780_driver_on_pins(board: &Board) -> Time {
    let [rs, e, d4, d5, d6, d7] = WRITE_ONLY.map(|line| board.pin(line));
    hd44780_driver(
        board,
        hd44780_driver::HD44780::new_4bit(rs, e, d4, d5, d6, d7, &mut board.delay()).unwrap(),
    )
}

pub(crate) fn hd44780_driver_on_i2c(board: &Board) -> Time {
    hd44780_driver(
        board,
        hd44780_driver::HD44780::new_i2c(board.i2c(), 0x27, &mut board.delay()).unwrap(),
    )
}

fn lcd1602_driver(
    board: &Board,
    sender: &mut impl lcd1602_driver::sender::SendCommand<Delay, true>,
) -> Time {
    use lcd1602_driver::lcd::{Config, Ext, Lcd};
    let (config, mut delay) =
        (Config::default().set_data_width(lcd1602_driver::command::DataWidth::Bit4), board.delay());
    let mut lcd = Lcd::new(sender, &mut delay, config, Some(10));
    repaint(board, |row, text| lcd.write_str_to_pos(text, (0, row)))
}

pub(crate) fn lcd1602_driver_on_pins(board: &Board) -> Time {
    let [rs, rw, e] = [Line::Rs, Line::Rw, Line::E].map(|line| board.pin(line));
    let [d4, d5, d6, d7] =
        [Line::D4, Line::D5, Line::D6, Line::D7].map(|line| board.open_drain_pin(line));
    lcd1602_driver(
        board,
        &mut lcd1602_driver::sender::ParallelSender::new_4pin(
            rs,
            rw,
            e,
            d4,
            d5,
            d6,
            d7,
            None::<Pin>,
        ),
    )
}

pub(crate) fn lcd1602_driver_on_i2c(board: &Board) -> Time {
    lcd1602_driver(board, &mut lcd1602_driver::sender::I2cSender::new(&mut board.i2c(), 0x27))
}

pub(crate) fn i2c_character_display(board: &Board) -> Time {
    use i2c_character_display::{CharacterDisplayPCF8574T, LcdDisplayType};
    let mut lcd =
        CharacterDisplayPCF8574T::new(board.i2c(), LcdDisplayType::Lcd16x2, board.delay());
    lcd.init().unwrap();
    repaint(board, |row, text| _ = lcd.set_cursor(0, row).unwrap().print(text).unwrap())
}

pub(crate) fn lcd_lcm1602_i2c(board: &Board) -> Time {
    let (mut i2c, mut delay) = (board.i2c(), board.delay());
    let mut lcd = lcd_lcm1602_i2c::sync_lcd::Lcd::new(&mut i2c, &mut delay)
        .with_address(0x27)
        .with_rows(2)
        .init()
        .unwrap();
    repaint(board, |row, text| lcd.set_cursor(row, 0).and_then(|()| lcd.write_str(text)).unwrap())
}

fn liquid_crystal(board: &Board, interface: &mut impl liquid_crystal::Interface) -> Time {
    use liquid_crystal::prelude::{Bus4Bits, LCD16X2, LiquidCrystal, Text};
    let (mut lcd, delay) = (LiquidCrystal::new(interface, Bus4Bits, LCD16X2), &mut board.delay());
    lcd.begin(delay);
    repaint(board, |row, text| _ = lcd.set_cursor(delay, row.into(), 0).write(delay, Text(text)))
}

pub(crate) fn liquid_crystal_on_pins(board: &Board) -> Time {
    let [rs, e, d4, d5, d6, d7] = WRITE_ONLY.map(|line| board.pin(line));
    liquid_crystal(
        board,
        &mut liquid_crystal::Parallel::new(d4, d5, d6, d7, rs, e, board.pin(Line::E2)),
    )
}

pub(crate) fn liquid_crystal_on_i2c(board: &Board) -> Time {
    liquid_crystal(board, &mut liquid_crystal::I2C::new(board.i2c(), 0x27))
}

/// The `lcd` crate has a hardware trait of its own.
struct Hardware {
    pins: [Pin; 6],
    rw: Option<Pin>,
    delay: Delay,
}

impl lcd::Hardware for Hardware {
    fn rs(&mut self, high: bool) {
        self.pins[0].set_state(high.into()).unwrap();
    }

    fn enable(&mut self, high: bool) {
        self.pins[1].set_state(high.into()).unwrap();
    }

    fn data(&mut self, nibble: u8) {
        (0..)
            .zip(&mut self.pins[2..])
            .for_each(|(bit, pin)| pin.set_state((nibble >> bit & 1 != 0).into()).unwrap());
    }

    fn can_read(&self) -> bool {
        self.rw.is_some()
    }

    fn rw(&mut self, read: bool) {
        self.pins[2..]
            .iter_mut()
            .for_each(|pin| if read { pin.set_as_input() } else { pin.set_as_output() }.unwrap());
        self.rw.as_mut().unwrap().set_state(read.into()).unwrap();
    }

    fn read_data(&mut self) -> u8 {
        self.pins[2..]
            .iter_mut()
            .rev()
            .fold(0, |nibble, pin| nibble << 1 | u8::from(pin.is_high().unwrap()))
    }
}

impl lcd::Delay for Hardware {
    fn delay_us(&mut self, us: u32) {
        self.delay.delay_us(us);
    }
}

pub(crate) fn lcd(board: &Board, polling: bool) -> Time {
    let mut lcd = lcd::Display::new(Hardware {
        pins: WRITE_ONLY.map(|line| board.pin(line)),
        rw: polling.then(|| board.pin(Line::Rw)),
        delay: board.delay(),
    });
    lcd.init(lcd::FunctionLine::Line2, lcd::FunctionDots::Dots5x8);
    lcd.display(
        lcd::DisplayMode::DisplayOn,
        lcd::DisplayCursor::CursorOff,
        lcd::DisplayBlink::BlinkOff,
    );
    repaint(board, |row, text| {
        lcd.position(0, row);
        lcd.print(text);
    })
}
