//! Fetches the shows that the unit asks for, and works out its chases.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossbeam_channel::Sender;
use haasbox_unit::playback::{FileName, FileRef};
use haasbox_unit::show::{
    ChaseJob, ListNumber, PreparedShow, ProjectSnapshot, ShowCommand, ShowEvent, ShowPath, ShowRef,
    WantedShow,
};
use haasbox_unit::{Command, Control, Handoff, Origin};

use super::Router;
use crate::Report;
use crate::link::{Marking, ToAudio};
use crate::saved::ShowCopy;
use haasbox_show::ShowFile;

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

#[derive(Default)]
pub(super) struct Shows {
    /// The last to be opened, though the unit may have closed it since.
    last: Option<OpenShow>,
    /// A path that the user gave at this computer, which may therefore lie outside the folder.
    trusted: Option<ShowPath>,
}

impl Router {
    pub(crate) fn last_show(&self) -> Option<OpenShow> {
        self.shows.last.clone()
    }

    /// Opens a show behind the commands so far, and makes its folder the disk.
    pub(crate) fn open_show(&mut self, path: &Path, file: ShowFile, list: Option<ListNumber>) {
        let (show, number) = (file.show.clone(), self.take_on(path, file));
        self.deliver(Handoff::Show(Some(PreparedShow::new(show, number, list))));
    }

    /// Puts an edited show in place of the open one, which carries on.
    pub(crate) fn amend_show(&mut self, path: &Path, file: ShowFile) {
        let (show, number) = (file.show.clone(), self.take_on(path, file));
        self.deliver(Handoff::Show(Some(PreparedShow::amended(show, number))));
    }

    /// Has the unit become `project`, with this show open in it or else none, all in one block.
    pub(crate) fn open_project(&mut self, mut project: Box<Control>, copy: Option<ShowCopy>) {
        if let Some(ShowCopy { path, file, places }) = copy {
            let (show, number) = (file.show.clone(), self.take_on(&path, file));
            drop(project.receive(Handoff::Show(Some(PreparedShow::resumed(show, number)))));
            for command in &places {
                project.apply(command, Origin::Local);
            }
        }
        self.lend(ToAudio::Project(project));
    }

    /// Sends `reply` all that a project keeps, as it is after the commands so far.
    pub(crate) fn mark(&mut self, reply: Sender<(ProjectSnapshot, Option<OpenShow>)>) {
        let (bookmark, show) = (ProjectSnapshot::default(), self.last_show());
        self.lend(ToAudio::Mark(Box::new(Marking { bookmark, show, reply })));
    }

    /// Takes a new text for the open show, in which nothing that the unit acts on has changed.
    pub(crate) fn relabel_show(&mut self, path: PathBuf, file: ShowFile) {
        self.shows.last = Some(OpenShow { path, file: Arc::new(file) });
    }

    /// Says what is amiss with a show that is about to open, and gives its number.
    fn take_on(&mut self, path: &Path, file: ShowFile) -> u32 {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        path.parent().inspect(|folder| self.set_folder(folder));
        let directory = Arc::clone(&self.facts.directory);
        for flaw in file.flaws.iter().chain(&file.missing_audio(&directory)) {
            self.report(Report::Problem(flaw.in_file(&path)));
        }
        let name = path.file_name().and_then(|name| FileName::new(name.to_str()?));
        let entry = name.and_then(|name| directory.shows.find(&FileRef::Name(name)));
        self.shows.last = Some(OpenShow { path, file: Arc::new(file) });
        entry.map_or(UNLISTED, |entry| entry.number)
    }

    /// Notes a command that comes from the user and not from the network.
    pub(super) fn trust(&mut self, command: &Command) {
        if let Command::Show(ShowCommand::OpenShow(ShowRef::File(path))) = *command {
            self.shows.trusted = Some(path);
        }
    }

    pub(super) fn show_event(&mut self, event: ShowEvent) {
        let report = match event {
            ShowEvent::Wanted(wanted) => return self.fetch(wanted),
            ShowEvent::Refused(author, refusal) => Report::Problem(format!("{author}: {refusal}")),
            ShowEvent::ChaseAbandoned => {
                Report::Problem("the chase was given up: a cue on the way loops too often".into())
            }
            ShowEvent::Opened(0) => Report::Notice("the show is closed".into()),
            ShowEvent::Opened(number) => Report::Notice(format!("show {number} is open")),
            ShowEvent::CueFired(cue, list) => {
                Report::Notice(format!("cue {cue} of list {list} goes"))
            }
            _ => return,
        };
        self.report(report);
    }

    fn fetch(&mut self, WantedShow { show, list, is_default }: WantedShow) {
        let problem = match self.locate(show) {
            Ok(path) => match ShowFile::read(&path) {
                Ok(file) => return self.open_show(&path, file, list),
                Err(error) => Some(format!("the show was not opened:\n{error}")),
            },
            Err(missing) => (!is_default).then(|| format!("the show folder has no show {missing}")),
        };
        if let Some(problem) = problem {
            self.facts.failed_shows = self.facts.failed_shows.wrapping_add(1);
            self.report(Report::Problem(problem));
        }
        self.deliver(Handoff::Show(None));
    }

    /// Only files that the directory lists are found, so no name can lead out of the folder.
    fn locate(&mut self, show: ShowRef) -> Result<PathBuf, String> {
        match show {
            ShowRef::Number(number) => {
                self.show_path(&FileRef::Number(number)).ok_or_else(|| number.to_string())
            }
            ShowRef::File(name) => {
                let trusted = self.shows.trusted.take_if(|trusted| *trusted == name);
                let listed = FileName::new(&name).and_then(|it| self.show_path(&FileRef::Name(it)));
                let elsewhere = trusted.map(|path| PathBuf::from(path.as_str()));
                listed
                    .or(elsewhere.filter(|path| path.is_file()))
                    .ok_or_else(|| format!("\"{name}\""))
            }
        }
    }

    pub(super) fn rehearse(&mut self, mut rehearsal: Box<ChaseJob>) {
        rehearsal.run();
        self.deliver(Handoff::Chase(Some(rehearsal)));
    }
}
