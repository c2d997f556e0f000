//! The numbers and names of the rows and columns, which stay in view.

use std::f32::consts::FRAC_PI_2;

use egui::epaint::TextShape;
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, Id, Rect, Response, Role, Sense, Ui, Vec2, WidgetInfo, pos2, vec2};
use haasbox_unit::{Channel, Side};

use super::grid::GridLayout;
use super::{Cell, Selection};
use crate::context::UiContext;
use crate::theme::{self, BODY, QUIET, RAISED, SMALL, TEXT};
use crate::widgets::paint_text;

const ROW_NUMBER: f32 = 26.0;
const COLUMN_NUMBER: f32 = 20.0;
/// The least room for a label, by side. Where cells are smaller, some have no label.
const LABEL_ROOM: [f32; 2] = [12.0, 17.0];
/// In a column at least this wide, a name is written across and not up.
const WIDE: f32 = 60.0;

/// The width of the rows' headers and the height of the columns'.
pub(super) fn size(cx: &UiContext) -> Vec2 {
    let has_names = |side| Channel::all().any(|channel| !cx.name(side, channel).is_empty());
    vec2(
        if has_names(Side::Input) { 124.0 } else { 64.0 },
        if has_names(Side::Output) { 76.0 } else { 34.0 },
    )
}

/// Draws one side's headers, between the edge of the `whole` and the cells.
pub(super) fn show(
    ui: &mut Ui,
    cx: &UiContext,
    side: Side,
    whole: Rect,
    layout: GridLayout,
    selection: Selection,
) -> Response {
    let GridLayout { matrix, view } = layout;
    let corner = Rect::from_min_max(whole.min, view.min);
    let (header, title, align) = match side {
        Side::Input => {
            (Rect::from_x_y_ranges(corner.x_range(), view.y_range()), "INPUTS", Align2::LEFT_BOTTOM)
        }
        Side::Output => {
            (Rect::from_x_y_ranges(view.x_range(), corner.y_range()), "OUTPUTS", Align2::RIGHT_TOP)
        }
    };
    paint_text(ui, corner.shrink2(vec2(4.0, 1.0)), align, title, SMALL, QUIET);
    let response = ui.interact(header, Id::unique(("headers", side)), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Group, true, format!("{side:?} headers")));

    let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(header));
    // A label may be larger than its cell.
    ui.shrink_clip_rect(header.expand(3.0));
    let cell = Selection::default().rect(matrix).size();
    let step = (LABEL_ROOM[side.index()] / [cell.y, cell.x][side.index()]).ceil() as usize;
    let selected = selection.whole(side).rect(matrix);
    ui.painter().rect_filled(across(side, header, selected), 3, RAISED);
    for channel in layout.visible().channels(side).iter() {
        if (channel.index() + 1).is_multiple_of(step.next_power_of_two()) {
            let line = Selection::from(Cell { input: channel, output: channel }).rect(matrix);
            let ink = if selection.channels(side).contains(channel) { TEXT } else { QUIET };
            let label = if side == Side::Input { row } else { column };
            label(
                &ui,
                across(side, header, line),
                &channel.to_string(),
                cx.name(side, channel),
                ink,
            );
        }
    }
    response
}

/// The part of `header` that is in line with `cells`.
fn across(side: Side, header: Rect, cells: Rect) -> Rect {
    match side {
        Side::Input => Rect::from_x_y_ranges(header.x_range().shrink(2.0), cells.y_range()),
        Side::Output => Rect::from_x_y_ranges(cells.x_range(), header.y_range().shrink(2.0)),
    }
}

fn row(ui: &Ui, rect: Rect, number: &str, name: &str, ink: Color32) {
    let (left, right) =
        rect.shrink2(vec2(4.0, 0.0)).split_left_right_at_x(rect.right() - ROW_NUMBER);
    paint_text(ui, right, Align2::RIGHT_CENTER, number, theme::bold(11.0), ink);
    let font = if rect.height() >= 18.0 { BODY } else { SMALL };
    paint_text(ui, left, Align2::LEFT_CENTER, name, font, TEXT);
}

fn column(ui: &Ui, rect: Rect, number: &str, name: &str, ink: Color32) {
    let (top, bottom) = rect.split_top_bottom_at_y(rect.bottom() - COLUMN_NUMBER);
    ui.painter().text(bottom.center(), Align2::CENTER_CENTER, number, theme::bold(11.0), ink);
    let mut job = LayoutJob::simple_singleline(name.into(), SMALL, TEXT);
    if rect.width() >= WIDE {
        job.wrap = TextWrapping { max_width: top.width() - 6.0, max_rows: 3, ..Default::default() };
        job.halign = egui::Align::Center;
        let galley = ui.painter().layout_job(job);
        ui.painter().galley(top.center_bottom() - vec2(0.0, galley.size().y), galley, TEXT);
    } else {
        job.wrap = TextWrapping::truncate_at_width(top.height());
        let galley = ui.painter().layout_job(job);
        let start = pos2(top.center().x - galley.size().y / 2.0, top.bottom());
        ui.painter().add(TextShape::new(start, galley, TEXT).with_angle(-FRAC_PI_2));
    }
}
