use crate::{Host, us};
use dotglass_diagnosis::Rule;
use dotglass_emulator::{Geometry, Rom};

const HEART: [u8; 8] = [0, 0x0A, 0x1F, 0x1F, 0x0E, 0x04, 0, 0];

fn host() -> Host {
    Host::ready(0xFF)
}

#[test]
fn an_undefined_address_counts_once_data_goes_there() {
    assert_eq!(
        [
            host().instructions(&[0xA7, 0x1C]).write("a").found(),
            host().instructions(&[0xA8, 0x80]).write("a").found()
        ],
        [[], []]
    );
    assert_eq!(
        [0xA8, 0xB0, 0xE8].map(|address| host().instructions(&[address]).write("abc").found()),
        [[Rule::UndefinedAddress]; 3]
    );
}

#[test]
fn a_read_needs_an_address_set() {
    assert_eq!(
        host()
            .write("a")
            .instructions(&[0x80])
            .transfer(true, true, 0)
            .transfer(true, true, 0)
            .found(),
        []
    );
    assert_eq!(host().write("a").transfer(true, true, 0).found(), [Rule::StaleRead]);
}

#[test]
fn text_in_cgram_is_told_from_glyph_rows() {
    let after_glyph = |bytes: &[u8]| host().instructions(&[0x40]).write(HEART).write(bytes).found();
    assert_eq!(
        [&HEART[..], &[0xFF; 8], &[0x3C, 0x7E, 0x5A, 0x7E, 0x24, 0x3C, 0x7E, 0x7E]]
            .map(after_glyph),
        [[], [], []]
    );
    assert_eq!([&b"Hi"[..], b"42"].map(after_glyph), [[Rule::TextInCgram]; 2]);
    assert_eq!(
        host().instructions(&[0x40]).write(HEART).instructions(&[0x80]).write("Hi").found(),
        []
    );
}

#[test]
fn an_undefined_glyph_must_stay_on_show() {
    let cleared_after = |wait| host().write("a\r\n").wait(us(wait)).instructions(&[0x01]).found();
    assert_eq!(cleared_after(49_000), [Rule::ControlCode]);
    assert_eq!(cleared_after(50_000), [Rule::UndefinedGlyph]);
    assert!(
        host().write("a\r\n").words(Rule::UndefinedGlyph).starts_with("LF (0x0A) and CR (0x0D)")
    );
    assert_eq!(host().write([9]).wait(us(500_000)).instructions(&[0x48]).write(HEART).found(), []);
}

#[test]
fn utf8_is_told_from_the_roms_own_codes() {
    let found = |rom, bytes: &[u8]| Host::with(0xFF, |setup| setup.rom = rom).write(bytes).found();
    assert_eq!(found(Rom::Japanese, b"21\xDFC \xC3\xBD\xC4"), [], "a degree sign, and katakana");
    assert_eq!(found(Rom::Cyrillic, b"p\xC3\xB2a \xC0\xBFo"), []);
    assert_eq!(found(Rom::European, b"caf\xE9 \xC9t\xE9"), []);
    for (rom, text) in [(Rom::Japanese, "café"), (Rom::Cyrillic, "Привет"), (Rom::European, "5 €")]
    {
        assert_eq!(found(rom, text.as_bytes()), [Rule::Utf8Text], "{text}");
    }
    assert!(host().write("5 µs").words(Rule::Utf8Text).contains("send 0xE4"));
}

#[test]
fn text_off_the_glass() {
    assert_eq!(host().write("sixteen letters!    ").found(), []);
    assert_eq!(host().write("seventeen letters").found(), [Rule::OffScreenText]);
    assert_eq!(
        host().write("seventeen letters").instructions(&[0x01]).found(),
        [Rule::OffScreenText]
    );
    assert_eq!(host().write("a marquee that is being scrolled").instructions(&[0x18]).found(), []);
    assert!(
        host()
            .instructions(&[0x94])
            .write("third row")
            .words(Rule::OffScreenText)
            .ends_with("pass --size 20x4")
    );
    assert!(
        host().instructions(&[0x07]).write("gone").words(Rule::OffScreenText).contains("S bit")
    );
}

#[test]
fn the_second_line_needs_two_line_mode() {
    let found = |geometry, function, address| {
        Host::with(0xFF, |setup| setup.geometry = geometry)
            .instructions(&[function, address])
            .write("a")
            .found()
    };
    assert_eq!([found(Geometry::C16X2, 0x38, 0xC0), found(Geometry::C16X2, 0x30, 0x80)], [[], []]);
    assert_eq!(
        [
            found(Geometry::C16X2, 0x30, 0xC0),
            found(Geometry::C20X4, 0x30, 0xD4),
            found(Geometry::C16X1_SPLIT, 0x30, 0xC0)
        ],
        [[Rule::OneLineMode]; 3]
    );
}

#[test]
fn text_needs_the_display_on_at_some_time() {
    assert_eq!(
        [
            host().write("a").instructions(&[0x08]).found(),
            host().instructions(&[0x08]).write("a").instructions(&[0x0C]).found()
        ],
        [[], []]
    );
    let mut host = host();
    assert_eq!(host.instructions(&[0x08]).write("a").found(), [Rule::DisplayOff]);
    assert_eq!(host.rig.report_so_far(host.now).findings, []);
}
