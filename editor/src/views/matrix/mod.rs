//! The matrix: every crosspoint as a heat map, and beside it the means to change a range of them.

mod edits;
mod grid;
mod headers;
mod heat;
mod inspector;
mod keys;
mod selection;
mod words;
mod zoom;

use egui::{Frame, Label, Margin, Panel, Ui, vec2};
use haasbox_unit::Time;

use self::edits::RowValues;
use self::heat::Quantity;
use self::selection::{Cell, Selection};
use self::zoom::Zoom;
use crate::context::UiContext;
use crate::theme::{GAP, ROW};
use crate::widgets::{Button, choice};

const INSPECTOR_WIDTH: f32 = 236.0;
/// The factor by which one press of a zoom button magnifies.
const ZOOM_STEP: f32 = 1.4;

#[derive(Default)]
pub(super) struct MatrixView {
    quantity: Quantity,
    zoom: Zoom,
    selection: Selection,
    /// Whether the drag that is going on changes the selection's value, and not its extent.
    is_adjusting: bool,
    hovered: Option<Cell>,
    /// How long a typed or pasted value takes to arrive.
    fade: Time,
    copied: Vec<RowValues>,
}

impl MatrixView {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &UiContext) {
        self.take_keys(ui, cx);
        ui.horizontal(|ui| self.toolbar(ui, cx));
        // The inspector is drawn before the grid, so that a click in the grid ends any typing
        // before it moves the selection.
        let frame = Frame::NONE.inner_margin(Margin { left: GAP as i8, ..Margin::ZERO });
        let panel = Panel::right("crosspoint").frame(frame).show_separator_line(false);
        panel.resizable(false).exact_size(INSPECTOR_WIDTH).show(ui, |ui| self.inspector(ui, cx));
        self.grid(ui, cx);
    }

    fn toolbar(&mut self, ui: &mut Ui, cx: &UiContext) {
        let quantities = [(Quantity::Level, "Levels"), (Quantity::Delay, "Delays")];
        self.quantity = choice(ui, self.quantity, &quantities).unwrap_or(self.quantity);
        ui.add_space(GAP);
        if Button::new("In use").named("Fit the channels in use").show(ui).clicked() {
            self.zoom = Zoom::default();
        }
        if Button::new("All 64").show(ui).clicked() {
            self.zoom.show_all();
        }
        for (text, name, factor) in
            [("−", "Zoom out", 1.0 / ZOOM_STEP), ("+", "Zoom in", ZOOM_STEP)]
        {
            if Button::new(text).named(name).size(vec2(ROW, ROW)).show(ui).clicked() {
                self.zoom.magnify_around(factor, self.selection.anchor);
            }
        }
        ui.add_space(GAP);
        if let Some(cell) = self.hovered {
            ui.add(Label::new(words::reading(cx, cell)).truncate());
        }
    }
}
