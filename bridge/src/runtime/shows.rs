//! The live unit's show, as its owner sees it.

use std::path::Path;

use haasbox_unit::Command;
use haasbox_unit::show::ShowCommand;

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

    /// Replaces the open show with an edited one. The sound stays as it is, and so does each
    /// standby whose cue is still there; cues that are running end.
    pub fn amend_show(&self, file: ShowFile) {
        if let Some((OpenShow { path, .. }, places)) = self.show().zip(self.places()) {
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
