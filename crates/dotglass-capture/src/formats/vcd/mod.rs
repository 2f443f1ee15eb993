//! Value change dumps.
//!
//! The `vcd` crate would do but that it stops at GHDL's `U`, `H` and `L`, at names with spaces and
//! at comments that are not UTF-8, and puts no bound on a token.

mod tokens;

use super::text::Text;
use super::{Changes, Clock, Content, End, Levels, Opened, rate};
use crate::channel::{Channels, Sample, Tap, level_of, vector_bit};
use crate::error::{Error, Result, decode, quoted};
use crate::limits::{self, Tick};
use dotglass_emulator::Level;
use std::collections::HashMap;
use tokens::Tokens;

/// The signal that each identifier stands for. Most files need only those of one byte.
struct Identifiers {
    short: [Option<u32>; 256],
    long: HashMap<Box<[u8]>, u32>,
    count: u32,
}

impl Identifiers {
    #[inline]
    fn get(&self, identifier: &[u8]) -> Option<usize> {
        let signal = if let [byte] = *identifier {
            self.short[usize::from(byte)]
        } else {
            self.long.get(identifier).copied()
        };
        signal.map(|signal| signal as usize)
    }

    fn declare(&mut self, identifier: &[u8]) -> Result<usize> {
        if let Some(signal) = self.get(identifier) {
            return Ok(signal);
        } else if self.count as usize >= limits::SIGNALS {
            return Err(limits::too_many_signals());
        }
        match *identifier {
            [byte] => self.short[usize::from(byte)] = Some(self.count),
            _ if identifier.len() > 64 => {
                return Err(Error::new(format!(
                    "{} is too long for an identifier",
                    quoted(identifier)
                )));
            }
            _ => _ = self.long.insert(identifier.into(), self.count),
        }
        self.count += 1;
        Ok(self.count as usize - 1)
    }
}

struct Vcd {
    text: Text,
    identifiers: Identifiers,
    tick: Option<Tick>,
}

pub(super) fn recognises(head: &[u8]) -> bool {
    const KEYWORDS: [&[u8]; 6] =
        [b"$date", b"$version", b"$comment", b"$timescale", b"$scope", b"$var"];
    let first_word = |line: &[u8]| {
        KEYWORDS
            .contains(&line.trim_ascii().split(u8::is_ascii_whitespace).next().unwrap_or_default())
    };
    head.split(|byte| b"\r\n".contains(byte))
        .filter(|line| !line.trim_ascii().is_empty())
        .take(8)
        .any(first_word)
}

fn timescale(text: &str) -> Result<Tick> {
    const UNITS: [(&str, f64); 7] = [
        ("s", 1e15),
        ("ms", 1e12),
        ("us", 1e9),
        ("µs", 1e9),
        ("ns", 1e6),
        ("ps", 1e3),
        ("fs", 1.0),
    ];
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = UNITS.iter().find(|(unit, _)| unit.eq_ignore_ascii_case(&text[number.len()..]));
    let fs = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(unit)
        .map(|(number, (_, fs))| (number * fs).round())
        .filter(|fs| (1.0..=1e18).contains(fs));
    fs.map(|fs| Tick::from_femtoseconds(fs as u128))
        .ok_or_else(|| Error::new(format!("{} is no timescale", quoted(text.as_bytes()))))
}

