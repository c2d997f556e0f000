//! The plan itself: what is in sight, and what the pointer does there.

use egui::{CursorIcon, Id, Pos2, Rect, Response, Role, Sense, Ui, Vec2, WidgetInfo, vec2};
use haasbox_unit::stage::Point;

use super::floor::FloorPicture;
use super::marks;
use super::object::StageObject;
use crate::context::UiContext;
use crate::theme::WELL;
use crate::widgets::viewport::{LEAST, Viewport, flat, flipped};

/// Room for names around the outermost objects, in points.
const MARGIN: f32 = 56.0;
/// How near the pointer must be to grab an object, in points.
const REACH: f32 = 13.0;
/// The least and the most points to a metre.
const ZOOMS: (f32, f32) = (0.2, 600.0);

#[derive(Default)]
pub(super) struct PlanView {
    /// The bounds of all that has been on the plan since `basis` changed. They never shrink, so
    /// that the view does not shift as objects move.
    bounds: Option<Rect>,
    /// How many loudspeakers there are, and where the floor plan is.
    basis: (usize, Option<Rect>),
    /// The centre and the scale, once the user has chosen them.
    chosen_view: Option<(Pos2, f32)>,
    /// The offset from the pointer to the object that it is dragging.
    grip: Vec2,
}

impl PlanView {
    /// Shows the plan. Returns the object that has just been dragged, and where to.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        cx: &UiContext,
        objects: &[(StageObject, Point)],
        floor: &FloorPicture,
        chosen: &mut Option<StageObject>,
    ) -> Option<(StageObject, Point)> {
        let (rect, ground) =
            ui.allocate_exact_size(ui.available_size(), Sense::CLICK | Sense::DRAG);
        ground.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Plan"));
        if !ui.input(|input| input.pointer.any_down()) {
            self.extend_bounds(objects, floor.extent());
        }
        let viewport = self.pan_and_zoom(ui, &ground);
        chosen.take_if(|_| ground.clicked());

        let mut dragged = None;
        for &(object, point) in objects {
            let place = viewport.to_window(flat(point));
            let area = Rect::from_center_size(place, Vec2::splat(2.0 * REACH)).intersect(rect);
            if !area.is_positive() {
                continue;
            }
            let response =
                ui.interact(area, Id::unique(("plan", object)), Sense::CLICK | Sense::DRAG);
            response.widget_info(|| {
                WidgetInfo::selected(Role::Button, true, *chosen == Some(object), object)
            });
            if response.clicked() || response.drag_started() {
                *chosen = Some(object);
                self.grip = place - ui.input(|input| input.pointer.press_origin()).unwrap_or(place);
            }
            if let Some(pointer) =
                response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO)
            {
                let [x, y] = viewport.dropped_at(pointer + self.grip);
                dragged = Some((object, Point { x, y, ..point }));
            }
            response.on_hover_cursor(CursorIcon::Grab);
        }

        let painter = ui.painter_at(rect);
        painter.rect_filled(rect, 6, WELL);
        floor.paint(&painter, viewport);
        viewport.paint_grid(&painter);
        marks::paint(&painter, cx, viewport, objects, *chosen);
        dragged
    }

    /// A place for a new object: near the middle of the view, and clear of the others.
    pub(super) fn free_place(&self, cx: &UiContext) -> Point {
        let bounds = self.bounds.unwrap_or(LEAST);
        let (centre, step) = (
            self.chosen_view.map_or(bounds.center(), |(centre, _)| centre),
            (bounds.width() / 16.0).round().max(1.0),
        );
        let taken: Vec<_> =
            StageObject::all(cx).filter_map(|object| object.position(cx)).map(flat).collect();
        let nth = |n: i32| {
            centre.round()
                + step * vec2([0.0, 1.0, -1.0, 2.0, -2.0][n as usize % 5], (1 - n / 5) as f32)
        };
        let free = (0..100)
            .map(nth)
            .find(|place| taken.iter().all(|other| other.distance(*place) > 0.7 * step));
        let Pos2 { x, y } = free.unwrap_or(centre);
        Point::new(x + 0.0, y + 0.0, 0.0)
    }

    fn extend_bounds(&mut self, objects: &[(StageObject, Point)], floor: Option<Rect>) {
        let basis = (
            objects.iter().filter(|(object, _)| matches!(object, StageObject::Speaker(_))).count(),
            floor,
        );
        let kept = self.bounds.filter(|_| std::mem::replace(&mut self.basis, basis) == basis);
        let mut bounds = kept.or(floor).unwrap_or(LEAST);
        for &(_, point) in objects {
            bounds.extend_with(flat(point));
        }
        (self.bounds, self.basis) = (Some(bounds), basis);
    }

    /// The wheel zooms about the pointer, and a drag on the ground slides the plan.
    fn pan_and_zoom(&mut self, ui: &Ui, ground: &Response) -> Viewport {
        let (rect, bounds) = (ground.rect, self.bounds.unwrap_or(LEAST));
        let fitted =
            (rect.shrink(MARGIN).size() / bounds.size()).min_elem().clamp(ZOOMS.0, ZOOMS.1);
        let (centre, points_per_metre) = self.chosen_view.unwrap_or((bounds.center(), fitted));
        let mut viewport = Viewport { rect, centre, points_per_metre };
        let zoom =
            ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 300.0).exp());
        let pointer =
            ui.input(|input| input.pointer.hover_pos()).filter(|_| ground.contains_pointer());
        if let Some(pointer) = pointer.filter(|_| zoom != 1.0) {
            let under = viewport.to_metres(pointer);
            viewport.points_per_metre = (points_per_metre * zoom).clamp(ZOOMS.0, ZOOMS.1);
            viewport.centre += under - viewport.to_metres(pointer);
        }
        viewport.centre -= flipped(ground.drag_delta()) / viewport.points_per_metre;
        if (viewport.centre, viewport.points_per_metre) != (centre, points_per_metre) {
            self.chosen_view = Some((viewport.centre, viewport.points_per_metre));
        }
        viewport
    }
}
