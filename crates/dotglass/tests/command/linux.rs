//! `run` and `print`, with nothing but a shell.

use crate::{DOTGLASS, Ran, Scratch, command, dotglass, feed};

fn shell(options: &[&str], script: &str) -> Ran {
    dotglass(&[&["run", "--json"], options, &["--", "sh", "-c", script, DOTGLASS]].concat())
}

#[test]
fn print_finds_the_backpack_and_is_clean() {
    for (backpack, size) in
        [("common", "16x2"), ("mjkdz", "20x4"), ("adafruit-i2c", "16x2"), ("common", "40x4")]
    {
        let options = ["--backpack", backpack, "--size", size];
        let ran = shell(
            &[&options[..], &["--address", "0x23", "--bus", "7"]].concat(),
            &format!("\"$0\" print --i2c /dev/i2c-7 {} Grüße 21°C", options.join(" ")),
        );
        assert_eq!(
            (&ran.rows()[..2], ran.faults(), ran.code),
            (&["Grüβe".to_owned(), "21ﾟC".to_owned()][..], vec![], 0)
        );
    }
}

#[test]
fn print_follows_standard_input_and_sends_only_changes() {
    let follow = |lines: &str| {
        feed(
            command(DOTGLASS, &["run", "--json", "--", DOTGLASS, "print", "--no-backlight"]),
            lines.as_bytes(),
        )
    };
    let (short, long) =
        (follow("one\nload 0.5\nload 0.5\n"), follow("one\nload 0.5\nload 0.5\nload 0.7\n"));
    assert_eq!(
        (long.rows(), long.json()["backlight_on"].as_bool()),
        (vec!["load 0.5".into(), "load 0.7".into()], Some(false))
    );
    assert_eq!(
        long.json()["strobes"].as_u64().unwrap() - short.json()["strobes"].as_u64().unwrap(),
        4,
        "an address and a character"
    );
}

#[test]
fn print_gives_the_cure() {
    dotglass(&["print", "--i2c", "/dev/i2c-none", "a"]).assert_refused("modprobe i2c-dev");
    dotglass(&[
        "print",
        "--gpio",
        "/dev/gpiochip-none",
        "--pins",
        "rs=1,e=2,d4=3,d5=4,d6=5,d7=6",
        "a",
    ])
    .assert_refused("ls /dev/gpiochip*");
    dotglass(&["print", "--gpio", "/dev/gpiochip-none", "--pins", "rs=1,e=2", "a"])
        .assert_refused("--pins lacks d4");
    let ran = shell(&[], "\"$0\" print --address 0x3F a");
    assert!(ran.code == 1 && ran.err.contains("try --address 0x27"), "{ran:#?}");
}

#[test]
fn the_programs_failure_fails_the_run() {
    assert_eq!(
        [shell(&[], "exit 3").faults(), shell(&[], "kill -9 $$").faults()],
        [["program-failed"]; 2]
    );
    assert_eq!(
        [
            shell(&[], "exit 3").code,
            shell(&[], "test -c /dev/i2c-1 && test ! -e /dev/i2c-999").code
        ],
        [1, 0]
    );
    dotglass(&["run", "--", "no-such-program"]).assert_refused("cannot run no-such-program");
}

#[test]
fn being_stopped_gives_the_report_and_leaves_no_process() {
    let scratch = Scratch::new();
    let stubborn = format!(
        "trap '' TERM; sleep 600 & echo $! >{}; \"$0\" print stopped;",
        scratch.path("pid")
    );
    for (options, ending) in
        [(&["--for", "3s"][..], "wait"), (&[], "kill -INT $PPID; wait"), (&[], "exit")]
    {
        let ran = shell(options, &format!("{stubborn} {ending}"));
        assert_eq!((&*ran.rows()[0], ran.code), ("stopped", 0));
        assert!(
            !std::path::Path::new("/proc")
                .join(std::fs::read_to_string(scratch.path("pid")).unwrap().trim())
                .exists()
        );
    }
}
