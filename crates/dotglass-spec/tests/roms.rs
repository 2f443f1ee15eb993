//! The character ROMs against their checksums and the datasheets' tables.

use dotglass_spec::Rom;

fn checksum(rom: Rom) -> u32 {
    let padded = |code| rom.dots(code).iter().copied().chain([0; 5]);
    crc32fast::hash(&(0..=255).flat_map(padded).collect::<Vec<u8>>())
}

/// The Japanese and European values are the ones that MAME publishes for dumps of the chips.
#[test]
fn checksums() {
    assert_eq!(checksum(Rom::Japanese), 0xe459_877c);
    assert_eq!(checksum(Rom::Cyrillic), 0x8719_1fe0);
    assert_eq!(checksum(Rom::European), 0x6d52_2b42);
}

#[test]
fn every_character_encodes_to_a_code_that_shows_it() {
    for &rom in Rom::ALL {
        for text in (0..=255).filter_map(|code| rom.decode(code)) {
            if let [character] = text.chars().collect::<Vec<_>>()[..] {
                assert_eq!(
                    rom.encode(character).and_then(|code| rom.decode(code)),
                    Some(text),
                    "{rom}"
                );
            }
        }
    }
}

#[test]
fn the_roms_differ_where_people_trip() {
    assert_eq!(Rom::Japanese.decode(0x5C), Some("¥"));
    assert_eq!(Rom::Japanese.encode('\\'), None);
    assert_eq!(Rom::Japanese.encode('g'), Some(0x67));
    assert_eq!(Rom::Japanese.encode('°'), Some(0xDF));
    assert_eq!(Rom::European.encode('°'), Some(0xB0));
    assert_eq!(
        "АЖа".chars().map(|c| Rom::Cyrillic.encode(c)).collect::<Vec<_>>(),
        [Some(0x41), Some(0xA3), Some(0x61)]
    );
    assert_eq!(Rom::Cyrillic.encode('{'), None);
}

#[test]
fn the_cyrillic_rom_spells_all_of_russian() {
    assert!(('А'..='я').chain(['Ё', 'ё']).all(|letter| Rom::Cyrillic.encode(letter).is_some()));
}

#[test]
fn borrowed_glyphs_stand_on_the_borrowers_baseline() {
    assert_eq!(Rom::Japanese.borrowed_dots('\\'), Some([0, 0x10, 0x08, 0x04, 0x02, 0x01, 0, 0]));
    assert_eq!(
        Rom::Japanese.borrowed_dots('ж').map(|rows| rows[6..].to_vec()),
        Some(vec![0x15, 0])
    );
    assert_eq!(Rom::European.borrowed_dots('ж').map(|rows| rows[7]), Some(0x15));
    assert_eq!(Rom::Japanese.borrowed_dots('😀'), None);
}
