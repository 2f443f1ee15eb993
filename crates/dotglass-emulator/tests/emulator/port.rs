//! The pins: pull-ups, lost strobes, the nibble order, and agreement with the byte interface.

use crate::Host;
use dotglass_emulator::{
    Controller, Geometry, Level, Line, Module, Outcome, Part, Pins, Port, Start, Time, Transfer,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn writing(rs: bool, byte: u8) -> Pins {
    Pins::FLOATING.with(Line::Rs, rs).with(Line::Rw, false).with_data(byte, 0xFF)
}

fn pulse(port: &mut Port, at: Time, pins: Pins) -> Outcome {
    port.drive(at, pins.with(Line::E, false));
    port.drive(at, pins.with(Line::E, true));
    port.drive(at, pins.with(Line::E, false)).unwrap().outcome
}

fn port() -> Port {
    Port::new(Controller::new(Module::GENERIC))
}

fn four_bit() -> Host {
    let mut host = Host::new(Geometry::C16X2, 0xF0);
    host.strobe(false, false, 0x20);
    host.instructions(&[0x28, 0x0C]);
    host
}

#[test]
fn unwired_lines_read_high() {
    let mut host = Host::new(Geometry::C16X2, 0xF0);
    assert_eq!(host.strobe(false, false, 0x20).outcome, Outcome::Done(Transfer::Instruction(0x2F)));
    let floating_rw = Pins::FLOATING.with(Line::Rs, false);
    assert_eq!(pulse(&mut port(), Time::ZERO, floating_rw), Outcome::Done(Transfer::Status(0)));
}

#[test]
fn lines_count_as_they_stood_before_e_fell() {
    let mut port = port();
    port.drive(Time::ZERO, writing(false, 0x0C).with(Line::E, true));
    let strobe = port.drive(Time::from_us(1), writing(true, 0x41).with(Line::E, false)).unwrap();
    assert_eq!(
        (strobe.outcome, strobe.inherited),
        (Outcome::Done(Transfer::Instruction(0x0C)), true)
    );
}

#[test]
fn a_lost_strobe_does_not_advance_the_nibble_order() {
    let mut host = four_bit();
    assert_eq!(host.strobe_after(Time::from_us(36), true, false, 0x40).outcome, Outcome::Lost);
    assert_eq!(host.strobe_after(Time::from_us(1), true, false, 0x10).part, Part::High);
}

#[test]
fn status_reads_are_served_while_busy_and_share_the_toggle() {
    let mut host = four_bit();
    assert_eq!(host.strobe_after(Time::from_us(1), false, true, 0).pins.data() >> 4, 0x8);
    let second = host.strobe(true, false, 0x10);
    assert!(
        matches!(second.outcome, Outcome::Done(Transfer::Write { byte: 0x81, .. })),
        "{second:?}"
    );
}

#[test]
fn db7_follows_the_busy_flag_while_e_is_high() {
    let mut port = port();
    pulse(&mut port, Time::ZERO, writing(false, 0x85));
    let reading = Pins::FLOATING.with(Line::Rs, false).with(Line::E, true);
    port.drive(Time::from_us(1), reading);
    assert_eq!([36, 37].map(|us| port.answer(Time::from_us(us), reading).data()), [0x85, 0x05]);
}

#[test]
fn a_recording_is_believed_and_gets_the_benefit_of_its_resolution() {
    let mut port = port().recorded(Time::from_us(5));
    pulse(&mut port, Time::ZERO, writing(true, b'a'));
    assert_eq!(pulse(&mut port, Time::from_us(30), writing(true, b'b')), Outcome::Lost);
    assert_ne!(pulse(&mut port, Time::from_us(35), writing(false, 0x01)), Outcome::Lost);
    pulse(&mut port, Time::from_us(40), writing(false, 0x00).with(Line::Rw, true));
    assert!(!port.controller().is_busy(Time::from_us(40)));
}

#[test]
fn an_unknown_line_skips_the_strobe_only_if_it_counts() {
    let pins = writing(true, 0x40).with(Line::D0, Level::Unknown);
    assert_eq!(pulse(&mut port(), Time::ZERO, pins), Outcome::Unknown);
    assert_eq!(pulse(&mut port().starting(Start::FourBit), Time::ZERO, pins), Outcome::Nibble);
    assert_eq!(
        pulse(&mut port(), Time::ZERO, writing(true, 0).with(Line::Rs, Level::Unknown)),
        Outcome::Unknown
    );
}

#[test]
fn a_dip_of_the_supply_resets_the_controller() {
    let mut port = port().starting(Start::FourBit);
    assert_eq!(
        pulse(&mut port, Time::ZERO, writing(false, 0x30).with(Line::Vdd, false)),
        Outcome::Unpowered
    );
    assert_eq!(pulse(&mut port, Time::from_ms(5), writing(false, 0x30)), Outcome::Lost);
    assert_eq!(
        (port.next_part(), port.controller().busy_until()),
        (Part::Whole, Time::from_ms(15))
    );
}

fn gap() -> impl Strategy<Value = Time> {
    prop_oneof![0..60_i64, 0..2500_i64].prop_map(Time::from_us)
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(780), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_levels_at_any_times_leave_a_screen(
        glass in prop::sample::select(Geometry::ALL),
        changes in prop::collection::vec((gap(), prop::sample::select(Line::ALL), 0..10_u8, any::<u8>()), 0..400),
    ) {
        let mut display = Host::new(glass, 0xFF).display;
        let (mut now, mut pins) = (Time::ZERO, writing(false, 0));
        for (gap, line, level, data) in changes {
            now += gap;
            let level = [Level::Low, Level::High, Level::Floating, Level::Unknown, Level::High][usize::from(level % 5)];
            pins = pins.with_data(data, 0xFF).with(line, level);
            display.drive(now, pins.with(Line::E, true));
            display.bus(now);
            display.drive(now, pins.with(Line::E, false));
        }
        prop_assert_eq!(display.screen().rows().map(|row| row.codes().len()).sum::<usize>(), usize::from(glass.rows() * glass.columns()));
        prop_assert!(display.dots(now).cell(0, 0).iter().all(|&row| row < 0x20));
    }

    #[test]
    fn four_bit_eight_bit_and_byte_level_use_agree(
        transfers in prop::collection::vec((gap(), any::<bool>(), prop::bool::weighted(0.2), any::<u8>()), 0..200),
    ) {
        let (mut wide, mut narrow) = (Host::new(Geometry::C20X4, 0xFF), Host::new(Geometry::C20X4, 0xF0));
        let mut chip = Controller::new(Module::GENERIC);
        wide.strobe(false, false, 0x3F);
        narrow.strobe(false, false, 0x20);
        chip.write_instruction(wide.now, 0x3F).unwrap();
        for (gap, rs, read, byte) in transfers {
            // Each host keeps DL at its own width.
            let dl = if !rs && byte >> 5 == 1 { 0x10 } else { 0 };
            let whole = wide.strobe_after(gap, rs, read, byte | dl).outcome;
            narrow.strobe_after(gap, rs, read, byte & !dl);
            let halves = narrow.strobe_after(Time::ZERO, rs, read, byte << 4).outcome;
            let direct = match (rs, read) {
                (false, false) => chip.write_instruction(wide.now, byte | dl).map(|()| byte | dl),
                (true, false) => chip.write_data(wide.now, byte).map(|()| byte),
                (false, true) => Ok(chip.read_status(wide.now)),
                (true, true) => chip.read_data(wide.now),
            };
            let seen = |outcome, dl| match outcome {
                Outcome::Done(transfer) => Some(transfer.byte() | if read { 0 } else { dl }),
                _ => None,
            };
            prop_assert_eq!((seen(whole, 0), seen(halves, dl)), (direct.ok(), direct.ok()));
        }
        prop_assert_eq!(wide.controller(), &chip);
        prop_assert_eq!(wide.display.dots(wide.now), narrow.display.dots(wide.now));
        prop_assert_eq!(narrow.controller().ddram(), chip.ddram());
    }
}
