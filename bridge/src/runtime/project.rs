//! Saving the live unit in a host's project, and loading it again.

use std::sync::{MutexGuard, PoisonError};

use haasbox_unit::show::ProjectSnapshot;

use super::Bridge;
use super::engine::Engine;
use crate::saved::{self, LoadError, ShowCopy};
use crate::{OpenShow, Report};
use haasbox_media::text;
use haasbox_show::ShowFile;
use haasbox_unit::fault::catch_panic;

/// The text that was last saved or loaded, for when no better can be made.
#[derive(Default)]
pub(super) struct Kept {
    text: String,
    /// Whether the unit lacks what the text holds, which must then not be saved over.
    is_final: bool,
}

impl Bridge {
    /// The whole state as text, for the host's project. After a failed [`Bridge::load`], this is
    /// the text that failed, so that nothing in it is lost.
    pub fn save(&self) -> String {
        self.save_by(|| {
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
        let (unit, show) =
            self.read_by(text, || Ok((saved::read(text)?, saved::read_show(text)?)))?;
        if let Some(ShowCopy { path, file, .. }) = &show
            && text::read(path).is_ok_and(|text| text.trim_end() != file.text().trim_end())
        {
            self.report(Report::Notice(format!(
                "{} differs from the project's copy, which is in use; open the show to take the file",
                path.display()
            )));
        }
        self.call(|worker| worker.router.open_project(unit, show));
        Ok(())
    }

    /// Runs `work` on the engine. A fault may take the state with it, so then the project keeps
    /// what it has.
    pub(super) fn remake(&self, work: impl FnOnce(&mut Engine)) {
        let outcome = catch_panic(|| work(&mut self.shared.engine()));
        if let Err(fault) = outcome {
            let mut kept = self.kept();
            kept.is_final |= !kept.text.is_empty();
            self.report(Report::Problem(format!("{fault}. Open the project again.")));
        }
    }

    fn save_by(&self, write: impl FnOnce() -> String) -> String {
        let mut kept = self.kept();
        match (!kept.is_final).then(|| catch_panic(write)) {
            Some(Ok(text)) => kept.text = text,
            Some(Err(fault)) => {
                self.report(Report::Problem(format!("{fault}. The latest changes are not saved.")));
            }
            None => {}
        }
        kept.text.clone()
    }

    fn read_by<T>(
        &self,
        text: &str,
        read: impl FnOnce() -> Result<T, LoadError>,
    ) -> Result<T, LoadError> {
        let read = catch_panic(read)
            .unwrap_or_else(|fault| Err(LoadError::Line { line: 1, reason: fault.to_string() }));
        *self.kept() = Kept { text: text.into(), is_final: read.is_err() };
        read.inspect_err(|error| {
            self.report(Report::Problem(format!(
                "{error}. It stays in the project as it is, and changes made to this instance will not be saved."
            )));
        })
    }

    /// Should the bridge thread have died, the mix is still saved.
    fn mark(&self) -> (ProjectSnapshot, Option<OpenShow>) {
        let (reply, answer) = crossbeam_channel::bounded(1);
        self.call(|worker| worker.router.mark(reply));
        answer.recv().unwrap_or_else(|_| {
            let mut bookmark = ProjectSnapshot::default();
            self.shared.engine().control().capture_project(&mut bookmark);
            (bookmark, None)
        })
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use haasbox_unit::Control;

    use super::*;
    use haasbox_protocol::words;

    #[test]
    fn a_panic_on_the_hosts_thread_is_reported_and_costs_the_project_nothing() {
        const PROJECT: &str = "haasbox state 1\ninput 3 mute on\nend\n";
        let saves_after_a_fault: [fn(&Bridge) -> String; 3] = [
            |bridge| bridge.save_by(|| panic!("sprung")),
            |bridge| {
                assert!(bridge.read_by::<()>(PROJECT, || panic!("sprung")).is_err());
                bridge.save()
            },
            |bridge| {
                bridge.remake(|_| panic!("sprung"));
                bridge.save()
            },
        ];
        for save in saves_after_a_fault {
            let (bridge, _audio) = Bridge::new(Control::default());
            let reports = bridge.reports();
            bridge.load(PROJECT).unwrap();
            bridge.submit(words::parse("input 3 mute off").unwrap());
            assert_eq!(save(&bridge), PROJECT);
            let next = || reports.recv_timeout(std::time::Duration::from_secs(10)).ok();
            assert!(std::iter::from_fn(next).any(|it| it.to_string().contains("(sprung)")));
        }
    }
}
