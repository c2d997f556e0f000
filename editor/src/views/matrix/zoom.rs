//! Which part of the matrix is in view, in columns and rows.

use egui::{Vec2, vec2};
use haasbox_unit::{CHANNELS, Gain, State};

use super::{Cell, Selection};

const WHOLE: Vec2 = Vec2::splat(CHANNELS as f32);
/// In points.
const LARGEST_CELL: Vec2 = vec2(96.0, 48.0);
/// In cells: a smaller movement is not the user scrolling.
const ROUNDING_ERROR: f32 = 0.05;

pub(super) struct Zoom {
    /// Until the user takes over, the view follows the channels that are in use.
    pub(super) is_fitting: bool,
    span: Vec2,
    origin: Vec2,
    /// Whether the origin was last moved from here, and not by scrolling.
    has_jumped: bool,
}

impl Default for Zoom {
    fn default() -> Self {
        Self { is_fitting: true, span: WHOLE, origin: Vec2::ZERO, has_jumped: true }
    }
}

impl Zoom {
    pub(super) fn show_all(&mut self) {
        *self = Self { is_fitting: false, ..Self::default() };
    }

    /// The size of a cell in a view of this `size`.
    pub(super) fn cell_size(&mut self, state: &State, size: Vec2) -> Vec2 {
        if self.is_fitting
            && let Some((first, last)) = in_use(state)
        {
            self.span = (last - first + Vec2::splat(1.0)).max((size / LARGEST_CELL).ceil());
            // The first channels stay in view where there is room for them.
            self.jump((last + Vec2::splat(1.0) - self.span).min(first));
        }
        self.span = self.span.max(size / LARGEST_CELL).min(WHOLE);
        size / self.span
    }

    /// Keeps what is at `pivot`, a share of the view each way, where it is.
    pub(super) fn magnify(&mut self, factor: f32, pivot: Vec2) {
        let fixed = self.origin + self.span * pivot;
        (self.is_fitting, self.span) = (false, (self.span / factor).min(WHOLE));
        self.jump(fixed - self.span * pivot);
    }

    /// How much larger cells of this size can get.
    pub(super) fn headroom(cell: Vec2) -> f32 {
        (LARGEST_CELL / cell).max_elem()
    }

    pub(super) fn magnify_around(&mut self, factor: f32, cell: Cell) {
        let pivot = (cell.corner() - self.origin) / self.span;
        self.magnify(factor, pivot.clamp(Vec2::ZERO, Vec2::splat(1.0)));
    }

    /// Scrolls no further than it must to show `cell`.
    pub(super) fn reveal(&mut self, cell: Cell) {
        self.is_fitting = false;
        let corner = cell.corner();
        self.jump(self.origin.min(corner).max(corner + Vec2::splat(1.0) - self.span));
    }

    /// Where to scroll to, if that has changed.
    pub(super) fn take_jump(&mut self) -> Option<Vec2> {
        std::mem::take(&mut self.has_jumped).then_some(self.origin)
    }

    pub(super) fn follow_scrolling(&mut self, origin: Vec2) {
        if !self.has_jumped {
            self.is_fitting &= (origin - self.origin).length() < ROUNDING_ERROR;
            self.origin = origin;
        }
    }

    fn jump(&mut self, origin: Vec2) {
        (self.origin, self.has_jumped) = (origin.min(WHOLE - self.span).max(Vec2::ZERO), true);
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
