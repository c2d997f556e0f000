//! The router's slow work: loading shows, scanning folders, running chases, and chores.
//!
//! Live, each kind has a thread of its own, so none holds up another or the control thread. In a
//! render the same code runs inline. Either way the results come back through one channel.

mod chase;
mod folder;
mod loader;

use std::sync::{Arc, OnceLock};
use std::thread::Thread;

use crossbeam_channel::{Receiver, Sender, unbounded};
use haasbox_media::DiskShared;
use haasbox_media::directory::CopyScope;
use haasbox_unit::device::Drive;
use haasbox_unit::fault::catch_panic;
use haasbox_unit::show::{ChaseJob, PreparedShow, ProjectSnapshot};
use haasbox_unit::{Control, Handoff};

use self::chase::ChaseThreads;
pub(crate) use self::folder::{FolderView, ShowFolder};

pub(crate) use self::loader::{ShowLoader, ShowRevision};
use crate::document::{Contents, SharedDocument};
use crate::message::Message;
use crate::report::Report;
use crate::task::{Done, Reporter, TaskState, TaskThread};

/// Names one load or chase, from its start to its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WorkId(pub(crate) u64);

/// Work for the [`ShowLoader`].
pub(crate) struct Load {
    pub(crate) work: Box<dyn FnOnce(&mut ShowLoader) + Send>,
    /// Dropped once the results are on their way to the unit.
    pub(crate) done: Option<Done>,
}

/// What the slow work has to tell the router.
pub(crate) enum Completion {
    /// A load or a chase has ended, with these results.
    Work(WorkId, Vec<Delivery>, Option<Done>),
    /// The show's folder has been scanned.
    Folder(Box<FolderView>),
    /// The scan that [`Background::rescan`] asked for has been made, or has taken too long.
    Rescanned,
    /// The messages that [`Background::compose`] was to write.
    Composed(Vec<Message>),
    Report(Report),
}

/// One result of a load or a chase.
pub(crate) enum Delivery {
    Handoff(Handoff),
    /// A show, and its text.
    Show(Box<PreparedShow>, ShowRevision),
    /// A new text for the last show, in which nothing that the unit acts on has changed.
    Text(ShowRevision),
    /// A whole unit, whose state and show are to be taken on, and the text of that show.
    Project(Box<Control>, Option<ShowRevision>),
    /// A show that is being replaced, and room for the state in which it leaves the unit.
    Rescue(Box<Contents>, Box<ProjectSnapshot>),
    /// A show that was asked for could not be opened.
    Failure(LoadFailure),
}

/// Why a show was not opened, as its asker is told. The log has the details.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum LoadFailure {
    #[error("missing: the show folder has no such show")]
    Missing,
    #[error("failed: the show was not opened; the unit's monitor says why")]
    Faulty,
}

/// The way back to the router.
#[derive(Clone)]
struct Completions {
    sender: Sender<Completion>,
    /// The router's thread, if it sleeps.
    thread: Arc<OnceLock<Thread>>,
}

impl Completions {
    fn send(&self, completion: Completion) {
        // This fails only when the router has gone, and with it the need for the result.
        let _ = self.sender.send(completion);
        if let Some(thread) = self.thread.get() {
            thread.unpark();
        }
    }

    fn report(&self, report: Report) {
        self.send(Completion::Report(report));
    }

    /// Does `work`, and reports it if it panics.
    fn guard<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        catch_panic(work).map_err(|fault| self.report(Report::Problem(fault.to_string()))).ok()
    }

    fn reporter(&self) -> Reporter {
        let completions = self.clone();
        Arc::new(move |report| completions.report(report))
    }
}

/// Runs tasks on a thread, or on the caller's.
enum Executor<S> {
    Inline(S),
    Thread(TaskThread<S>),
}

impl<S: TaskState> Executor<S> {
    fn run(&mut self, task: impl FnOnce(&mut S) + Send + 'static) {
        match self {
            Self::Inline(state) => task(state),
            Self::Thread(thread) => thread.run(task),
        }
    }
}

/// The router's handle on its slow work.
pub(crate) struct Background {
    /// Only for choosing the drive, which does not wait for a scan.
    folder: ShowFolder,
    loader: Executor<ShowLoader>,
    scanner: Executor<ShowFolder>,
    /// `None` if chases run inline.
    chases: Option<ChaseThreads>,
    /// For freeing memory and writing dumps.
    chores: Executor<()>,
    completions: Completions,
    completed: Receiver<Completion>,
}

