//! A column for each band, with its switch, its shape and its numbers.

use egui::{Align2, Popup, Rect, Stroke, StrokeKind, Ui, UiBuilder, Vec2, vec2};
use haasbox_unit::eq::{BANDS, Design, EqCommand, FilterKind, Hertz, Octaves, Slot};
use haasbox_unit::{Decibels, Strips};

use super::strip::{FREQUENCY, GAIN, ShownStrip, WIDTH};
use crate::theme::{self, ACCENT, PANEL, QUIET, ROW, SMALL};
use crate::widgets::{Button, Value, mark_manual, paint_text};

const MARGIN: f32 = 5.0;
const SPACING: f32 = 4.0;
const COLUMN_GAP: f32 = 3.0;
pub(super) const HEIGHT: f32 = 5.0 * ROW + 4.0 * SPACING + 2.0 * MARGIN;

/// Where each band starts, in hertz, when it is added by its button.
const STARTS: [f32; BANDS] =
    [80.0, 125.0, 200.0, 315.0, 500.0, 800.0, 1250.0, 2000.0, 3150.0, 5000.0, 8000.0, 12_500.0];
const SHAPES: [(FilterKind, &str); 7] = [
    (FilterKind::Bell, "Bell"),
    (FilterKind::LowShelf, "Low shelf"),
    (FilterKind::HighShelf, "High shelf"),
    (FilterKind::HighPass, "High pass"),
    (FilterKind::LowPass, "Low pass"),
    (FilterKind::Notch, "Notch"),
    (FilterKind::BandPass, "Band pass"),
];

pub(super) fn show(ui: &mut Ui, strip: &ShownStrip<'_>, chosen: &mut Option<Slot>) {
    let (_, all) = ui.allocate_space(vec2(ui.available_width(), HEIGHT));
    let pitch = (all.width() + COLUMN_GAP) / BANDS as f32;
    for slot in Slot::all() {
        let corner = all.min + vec2((pitch * slot.index() as f32).round(), 0.0);
        let rect = Rect::from_min_size(corner, vec2((pitch - COLUMN_GAP).floor(), HEIGHT));
        if ui.rect_contains_pointer(rect) && ui.input(|input| input.pointer.any_pressed()) {
            *chosen = Some(slot);
        }
        let is_chosen = *chosen == Some(slot) && strip.is_used(slot);
        let edge = if is_chosen { Stroke::new(1.0, ACCENT) } else { Stroke::NONE };
        ui.painter().rect(rect, 6, PANEL, edge, StrokeKind::Inside);
        let strips = Strips::on(strip.side, strip.channel);
        if strip.cx.is_manual(EqCommand::Clear { strips, slots: slot.into() }) {
            mark_manual(ui.painter(), rect.left_top() + Vec2::splat(2.0));
        }
        let ui = &mut ui.new_child(UiBuilder::new().id_salt(slot).max_rect(rect.shrink(MARGIN)));
        ui.spacing_mut().item_spacing = Vec2::splat(SPACING);
        if strip.is_used(slot) { band(ui, strip, slot) } else { empty_slot(ui, strip, slot) }
    }
}

fn empty_slot(ui: &mut Ui, strip: &ShownStrip<'_>, slot: Slot) {
    let size = vec2(ui.available_width(), ROW);
    let (_, head) = ui.allocate_space(size);
    paint_text(ui, head, Align2::CENTER_CENTER, &format!("Band {slot}"), theme::bold(12.0), QUIET);
    if Button::new("Add").named(&format!("Add band {slot}")).size(size).show(ui).clicked() {
        strip.add(slot, STARTS[slot.index()], 0.0);
    }
}

fn band(ui: &mut Ui, strip: &ShownStrip<'_>, slot: Slot) {
    ui.horizontal(|ui| {
        let is_in = strip.eq.active.contains(slot);
        let (text, name) =
            (format!("{slot} {}", if is_in { "In" } else { "Out" }), format!("Band {slot} in"));
        let (cross, width) = (vec2(20.0, ROW), ui.available_width());
        let size = vec2(width - cross.x - SPACING, ROW);
        if Button::new(&text).named(&name).on(is_in).size(size).show(ui).clicked() {
            strip.switch(slot, !is_in);
        }
        if Button::new("×").named(&format!("Remove band {slot}")).size(cross).show(ui).clicked() {
            strip.remove(slot);
        }
    });
    match strip.design(slot) {
        Some(design) => {
            if let Some(design) = parameters(ui, slot, design) {
                strip.redesign(slot, design);
            }
        }
        None => {
            ui.vertical_centered(|ui| {
                ui.label(egui::RichText::new("Sent as coefficients alone").font(SMALL).weak())
            });
        }
    }
}

/// Shows a band's shape and numbers, and returns the design that the user has just made.
fn parameters(ui: &mut Ui, slot: Slot, design: Design) -> Option<Design> {
    let (size, kind) = (vec2(ui.available_width(), ROW), design.kind);
    let text = SHAPES.iter().find(|shape| shape.0 == kind).map_or("", |shape| shape.1);
    let button = Button::new(text).named(&format!("Band {slot} shape")).size(size).show(ui);
    let mut shape = None;
    Popup::menu(&button).show(|ui| {
        for (option, text) in SHAPES {
            if Button::new(text).on(option == kind).size(vec2(100.0, ROW)).show(ui).clicked() {
                shape = Some(Design { kind: option, ..design });
            }
        }
    });
    let mut field = |name: &str, value, scale, is_used: bool| {
        if !is_used {
            ui.allocate_space(size);
            return None;
        }
        Value::new(&format!("Band {slot} {name}"), value, scale).field(ui, size.x)
    };
    let frequency = field("frequency", design.frequency.0, FREQUENCY, true);
    let gain = field("gain", design.gain.0, GAIN, kind.has_gain());
    let width = field("width", design.width.0, WIDTH, kind.has_width());
    (shape.or(frequency.map(|hertz| Design { frequency: Hertz(hertz), ..design })))
        .or(gain.map(|gain| Design { gain: Decibels(gain), ..design }))
        .or(width.map(|width| Design { width: Octaves(width), ..design }))
}
