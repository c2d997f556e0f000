//! The audio files in the show's folder.

use egui::{ScrollArea, Ui};
use haasbox_protocol::words::Words;
use haasbox_show::{CueKey, Script, ShowEdit};
use haasbox_unit::playback::{FileName, FileRef, PlaybackCommand, Track};
use haasbox_unit::{CHANNELS, Channel};

use super::clock;
use crate::context::UiContext;
use crate::theme::ROW;
use crate::widgets::{Button, Scale, Value, caption, item};

const CHANNEL: Scale = Scale { decimals: 0, ..Scale::linear(1.0, CHANNELS as f32, 1.0, "") };

#[derive(Default)]
pub(super) struct AudioFiles {
    chosen: Option<u32>,
    /// The index of the channel to play on.
    channel: usize,
}

impl AudioFiles {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &UiContext, cue: Option<CueKey>) {
        caption(ui, "The show's audio files");
        let files: Vec<_> = cx.unit.facts.directory.audio.present().collect();
        match cx.document.path().and_then(|path| path.parent()) {
            _ if !files.is_empty() => {
                let chosen = files.iter().find(|file| Some(file.number) == self.chosen);
                // A name still means the same file when the show is copied to another folder.
                let file = chosen.map(|file| {
                    FileName::new(&file.name).map_or(FileRef::Number(file.number), FileRef::Name)
                });
                ui.horizontal(|ui| self.keys(ui, cx, file, cue));
            }
            Some(folder) => {
                _ = ui.weak(format!("Put WAV, AIFF, FLAC or MP3 files in {}.", folder.display()))
            }
            None => _ = ui.weak("Save the show, and put its audio files in the same folder."),
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().id_salt("files").auto_shrink(false).show_rows(
            ui,
            ROW,
            files.len(),
            |ui, rows| {
                for file in &files[rows] {
                    let remark = format!(
                        "{} ch   {}",
                        file.contents.channels,
                        clock(file.contents.length())
                    );
                    let text = format!("{}  {}", file.number, file.name);
                    if item(ui, &text, &remark, self.chosen == Some(file.number)).clicked() {
                        self.chosen = Some(file.number);
                    }
                }
            },
        );
    }

    fn keys(&mut self, ui: &mut Ui, cx: &UiContext, file: Option<FileRef>, cue: Option<CueKey>) {
        ui.weak("On channel");
        let typed =
            Value::new("Playback channel", self.channel as f32 + 1.0, CHANNEL).field(ui, 44.0);
        self.channel = typed.map_or(self.channel, |number| number.round() as usize - 1);
        let channel = Channel::new(self.channel).unwrap_or(Channel::FIRST);
        let into = cue.map_or("Add to set-up".into(), |key| format!("Add to cue {}", key.number));
        let [load, play, add] = ["Load", "Play", &into].map(|text| {
            ui.add_enabled_ui(file.is_some(), |ui| Button::new(text).show(ui)).inner.clicked()
        });
        let Some(track) = file.map(Track::whole) else { return };
        let go = PlaybackCommand::Go { channel, track };
        if load || play {
            cx.operate(if play { go } else { PlaybackCommand::Load { channel, track } });
        }
        if add {
            let action = Words(&go.into()).to_string();
            cx.edit_show(ShowEdit::AddAction {
                script: cue.map_or(Script::Setup, Script::Cue),
                action,
            });
        }
    }
}
