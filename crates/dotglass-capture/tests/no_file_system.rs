//! A program of its own, because it takes the temporary folder from the whole process.

use dotglass_capture::{Capture, Hints};
use flate2::{Compression, write::GzEncoder};
use std::io::Write;
use std::ops::ControlFlow;

#[test]
fn a_gzipped_fst_in_memory_needs_no_temporary_file() {
    let plain = include_bytes!("capture/clean-4-bit.fst");
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(plain).unwrap();
    let packed = packer.finish().unwrap();
    let sizes = [packed.len() as u64 + 16, plain.len() as u64].map(u64::to_be_bytes).concat();
    let file = [&[0xFE], &sizes[..], &packed].concat();

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.fst");
    std::fs::write(&path, &file).unwrap();
    tempfile::env::override_temp_dir(&folder.path().join("absent")).unwrap();
    assert!(Capture::open(&path).is_err(), "a file on disk is unpacked to disk");

    let mut capture = Capture::from_bytes("test", file).unwrap();
    let wiring = capture.find_wiring(&Hints::default()).unwrap();
    assert!(!capture.play(&wiring, |_, _| ControlFlow::Continue(())).unwrap().stopped);
}
