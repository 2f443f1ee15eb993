//! What other people's drivers show, and which findings they earn.

use crate::board;
use crate::peers::{self, ROWS};
use dotglass_board::Rule::*;
use dotglass_board::{Board, Rule, Start, Time};

/// On a display that got power long before, as most do beside a slow-booting host.
#[track_caller]
fn earns(driver: impl Fn(&Board) -> Time, rules: &[Rule]) {
    let board = board().with_warm_display(Start::Reset);
    driver(&board);
    board.assert_shows(ROWS);
    board.assert_findings(rules.iter().copied());
}

#[track_caller]
fn loses_writes(driver: impl Fn(&Board) -> Time, rules: &[Rule]) {
    let board = board().with_warm_display(Start::Reset);
    driver(&board);
    let report = board.report();
    assert!(
        !report.screen().contains(ROWS[0]) && report.untimed.as_ref().unwrap().contains(ROWS[0])
    );
    board.assert_findings(rules.iter().copied());
}

#[track_caller]
fn needs_a_wait_after_power(driver: impl Fn(&Board) -> Time) {
    let board = board();
    driver(&board);
    assert!(board.report().finding(WriteDuringReset).is_some());
}

#[test]
fn hd44780_driver_cuts_the_wake_up_short() {
    earns(peers::hd44780_driver_on_pins, &[InitWait]);
    earns(peers::hd44780_driver_on_i2c, &[InitWait]);
}

#[test]
fn lcd1602_driver_does_not_wait_with_e_high() {
    earns(
        peers::lcd1602_driver_on_pins,
        &[EnablePulse, EnableCycle, ReadTooEarly, BusContention, WriteWhileBusy],
    );
    earns(peers::lcd1602_driver_on_i2c, &[]);
}

#[test]
fn lcd1602_driver_has_no_wake_up_for_a_warm_display() {
    let board = board().with_warm_display(Start::FourBit);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        peers::lcd1602_driver_on_pins(&board)
    }));
    assert!(outcome.is_err() || !board.screen().contains(ROWS[1]));
}

#[test]
fn i2c_character_display_raises_rs_with_e_and_hardly_waits() {
    loses_writes(peers::i2c_character_display, &[WriteWhileBusy, AddressSetup]);
    needs_a_wait_after_power(peers::i2c_character_display);
}

#[test]
fn lcd_lcm1602_i2c_changes_everything_as_e_falls() {
    earns(peers::lcd_lcm1602_i2c, &[AddressHold, DataHold]);
}

#[test]
fn liquid_crystal_loses_writes_on_pins() {
    earns(peers::liquid_crystal_on_i2c, &[]);
    loses_writes(peers::liquid_crystal_on_pins, &[WriteWhileBusy, InitWait, ThinMargin]);
}

#[test]
fn lcd_leaves_the_wait_after_power_to_its_user() {
    earns(|board| peers::lcd(board, false), &[ThinMargin]);
    earns(|board| peers::lcd(board, true), &[]);
    needs_a_wait_after_power(|board| peers::lcd(board, false));
}
