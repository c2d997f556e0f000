//! A field or a switch for each of a Source's parameters.

use egui::{Grid, Popup, Ui, vec2};
use haasbox_feed::Control;
use haasbox_unit::{Channel, Engine};

use super::{SourceHost, SourceSetting};
use crate::theme::{RED, ROW};
use crate::widgets::{Button, Scale, Value, choice, labelled};

const FIELD: f32 = 74.0;
/// A position can be this many metres from the room's centre, as on the parameter's own scale.
pub(super) const REACH: f32 = 32.0;
const METRES: Scale = Scale { decimals: 2, ..Scale::linear(-REACH, REACH, 0.0, "m") };
const SPREAD: Scale = Scale { min: 0.0, default: 2.0, ..METRES };
const WIDTH: Scale = Scale { decimals: 0, ..Scale::linear(0.0, 100.0, 0.0, "%") };
const SEND: Scale = Scale { default: Scale::CUT.min, ..Scale::CUT };
/// A level's parameter is off at this many decibels.
pub(super) const OFF: f32 = -100.0;

/// Shows the choice of input, and of mono or stereo.
pub(super) fn routing(ui: &mut Ui, host: &mut dyn SourceHost) {
    labelled(ui, "Input", |ui| {
        input_menu(ui, host);
        let is_stereo = host.get(SourceSetting::Stereo) != 0.0;
        if let Some(is_stereo) = choice(ui, is_stereo, &[(false, "Mono"), (true, "Stereo")]) {
            host.set(SourceSetting::Stereo, is_stereo.into());
        }
    });
}

/// The input is picked and not dragged, since a drag would feed each input on the way.
fn input_menu(ui: &mut Ui, host: &mut dyn SourceHost) {
    let chosen = Channel::numbered(host.get(SourceSetting::Input) as usize);
    let text = chosen.map_or("Auto".into(), |input| input.to_string());
    let button = Button::new(&text).named("Choose the input").size(vec2(FIELD, ROW)).show(ui);
    Popup::menu(&button).show(|ui| {
        if Button::new("Auto").named("Any free input").on(chosen.is_none()).show(ui).clicked() {
            host.set(SourceSetting::Input, 0.0);
        }
        Grid::new("inputs").spacing([3.0; 2]).min_col_width(0.0).show(ui, |ui| {
            for input in Channel::all() {
                let text = input.to_string();
                let button = Button::new(&text).on(chosen == Some(input)).size(vec2(30.0, ROW));
                if button.show(ui).clicked() {
                    host.set(SourceSetting::Input, input.index() as f32 + 1.0);
                }
                if input.index() % 8 == 7 {
                    ui.end_row();
                }
            }
        });
    });
}

/// Shows the values that the Source sets on its inputs.
pub(super) fn show(ui: &mut Ui, host: &mut dyn SourceHost) {
    let control = SourceSetting::Control;
    labelled(ui, "x, y, z", |ui| {
        for (axis, name) in ["Position x", "Position y", "Position z"].into_iter().enumerate() {
            field(ui, host, name, control(Control::Position(axis)), METRES);
        }
    });
    labelled(ui, "Width", |ui| {
        field(ui, host, "Width", control(Control::Width), WIDTH);
        if host.get(SourceSetting::Stereo) != 0.0 {
            ui.add_sized([FIELD, ROW], egui::Label::new(egui::RichText::new("Spread").weak()));
            field(ui, host, "Stereo spread", SourceSetting::Spread, SPREAD);
        }
    });
    labelled(ui, "Level", |ui| {
        field(ui, host, "Level", control(Control::Level), Scale::LEVEL);
        let is_muted = host.get(control(Control::Mute)) != 0.0;
        if Button::new("Mute").colour(RED).on(is_muted).size(vec2(FIELD, ROW)).show(ui).clicked() {
            host.set(control(Control::Mute), (!is_muted).into());
        }
    });
    labelled(ui, "Reverbs 1 to 4", |ui| {
        for engine in Engine::all() {
            field(ui, host, &format!("Reverb send {engine}"), control(Control::Send(engine)), SEND);
        }
    });
}

fn field(ui: &mut Ui, host: &mut dyn SourceHost, name: &str, setting: SourceSetting, scale: Scale) {
    let value = Some(host.get(setting)).filter(|&value| value > OFF).unwrap_or(scale.min);
    if let Some(new) = Value::new(name, value, scale).field(ui, FIELD) {
        host.set(setting, new.max(OFF));
    }
}
