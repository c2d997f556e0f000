//! Saving the live unit in a host's project, and loading it again.

use std::sync::{MutexGuard, PoisonError};

use haasbox_unit::show::Bookmark;

use super::Bridge;
use crate::disk::show::ShowFile;
use crate::disk::text;
use crate::saved::{self, LoadError, ShowCopy};
use crate::{OpenShow, Report};

impl Bridge {
    /// The whole state as text, for the host's project. After a failed [`Bridge::load`], this is
    /// the text that failed, so that nothing in it is lost.
    pub fn save(&self) -> String {
        self.unopened().clone().unwrap_or_else(|| {
            let (bookmark, show) = self.mark();
            let copy = show.zip(bookmark.places()).map(|(OpenShow { path, file }, places)| {
                ShowCopy { path, file: ShowFile::clone(&file), places }
            });
            saved::write_with_show(&bookmark.commands(), copy.as_ref())
        })
    }

    /// Takes on a saved state by the next block, without a click.
    ///
    /// # Errors
    /// If any of the text cannot be read, in which case the unit stays as it is.
    pub fn load(&self, text: &str) -> Result<(), LoadError> {
        let read = saved::read(text).and_then(|unit| Ok((unit, saved::read_show(text)?)));
        *self.unopened() = read.is_err().then(|| text.to_owned());
        let (unit, show) = read.inspect_err(|error| {
            self.report(Report::Problem(format!(
                "{error}. It stays in the project as it is, and changes made to this instance will not be saved."
            )));
        })?;
        if let Some(ShowCopy { path, file, .. }) = &show
            && text::read(path).is_ok_and(|text| text.trim_end() != file.text().trim_end())
        {
            self.report(Report::Notice(format!(
                "{} differs from the project's copy, which is in use; open the show to take the file",
                path.display()
            )));
        }
        self.call(|worker| worker.switchboard.open_project(unit, show));
        Ok(())
    }

    /// Should the bridge thread have died, the mix is still saved.
    fn mark(&self) -> (Bookmark, Option<OpenShow>) {
        let (reply, answer) = crossbeam_channel::bounded(1);
        self.call(|worker| worker.switchboard.mark(reply));
        answer.recv().unwrap_or_else(|_| {
            let mut bookmark = Bookmark::default();
            self.shared.engine().control().mark(&mut bookmark);
            (bookmark, None)
        })
    }

    fn unopened(&self) -> MutexGuard<'_, Option<String>> {
        self.unopened.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
