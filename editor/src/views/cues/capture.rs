//! Makes a new cue, after the chosen one, of the mix as it is.

use egui::Ui;
use haasbox_show::CueKey;
use haasbox_unit::Time;
use haasbox_unit::show::{CueNumber, ListNumber, PathNumber};

use super::list::cues_of;
use crate::desk::{Desk, Wish};
use crate::widgets::{Button, Scale, Taper, Value, caption};

const FADE: Scale = Scale { taper: Taper::Cubic, ..Scale::linear(0.0, 600.0, 3.0, "s") };

pub(super) struct CaptureBar {
    /// In seconds.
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
        desk: &Desk,
        list: ListNumber,
        chosen: &mut Option<CueKey>,
    ) {
        let Some(key) = free_key(desk, list, *chosen) else {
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
            let changes = is_clicked(
                "Capture changes",
                "Only what differs from where the cues before leave it",
            );
            let whole =
                is_clicked("Capture whole mix", "Every level, mute, delay, send and position");
            let empty = is_clicked("Add empty cue", "A cue to write in plain words");
            let actions = match (changes || whole, desk.state().show.is_all_off) {
                (true, true) => {
                    Err("ALL OFF has muted the mix. Press RESTORE before you capture it.")
                }
                (true, false) => Some(desk.mix_in_words(changes.then_some(key), fade))
                    .filter(|actions| !actions.is_empty())
                    .ok_or("Nothing has changed since the cue before, so no cue was added."),
                (false, _) if empty => Ok(Vec::new()),
                (false, _) => return,
            };
            match actions {
                Ok(actions) if empty => desk.amend(&format!("New {key}"), move |show| {
                    show.add_cue(key).and_then(|()| show.set_actions(key, &actions))
                }),
                Ok(actions) => desk.store_mix(key, actions),
                Err(problem) => return desk.wish(Wish::Complain(problem.into())),
            }
            *chosen = Some(key);
        });
    }
}

/// The plainest number between the chosen cue, or else the list's last, and the next.
fn free_key(desk: &Desk, list: ListNumber, chosen: Option<CueKey>) -> Option<CueKey> {
    let cues = cues_of(desk, list);
    let Some(after) = chosen.filter(|it| it.list == list).or(cues.last().map(|it| it.0)) else {
        return Some(CueKey { list, path: PathNumber::FIRST, number: CueNumber::whole(1) });
    };
    let next = cues.get(cues.partition_point(|it| it.0 <= after)).map(|it| it.0);
    let stepped = |part: usize| {
        let mut parts = after.number.0;
        parts[part] = parts[part].checked_add(1)?;
        parts[part + 1..].fill(0);
        Some(CueKey { number: CueNumber(parts), ..after })
    };
    (0..after.number.0.len()).filter_map(stepped).find(|&key| next.is_none_or(|next| key < next))
}
