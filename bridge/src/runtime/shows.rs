//! The live unit's show, as its owner sees it.

use std::path::Path;

use haasbox_unit::group::GroupSetup;
use haasbox_unit::{Control, Handoff, State};

use super::Bridge;
use crate::background::OpenShow;
use haasbox_show::{ShowError, ShowFile};

impl Bridge {
    /// Opens a show by the next block, without a break in the audio. Its folder becomes the disk.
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

    /// The show that is open, if one is.
    pub fn show(&self) -> Option<OpenShow> {
        self.inspect(|snapshot| snapshot.state.show.number).filter(|&number| number != 0)?;
        let (reply, answer) = crossbeam_channel::bounded(1);
        self.call(move |control| drop(reply.send(control.router.last_show())));
        answer.recv().ok()?
    }

    /// Opens a show on a unit that is as at power-on, but for what belongs to the place and not to
    /// a show: the device's own set-up, the master fader and the headphones.
    pub fn start_afresh(&self, path: &Path, file: ShowFile) {
        let state = self.inspect(|snapshot| {
            let (old, mut state) = (&snapshot.state, Box::<State>::default());
            (state.device, state.master, state.headphones) =
                (old.device, old.master, old.headphones);
            state.device.settings.groups = GroupSetup::DEFAULT;
            state
        });
        let (mut blank, path) = (Box::<Control>::default(), path.to_owned());
        drop(blank.receive(Handoff::State(state.unwrap_or_default())));
        self.with_loader(move |loader| {
            loader.open_project(blank, None);
            loader.open(&path, file, None);
        });
    }

    /// Replaces the open show, if any, with an edited one whose file is at `path`. The sound, the
    /// clocks and the running cues carry on. So does each standby, which moves on if its cue was
    /// removed.
    pub fn amend_show(&self, path: &Path, file: ShowFile) {
        let is_same = |old: OpenShow| old.path == path && old.file.show == file.show;
        let (is_same, path) = (self.show().is_some_and(is_same), path.to_owned());
        self.with_loader(move |loader| match is_same {
            true => loader.relabel(path, file),
            false => loader.amend(&path, file),
        });
    }
}
