use crate::{HELLO, NAMES, Wave, pins, play, play_wired, play_with, refusal, strobes};
use dotglass_capture::{Capture, Certainty, Hints, Wiring};
use dotglass_emulator::{Backpack, Start};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;

impl Wave {
    /// Channel N becomes channel `order[N]`.
    fn scrambled(&self, order: &[usize]) -> Self {
        Self(
            self.0
                .iter()
                .map(|&(at, levels)| {
                    (
                        at,
                        order
                            .iter()
                            .enumerate()
                            .fold(0, |moved, (from, to)| moved | (levels >> from & 1) << to),
                    )
                })
                .collect(),
        )
    }
}

#[test]
fn the_usual_names_in_any_case() {
    for names in [
        ["en", "rs", "db4", "db5", "db6", "db7"],
        ["LCD_E", "LCD_RS", "LCD_D4", "LCD_D5", "LCD_D6", "LCD_D7"],
        ["Enable", "RS", "Data0", "Data1", "Data2", "Data3"],
    ] {
        let played = play(Wave::hello().vcd(&names));
        assert_eq!(
            (played.rows, played.wiring.certainty()),
            (HELLO.map(String::from).into(), Certainty::Named)
        );
    }
}

#[test]
fn the_options_that_are_printed_give_the_same_wiring() {
    let text =
        Wave::hello().scrambled(&[3, 0, 5, 1, 4, 2]).vcd(&["a b", "x", "x", "p,q", "<i>", "it's"]);
    let found = play(&*text).wiring.options();
    assert_eq!(found, "--pins 'e=#3,rs=a b,d4=#5,d5=#1,d6=<i>,d7=#2'");
    let played =
        play_with(text, &pins(found.trim_start_matches("--pins ").trim_matches('\''))).unwrap();
    assert_eq!(
        (played.rows, played.wiring.certainty()),
        (HELLO.map(String::from).into(), Certainty::Named)
    );
}

#[test]
fn names_that_mislead_are_overruled_but_the_user_is_not() {
    for order in [[0, 1, 5, 4, 3, 2], [1, 0, 2, 3, 4, 5]] {
        let text = Wave::hello().scrambled(&order).vcd(&NAMES);
        assert_eq!(
            (play(&*text).rows, play(&*text).wiring.certainty()),
            (HELLO.map(String::from).into(), Certainty::AgainstNames)
        );
        assert_ne!(
            play_with(text, &pins("e=E,rs=RS,d4=D4,d5=D5,d6=D6,d7=D7")).unwrap().rows,
            HELLO
        );
    }
}

fn as_named(text: String, hints: &Hints) -> Option<Wiring> {
    Capture::from_bytes("test", text).unwrap().wiring_as_named(hints)
}

#[test]
fn the_named_and_the_found_wiring_both_play_whichever_came_first() {
    // The true D7 has no name, so the two wirings need different channels.
    let text = Wave::hello().scrambled(&[0, 1, 2, 3, 4, 6]).vcd(&[&NAMES[..], &["x"]].concat());
    let hints = Hints::default();
    let mut capture = Capture::from_bytes("test", text).unwrap();
    let before = capture.wiring_as_named(&hints).unwrap();
    let shown = play_wired(&capture, before.clone()).unwrap();
    let found = capture.find_wiring(&hints).unwrap();
    let after = capture.wiring_as_named(&hints).unwrap();

    assert_ne!(shown.rows, HELLO);
    assert_eq!(play_wired(&capture, found).unwrap().rows, HELLO);
    for named in [before, after] {
        assert_eq!(named.options(), "--pins e=E,rs=RS,d4=D4,d5=D5,d6=D6,d7=D7");
        assert_eq!(named.certainty(), Certainty::Named);
        assert_eq!(play_wired(&capture, named).unwrap().rows, shown.rows);
    }
}

#[test]
fn the_named_wiring_has_the_same_other_lines_as_the_found_one() {
    let names = [&NAMES[..], &["D0", "D1", "D2", "D3", "VDD", "RW", "E2", "lamp"]].concat();
    let pulled_up = |&(at, levels): &(u64, u32)| (at, levels | 0b11111 << 6);
    let text = Wave(Wave::hello().0.iter().map(pulled_up).collect()).vcd(&names);
    let mut two_controllers = Hints::default();
    two_controllers.two_controllers = true;
    for hints in [Hints::default(), pins("rw=none,vdd=VDD,bl=lamp"), two_controllers] {
        let found = play_with(&*text, &hints).unwrap().wiring;
        assert_eq!(as_named(text.clone(), &hints).unwrap().options(), found.options());
    }
}

#[test]
fn the_named_wiring_starts_at_reset_unless_told() {
    let traffic = strobes(&["first screen", "and its second", HELLO[0], HELLO[1]], false);
    let text = Wave::of(&traffic[20..]).vcd(&NAMES);
    let mut hints = Hints::default();
    let wiring = as_named(text.clone(), &hints).unwrap();
    assert_eq!(wiring.start(), Start::Reset);
    assert_eq!(wiring.with_start(Start::FourBit).start(), Start::FourBit);
    hints.start = Some(Start::EightBit);
    assert_eq!(as_named(text, &hints).unwrap().start(), Start::EightBit);
}

