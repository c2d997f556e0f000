//! The matrix's plan, on which a press or a drag puts this track's source.

use egui::{Align2, CursorIcon, Painter, Pos2, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use haasbox_feed::{Control, Inputs, Plan, SourceStatus};
use haasbox_unit::Channel;

use super::fields::REACH;
use super::{SourceHost, SourceSetting};
use crate::theme::{ACCENT, BODY, QUIET, WELL};
use crate::widgets::plan_marks;
use crate::widgets::viewport::{LEAST, Viewport, flat};

/// Room around the outermost marks, in points.
const MARGIN: f32 = 30.0;

#[derive(Default)]
pub(super) struct SourcePlan {
    /// The metres that are in view. They stay as they are during a drag.
    bounds: Option<Rect>,
    /// Where the pointer has put the source. The matrix's plan follows a moment later.
    held: Option<Pos2>,
}

impl SourcePlan {
    pub(super) fn show(&mut self, ui: &mut Ui, status: &SourceStatus, host: &mut dyn SourceHost) {
        let room = ui.available_size().max(vec2(3.0, 3.0) * MARGIN);
        let (rect, response) = ui.allocate_exact_size(room, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Plan"));
        let pointer = response.interact_pointer_pos();
        let bounds = self.bounds.filter(|_| pointer.is_some()).unwrap_or_else(|| bounds(status));
        let points_per_metre = (rect.shrink(MARGIN).size() / bounds.size()).min_elem();
        let viewport = Viewport { rect, centre: bounds.center(), points_per_metre };

        let held = pointer
            .map(|pointer| viewport.dropped_at(pointer).map(|metres| metres.clamp(-REACH, REACH)));
        if let Some(place) = held.filter(|&place| self.held != Some(place.into())) {
            for (axis, metres) in place.into_iter().enumerate() {
                let control = Control::Position(axis);
                // A cue may have taken the source away from where its parameter already is.
                if (host.get(SourceSetting::Control(control)) - metres).abs() < 0.0005 {
                    host.resend(control);
                }
                host.set(SourceSetting::Control(control), metres);
            }
        }
        (self.bounds, self.held) = (Some(bounds), held.map(Pos2::from));
        response.on_hover_cursor(CursorIcon::Crosshair);

        let painter = ui.painter_at(rect);
        painter.rect_filled(rect, 6, WELL);
        viewport.paint_grid(&painter);
        paint_others(&painter, viewport, &status.plan);
        if let Some(inputs) = status.inputs {
            self.paint_own(&painter, viewport, &status.plan, inputs, host);
        }
    }

    fn paint_own(
        &self,
        painter: &Painter,
        viewport: Viewport,
        plan: &Plan,
        inputs: Inputs,
        host: &dyn SourceHost,
    ) {
        let width = host.get(SourceSetting::Control(Control::Width)) / 100.0;
        let side =
            if inputs.second.is_some() { host.get(SourceSetting::Spread) / 2.0 } else { 0.0 };
        let mut is_placed = false;
        for (input, side) in inputs.channels().iter().zip([-side, side]) {
            let held = self.held.map(|middle| pos2(middle.x + side, middle.y));
            if let Some(metres) = held.or(plan.sources[input.index()].map(flat)) {
                plan_marks::halo(painter, viewport.to_window(metres), width, ACCENT);
                plan_marks::source(painter, viewport.to_window(metres), input, ACCENT, true);
                is_placed = true;
            }
        }
        let advice = match (plan.speakers.iter().any(Option::is_some), is_placed) {
            (false, _) => "Choose a rig first, in Haasbox's Stage view.",
            (true, false) => "Click the plan to place this track.",
            (true, true) => return,
        };
        let place = viewport.rect.center_bottom() - vec2(0.0, 20.0);
        painter.text(place, Align2::CENTER_BOTTOM, advice, BODY, ACCENT);
    }
}

/// The metres that hold the loudspeakers and this track. Other sources are left out, so that their
/// moves do not shift the view.
fn bounds(SourceStatus { plan, inputs, .. }: &SourceStatus) -> Rect {
    let own = inputs.iter().flat_map(|inputs| inputs.channels().iter());
    let own = own.filter_map(|input| plan.sources[input.index()]);
    let places = plan.speakers.iter().flatten().copied().chain(own).map(flat);
    places.fold(LEAST, |bounds, place| bounds.union(Rect::from_pos(place)))
}

fn paint_others(painter: &Painter, viewport: Viewport, plan: &Plan) {
    for channel in Channel::all() {
        if let Some(point) = plan.speakers[channel.index()] {
            plan_marks::speaker(painter, viewport.to_window(flat(point)), channel, 0.0);
        }
    }
    for point in plan.sources.into_iter().flatten() {
        painter.circle_filled(viewport.to_window(flat(point)), 3.0, QUIET);
    }
}
