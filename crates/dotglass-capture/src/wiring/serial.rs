//! Finds an I2C bus among channels, and a backpack on it.

use super::parallel::{Traffic, Verdict};
use super::search::Guess;
use super::{Certainty, Hints};
use crate::channel::Sample;
use crate::i2c::{self, Decoder};
use dotglass_emulator::{Adapter, Backpack, I2cEvent, Start, Time};
use dotglass_spec::Expander;
use std::collections::BTreeMap;

pub(super) type Events = Vec<(Time, I2cEvent)>;

/// Keeps the first few thousand events of each address, so that no chatty device crowds the display out.
#[derive(Default)]
pub(super) struct FairShare {
    pub events: Events,
    counts: BTreeMap<u8, usize>,
    address: u8,
}

impl FairShare {
    pub(super) fn push(&mut self, at: Time, event: I2cEvent) {
        if let I2cEvent::Address { address, .. } = event {
            self.address = address;
        }
        let count = self.counts.entry(self.address).or_default();
        *count += 1;
        if *count <= if Expander::Pcf8574.can_have_address(self.address) { 12_000 } else { 2_000 } {
            self.events.push((at, event));
        }
    }
}

pub(super) struct Decoded {
    pub taps: [usize; 2],
    pub glitch: Time,
    pub events: Events,
    whole: u64,
    broken: u64,
}

pub(super) fn decode(samples: &[Sample], taps: [usize; 2]) -> Decoded {
    let (glitch, mut events) = (i2c::glitch_for(samples, taps[0]), Vec::new());
    let mut decoder = Decoder::new(taps, glitch);
    let mut emit = |at, event| events.push((at, event));
    samples.iter().for_each(|sample| decoder.sample(sample, &mut emit));
    decoder.settle(Time::MAX, &mut emit);
    Decoded { taps, glitch, events, whole: decoder.whole, broken: decoder.broken }
}

impl Decoded {
    pub(super) fn is_i2c(&self) -> bool {
        self.whole > self.broken * 3 || self.broken == 0 && self.events.len() > 10
    }
}

