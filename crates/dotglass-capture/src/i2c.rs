//! Decodes I2C from the levels of SCL and SDA.

use crate::channel::Sample;
use dotglass_emulator::{I2cEvent, Level, Time};

/// Real captures have glitches of 62.5 ns, and the shortest clock pulse at 1 MHz is 260 ns.
const GLITCH: Time = Time::from_ns(120);

const SCL: usize = 0;
const SDA: usize = 1;

#[derive(Clone, Debug)]
pub(crate) struct Decoder {
    taps: [usize; 2],
    glitch: Time,
    levels: Option<[bool; 2]>,
    /// When each line left its level, until it has stayed away for longer than a glitch.
    pending: [Option<Time>; 2],
    /// The clocks since the last start and the bits that they brought, within a transaction.
    clocks: Option<(u64, u16)>,
    /// Transactions that ended after whole bytes, and that did not.
    pub whole: u64,
    pub broken: u64,
}

/// The longest pulse to ignore. A test bench may run the whole bus faster than a real glitch.
pub(crate) fn glitch_for(samples: &[Sample], scl: usize) -> Time {
    let edges: Vec<Time> = samples
        .windows(2)
        .filter(|pair| pair[0].level(scl) != pair[1].level(scl))
        .map(|pair| pair[1].at)
        .take(2_000)
        .collect();
    let mut pulses: Vec<Time> = edges.windows(2).map(|pair| pair[1] - pair[0]).collect();
    pulses.sort_unstable();
    pulses.get(pulses.len() * 3 / 4).map_or(GLITCH, |&usual| GLITCH.min(usual / 4))
}

impl Decoder {
    /// `taps` are the places of SCL and SDA in a sample.
    pub(crate) fn new(taps: [usize; 2], glitch: Time) -> Self {
        Self { taps, glitch, levels: None, pending: [None; 2], clocks: None, whole: 0, broken: 0 }
    }

    pub(crate) fn sample(&mut self, sample: &Sample, emit: &mut impl FnMut(Time, I2cEvent)) {
        self.settle(sample.at - self.glitch, emit);
        let levels =
            *self.levels.get_or_insert(self.taps.map(|tap| sample.level(tap) != Level::Low));
        for line in [SCL, SDA] {
            match sample.level(self.taps[line]) {
                Level::Unknown => {}
                level if (level != Level::Low) == levels[line] => self.pending[line] = None,
                _ => _ = self.pending[line].get_or_insert(sample.at),
            }
        }
    }

    /// Takes the edges that came by `until` as real.
    pub(crate) fn settle(&mut self, until: Time, emit: &mut impl FnMut(Time, I2cEvent)) {
        while let Some((at, before)) =
            self.pending.iter().flatten().min().copied().filter(|&at| at <= until).zip(self.levels)
        {
            let after = [SCL, SDA].map(|line| {
                before[line] != self.pending[line].take_if(|since| *since == at).is_some()
            });
            self.levels = Some(after);
            // SDA changing in the same sample as SCL is data, whichever way SCL went.
            let event = match (before[SCL], after[SCL]) {
                (true, true) => self.condition(after[SDA]),
                (false, true) => self.clock(after[SDA]),
                _ => None,
            };
            if let Some(event) = event {
                emit(at, event);
            }
        }
    }

    fn condition(&mut self, sda: bool) -> Option<I2cEvent> {
        let open = std::mem::replace(&mut self.clocks, (!sda).then_some((0, 0)));
        match open {
            // The clock rises once more for the stop or the repeated start itself.
            Some((clocks @ 9.., _)) if clocks % 9 <= 1 => self.whole += 1,
            Some(_) => self.broken += 1,
            None => {}
        }
        if sda { open.map(|_| I2cEvent::Stop) } else { Some(I2cEvent::Start) }
    }

    fn clock(&mut self, sda: bool) -> Option<I2cEvent> {
        let (clocks, bits) = self.clocks.as_mut()?;
        (*clocks, *bits) = (*clocks + 1, *bits << 1 | u16::from(sda));
        let (byte, ack) = ((*bits >> 1) as u8, !sda);
        match *clocks {
            9 => Some(I2cEvent::Address { address: byte >> 1, read: byte & 1 != 0, ack }),
            clocks => (clocks % 9 == 0).then_some(I2cEvent::Data { byte, ack }),
        }
    }
}
