//! VCD and every kind of CSV.
#![no_main]

// FST is another crate's parser.
libfuzzer_sys::fuzz_target!(|file: &[u8]| if !matches!(file.first(), Some(0x00 | 0xFE)) {
    dotglass_fuzz::replay(file.to_vec())
});