#[test]
fn there_is_no_named_wiring_while_a_line_is_left_open() {
    let no_rs = Wave::hello().vcd(&["E", "x", "D4", "D5", "D6", "D7"]);
    assert!(as_named(no_rs.clone(), &Hints::default()).is_none());
    assert!(as_named(no_rs, &pins("rs=x")).is_some());

    let mut no_e2 = Hints::default();
    no_e2.two_controllers = true;
    let mut on_i2c = Hints::default();
    on_i2c.address = Some(0x27);
    for hints in [no_e2, on_i2c, pins("e=absent")] {
        assert!(as_named(Wave::hello().vcd(&NAMES), &hints).is_none(), "{hints:?}");
    }
}

#[test]
fn the_modules_own_lines_take_no_backpack() {
    let wiring = play(Wave::hello().vcd(&NAMES)).wiring.with_backpack(Backpack::COMMON);
    assert_eq!((wiring.backpack(), wiring.certainty()), (None, Certainty::Named));
}

#[test]
fn a_fault_or_odd_text_never_overrules_right_names() {
    let sound = strobes(&HELLO, false);
    let without = |index| [&sound[..index], &sound[index + 1..]].concat();
    for traffic in (0..sound.len())
        .map(without)
        .chain([sound[4..].to_vec(), strobes(&["コンニチハ", "Привет"], false)])
    {
        let wiring = play(Wave::of(&traffic).vcd(&[&NAMES[..], &["RW"]].concat())).wiring;
        assert_eq!((wiring.certainty(), wiring.start()), (Certainty::Named, Start::Reset));
    }
}

#[test]
fn a_start_in_mid_run_or_mid_byte() {
    let traffic = strobes(&["first screen", "and its second", HELLO[0], HELLO[1]], false);
    for (skipped, start) in [(20, Start::FourBit), (21, Start::FourBitMidByte)] {
        let played = play(Wave::of(&traffic[skipped..]).vcd(&NAMES));
        assert_eq!((&*played.rows[0], played.wiring.start()), (HELLO[0], start));
    }
}

#[test]
fn a_busy_clock_does_not_hide_the_display() {
    let clock = (0..120_000).map(|us| (us, (us as u32 & 1) << 6));
    let wave = Wave(
        clock
            .chain(Wave::hello().0.into_iter().map(|(at, levels)| (at + 120_000, levels)))
            .collect(),
    );
    assert_eq!(play(wave.vcd(&["D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7"])).rows, HELLO);
}

#[test]
fn where_it_cannot_tell_it_lists_the_channels() {
    let message = refusal(
        Wave((0..50).map(|count| (count, count as u32)).collect())
            .vcd(&["a", "b", "c", "d", "f", "g"]),
    );
    assert!(
        message.contains("Its 6 channels: a, b, c, d, f, g") && message.contains("--pins e=?,rs=?"),
        "{message}"
    );
    let error = play_with(Wave::hello().vcd(&NAMES), &pins("e=EN")).unwrap_err().to_string();
    assert!(error.contains("no channel is called \"EN\""), "{error}");
}

#[test]
fn scrambled_traffic_is_found_again_or_the_doubt_is_reported() {
    let words = prop::sample::select(vec![
        "Temp", "21.5", "menu", "Set", "time", "12:45", "OK", "Volume", "fan", "on", "RPM", "80%",
        "Hello",
    ]);
    let sentence = prop::collection::vec(words, 1..4).prop_map(|words| {
        words.join(" ").chars().take(16).collect::<String>().trim_end().to_owned()
    });
    let row = prop_oneof![3 => sentence, 1 => "[!-Za-z]{1,16}"];
    let case = (prop::collection::vec(row, 2), any::<bool>()).prop_flat_map(|(rows, wide)| {
        (
            Just(rows),
            Just(wide),
            Just((0..if wide { 11 } else { 8 }).collect::<Vec<usize>>()).prop_shuffle(),
        )
    });
    let (config, sure) = (
        Config {
            cases: 150,
            rng_seed: RngSeed::Fixed(780),
            failure_persistence: None,
            ..Config::default()
        },
        Cell::new(0),
    );
    let outcome = TestRunner::new(config).run(&case, |(rows, wide, order)| {
        let names: Vec<String> = (0..order.len()).map(|probe| format!("D{probe}")).collect();
        let played = play(Wave::of(&strobes(&rows, wide)).scrambled(&order).vcd(&names));
        if played.wiring.certainty() != Certainty::Unsure {
            prop_assert_eq!(played.rows, rows);
            sure.set(sure.get() + 1);
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(
        sure.get() >= 120,
        "doubt must be the exception, and only {} of 150 were sure",
        sure.get()
    );
}

/// With each of these, some wrong order of eight lines gives likelier text than the right one.
#[test]
fn odd_text_is_never_taken_for_a_fault() {
    let names: Vec<String> = (0..11).map(|probe| format!("P{probe}")).collect();
    for rows in [["$5p.':*'h?$1vwjT", "menu 80%"], ["?=<<=K", "menu 80%"], ["NO?/YA)ur$<", "Nz"]] {
        let played = play(Wave::of(&strobes(&rows, true)).vcd(&names));
        assert!(played.rows == rows || played.wiring.certainty() == Certainty::Unsure, "{rows:?}");
    }
}
