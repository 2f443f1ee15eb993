//! Names the functions that were running at a finding's moment.
//!
//! A run is the same every time, so the firmware runs again up to each moment, and nothing need be
//! kept for the strobes that turn out sound.

use crate::chip::Pin;
use crate::firmware::Firmware;
use crate::sim::{Machine, Plan};
use crate::wired::Wired;
use addr2line::Loader;
use anyhow::Result;
use dotglass::console::printable;
use dotglass_diagnosis::{Finding, Report, Rig, Rule};
use dotglass_emulator::{Line, Time};
use std::path::Path;

const MOST: usize = 10;

/// The addresses of the calls whose returns are on `stack`. AVR code keeps no chain of frames, so
/// whatever points just past a call instruction is taken for one.
fn calls(firmware: &Firmware, mut stack: &[u8], size: usize) -> Vec<u32> {
    let mut calls = Vec::new();
    while let Some(bytes) = stack.get(..size) {
        let after = 2 * bytes.iter().fold(0, |word, &byte| word << 8 | usize::from(byte));
        let [long, short] =
            [4, 2].map(|back| after.checked_sub(back).map_or(0, |address| firmware.word(address)));
        // CALL; RCALL, unless it only makes room on the stack; ICALL and EICALL.
        let is_call = long & 0xFE0E == 0x940E
            || short & 0xF000 == 0xD000 && short != 0xD000
            || short & 0xFFEF == 0x9509;
        calls.extend(is_call.then(|| after as u32 - 1));
        stack = &stack[if is_call { size } else { 1 }..];
    }
    calls
}

/// The function at `address`, after any that were inlined into it there.
fn names(loader: &Loader, address: u32) -> Vec<String> {
    let Some(symbol) = loader
        .find_symbol(address.into())
        .filter(|symbol| !symbol.starts_with("__") && !symbol.starts_with('.'))
    else {
        return Vec::new();
    };
    let (mut names, mut fits) = (Vec::new(), false);
    if let Ok(mut frames) = loader.find_frames(address.into()) {
        while let Ok(Some(addr2line::Frame { function: Some(function), location, .. })) =
            frames.next()
        {
            // The linker leaves the lines of the functions that it drops at address 0, on top of others.
            fits = function.raw_name().is_ok_and(|name| symbol.contains(&*name));
            let place = location.and_then(|place| {
                Some(format!(" at {}:{}", place.file?.rsplit(['/', '\\']).next()?, place.line?))
            });
            names.push(format!(
                "{}{}",
                function.demangle().unwrap_or_default(),
                place.unwrap_or_default()
            ));
        }
    }
    if fits {
        names
    } else {
        vec![
            addr2line::demangle_auto(symbol.split('.').next().unwrap_or(symbol).into(), None)
                .into(),
        ]
    }
}

pub(crate) fn annotate(
    report: &mut Report,
    path: &Path,
    plan: &Plan,
    lines: &[(Line, Pin)],
) -> Result<()> {
    let mut wanted: Vec<&mut Finding> = report
        .findings
        .iter_mut()
        .filter(|finding| finding.first_at.is_some() && finding.rule != Rule::NotShown)
        .collect();
    let Some(loader) =
        (plan.firmware.is_elf && !wanted.is_empty()).then(|| Loader::new(path).ok()).flatten()
    else {
        return Ok(());
    };
    wanted.sort_by_key(|finding| finding.first_at);
    let mut machine =
        Machine::new(plan, Wired::<Rig, ()>::new(Rig::new(report.setup.clone()), lines))?;
    for finding in wanted {
        // Stop at the instruction that is about to change the pin.
        machine.run(finding.first_at.unwrap_or_default() - Time::from_cycles(5, plan.hz) / 2);
        let (counter, stack, size) = machine.stack();
        let addresses = [counter].into_iter().chain(calls(&plan.firmware, &stack, size));
        finding.functions = addresses
            .flat_map(|address| names(&loader, address))
            .map(|name| printable(&name))
            .take(MOST)
            .collect();
    }
    Ok(())
}
