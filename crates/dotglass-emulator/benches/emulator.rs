//! The cost of a byte and of a frame: `cargo bench -p dotglass-emulator`.

use divan::{Bencher, black_box};
use dotglass_emulator::{
    Controller, Display, Geometry, Line, Module, Pins, Port, Rom, Start, Time,
};

const STEP: Time = Time::from_us(50);

fn main() {
    divan::main();
}

fn port() -> Port {
    Port::new(Controller::new(Module::GENERIC)).starting(Start::FourBit)
}

/// The six changes that send one character over four data lines.
fn changes(byte: u8) -> impl Iterator<Item = Pins> {
    let idle = Pins::FLOATING.with(Line::Rs, true).with(Line::Rw, false);
    [byte, byte << 4].into_iter().flat_map(move |nibble| {
        [false, true, false].map(|e| idle.with_data(nibble, 0xF0).with(Line::E, e))
    })
}

#[divan::bench(sample_size = 10_000)]
fn byte(bencher: Bencher) {
    let (mut chip, mut now) = (port().controller().clone(), Time::ZERO);
    bencher.bench_local(|| {
        now += STEP;
        black_box(&mut chip).write_data(now, black_box(b'A')).is_ok()
    });
}

#[divan::bench(sample_size = 10_000)]
fn byte_over_four_pins(bencher: Bencher) {
    let (mut port, mut now) = (port(), Time::ZERO);
    let changes: Vec<Pins> = changes(b'A').collect();
    bencher.bench_local(|| {
        now += STEP;
        for &pins in &changes {
            black_box(black_box(&mut port).drive(now, pins).is_some());
        }
    });
}

#[divan::bench(sample_size = 1_000)]
fn frame_of_16x2_dots(bencher: Bencher) {
    let mut display = Display::new(Geometry::C16X2, Rom::Japanese, port());
    for (index, pins) in (0..).zip((b'0'..b'0' + 80).flat_map(changes)) {
        display.drive(STEP * index, pins);
    }
    bencher.bench_local(|| _ = black_box(&black_box(&display).dots(Time::ZERO)));
}
