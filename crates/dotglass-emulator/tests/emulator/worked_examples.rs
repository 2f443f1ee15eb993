//! The three worked examples of the KST1602's datasheet, with its step numbers.

use crate::Host;
use dotglass_emulator::Geometry;

#[track_caller]
fn shows(host: &Host, rows: &[&str], cursor: Option<(u8, u8)>) {
    assert_eq!(host.rows(), rows);
    assert_eq!(host.display.screen().cursor(), cursor);
}

#[test]
fn eight_bits_one_line() {
    let mut host = Host::new(Geometry::C8X1, 0xFF);
    shows(&host, &[""], None); // 1
    host.instructions(&[0x30]);
    shows(&host, &[""], None); // 2
    host.instructions(&[0x0E]);
    shows(&host, &[""], Some((0, 0))); // 3
    host.instructions(&[0x06]);
    shows(&host, &[""], Some((0, 0))); // 4
    host.write(b"W");
    shows(&host, &["W"], Some((0, 1))); // 5
    host.write(b"E");
    shows(&host, &["WE"], Some((0, 2))); // 6
    host.write(b"LCOME");
    shows(&host, &["WELCOME"], Some((0, 7))); // 7, 8
    host.instructions(&[0x07]);
    shows(&host, &["WELCOME"], Some((0, 7))); // 9
    host.write(b" ");
    shows(&host, &["ELCOME"], Some((0, 7))); // 10
    host.write(b"C");
    shows(&host, &["LCOME C"], Some((0, 7))); // 11
    host.write(b"OMPAMY");
    shows(&host, &["COMPAMY"], Some((0, 7))); // 12, 13
    host.instructions(&[0x10]);
    shows(&host, &["COMPAMY"], Some((0, 6))); // 14
    host.instructions(&[0x10]);
    shows(&host, &["COMPAMY"], Some((0, 5))); // 15
    host.write(b"N");
    shows(&host, &["OMPANY"], Some((0, 5))); // 16
    host.instructions(&[0x1C]);
    shows(&host, &["COMPANY"], Some((0, 6))); // 17
    host.instructions(&[0x14]);
    shows(&host, &["COMPANY"], Some((0, 7))); // 18
    host.write(b" ");
    shows(&host, &["OMPANY"], Some((0, 7))); // 19
    host.instructions(&[0x02]);
    shows(&host, &["WELCOME"], Some((0, 0))); // 21
}

#[test]
fn four_bits_one_line() {
    let mut host = Host::new(Geometry::C8X1, 0xF0);
    host.strobe(false, false, 0x20);
    assert!(!host.controller().eight_bit()); // 2
    host.instructions(&[0x20]);
    assert!(!host.controller().two_lines()); // 3
    host.instructions(&[0x0E]);
    shows(&host, &[""], Some((0, 0))); // 4
    host.instructions(&[0x06]);
    shows(&host, &[""], Some((0, 0))); // 5
    host.write(b"W");
    shows(&host, &["W"], Some((0, 1))); // 6
}

#[test]
fn eight_bits_two_lines() {
    let mut host = Host::new(Geometry::C8X2, 0xFF);
    host.instructions(&[0x38]);
    shows(&host, &["", ""], None); // 2
    host.instructions(&[0x0E, 0x06]);
    shows(&host, &["", ""], Some((0, 0))); // 3, 4
    host.write(b"W");
    shows(&host, &["W", ""], Some((0, 1))); // 5
    host.write(b"ELCOME");
    shows(&host, &["WELCOME", ""], Some((0, 7))); // 6, 7
    host.instructions(&[0xC0]);
    shows(&host, &["WELCOME", ""], Some((1, 0))); // 8
    host.write(b"T");
    shows(&host, &["WELCOME", "T"], Some((1, 1))); // 9
    host.write(b"O PART");
    shows(&host, &["WELCOME", "TO PART"], Some((1, 7))); // 10, 11
    host.instructions(&[0x07]);
    shows(&host, &["WELCOME", "TO PART"], Some((1, 7))); // 12
    host.write(b"Y");
    shows(&host, &["ELCOME", "O PARTY"], Some((1, 7))); // 13
    host.instructions(&[0x02]);
    shows(&host, &["WELCOME", "TO PARTY"], Some((0, 0))); // 15
}
