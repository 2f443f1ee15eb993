//! What the targets share.

use dotglass_capture::{Capture, Hints};
use std::io::{Cursor, Write};
use std::ops::ControlFlow;

/// Opens `file`, finds its wiring and plays it. Time must never run backwards.
pub fn replay(file: Vec<u8>) {
    let Ok(mut capture) = Capture::from_bytes("fuzz", file) else { return };
    let Ok(wiring) = capture.find_wiring(&Hints::default()) else { return };
    let mut last = None;
    let _ = capture.play(&wiring, |at, _| {
        assert!(last.replace(at) <= Some(at));
        ControlFlow::Continue(())
    });
}

/// A sound zip of these files, so that the fuzzer works on our parsers and not on checksums.
pub fn zip<'a>(files: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in files {
        archive.start_file(name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
