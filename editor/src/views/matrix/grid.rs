//! The scrolling field of cells, and what the pointer does in it.

use egui::{CursorIcon, Id, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind};
use egui::{Ui, UiBuilder, Vec2, WidgetInfo};
use haasbox_unit::{CHANNELS, Side};

use super::heat::HeatMap;
use super::{Cell, MatrixView, Quantity, Selection, Zoom, headers};
use crate::context::UiContext;
use crate::theme::{GROUND, HOVERED, QUIET, TEXT, WELL};
use crate::widgets::{Value, mark_manual};

/// A drag of this many points crosses a value's whole range.
const TRAVEL: f32 = 400.0;
/// The room that a scroll bar takes.
const BAR: f32 = 12.0;

/// Where the matrix lies on the screen.
#[derive(Clone, Copy)]
pub(super) struct GridLayout {
    /// The whole matrix, including what is scrolled out of view.
    pub(super) matrix: Rect,
    pub(super) view: Rect,
}

impl GridLayout {
    pub(super) fn cell_at(self, place: Pos2) -> Cell {
        Cell::at((place - self.matrix.min) / self.matrix.size() * CHANNELS as f32)
    }

    pub(super) fn visible(self) -> Selection {
        let view = self.view.shrink(1.0);
        Selection { anchor: self.cell_at(view.min), end: self.cell_at(view.max) }
    }
}

impl MatrixView {
    pub(super) fn grid(&mut self, ui: &mut Ui, cx: &UiContext) {
        let (_, whole) = ui.allocate_space(ui.available_size());
        let corner = whole.min + headers::size(cx);
        let size = (whole.max - corner - Vec2::splat(BAR)).max(Vec2::splat(BAR));
        let view = Rect::from_min_size(corner, size);
        let layout = GridLayout { matrix: self.zoom.place(cx.state(), view), view };

        for side in Side::BOTH {
            let response = headers::show(ui, cx, side, whole, layout, self.selection);
            if self.select(ui, &response, layout) {
                self.selection = self.selection.whole(side);
            }
        }
        self.scroll_bar(ui, layout, Vec2::X);
        self.scroll_bar(ui, layout, Vec2::Y);
        if ui.rect_contains_pointer(whole) {
            self.zoom.scroll(-ui.input(|input| input.smooth_scroll_delta()) / layout.matrix.size());
        }
        let response = ui.interact(view, Id::unique("crosspoints"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Grid, true, "Crosspoints"));
        self.take_pointer(ui, cx, &response, layout);
        let mut cells = ui.new_child(UiBuilder::new().max_rect(view));
        cells.shrink_clip_rect(view);
        self.paint(&cells, cx, layout);
    }

