//! The shared options, the files, and the exit status.

use crate::{DOTGLASS, Scratch, case, command, dotglass, feed};
use std::process::Stdio;

#[test]
fn strict_allow_and_expect_decide_the_status() {
    let code = |file, options: &[&str]| dotglass(&[&["replay", file], options].concat()).code;
    assert_eq!(
        [&[][..], &["--strict"], &["--strict", "--allow", "thin-margin"]]
            .map(|options| code("thin-margin.vcd", options)),
        [0, 1, 0]
    );
    assert_eq!(code("first-letter-lost.vcd", &["--allow", "write-while-busy"]), 0);
    // "before" is on show only until the restart.
    assert_eq!(
        ["before", "after", "never"].map(|text| code("restart-recovers.vcd", &["--expect", text])),
        [0, 0, 1]
    );
}

#[test]
fn at_stops_there_and_start_overrules_the_guess() {
    let ran = dotglass(&["replay", "clean-4-bit.vcd", "--at", "58.9ms", "--json"]);
    assert_eq!(
        (ran.rows(), ran.json()["end_s"].as_f64()),
        (vec!["Hel".into(), String::new()], Some(0.0589))
    );
    assert_eq!(dotglass(&["replay", "never-switched-on.vcd", "--start", "8-bit", "--json"]).json()["wiring"].as_str().unwrap().split(' ').next_back(), Some("8-bit"));
    assert_eq!(
        dotglass(&["replay", "no-waits.vcd", "--ignore-timing", "--json"]).rows()[0],
        "Hello, world"
    );
}

#[test]
fn standard_input_and_a_cut_off_file() {
    let text = case("saleae.csv");
    let ran = feed(command(DOTGLASS, &["replay", "-"]), &text.as_bytes()[..text.len() - 5]);
    assert!(
        ran.code == 0 && ran.out.contains("│Hello, world!") && ran.out.contains("note[cut-off]"),
        "{ran:#?}"
    );
}

#[test]
fn unusable_files_are_named() {
    let scratch = Scratch::new();
    dotglass(&["replay", &scratch.write("empty.sr", "")])
        .assert_refused("empty.sr: the file is empty");
    dotglass(&["replay", &scratch.write("short.vcd", &case("clean-4-bit.vcd")[..90])])
        .assert_refused("short.vcd: line 5: the file is cut off");
    dotglass(&["replay", "expected.json"]).assert_refused("expected.json: this is not a capture");
    dotglass(&["replay", "missing.sr"]).assert_refused("missing.sr: ");
}

#[test]
fn every_kind_of_file_is_written_and_a_vcd_replays_alike() {
    let scratch = Scratch::new();
    let kinds = [
        ("json", &b"{"[..]),
        ("txt", b"backpack"),
        ("png", b"\x89PNG"),
        ("svg", b"<svg"),
        ("gif", b"GIF89a"),
        ("html", b"<!DOCTYPE"),
        ("vcd", b"$version"),
    ];
    let paths = kinds.map(|(kind, _)| scratch.path(&format!("out.{kind}")));
    assert_eq!(
        dotglass(
            &[vec!["replay", "backpack.vcd"], paths.iter().flat_map(|path| ["-o", path]).collect()]
                .concat()
        )
        .code,
        0
    );
    assert!(
        paths
            .iter()
            .zip(kinds)
            .all(|(path, (_, start))| std::fs::read(path).unwrap().starts_with(start))
    );
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), kinds.len());
    for file in [
        "backpack-no-hold.vcd",
        "unnamed.sr",
        "first-letter-lost.vcd",
        "busy-polling.vcd",
        "backpack-absent.vcd",
    ] {
        let (first, again) = (
            dotglass(&["replay", file, "--json", "-o", &paths[6]]),
            dotglass(&["replay", &paths[6], "--json"]),
        );
        assert_eq!((again.rows(), again.faults()), (first.rows(), first.faults()), "{file}");
    }
}

#[test]
fn no_file_replaces_the_input_or_is_left_half_written() {
    let scratch = Scratch::new();
    let (input, output) = (
        scratch.write("in.vcd", case("clean-4-bit.vcd") + "nonsense\n#1\n"),
        scratch.write("out.vcd", "precious"),
    );
    dotglass(&["replay", &input, "-o", &output]).assert_refused("nonsense");
    scratch.write("in.vcd", case("clean-4-bit.vcd"));
    dotglass(&["replay", &input, "-o", &scratch.path("./in.vcd")])
        .assert_refused("it is the input");
    dotglass(&["replay", &input, "-o", &scratch.path("a.bmp")]).assert_refused("must end in");
    assert_eq!(
        [input, output].map(|path| std::fs::read_to_string(path).unwrap()),
        [case("clean-4-bit.vcd"), "precious".into()]
    );
}

#[test]
fn colour_only_where_it_is_wanted() {
    let has_colour = |variables: &[&str]| {
        let mut command = command(DOTGLASS, &["replay", "no-waits.vcd", "--trace"]);
        command.envs(variables.iter().map(|name| (name, "1")));
        feed(command, b"").out.contains('\x1b')
    };
    assert_eq!(
        [&[][..], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]].map(has_colour),
        [false, true, false]
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command(DOTGLASS, &["replay", "rows-20x4.vcd", "--trace"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn a_channels_name_stays_text() {
    let scratch = Scratch::new();
    let input =
        scratch.write("in.vcd", case("clean-4-bit.vcd").replace(" RS ", " </script>\u{9b}31m "));
    let ran = dotglass(&["replay", &input, "-o", &scratch.path("a.html")]);
    assert!(ran.out.contains("rs=</script>\\u{9b}31m"), "{ran:#?}");
    assert_eq!(
        std::fs::read_to_string(scratch.path("a.html")).unwrap().matches("</script>").count(),
        2
    );
}

#[test]
fn a_guess_is_not_held_against_the_firmware() {
    // Unnamed, and too short to tell its data lines apart.
    let text = case("during-reset.vcd")
        .replace(" D0 ", " a ")
        .replace(" D1 ", " b ")
        .replace(" D2 ", " c ")
        .replace(" D3 ", " f ")
        .replace(" D4 ", " g ");
    let run = |more: &[&str]| {
        feed(
            command(DOTGLASS, &[&["replay", "-", "--power-on-at", "0s", "--json"], more].concat()),
            text.as_bytes(),
        )
    };
    assert_eq!(
        (run(&[]).json()["findings"][0]["rule"].as_str(), run(&[]).faults()),
        (Some("wiring-unsure"), vec![])
    );
    assert_eq!([run(&[]).code, run(&["--strict"]).code], [0, 1]);
}
