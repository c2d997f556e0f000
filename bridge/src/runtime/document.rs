//! The live unit's show, as its owner sees it.

use std::ops::Deref;
use std::path::{Path, PathBuf};

use crossbeam_channel::{Receiver, bounded};
use haasbox_show::{EditableShow, Script, ShowError, ShowFile};
use haasbox_unit::group::GroupSetup;
use haasbox_unit::value::Provenance;
use haasbox_unit::{Command, Control, Handoff, Snapshot, State};

use super::{Bridge, UiSnapshot};
use crate::background::ShowLoader;
use crate::document::{
    DocumentEdit, DocumentError, OpenShow, ShowDocument, ToUnit, UnitView, UnsavedChanges,
};

/// The unit after every command so far.
#[derive(Default)]
struct LatestState {
    state: Box<State>,
    provenance: Provenance,
}

impl LatestState {
    fn view(&self) -> UnitView<'_> {
        UnitView { state: &self.state, provenance: &self.provenance }
    }
}

impl Bridge {
    /// The open show, its undo and what is unsaved. No show can open while this is held, so let go
    /// of it before you call anything else of the bridge's.
    pub fn document(&self) -> impl Deref<Target = ShowDocument> {
        self.document.lock()
    }

    /// The show that is open after every command so far, if one is.
    pub fn show(&self) -> Option<OpenShow> {
        self.inspect(|snapshot| snapshot.state.show.number).filter(|&number| number != 0)?;
        self.document.lock().open_show()
    }

    /// Opens a show by the next block, without a break in the audio. Its folder becomes the disk.
    /// Unsaved work in the old show is rescued.
    ///
    /// # Errors
    /// If it cannot be read or has mistakes, in which case the running show carries on.
    pub fn open_show(&self, path: &Path) -> Result<(), ShowError> {
        let path = path.to_owned();
        let opened = self.with_loader(move |loader| {
            loader.open(&path, ShowFile::read(&path)?, None);
            Ok(())
        });
        opened.unwrap_or(Ok(()))
    }

    /// Opens a show on a unit that is as at power-on, but for what belongs to the place and not to
    /// a show: the device's own set-up, the master fader and the headphones. Unsaved work is given up.
    pub fn start_afresh(&self, path: &Path, file: ShowFile) {
        let (blank, path) = (self.blank_unit(), path.to_owned());
        self.with_loader(move |loader| loader.open_afresh(&path, file, blank));
    }

    /// The same for the show at `path`. This does not wait for that to be read: the answer says
    /// whether it was. If not, the running show carries on.
    pub fn open_afresh(&self, path: &Path) -> Receiver<Result<(), ShowError>> {
        let (blank, path, (reply, answer)) = (self.blank_unit(), path.to_owned(), bounded(1));
        let work = move |loader: &mut ShowLoader| {
            let opened = ShowFile::read(&path).map(|file| loader.open_afresh(&path, file, blank));
            let _ = reply.send(opened);
        };
        self.call(move |control| control.router.load(work, None));
        answer
    }

