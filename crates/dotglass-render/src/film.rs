//! An animated GIF of a run.

use crate::picture::{Layout, rasterise};
use crate::{Crystal, Picture};
use color_quant::NeuQuant;
use dotglass_diagnosis::Setup;
use dotglass_emulator::{Display, Time};
use std::collections::HashMap;
use std::io;

/// A frame's length, in GIF's hundredths of a second.
const DELAY: u16 = 4;
const FRAME: Time = Time::from_ms(10 * DELAY as i64);
/// Frames that differ. This bounds the memory and the file.
const FRAMES: usize = 1_500;
/// How long the crystal gets to settle after the end.
const TAIL: Time = Time::from_ms(1_500);
const PIXELS_PER_MM: f32 = 10.0;
const LEVELS: f32 = 48.0;

#[derive(Clone, Debug)]
struct Frame {
    levels: Vec<u8>,
    backlight: bool,
    delay: u16,
}

/// Films the glass at 25 frames a second, with the crystal's rise and fall.
#[derive(Clone, Debug)]
pub struct Film {
    crystal: Crystal,
    frames: Vec<Frame>,
    next: Option<Time>,
    cut_at: Option<Time>,
}

impl Film {
    /// For a module that is set up like this.
    pub fn new(setup: &Setup) -> Self {
        Self { crystal: Crystal::new(setup), frames: Vec::new(), next: None, cut_at: None }
    }

    /// The module has been as `display` up to `at`.
    pub fn until(&mut self, at: Time, display: &Display) {
        let mut unchanged = 0;
        while self.cut_at.is_none() && *self.next.get_or_insert(at) <= at {
            let now = self.next.unwrap_or(at);
            self.crystal.advance(now, display);
            let levels: Vec<u8> = self
                .crystal
                .opacities()
                .iter()
                .map(|opacity| (opacity * LEVELS).round() as u8)
                .collect();
            // After a still spell longer than any blink, nothing changes before `at`.
            let count =
                if unchanged > 100 { ((at - now).as_ps() / FRAME.as_ps()).max(1) } else { 1 };
            let (is_full, backlight) = (self.frames.len() == FRAMES, display.backlight());
            match self.frames.last_mut() {
                Some(last) if last.levels == levels && last.backlight == backlight => {
                    last.delay = (i64::from(last.delay) + count * i64::from(DELAY))
                        .min(u16::MAX.into()) as u16;
                    unchanged += 1;
                }
                _ if is_full => self.cut_at = Some(now),
                _ => {
                    self.frames.push(Frame { levels, backlight, delay: DELAY });
                    unchanged = 0;
                }
            }
            self.next = Some(now + FRAME * count);
        }
        if self.cut_at.is_none() {
            self.crystal.advance(at, display);
        }
    }

    /// Ends the film with `display` at `end`. Returns what had to be left out, if anything.
    pub fn finish(&mut self, end: Time, display: &Display) -> Option<String> {
        self.until(end, display);
        let omission = self.omission();
        self.until(end + TAIL, display);
        self.cut_at = self.cut_at.filter(|_| omission.is_some());
        omission
    }

    fn omission(&self) -> Option<String> {
        self.cut_at
            .map(|at| format!("the animation stops at {at:#}, after its limit of {FRAMES} frames"))
    }

