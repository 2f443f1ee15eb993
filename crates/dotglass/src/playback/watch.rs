//! `--watch`: the glass in the bottom rows of the terminal, in real time.
//!
//! The rows above keep scrolling, so a program's own output and `--trace` stay readable, and the
//! terminal's modes are never touched.

use crate::console::{self, Stream};
use dotglass_diagnosis::Setup;
use dotglass_emulator::{Display, Time};
use dotglass_render::{Crystal, Picture, text};
use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const FRAME: Time = Time::from_ms(33);
/// How long the crystal gets to settle at the end.
const TAIL: Time = Time::from_ms(700);

pub(super) struct Watch {
    stream: Stream,
    crystal: Crystal,
    picture: Picture,
    /// The room for the glass in columns and rows, and the terminal row that it starts in.
    room: (usize, usize),
    top: usize,
    shown: Vec<String>,
    /// When playing began, by the wall clock and by the input's, and the next frame's moment.
    clock: Option<(Instant, Time, Time)>,
    drawn_at: Instant,
    interrupted: Arc<AtomicBool>,
}

impl Watch {
    pub(super) fn open(
        setup: &Setup,
        picture: &Picture,
        interrupted: &Arc<AtomicBool>,
    ) -> Option<Self> {
        let stream =
            [(Stream::Out, io::stdout().is_terminal()), (Stream::Err, io::stderr().is_terminal())]
                .into_iter()
                .find(|&(_, is_terminal)| is_terminal);
        let (columns, rows) = terminal_size::terminal_size()
            .map_or((80, 24), |(columns, rows)| (usize::from(columns.0), usize::from(rows.0)));
        let (crystal, room) = (Crystal::new(setup), (columns, rows.saturating_sub(3)));
        let height = text::live(&crystal, picture, room, false).len();
        let Some((stream, _)) = stream.filter(|_| height > 0) else {
            console::note(
                "--watch needs a terminal that is large enough for the glass, so it is left out",
            );
            return None;
        };
        let (picture, interrupted, top) = (picture.clone(), interrupted.clone(), rows - height);
        let watch = Self {
            stream,
            crystal,
            picture,
            room,
            top,
            shown: Vec::new(),
            clock: None,
            drawn_at: Instant::now(),
            interrupted,
        };
        // Make room for the glass and a line under it, and keep scrolling above them.
        watch.send(&format!(
            "{}\x1b[{}A\x1b7\x1b[1;{}r\x1b8",
            "\n".repeat(height + 1),
            height + 1,
            top - 1
        ));
        Some(watch)
    }

    /// Past `anstream`, which would strip the cursor movements under `NO_COLOR`.
    fn send(&self, text: &str) {
        let out: &mut dyn Write =
            if self.stream == Stream::Out { &mut io::stdout() } else { &mut io::stderr() };
        let _ = out.write_all(text.as_bytes()).and_then(|()| out.flush());
    }

    pub(super) fn until(&mut self, at: Time, display: &Display) {
        let (began, origin, mut next) = *self.clock.get_or_insert((Instant::now(), at, at));
        while next <= at && !self.interrupted.load(Ordering::Relaxed) {
            self.crystal.advance(next, display);
            let ahead = Duration::from_secs_f64((next - origin).as_secs_f64())
                .saturating_sub(began.elapsed());
            std::thread::sleep(ahead);
            // A source that cannot keep up should not wait for the terminal as well.
            if !ahead.is_zero() || Time::from(self.drawn_at.elapsed()) > FRAME / 2 {
                self.draw(next);
            }
            next += FRAME;
        }
        self.crystal.advance(at, display);
        self.clock = Some((began, origin, next));
    }

    fn draw(&mut self, at: Time) {
        let mut lines =
            text::live(&self.crystal, &self.picture, self.room, self.stream.has_colour());
        lines.push(format!("{:.2} s\x1b[K", at.as_secs_f64()));
        let changed =
            lines.iter().enumerate().filter(|&(index, line)| self.shown.get(index) != Some(line));
        self.send(&format!(
            "\x1b7{}\x1b8",
            changed
                .map(|(index, line)| format!("\x1b[{};1H{line}", self.top + index))
                .collect::<String>()
        ));
        (self.shown, self.drawn_at) = (lines, Instant::now());
    }

    pub(super) fn close(mut self, end: Time, display: &Display) {
        self.until(end + TAIL, display);
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.send(&format!("\x1b7\x1b[r\x1b[{};1H\x1b[J\x1b8", self.top));
    }
}
