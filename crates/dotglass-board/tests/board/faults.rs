use crate::{board, lcd, on_bus};
use dotglass_board::{Error as BoardError, Fault, Geometry, Rule, Time};
use dotglass_driver::{Error, Frame, Lcd};

#[test]
fn a_fault_at_any_strobe_of_a_repaint_is_recovered_from() {
    const ROWS: [&str; 2] = ["Café 21.5°C \\ 0", "0123456789abcdef"];
    let faults = [Fault::StrayStrobe, Fault::BrownOut, Fault::Restart, Fault::I2cError];
    for (index, fault) in
        [0, 1, 2, 4, 8, 9].into_iter().flat_map(|index| faults.map(|fault| (index, fault)))
    {
        for strobe in 0.. {
            let is_past_the_end =
                on_bus!(index, board().with_pin_cost(Time::from_us(1)), |board, bus| {
                    let (mut display, mut frame) = (lcd(&board, bus()), Frame::<16, 2>::new());
                    (0..).zip(ROWS).for_each(|(row, text)| frame.set_row(row, text));
                    let start = board.strobes();
                    board.inject_after(strobe, fault);
                    let failed = display.show(&mut frame).is_err();
                    let is_past_the_end = !failed && board.strobes() - start <= strobe;
                    if fault == Fault::Restart {
                        display = Lcd::uninitialised(bus(), board.delay(), Geometry::C16X2);
                    }
                    if !is_past_the_end {
                        display.recover(&mut frame).unwrap_or_else(|error| {
                            panic!("{fault:?} at strobe {strobe} on bus {index}: {error}")
                        });
                        board.assert_shows(ROWS);
                    }
                    is_past_the_end
                });
            if is_past_the_end {
                assert!(strobe >= 50, "the repaint has at least so many strobes");
                break;
            }
        }
    }
}

#[test]
fn a_stray_strobe_garbles_and_is_named() {
    let board = board();
    let mut lcd = lcd(&board, board.i2c_backpack());
    lcd.write_str("one").unwrap();
    board.wait(Time::from_ms(1));
    board.inject(Fault::StrayStrobe);
    lcd.write_str(" two\nthree").unwrap();
    board.assert_findings([Rule::NibbleDesync]);
}

#[test]
fn bus_errors_are_returned() {
    let board = board();
    let mut lcd = lcd(&board, board.i2c_backpack());
    board.inject(Fault::I2cError);
    assert_eq!(lcd.write_str("a"), Err(Error::Bus(BoardError::Bus)));
    board.inject(Fault::Unplug);
    assert_eq!(lcd.reset(), Err(Error::Bus(BoardError::NoAcknowledge)));
    board.inject(Fault::PlugIn);
    lcd.reset().and_then(|()| lcd.write_str("back")).unwrap();
    board.assert_shows(["back"]);
    board.assert_findings([Rule::I2cNoAck]);
}

#[test]
fn polling_a_missing_display_times_out() {
    let board = board();
    board.inject(Fault::Unplug);
    assert_eq!(
        Lcd::new(board.polled4(), board.delay(), Geometry::C16X2).err(),
        Some(Error::Timeout)
    );
}
