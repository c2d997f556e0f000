//! The cues: a list with its standby, the chosen cue beside it, and the players.

mod capture;
mod details;
mod files;
mod list;
mod players;

use egui::{Frame, Margin, Panel, Ui};
use haasbox_show::CueKey;
use haasbox_unit::Time;
use haasbox_unit::show::{CueRef, ListNumber};

use crate::context::UiContext;
use crate::theme::GAP;
use crate::widgets::{card, choice, is_mid_gesture};

const SIDE_WIDTH: f32 = 400.0;
/// From this width on, the players have a column of their own.
const WIDE: f32 = 1560.0;

pub(super) struct CuesView {
    /// Counts the shows that have been opened, so that the view starts afresh with each.
    opening: u64,
    list: ListNumber,
    /// The chosen cue, or `None` for the set-up cue.
    chosen: Option<CueKey>,
    shows_players: bool,
    table: list::CueTable,
    capture: capture::CaptureBar,
    details: details::CueDetails,
    files: files::AudioFiles,
}

impl Default for CuesView {
    fn default() -> Self {
        let (table, capture, details, files) = Default::default();
        Self {
            opening: 0,
            list: ListNumber::FIRST,
            chosen: None,
            shows_players: false,
            table,
            capture,
            details,
            files,
        }
    }
}

impl CuesView {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &UiContext) {
        if std::mem::replace(&mut self.opening, cx.document.opening()) != self.opening {
            *self = Self { opening: self.opening, ..Self::default() };
        }
        // A new cue number reaches the show only when the pointer is let go.
        let is_held = ui.input(is_mid_gesture);
        self.chosen.take_if(|key| !is_held && cx.document.cue(*key).is_none());
        let is_wide = ui.available_width() >= WIDE;
        if is_wide {
            side(ui, "players", |ui| self.playback(ui, cx));
        }
        let before = self.chosen;
        self.chosen = cx.new_cue.or(self.chosen);
        side(ui, "cue", |ui| {
            if !is_wide {
                let pages = [(false, "Cue"), (true, "Playback")];
                self.shows_players =
                    choice(ui, self.shows_players, &pages).unwrap_or(self.shows_players);
            }
            if self.shows_players && !is_wide {
                self.playback(ui, cx);
            } else {
                card(ui, "", |ui| self.details.show(ui, cx, &mut self.chosen));
            }
        });
        ui.horizontal(|ui| list::toolbar(ui, cx, &mut self.list));
        let bar = Panel::bottom("capture")
            .frame(Frame::new().outer_margin(Margin { top: GAP as i8, ..Margin::ZERO }));
        bar.show_separator_line(false).resizable(false).show(ui, |ui| {
            card(ui, "", |ui| self.capture.show(ui, cx, self.list, self.chosen));
        });
        // A cue that has just been renumbered is in the show from the next frame on.
        if let Some(key) = self.chosen.filter(|_| self.chosen != before) {
            (self.list, self.table.reveal) = (key.list, Some(key));
        }
        card(ui, "", |ui| self.table.show(ui, cx, self.list, &mut self.chosen));
    }

    fn playback(&mut self, ui: &mut Ui, cx: &UiContext) {
        let height = ui.available_height() / 2.0 - 2.5 * GAP;
        card(ui, "", |ui| {
            ui.set_height(height);
            players::show(ui, cx);
        });
        card(ui, "", |ui| self.files.show(ui, cx, self.chosen));
    }
}

fn side(ui: &mut Ui, name: &'static str, content: impl FnOnce(&mut Ui)) {
    let frame = Frame::new().inner_margin(Margin { left: GAP as i8, ..Margin::ZERO });
    let panel = Panel::right(name).frame(frame).show_separator_line(false);
    panel.resizable(false).exact_size(SIDE_WIDTH).show(ui, content);
}

fn reference(key: CueKey) -> CueRef {
    CueRef { list: Some(key.list), path: Some(key.path), ..key.number.into() }
}

/// Formats a time as minutes and seconds, to a tenth.
fn clock(time: Time) -> String {
    let tenths = time.units(10);
    format!("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
}
