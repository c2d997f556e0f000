//! Reads shows and compiles them, ready for the unit to swap in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use haasbox_protocol::Printable;
use haasbox_show::ShowFile;
use haasbox_unit::playback::{FileName, FileRef};
use haasbox_unit::show::{ListNumber, PreparedShow, ShowRef, WantedShow};
use haasbox_unit::{Control, Handoff, Origin};

use super::{Completions, Delivery, LoadFailure, ShowFolder};
use crate::report::Report;
use crate::saved::ShowCopy;
use crate::task::TaskState;

/// The number of a show that is not in its folder's directory, as when the folder is elsewhere.
const UNLISTED: u32 = 0xFFFF;

/// A show, and the file that it came from.
#[derive(Clone, Debug)]
pub struct OpenShow {
    /// Where the file is, or was. It is empty for a show that has never been saved.
    pub path: PathBuf,
    /// What was in it.
    pub file: Arc<ShowFile>,
}

/// The one place where shows are read and compiled. Live, it has a thread of its own, and may
/// wait for anything but the control thread. All that one task prepares reaches the unit together,
/// ahead of the commands that were sent after the task.
pub(crate) struct ShowLoader {
    folder: ShowFolder,
    completions: Completions,
    deliveries: Vec<Delivery>,
}

impl TaskState for ShowLoader {}

impl ShowLoader {
    pub(super) fn new(folder: ShowFolder, completions: Completions) -> Self {
        Self { folder, completions, deliveries: Vec::new() }
    }

    pub(crate) fn folder(&self) -> &ShowFolder {
        &self.folder
    }

    /// Opens a show, and makes its folder the disk.
    pub(crate) fn open(&mut self, path: &Path, file: ShowFile, list: Option<ListNumber>) {
        let (show, number) = (file.show.clone(), self.register(path, file));
        self.deliver(Handoff::Show(Some(PreparedShow::new(show, number, list))));
    }

    /// Puts an edited show in place of the open one, which carries on.
    pub(crate) fn amend(&mut self, path: &Path, file: ShowFile) {
        let (show, number) = (file.show.clone(), self.register(path, file));
        self.deliver(Handoff::Show(Some(PreparedShow::amended(show, number))));
    }

    /// Takes a new text for the open show, in which nothing that the unit acts on has changed.
    pub(crate) fn relabel(&mut self, path: PathBuf, file: ShowFile) {
        self.deliveries.push(Delivery::ShowFile(OpenShow { path, file: Arc::new(file) }));
    }

    /// Has the unit become `project`, with this show open in it or else none, all in one block.
    pub(crate) fn open_project(&mut self, mut project: Box<Control>, copy: Option<ShowCopy>) {
        if let Some(ShowCopy { path, file, places }) = copy {
            let (show, number) = (file.show.clone(), self.register(&path, file));
            drop(project.receive(Handoff::Show(Some(PreparedShow::resumed(show, number)))));
            for command in &places {
                project.apply(command, Origin::Local);
            }
        }
        self.deliveries.push(Delivery::Project(project));
    }

    /// Opens a show that the unit has asked for, or tells it that none is coming. Only a trusted
    /// name, which the user gave at this computer, may lead outside the folder.
    pub(crate) fn fetch(&mut self, wanted: WantedShow, is_trusted: bool) {
        let WantedShow { show, list, is_default } = wanted;
        let path = self.locate(show, is_trusted);
        let failure = if path.is_some() { LoadFailure::Faulty } else { LoadFailure::Missing };
        let problem = match (path, show) {
            (Some(path), _) => match ShowFile::read(&path) {
                Ok(file) => return self.open(&path, file, list),
                Err(error) => Some(format!("the show was not opened:\n{error}")),
            },
            (None, _) if is_default => None,
            (None, ShowRef::Number(number)) => {
                Some(format!("the show folder has no show {number}"))
            }
            (None, ShowRef::File(name)) => {
                Some(format!("the show folder has no show \"{}\"", Printable(name)))
            }
        };
        if let Some(problem) = problem {
            self.deliveries.push(Delivery::Failure(failure));
            self.report(Report::Problem(problem));
        }
        self.deliver(Handoff::Show(None));
    }

    pub(crate) fn deliver(&mut self, handoff: Handoff) {
        self.deliveries.push(Delivery::Handoff(handoff));
    }

    pub(crate) fn report(&self, report: Report) {
        self.completions.report(report);
    }

    pub(super) fn take_deliveries(&mut self) -> Vec<Delivery> {
        std::mem::take(&mut self.deliveries)
    }

    /// Opens the folder of a show that is about to open, reports what is amiss with the show, and
    /// returns its number in the directory.
    fn register(&mut self, path: &Path, file: ShowFile) -> u32 {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let directory = match path.parent() {
            Some(folder) => self.folder.open(folder),
            None => self.folder.directory(),
        };
        for flaw in file.flaws.iter().chain(&file.missing_audio(&directory)) {
            self.report(Report::Problem(flaw.in_file(&path)));
        }
        let name = path.file_name().and_then(|name| FileName::new(name.to_str()?));
        let entry = name.and_then(|name| directory.shows.find(&FileRef::Name(name)));
        self.relabel(path, file);
        entry.map_or(UNLISTED, |entry| entry.number)
    }

    /// Only files that the directory lists are found, so no untrusted name leads out of the folder.
    fn locate(&self, show: ShowRef, is_trusted: bool) -> Option<PathBuf> {
        match show {
            ShowRef::Number(number) => self.folder.find_show(&FileRef::Number(number)),
            ShowRef::File(path) => {
                let name = FileName::new(&path).map(FileRef::Name);
                let elsewhere = Some(PathBuf::from(path.as_str())).filter(|_| is_trusted);
                name.and_then(|name| self.folder.find_show(&name))
                    .or(elsewhere.filter(|path| path.is_file()))
            }
        }
    }
}
