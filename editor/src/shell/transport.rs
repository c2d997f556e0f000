//! The transport bar: the show, its standby cue, and the buttons that run it.

use egui::{Align, Align2, Color32, Layout, Role, Sense, Ui, WidgetInfo, vec2};
use haasbox_show::{CueKey, Named};
use haasbox_unit::State;
use haasbox_unit::Time;
use haasbox_unit::show::{CueRef, ShowCommand};

use super::files::{Preset, Successor};
use crate::context::UiContext;
use crate::theme::{self, AMBER, GREEN, QUIET, SMALL, TEXT};
use crate::widgets::{Button, paint_text};
use haasbox_show::UNTITLED;

const HEIGHT: f32 = 44.0;

/// Shows the bar. Returns the show that the user of an empty unit has just chosen to start with.
pub(super) fn show(ui: &mut Ui, cx: &UiContext) -> Option<Successor> {
    let state = cx.state();
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let (source, timecode) = timecode(state);
        readout(ui, 140.0, source, &timecode, TEXT);
        ui.add_space(theme::GAP);
        let key = |text, width| Button::new(text).size(vec2(width, HEIGHT)).font(theme::bold(14.0));
        if key("ALL OFF", 88.0).show(ui).clicked() {
            cx.operate(ShowCommand::AllOff);
        }
        if key("STOP", 72.0).show(ui).clicked() {
            cx.operate(ShowCommand::Pause(CueRef::ANY));
        }
        if key("GO", 112.0).font(theme::bold(20.0)).colour(GREEN).on(true).show(ui).clicked() {
            cx.operate(ShowCommand::Go { cue: CueRef::ANY, from: Time::ZERO });
        }
        ui.add_space(theme::GAP);
        if cx.is_blank() && !state.show.is_all_off {
            return welcome(ui);
        }
        // These buttons appear beyond GO, so that no other moves from under the operator's hand.
        for (applies, text, command) in [
            (state.show.is_all_off, "RESTORE", ShowCommand::Restore),
            (state.show.is_paused, "RESUME", ShowCommand::Resume(CueRef::ANY)),
        ] {
            if applies && key(text, 88.0).colour(AMBER).on(true).show(ui).clicked() {
                cx.operate(command);
            }
        }
        let width = ui.available_width() - 2.0 * ui.spacing().item_spacing.x;
        let standby = state.show.lists.iter().flatten().find_map(|list| {
            Some(CueKey { list: list.number, path: list.path, number: list.standby? })
        });
        match standby {
            Some(cue) => {
                let text = format!("{}  {}", cue.number, cx.document.name(Named::Cue(cue)));
                readout(ui, 0.66 * width, "STANDBY", text.trim_end(), AMBER);
            }
            None => readout(ui, 0.66 * width, "STANDBY", "No cue", QUIET),
        }
        let is_unsaved =
            cx.document.is_unsaved(&cx.unit.provenance) && !cx.document.is_untouched(state);
        let caption = if is_unsaved { "SHOW, NOT SAVED" } else { "SHOW" };
        match cx.document.show().map(|show| show.name.as_str()) {
            None => readout(ui, 0.34 * width, caption, "No show", QUIET),
            Some("") => readout(ui, 0.34 * width, caption, UNTITLED, TEXT),
            Some(name) => readout(ui, 0.34 * width, caption, name, TEXT),
        }
        None
    })
    .inner
}

/// Offers ways to start. It takes the place of the show's name, so nothing moves when it goes.
fn welcome(ui: &mut Ui) -> Option<Successor> {
    let starts = [
        ("Demo show", "Start with the demo show", Successor::Demo),
        (
            "Straight through",
            "Start with each input on its own output",
            Successor::Preset(Preset::Straight),
        ),
        ("Open a show…", "Start with a show file", Successor::File),
    ];
    let column = ui.with_layout(Layout::top_down(Align::Min), |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.label("Every output is off. Raise some faders, or start from one of these:");
        let mut chosen = None;
        ui.horizontal(|ui| {
            for (text, name, start) in starts {
                if Button::new(text).named(name).show(ui).clicked() {
                    chosen = Some(start);
                }
            }
        });
        chosen
    });
    column.inner
}

/// The caption and the reading of the clock that is most likely to be running the show.
fn timecode(state: &State) -> (&'static str, String) {
    let clock = state.show.lists.iter().flatten().next().map(|list| list.clock);
    let (source, clock) =
        clock.map_or(("MTC IN", state.clocks.incoming), |clock| ("LIST CLOCK", clock));
    // Hundredths of a frame are cut off, since they would only flicker.
    (source, clock.timecode(state.now).to_string().chars().take("00:00:00:00".len()).collect())
}

fn readout(ui: &mut Ui, width: f32, caption: &str, text: &str, colour: Color32) {
    let (rect, response) = ui.allocate_exact_size(vec2(width, HEIGHT), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("{caption} {text}")));
    paint_text(ui, rect, Align2::LEFT_TOP, caption, SMALL, QUIET);
    paint_text(ui, rect, Align2::LEFT_BOTTOM, text, theme::bold(20.0), colour);
}
