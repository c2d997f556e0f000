//! The status bar: the lights, the processor load, and the latest problem or else any advice.

use egui::{
    Align, Align2, Label, Layout, RichText, Role, ScrollArea, Sense, Stroke, Ui, WidgetInfo, vec2,
};
use haasbox_bridge::{DocumentEdit, Health};
use haasbox_feed::Notice;
use haasbox_protocol::Wire;
use haasbox_unit::MidiPort;

use super::host_advice::advice;
use crate::context::{UiAction, UiContext};
use crate::sound::SoundDevices;
use crate::theme::{AMBER, GAP, GREEN, QUIET, RED, ROW, SMALL, TEXT};
use crate::views::View;
use crate::widgets::{Button, menu, paint_text};

const PORTS: [(Wire, &str); 5] = [
    (Wire::Udp, "UDP"),
    (Wire::Osc, "OSC"),
    (Wire::Psn, "PSN"),
    (Wire::Midi(MidiPort::One), "MIDI 1"),
    (Wire::Midi(MidiPort::Two), "MIDI 2"),
];
/// A load above this share of real time is shown in red, since dropouts are near.
const HEAVY_LOAD: f32 = 0.7;

pub(super) fn show(
    ui: &mut Ui,
    cx: &UiContext,
    sound: Option<&dyn SoundDevices>,
    front: &mut View,
) {
    ui.horizontal_centered(|ui| {
        if let Some(status) = sound.map(SoundDevices::status)
            && light(ui, "Audio", status.health.iter().collect(), false)
        {
            *front = View::Control;
        }
        for (wire, name) in PORTS {
            let halves = cx.unit.ports.iter().filter(|port| port.wire == wire);
            if light(ui, name, halves.map(|port| &port.health).collect(), cx.log.is_active(wire)) {
                *front = View::Control;
            }
        }
        let load = cx.unit.facts.load;
        let text = format!(
            "DSP {:.0}%  ·  {} kHz",
            100.0 * load,
            f64::from(cx.unit.snapshot.rate.hertz()) / 1000.0
        );
        let colour = if load > HEAVY_LOAD { RED } else { QUIET };
        ui.add_sized([124.0, ROW], Label::new(RichText::new(text).font(SMALL).color(colour)));

        if let Some(problem) = &cx.log.problem {
            message(ui, cx, &format!("Problem: {problem}"), "Dismiss", UiAction::DismissProblem);
        } else if let Some(advice) = advice(cx.unit, ui.ctx().text_edit_focused()) {
            ui.add(Label::new(RichText::new(advice).color(AMBER)).truncate());
        }
    });
}

pub(super) fn notice(ui: &mut Ui, cx: &UiContext, notice: &str) {
    message(ui, cx, notice, "Dismiss the notice", UiAction::Edit(DocumentEdit::DismissNotice));
}

/// Shows the `first` notice about Source plugins, and a button that lists the `rest`.
pub(super) fn sources(ui: &mut Ui, cx: &UiContext, first: &Notice, rest: &[Notice]) {
    let offer = |ui: &mut Ui, notice: &Notice| {
        if let Some(remedy) = notice.remedy
            && Button::new(remedy.label()).show(ui).clicked()
        {
            cx.ask(UiAction::Remedy(remedy));
        }
    };
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if !rest.is_empty() {
            menu(ui, &format!("{} more", rest.len()), 620.0, |ui| {
                ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
                    for notice in rest {
                        ui.add(Label::new(&notice.text).wrap());
                        offer(ui, notice);
                        ui.add_space(GAP / 2.0);
                    }
                });
            });
        }
        offer(ui, first);
        ui.add(Label::new(RichText::new(&first.text).color(AMBER)).truncate());
    });
}

/// Shows some text, with a cross called `name` that asks for `action` when it is clicked.
fn message(ui: &mut Ui, cx: &UiContext, text: &str, name: &str, action: UiAction) {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if Button::new("×").named(name).size(vec2(ROW, ROW - 4.0)).show(ui).clicked() {
            cx.ask(action);
        }
        ui.add(Label::new(RichText::new(text).color(AMBER)).truncate());
    });
}

/// Shows a port's light, and returns whether it was clicked. The light is a ring if the port is
/// open, filled while it carries a message; a cross if it has failed; and a dash if it is off.
fn light(ui: &mut Ui, name: &str, halves: Vec<&Health>, is_active: bool) -> bool {
    let (rect, response) =
        ui.allocate_exact_size(vec2(22.0 + 6.5 * name.len() as f32, ROW), Sense::CLICK);
    let (painter, centre) = (ui.painter(), rect.left_center() + vec2(6.0, 0.0));
    let dash = |x, y, colour| {
        painter.line_segment([centre - vec2(x, y), centre + vec2(x, y)], Stroke::new(1.5, colour))
    };
    let has = |is: fn(&Health) -> bool| halves.iter().any(|half| is(half));
    let (state, colour) = if has(|health| matches!(health, Health::Failed(_))) {
        dash(3.5, 3.5, RED);
        dash(3.5, -3.5, RED);
        ("failed", RED)
    } else if has(|health| matches!(health, Health::Open(_))) {
        painter.circle_stroke(centre, 4.0, Stroke::new(1.5, GREEN));
        painter.circle_filled(centre, if is_active { 4.5 } else { 0.0 }, GREEN);
        ("open", TEXT)
    } else {
        dash(4.0, 0.0, QUIET);
        ("off", QUIET)
    };
    paint_text(ui, rect.with_min_x(rect.left() + 16.0), Align2::LEFT_CENTER, name, SMALL, colour);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{name} {state}")));
    let explain = |ui: &mut Ui| {
        for half in &halves {
            ui.label(match half {
                Health::Open(words) | Health::Failed(words) => words,
                Health::Off => "Off",
            });
        }
    };
    response.on_hover_ui(explain).clicked()
}
