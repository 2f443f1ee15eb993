//! What the board does for a test.

use crate::{board, lcd};
use dotglass_board::{Fault, Line, Rule, Time};
use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::spi::SpiBus;

#[test]
#[should_panic(expected = "│Helo            │")]
fn a_failure_prints_the_screen() {
    let board = board();
    lcd(&board, board.parallel4()).write_str("Helo").unwrap();
    board.assert_shows(["Hello"]);
}

#[test]
#[should_panic(expected = "warning[undefined-glyph]")]
fn a_failure_prints_the_findings() {
    let board = board();
    lcd(&board, board.parallel4()).write_str("\x01").unwrap();
    board.assert_clean();
}

#[test]
#[should_panic(expected = "poll for ever")]
fn endless_polling_fails_the_test() {
    let board = board().with_pin_cost(Time::from_us(1));
    board.inject(Fault::Unplug);
    let mut d7 = board.open_drain_pin(Line::D7);
    while d7.is_high().unwrap() {}
}

#[test]
fn a_pin_that_is_not_turned_around_contends() {
    for (turned, expected) in [(true, &[][..]), (false, &[Rule::BusContention, Rule::ReadTooEarly])]
    {
        let board = board();
        lcd(&board, board.polled4()).clear().unwrap();
        let [mut rw, mut e, mut d7] = [Line::Rw, Line::E, Line::D7].map(|line| board.pin(line));
        (4..7).for_each(|bit| drop(board.open_drain_pin(Line::DATA[bit])));
        if turned {
            d7.set_as_input().unwrap();
        }
        rw.set_high().and_then(|()| e.set_high()).unwrap();
        board.wait(Time::from_ns(if turned { 200 } else { 0 }));
        assert!(d7.is_high().unwrap(), "the last instruction is still running");
        board.wait(Time::from_ns(200));
        e.set_low().unwrap();
        board.assert_findings(expected.iter().copied());
    }
}

#[test]
fn a_bare_spi_bus_latches_on_its_pin() {
    let board = board();
    let (mut bus, mut latch) = board.spi_bus();
    latch.set_low().and_then(|()| bus.write(&[0x00, 0x80])).unwrap();
    assert!(!board.report().display.backlight());
    latch.set_high().unwrap();
    assert!(board.report().display.backlight());
    assert_eq!(board.now(), Time::from_ns(16_100));
}

/// Users keep these, so this text must never change.
#[test]
fn the_snapshot_is_a_box_with_the_custom_glyphs() {
    let board = board();
    let mut lcd = lcd(&board, board.parallel4());
    lcd.define_glyph(0, &[0, 0x0A, 0x1F, 0x1F, 0x0E, 0x04])
        .and_then(|()| lcd.write_str("I \0 21°C"))
        .unwrap();
    let expected = "                      ₀
┌────────────────┐     ▄ ▄
│I ₀ 21°C        │    █████
│                │     ▀█▀
└────────────────┘
";
    assert_eq!(board.snapshot(), expected);
}

#[test]
fn it_saves_pictures_and_waveforms() {
    let (board, folder) = (board(), tempfile::tempdir().unwrap());
    lcd(&board, board.i2c_backpack()).write_str("saved").unwrap();
    for (name, start) in [
        ("a.svg", "<svg"),
        ("a.vcd", "$version dotglass format 1"),
        ("a.json", "{\n  \"schema\": 1"),
        ("a.txt", "┌"),
    ] {
        board.save(folder.path().join(name)).unwrap();
        assert!(
            std::fs::read_to_string(folder.path().join(name)).unwrap().starts_with(start),
            "{name}"
        );
    }
    assert!(board.save(folder.path().join("a.bmp")).is_err());
}