/// Every pair of busy taps that carries I2C. `given` has the taps that the user fixed.
pub(super) fn buses(traffic: &Traffic<'_>, given: [Option<usize>; 2]) -> Vec<Decoded> {
    let busy: Vec<usize> = traffic.busiest().into_iter().take(8).map(|busy| busy.tap).collect();
    let [clocks, datas] = given.map(|tap| tap.map_or(busy.clone(), |tap| vec![tap]));
    let pairs = clocks
        .iter()
        .flat_map(|&scl| datas.iter().filter(move |&&sda| sda != scl).map(move |&sda| [scl, sda]));
    // A glance at the start rules most pairs out.
    let glance = &traffic.samples[..traffic.samples.len().min(4_000)];
    pairs
        .filter(|&taps| decode(glance, taps).broken < 20)
        .map(|taps| decode(traffic.samples, taps))
        .filter(Decoded::is_i2c)
        .collect()
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Device {
    pub backpack: Backpack,
    pub address: u8,
    pub start: Start,
    pub certainty: Certainty,
    pub score: f32,
}

fn pin(mask: u8) -> Option<usize> {
    (mask != 0).then(|| mask.trailing_zeros() as usize)
}

fn guess_of(backpack: &Backpack) -> Guess {
    let [d4, d5, d6, d7] = backpack.data.map(pin);
    let data = [None, None, None, None, d4, d5, d6, d7];
    Guess {
        e: pin(backpack.e),
        rs: pin(backpack.rs),
        rw: pin(backpack.rw),
        data,
        grounded: backpack.rw == 0,
    }
}

/// A wiring that no board has. A spare pin that ends high is taken for the backlight.
fn custom(expander: Expander, verdict: &Verdict, last: u64) -> Option<Backpack> {
    let (guess, number) = (verdict.guess, |tap: Option<usize>| tap.map(|tap| tap as u8));
    let [.., d4, d5, d6, d7] = guess.data.map(number);
    let backpack =
        Backpack::new(expander, number(guess.rs)?, number(guess.e)?, [d4?, d5?, d6?, d7?]);
    let backpack = number(guess.rw).map_or(backpack, |rw| backpack.with_rw(rw));
    let lit = (0..8).find(|&pin| last >> pin & 1 != 0 && !guess.taps().any(|tap| tap == pin));
    Some(number(lit).map_or(backpack, |pin| backpack.with_backlight(pin, false)))
}

/// What the device at `address` would be if it were this kind of expander.
fn as_expander(events: &Events, address: u8, expander: Expander, hints: &Hints) -> Option<Device> {
    let mut adapter = Adapter::new(Backpack::new(expander, 0, 0, [0; 4]), address).running();
    let mut samples = vec![Sample::binary(Time::MIN, 0)];
    for &(at, event) in events {
        adapter.i2c(event);
        if samples.last().is_some_and(|last| last.high != u64::from(adapter.port())) {
            samples.push(Sample::binary(at, adapter.port().into()));
        }
    }
    let traffic = Traffic { samples: &samples, taps: 8, start: hints.start };
    let device = |backpack, verdict: Verdict, certainty| Device {
        backpack,
        address,
        start: verdict.fit.start,
        certainty,
        score: verdict.fit.score,
    };
    if let Some(backpack) = hints.backpack {
        return Some(device(backpack, traffic.named(guess_of(&backpack))?, Certainty::Named));
    }
    // Each known board has its E on another pin, and `common` comes before its twin.
    let enable = traffic.busiest().first().map(|busy| busy.tap);
    let mut boards = Backpack::NAMED.iter().map(|&(_, board)| board);
    let board = boards.find(|board| board.expander == expander && pin(board.e) == enable);
    let verdict =
        traffic.decide(&Guess::default(), &board.as_ref().map(guess_of).unwrap_or_default())?;
    match (board, verdict.certainty) {
        (Some(board), Certainty::Named) => Some(device(
            board,
            verdict,
            if verdict.fit.score > -0.3 * verdict.fit.bytes as f32 {
                Certainty::Found
            } else {
                Certainty::Unsure
            },
        )),
        (_, certainty) => {
            let certainty =
                if certainty == Certainty::Unsure { certainty } else { Certainty::Found };
            Some(device(custom(expander, &verdict, samples.last()?.high)?, verdict, certainty))
        }
    }
}

/// The device that is most like a backpack, or the address that the host wanted one at.
pub(super) fn device(events: &Events, hints: &Hints) -> Option<Device> {
    // For each address: the bytes written to it, whether it answered, and how often it was called.
    let (mut devices, mut writing) = (BTreeMap::<u8, (usize, bool, usize)>::new(), None);
    for &(_, event) in events {
        match event {
            I2cEvent::Address { address, read, ack } => {
                let device = devices.entry(address).or_default();
                (device.1, device.2, writing) =
                    (device.1 | ack, device.2 + 1, (ack && !read).then_some(address));
            }
            I2cEvent::Data { .. } => {
                writing.into_iter().for_each(|address| devices.entry(address).or_default().0 += 1)
            }
            _ => writing = None,
        }
    }
    let possible = |address: u8| {
        hints.address.map_or(Expander::Pcf8574.can_have_address(address), |given| given == address)
    };
    let expanders = hints
        .backpack
        .map_or(vec![Expander::Pcf8574, Expander::Mcp23008], |backpack| vec![backpack.expander]);
    let written = devices.iter().filter(|&(&address, device)| possible(address) && device.0 > 0);
    let found = written.flat_map(|(&address, _)| {
        expanders.iter().filter_map(move |&expander| as_expander(events, address, expander, hints))
    });
    let best = found.reduce(|best, device| if device.score > best.score { device } else { best });
    // An expander that spells nothing may be relays, beside a display that does not answer.
    let unanswered = devices
        .iter()
        .filter(|&(&address, device)| possible(address) && !device.1 && device.2 > 4)
        .map(|(&address, _)| address)
        .next();
    best.filter(|best| best.certainty != Certainty::Unsure || unanswered.is_none()).or_else(|| {
        let likeliest = devices
            .iter()
            .filter(|&(&address, _)| possible(address))
            .max_by_key(|&(_, device)| device)
            .map(|(&address, _)| address);
        let shifted = devices
            .iter()
            .find(|&(&address, device)| {
                !device.1 && (possible(address >> 1) || possible(address << 1))
            })
            .map(|(&address, _)| address);
        let address = hints.address.or(unanswered).or(likeliest).or(shifted)?;
        let is_unread =
            hints.backpack.is_none() && devices.get(&address).is_some_and(|device| device.0 > 4);
        let (backpack, certainty) = (
            hints.backpack.unwrap_or(Backpack::COMMON),
            if is_unread { Certainty::Unsure } else { Certainty::Found },
        );
        Some(Device {
            backpack,
            address,
            start: hints.start.unwrap_or_default(),
            certainty,
            score: 0.0,
        })
    })
}
