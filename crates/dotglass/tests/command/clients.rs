//! `run` with other people's programs.

use crate::{Scratch, dotglass, here};

fn python(name: &str) -> crate::Ran {
    dotglass(&[
        "run",
        "--json",
        "--",
        "python3",
        here("tests/clients").join(name).to_str().unwrap(),
    ])
}

#[test]
#[ignore = "needs Python with RPLCD and smbus2"]
fn rplcd_with_a_custom_character() {
    let ran = python("rplcd_demo.py");
    assert_eq!((ran.rows(), ran.code), (vec!["I ₀ RPLCD".into(), "21.5ﾟC".into()], 0));
    assert_eq!(
        ran.json()["screen"]["glyphs"][0]["dots"],
        serde_json::json!([0, 10, 31, 31, 14, 4, 0, 0])
    );
}

#[test]
#[ignore = "needs Python with smbus2"]
fn each_call_of_i2c_dev_and_its_errors() {
    let ran = python("i2c_dev.py");
    assert!(
        ran.err.contains("\nOK") && !ran.faults().contains(&"program-failed".into()),
        "{}",
        ran.err
    );
}

#[test]
#[ignore = "needs i2c-tools"]
fn i2cdetect_finds_only_the_backpack() {
    let ran = dotglass(&["run", "--strict", "--address", "0x3F", "--", "i2cdetect", "-y", "1"]);
    assert!(
        ran.code == 0 && ran.out.contains("-- -- 3f") && ran.out.matches(" --").count() > 100,
        "{ran:#?}"
    );
}

#[test]
#[ignore = "needs lcdproc and lcdproc-extra-drivers"]
fn lcdd_shows_its_server_screen() {
    let scratch = Scratch::new();
    let drivers = format!("/usr/lib/{}-linux-gnu/lcdproc/", std::env::consts::ARCH);
    let port = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let settings = format!(
        "[server]\nDriverPath={drivers}\nDriver=hd44780\nBind=127.0.0.1\nPort={port}\n\
         [hd44780]\nConnectionType=i2c\nDevice=/dev/i2c-1\nPort=0x27\nSize=20x4\nBacklight=yes\nBacklightInvert=yes\n\
         i2c_line_RS=0x01\ni2c_line_RW=0x02\ni2c_line_EN=0x04\ni2c_line_BL=0x08\n\
         i2c_line_D4=0x10\ni2c_line_D5=0x20\ni2c_line_D6=0x40\ni2c_line_D7=0x80\n"
    );
    let ran = dotglass(&[
        "run",
        "--json",
        "--size",
        "20x4",
        "--for",
        "8s",
        "--",
        "LCDd",
        "-f",
        "-c",
        &scratch.write("LCDd.conf", settings),
    ]);
    assert!(
        ran.code == 0
            && ran.rows()[0].contains("LCDproc Server")
            && ran.rows()[1].starts_with("Clients: 0"),
        "{ran:#?}"
    );
}
