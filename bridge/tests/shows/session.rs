//! A live unit with a show open, worked as a designer works it.

use std::fs;
use std::path::PathBuf;

use haasbox_bridge::{Audio, Bridge, DocumentEdit, UiSnapshot};
use haasbox_protocol::words;
use haasbox_show::{CaptureScope, Change, CueKey, Script, ShowEditor, ShowFile};
use haasbox_unit::show::CueNumber;
use haasbox_unit::{Control, Side, Time};
use tempfile::TempDir;

use crate::rig::n;

/// A live unit with a show open, and a designer at its window.
pub(crate) struct Session {
    pub(crate) bridge: Bridge,
    pub(crate) audio: Audio,
    pub(crate) path: PathBuf,
    _folder: TempDir,
}

pub(crate) fn cue(number: u16) -> CueKey {
    CueNumber::whole(number).into()
}

impl Session {
    pub(crate) fn new(toml: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("show.toml");
        fs::write(&path, format!("format = 1\nname = \"Show\"\n{toml}")).unwrap();
        let (bridge, audio) = Bridge::new(Control::default());
        bridge.open_show(&path).unwrap();
        Self { bridge, audio, path, _folder: folder }
    }

    /// Commands, between semicolons, from the operator or from other equipment.
    pub(crate) fn say(&self, commands: &str) {
        for command in commands.split(';') {
            self.bridge.submit(words::parse(command).unwrap());
        }
    }

    pub(crate) fn seen(&self) -> Box<UiSnapshot> {
        self.bridge.inspect(|_| ());
        self.bridge.refresh_unit(Box::default()).recv().unwrap()
    }

    #[track_caller]
    pub(crate) fn edit(&self, edit: DocumentEdit) {
        let (seen, opening) = (self.seen(), self.bridge.document().opening());
        self.bridge.edit(edit, &seen, opening).unwrap();
    }

    /// One gesture in the window, which `before` would undo.
    pub(crate) fn change(&self, before: &str, after: &str) {
        let [before, after] = [before, after].map(|words| vec![words::parse(words).unwrap()]);
        self.edit(DocumentEdit::Change(Change { name: "A value".into(), before, after }));
        self.edit(DocumentEdit::EndGesture);
    }

    pub(crate) fn capture(&self, number: u16) -> Vec<String> {
        let (key, scope, fade) = (cue(number), CaptureScope::Changes, Time::from_millis(2000));
        self.edit(DocumentEdit::Capture { key, scope, fade });
        self.bridge.document().actions(Script::Cue(key))
    }

    pub(crate) fn save(&self, mix_to: Option<Script>) -> ShowEditor {
        let opening = self.bridge.document().opening();
        self.bridge.save_show(&self.path, mix_to, opening).unwrap();
        ShowEditor::of(&ShowFile::read(&self.path).unwrap())
    }

    /// Goes on in a unit that has loaded this one's project.
    pub(crate) fn reopen_project(&mut self) {
        let project = self.bridge.save();
        (self.bridge, self.audio) = Bridge::new(Control::default());
        self.bridge.load(&project).unwrap();
    }

    /// In decibels, to the nearest one.
    pub(crate) fn level(&self, input: u8) -> f32 {
        let seen = self.seen();
        seen.snapshot
            .state
            .mixer
            .strip(Side::Input, n(input.into()))
            .level
            .target()
            .decibels()
            .0
            .round()
    }

    pub(crate) fn manual_changes(&self) -> Vec<String> {
        let seen = self.seen();
        let changes = self.bridge.document().manual_changes(&seen.snapshot.state, &seen.provenance);
        changes.iter().map(|command| words::Words(command).to_string()).collect()
    }

    pub(crate) fn is_unsaved(&self) -> bool {
        let seen = self.seen();
        self.bridge.document().is_unsaved(&seen.provenance)
    }
}

pub(crate) const ACT: &str = "[setup]
do = ['reverb 1 preset room', 'input 1-2 level -3 dB']
[[cue]]
number = 11
do = ['input 5 level 0 dB over 4 s', 'at 1 s: input 6 level -6 dB over 1 s']
[[cue]]
number = 14
do = ['reverb 1 preset hall']
[[cue]]
number = 15
";
