//! What outside events may set off, and the contact closures that the hardware has on its back.

use egui::{Align2, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
use haasbox_unit::device::{DeviceCommand, Triggers};
use haasbox_unit::show::{GpiInput, ShowCommand};

use super::fields::advice;
use crate::context::UiContext;
use crate::theme::{BODY, GREEN, QUIET, ROW, TEXT};
use crate::widgets::{Button, Scale, Value, card, labelled, paint_text};

const ADDRESS: Scale = Scale { decimals: 0, ..Scale::linear(0.0, 255.0, 0.0, "") };

/// Shows the page. `address` is the number on the address lines when a contact closes.
pub(super) fn show(ui: &mut Ui, cx: &UiContext, address: &mut u8) {
    let device = &cx.state().device;
    card(ui, "Triggers", |ui| {
        labelled(ui, "Enabled", |ui| {
            let all = device.triggers;
            let mut switch = |text, is_on, set: fn(Triggers, bool) -> Triggers| {
                let name = format!("{text} triggers");
                let button = Button::new(text).named(&name).on(is_on);
                button.edit(ui, cx, |on| DeviceCommand::Triggers(set(all, on)));
            };
            switch("Cues", all.cues, |all, cues| Triggers { cues, ..all });
            switch("Playback", all.playback, |all, playback| Triggers { playback, ..all });
            switch("Tracking", all.tracking, |all, tracking| Triggers { tracking, ..all });
        });
    });
    card(ui, "Contact closures", |ui| {
        labelled(ui, "Address", |ui| {
            let field = Value::new("GPI address", f32::from(*address), ADDRESS);
            *address = field.field(ui, 56.0).map_or(*address, |new| new as u8);
        });
        labelled(ui, "GPI", |ui| {
            for (input, text) in
                [(GpiInput::Cue, "Cue contact"), (GpiInput::Playback, "Playback contact")]
            {
                if Button::new(text).show(ui).clicked() {
                    cx.operate(ShowCommand::Gpi { input, address: *address });
                }
            }
        });
        advice(ui, "Closes a contact, which fires the cue at that address.");
        labelled(ui, "GPO", |ui| {
            for (number, is_on) in (1..).zip(device.gpo) {
                light(ui, number, is_on);
            }
        });
    });
}

fn light(ui: &mut Ui, number: u8, is_on: bool) {
    let text = format!("{number} is {}", if is_on { "on" } else { "off" });
    let (rect, response) = ui.allocate_exact_size(vec2(84.0, ROW), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("GPO {text}")));
    let centre = rect.left_center() + vec2(7.0, 0.0);
    if is_on {
        ui.painter().circle_filled(centre, 6.0, GREEN);
    } else {
        ui.painter().circle_stroke(centre, 5.0, Stroke::new(1.5, QUIET));
    }
    paint_text(ui, rect.with_min_x(rect.left() + 20.0), Align2::LEFT_CENTER, &text, BODY, TEXT);
}
