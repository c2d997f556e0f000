//! Levels or delays as shades, all in one mesh, with numbers where they fit.

use egui::{Align2, Color32, Mesh, Rect, Sense, Ui, Vec2, vec2};
use haasbox_unit::State;
use haasbox_unit::value::Property;

use super::{Cell, Selection};
use crate::theme::{self, ACCENT, AMBER, GROUND, PANEL, QUIET, RAISED, SMALL, TEXT, WELL};
use crate::widgets::{Scale, mark_manual, paint_text};

/// Levels below this all have the darkest shade.
const FAINTEST: f32 = -48.0;
/// The brightest shade stands for the first of these, in milliseconds, that no delay exceeds.
const LONGEST: [f32; 8] = [10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0, 2500.0];
/// The smallest cell that has room for one number, and the smallest for both level and delay.
const NUMBERED: Vec2 = vec2(38.0, 18.0);
const TWICE_NUMBERED: Vec2 = vec2(60.0, 36.0);
/// The background changes after this many rows or columns, to help in counting.
const BANK: usize = 8;

/// What the shades stand for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Quantity {
    #[default]
    Level,
    Delay,
}

impl Quantity {
    pub(super) fn scale(self) -> Scale {
        match self {
            Self::Level => Scale::CUT,
            Self::Delay => Scale::DELAY,
        }
    }

    /// The properties of a crosspoint that are shown with this quantity.
    pub(super) fn properties(self) -> [Property; 2] {
        match self {
            Self::Level => [Property::CrosspointLevel, Property::CrosspointInvert],
            Self::Delay => [Property::CrosspointDelay, Property::CrosspointInvert],
        }
    }

    /// The crosspoint's present value, on [`Quantity::scale`].
    pub(super) fn value(self, state: &State, Cell { input, output }: Cell) -> f32 {
        match self {
            Self::Level => state.mixer.crosspoint_gain(input, output, state.now).decibels().0,
            Self::Delay => Scale::millis(state.mixer.crosspoint(input, output).delay.at(state.now)),
        }
    }
}

pub(super) struct HeatMap {
    quantity: Quantity,
    /// The values from the darkest shade to the brightest.
    range: Scale,
}

impl HeatMap {
    pub(super) fn new(quantity: Quantity, state: &State) -> Self {
        let (min, max) = match quantity {
            Quantity::Level => (FAINTEST, 0.0),
            Quantity::Delay => {
                let delays = Selection::ALL.cells().map(|cell| quantity.value(state, cell));
                let longest = delays.fold(0.0, f32::max);
                (0.0, LONGEST.into_iter().find(|&end| end >= longest).unwrap_or(longest))
            }
        };
        Self {
            quantity,
            range: Scale { decimals: 0, ..Scale::linear(min, max, 0.0, quantity.scale().unit) },
        }
    }

    fn shade(&self, travel: f32) -> Color32 {
        let hue = if self.quantity == Quantity::Level { ACCENT } else { AMBER };
        RAISED.lerp_to_gamma(hue, 0.12 + 0.88 * travel)
    }

    /// Draws the `visible` cells of a matrix that covers `matrix`.
    pub(super) fn paint(&self, ui: &Ui, state: &State, matrix: Rect, visible: Selection) {
        let size = Selection::default().rect(matrix).size();
        let holds = |least: Vec2| size.x >= least.x && size.y >= least.y;
        let pixel = 1.0 / ui.pixels_per_point();
        let snap = |place: egui::Pos2| (place / pixel).round() * pixel;
        let (mut mesh, under_numbers) = (Mesh::default(), ui.painter().add(egui::Shape::Noop));
        for cell in visible.cells() {
            let rect = Selection::from(cell).rect(matrix);
            let rect = Rect::from_min_max(snap(rect.min), snap(rect.max) - Vec2::splat(pixel));
            let (value, is_open) =
                (self.quantity.value(state, cell), Quantity::Level.value(state, cell).is_finite());
            let is_odd_bank = (cell.input.index() / BANK + cell.output.index() / BANK) % 2 == 1;
            let ground = if is_odd_bank { PANEL.lerp_to_gamma(RAISED, 0.3) } else { PANEL };
            // A delay that nobody hears is still shown, faintly.
            let is_set = is_open || value > 0.0;
            let travel = self.range.travel(value);
            let (fill, ink) = match (is_open, is_set) {
                (true, _) => (self.shade(travel), if travel > 0.55 { WELL } else { TEXT }),
                (false, true) => (ground.lerp_to_gamma(self.shade(travel), 0.2), QUIET),
                (false, false) => (ground, QUIET),
            };
            mesh.add_colored_rect(rect, fill);
            if state.mixer.crosspoint(cell.input, cell.output).inverted {
                cut_corner(&mut mesh, rect, ink);
            }
            if is_set && holds(NUMBERED) {
                self.number(ui, state, cell, rect, ink, holds(TWICE_NUMBERED));
            }
        }
        ui.painter().set(under_numbers, mesh);
    }

