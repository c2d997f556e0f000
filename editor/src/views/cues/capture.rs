//! The bar that makes a new cue from the present mix, after the chosen cue.

use egui::Ui;
use haasbox_bridge::DocumentEdit;
use haasbox_show::{CaptureScope, CueKey, Script, ShowEdit};
use haasbox_unit::Time;
use haasbox_unit::show::{CueNumber, ListNumber, PathNumber};

use super::list::cues_of;
use crate::context::UiContext;
use crate::widgets::{Button, Scale, Taper, Value, caption};

const FADE: Scale = Scale { taper: Taper::Cubic, ..Scale::linear(0.0, 600.0, 3.0, "s") };

pub(super) struct CaptureBar {
    /// The new cue's fade time, in seconds.
    fade: f32,
}

impl Default for CaptureBar {
    fn default() -> Self {
        Self { fade: FADE.default }
    }
}

impl CaptureBar {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        cx: &UiContext,
        list: ListNumber,
        chosen: Option<CueKey>,
    ) {
        let Some(key) = free_key(cx, list, chosen) else {
            ui.weak("There is no free number after this cue. Renumber it to make room.");
            return;
        };
        caption(ui, &format!("New cue {}", key.number));
        ui.horizontal(|ui| {
            ui.weak("Fade");
            self.fade =
                Value::new("Fade time", self.fade, FADE).field(ui, 64.0).unwrap_or(self.fade);
            let fade = Time::from_millis((self.fade * 1000.0).round() as u64);
            let mut is_clicked =
                |text, hint| Button::new(text).show(ui).on_hover_text(hint).clicked();
            for (text, hint, scope) in [
                ("Capture changes", "What you have changed, and no cue has", CaptureScope::Changes),
                (
                    "Capture whole mix",
                    "Every level, mute, crosspoint, send and position",
                    CaptureScope::WholeMix,
                ),
            ] {
                if is_clicked(text, hint) {
                    cx.edit(DocumentEdit::Capture { key, scope, fade });
                }
            }
            if is_clicked("Add empty cue", "A cue to write in plain words") {
                cx.edit_show(ShowEdit::AddCue { key, actions: Vec::new() });
            }
        });
    }
}

/// The simplest free number after the chosen cue, or else after the one that last went, or else at
/// the end of the list.
fn free_key(cx: &UiContext, list: ListNumber, chosen: Option<CueKey>) -> Option<CueKey> {
    let cues = cues_of(cx, list);
    let current = if let Script::Cue(key) = cx.current_script() { Some(key) } else { None };
    let last = cues.last().map(|&(key, _)| key);
    let Some(after) = [chosen, current, last].into_iter().flatten().find(|key| key.list == list)
    else {
        return Some(CueKey { list, path: PathNumber::FIRST, number: CueNumber::whole(1) });
    };
    let next = cues.get(cues.partition_point(|&(key, _)| key <= after)).map(|&(key, _)| key);
    let stepped = |part: usize| {
        let mut parts = after.number.0;
        parts[part] = parts[part].checked_add(1)?;
        parts[part + 1..].fill(0);
        Some(CueKey { number: CueNumber(parts), ..after })
    };
    (0..after.number.0.len()).filter_map(stepped).find(|&key| next.is_none_or(|next| key < next))
}
