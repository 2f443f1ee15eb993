//! From the options to the report.

use crate::firmware::Firmware;
use crate::redraw::{Patience, Redraw};
use crate::sim::{Machine, Status};
use crate::target::{self, Target};
use crate::wired::Wired;
use crate::{Options, functions, locate};
use anyhow::{Context, Result, bail, ensure};
use dotglass::console::{Stream, printable};
use dotglass::playback::{Playback, Recorders};
use dotglass_diagnosis::Rig;
use dotglass_diagnosis::internal::Processor;
use dotglass_emulator::Time;
use dotglass_session::{Ending, Trouble};
use signal_hook::{consts::TERM_SIGNALS, flag};
use std::borrow::{Borrow, BorrowMut};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// How often we look at the expectations and the serial port.
const SLICE: Time = Time::from_ms(2);
/// The same while a redraw finishes.
const FINE_SLICE: Time = Time::from_us(100);
/// Serial output that the JSON report keeps.
const SERIAL: usize = 1 << 20;

struct Playing<'a>(&'a mut Playback);

impl Borrow<Rig<Recorders>> for Playing<'_> {
    fn borrow(&self) -> &Rig<Recorders> {
        self.0.session.rig()
    }
}

impl BorrowMut<Rig<Recorders>> for Playing<'_> {
    fn borrow_mut(&mut self) -> &mut Rig<Recorders> {
        self.0.session.rig_mut()
    }
}

/// Shows the whole lines in `serial`, or with `all` the rest too, and moves them to `kept`.
fn show_serial(
    serial: &mut Vec<u8>,
    all: bool,
    stream: Stream,
    kept: &mut Option<String>,
) -> Result<()> {
    let whole = if all || serial.len() > 4096 {
        serial.len()
    } else {
        serial.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1)
    };
    if whole > 0 {
        let text = String::from_utf8_lossy(&serial[..whole]).into_owned();
        serial.drain(..whole);
        stream.write(
            &text.lines().map(|line| format!("serial: {}\n", printable(line))).collect::<String>(),
        )?;
        let kept = kept.get_or_insert_default();
        kept.extend(text.chars().take(SERIAL.saturating_sub(kept.len())));
    }
    Ok(())
}

/// The firmware at `path`, with the EEPROM that the options name or that lies beside a HEX.
fn load(path: &Path, options: &Options) -> Result<Firmware> {
    let mut firmware = Firmware::read(path).with_context(|| path.display().to_string())?;
    let beside =
        || ["eep", "EEP"].map(|it| path.with_extension(it)).into_iter().find(|it| it.is_file());
    let eeprom = options.eeprom.clone().or_else(|| beside().filter(|_| !firmware.is_elf));
    if let Some(path) = eeprom {
        firmware.read_eeprom(&path).with_context(|| path.display().to_string())?;
    }
    Ok(firmware)
}

pub(crate) fn run(options: &Options) -> Result<ExitCode> {
    ensure!(options.boot_delay >= Time::ZERO, "--boot-delay cannot be negative");
    let interrupted = Arc::<AtomicBool>::default();
    for &signal in TERM_SIGNALS {
        flag::register(signal, interrupted.clone())?;
    }
    let path = locate::firmware(&options.firmware)
        .with_context(|| options.firmware.display().to_string())?;
    let (shared, name, mut end) = (&options.shared, path.display().to_string(), options.end());
    let firmware = load(&path, options)?;
    let Target { plan, hookup, display, has_found_pins, assumed_clock } =
        target::find(options, &firmware, &name, &interrupted).context(name)?;
    let address = display.setup().backpack.map(|(_, address)| address);

    let inputs: Vec<&Path> = [&*path].into_iter().chain(options.eeprom.as_deref()).collect();
    let mut playback = Playback::new(shared, display, &inputs)?;
    let mut machine =
        Machine::new(&plan, Wired::<_, Recorders>::new(Playing(&mut playback), &plan, &hookup))?;
    if let Some((_, pin)) = hookup.lines.iter().find(|(_, pin)| !machine.has_port(pin.port())) {
        bail!("--pins: {} has no pin {pin}", plan.chip.name);
    }
    let (stream, mut serial) = (if shared.output.json { Stream::Err } else { Stream::Out }, None);
    let mut redraw: Option<Redraw> = None;
    let mut patience = Patience::new(options.duration.or(shared.output.at).is_none());
    let (status, now, is_over) = loop {
        let until = end.min(machine.now() + if redraw.is_some() { FINE_SLICE } else { SLICE });
        let (status, now) = (machine.run(until), machine.now());
        let world = machine.world();
        let session = &mut world.rig.0.session;
        session.rig_mut().idle(now.min(end));
        let is_met = session.is_satisfied()
            && redraw
                .get_or_insert(Redraw::new(now))
                .is_finished(now, &session.rig().display().screen());
        end = patience.end(end, now, session.rig().display(), world.witness.last_write_before(now));
        let is_over = now >= end || status != Status::Running;
        let is_last = is_over || is_met || interrupted.load(Ordering::Relaxed);
        show_serial(&mut world.serial, is_last, stream, &mut serial)?;
        if is_last {
            break (status, now.min(end), is_over);
        }
    };
    let (counter, has_jtag) = (machine.stack().counter, machine.has_jtag());
    let Wired { hookup, witness, .. } = machine.world();
    let processor =
        Processor { assumed_clock, ..witness.processor(&plan.chip, hookup, address, has_jtag) };
    let hookup = hookup.clone();
    drop(machine);

    let at = if status == Status::Halted { end } else { now };
    let is_complete = is_over && shared.output.at.is_none();
    let ending = if is_complete { Ending::complete(at) } else { Ending::stopped(at) };
    let crash = (status == Status::Crashed).then_some(Trouble::Crashed(counter));
    let mut outcome =
        playback.session.outcome(&ending.with_trouble(crash).with_processor(processor));
    outcome.origin.serial = serial;
    if has_found_pins {
        // R/W may have shown itself since the survey.
        outcome.origin.wiring = hookup.option(&plan.chip);
    }
    if !interrupted.load(Ordering::Relaxed) {
        functions::annotate(&mut outcome.report, &path, &plan, &hookup)?;
    }
    playback.conclude(&outcome)
}
