//! Registers, memories and execution times.

use crate::Host;
use dotglass_emulator::{Address, Controller, Geometry, Module, Time};

/// The address after setting `address` and then sending `instruction`.
fn after(two_lines: bool, address: u8, instruction: u8) -> u8 {
    let mut host = Host::ready(Geometry::C16X2, two_lines);
    host.instructions(&[0x80 | address, instruction]);
    host.status()
}

#[test]
fn the_reset_takes_10_ms_and_leaves_the_documented_state() {
    let mut chip = Controller::new(Module::GENERIC);
    chip.write_instruction(Time::ZERO, 0x2F).unwrap();
    chip.power_on(Time::from_ms(1));
    assert!(chip.is_busy(Time::from_us(10_999)) && !chip.is_busy(Time::from_ms(11)));
    assert!(chip.eight_bit() && chip.increments());
    assert!(
        !(chip.two_lines()
            || chip.display_on()
            || chip.cursor_on()
            || chip.blink_on()
            || chip.shifts_on_write())
    );
    assert_eq!((chip.ddram(), chip.address()), (&[0x20; 128], Address::Ddram(0)));
    assert_eq!(chip.cgram(), Controller::new(Module::KST1602).cgram());
    assert!(chip.cgram().chunks(8).all(|glyph| glyph.iter().any(|row| row & 0x1F != 0)));
}

#[test]
fn execution_times_follow_the_module_and_the_oscillator() {
    let ns = |module, fosc, rs: bool, byte| {
        let mut chip = Controller::new(module).with_fosc(fosc);
        if rs {
            chip.write_data(Time::ZERO, byte)
        } else {
            chip.write_instruction(Time::ZERO, byte)
        }
        .unwrap();
        chip.busy_until().as_ps() / 1000
    };
    assert_eq!(ns(Module::GENERIC, 270_000, false, 0x0C), 37_000);
    assert_eq!(ns(Module::DEM16226, 270_000, true, b'A'), 38_000);
    assert_eq!(ns(Module::GC1602D, 270_000, false, 0x80), 37_000);
    assert_eq!(ns(Module::GC1602D, 270_000, true, b'A'), 43_000);
    assert_eq!(ns(Module::GENERIC, 270_000, false, 0x03), 1_520_000);
    assert_eq!(ns(Module::GENERIC, 190_000, false, 0x01), 2_160_000);
}

#[test]
fn zero_is_no_instruction_and_takes_no_time() {
    let mut chip = Controller::new(Module::GENERIC);
    chip.write_instruction(Time::ZERO, 0).unwrap();
    assert_eq!(chip, Controller::new(Module::GENERIC));
}

#[test]
fn the_address_counter_moves_4_us_after_the_flag_falls() {
    let mut chip = Controller::new(Module::GENERIC);
    chip.write_data(Time::ZERO, b'A').unwrap();
    assert_eq!(
        [36, 37, 40, 41].map(|us| chip.read_status(Time::from_us(us))),
        [0x80, 0x00, 0x00, 0x01]
    );
}

#[test]
fn addresses_wrap_in_both_directions() {
    const RIGHT: u8 = 0x14;
    const LEFT: u8 = 0x10;
    assert_eq!([0x27, 0x67].map(|address| after(true, address, RIGHT)), [0x40, 0x00]);
    assert_eq!([0x40, 0x00].map(|address| after(true, address, LEFT)), [0x27, 0x67]);
    assert_eq!([0x27, 0x3F, 0x4F].map(|address| after(false, address, RIGHT)), [0x28, 0x40, 0x00]);
    assert_eq!(after(false, 0x00, LEFT), 0x4F);
}

#[test]
fn undefined_addresses_jump_or_hold_nothing_visible() {
    assert_eq!(
        [0x28, 0x2F, 0x38, 0x68, 0x7F, 0x30].map(|address| after(true, address, 0x06)),
        [0x40, 0x40, 0x40, 0, 0, 0x30]
    );
    let mut host = Host::ready(Geometry::C40X2, true);
    host.instructions(&[0xB0]);
    host.write(b"--------seen");
    assert_eq!(host.rows(), ["", "seen"]);
}

#[test]
fn cgram_wraps_keeps_eight_bits_and_never_shifts_the_display() {
    let mut host = Host::ready(Geometry::C16X2, true);
    host.instructions(&[0x07, 0x7F]);
    host.write(&[0xE1, 0xE2]);
    host.instructions(&[0x7F]);
    assert_eq!([host.read(), host.read()], [0xE1, 0xE2]);
    assert_eq!(host.controller().display_shift(), 0);
}

#[test]
fn clear_and_home_select_ddram_and_undo_the_shift() {
    for (instruction, text, increments) in [(0x01, "", true), (0x02, "ab", false)] {
        let mut host = Host::ready(Geometry::C16X2, true);
        host.write(b"ab");
        host.instructions(&[0x05, 0x18, 0x45, instruction]);
        assert_eq!(host.rows()[0], text);
        let chip = host.controller();
        assert_eq!(
            (chip.address(), chip.display_shift(), chip.instruction_register()),
            (Address::Ddram(0), 0, instruction)
        );
        assert_eq!((chip.increments(), chip.shifts_on_write()), (increments, true));
    }
}

#[test]
fn a_read_returns_the_data_register() {
    let mut host = Host::ready(Geometry::C16X2, true);
    host.write(b"abcde");
    host.instructions(&[0x07, 0x80]);
    assert_eq!([host.read(), host.read()], *b"ab");
    assert_eq!(host.controller().display_shift(), 0, "a read does not shift");
    host.instructions(&[0x06, 0x80]);
    host.write(b"X");
    assert_eq!([host.read(), host.read()], *b"Xc", "the first read after a write is stale");
    host.instructions(&[0x10]);
    assert_eq!(host.read(), b'c', "a cursor shift loads the register");
}
