//! Which part of the matrix is in view, in columns and rows.

use egui::{Rect, Vec2, vec2};
use haasbox_unit::{CHANNELS, Gain, State};

use super::{Cell, Selection};

const WHOLE: Vec2 = Vec2::splat(CHANNELS as f32);
/// The largest size of a cell, in points.
const LARGEST_CELL: Vec2 = vec2(96.0, 48.0);

pub(super) struct Zoom {
    /// Until the user takes over, the view follows the channels that are in use.
    pub(super) is_fitting: bool,
    span: Vec2,
    origin: Vec2,
}

impl Default for Zoom {
    fn default() -> Self {
        Self { is_fitting: true, span: WHOLE, origin: Vec2::ZERO }
    }
}

impl Zoom {
    pub(super) fn show_all(&mut self) {
        *self = Self { is_fitting: false, ..Self::default() };
    }

    /// Where the whole matrix lies, if the part that is in view fills `view`.
    pub(super) fn place(&mut self, state: &State, view: Rect) -> Rect {
        let least = view.size() / LARGEST_CELL;
        if self.is_fitting
            && let Some((first, last)) = in_use(state)
        {
            let end = last + Vec2::splat(1.0);
            self.span = (end - first).max(least.ceil());
            // The first channels stay in view where there is room for them.
            self.origin = (end - self.span).min(first);
        }
        self.span = self.span.max(least).min(WHOLE);
        self.origin = self.origin.clamp(Vec2::ZERO, WHOLE - self.span);
        let cell = view.size() / self.span;
        Rect::from_min_size(view.min - self.origin * cell, WHOLE * cell)
    }

    /// Zooms about `pivot`, which is given as a share of the view's width and height.
    pub(super) fn magnify(&mut self, factor: f32, pivot: Vec2) {
        let span = (self.span / factor).min(WHOLE);
        self.origin += (self.span - span) * pivot;
        (self.is_fitting, self.span) = (false, span);
    }

    /// The factor by which cells of this size can still be magnified.
    pub(super) fn headroom(cell: Vec2) -> f32 {
        (LARGEST_CELL / cell).max_elem()
    }

    pub(super) fn magnify_around(&mut self, factor: f32, cell: Cell) {
        let pivot = (cell.corner() - self.origin) / self.span;
        self.magnify(factor, pivot.clamp(Vec2::ZERO, Vec2::splat(1.0)));
    }

    /// Scrolls by a `share` of the whole matrix each way.
    pub(super) fn scroll(&mut self, share: Vec2) {
        self.is_fitting &= share == Vec2::ZERO;
        self.origin += share * WHOLE;
    }

    /// Scrolls no further than it must to show `cell`.
    pub(super) fn reveal(&mut self, cell: Cell) {
        let corner = cell.corner();
        self.origin = self.origin.min(corner).max(corner + Vec2::splat(1.0) - self.span);
        self.is_fitting = false;
    }
}

/// The corners of the first and the last cell of the block that holds every open crosspoint.
pub(super) fn in_use(state: &State) -> Option<(Vec2, Vec2)> {
    let is_open = |&Cell { input, output }: &Cell| {
        let level = &state.mixer.crosspoint(input, output).level;
        level.target() != Gain::OFF || level.end() > state.now
    };
    let corners = Selection::ALL.cells().filter(is_open).map(|cell| (cell.corner(), cell.corner()));
    corners.reduce(|(first, last), (corner, _)| (first.min(corner), last.max(corner)))
}
