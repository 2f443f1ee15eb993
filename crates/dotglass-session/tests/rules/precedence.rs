//! The cases in `inputs/precedence.txt`. The header of each says what its report has.

use crate::script::{bench, cases};
use dotglass_diagnosis::internal::{TABLE, resolve};
use dotglass_diagnosis::{Report, Rule};
use dotglass_render::text;

fn summary(report: &Report) -> String {
    let mut parts: Vec<String> = report.findings.iter().map(|it| it.rule.to_string()).collect();
    parts.extend(report.margin.as_ref().map(|_| "margin".into()));
    parts.extend(report.untimed.as_ref().map(|_| "untimed".into()));
    parts.join(" ")
}

#[test]
fn each_case_has_its_causes_and_nothing_that_follows_from_them() {
    let mut failures = String::new();
    for case in cases("precedence") {
        let report = case.bench.outcome().report;
        if summary(&report) != case.kind {
            let words = text::report(&report, false);
            failures +=
                &format!("{}: {}\nhas {}\n{words}\n", case.kind, case.about, summary(&report));
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn some_case_fails_without_each_row() {
    let cases = cases("precedence");
    let reports: Vec<Report> = cases.iter().map(|case| case.bench.unresolved()).collect();
    for (index, row) in TABLE.iter().enumerate() {
        let without = [&TABLE[..index], &TABLE[index + 1..]].concat();
        let summaries = reports.iter().map(|report| summary(&resolve(report.clone(), &without)));
        assert!(summaries.ne(cases.iter().map(|case| &*case.kind)), "no case needs {row:?}");
    }
}

#[test]
fn the_counts_of_two_controllers_are_added_up() {
    let script = "size 40x4; wires 8\n\
                  init; text a; wait 20us; text b\n\
                  enable E2; init\n\
                  2 times: text a; wait 20us; text b";
    let report = bench(script).outcome().report;
    assert_eq!(summary(&report), "write-while-busy margin untimed");
    assert_eq!(report.findings[0].count, 3);
}

#[test]
fn six_bytes_with_a_pause_inside_prove_a_slip_and_five_do_not() {
    let slips = |bytes: u8| {
        let script = format!(
            "init; text ab\n\
             {bytes} times: half 6; wait 1ms; half 1; wait 70us\n\
             text cdefgh"
        );
        bench(&script).outcome().report.finding(Rule::NibbleDesync).is_some()
    };
    assert_eq!([slips(5), slips(6)], [false, true]);
}
