//! Each rule has a file in `inputs`, with cases that fire and near misses, and a snapshot of both.

use crate::script::cases;
use dotglass_diagnosis::{Finding, Rule, Severity};
use dotglass_render::text;

#[test]
fn each_rule_fires_spares_a_near_miss_and_keeps_its_words() {
    let mut failures = String::new();
    for &rule in Rule::ALL {
        let cases = cases(rule.name());
        for kind in ["fires", "near miss"] {
            assert!(cases.iter().any(|case| case.kind == kind), "{rule} has no case `{kind}`");
        }
        let mut transcript = String::new();
        for case in cases {
            let report = case.bench.outcome().report;
            let (words, fires) = (text::report(&report, false), case.kind == "fires");
            let is_other_fault = |it: &Finding| it.rule != rule && it.severity() > Severity::Note;
            let is_alone = !report.findings.iter().any(is_other_fault);
            if report.finding(rule).is_some() != fires || fires && !is_alone {
                failures += &format!("{rule}, {}: {}\n{words}\n", case.kind, case.about);
            }
            transcript += &format!("== {}: {}\n", case.kind, case.about);
            if fires {
                transcript += &(words + "\n");
            } else {
                transcript.extend(report.findings.iter().map(|it| format!("{}\n", it.rule)));
            }
        }
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(rule.name(), transcript);
        });
    }
    assert!(failures.is_empty(), "{failures}");
}
