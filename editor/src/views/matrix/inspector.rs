//! The column beside the grid: the selection's values, the legend and a reminder of the gestures.

use egui::{Align, Label, Layout, RichText, ScrollArea, Ui, vec2};
use haasbox_unit::{Side, Time};

use super::heat::HeatMap;
use super::{Cell, MatrixView, Quantity, edits, words, zoom};
use crate::context::UiContext;
use crate::theme::{self, QUIET, ROW, SMALL};
use crate::widgets::{Button, Scale, Taper, Value, card};

const FIELD: f32 = 110.0;
const FADE: Scale = Scale { taper: Taper::Cubic, ..Scale::linear(0.0, 600.0, 0.0, "s") };
const GESTURES: &str = "Drag across cells to select them. Then type a number, or drag the selection up or down. \
    A double click opens or shuts a crosspoint. Ctrl and the wheel zoom.";

impl MatrixView {
    pub(super) fn inspector(&mut self, ui: &mut Ui, cx: &UiContext) {
        ScrollArea::vertical().id_salt("inspector").show(ui, |ui| {
            let is_empty = zoom::in_use(cx.state()).is_none();
            if is_empty {
                card(ui, "Nothing is routed yet", |ui| {
                    ui.label("Double-click a crosspoint and raise its faders in the Mixer, or:");
                    let size = vec2(ui.available_width(), ROW);
                    if Button::new("Route one to one").size(size).show(ui).clicked() {
                        edits::route_straight(cx);
                    }
                });
            }
            ui.scope_builder(egui::UiBuilder::new().id_salt("selection"), |ui| {
                card(ui, "Selection", |ui| self.fields(ui, cx))
            });
            card(ui, "Legend", |ui| HeatMap::new(self.quantity, cx.state()).legend(ui));
            if !is_empty {
                card(ui, "", |ui| ui.label(RichText::new(GESTURES).font(SMALL).color(QUIET)));
            }
        });
    }

    /// The selection's level or delay.
    pub(super) fn value(&self, cx: &UiContext, quantity: Quantity) -> Value<'static> {
        let name =
            if quantity == Quantity::Level { "Crosspoint level" } else { "Crosspoint delay" };
        let value = quantity.value(cx.state(), self.selection.anchor);
        let is_mixed = self.selection.cells().any(|cell| quantity.value(cx.state(), cell) != value);
        Value::new(name, value, quantity.scale()).mixed(is_mixed)
    }

    fn fields(&mut self, ui: &mut Ui, cx: &UiContext) {
        let state = cx.state();
        for side in Side::BOTH {
            let text = RichText::new(words::channels(cx, self.selection, side));
            ui.add(Label::new(text.font(theme::bold(13.0))).truncate());
        }
        for (quantity, text) in [(Quantity::Level, "Level"), (Quantity::Delay, "Delay")] {
            if let Some(value) = line(ui, text, |ui| self.value(cx, quantity).field(ui, FIELD)) {
                self.set(ui, cx, quantity, value);
            }
        }
        let is_inverted = |cell: Cell| state.mixer.crosspoint(cell.input, cell.output).inverted;
        let are_inverted = self.selection.cells().all(is_inverted);
        let text = match self.selection.cells().any(is_inverted) {
            _ if are_inverted => "Inverted",
            true => "mixed",
            false => "Normal",
        };
        let polarity = Button::new(text).named("Crosspoint polarity").on(are_inverted);
        if line(ui, "Polarity", |ui| polarity.size(vec2(FIELD, ROW)).show(ui)).clicked() {
            self.invert(cx, !are_inverted);
        }
        let fade = Value::new("Fade time", self.fade.seconds() as f32, FADE);
        if let Some(seconds) = line(ui, "Fade over", |ui| fade.field(ui, FIELD)) {
            self.fade = Time::from_millis((seconds * 1000.0).round() as u64);
        }
        ui.horizontal(|ui| {
            let size = vec2((ui.available_width() - ui.spacing().item_spacing.x) / 2.0, ROW);
            if Button::new("Copy rows").size(size).show(ui).clicked() {
                self.copy(ui, cx);
            }
            let paste = |ui: &mut Ui| Button::new("Paste rows").size(size).show(ui);
            if ui.add_enabled_ui(!self.copied.is_empty(), paste).inner.clicked() {
                self.paste(cx);
            }
        });
        if !(self.selection.channels(Side::Input) & state.stage.panned).is_empty() {
            let note = "Placed on the stage: its next move writes the row again.";
            ui.label(RichText::new(note).font(SMALL).color(QUIET));
        }
    }
}

/// Shows a caption on the left and a control on the right.
fn line<R>(ui: &mut Ui, text: &str, control: impl FnOnce(&mut Ui) -> R) -> R {
    let row = ui.horizontal(|ui| {
        ui.weak(text);
        ui.with_layout(Layout::right_to_left(Align::Center), control).inner
    });
    row.inner
}
