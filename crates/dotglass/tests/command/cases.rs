//! Small waveforms, most modelled on a public bug report, with model-labelled results.

use crate::{case, dotglass};
use serde_json::Value;

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().map(|item| item.as_str().unwrap()).collect()
}

#[test]
fn every_case_has_its_screen_its_findings_and_its_words() {
    let mut transcript = String::new();
    for expected in serde_json::from_str::<Vec<Value>>(&case("expected.json")).unwrap() {
        let args = [vec!["replay", expected["file"].as_str().unwrap()], strings(&expected["args"])]
            .concat();
        let ran = dotglass(&[&args[..], &["--json"]].concat());
        let hex = |row: &Value| {
            row.as_array()
                .unwrap()
                .iter()
                .map(|code| format!("{:02x}", code.as_u64().unwrap()))
                .collect::<String>()
        };
        let codes: Vec<String> =
            ran.json()["screen"]["codes"].as_array().unwrap().iter().map(hex).collect();
        assert!(
            expected["codes"].is_null() || codes == strings(&expected["codes"]),
            "{args:?}: {codes:?}"
        );
        assert!(
            strings(&expected["rules"])
                .iter()
                .all(|rule| ran.faults().iter().any(|found| found == rule)),
            "{args:?}"
        );
        assert_eq!(ran.code, i32::from(expected["worst"] == "error"), "{args:?}");
        transcript += &format!("$ dotglass {}\n{}\n", args.join(" "), dotglass(&args).out);
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn the_trace_marks_what_was_lost_or_garbled_and_folds_polls() {
    let traces = ["first-letter-lost.vcd", "extra-strobe.vcd", "busy-polling.vcd"]
        .map(|file| dotglass(&["replay", file, "--trace"]).out);
    insta::assert_snapshot!(traces.join("\n"));
}

#[test]
fn a_backpack_on_spi_is_refused() {
    let ran = dotglass(&["replay", "backpack-absent.vcd", "--backpack", "adafruit-spi"]);
    assert!(ran.code == 2 && ran.err.contains("is on SPI"), "{ran:?}");
}