    /// Shows the scroll bar for one `axis`. An egui scroll area is not used, because it would
    /// spring back when a zoom moved its bounds.
    fn scroll_bar(&mut self, ui: &Ui, GridLayout { matrix, view }: GridLayout, axis: Vec2) {
        let across = axis.yx();
        let track = Rect::from_min_max(view.min + view.size() * across, view.max + BAR * across);
        let along = |place: Pos2| (place - matrix.min) / matrix.size() * view.size() * axis;
        let thumb = Rect::from_min_max(
            track.min + along(view.min),
            track.min + along(view.max) + BAR * across,
        );
        if (track.size() - thumb.size()).max_elem() < 1.0 {
            return;
        }
        let name = if axis == Vec2::X { "Scroll outputs" } else { "Scroll inputs" };
        let response = ui.interact(track, Id::unique(name), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::ScrollBar, true, name));
        let clicked_at = response.interact_pointer_pos().filter(|_| response.clicked());
        let moved = clicked_at.map_or(response.drag_delta(), |place| place - thumb.center());
        self.zoom.scroll(moved * axis / view.size());
        let fill = if response.hovered() || response.dragged() { QUIET } else { HOVERED };
        ui.painter().rect_filled(track.shrink2(3.0 * across), 3, WELL);
        ui.painter().rect_filled(thumb.shrink2(3.0 * across), 3, fill);
    }

    fn paint(&self, ui: &Ui, cx: &UiContext, layout: GridLayout) {
        let GridLayout { matrix, .. } = layout;
        HeatMap::new(self.quantity, cx.state()).paint(ui, cx.state(), matrix, layout.visible());
        for cell in layout.visible().cells() {
            let is_manual =
                |property| cx.manual.row(property, cell.input.index()).contains(cell.output);
            if self.quantity.properties().into_iter().any(is_manual) {
                let rect = Selection::from(cell).rect(matrix);
                let inset = (rect.size().min_elem() / 2.0).min(4.5);
                mark_manual(ui.painter(), rect.min + Vec2::splat(inset));
            }
        }
        if let Some(cell) = self.hovered {
            for side in Side::BOTH {
                let line = Selection::from(cell).whole(side).rect(matrix);
                ui.painter().rect_filled(line, 0, QUIET.gamma_multiply(0.08));
            }
        }
        // The outline is light on dark, so that it shows against any shade.
        for (width, colour) in [(3.0, GROUND), (2.0, TEXT)] {
            let stroke = Stroke::new(width, colour);
            ui.painter().rect_stroke(self.selection.rect(matrix), 0, stroke, StrokeKind::Inside);
        }
    }

    fn take_pointer(&mut self, ui: &Ui, cx: &UiContext, response: &Response, layout: GridLayout) {
        let (pinch, pressed_at, is_extending) = ui.input(|input| {
            (input.zoom_delta(), input.pointer.press_origin(), input.modifiers.shift)
        });
        if let Some(place) = response.hover_pos().filter(|_| pinch != 1.0) {
            let headroom = Zoom::headroom(layout.matrix.size() / CHANNELS as f32);
            self.zoom.magnify(pinch.min(headroom), (place - layout.view.min) / layout.view.size());
        }
        if response.drag_started() {
            let is_inside = |place| self.selection.contains(layout.cell_at(place));
            self.is_adjusting = pressed_at.is_some_and(is_inside) && !is_extending;
        }
        self.hovered = response.hover_pos().map(|place| layout.cell_at(place));
        let (quantity, anchor) = (self.quantity, self.selection.anchor);
        if self.is_adjusting && response.dragged() {
            self.hovered = Some(anchor);
            let value = Value::new("", quantity.value(cx.state(), anchor), quantity.scale());
            if let Some(value) = value.drag(response, TRAVEL) {
                self.set(ui, cx, quantity, value);
            }
        } else if self.select(ui, response, layout) && response.double_clicked() {
            let is_open = quantity == Quantity::Level
                && quantity.value(cx.state(), self.selection.anchor).is_finite();
            self.set(ui, cx, quantity, if is_open { quantity.scale().min } else { 0.0 });
        }
        if self.hovered.is_some_and(|cell| self.selection.contains(cell)) {
            ui.ctx().set_cursor_icon(CursorIcon::ResizeVertical);
        }
    }

    /// Follows a click or a drag, and returns whether there was one.
    fn select(&mut self, ui: &Ui, response: &Response, layout: GridLayout) -> bool {
        let is_active = response.clicked() || response.dragged();
        let Some(place) = response.interact_pointer_pos().filter(|_| is_active) else {
            return false;
        };
        let (pressed_at, is_extending) =
            ui.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
        if (response.clicked() || response.drag_started()) && !is_extending {
            self.selection.anchor = layout.cell_at(pressed_at.unwrap_or(place));
        }
        self.selection.end = layout.cell_at(place);
        // Fitting stops, or the cells would move under the pointer when an edit opens a crosspoint.
        self.zoom.is_fitting = false;
        if response.dragged() && !layout.view.contains(place) {
            let edge = layout.view.shrink(1.0).clamp(place);
            // Along a header, only that header's direction scrolls.
            let beyond =
                (place - response.rect.clamp(place)).clamp(-Vec2::splat(8.0), Vec2::splat(8.0));
            self.zoom.reveal(layout.cell_at(edge + beyond));
        }
        true
    }
}
