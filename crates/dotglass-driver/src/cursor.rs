//! Where the next character goes.

use dotglass_spec::Geometry;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    pub row: u8,
    /// Past either edge, it waits there for the next character, so a full row and a newline do not
    /// skip a row.
    pub column: u8,
    pub controller: u8,
    pub address: u8,
    /// The controller's own address counter is at `address`.
    pub sent: bool,
    /// It was put at an address, not a cell, and runs on through DDRAM as the controller does.
    pub raw: bool,
}

impl Cursor {
    /// Returns whether the glass has that cell.
    pub(crate) fn go_to(&mut self, geometry: Geometry, row: u8, column: u8) -> bool {
        let Some(cell) = geometry.locate(row, column) else { return false };
        let sent = self.sent && (self.controller, self.address) == (cell.controller, cell.address);
        *self = Self {
            row,
            column,
            controller: cell.controller,
            address: cell.address,
            sent,
            raw: false,
        };
        true
    }

    /// Goes to the start of the next row, or of this one. After the last row comes the first.
    pub(crate) fn start_row(&mut self, geometry: Geometry, next: bool, rightwards: bool) {
        let row = self.row.wrapping_add(next.into());
        let column = if rightwards { 0 } else { geometry.columns().wrapping_sub(1) };
        self.go_to(geometry, if row < geometry.rows() { row } else { 0 }, column);
    }

    /// Follows the controller's address counter one step.
    pub(crate) fn step(&mut self, geometry: Geometry, rightwards: bool) {
        let by = if rightwards { 1 } else { u8::MAX };
        self.address = match (self.address.wrapping_add(by), geometry.needs_two_lines()) {
            (0x28, true) => 0x40,
            (0x3F, true) => 0x27,
            (0xFF, true) => 0x67,
            (0xFF, false) => 0x4F,
            (0x68, true) | (0x50, false) => 0x00,
            (address, _) => address,
        };
        self.column = self.column.wrapping_add(by);
        if !self.raw && !self.go_to(geometry, self.row, self.column) {
            // A visible cursor shows where the next character will go.
            let (row, column) = (self.row, self.column);
            self.start_row(geometry, true, rightwards);
            (self.row, self.column) = (row, column);
        }
    }

    /// Follows a Cursor Shift. Against the way of writing, an edge leads to the row before.
    pub(crate) fn shift(&mut self, geometry: Geometry, rightwards: bool, writes_rightwards: bool) {
        self.step(geometry, rightwards);
        if !self.raw && self.column >= geometry.columns() && rightwards != writes_rightwards {
            self.row = self.row.checked_sub(1).unwrap_or(geometry.rows().wrapping_sub(1));
            self.start_row(geometry, false, rightwards);
        }
    }

    pub(crate) fn go_to_address(&mut self, geometry: Geometry, address: u8) {
        let is_lower =
            self.controller == 1 || geometry.rows() == 4 && address & 0x3F >= geometry.columns();
        let row = u8::from(geometry.rows() > 1 && address >= 0x40) + 2 * u8::from(is_lower);
        *self = Self { row, address, sent: false, raw: true, ..*self };
    }
}