    /// Writes the finished film as a GIF that loops. A still beginning is cut to half a second.
    pub fn write_gif(
        &self,
        picture: &Picture,
        display: &Display,
        out: impl io::Write,
    ) -> io::Result<()> {
        let layout = picture.layout(display);
        let [width, height] =
            [layout.page.width, layout.page.height].map(|mm| (mm * PIXELS_PER_MM) as u16);
        let mut encoder = gif::Encoder::new(out, width, height, &[]).map_err(io::Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
        if let Some(omission) = self.omission() {
            encoder
                .write_raw_extension(gif::Extension::Comment.into(), &[omission.as_bytes()])
                .map_err(io::Error::other)?;
        }
        let (mut sets, mut previous) = ([None, None], None::<&Frame>);
        for frame in &self.frames {
            let set = sets[usize::from(frame.backlight)]
                .get_or_insert_with(|| Set::new(picture, &layout, frame.backlight));
            let mut image = match previous.filter(|previous| previous.backlight == frame.backlight)
            {
                Some(previous) => set.changes(previous, frame),
                None => set.whole(frame, height),
            };
            image.delay =
                if previous.replace(frame).is_none() { frame.delay.min(50) } else { frame.delay };
            encoder.write_frame(&image).map_err(io::Error::other)?;
        }
        encoder.into_inner().map(drop).map_err(io::Error::other)
    }
}

/// The module with its backlight on, or off. A frame is a blend of two pictures of it, with every
/// dot clear and with every dot dark, which is far quicker than drawing each frame.
struct Set {
    width: usize,
    clear: Vec<u8>,
    dark: Vec<u8>,
    /// For each dot: its index, and its columns and rows of pixels.
    dots: Vec<(usize, [std::ops::Range<usize>; 2])>,
    /// The dot that each pixel belongs to.
    owners: Vec<usize>,
    palette: NeuQuant,
    nearest: HashMap<[u8; 4], u8>,
}

impl Set {
    fn new(picture: &Picture, layout: &Layout, backlight: bool) -> Self {
        let [clear, dark] = [0.0, 1.0].map(|opacity| {
            rasterise(
                &picture.compose(layout, backlight, false, |_| opacity),
                layout,
                PIXELS_PER_MM,
            )
        });
        let (width, clear, dark) = (clear.width() as usize, clear.take(), dark.take());
        let pixels = |from: f32, to: f32| {
            (from * PIXELS_PER_MM).floor() as usize..(to * PIXELS_PER_MM).ceil() as usize
        };
        let dots: Vec<_> = layout
            .dots()
            .map(|(index, dot)| (index, [pixels(dot.x, dot.right()), pixels(dot.y, dot.bottom())]))
            .collect();
        let mut owners = vec![usize::MAX; clear.len() / 4];
        // A pixel that two dots touch goes to the one that has its centre.
        for centred in [false, true] {
            for (index, dot) in layout.dots() {
                let dot = dot.grown(if centred { -0.045 } else { 0.0 });
                pixels(dot.y, dot.bottom())
                    .for_each(|y| owners[y * width..][pixels(dot.x, dot.right())].fill(index));
            }
        }
        let mut set = Self {
            width,
            clear,
            dark,
            dots,
            owners,
            palette: NeuQuant::new(30, 256, &[0; 4]),
            nearest: HashMap::new(),
        };
        // One palette serves every later frame, so it learns the glass at every level.
        let window = layout.window.grown(-1.0);
        let glass = pixels(window.y, window.bottom())
            .flat_map(|y| pixels(window.x, window.right()).map(move |x| y * width + x));
        set.palette = NeuQuant::new(
            1,
            256,
            &glass.flat_map(|pixel| set.blend(pixel, (pixel % 49) as u8)).collect::<Vec<u8>>(),
        );
        set
    }

    fn blend(&self, pixel: usize, level: u8) -> [u8; 4] {
        std::array::from_fn(|channel| {
            let (clear, dark) = (
                f32::from(self.clear[pixel * 4 + channel]),
                f32::from(self.dark[pixel * 4 + channel]),
            );
            (clear + (dark - clear) * f32::from(level) / LEVELS) as u8
        })
    }

    fn colour(&self, pixel: usize, frame: &Frame) -> [u8; 4] {
        self.blend(pixel, frame.levels.get(self.owners[pixel]).copied().unwrap_or(0))
    }

    fn whole(&self, frame: &Frame, height: u16) -> gif::Frame<'static> {
        let mut rgba: Vec<u8> =
            (0..self.owners.len()).flat_map(|pixel| self.colour(pixel, frame)).collect();
        rgba.iter_mut().skip(3).step_by(4).for_each(|alpha| *alpha = 255);
        gif::Frame {
            dispose: gif::DisposalMethod::Keep,
            ..gif::Frame::from_rgba_speed(self.width as u16, height, &mut rgba, 3)
        }
    }

    /// The smallest rectangle that has every dot that changed, clear but for those dots.
    fn changes(&mut self, previous: &Frame, frame: &Frame) -> gif::Frame<'static> {
        const CLEAR: u8 = 255;
        let differs = |dot: usize| previous.levels.get(dot) != frame.levels.get(dot);
        let span = |axis: usize| {
            let ranges = self
                .dots
                .iter()
                .filter(|(index, _)| differs(*index))
                .map(|(_, ranges)| ranges[axis].clone());
            ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..1)
        };
        let (columns, rows) = (span(0), span(1));
        let mut buffer = Vec::new();
        for pixel in rows
            .clone()
            .flat_map(|y| columns.clone().map(move |x| (x, y)))
            .map(|(x, y)| y * self.width + x)
        {
            let colour = self.colour(pixel, frame);
            let nearest = || self.palette.index_of(&colour).min(usize::from(CLEAR) - 1) as u8;
            buffer.push(if differs(self.owners[pixel]) {
                *self.nearest.entry(colour).or_insert_with(nearest)
            } else {
                CLEAR
            });
        }
        let image = gif::Frame::from_palette_pixels(
            columns.len() as u16,
            rows.len() as u16,
            buffer,
            self.palette.color_map_rgb(),
            Some(CLEAR),
        );
        gif::Frame {
            left: columns.start as u16,
            top: rows.start as u16,
            dispose: gif::DisposalMethod::Keep,
            ..image
        }
    }
}
