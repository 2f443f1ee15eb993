use crate::{Host, faults, ns, us};
use dotglass_diagnosis::{Report, Rig, Rule, Setup, Source};
use dotglass_emulator::{Level, Line, Module, Pins, Start, Time};

/// Two strobes that make a byte. In nanoseconds: E high, E low between them, RS before the first
/// rise and after the last fall, and data before each fall and after the last.
fn byte(setup: Setup, [high, low, setup_rs, hold_rs, setup_data, hold_data]: [i64; 6]) -> Report {
    let (first, last) = (10_000 + high, 10_000 + 2 * high + low);
    let mut changes = [
        (10_000 - setup_rs, Line::Rs, true),
        (10_000, Line::E, true),
        (first - setup_data, Line::D6, true),
        (first, Line::E, false),
        (first + low, Line::E, true),
        (last, Line::E, false),
        (last + hold_rs, Line::Rs, false),
        (last + hold_data, Line::D6, false),
    ];
    changes.sort_by_key(|&(at, ..)| at);
    let (mut rig, mut pins) = (
        Rig::new(setup),
        Pins::FLOATING
            .with(Line::Rs, false)
            .with(Line::Rw, false)
            .with(Line::E, false)
            .with_data(0, 0xF0),
    );
    rig.drive(Time::ZERO, pins);
    for (at, line, level) in changes {
        pins = pins.with(line, level);
        rig.drive(ns(at), pins);
    }
    rig.report(us(100))
}

fn running(module: &'static Module, vdd: f32) -> Setup {
    let mut setup = Setup::default();
    (setup.module, setup.vdd, setup.start) = (module, vdd, Start::FourBit);
    setup
}

#[test]
fn each_limit_holds_to_the_nanosecond_on_each_module() {
    const RULES: [Rule; 6] = [
        Rule::EnablePulse,
        Rule::EnableCycle,
        Rule::AddressSetup,
        Rule::AddressHold,
        Rule::DataSetup,
        Rule::DataHold,
    ];
    let table = [
        (Module::GENERIC, 5.0, [230, 270, 40, 10, 80, 10]),
        (Module::GC1602D, 5.0, [230, 270, 40, 10, 80, 10]),
        (Module::KST1602, 5.0, [150, 250, 30, 10, 40, 10]),
        (Module::DEM16226, 5.0, [150, 250, 30, 10, 40, 10]),
        (Module::GCB_LC1622, 4.5, [150, 250, 30, 10, 40, 10]),
        (Module::GCB_LC1622, 3.3, [450, 550, 60, 20, 195, 10]),
    ];
    for (module, vdd, limits) in table {
        assert_eq!(byte(running(module, vdd), limits).findings, [], "{}", module.name);
        for (index, rule) in RULES.into_iter().enumerate() {
            let mut times = limits;
            times[index] -= 1;
            assert_eq!(
                faults(&byte(running(module, vdd), times)),
                [rule],
                "{} at {vdd} V",
                module.name
            );
        }
    }
}

#[test]
fn only_the_splc780d1_limits_the_low_time() {
    let found = |module, low| faults(&byte(running(module, 5.0), [600, low, 100, 100, 100, 100]));
    assert_eq!([found(Module::DEM16226, 150), found(Module::KST1602, 149)], [[], []]);
    assert_eq!(found(Module::DEM16226, 149), [Rule::EnablePulse]);
}

#[test]
fn a_sampled_capture_proves_only_what_holds_wherever_the_edges_fell() {
    let sampled = |period, high| {
        let mut setup = running(Module::GENERIC, 5.0);
        setup.source = Source::Sampled(ns(period));
        byte(setup, [high, 1_000, 1_000, 1_000, 1_000, 1_000])
    };
    assert_eq!(
        sampled(100, 100).finding(Rule::EnablePulse).unwrap().measured,
        Some((ns(100), ns(230)))
    );
    let report = sampled(100, 200);
    assert_eq!(faults(&report), []);
    assert_eq!(report.finding(Rule::CoarseSampling).unwrap().detail, "Not checked: enable-pulse.");
}

#[test]
fn reading_too_early() {
    for (delay, expected) in [(160, &[][..]), (159, &[Rule::ReadTooEarly])] {
        let mut host = Host::ready(0xFF);
        let (at, pins) = (host.now + us(100), Pins::FLOATING.with(Line::Rs, false));
        host.rig.drive(at - us(1), pins.with(Line::E, false));
        host.rig.drive(at, pins.with(Line::E, true));
        assert_eq!(host.rig.sample(at + ns(delay)).data(), 0);
        assert_eq!(host.found(), expected);
    }
}

#[test]
fn contention_needs_the_hosts_direction() {
    let read = |source, wired| {
        let mut host = Host::with(0xFF, |setup| setup.source = source);
        host.levels(Pins::FLOATING.with(Line::Rs, false).with_data(0, wired)).found()
    };
    assert_eq!([read(Source::Live, 0x00), read(Source::Dump(ns(1)), 0xFF)], [[], []]);
    assert_eq!(read(Source::Live, 0x01), [Rule::BusContention]);
}

#[test]
fn x_is_a_fault_and_z_is_a_pull_up() {
    let write = |level| {
        Host::ready(0xFF)
            .levels(
                Pins::FLOATING.with(Line::Rw, false).with_data(b'A', 0xFF).with(Line::D0, level),
            )
            .found()
    };
    assert_eq!(write(Level::Floating), []);
    assert_eq!(write(Level::Unknown), [Rule::UnknownLevel]);
}

#[test]
fn a_stuck_line_is_one_finding_that_names_it() {
    for (rs, read, byte, cause) in [
        (false, true, 0x30, "R/W was high"),
        (true, false, 0x30, "RS was high"),
        (false, false, 0, "was 0x00"),
    ] {
        let mut host = Host::cold(Setup::default(), 0xFF);
        host.transfer(rs, read, byte).transfer(rs, read, byte);
        assert_eq!(host.found(), [Rule::NeverInitialised]);
        assert!(host.words(Rule::NeverInitialised).contains(cause));
    }
    assert_eq!(Host::cold(Setup::default(), 0xFF).instructions(&[0x38]).found(), []);
    assert_eq!(Host::cold(Setup::default(), 0xFF).found(), [Rule::NoTraffic]);
}
