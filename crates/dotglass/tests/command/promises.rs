//! What was stored with an earlier release, and what programs rely on. The files in `tests/stored`
//! are never rewritten; a new format version adds new ones.

use crate::{dotglass, here};
use serde_json::Value;

/// Whether `now` has every field of `then`, with a value of the same type.
fn has_shape(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().all(|(name, then)| now.get(name).is_some_and(|now| has_shape(now, then)))
        }
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| has_shape(now, then))
        }
        _ => std::mem::discriminant(now) == std::mem::discriminant(then),
    }
}

#[test]
fn a_waveform_of_format_1_gives_the_report_of_schema_1() {
    for name in ["parallel-1", "i2c-1"] {
        let then: Value = serde_json::from_slice(
            &std::fs::read(here(&format!("tests/stored/{name}.json"))).unwrap(),
        )
        .unwrap();
        let now = dotglass(&["replay", &format!("../stored/{name}.vcd"), "--json"]).json();
        assert!(has_shape(&now, &then), "{now:#}");
        assert_eq!(
            [&now["schema"], &now["screen"]["codes"], &now["findings"][0]["rule"]],
            [&then["schema"], &then["screen"]["codes"], &then["findings"][0]["rule"]]
        );
    }
}

#[test]
fn no_rule_is_renamed() {
    let listed = dotglass(&["explain"]).out;
    for line in include_str!("../stored/rules-1.txt").lines() {
        assert!(
            listed.lines().any(|listed| listed.split_whitespace().take(2).eq(line.split(' '))),
            "{line}"
        );
    }
}
