//! A crosspoint, and a rectangle of them.

use egui::{Rect, Vec2, vec2};
use haasbox_unit::{CHANNELS, Channel, Channels, Side};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell {
    pub(super) input: Channel,
    pub(super) output: Channel,
}

impl Cell {
    pub(super) const FIRST: Self = Self { input: Channel::FIRST, output: Channel::FIRST };
    pub(super) const LAST: Self = Self { input: Channel::LAST, output: Channel::LAST };

    /// The cell nearest to a place that is given in columns across and rows down.
    pub(super) fn at(place: Vec2) -> Self {
        let channel = |index: f32| Channel::new(index as usize).unwrap_or(Channel::LAST);
        Self { input: channel(place.y), output: channel(place.x) }
    }

    /// Its top left corner, in columns and rows.
    pub(super) fn corner(self) -> Vec2 {
        vec2(self.output.index() as f32, self.input.index() as f32)
    }

    pub(super) fn channel(self, side: Side) -> Channel {
        [self.input, self.output][side.index()]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Selection {
    /// The corner at which the selection was begun.
    pub(super) anchor: Cell,
    pub(super) end: Cell,
}

impl Default for Selection {
    fn default() -> Self {
        Cell::FIRST.into()
    }
}

impl From<Cell> for Selection {
    fn from(cell: Cell) -> Self {
        Self { anchor: cell, end: cell }
    }
}

impl Selection {
    pub(super) const ALL: Self = Self { anchor: Cell::FIRST, end: Cell::LAST };

    /// Its first and last row, or column.
    pub(super) fn ends(self, side: Side) -> (Channel, Channel) {
        let (anchor, end) = (self.anchor.channel(side), self.end.channel(side));
        (anchor.min(end), anchor.max(end))
    }

    pub(super) fn channels(self, side: Side) -> Channels {
        let (first, last) = self.ends(side);
        Channels::span(first, last)
    }

    pub(super) fn contains(self, cell: Cell) -> bool {
        Side::BOTH.into_iter().all(|side| self.channels(side).contains(cell.channel(side)))
    }

    pub(super) fn cells(self) -> impl Iterator<Item = Cell> {
        let [inputs, outputs] = Side::BOTH.map(|side| self.channels(side));
        inputs
            .iter()
            .flat_map(move |input| outputs.iter().map(move |output| Cell { input, output }))
    }

    /// Extends the selection to whole rows, or to whole columns.
    pub(super) fn whole(mut self, side: Side) -> Self {
        let (anchor, end) = match side {
            Side::Input => (&mut self.anchor.output, &mut self.end.output),
            Side::Output => (&mut self.anchor.input, &mut self.end.input),
        };
        (*anchor, *end) = (Channel::FIRST, Channel::LAST);
        self
    }

    /// Where the selection lies on the screen, if the whole matrix covers `matrix`.
    pub(super) fn rect(self, matrix: Rect) -> Rect {
        let (anchor, end) = (self.anchor.corner(), self.end.corner());
        let place = |corner: Vec2| matrix.min + corner * matrix.size() / CHANNELS as f32;
        Rect::from_min_max(place(anchor.min(end)), place(anchor.max(end) + Vec2::splat(1.0)))
    }
}
