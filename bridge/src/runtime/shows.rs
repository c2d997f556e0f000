//! The live unit's show, as its owner sees it.

use std::path::Path;

use haasbox_unit::group::GroupSetup;
use haasbox_unit::mixer::MixCommand;
use haasbox_unit::show::ShowCommand;
use haasbox_unit::{Command, Fade, Level, Parcel, State, Strips};

use super::Bridge;
use crate::disk::show::{ShowError, ShowFile};
use crate::disk::text;
use crate::saved::ShowCopy;
use crate::switchboard::Switchboard;
use crate::{OpenShow, Report};

impl Bridge {
    /// Opens a show by the next block, without a break in the audio. Its folder becomes the disk.
    ///
    /// # Errors
    /// If it cannot be read or has mistakes, in which case the running show carries on.
    pub fn open_show(&self, path: &Path) -> Result<(), ShowError> {
        let (file, path) = (ShowFile::read(path)?, path.to_owned());
        self.call(move |worker| worker.switchboard.open_show(&path, file, None));
        Ok(())
    }

    /// The show that is open, if one is.
    pub fn show(&self) -> Option<OpenShow> {
        self.inspect(|snapshot| snapshot.state.show.number).filter(|&number| number != 0)?;
        let (reply, answer) = crossbeam_channel::bounded(1);
        self.call(move |worker| drop(reply.send(worker.switchboard.last_show())));
        answer.recv().ok()?
    }

    /// Opens a show on a unit that is as at power-on, but for what belongs to the place and not to
    /// a show: the device's own set-up, the master fader and the headphones.
    pub fn start_afresh(&self, path: &Path, file: ShowFile) {
        let blank = self.inspect(|snapshot| {
            let (old, mut state) = (&snapshot.state, Box::<State>::default());
            (state.device, state.master, state.headphones) =
                (old.device, old.master, old.headphones);
            state.device.settings.groups = GroupSetup::DEFAULT;
            state
        });
        let path = path.to_owned();
        self.call(move |worker| {
            // The old show's ALL_OFF must not outlive it, nor be heard to end.
            let silence =
                MixCommand::Level { strips: Strips::ALL, level: Level::OFF, fade: Fade::NONE };
            for command in
                [ShowCommand::CloseShow.into(), silence.into(), ShowCommand::Restore.into()]
            {
                worker.switchboard.submit_quietly(command);
            }
            blank.into_iter().for_each(|state| worker.switchboard.deliver(Parcel::State(state)));
            worker.switchboard.open_show(&path, file, None);
        });
    }

    /// Replaces the open show, if any, with an edited one whose file is at `path`. The sound stays
    /// as it is, and so does each standby, which moves on if its cue was removed. Running cues
    /// end, unless only names, notes or the floor plan have changed.
    pub fn amend_show(&self, path: &Path, file: ShowFile) {
        let is_same = |old: OpenShow| old.path == path && old.file.show == file.show;
        let (is_same, path) = (self.show().is_some_and(is_same), path.to_owned());
        if is_same {
            self.call(move |worker| worker.switchboard.relabel_show(path, file));
        } else if let Some(places) = self.places() {
            self.call(move |worker| worker.switchboard.resume_show(&path, file, places));
        }
    }

    pub(super) fn copy_of_show(&self) -> Option<ShowCopy> {
        let OpenShow { path, file } = self.show()?;
        Some(ShowCopy { path, file: ShowFile::clone(&file), places: self.places()? })
    }

    fn places(&self) -> Option<Vec<Command>> {
        self.inspect(|snapshot| snapshot.state.show.commands())
    }
}

/// Opens the show that a project holds, or closes the unit's if it holds none.
pub(super) fn restore(switchboard: &mut Switchboard, copy: Option<ShowCopy>) {
    let Some(ShowCopy { path, file, places }) = copy else {
        return switchboard.submit_quietly(ShowCommand::CloseShow.into());
    };
    if text::read(&path).is_ok_and(|text| text.trim_end() != file.text().trim_end()) {
        switchboard.report(Report::Notice(format!(
            "{} differs from the project's copy, which is in use; open the show to take the file",
            path.display()
        )));
    }
    switchboard.resume_show(&path, file, places);
}
