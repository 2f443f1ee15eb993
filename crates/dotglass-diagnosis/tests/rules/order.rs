use crate::{Host, us};
use dotglass_diagnosis::{Rule, Setup};

#[test]
fn a_stray_strobe_is_the_cause_whatever_follows_from_it() {
    for rs in [false, true] {
        let mut host = Host::ready(0xF0);
        host.write("ab").strobe(rs, false, 0x40).wait(us(1_000));
        let stray = host.now;
        host.write("cdefgh").instructions(&[0xC0]).write("second row");
        assert_eq!(host.found(), [Rule::NibbleDesync]);
        assert_eq!(host.report().findings[0].first_at, Some(stray));
    }
}

/// A slow host loses no strobe, and plain text has no change of RS.
#[test]
fn pauses_inside_bytes_give_a_slow_host_away() {
    let text = |stray: bool, between_bytes| {
        let mut host = Host::ready(0xF0);
        for (index, byte) in b"some plain text".iter().enumerate() {
            if stray && index == 3 {
                host.strobe(true, false, 0x40).wait(us(5_000));
            }
            host.strobe(true, false, *byte)
                .wait(us(100))
                .strobe(true, false, byte << 4)
                .wait(us(between_bytes));
        }
        host.found()
    };
    assert_eq!([text(false, 100), text(false, 1_000)], [[], []]);
    assert_eq!([text(true, 100), text(true, 1_000)], [[Rule::NibbleDesync]; 2]);
}

#[test]
fn an_interrupt_between_two_nibbles_is_no_fault() {
    let mut host = Host::ready(0xF0);
    host.write("ab")
        .strobe(true, false, 0x60)
        .wait(us(3_000))
        .strobe(true, false, 0x30)
        .wait(us(62))
        .write("defghijklm");
    assert_eq!(host.found(), []);
}

#[test]
fn a_wake_up_mends_a_restart_in_mid_byte_and_its_absence_does_not() {
    let restarted = || {
        let mut host = Host::ready(0xF0);
        host.write("before").strobe(true, false, 0x40).wait(us(100_000));
        host
    };
    assert_eq!(restarted().initialise([us(4_100), us(100)]).write("after").found(), []);
    assert_eq!(
        restarted().instructions(&[0x28, 0x0C, 0x01]).write("after").found(),
        [Rule::NibbleDesync]
    );
}

#[test]
fn a_poll_with_one_strobe_breaks_the_order() {
    assert_eq!(
        Host::ready(0xF0).write("a").strobe(false, true, 0).wait(us(62)).write("bcdef").found(),
        [Rule::NibbleDesync]
    );
}

#[test]
fn four_lines_need_four_bit_mode() {
    let mut host = Host::cold(Setup::default(), 0xF0);
    for (rs, nibble) in [
        (false, 3),
        (false, 3),
        (false, 3),
        (false, 0),
        (false, 12),
        (true, 4),
        (true, 8),
        (true, 6),
        (true, 9),
    ] {
        host.strobe(rs, false, nibble << 4).wait(us(5_000));
    }
    assert!(host.words(Rule::NibbleDesync).contains("never switched to 4-bit mode"));
}

#[test]
fn eight_bit_mode_on_four_lines_is_named() {
    let mut host = Host::ready(0xF0);
    assert_eq!(host.instructions(&[0x38, 0x0C]).write("text").found(), [Rule::NibbleDesync]);
    assert!(host.words(Rule::NibbleDesync).ends_with("send 0x28, not 0x38"));
}

#[test]
fn a_wake_up_lost_to_the_reset_has_no_cascade() {
    let mut setup = Setup::default();
    setup.power_on_at = Some(us(0));
    assert_eq!(
        Host::cold(setup, 0xF0)
            .wait(us(5_000))
            .initialise([us(4_100), us(100)])
            .write("text")
            .found(),
        [Rule::WriteDuringReset]
    );
}
