//! Saving the live unit in a host's project, and loading it again.

use std::sync::{MutexGuard, PoisonError};

use haasbox_unit::show::ProjectSnapshot;

use super::Bridge;
use super::runner::UnitRunner;
use crate::background::{ShowLoader, ShowRevision};
use crate::report::Report;
use crate::saved::{self, LoadError, ShowCopy};
use haasbox_media::text;
use haasbox_unit::fault::catch_panic;

/// The text that was last saved or loaded, for when no better can be made.
#[derive(Default)]
pub(super) struct LastSaved {
    text: String,
    /// Whether the unit lacks what the text holds, which must then not be saved over.
    is_final: bool,
}

impl Bridge {
    /// The whole state as text, for the host's project. After a failed [`Bridge::load`], this is
    /// the text that failed, so that nothing in it is lost.
    pub fn save(&self) -> String {
        self.save_by(|| {
            let (project, show) = self.capture();
            let show = show.as_ref().map(|show| (show.path.as_path(), &*show.text));
            let unsaved = self.document.lock().unsaved_record();
            saved::write_project(&project, show, &unsaved)
        })
    }

    /// Takes on a saved state by the next block, without a click.
    ///
    /// # Errors
    /// If any of the text cannot be read, in which case the unit stays as it is.
    pub fn load(&self, text: &str) -> Result<(), LoadError> {
        let copy = text.to_owned();
        self.read_by(text, move |loader| {
            let project = saved::read_project(&copy)?;
if let Some(ShowCopy { path, file, .. }) = &project.show
                && text::read(path).is_ok_and(|text| text.trim_end() != file.text().trim_end())
            {
                loader.report(Report::Notice(format!(
                    "{} differs from the project's copy, which is in use; open the show to take the file",
                    path.display()
                )));
            }
            loader.open_project(project);
            Ok(())
        })
    }

    /// Runs `work` on the runner. A fault may take the state with it, so then the project keeps
    /// what it has.
    pub(super) fn remake(&self, work: impl FnOnce(&mut UnitRunner)) {
        let outcome = catch_panic(|| work(&mut self.shared.runner()));
        if let Err(fault) = outcome {
            let mut last_saved = self.last_saved();
            last_saved.is_final |= !last_saved.text.is_empty();
            self.report(Report::Problem(format!("{fault}. Open the project again.")));
        }
    }

    fn save_by(&self, write: impl FnOnce() -> String) -> String {
        let mut last_saved = self.last_saved();
        match (!last_saved.is_final).then(|| catch_panic(write)) {
            Some(Ok(text)) => last_saved.text = text,
            Some(Err(fault)) => {
                self.report(Report::Problem(format!("{fault}. The latest changes are not saved.")));
            }
            None => {}
        }
        last_saved.text.clone()
    }

    fn read_by(
        &self,
        text: &str,
        read: impl FnOnce(&mut ShowLoader) -> Result<(), LoadError> + Send + 'static,
    ) -> Result<(), LoadError> {
        let unusable = |reason| Err(LoadError::Line { line: 1, reason });
        let result = match self.with_loader(|loader| catch_panic(|| read(loader))) {
            Some(Ok(result)) => result,
            Some(Err(fault)) => unusable(fault.to_string()),
            None => unusable("the unit has stopped".into()),
        };
        *self.last_saved() = LastSaved { text: text.into(), is_final: result.is_err() };
        if let Err(error) = &result {
            self.report(Report::Problem(format!(
                "{error}. It stays in the project as it is, and changes made to this instance will not be saved."
            )));
        }
        result
    }

    /// Should the control thread have died, the mix is still saved.
    fn capture(&self) -> (Box<ProjectSnapshot>, Option<ShowRevision>) {
        let ((reply, answer), room) = (crossbeam_channel::bounded(1), Box::default());
        self.call(|control| control.router.capture(room, reply));
        answer.recv().unwrap_or_else(|_| {
            let mut project = Box::default();
            self.shared.runner().control().capture_project(&mut project);
            (project, None)
        })
    }

    fn last_saved(&self) -> MutexGuard<'_, LastSaved> {
        self.last_saved.lock().unwrap_or_else(PoisonError::into_inner)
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
                assert!(bridge.read_by(PROJECT, |_| panic!("sprung")).is_err());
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
            assert!(std::iter::from_fn(next).any(|report| report.to_string().contains("(sprung)")));
        }
    }
}
