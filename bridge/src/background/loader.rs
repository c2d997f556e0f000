//! Reads shows into the document, and prepares them for the unit to swap in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use haasbox_protocol::Printable;
use haasbox_show::{EditableShow, ShowFile};
use haasbox_unit::playback::{FileName, FileRef};
use haasbox_unit::show::{
    CompiledShow, ListNumber, PreparedShow, ProjectSnapshot, ShowRef, Start, WantedShow,
};
use haasbox_unit::value::{Property, Provenance, Values};
use haasbox_unit::{Control, Handoff, Origin};

use super::{Completions, Delivery, LoadFailure, ShowFolder};
use crate::document::{Contents, OpenShow, SharedDocument, ShowDocument, UnitView};
use crate::report::Report;
use crate::saved::{SavedProject, ShowCopy};
use crate::task::TaskState;

/// The number of a show that is not in its folder's directory, as when the folder is elsewhere.
const UNLISTED: u32 = 0xFFFF;

/// The text of one revision of the document, which a project keeps along with the unit's state.
#[derive(Clone, Debug)]
pub(crate) struct ShowRevision {
    pub(crate) number: u64,
    pub(crate) path: PathBuf,
    pub(crate) text: Arc<str>,
}

/// The one place where a show takes another's place. Live, it has a thread of its own, and may
/// wait for anything but the control thread. All that one task prepares reaches the unit together,
/// ahead of the commands that were sent after the task.
pub(crate) struct ShowLoader {
    document: SharedDocument,
    folder: ShowFolder,
    completions: Completions,
    deliveries: Vec<Delivery>,
    sent: Option<SentShow>,
}

/// The last show that the unit was sent.
struct SentShow {
    revision: u64,
    path: PathBuf,
    compiled: Arc<CompiledShow>,
    number: u32,
}

/// The document's show at one instant, so that the lock need not be kept.
struct Outgoing {
    open: OpenShow,
    compiled: Arc<CompiledShow>,
    revision: u64,
}

impl Outgoing {
    fn of(document: &ShowDocument) -> Option<Self> {
        let compiled = Arc::clone(document.editable()?.compiled());
        Some(Self { open: document.open_show()?, compiled, revision: document.revision() })
    }

    fn text(&self) -> ShowRevision {
        let (path, text) = (self.open.path.clone(), self.open.file.shared_text());
        ShowRevision { number: self.revision, path, text }
    }
}

impl TaskState for ShowLoader {}

impl ShowLoader {
    pub(super) fn new(
        document: SharedDocument,
        folder: ShowFolder,
        completions: Completions,
    ) -> Self {
        Self { document, folder, completions, deliveries: Vec::new(), sent: None }
    }

    pub(crate) fn folder(&self) -> &ShowFolder {
        &self.folder
    }

    /// Opens a show, and makes its folder the disk. Unsaved work in the old one is rescued.
    pub(crate) fn open(&mut self, path: &Path, file: ShowFile, list: Option<ListNumber>) {
        let (old, outgoing) = self.replace(path, Some(file), |_| {});
        self.rescue(old);
        self.send(outgoing, Start::FromTop(list));
    }

    /// Opens a show on a unit that has first become `blank`. The user has given up the old one.
    pub(crate) fn open_afresh(&mut self, path: &Path, file: ShowFile, blank: Box<Control>) {
        let (_, outgoing) = self.replace(path, Some(file), |_| {});
        self.deliveries.push(Delivery::Project(blank, None));
        self.send(outgoing, Start::FromTop(None));
    }

    /// Has the unit become a project's, with its show open or else none, all in one block.
    pub(crate) fn open_project(&mut self, project: SavedProject) {
        let SavedProject { mut unit, show, provenance, unsaved } = project;
        let (path, file, places) = match show {
            Some(ShowCopy { path, file, places }) => (path, Some(file), places),
            None => Default::default(),
        };
        let (_, outgoing) = self.replace(&path, file, |document| document.resume(unsaved));
        let text = outgoing.as_ref().map(Outgoing::text);
        if let Some(outgoing) = outgoing {
            // Rebuilding the state has made every value in it a manual change.
            let all = Values::of(Property::ALL);
            unit.set_provenance(&all, &Provenance::default());
            drop(unit.receive(Handoff::Show(Some(self.prepare(outgoing, Start::Resumed)))));

            for command in &places {
                unit.apply(command, Origin::Local);
            }
            match provenance {
                Some(provenance) => unit.set_provenance(&all, &provenance),
                // A project of release 0.1 does not say, so the cues are taken to have set all they can.
                None => {
                    let by_hand = unit.provenance().manual;
                    unit.set_provenance(&by_hand, &Provenance::default());
                }
            }
        }
        self.deliveries.push(Delivery::Project(unit, text));
    }

