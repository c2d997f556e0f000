//! Labelled rows, lists and menus.

use egui::{Align2, Popup, Rect, Response, Role, Sense, Shape, Stroke, Ui, WidgetInfo, vec2};

use super::{Button, paint_text};
use crate::theme::{ACCENT, BODY, QUIET, RAISED, ROUNDING, ROW, TEXT};

pub(crate) const LABEL_WIDTH: f32 = 94.0;

/// Shows controls in a row, after a label that is as wide as those above and below it.
pub(crate) fn labelled<R>(ui: &mut Ui, label: &str, content: impl FnOnce(&mut Ui) -> R) -> R {
    let row = ui.horizontal(|ui| {
        let (_, rect) = ui.allocate_space(vec2(LABEL_WIDTH, ROW));
        paint_text(ui, rect, Align2::LEFT_CENTER, label, BODY, QUIET);
        content(ui)
    });
    row.inner
}

/// Adds a row to a list, for the caller to draw on. The chosen row has a bar down its edge.
pub(crate) fn list_row(ui: &mut Ui, name: &str, height: f32, is_chosen: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, is_chosen, name));
    if is_chosen {
        ui.painter().rect_filled(rect, ROUNDING, ACCENT.gamma_multiply(0.18));
        ui.painter().rect_filled(rect.with_max_x(rect.left() + 3.0), 1, ACCENT);
    } else if response.hovered() {
        ui.painter().rect_filled(rect, ROUNDING, RAISED);
    }
    response
}

/// Shows a row of a list or a menu that is only text, with a `remark` at its right.
pub(crate) fn item(ui: &mut Ui, text: &str, remark: &str, is_chosen: bool) -> Response {
    let response = list_row(ui, text, ROW, is_chosen);
    let rect = response.rect.shrink2(vec2(8.0, 0.0));
    let remark = ui.painter().text(rect.right_center(), Align2::RIGHT_CENTER, remark, BODY, QUIET);
    paint_text(ui, rect.with_max_x(remark.left() - 4.0), Align2::LEFT_CENTER, text, BODY, TEXT);
    response
}

/// Shows a button that opens a menu of `width`, which closes at a click.
pub(crate) fn menu(ui: &mut Ui, text: &str, width: f32, content: impl FnOnce(&mut Ui)) {
    let button = Button::new("").named(text);
    let label = ui.painter().layout_no_wrap(text.into(), BODY, TEXT);
    let response = button.size(vec2(label.size().x + 34.0, ROW)).show(ui);
    let Rect { min, max } = response.rect;
    ui.painter().galley(min + vec2(10.0, (ROW - label.size().y) / 2.0), label, TEXT);
    let tip = max - vec2(13.0, ROW / 2.0 - 3.0);
    let arrow = vec![tip + vec2(-4.0, -5.0), tip + vec2(4.0, -5.0), tip];
    ui.painter().add(Shape::convex_polygon(arrow, QUIET, Stroke::NONE));
    menu_of(&response, width, content);
}

/// Attaches a menu to `button`.
pub(crate) fn menu_of(button: &Response, width: f32, content: impl FnOnce(&mut Ui)) {
    Popup::menu(button).show(|ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 2.0;
        content(ui);
    });
}