pub(super) fn open(text: Text) -> Result<Opened> {
    let mut tokens = Tokens::new(text.open().0);
    let mut vcd = Vcd {
        text,
        identifiers: Identifiers { short: [None; 256], long: HashMap::new(), count: 0 },
        tick: None,
    };
    let (mut channels, mut sampled, mut is_timed) = (Channels::default(), None, true);
    let cut_off = |tokens: &Tokens| {
        Error::new("the file is cut off before $enddefinitions").on_line(tokens.line())
    };
    loop {
        let Some(keyword) = tokens.next()?.map(<[u8]>::to_vec) else {
            return Err(cut_off(&tokens));
        };
        if keyword[0] != b'$' {
            // sigrok-cli may print a line of its own first.
            if channels.list.is_empty() {
                continue;
            }
            return Err(Error::new(format!(
                "expected a $ keyword, and found {}",
                quoted(&keyword)
            ))
            .on_line(tokens.line()));
        }
        let words = tokens.until_end()?.ok_or_else(|| cut_off(&tokens))?;
        let joined = |from: usize| decode(&words.get(from..).unwrap_or_default().join(&b' '));
        let outcome = match &keyword[..] {
            b"$enddefinitions" => break,
            b"$timescale" => timescale(&joined(0)).map(|tick| vcd.tick = Some(tick)),
            b"$scope" => channels.enter(&joined(1)),
            b"$var" => vcd.declare(&words, &joined(3), &mut channels),
            other => {
                if other == b"$upscope" {
                    channels.leave();
                }
                is_timed &= joined(0) != crate::vcd_writer::UNTIMED;
                // Only a comment says that sigrok's export was sampled.
                sampled = sampled.or(joined(0)
                    .split_once("channels at")
                    .and_then(|(_, text)| rate(text))
                    .and_then(Tick::from_rate));
                Ok(())
            }
        };
        outcome.map_err(|error| error.on_line(tokens.line()))?;
    }
    let clock = match (vcd.tick.filter(|_| is_timed), sampled) {
        (None, _) => Clock::Unknown,
        (Some(tick), None) => Clock::Steps(tick.length()),
        (Some(tick), Some(sample)) => Clock::Samples(sample.length().max(tick.length())),
    };
    Ok(Opened { format: "VCD", clock, channels, content: Content::Levels(Box::new(vcd)) })
}

const UNDECLARED: &str = "an identifier that no $var declares";

enum Step {
    Time(u64),
    Other,
    /// The text ended, within a command or between two.
    End {
        whole: bool,
    },
}

struct Body<'a> {
    tokens: Tokens,
    identifiers: &'a Identifiers,
    taps: &'a [Tap],
    /// For each signal, a bit for each of its taps.
    tapped: Vec<u64>,
    sample: Sample,
    has_values: bool,
    letters: Vec<u8>,
}

impl Body<'_> {
    /// A single letter for a vector sets its lowest bit, and the others as a leading 0, x or z does.
    #[inline]
    fn set_all(&mut self, mut taps: u64, level: Level) {
        self.has_values = true;
        while taps != 0 {
            let index = taps.trailing_zeros() as usize;
            let is_padding = level == Level::High && self.taps[index].bit > 0;
            self.sample.set(index, if is_padding { Level::Low } else { level });
            taps &= taps - 1;
        }
    }

    #[inline]
    fn step(&mut self) -> Result<Step> {
        let Some(token) = self.tokens.next()? else { return Ok(Step::End { whole: true }) };
        let invalid = |token: &[u8], what: &str| Error::new(format!("{} is {what}", quoted(token)));
        let identifier = match *token {
            [b'#', ref digits @ ..] => {
                return ticks(digits)
                    .map(Step::Time)
                    .ok_or_else(|| invalid(token, "no time that fits 64 bits"));
            }
            [letter, ref identifier @ ..] if level_of(letter).is_some() => {
                let level = level_of(letter).unwrap_or_default();
                let signal = self.identifiers.get(identifier);
                let signal = signal.ok_or_else(|| invalid(identifier, UNDECLARED))?;
                self.set_all(self.tapped[signal], level);
                return Ok(Step::Other);
            }
            [kind @ (b'b' | b'B' | b'r' | b'R' | b's' | b'S'), ref letters @ ..] => {
                self.letters.clear();
                self.letters.extend_from_slice(if kind | 0x20 == b'b' { letters } else { b"x" });
                match self.tokens.next()? {
                    Some(identifier) => identifier,
                    None => return Ok(Step::End { whole: false }),
                }
            }
            [b'$', b'd', b'u', b'm', b'p', ..] | [b'$', b'e', b'n', b'd'] => {
                return Ok(Step::Other);
            }
            [b'$', ..] => {
                return Ok(if self.tokens.until_end()?.is_some() {
                    Step::Other
                } else {
                    Step::End { whole: false }
                });
            }
            _ => return Err(invalid(token, "neither a time nor a value")),
        };
        let mut taps = self.tapped
            [self.identifiers.get(identifier).ok_or_else(|| invalid(identifier, UNDECLARED))?];
        self.has_values = true;
        while taps != 0 {
            let index = taps.trailing_zeros() as usize;
            self.sample.set(
                index,
                vector_bit(&self.letters, self.taps[index].bit)
                    .ok_or_else(|| invalid(&self.letters, "no vector of bits"))?,
            );
            taps &= taps - 1;
        }
        Ok(Step::Other)
    }
}