    /// Sends the unit whatever has been done to the document's show since it was last sent.
    pub(crate) fn send_edits(&mut self) {
        let Some(outgoing) = Outgoing::of(&self.document.lock()) else { return };
        match &mut self.sent {
            Some(sent) if sent.revision == outgoing.revision => {}
            Some(sent)
                if Arc::ptr_eq(&sent.compiled, &outgoing.compiled)
                    && sent.path == outgoing.open.path =>
            {
                sent.revision = outgoing.revision;
                self.deliveries.push(Delivery::Text(outgoing.text()));
            }
            _ => self.send(Some(outgoing), Start::Amended),
        }
    }

    /// Follows a unit that has closed the show of `revision`. A later revision has crossed with
    /// that, and stays open.
    pub(crate) fn close(&mut self, revision: u64) {
        match &self.sent {
            Some(sent) if sent.revision == revision => {
                let (old, _) = self.replace(Path::new(""), None, |_| {});
                self.rescue(old);
            }
            // The later revision may have been sent as text alone, which would not open it again.
            Some(_) => {
                let outgoing = Outgoing::of(&self.document.lock());
                self.send(outgoing, Start::Amended);
            }
            None => {}
        }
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

    /// Writes the unsaved work of a show that has been replaced, given the unit as that left it.
    pub(crate) fn write_rescue(&self, old: &Contents, unit: &ProjectSnapshot) {
        let unit = UnitView { state: unit.state(), provenance: unit.provenance() };
        if old.has_work_to_rescue(unit) {
            self.report(self.document.keep_replaced(&old.rescue_copy(unit)));
        }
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

    /// Puts a show, or none, in the document, which is locked only once that has been compiled.
    fn replace(
        &mut self,
        path: &Path,
        file: Option<ShowFile>,
        then: impl FnOnce(&mut ShowDocument),
    ) -> (Contents, Option<Outgoing>) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let show = file.map(EditableShow::new);
        self.sent = None;
        let mut document = self.document.lock();
        let old = document.replace(path, show);
        then(&mut document);
        (old, Outgoing::of(&document))
    }

    fn rescue(&mut self, old: Contents) {
        if old.has_been_edited() {
            self.deliveries.push(Delivery::Rescue(old.into(), Box::default()));
        }
    }

    fn send(&mut self, outgoing: Option<Outgoing>, start: Start) {
        if let Some(outgoing) = outgoing {
            let text = outgoing.text();
            let show = self.prepare(outgoing, start);
            self.deliveries.push(Delivery::Show(show, text));
        }
    }

    /// Makes a show's folder the disk, unless it is so already, and reports what is amiss with it.
    fn prepare(&mut self, outgoing: Outgoing, start: Start) -> Box<PreparedShow> {
        let Outgoing { open: OpenShow { path, file }, compiled, revision } = outgoing;
        let known = self.sent.as_ref().filter(|sent| sent.path == path).map(|sent| sent.number);
        let directory = match path.parent() {
            Some(folder) if known.is_none() => self.folder.open(folder),
            _ => self.folder.directory(),
        };
        for flaw in file.flaws.iter().chain(&file.missing_audio(&directory)) {
            self.report(Report::Problem(flaw.in_file(&path)));
        }
        let name = path.file_name().and_then(|name| FileName::new(name.to_str()?));
        let entry = name.and_then(|name| directory.shows.find(&FileRef::Name(name)));
        let number = known.or(entry.map(|entry| entry.number)).unwrap_or(UNLISTED);
        self.sent = Some(SentShow { revision, path, compiled: Arc::clone(&compiled), number });
        PreparedShow::of(compiled, number, start)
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
