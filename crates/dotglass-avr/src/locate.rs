//! The firmware that the user means by a folder or by a sketch.

use anyhow::{Result, bail};
use std::path::{Path, PathBuf};

const EXPORT: &str = "in the Arduino IDE, choose Sketch, Export Compiled Binary, and pass the sketch's folder; with PlatformIO, build first";

fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// `path` itself, or the newest firmware in it.
pub(crate) fn firmware(path: &Path) -> Result<PathBuf> {
    if matches!(&*ending(path), "ino" | "pde" | "c" | "cpp") && !path.is_dir() {
        bail!("this is source code, and must be compiled first\n  help: {EXPORT}");
    } else if !path.is_dir() {
        return Ok(path.into());
    }
    // Libraries bring their own examples and bootloaders.
    let is_own = |entry: &walkdir::DirEntry| {
        entry.depth() == 0
            || ![".git", "libdeps", "libraries", "bootloaders"]
                .iter()
                .any(|name| entry.file_name() == *name)
    };
    let files = walkdir::WalkDir::new(path)
        .max_depth(5)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_own)
        .flatten();
    let is_firmware = |file: &walkdir::DirEntry| {
        matches!(&*ending(file.path()), "elf" | "hex")
            && file.path().is_file()
            && !file.file_name().to_string_lossy().contains("with_bootloader")
    };
    let newest = files
        .filter(is_firmware)
        .max_by_key(|file| file.metadata().ok().and_then(|it| it.modified().ok()));
    let Some(newest) = newest.map(walkdir::DirEntry::into_path) else {
        bail!("the folder holds no .elf or .hex file\n  help: {EXPORT}");
    };
    // One build makes both, and the ELF names the functions.
    let elf = newest.with_extension("elf");
    let built_at = |path: &Path| path.metadata().and_then(|it| it.modified()).ok();
    let age = built_at(&newest)
        .zip(built_at(&elf))
        .map(|(hex, elf)| hex.duration_since(elf).unwrap_or_default());
    Ok(if age.is_some_and(|age| age.as_secs() < 60) { elf } else { newest })
}