#[inline]
fn ticks(digits: &[u8]) -> Option<u64> {
    // Nineteen digits cannot overflow, which spares a check on each.
    if (1..20).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit) {
        return Some(digits.iter().fold(0, |ticks, digit| ticks * 10 + u64::from(digit - b'0')));
    }
    std::str::from_utf8(digits).ok().filter(|text| !text.starts_with('+'))?.parse().ok()
}

impl Vcd {
    fn declare(&mut self, words: &[Vec<u8>], name: &str, channels: &mut Channels) -> Result<()> {
        let [kind, width, identifier, _name, ..] = words else {
            return Err(Error::new("a $var needs a type, a width, an identifier and a name"));
        };
        let width = ticks(width)
            .and_then(|width| u32::try_from(width).ok())
            .ok_or_else(|| Error::new(format!("{} is no width", quoted(width))))?;
        let signal = self.identifiers.declare(identifier)?;
        if !matches!(&kind[..], b"parameter" | b"real" | b"realtime" | b"string" | b"event") {
            channels.add(name, width, signal)?;
        }
        Ok(())
    }
}

impl Levels for Vcd {
    fn read(&self, taps: &[Tap], out: &mut Changes<'_>) -> Result<End> {
        let (text, broke_off) = self.text.open();
        let mut tokens = Tokens::new(text);
        while let Some(token) = tokens.next()? {
            let is_last = token == b"$enddefinitions";
            if token[0] == b'$' && (tokens.until_end()?.is_none() || is_last) {
                break;
            }
        }
        let mut tapped = vec![0; self.identifiers.count as usize];
        taps.iter().enumerate().for_each(|(index, tap)| tapped[tap.signal] |= 1 << index);
        let mut body = Body {
            tokens,
            identifiers: &self.identifiers,
            taps,
            tapped,
            sample: Sample::UNKNOWN,
            has_values: false,
            letters: Vec::new(),
        };
        let (tick, mut now) = (self.tick.unwrap_or(Tick::UNKNOWN), 0);
        let whole = loop {
            let step = body.step().and_then(|step| match step {
                Step::Time(ticks) if ticks < now => {
                    Err(Error::new(format!("time runs backwards, from #{now} to #{ticks}")))
                }
                step => Ok(step),
            });
            match step {
                Ok(Step::Time(ticks)) if ticks > now => {
                    if body.has_values && out.stops_at(body.sample) {
                        return Ok(End::stopped(body.sample.at));
                    }
                    (now, body.sample.at) = (
                        ticks,
                        tick.time(ticks).map_err(|error| error.on_line(body.tokens.line()))?,
                    );
                }
                Ok(Step::End { whole }) => break whole && !broke_off.get(),
                Ok(_) => {}
                Err(_) if body.tokens.is_at_end() => break false,
                Err(error) => return Err(error.on_line(body.tokens.line())),
            }
        };
        let stopped = body.has_values && out.stops_at(body.sample);
        Ok(End { at: body.sample.at, cut_off: (!whole).then(|| body.tokens.line()), stopped })
    }
}
