//! Writes the bus as a VCD that PulseView, GTKWave and dotglass itself open.

use crate::formats::Clock;
use dotglass_emulator::{I2cEvent, Level, Line, Pins, Time};
use std::io::{self, Write};

/// The version of what we write, in the `$version` command.
const FORMAT: u32 = 1;
/// A comment which says that the timescale is only there for the viewers.
pub(crate) const UNTIMED: &str = "The sample rate is unknown";
/// I2C is drawn no slower than this period, however long the host waited for a byte.
const I2C_PERIOD: Time = Time::from_us(10);

/// Streams pin changes or I2C events to a VCD.
///
/// A line that floats is written as its pull-up leaves it. I2C is drawn anew from its bytes, with
/// each acknowledge clock at its true time. Changes that came in order within one step of the
/// timescale get a step each. Time starts at 0, so a capture that begins earlier is moved.
#[derive(Debug)]
pub struct VcdWriter<W: Write> {
    out: W,
    lines: Vec<Line>,
    step: Time,
    origin: Option<Time>,
    tick: Option<i64>,
    levels: Vec<u8>,
    last_event: Time,
    /// A start that has not been drawn, because its address byte may need the room.
    starting: Option<Time>,
}

impl<W: Write> VcdWriter<W> {
    /// A VCD of E, RS, RW and D0-D7, and of `more`, such as [`Line::E2`].
    pub fn parallel(out: W, clock: Clock, more: &[Line]) -> io::Result<Self> {
        let is_wanted = |line: &&Line| {
            more.contains(line) || !matches!(line, Line::E2 | Line::Backlight | Line::Vdd)
        };
        let lines: Vec<Line> = Line::ALL.iter().filter(is_wanted).copied().collect();
        let names: Vec<String> = lines.iter().map(Line::to_string).collect();
        Self::new(out, clock, lines, &names)
    }

    /// A VCD of SCL and SDA.
    pub fn i2c(out: W, clock: Clock) -> io::Result<Self> {
        Self::new(out, clock, Vec::new(), &["SCL".into(), "SDA".into()])
    }

    fn new(mut out: W, clock: Clock, lines: Vec<Line>, names: &[String]) -> io::Result<Self> {
        // PulseView makes a sample of every step, so the steps should be no finer than need be.
        let resolution = match clock {
            Clock::Steps(step) | Clock::Samples(step) => step,
            Clock::Unknown => Time::from_us(1),
        };
        let coarsest = if lines.is_empty() { 4 } else { 6 };
        let finest = if resolution < Time::from_ns(1) && resolution > Time::ZERO { 0 } else { 3 };
        let power = (finest..=coarsest)
            .rev()
            .find(|&power| resolution > Time::ZERO && resolution.as_ps() % 10_i64.pow(power) == 0)
            .unwrap_or(finest);
        writeln!(out, "$version dotglass format {FORMAT} $end")?;
        if clock == Clock::Unknown {
            writeln!(out, "$comment {UNTIMED} $end")?;
        } else if let Clock::Samples(period) = clock {
            writeln!(
                out,
                "$comment Acquisition with {0}/{0} channels at {1:.0} Hz $end",
                names.len(),
                1.0 / period.as_secs_f64()
            )?;
        }
        writeln!(
            out,
            "$timescale {} {} $end\n$scope module lcd $end",
            10_u32.pow(power % 3),
            ["ps", "ns", "us"][power as usize / 3]
        )?;
        for (identifier, name) in ('a'..).zip(names) {
            writeln!(out, "$var wire 1 {identifier} {name} $end")?;
        }
        writeln!(out, "$upscope $end\n$enddefinitions $end")?;
        let (step, levels) = (Time::from_ps(10_i64.pow(power)), vec![0; names.len()]);
        Ok(Self {
            out,
            lines,
            step,
            origin: None,
            tick: None,
            levels,
            last_event: Time::MIN,
            starting: None,
        })
    }