impl Background {
    /// Each piece of work is over when the call that starts it returns.
    pub(crate) fn inline(disk: &Arc<DiskShared>, document: SharedDocument) -> Self {
        let (sender, completed) = unbounded();
        let completions = Completions { sender, thread: Arc::default() };
        let folder = ShowFolder::new(Arc::clone(disk), completions.clone());
        Self {
            loader: Executor::Inline(ShowLoader::new(
                document,
                folder.clone(),
                completions.clone(),
            )),
            scanner: Executor::Inline(folder.clone()),
            chases: None,
            chores: Executor::Inline(()),
            folder,
            completions,
            completed,
        }
    }

    /// # Panics
    /// If the system will not start a thread.
    pub(crate) fn threaded(disk: &Arc<DiskShared>, document: SharedDocument) -> Self {
        let inline = Self::inline(disk, document.clone());
        let (folder, report) = (inline.folder.clone(), inline.reporter());
        let loader = ShowLoader::new(document, folder.clone(), inline.completions.clone());
        Self {
            loader: Executor::Thread(TaskThread::spawn("show loader", &report, || loader)),
            scanner: Executor::Thread(TaskThread::spawn("show folder", &report, || folder)),
            chases: Some(ChaseThreads::new(Arc::clone(&report))),
            chores: Executor::Thread(TaskThread::spawn("chores", &report, || ())),
            ..inline
        }
    }

    /// Has `thread` woken whenever there is a completion.
    pub(crate) fn wake(&self, thread: Thread) {
        let _ = self.completions.thread.set(thread);
    }

    /// Lets any thread add to the router's reports.
    pub(crate) fn reporter(&self) -> Reporter {
        self.completions.reporter()
    }

    pub(crate) fn next_completion(&self) -> Option<Completion> {
        self.completed.try_recv().ok()
    }

    pub(crate) fn load(&mut self, id: WorkId, Load { work, done }: Load) {
        let completions = self.completions.clone();
        self.loader.run(move |loader| {
            completions.guard(|| work(loader));
            completions.send(Completion::Work(id, loader.take_deliveries(), done));
        });
    }

    /// Has a rescue file written. No command waits for that.
    pub(crate) fn rescue(&mut self, old: Box<Contents>, unit: Box<ProjectSnapshot>) {
        self.loader.run(move |loader| loader.write_rescue(&old, &unit));
    }

    pub(crate) fn chase(&mut self, id: WorkId, mut job: Box<ChaseJob>) {
        let completions = self.completions.clone();
        let work = move || {
            let deliveries = match completions.guard(|| job.run()) {
                Some(()) => vec![Delivery::Handoff(Handoff::Chase(Some(job)))],
                None => Vec::new(),
            };
            completions.send(Completion::Work(id, deliveries, None));
        };
        match &mut self.chases {
            Some(threads) => threads.run(work),
            None => work(),
        }
    }

    /// Has the folder looked at now, rather than within two seconds.
    pub(crate) fn rescan(&mut self) {
        let completions = self.completions.clone();
        self.scanner.run(move |folder| {
            completions.guard(|| folder.rescan());
            completions.send(Completion::Rescanned);
        });
    }

    /// Makes `drive` the one that is watched, and from which shows are read.
    pub(crate) fn select_drive(&mut self, drive: Drive) {
        if self.folder.select(drive) {
            self.scanner.run(|folder| folder.rescan());
        }
    }

    pub(crate) fn copy_drive(&mut self, from: Drive, scope: CopyScope) {
        self.scanner.run(move |folder| folder.copy(from, scope));
    }

    /// Has some messages written that take too long for the control thread.
    pub(crate) fn compose(&mut self, write: impl FnOnce() -> Vec<Message> + Send + 'static) {
        let completions = self.completions.clone();
        self.chores.run(move |()| {
            let messages = completions.guard(write).unwrap_or_default();
            completions.send(Completion::Composed(messages));
        });
    }

    /// Frees something that may be large.
    pub(crate) fn dispose(&mut self, garbage: impl Send + 'static) {
        self.chores.run(move |()| drop(garbage));
    }
}
