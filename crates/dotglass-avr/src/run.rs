//! From the options to the report.

use crate::chip::{Chip, Pin};
use crate::firmware::Firmware;
use crate::sim::{Machine, Plan, Status};
use crate::wired::Wired;
use crate::{Options, functions, inputs, survey};
use anyhow::{Context, Result, bail, ensure};
use dotglass::console::{Stream, printable};
use dotglass::playback::{Playback, Recorders};
use dotglass_capture::{PinMap, Role};
use dotglass_diagnosis::Rig;
use dotglass_emulator::{Line, Start, Time};
use dotglass_session::{Ending, Trouble};
use std::borrow::{Borrow, BorrowMut};
use std::process::ExitCode;

/// How often we look at the expectations and the serial port.
const SLICE: Time = Time::from_ms(2);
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

/// The processor's pin for each line that `pins` names. `data=PD` is a whole port.
fn lines_of(pins: &PinMap, chip: &Chip) -> Result<Vec<(Line, Pin)>> {
    let mut lines: Vec<(Line, Pin)> = Vec::new();
    for (role, name) in pins.iter().filter(|&(_, name)| name != "none") {
        let names = match role {
            Role::Line(line) => vec![(line, name.to_owned())],
            Role::Data => {
                (0..).zip(Line::DATA).map(|(bit, line)| (line, format!("{name}{bit}"))).collect()
            }
            _ => bail!(
                "--pins {role}: I2C is served on the chip's own TWI pins; pass --backpack or --address"
            ),
        };
        for (line, name) in names {
            let pin = chip.pin(&name).with_context(|| format!("--pins {role}"))?;
            ensure!(
                !lines.iter().any(|&(known, used)| known == line || used == pin),
                "--pins {role}: that line, or pin {name}, is given twice"
            );
            lines.push((line, pin));
        }
    }
    Ok(lines)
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

pub(crate) fn run(options: &Options) -> Result<ExitCode> {
    let (shared, name) = (&options.shared, options.firmware.display().to_string());
    let chip = Chip::new(options.board, options.mcu.as_deref());
    let (firmware, inputs) = (
        Firmware::read(&options.firmware).context(name.clone())?,
        inputs::parse(&chip, &options.set, &options.press)?,
    );
    ensure!(options.boot_delay >= Time::ZERO, "--boot-delay cannot be negative");
    let plan = Plan {
        chip: chip.name.clone(),
        hz: options.clock,
        boot_delay: options.boot_delay,
        firmware,
        inputs,
    };
    let end = shared.output.at.unwrap_or(options.duration);

    let mut asked = shared.options();
    if asked.start.unwrap_or_default() == Start::Reset {
        asked.setup.power_on_at.get_or_insert(Time::ZERO);
    }
    let mut hints = asked.hints();
    let given = lines_of(&hints.pins, &chip)?;
    ensure!(
        given.is_empty() || hints.backpack.is_none() && hints.address.is_none(),
        "give either --pins or a backpack, not both"
    );
    let (backpack, address) = asked.i2c_backpack()?;
    let grounded = hints
        .pins
        .iter()
        .filter(|&(_, name)| name == "none")
        .map(|(role, name)| (role, name.to_owned()));
    hints.pins = given
        .iter()
        .map(|&(line, pin)| (Role::Line(line), chip.label(pin)))
        .chain(grounded)
        .collect();
    // Firmware initialises as after a reset, whatever state the display is in.
    hints.start = Some(Start::Reset);
    let pins: Vec<Pin> = given.iter().map(|&(_, pin)| pin).collect();
    let (wiring, has_traffic) =
        survey::find(&plan, &chip, &pins, &hints, end.max(options.duration))
            .context(name.clone())?;
    let format = format!("{} at {} MHz", chip.name, f64::from(options.clock) / 1e6);
    let display = dotglass_session::Plan::live(&asked, &name, &format);
    let (lines, display) = match wiring {
        Some(wiring) => (lines_of(wiring.pins(), &chip)?, display.with_wiring(wiring)),
        None if hints.backpack.is_some() => (given, display.with_backpack(backpack, address)),
        None if has_traffic => bail!(
            "{name}: cannot tell which pins are the display's\n  help: pass them, as in --pins rs=12,e=11,d4=5,d5=4,d6=3,d7=2"
        ),
        None => (given, display),
    };

    let mut playback = Playback::new(shared, display, &[&options.firmware])?;
    let mut machine =
        Machine::new(&plan, Wired::<_, Recorders>::new(Playing(&mut playback), &lines))?;
    if let Some((_, pin)) = lines.iter().find(|(_, pin)| !machine.has_port(pin.port())) {
        bail!("--pins: {} has no pin {pin}", chip.name);
    }
    let (stream, mut serial) = (if shared.output.json { Stream::Err } else { Stream::Out }, None);
    let (status, now, is_over) = loop {
        let until = end.min(machine.now() + SLICE);
        let (status, now) = (machine.run(until), machine.now());
        let world = machine.world();
        world.rig.0.session.rig_mut().idle(now.min(end));
        let (is_over, is_stopped) = (
            until == end || status != Status::Running,
            world.rig.0.session.is_satisfied() || world.rig.0.is_interrupted(),
        );
        show_serial(&mut world.serial, is_over || is_stopped, stream, &mut serial)?;
        if is_over || is_stopped {
            break (status, now.min(end), is_over);
        }
    };
    let (counter, ..) = machine.stack();
    drop(machine);

    let at = if status == Status::Halted { end } else { now };
    let is_complete = is_over && shared.output.at.is_none();
    let ending = if is_complete { Ending::complete(at) } else { Ending::stopped(at) };
    let crash = (status == Status::Crashed).then_some(Trouble::Crashed(counter));
    let mut outcome = playback.session.outcome(&ending.with_trouble(crash));
    outcome.origin.serial = serial;
    functions::annotate(&mut outcome.report, &options.firmware, &plan, &lines)?;
    playback.conclude(&outcome)
}
