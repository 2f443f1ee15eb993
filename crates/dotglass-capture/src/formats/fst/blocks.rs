//! Checks the sizes that an FST file states. `fst-reader` allocates whatever they say, and a failed
//! allocation ends the process without a word about the file.

use crate::limits::SIGNALS;
use std::io::{self, Read, Seek, SeekFrom};

/// No packing that FST uses shrinks data by more than this in one pass.
const RATIO: u64 = 1100;
/// Room for the names of as many signals as we take.
const HIERARCHY: u64 = 1 << 30;

/// Fails with the place of the first block that cannot be what it says.
pub(super) fn check(file: &mut (impl Read + Seek), length: u64) -> Result<(), u64> {
    let mut at = 0;
    while at < length {
        at = block(file, at, length).map_err(|_| at)?;
    }
    Ok(())
}

/// Returns where the next block starts.
fn block(file: &mut (impl Read + Seek), at: u64, length: u64) -> io::Result<u64> {
    file.seek(SeekFrom::Start(at))?;
    let [kind] = bytes(file)?;
    let size = word(file, length - at - 1)?;
    // A writer that was stopped leaves this mark at the end.
    if (kind, size) == (255, 0) {
        return Ok(length);
    }
    let (end, body) = (at + 1 + size, less(size, 8)?);
    let unpacked = body.saturating_mul(RATIO);
    match kind {
        // Value changes: three words, the first values, the changes, their index, and the times.
        1 | 5 | 8 => {
            bytes::<24>(file)?;
            varint(file, unpacked)?;
            let first_values = varint(file, body)?;
            varint(file, SIGNALS as u64)?;
            file.seek_relative(first_values as i64)?;
            varint(file, SIGNALS as u64)?;
            file.seek(SeekFrom::Start(less(end, 24)?))?;
            let (times, packed_times) = (word(file, unpacked)?, word(file, body)?);
            word(file, times)?;
            file.seek(SeekFrom::Start(less(end, 32 + packed_times)?))?;
            word(file, body)?;
        }
        // The times at which dumping was off.
        2 => drop(varint(file, body)?),
        // The width of each signal.
        3 => {
            let widths = word(file, unpacked)?;
            word(file, widths)?;
        }
        // The names, packed once or twice.
        4 | 6 => drop(word(file, unpacked.min(HIERARCHY))?),
        7 => {
            word(file, HIERARCHY)?;
            varint(file, unpacked)?;
        }
        _ => {}
    }
    Ok(end)
}

fn bytes<const N: usize>(file: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map(|()| bytes)
}

fn less(value: u64, by: u64) -> io::Result<u64> {
    value.checked_sub(by).ok_or(io::ErrorKind::InvalidData.into())
}

fn word(file: &mut impl Read, most: u64) -> io::Result<u64> {
    let value = u64::from_be_bytes(bytes(file)?);
    less(most, value).map(|_| value)
}

fn varint(file: &mut impl Read, most: u64) -> io::Result<u64> {
    let mut value = 0;
    for shift in (0..63).step_by(7) {
        let [byte] = bytes(file)?;
        value |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return less(most, value).map(|_| value);
        }
    }
    Err(io::ErrorKind::InvalidData.into())
}
