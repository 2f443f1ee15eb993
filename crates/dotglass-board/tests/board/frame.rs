use crate::{board, lcd};
use dotglass_board::{Board, Geometry, Module, Rule, Time};
use dotglass_driver::{Config, Frame, Lcd};

fn frame(text: &str) -> Frame<16, 2> {
    let mut frame = Frame::new();
    frame.write_str(text);
    frame
}

/// The clock is virtual, so these are exact.
#[test]
fn repaints_meet_their_targets() {
    let time = |board: &Board, work: &mut dyn FnMut()| {
        let start = board.now();
        work();
        board.now() - start
    };
    let (board, mut frame) = (board(), frame("0123456789abcdefghijklmnopqrstuv"));
    let mut lcd = lcd(&board, board.i2c_backpack());
    assert!(time(&board, &mut || lcd.show(&mut frame).unwrap()) <= Time::from_ms(13));
    frame.set_cursor(1, 5);
    frame.write_str("!");
    assert!(time(&board, &mut || lcd.show(&mut frame).unwrap()) <= Time::from_us(1_100));
    assert_eq!(time(&board, &mut || lcd.show(&mut frame).unwrap()), Time::ZERO);

    let board = Board::new(Module::DEM16226).with_pin_cost(Time::ZERO);
    let mut lcd = Lcd::new(
        board.parallel4(),
        board.delay(),
        Config::new(Geometry::C16X2).with_module(Module::DEM16226, 5.0, 270_000),
    )
    .unwrap();
    assert!(time(&board, &mut || lcd.show(&mut frame).unwrap()) <= Time::from_us(1_330));
    board.assert_findings([Rule::ThinMargin]);
}

#[test]
fn slots_are_lent_and_then_letters_go_plain() {
    let (board, mut frame) = (board(), frame("éЖ\\é\nàáâãåç ł 😀"));
    let mut lcd = lcd(&board, board.parallel4());
    lcd.show(&mut frame).unwrap();
    board.assert_shows(["éЖ\\é", "àáâãåc l ?"]);
    frame.set_row(0, "é");
    frame.define_glyph(7, [0x1F; 8]);
    lcd.show(&mut frame).unwrap();
    board.assert_shows(["é", "àáâãåç l ?"]);
    board.assert_clean();
}

#[test]
fn a_bar_is_filled_to_the_dot() {
    let (board, mut frame) = (board(), frame(""));
    let mut lcd = lcd(&board, board.parallel4());
    for value in [0, 1, 13, 49, 50, 60] {
        frame.bar(1, 2..12, value, 50);
        lcd.show(&mut frame).unwrap();
        let (screen, full) = (board.screen(), u32::from(value.min(50)));
        let lit = screen
            .row(1)
            .codes()
            .iter()
            .map(|&code| screen.row(1).glyph(code).next().unwrap().count_ones());
        assert!(
            lit.eq((0..16_u32).map(|column| if column < 2 {
                0
            } else {
                full.saturating_sub(5 * (column - 2)).min(5)
            })),
            "{value}"
        );
    }
}

#[test]
fn a_frame_is_sent_whole_after_anything_else_was_shown() {
    let (board, mut first, mut second) = (board(), frame("first é"), frame("second Ж"));
    let mut lcd = lcd(&board, board.parallel4());
    lcd.show(&mut first)
        .and_then(|()| lcd.show(&mut second))
        .and_then(|()| lcd.show(&mut first))
        .unwrap();
    board.assert_shows(["first é"]);
    lcd.write_str("scribble").and_then(|()| lcd.show(&mut first)).unwrap();
    board.assert_shows(["first é"]);
}

#[test]
fn one_frame_serves_two_displays_and_undoes_a_shift() {
    let (boards, mut frame) = ([board(), board()], frame("one"));
    let [mut a, mut b] = boards.each_ref().map(|board| lcd(board, board.parallel4()));
    a.show(&mut frame).and_then(|()| b.shift_display(dotglass_driver::Direction::Left)).unwrap();
    frame.set_row(0, "two");
    b.show(&mut frame).and_then(|()| a.show(&mut frame)).unwrap();
    boards.iter().for_each(|board| board.assert_shows(["two"]));
}
