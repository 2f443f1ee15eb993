//! How much faster than real time the sketches run, whole process, with the search for the wiring:
//! `firmware/build && cargo bench -p dotglass-avr`.

use std::process::Command;
use std::time::Instant;

fn main() {
    println!("| sketch, for 10 s | times real time |\n| --- | --- |");
    for sketch in ["pins.hex", "keypad.hex", "wire.hex"] {
        let path = format!("{}/../../target/firmware/{sketch}", env!("CARGO_MANIFEST_DIR"));
        let start = Instant::now();
        let output = Command::new(env!("CARGO_BIN_EXE_dotglass-avr"))
            .args([&path, "--for", "10s"])
            .output()
            .expect("it was built");
        assert!(output.status.success(), "{output:?}");
        println!("| {sketch} | {:.1} |", 10.0 / start.elapsed().as_secs_f64());
    }
}
