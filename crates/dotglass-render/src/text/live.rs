//! The glass dot for dot, in a terminal.

use crate::picture::{Palette, Rgb};
use crate::{Crystal, Picture};
use anstyle::{RgbColor, Style};

/// The text for the dots from a column and a row on.
type Draw<'a> = &'a dyn Fn(usize, usize) -> String;

/// Lines that show `crystal` within `columns` by `rows` of text: two dots to a character where
/// there is room, and otherwise eight, in Braille patterns. Empty if not even that fits.
pub fn live(
    crystal: &Crystal,
    picture: &Picture,
    (columns, rows): (usize, usize),
    colour: bool,
) -> Vec<String> {
    let geometry = crystal.geometry();
    let (width, height) =
        (usize::from(geometry.columns()) * 6 + 3, usize::from(geometry.rows()) * 9 + 3);
    // A margin of two dots, and a gap of one between characters.
    let dot = |x: usize, y: usize| {
        let (x, y) =
            (x.checked_sub(2).filter(|x| x % 6 < 5)?, y.checked_sub(2).filter(|y| y % 9 < 8)?);
        crystal.opacity(y / 9, x / 6, y % 9, x % 6)
    };
    let Palette { centre, ink, .. } = picture.palette(crystal.backlight());
    let is_dark = |x, y| dot(x, y).is_some_and(|opacity| opacity > 0.4);
    let styled = |text: char, top: Rgb, bottom: Rgb| {
        let [top, bottom] = [top, bottom].map(|Rgb(r, g, b)| Some(RgbColor(r, g, b).into()));
        format!("{}{text}", Style::new().fg_color(top).bg_color(bottom))
    };
    let half_block = |x: usize, y: usize| {
        let shade = |y| centre.towards(ink, dot(x, y).unwrap_or(0.0));
        if colour {
            styled('▀', shade(y), shade(y + 1))
        } else {
            [" ", "▀", "▄", "█"][usize::from(is_dark(x, y)) | usize::from(is_dark(x, y + 1)) << 1]
                .into()
        }
    };
    let braille = |x: usize, y: usize| {
        let places = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
        let bits = places
            .iter()
            .rev()
            .fold(0, |bits, (across, down)| bits << 1 | u32::from(is_dark(x + across, y + down)));
        let pattern = char::from_u32(0x2800 + bits).unwrap_or(' ');
        if colour { styled(pattern, ink, centre) } else { pattern.into() }
    };
    let styles: [(usize, usize, Draw<'_>); 2] = [(1, 2, &half_block), (2, 4, &braille)];
    let Some((across, down, draw)) = styles.into_iter().find(|&(across, down, _)| {
        width.div_ceil(across) <= columns && height.div_ceil(down) <= rows
    }) else {
        return Vec::new();
    };
    let reset = if colour { anstyle::Reset.to_string() } else { String::new() };
    (0..height)
        .step_by(down)
        .map(|y| (0..width).step_by(across).map(|x| draw(x, y)).collect::<String>() + &reset)
        .collect()
}