    fn number(&self, ui: &Ui, state: &State, cell: Cell, rect: Rect, ink: Color32, is_large: bool) {
        let text = |quantity: Quantity, show: fn(Scale, f32) -> String| {
            let value = quantity.value(state, cell);
            let decimals = usize::from(value.abs() < 100.0 || is_large);
            show(Scale { decimals, ..quantity.scale() }, value)
        };
        let write = |down: f32, text: String, font| {
            ui.painter().text(
                rect.center() + vec2(0.0, down),
                Align2::CENTER_CENTER,
                text,
                font,
                ink,
            );
        };
        if is_large {
            let other =
                if self.quantity == Quantity::Level { Quantity::Delay } else { Quantity::Level };
            write(-7.0, text(self.quantity, Scale::text), theme::bold(12.0));
            write(8.0, text(other, Scale::text), SMALL);
        } else {
            write(0.0, text(self.quantity, Scale::number), SMALL);
        }
    }

    /// Draws the key to the shades, the cut corner and the dot.
    pub(super) fn legend(&self, ui: &mut Ui) {
        const STEPS: usize = 24;
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 48.0), Sense::hover());
        let (bar, mut mesh) = (rect.with_max_y(rect.top() + 10.0), Mesh::default());
        for step in 0..STEPS {
            let left = bar.left() + bar.width() * step as f32 / STEPS as f32;
            mesh.add_colored_rect(
                bar.with_min_x(left),
                self.shade(step as f32 / (STEPS - 1) as f32),
            );
        }
        let marks = rect.with_min_y(bar.bottom() + 2.0);
        for (travel, align) in
            [(0.0, Align2::LEFT_TOP), (0.5, Align2::CENTER_TOP), (1.0, Align2::RIGHT_TOP)]
        {
            paint_text(ui, marks, align, &self.range.text(self.range.value(travel)), SMALL, QUIET);
        }
        for (left, text, is_inverted) in [(0.0, "Off", false), (60.0, "Polarity inverted", true)] {
            let key =
                Rect::from_min_size(rect.left_bottom() + vec2(left, -14.0), Vec2::splat(14.0));
            mesh.add_colored_rect(key, if is_inverted { self.shade(1.0) } else { RAISED });
            match is_inverted {
                true => cut_corner(&mut mesh, key, GROUND),
                false => mesh.add_colored_rect(key.shrink(1.0), PANEL),
            }
            ui.painter().text(
                key.right_center() + vec2(5.0, 0.0),
                Align2::LEFT_CENTER,
                text,
                SMALL,
                QUIET,
            );
        }
        ui.painter().add(mesh);
        let (_, row) = ui.allocate_space(vec2(rect.width(), 14.0));
        mark_manual(ui.painter(), row.left_center() + vec2(7.0, 0.0));
        let label = row.with_min_x(row.left() + 19.0);
        paint_text(ui, label, Align2::LEFT_CENTER, "Manual change", SMALL, QUIET);
    }
}

/// Draws the mark of inverted polarity.
fn cut_corner(mesh: &mut Mesh, cell: Rect, ink: Color32) {
    let (first, side) = (mesh.vertices.len() as u32, (cell.size().min_elem() * 0.7).min(10.0));
    for offset in [Vec2::ZERO, vec2(-side, 0.0), vec2(0.0, side)] {
        mesh.colored_vertex(cell.right_top() + offset, ink);
    }
    mesh.add_triangle(first, first + 1, first + 2);
}
