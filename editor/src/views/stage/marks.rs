//! How objects look on the plan. Each kind has a shape of its own.

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};
use haasbox_unit::image::Image;
use haasbox_unit::stage::Point;
use haasbox_unit::value::Property;

use super::object::StageObject;
use crate::context::UiContext;
use crate::theme::{ACCENT, AMBER, GREEN, QUIET, SMALL, TEXT, WELL};
use crate::widgets::plan_marks::{self, RADIUS};
use crate::widgets::viewport::{Viewport, flat};
use crate::widgets::{Scale, mark_manual};

/// A loudspeaker that gets less than this, in decibels, has no ray.
const FAINTEST: f32 = -48.0;
/// Only this many of the loudest loudspeakers have their figures shown. More would hide the plan.
const LABELLED: usize = 8;

pub(super) fn paint(
    painter: &Painter,
    cx: &UiContext,
    viewport: Viewport,
    objects: &[(StageObject, Point)],
    chosen: Option<StageObject>,
) {
    let placed: Vec<_> =
        objects.iter().map(|&(object, at)| (object, viewport.to_window(flat(at)))).collect();
    let sender = placed
        .iter()
        .find(|&&(object, _)| Some(object) == chosen)
        .and_then(|&(object, place)| Some((place, object.row(cx)?)));
    let mut labels =
        Labels { painter, taken: placed.iter().map(|&(_, place)| around(place, RADIUS)).collect() };
    let feeds = sender.map(|(from, row)| rays(painter, &placed, from, &row)).unwrap_or_default();
    for &(object, place) in &placed {
        mark(painter, cx, object, place);
        if Some(object) == chosen {
            painter.circle_stroke(place, RADIUS + 6.0, Stroke::new(1.5, TEXT));
        }
    }
    let (sources, rest) = placed
        .iter()
        .partition::<Vec<_>, _>(|(object, _)| matches!(object, StageObject::Source(_)));
    for &(object, place) in sources {
        labels.add(place, object.name(cx), TEXT);
    }
    for (_, place, text) in feeds.into_iter().take(LABELLED) {
        labels.add(place, &text, ACCENT);
    }
    for &(object, place) in rest {
        labels.add(place, object.name(cx), QUIET);
    }
}

/// Draws a ray to each loudspeaker, as thick as it is loud. Returns their labels, loudest first.
fn rays(
    painter: &Painter,
    placed: &[(StageObject, Pos2)],
    from: Pos2,
    row: &Image,
) -> Vec<(f32, Pos2, String)> {
    let mut feeds = Vec::new();
    for &(object, to) in placed {
        let StageObject::Speaker(output) = object else { continue };
        let (level, delay) =
            (row.levels[output.index()].0, Scale::millis(row.delays[output.index()]));
        if level > FAINTEST {
            let strength = (1.0 - level / FAINTEST).min(1.0).powi(3);
            painter.line_segment(
                [from, to],
                Stroke::new(1.0 + 4.0 * strength, ACCENT.gamma_multiply(0.15 + 0.7 * strength)),
            );
            feeds.push((level, to, format!("{}\n{delay:.1} ms", Scale::LEVEL.text(level))));
        }
    }
    feeds.sort_by(|one, other| other.0.total_cmp(&one.0));
    feeds
}

fn mark(painter: &Painter, cx: &UiContext, object: StageObject, place: Pos2) {
    match object {
        StageObject::Speaker(output) => {
            let peak = cx.unit.snapshot.meters.outputs[output.index()].peak.decibels().0;
            plan_marks::speaker(painter, place, output, 1.0 + peak / 60.0);
        }
        StageObject::Image(image) => {
            let corners = [Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT]
                .map(|way| place + way * (RADIUS + 2.0));
            painter.add(Shape::convex_polygon(corners.into(), WELL, Stroke::new(1.5, AMBER)));
            plan_marks::number(painter, place, image, AMBER);
        }
        StageObject::Seat => {
            let ahead = Vec2::angled(-(90.0 + cx.state().stage.listener.facing.yaw).to_radians());
            let (stroke, ear) = (Stroke::new(1.5, GREEN), ahead.rot90());
            let nose = vec![
                place + ahead * 13.0,
                place + ahead * 6.0 + ear * 4.0,
                place + ahead * 6.0 - ear * 4.0,
            ];
            painter.add(Shape::convex_polygon(nose, GREEN, Stroke::NONE));
            painter.line_segment([place - ear * 11.0, place + ear * 11.0], Stroke::new(5.0, GREEN));
            painter.circle(place, 8.0, WELL, stroke);
        }
        StageObject::Source(input) => {
            let stage = &cx.state().stage;
            plan_marks::halo(painter, place, stage.sources[input.index()].width, ACCENT);
            // A source is hollow if the panner does not control its row.
            plan_marks::source(painter, place, input, ACCENT, stage.panned.contains(input));
            if cx.manual.columns(Property::Position).contains(input) {
                mark_manual(painter, place - Vec2::splat(0.8 * RADIUS));
            }
        }
    }
}

fn around(place: Pos2, reach: f32) -> Rect {
    Rect::from_center_size(place, Vec2::splat(2.0 * reach))
}

/// Puts each label where it covers nothing, or leaves it out.
struct Labels<'a> {
    painter: &'a Painter,
    taken: Vec<Rect>,
}

impl Labels<'_> {
    fn add(&mut self, place: Pos2, text: &str, colour: Color32) {
        if text.is_empty() {
            return;
        }
        let galley = self.painter.layout_no_wrap(text.into(), SMALL, colour);
        let away = galley.size() / 2.0 + Vec2::splat(RADIUS + 8.0);
        let sides = [vec2(0.0, away.y), vec2(0.0, -away.y), vec2(away.x, 0.0), vec2(-away.x, 0.0)];
        let is_free = |rect: &Rect| {
            self.painter.clip_rect().contains_rect(*rect)
                && !self.taken.iter().any(|other| other.intersects(*rect))
        };
        let rects =
            sides.map(|side| Rect::from_center_size(place + side, galley.size()).expand(1.0));
        if let Some(rect) = rects.into_iter().find(is_free) {
            self.painter.rect_filled(rect, 2, WELL.gamma_multiply(0.7));
            self.painter.galley(rect.shrink(1.0).min, galley, colour);
            self.taken.push(rect.expand2(vec2(6.0, 0.0)));
        }
    }
}
