//! Where everything is, in millimetres from the picture's corner.
//!
//! The board, the window and the dots are the datasheet's. The bezel, the holes and the pads were in
//! drawings, and are placed as on most modules. Other glasses than 16x2 grow the board to fit.

use dotglass_spec::Geometry;
use dotglass_spec::module::{Dimensions, Size};
use std::fmt;

/// The desk that shows around the board.
const MARGIN: f32 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rect {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
}

impl Rect {
    fn centred(self, width: f32, height: f32) -> Self {
        Self {
            x: self.x + (self.width - width) / 2.0,
            y: self.y + (self.height - height) / 2.0,
            width,
            height,
        }
    }

    pub(crate) fn grown(self, by: f32) -> Self {
        self.centred(self.width + 2.0 * by, self.height + 2.0 * by)
    }

    pub(crate) fn moved(self, across: f32, down: f32) -> Self {
        Self { x: self.x + across, y: self.y + down, ..self }
    }

    pub(crate) fn right(self) -> f32 {
        self.x + self.width
    }

    pub(crate) fn bottom(self) -> f32 {
        self.y + self.height
    }
}

/// As the attributes of an SVG element.
impl fmt::Display for Rect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            r#"x="{:.3}" y="{:.3}" width="{:.3}" height="{:.3}""#,
            self.x, self.y, self.width, self.height
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub page: Rect,
    pub board: Rect,
    pub bezel: Rect,
    pub window: Rect,
    /// The first dot of the first cell.
    pub first_dot: Rect,
    pub dot_pitch: Size,
    pub character_pitch: Size,
    pub geometry: Geometry,
    /// Rows of dots in a cell.
    pub height: u8,
}

impl Layout {
    pub(crate) fn new(dimensions: &Dimensions, geometry: Geometry, tall_font: bool) -> Self {
        let height = if tall_font && geometry.rows() == 1 { 11 } else { 8 };
        let (pitch, character) = (dimensions.character_pitch, dimensions.character(height));
        let (columns, rows) = (f32::from(geometry.columns()), f32::from(geometry.rows()));
        let wider = (columns - 16.0) * pitch.width;
        let taller =
            (rows - 2.0) * pitch.height + character.height - dimensions.character(8).height;
        let size = Size {
            width: (dimensions.outline.width + wider).max(54.0),
            height: dimensions.outline.height + taller,
        };
        let page = Rect {
            x: 0.0,
            y: 0.0,
            width: size.width + 2.0 * MARGIN,
            height: size.height + 2.0 * MARGIN,
        };
        let board = page.grown(-MARGIN);
        let window = board.centred(
            dimensions.viewing_area.width + wider,
            dimensions.viewing_area.height + taller,
        );
        let active = board.centred(
            (columns - 1.0) * pitch.width + character.width,
            (rows - 1.0) * pitch.height + character.height,
        );
        Self {
            page,
            board,
            bezel: board
                .centred(window.width + 6.6, (window.height + 10.4).min(size.height - 11.4)),
            window,
            first_dot: Rect {
                width: dimensions.dot.width,
                height: dimensions.dot.height,
                ..active
            },
            dot_pitch: dimensions.dot_pitch,
            character_pitch: pitch,
            geometry,
            height,
        }
    }

    /// Every dot, with its index among the opacities.
    pub(crate) fn dots(&self) -> impl Iterator<Item = (usize, Rect)> {
        let columns = usize::from(self.geometry.columns());
        (0..columns * usize::from(self.geometry.rows())).flat_map(move |cell| {
            (0..usize::from(self.height) * 5).map(move |dot| {
                let across = (cell % columns) as f32 * self.character_pitch.width
                    + (dot % 5) as f32 * self.dot_pitch.width;
                let down = (cell / columns) as f32 * self.character_pitch.height
                    + (dot / 5) as f32 * self.dot_pitch.height;
                (cell * super::DOTS + dot, self.first_dot.moved(across, down))
            })
        })
    }
}
