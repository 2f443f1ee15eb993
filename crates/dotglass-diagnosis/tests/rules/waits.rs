use crate::{Host, ns, us};
use dotglass_diagnosis::{Rule, Setup, Source};
use dotglass_emulator::{Module, Time};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

#[test]
fn a_wait_is_lost_thin_or_sound() {
    let after_data = |wait| Host::ready(0xFF).write("a").wait(ns(wait)).write("b").found();
    let after_clear =
        |wait| Host::ready(0xF0).instructions(&[0x01]).wait(ns(wait)).write("b").found();
    assert_eq!([after_data(36_999), after_clear(1_519_999)], [[Rule::WriteWhileBusy]; 2]);
    assert_eq!(
        [after_data(37_000), after_data(49_949), after_clear(1_520_000), after_clear(2_051_999)],
        [[Rule::ThinMargin]; 4]
    );
    assert_eq!([after_data(49_950), after_clear(2_052_000)], [[], []]);
}

#[test]
fn the_margin_names_the_tightest_blind_wait_and_ignores_polled_ones() {
    let mut host = Host::ready(0xFF);
    host.write("a").wait(us(37)).transfer(false, true, 0).wait(us(2)).write("b");
    let margin = host.report().margin.unwrap();
    assert_eq!(
        (margin.slowest_fosc, &*margin.after, host.found()),
        (186_546, "Clear Display", vec![])
    );
    let margin = host.wait(us(45)).write("c").report().margin.unwrap();
    assert_eq!(
        (margin.slowest_fosc, margin.wait, &*margin.after),
        (222_000, us(45), "a data write")
    );
}

#[test]
fn a_poll_that_says_busy_does_not_excuse_a_write() {
    let mut host = Host::ready(0xFF);
    host.write("a").wait(us(5)).transfer(false, true, 0).wait(us(5)).write("b");
    assert!(host.words(Rule::WriteWhileBusy).contains("poll until DB7 is low"));
}

#[test]
fn half_a_lost_byte_is_one_finding_and_hides_no_other_mistake() {
    let mut host = Host::ready(0xF0);
    host.write("a").wait(us(36)).write("b 21°C").instructions(&[0xC0]).write("more");
    assert_eq!(host.found(), [Rule::WriteWhileBusy, Rule::Utf8Text]);
    assert!(host.words(Rule::WriteWhileBusy).starts_with("half of 'b' was lost"));
}

#[test]
fn the_reset_and_the_wait_after_power() {
    let first_strobe_at = |at, vdd| {
        let mut setup = Setup::default();
        (setup.power_on_at, setup.vdd) = (Some(Time::ZERO), vdd);
        Host::cold(setup, 0xFF).wait(ns(at)).initialise([us(4_100), us(100)]).found()
    };
    assert_eq!(first_strobe_at(9_999_999, 5.0), [Rule::WriteDuringReset]);
    assert_eq!([10_000_000, 14_999_999].map(|at| first_strobe_at(at, 5.0)), [[Rule::InitWait]; 2]);
    assert_eq!(first_strobe_at(39_999_999, 3.3), [Rule::InitWait]);
    assert_eq!([first_strobe_at(15_000_000, 5.0), first_strobe_at(40_000_000, 3.3)], [[], []]);
}

#[test]
fn the_waits_of_the_wake_up() {
    let found =
        |waits: [i64; 2]| Host::cold(Setup::default(), 0xF0).initialise(waits.map(ns)).found();
    assert_eq!(found([4_100_000, 100_000]), []);
    assert_eq!(
        [[4_099_999, 100_000], [4_100_000, 99_999], [40_000, 40_000]].map(found),
        [[Rule::InitWait]; 3]
    );
    assert_eq!(found([2_000, 100_000]), [Rule::InitWait], "a lost 0x3 does no harm after a reset");
}

#[test]
fn the_dem16226_wants_half_a_period_after_the_flag() {
    let found = |module, gap| {
        let mut host = Host::with(0xFF, |setup| setup.module = module);
        host.write("a").wait(us(38)).transfer(false, true, 0).wait(ns(gap)).write("b").found()
    };
    assert_eq!([found(Module::DEM16226, 1_852), found(Module::GCB_LC1622, 1_851)], [[], []]);
    assert_eq!(found(Module::DEM16226, 1_851), [Rule::BusyFlagWait]);
}

#[test]
fn a_compressed_test_bench_hears_of_ignore_timing_first() {
    let bench = |ignore_timing| {
        let mut setup = Setup::default();
        (setup.source, setup.ignore_timing) = (Source::Dump(ns(1)), ignore_timing);
        let mut host = Host::cold(setup, 0xFF);
        for (rs, byte) in [(false, 0x38), (false, 0x0C), (false, 0x01), (true, b'H'), (true, b'i')]
        {
            host.strobe(rs, false, byte);
        }
        host.report()
    };
    assert_eq!(
        bench(false).findings.iter().map(|finding| finding.rule).collect::<Vec<_>>(),
        [Rule::CompressedTime, Rule::WriteWhileBusy]
    );
    assert!(bench(true).findings.is_empty() && bench(true).screen().contains("Hi"));
}

#[test]
fn faults_fold_into_a_count() {
    let mut host = Host::ready(0xFF);
    let size = |host: &Host| format!("{:?}", host.rig).len();
    let fault =
        |host: &mut Host| _ = host.instructions(&[0x01]).wait(us(9)).write("é").wait(us(2_200));
    (0..10).for_each(|_| fault(&mut host));
    let before = size(&host);
    (0..9_990).for_each(|_| fault(&mut host));
    assert_eq!(host.report().finding(Rule::WriteWhileBusy).unwrap().count, 20_000);
    assert!(size(&host) < before + 200, "only the digits of the counters may grow");
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(780), failure_persistence: None, ..Config::default() })]

    #[test]
    fn datasheet_waits_are_sound_and_shortening_any_one_is_found(
        (module, slow_us) in prop::sample::select(vec![(Module::GENERIC, [53, 53]), (Module::DEM16226, [54, 54]), (Module::GC1602D, [53, 62])]),
        wired in prop::sample::select(vec![0xF0, 0xFF]),
        transfers in prop::collection::vec((any::<bool>(), 1..=255_u8).prop_filter("DL stays", |&(rs, byte)| rs || byte >> 5 != 1), 2..40),
        victim: prop::sample::Index,
        percent in 10..92_i64,
    ) {
        const TIMING: [Rule; 5] = [Rule::WriteWhileBusy, Rule::ThinMargin, Rule::InitWait, Rule::NibbleDesync, Rule::BusyFlagWait];
        let run = |shortened: Option<usize>| {
            let mut host = Host::with(wired, |setup| setup.module = module);
            for (index, &(rs, byte)) in transfers.iter().enumerate() {
                let wait = us(if !rs && byte < 4 { 2_160 } else { slow_us[usize::from(rs)] });
                host.transfer(rs, false, byte).wait(if shortened == Some(index) { wait * percent / 100 } else { wait });
            }
            host.found().into_iter().filter(|rule| TIMING.contains(rule)).collect::<Vec<_>>()
        };
        prop_assert_eq!(run(None), []);
        // 190/270 is 70.4%.
        prop_assume!(!(69..=70).contains(&percent));
        prop_assert_eq!(run(Some(victim.index(transfers.len() - 1))), [if percent < 69 { Rule::WriteWhileBusy } else { Rule::ThinMargin }]);
    }
}
