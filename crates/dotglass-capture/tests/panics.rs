//! A program of its own, because it sets the panic hook of the whole process.

use dotglass_capture::{Capture, Error, Hints, Wiring};
use std::cell::Cell;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

const FST: &[u8] = include_bytes!("capture/clean-4-bit.fst");

thread_local! {
    static HEARD: Cell<usize> = const { Cell::new(0) };
}

/// Counts the panics that reach the program's own hook.
fn listen() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            HEARD.set(HEARD.get() + 1);
            usual(panic);
        }));
    });
}

fn wiring_of(file: &[u8]) -> Result<Wiring, Error> {
    Capture::from_bytes("test", file)?.find_wiring(&Hints::default())
}

/// Reads damaged files until one makes the FST library panic.
fn make_the_reader_panic() {
    let panics = |at: usize| {
        let mut file = FST.to_vec();
        file[at] = 0x7F;
        wiring_of(&file).is_err_and(|error| error.to_string().contains("blocks do not agree"))
    };
    assert!((0..FST.len()).any(panics));
}

#[test]
fn the_readers_panic_is_a_silent_error_and_a_later_one_is_heard() {
    listen();
    make_the_reader_panic();
    assert_eq!(HEARD.get(), 0);
    assert!(panic::catch_unwind(|| panic!("later")).is_err());
    assert_eq!(HEARD.get(), 1);
}

#[test]
fn the_sinks_panic_is_heard_and_reaches_the_caller() {
    listen();
    let wiring = wiring_of(FST).unwrap();
    // A capture that has not been surveyed calls the sink from inside the FST library.
    let capture = Capture::from_bytes("test", FST).unwrap();
    let sink = |_, _| -> ControlFlow<()> {
        make_the_reader_panic();
        panic!("the sink's own")
    };
    let payload =
        panic::catch_unwind(AssertUnwindSafe(|| capture.play(&wiring, sink))).unwrap_err();
    assert_eq!(payload.downcast_ref(), Some(&"the sink's own"));
    assert_eq!(HEARD.get(), 1);
}
