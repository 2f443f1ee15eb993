//! What the glass shows, as text and as dots.

use crate::Host;
use dotglass_emulator::{Geometry, Line, Time};

fn picture(host: &Host, column: u8, at: Time) -> Vec<String> {
    let draw = |row: &u8| format!("{row:05b}").replace('0', ".").replace('1', "#");
    host.display.dots(at).cell(0, column).iter().map(draw).collect()
}

#[test]
fn each_line_shifts_on_its_own_ring() {
    let mut host = Host::ready(Geometry::C8X2, true);
    host.instructions(&[0xA7]);
    host.write(b"ab");
    host.instructions(&[0xE7]);
    host.write(b"cd");
    host.instructions(&[0x1C]);
    assert_eq!(host.rows(), ["ad", "cb"]);
    host.instructions(&[0x18; 41]);
    assert_eq!(host.rows(), ["d", "b"]);
}

#[test]
fn one_line_is_a_ring_of_80_and_leaves_the_second_row_dark() {
    let mut host = Host::ready(Geometry::C8X2, false);
    host.instructions(&[0xC0]);
    host.write(b"0123456789abcdefg");
    assert_eq!(host.rows(), ["g", ""]);
    host.instructions(&[0x1C]);
    assert_eq!(host.rows(), ["fg", ""]);
}

#[test]
fn text_runs_through_each_glass_in_address_order() {
    let text: Vec<u8> = b"abcd".iter().flat_map(|&letter| [letter; 20]).collect();
    let firsts = |geometry| {
        let mut host = Host::ready(geometry, true);
        host.write(&text);
        host.rows()
            .iter()
            .map(|row| format!("{}{}", &row[..1], &row[row.len() - 1..]))
            .collect::<Vec<_>>()
    };
    assert_eq!(firsts(Geometry::C16X1), ["aa"]);
    assert_eq!(firsts(Geometry::C16X1_SPLIT), ["ac"]);
    assert_eq!(firsts(Geometry::C24X2), ["ab", "cd"]);
    assert_eq!(firsts(Geometry::C16X4), ["aa", "cc", "ab", "cd"]);
    assert_eq!(firsts(Geometry::C20X4), ["aa", "cc", "bb", "dd"]);
}

#[test]
fn a_40x4_glass_has_two_controllers() {
    let mut host = Host::ready(Geometry::C40X4, true);
    host.write(b"top");
    host.enable = Line::E2;
    host.instructions(&[0x38, 0x0C, 0xC0]);
    host.write(b"bottom");
    assert_eq!(host.rows(), ["top", "", "", "bottom"]);
}

#[test]
fn switching_off_keeps_the_text() {
    let mut host = Host::ready(Geometry::C8X1, false);
    host.write(b"kept");
    host.instructions(&[0x0B]);
    assert_eq!(
        (host.rows(), host.display.dots(Time::ZERO).cell(0, 4)),
        (vec![String::new()], &[0; 8][..])
    );
    host.instructions(&[0x0C]);
    assert_eq!(host.rows(), ["kept"]);
}

#[test]
fn the_cursor_is_the_last_row_and_the_blink_lasts_102400_clocks() {
    let mut host = Host::ready(Geometry::C16X2, true);
    host.write(b"A");
    host.instructions(&[0x80, 0x0F]);
    let letter = [".###.", "#...#", "#...#", "#...#", "#####", "#...#", "#...#", "#####"];
    assert_eq!(picture(&host, 0, Time::from_ms(379)), letter);
    assert_eq!(picture(&host, 0, Time::from_ms(380)), ["#####"; 8]);
    assert_eq!(picture(&host, 0, Time::from_ms(759)), letter);
}

#[test]
fn codes_8_to_15_repeat_the_custom_glyphs() {
    let mut host = Host::ready(Geometry::C16X2, true);
    host.instructions(&[0x48]);
    host.write(&[0xFF, 4, 4, 4, 4, 4, 4, 0]);
    host.instructions(&[0x80]);
    host.write(&[0x01, 0x09]);
    let tee = ["#####", "..#..", "..#..", "..#..", "..#..", "..#..", "..#..", "....."];
    assert_eq!([picture(&host, 0, Time::ZERO), picture(&host, 1, Time::ZERO)], [tee, tee]);
    assert_eq!(host.rows()[0], "₁₁");
}

#[test]
fn the_tall_font_has_11_rows_unless_there_are_two_lines() {
    let mut host = Host::ready(Geometry::C8X1, false);
    host.instructions(&[0x34, 0x0E, 0x50]);
    host.write(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
    host.instructions(&[0x80]);
    host.write(&[0x03, 0xF0]);
    let dots = host.display.dots(Time::ZERO);
    assert_eq!(dots.cell(0, 0), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
    assert_eq!(dots.cell(0, 1)[7..], [0x10, 0x10, 0x10, 0], "the tail of a p");
    assert_eq!(dots.cell(0, 2)[9..], [0, 0x1F], "the cursor");
    host.instructions(&[0x3C]);
    assert_eq!(host.display.dots(Time::ZERO).height(), 8);
}

#[test]
fn an_uninitialised_display_has_a_row_of_boxes() {
    let mut host = Host::new(Geometry::C16X2, 0xFF);
    let dots = host.display.dots(Time::ZERO);
    assert!(dots.is_box(0, 15) && !dots.is_box(1, 0));
    host.instructions(&[0x38]);
    assert!(!host.display.dots(Time::ZERO).is_box(0, 0));
}

#[test]
fn text_matches_as_people_mean_it() {
    let mut host = Host::ready(Geometry::C16X2, true);
    host.write(b"21\xDFC s\xE9");
    let screen = host.display.screen();
    assert_eq!(host.rows()[0], "21ﾟC s⁻¹");
    assert!(screen.row(0).shows("21°C s⁻¹") && screen.contains("°C") && screen.row(1).shows(""));
    assert!(!screen.row(0).shows("21°C") && !screen.contains("22"));
}