    fn stamp(&mut self, at: Time) -> io::Result<()> {
        let origin = *self.origin.get_or_insert(at.min(Time::ZERO));
        let tick = ((at - origin + self.step / 2).as_ps() / self.step.as_ps())
            .max(self.tick.map_or(0, |last| last.saturating_add(1)));
        writeln!(self.out, "#{}", self.tick.insert(tick))
    }

    fn change(&mut self, at: Time, levels: &[u8]) -> io::Result<()> {
        if levels != self.levels {
            // The first levels hold from the start.
            self.stamp(if self.tick.is_none() { at.min(Time::ZERO) } else { at })?;
            for ((identifier, new), old) in (b'a'..).zip(levels).zip(&mut self.levels) {
                if std::mem::replace(old, *new) != *new {
                    self.out.write_all(&[*new, identifier, b'\n'])?;
                }
            }
        }
        Ok(())
    }

    /// The lines are as `pins` from `at` on. A writer of I2C ignores this.
    pub fn pins(&mut self, at: Time, pins: Pins) -> io::Result<()> {
        let mut levels = [0; 14];
        for ((&line, level), &old) in self.lines.iter().zip(&mut levels).zip(&self.levels) {
            *level = match (pins.level(line), line) {
                (Level::Low, _) => b'0',
                (Level::Unknown, _) => b'x',
                (Level::Floating, Line::E | Line::E2) => old.max(b'0'),
                _ => b'1',
            };
        }
        if self.lines.is_empty() { Ok(()) } else { self.change(at, &levels[..self.lines.len()]) }
    }

    fn bus(&mut self, at: Time, scl: bool, sda: bool) -> io::Result<()> {
        self.change(at, &[b'0' + u8::from(scl), b'0' + u8::from(sda)])
    }

    /// One clock that rises at `at`, with SDA at `sda`.
    fn clock(&mut self, at: Time, period: Time, sda: bool) -> io::Result<()> {
        self.bus(at - period / 2, false, self.levels[1] == b'1')?;
        self.bus(at - period / 4, false, sda)?;
        self.bus(at, true, sda)
    }

    /// `event` happened at `at`. A writer of the module's own lines ignores this.
    pub fn event(&mut self, at: Time, event: I2cEvent) -> io::Result<()> {
        if !self.lines.is_empty() {
            return Ok(());
        }
        if self.tick.is_none() {
            self.last_event =
                at.min(Time::ZERO) - if at < I2C_PERIOD / 4 { I2C_PERIOD * 12 } else { Time::ZERO };
            self.bus(self.last_event, true, true)?;
        }
        // An export of decoded bytes gives an address no time of its own, so the bytes after it move.
        let room =
            |clocks: i64| ((at - self.last_event) / clocks).clamp(Time::from_ns(800), I2C_PERIOD);
        let (byte, ack) = match event {
            I2cEvent::Start => {
                self.starting = Some(at);
                return Ok(());
            }
            I2cEvent::Stop => {
                let period = room(1) / 2;
                self.last_event = at.max(self.last_event + period * 2);
                self.clock(self.last_event - period / 2, period, false)?;
                return self.bus(self.last_event, true, true);
            }
            I2cEvent::Address { address, read, ack } => (address << 1 | u8::from(read), ack),
            I2cEvent::Data { byte, ack } => (byte, ack),
        };
        let clocks = if self.starting.is_some() { 11 } else { 9 };
        let period = room(clocks).min(
            self.starting
                .filter(|&start| start < at)
                .map_or(Time::MAX, |start| ((at - start) / 9).max(Time::from_ns(800))),
        );
        let at = at.max(self.last_event + period * clocks);
        if self.starting.take().is_some() {
            if self.levels[1] == b'0' {
                self.clock(at - period * 10, period, true)?;
            }
            self.bus(at - period * 9, true, false)?;
        }
        let bits = u16::from(byte) << 1 | u16::from(!ack);
        self.last_event = at;
        (0..9).rev().try_for_each(|bit| self.clock(at - period * bit, period, bits >> bit & 1 != 0))
    }

    /// Ends the dump at `end`, and gives the output back.
    pub fn finish(mut self, end: Time) -> io::Result<W> {
        self.stamp(end)?;
        self.out.flush()?;
        Ok(self.out)
    }
}
