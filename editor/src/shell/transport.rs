//! The show, its standby cue, and the buttons that run it.

use egui::{Align, Align2, Color32, Layout, Role, Sense, Ui, WidgetInfo, vec2};
use haasbox_unit::State;
use haasbox_unit::Time;
use haasbox_unit::show::{CueRef, ShowCommand};

use crate::desk::Desk;
use crate::theme::{self, AMBER, GREEN, QUIET, SMALL, TEXT};
use crate::widgets::{Button, paint_text};

const HEIGHT: f32 = 44.0;

pub(super) fn show(ui: &mut Ui, desk: &Desk) {
    let state = desk.state();
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let (source, timecode) = timecode(state);
        readout(ui, 140.0, source, &timecode, TEXT);
        ui.add_space(theme::GAP);
        let key = |text, width| Button::new(text).size(vec2(width, HEIGHT)).font(theme::bold(14.0));
        if key("ALL OFF", 88.0).show(ui).clicked() {
            desk.operate(ShowCommand::AllOff);
        }
        if key("STOP", 72.0).show(ui).clicked() {
            desk.operate(ShowCommand::Pause(CueRef::ANY));
        }
        if key("GO", 112.0).font(theme::bold(20.0)).colour(GREEN).on(true).show(ui).clicked() {
            desk.operate(ShowCommand::Go { cue: CueRef::ANY, from: Time::ZERO });
        }
        ui.add_space(theme::GAP);
        let width = ui.available_width() - 2.0 * ui.spacing().item_spacing.x;
        match state.show.lists.iter().flatten().find_map(|list| list.standby) {
            Some(cue) => readout(ui, 0.6 * width, "STANDBY", &cue.to_string(), AMBER),
            None => readout(ui, 0.6 * width, "STANDBY", "No cue", QUIET),
        }
        match state.show.name.as_str() {
            "" => readout(ui, 0.4 * width, "SHOW", "No show", QUIET),
            name => readout(ui, 0.4 * width, "SHOW", name, TEXT),
        }
    });
}

/// The clock that is most likely to be running the show.
fn timecode(state: &State) -> (&'static str, String) {
    let clock = state.show.lists.iter().flatten().next().map(|list| list.clock);
    let (source, clock) =
        clock.map_or(("MTC IN", state.clocks.incoming), |clock| ("LIST CLOCK", clock));
    (source, clock.timecode(state.now).to_string())
}

fn readout(ui: &mut Ui, width: f32, caption: &str, text: &str, colour: Color32) {
    let (rect, response) = ui.allocate_exact_size(vec2(width, HEIGHT), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("{caption} {text}")));
    paint_text(ui, rect, Align2::LEFT_TOP, caption, SMALL, QUIET);
    paint_text(ui, rect, Align2::LEFT_BOTTOM, text, theme::bold(20.0), colour);
}
