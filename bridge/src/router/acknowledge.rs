//! Tells a sender what became of its message, in the dialects that do so.
//!
//! The unit accepts a command that names a show or a sound before anyone has looked for that
//! file. Its acknowledgement therefore waits for the answer, so that `ok` means what it says.

use std::fmt::Display;

use haasbox_protocol::{Dialect, Printable};
use haasbox_unit::playback::FileRef;
use haasbox_unit::show::ShowCommand;
use haasbox_unit::{Command, Time};

use super::Router;
use crate::background::{LoadFailure, WorkId};
use crate::message::Peer;
use crate::report::Verdict;
use crate::urgency::starts_slow_work;

/// An acknowledgement that is owed.
#[derive(Clone, Copy)]
pub(super) struct Acknowledgement {
    pub(super) time: Time,
    pub(super) peer: Peer,
    pub(super) dialect: &'static dyn Dialect,
}

/// The acknowledgements that wait for a show.
#[derive(Default)]
pub(super) struct AwaitingShows {
    /// That of the last command, if it may yet turn out to have asked for a show.
    undecided: Option<Acknowledgement>,
    loading: Vec<(WorkId, Acknowledgement)>,
}

impl Router {
    /// Acknowledges a message now, or once the file that it names has been looked for.
    pub(super) fn acknowledge(
        &mut self,
        owed: Acknowledgement,
        command: Option<&Command>,
        verdict: &Verdict,
    ) {
        match command.filter(|_| *verdict == Verdict::Applied) {
            Some(Command::Playback(command)) if let Some(file) = command.file() => {
                self.acknowledge_after_rescan(owed, file);
            }
            Some(command) if may_open_show(command) => self.awaiting_shows.undecided = Some(owed),
            _ => self.send_acknowledgement(owed, verdict),
        }
    }

    /// Acknowledges a command that names a sound, by the directory as it is now.
    pub(super) fn acknowledge_sound(&mut self, owed: Acknowledgement, file: &FileRef) {
        if self.has_sound(file) {
            return self.send_acknowledgement(owed, &Verdict::Applied);
        }
        // The reason has this computer's paths in it, so it goes only into the log.
        let missing = format!("missing: the unit has no audio {file} that can be played");
        self.send_acknowledgement(owed, &Printable(missing));
    }

    /// Has the last command's acknowledgement wait for the load that the command has started.
    pub(super) fn acknowledge_after_load(&mut self, id: WorkId) {
        let AwaitingShows { undecided, loading } = &mut self.awaiting_shows;
        loading.extend(undecided.take().map(|owed| (id, owed)));
    }

    /// Acknowledges the last command if it has started no load. Its events come before the next
    /// outcome, and a fence follows every such command, so this is called on each outcome.
    pub(super) fn acknowledge_undecided(&mut self) {
        if let Some(owed) = self.awaiting_shows.undecided.take() {
            self.send_acknowledgement(owed, &Verdict::Applied);
        }
    }

    pub(super) fn acknowledge_load(&mut self, id: WorkId, failure: Option<LoadFailure>) {
        let loading = &mut self.awaiting_shows.loading;
        let Some((_, owed)) = loading.extract_if(.., |(load, _)| *load == id).next() else {
            return;
        };
        match failure {
            Some(failure) => self.send_acknowledgement(owed, &failure),
            None => self.send_acknowledgement(owed, &Verdict::Applied),
        }
    }

    fn send_acknowledgement(&mut self, owed: Acknowledgement, verdict: &dyn Display) {
        if let Some(bytes) = owed.dialect.acknowledge(verdict) {
            self.send(owed.time, self.way_back(owed.peer), bytes);
        }
    }
}

fn may_open_show(command: &Command) -> bool {
    starts_slow_work(command) && !matches!(command, Command::Show(ShowCommand::Chase(_)))
}
