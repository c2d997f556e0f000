//! A window's connection to the unit: it fetches snapshots, carries out what the views ask for, and
//! tells the host.

use std::sync::Arc;

use crossbeam_channel::Receiver;
use haasbox_bridge::{Bridge, DocumentEdit, UiSnapshot};
use haasbox_show::{CueKey, ShowEdit};
use haasbox_unit::Command;
use haasbox_unit::show::ShowCommand;

use crate::Host;
use crate::context::{UiAction, UiContext};
use crate::log::Log;
use crate::released::UnsavedSummary;

pub(crate) struct Connection {
    pub(crate) bridge: Arc<Bridge>,
    pub(crate) unit: Box<UiSnapshot>,
    log: Log,
    /// The next snapshot, which the bridge is filling.
    coming: Receiver<Box<UiSnapshot>>,
    host: Box<dyn Host>,
    summary: UnsavedSummary,
    /// Which of the shows that have been opened the last frame drew.
    opening: u64,
    /// A change to the show that waits for the pointer to be let go, and the show that it is for.
    /// A drag makes a new one at every frame, and only the last is kept.
    held_edit: Option<(ShowEdit, u64)>,
    new_cue: Option<CueKey>,
    is_mid_gesture: bool,
}

impl Connection {
    pub(crate) fn new(bridge: Arc<Bridge>, host: Box<dyn Host>) -> Self {
        Self {
            unit: Box::default(),
            log: Log::new(bridge.reports().clone()),
            coming: bridge.refresh_unit(Box::default()),
            host,
            summary: UnsavedSummary::default(),
            opening: 0,
            held_edit: None,
            new_cue: None,
            is_mid_gesture: false,
            bridge,
        }
    }

    /// Takes the bridge's news, if there is any, at `now` seconds.
    pub(crate) fn catch_up(&mut self, now: f64) {
        if let Ok(snapshot) = self.coming.try_recv() {
            self.take(snapshot);
        }
        self.log.catch_up(now, &self.unit);
    }

    pub(crate) fn wait_for_unit(&mut self) {
        // Unlike a snapshot for drawing, this waits for a show that is opening.
        self.bridge.inspect(|_| ());
        // The first may have been asked for before the last command.
        for _ in 0..2 {
            if let Ok(snapshot) = self.coming.recv() {
                self.take(snapshot);
            }
        }
    }

    fn take(&mut self, snapshot: Box<UiSnapshot>) {
        self.coming = self.bridge.refresh_unit(std::mem::replace(&mut self.unit, snapshot));
        self.summary.exchange(&mut *self.host, &self.bridge, &self.unit);
    }

    /// Lets `draw` see the unit and the show, and returns what it has asked for.
    pub(crate) fn frame(&mut self, draw: impl FnOnce(&UiContext)) -> Vec<UiAction> {
        let document = self.bridge.document();
        self.opening = document.opening();
        let (sources, new_cue) = (self.host.sources(), self.new_cue.take());
        let cx = UiContext::new(&self.unit, &document, &self.log, &self.bridge, &sources, new_cue);
        draw(&cx);
        cx.into_actions()
    }

    /// Carries out a frame's actions. A gesture lasts while a button `is_held`.
    pub(crate) fn carry_out(&mut self, mut actions: Vec<UiAction>, is_held: bool) {
        // A GO comes after the frame's edits, to find all that was typed up to its click. A stop
        // comes before them, unless it must keep its place behind such a GO.
        let is_stop = |action: &UiAction| matches!(action, UiAction::Operate(Command::Show(command)) if command.is_stop());
        let only_stops =
            actions.iter().all(|action| is_stop(action) || !matches!(action, UiAction::Operate(_)));
        actions.sort_by_key(|action| matches!(action, UiAction::Operate(_)) != only_stops);
        for action in actions {
            match action {
                UiAction::Operate(command) => {
                    self.prepare_for(&command);
                    self.bridge.submit(command);
                }
                UiAction::Edit(DocumentEdit::Show(edit)) => self.hold(edit),
                UiAction::Edit(edit) => {
                    if let DocumentEdit::Command(command) = &edit {
                        self.prepare_for(command);
                    }
                    self.release_held_edit();
                    self.edit(edit, self.opening);
                }
                UiAction::Complain(problem) => self.log.problem = Some(problem),
                UiAction::DismissProblem => self.log.problem = None,
                UiAction::Remedy(remedy) => self.host.apply_remedy(remedy),
            }
        }
        if !is_held {
            self.end_gesture();
        }
    }

    /// Puts into the show all that the user has finished, or nearly so.
    pub(crate) fn finish_edits(&mut self) {
        self.finish_typing();
        self.end_gesture();
    }

    /// Tells the host that its copy of the show is out of date.
    pub(crate) fn show_changed(&mut self) {
        self.host.show_changed();
    }

    /// Puts into the show whatever `command` must find there.
    fn prepare_for(&mut self, command: &Command) {
        match *command {
            Command::Show(command) if command.is_stop() => {}
            Command::Show(ShowCommand::Reset) => {
                self.finish_typing();
                self.edit(DocumentEdit::PrepareForReset, self.opening);
            }
            _ => self.finish_typing(),
        }
    }

    fn hold(&mut self, edit: ShowEdit) {
        self.held_edit.take_if(|(held, _)| held.to_string() == edit.to_string());
        self.release_held_edit();
        self.held_edit = Some((edit, self.opening));
    }

    fn release_held_edit(&mut self) {
        if let Some((edit, opening)) = self.held_edit.take() {
            self.edit(DocumentEdit::Show(edit), opening);
        }
    }

    fn finish_typing(&mut self) {
        self.release_held_edit();
        self.edit(DocumentEdit::CommitActions, self.opening);
    }

    fn end_gesture(&mut self) {
        self.release_held_edit();
        if std::mem::take(&mut self.is_mid_gesture) {
            self.edit(DocumentEdit::EndGesture, self.opening);
            self.host.end_gesture();
        }
    }

    fn edit(&mut self, edit: DocumentEdit, opening: u64) {
        let revision = self.bridge.document().revision();
        let new_cue = match edit {
            DocumentEdit::Capture { key, .. }
            | DocumentEdit::Show(ShowEdit::AddCue { key, .. }) => Some(key),
            _ => None,
        };
        match self.bridge.edit(edit, &self.unit, opening) {
            Ok(commands) => {
                self.new_cue = new_cue.or(self.new_cue);
                self.is_mid_gesture |= !commands.is_empty();
                for command in &commands {
                    self.host.edit(command);
                }
            }
            Err(error) => self.log.problem = Some(error.to_string()),
        }
        if self.bridge.document().revision() != revision {
            self.show_changed();
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.finish_edits();
        self.bridge.stop_reports();
    }
}
