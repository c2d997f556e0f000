//! The master strip, with the bypass and the headphone preview.

use egui::{Ui, vec2};
use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::master::MasterCommand;
use haasbox_unit::{Decibels, Fade};

use super::strip;
use crate::context::UiContext;
use crate::theme::{AMBER, ROW};
use crate::widgets::{Button, Scale, Value};

pub(super) fn show(ui: &mut Ui, cx: &UiContext) {
    let state = cx.state();
    strip::frame(ui, cx, "Master", ("all outputs", None), |ui| {
        let size = vec2(ui.available_width(), ROW);
        let switch = |text, is_on| Button::new(text).size(size).colour(AMBER).on(is_on);
        switch("Bypass", state.master.bypassed).edit(ui, cx, MasterCommand::Bypass);
        (switch("Phones", state.headphones.on).named("Headphone preview on outputs 1 and 2")).edit(
            ui,
            cx,
            HeadphonesCommand::Enable,
        );
        strip::caption(ui, "Phones level");
        Value::new("Headphone level", state.headphones.level.0, Scale::PREVIEW).edit(
            ui,
            cx,
            size.x,
            |level| HeadphonesCommand::Level(Decibels(level)),
        );
        let set = |level| MasterCommand::Level { level, fade: Fade::NONE };
        strip::level(ui, cx, "Master level", state.master.gain(state.now), set);
    });
}
