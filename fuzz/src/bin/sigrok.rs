//! A .sr: its metadata, a NUL, and its samples.
#![no_main]

use dotglass_fuzz::{replay, zip};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (metadata, samples) =
        input.split_at(input.iter().position(|&byte| byte == 0).unwrap_or(input.len()));
    let (first, second) = samples.split_at(samples.len() / 3);
    replay(zip([("metadata", metadata), ("logic-1-1", first), ("logic-1-2", second)]));
});
