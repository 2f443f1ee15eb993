//! Allowances, strictness and the moment to stop.

use crate::script::{bench, cases};
use dotglass_diagnosis::Report;
use dotglass_emulator::Time;
use dotglass_render::text;
use dotglass_session::Verdict;

#[test]
fn allowing_a_rule_changes_no_screen_and_brings_out_no_other_finding() {
    let screens = |report: &Report| {
        let words = text::report(report, false);
        words.lines().filter(|line| line.contains('│')).collect::<String>()
    };
    for mut case in cases("precedence") {
        let before = case.bench.outcome().report;
        case.bench.options.allow = before.findings.iter().map(|finding| finding.rule).collect();
        let after = case.bench.outcome();
        assert_eq!(screens(&after.report), screens(&before), "{}", case.about);
        assert_eq!((after.report.findings, after.verdict), (vec![], Verdict::Pass));
    }
}

#[test]
fn strictness_fails_a_warning_and_a_guess_but_no_other_note() {
    let verdicts = |name: &str| {
        [false, true].map(|strict| {
            let mut bench = cases(name).remove(0).bench;
            bench.options.strict = strict;
            bench.outcome().verdict
        })
    };
    assert_eq!(verdicts("write-while-busy"), [Verdict::Fail, Verdict::Fail]);
    assert_eq!(verdicts("utf8-text"), [Verdict::Pass, Verdict::Fail]);
    assert_eq!(verdicts("wiring-unsure"), [Verdict::Pass, Verdict::Fail]);
    assert_eq!(verdicts("started-mid-run"), [Verdict::Pass, Verdict::Pass]);
}

#[test]
fn a_capture_is_played_only_up_to_the_moment_asked_for() {
    let mut bench = bench("dump; init; text one; wait 1s; cmd 80; text two");
    bench.options.at = Some(Time::from_ms(500));
    let report = bench.outcome().report;
    assert!(report.screen().row(0).shows("one") && report.end == Time::from_ms(500));
}
