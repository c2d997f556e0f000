//! The bands as numbered points on the graph.

use egui::{
    Align2, CursorIcon, Id, Pos2, Rect, Response, Role, Sense, Stroke, Ui, Vec2, WidgetInfo,
};
use haasbox_unit::Decibels;
use haasbox_unit::eq::{Design, Hertz, Octaves, Slot};

use super::strip::{GAIN, ShownStrip, WIDTH};
use crate::theme::{self, ACCENT, GROUND, QUIET, TEXT, WELL};
use crate::widgets::{Plot, is_mid_gesture};

const RADIUS: f32 = 10.0;
/// How much slower a drag is with Shift held.
const FINE: f32 = 0.1;
/// Scrolling this many points crosses the whole range of widths.
const WHEEL_TRAVEL: f32 = 2000.0;

/// A drag or a turn of the wheel is tracked here, since the unit's answer comes a frame late.
#[derive(Default)]
pub(super) struct Handles {
    pub(super) chosen: Option<Slot>,
    held: Pos2,
    width_travel: Option<(Slot, f32)>,
}

impl Handles {
    pub(super) fn show(&mut self, ui: &Ui, plot: &Plot, strip: &ShownStrip<'_>) {
        let ground = ui.interact(plot.rect, Id::unique("response"), Sense::CLICK);
        ground.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Response"));
        if let Some(place) = ground.interact_pointer_pos().filter(|_| ground.double_clicked())
            && let Some(slot) = Slot::all().find(|&slot| !strip.is_used(slot))
        {
            let (hertz, gain) = plot.point(place);
            strip.add(slot, hertz, gain.clamp(GAIN.min, GAIN.max));
            self.chosen = Some(slot);
        }
        for slot in Slot::all() {
            if let Some(design) = strip.design(slot) {
                self.handle(ui, plot, strip, slot, design);
            }
        }
        if ui.rect_contains_pointer(plot.rect.expand(RADIUS)) {
            self.turn_wheel(ui, strip);
        }
    }

    fn handle(&mut self, ui: &Ui, plot: &Plot, strip: &ShownStrip<'_>, slot: Slot, design: Design) {
        let gain = if design.kind.has_gain() { design.gain.0 } else { 0.0 };
        let centre = plot.place(design.frequency.0, gain);
        let rect = Rect::from_center_size(centre, Vec2::splat(2.0 * RADIUS));
        let response = ui.interact(rect, Id::unique(("band", slot)), Sense::CLICK | Sense::DRAG);
        response
            .widget_info(|| WidgetInfo::labeled(Role::Slider, true, format!("Band {slot} handle")));
        if response.is_pointer_button_down_on()
            || response.hovered() && ui.input(|input| input.is_scrolling())
        {
            self.chosen = Some(slot);
        }
        if let Some(design) = self.drag(&response, plot, design) {
            strip.redesign(slot, design);
        } else if response.double_clicked() {
            strip.redesign(slot, Design { gain: Decibels(GAIN.default), ..design });
        } else if response.secondary_clicked() {
            strip.remove(slot);
        }

        // The handle of a band that is switched out is hollow.
        let (fill, ink) =
            if strip.eq.active.contains(slot) { (ACCENT, GROUND) } else { (WELL, QUIET) };
        let is_lit = self.chosen == Some(slot) || response.hovered();
        let edge = if is_lit { Stroke::new(2.0, TEXT) } else { Stroke::new(1.0, ink) };
        ui.painter().circle(centre, RADIUS, fill, edge);
        ui.painter().text(centre, Align2::CENTER_CENTER, slot, theme::bold(11.0), ink);
        response.on_hover_and_drag_cursor(CursorIcon::Move);
    }

    fn drag(&mut self, response: &Response, plot: &Plot, design: Design) -> Option<Design> {
        if response.drag_started() {
            self.held = response.rect.center();
        }
        let is_fine = response.ctx.input(|input| input.modifiers.shift);
        let moved = response.drag_delta() * if is_fine { FINE } else { 1.0 };
        (moved != Vec2::ZERO).then(|| {
            self.held += moved;
            let (hertz, gain) = plot.point(self.held);
            let gain = if design.kind.has_gain() { Decibels(gain) } else { design.gain };
            Design { frequency: Hertz(hertz), gain, ..design }
        })
    }

    fn turn_wheel(&mut self, ui: &Ui, strip: &ShownStrip<'_>) {
        let (turn, goes_on) =
            ui.input(|input| (input.smooth_scroll_delta().y, is_mid_gesture(input)));
        self.width_travel.take_if(|(slot, _)| !goes_on || Some(*slot) != self.chosen);
        if let Some(slot) = self.chosen.filter(|_| turn != 0.0)
            && let Some(design) = strip.design(slot).filter(|design| design.kind.has_width())
        {
            let (_, travel) = self.width_travel.get_or_insert((slot, WIDTH.travel(design.width.0)));
            *travel = (*travel + turn / WHEEL_TRAVEL).clamp(0.0, 1.0);
            strip.redesign(slot, Design { width: Octaves(WIDTH.value(*travel)), ..design });
        }
    }
}
