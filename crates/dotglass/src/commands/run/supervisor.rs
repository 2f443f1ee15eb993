//! Starts the program, serves its calls, and ends it.

use super::Run;
use super::calls::{self, Device};
use super::family::Family;
use super::seccomp::Listener;
use crate::playback::Playback;
use anyhow::{Context, Result, anyhow, ensure};
use dotglass_diagnosis::{I2cHost, Rig};
use dotglass_emulator::Time;
use dotglass_session::{Ending, Plan, Trouble};
use nix::sys::{signal::Signal, wait::WaitStatus};
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

/// How often we look up from the calls, at the clock and at the processes.
const GLANCE: Duration = Duration::from_millis(10);
/// How long a process gets to end when asked.
const GRACE: Duration = Duration::from_secs(1);
/// How long those that outlive the program get to open the bus, as a daemon does.
const LINGER: Duration = Duration::from_millis(300);

struct Supervisor {
    listener: Listener,
    device: Device,
    i2c_clock: u32,
    /// The display's time, and the wall clock's when we last let the program go on.
    resumed: (Time, Instant),
}

impl Supervisor {
    fn now(&self) -> Time {
        self.resumed.0 + self.resumed.1.elapsed().into()
    }

    /// Serves a call, if one comes soon.
    ///
    /// The display's clock moves by the program's real pauses and by the wire's time. So a busy
    /// machine only ever makes the gaps longer, and our own slowness does not count.
    fn serve<L: dotglass_diagnosis::Listener>(&mut self, rig: &mut Rig<L>) {
        let Some(call) = self.listener.receive(GLANCE) else { return };
        let (began, received) = (self.now(), Instant::now());
        let mut now = began;
        let reply = self.device.serve(&call, &mut I2cHost::new(rig, &mut now, self.i2c_clock));
        if now > began {
            // A real adapter holds its caller for as long as the wire needs.
            std::thread::sleep(
                Duration::from_secs_f64((now - began).as_secs_f64())
                    .saturating_sub(received.elapsed()),
            );
            self.resumed = (now, Instant::now());
        }
        self.listener.reply(&call, reply);
    }

    /// Asks every process to end, and then makes it. What they still send goes to `spare`.
    fn end(&mut self, family: &mut Family, spare: &mut Rig) {
        let asked = Instant::now();
        family.signal(Signal::SIGTERM);
        while family.reap() && asked.elapsed() < 5 * GRACE {
            if asked.elapsed() > GRACE {
                family.signal(Signal::SIGKILL);
            }
            self.serve(spare);
        }
    }
}

/// A filter holds for a thread and its children, so a thread of its own installs it and starts the
/// program. That thread's own calls must be served too, until the program is under way.
fn start(
    options: &Run,
    rig: &mut Rig<impl dotglass_diagnosis::Listener>,
) -> Result<(Supervisor, Family)> {
    let mut command = Command::new(&options.command[0]);
    command.args(&options.command[1..]);
    if options.shared.output.json {
        command.stdout(std::io::stderr());
    }
    Family::adopt_orphans().context("cannot become the reaper of the program's children")?;
    let (sender, receiver) = std::sync::mpsc::channel();
    let starter = std::thread::spawn(move || {
        let listener = Listener::install(&calls::numbers());
        let installed = listener.is_ok();
        (sender.send(listener).is_ok() && installed).then(|| command.spawn())
    });
    let listener = receiver.recv()?.map_err(|errno| {
        anyhow!("cannot install a seccomp filter: {errno}\n  help: this needs Linux 5.9 or later, and cannot run inside another `dotglass run`")
    })?;
    let mut supervisor = Supervisor {
        listener,
        device: Device::new(options.bus),
        i2c_clock: options.i2c_clock,
        resumed: (Time::ZERO, Instant::now()),
    };
    while !starter.is_finished() {
        supervisor.serve(rig);
    }
    let child = starter.join().ok().flatten().context("the program was not started")?;
    Ok((
        supervisor,
        Family::new(
            child.with_context(|| format!("cannot run {}", options.command[0].display()))?.id(),
        ),
    ))
}

fn failure(status: WaitStatus) -> Option<Trouble> {
    match status {
        WaitStatus::Exited(_, code @ 1..) => Some(Trouble::Exited(code)),
        WaitStatus::Signaled(_, signal, _) => Some(Trouble::Killed(signal.to_string())),
        _ => None,
    }
}

pub(super) fn run(options: &Run) -> Result<ExitCode> {
    ensure!(
        options.shared.wiring.pins.is_none(),
        "a program reaches the display only through I2C, so give its wiring with --backpack, not --pins"
    );
    let asked = options.shared.options();
    let (backpack, address) = asked.i2c_backpack()?;
    let name = options.command[0].display().to_string();
    let plan = Plan::live(&asked, &name, &format!("a program on /dev/i2c-{}", options.bus))
        .with_backpack(backpack, address);
    let mut spare = Rig::new(plan.setup().clone());
    let inputs: Vec<&Path> = options.command.iter().map(Path::new).collect();
    let mut playback = Playback::new(&options.shared, plan, &inputs)?;

    let started = Instant::now();
    let (mut supervisor, mut family) = start(options, playback.session.rig_mut())?;
    let (mut glanced, mut needed) = (started, started);
    let complete = loop {
        supervisor.serve(playback.session.rig_mut());
        if !playback.wants(supervisor.now())
            || options.duration.is_some_and(|limit| Time::from(started.elapsed()) >= limit)
        {
            break playback.wants(supervisor.now());
        } else if glanced.elapsed() < GLANCE {
            continue;
        }
        glanced = Instant::now();
        playback.session.rig_mut().idle(supervisor.now());
        let any_left = family.reap();
        let holds_bus =
            || family.members().into_iter().any(|member| supervisor.device.is_open_in(member));
        if family.status.is_none_or(|status| failure(status).is_none() && holds_bus()) {
            needed = Instant::now();
        }
        if !any_left || needed.elapsed() > LINGER {
            break true;
        }
    };
    let end = supervisor.now();
    let failed = family.status.and_then(failure).filter(|_| !playback.is_interrupted());
    supervisor.end(&mut family, &mut spare);

    let ending = if complete { Ending::complete(end) } else { Ending::stopped(end) };
    let outcome = playback.session.outcome(&ending.with_trouble(failed));
    playback.conclude(&outcome)
}