    /// Replaces the open show, if any, with an edited one whose file is at `path`. The sound, the
    /// clocks and the running cues carry on. So does each standby, which moves on if its cue was
    /// removed.
    pub fn amend_show(&self, path: &Path, file: ShowFile) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let (show, document) = (EditableShow::new(file), self.document.clone());
        self.with_loader(move |loader| {
            document.lock().overwrite(path, show);
            loader.send_edits();
        });
    }

    /// Carries out something that the user has done, having `seen` the unit and the show of this
    /// [`opening`](ShowDocument::opening). Commands that are sent afterwards find it done. Returns
    /// the commands that it has given the unit, which a host may want to record.
    ///
    /// # Errors
    /// If the show would not open with it, has been replaced, or has nothing to capture. Nothing is then changed.
    pub fn edit(
        &self,
        edit: DocumentEdit,
        seen: &UiSnapshot,
        opening: u64,
    ) -> Result<Vec<Command>, DocumentError> {
        let latest = edit.needs_latest_state().then(|| self.latest_state());
        let seen = UnitView { state: &seen.snapshot.state, provenance: &seen.provenance };
        let unit = latest.as_ref().map_or(seen, LatestState::view);
        let (result, commands) =
            self.change_document(|document, to_unit| document.edit(edit, opening, unit, to_unit));
        result.map(|()| commands)
    }

    /// Writes the show of this [`opening`](ShowDocument::opening) to `path`, with the venue and the
    /// settings as they have been changed. Manual
    /// changes to the mix go into `mix_to`, or else stay out, unless the show has no cues.
    ///
    /// # Errors
    /// If the file cannot be written, or another show has been opened. The file is then as it was.
    pub fn save_show(
        &self,
        path: &Path,
        mix_to: Option<Script>,
        opening: u64,
    ) -> Result<(), ShowError> {
        let latest = self.latest_state();
        self.change_document(|document, to_unit| {
            document.save(path, mix_to, opening, latest.view(), to_unit)
        })
        .0
    }

    /// Whether saving would have to be told what to do with manual changes to the mix.
    pub fn has_unsaved_mix(&self) -> bool {
        let latest = self.latest_state();
        let document = self.document.lock();
        !document.cues().is_empty() && document.has_unsaved_mix(&latest.provenance)
    }

    /// For a unit that is ending with no project to keep its work. Writes what is unsaved to a new
    /// file, beside the show's own or else in `folder`, and says which.
    ///
    /// # Errors
    /// If that cannot be written.
    pub fn rescue(&self, folder: &Path) -> Result<Option<PathBuf>, ShowError> {
        let latest = self.latest_state();
        let copy = self.document.lock().rescue_copy(latest.view());
        copy.map(|copy| copy.write(folder)).transpose()
    }

    /// Takes on what a project of release 0.1 kept beside the text that has just been
    /// [loaded](Bridge::load): its summary of unsaved work, and any `draft` that a window left.
    pub fn restore_unsaved(&self, summary: UnsavedChanges, draft: Option<&str>) {
        let copy = draft.and_then(|draft| self.document.lock().copy_in_old_project(draft));
        match copy {
            Some(copy) => self.report(self.document.keep_replaced(&copy)),
            None if summary.save().is_empty() => {}
            None => {
                let latest = self.latest_state();
                self.change_document(|document, to_unit| {
                    *to_unit = document.restore_unsaved(summary, latest.view());
                });
            }
        }
    }

    /// Does `work` under the lock, and then sends the unit its commands, the show and the provenance.
    fn change_document<T>(
        &self,
        work: impl FnOnce(&mut ShowDocument, &mut ToUnit) -> T,
    ) -> (T, Vec<Command>) {
        let (mut document, mut to_unit) = (self.document.lock(), ToUnit::default());
        let revision = document.revision();
        let result = work(&mut document, &mut to_unit);
        let is_revised = document.revision() != revision;
        drop(document);

        let ToUnit { commands, provenance } = to_unit;
        for command in &commands {
            self.submit(command.clone());
        }
        if is_revised || !provenance.is_empty() {
            self.call(move |control| {
                if is_revised {
                    control.router.load(ShowLoader::send_edits, None);
                }
                for (values, provenance) in provenance {
                    control.router.set_provenance(values, provenance);
                }
            });
        }
        (result, commands)
    }

    fn latest_state(&self) -> LatestState {
        let ((reply, answer), mut latest) = (bounded(1), LatestState::default());
        let look = move |snapshot: &Snapshot, provenance: &Provenance| {
            latest.state.copy_from(&snapshot.state);
            latest.provenance.clone_from(provenance);
            let _ = reply.send(latest);
        };
        // The window asks this, so it waits for a show to open only if that is the document's.
        let revision = self.document.lock().first_revision();
        self.call(move |control| match control.router.has_revision(revision) {
            true => control.router.glance(look),
            false => control.router.inspect(look),
        });
        // Should the control thread have died, the unit is still there.
        answer.recv().unwrap_or_else(|_| {
            let mut runner = self.shared.runner();
            LatestState {
                state: runner.state().boxed_copy(),
                provenance: runner.control().provenance(),
            }
        })
    }

    fn blank_unit(&self) -> Box<Control> {
        let (old, mut state) = (self.latest_state().state, Box::<State>::default());
        (state.device, state.master, state.headphones) = (old.device, old.master, old.headphones);
        state.device.settings.groups = GroupSetup::DEFAULT;
        let mut blank = Box::<Control>::default();
        drop(blank.receive(Handoff::State(state)));
        blank
    }
}
