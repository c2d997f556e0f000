//! Starts the loads and chases that the unit or its owner asks for, and delivers their results.

use std::collections::VecDeque;

use crossbeam_channel::Sender;
use haasbox_unit::show::{
    ChaseJob, ProjectSnapshot, ShowCommand, ShowEvent, ShowPath, ShowRef, WantedShow,
};
use haasbox_unit::{Command, Handoff};

use super::Router;
use super::incoming::Pending;
use super::queue::WorkKind;
use crate::background::{Delivery, Load, ShowLoader, ShowRevision, WorkId};
use crate::document::Contents;
use crate::link::ToAudio;
use crate::report::Report;
use crate::task::Done;
use crate::urgency::Urgency;

/// How many of the user's paths are remembered until the unit asks for them.
const TRUSTED_PATHS: usize = 16;

/// Takes all that a project keeps, and the show that was open at that instant.
pub(super) type CaptureReply = Sender<(Box<ProjectSnapshot>, Option<ShowRevision>)>;

#[derive(Default)]
pub(super) struct Shows {
    /// The shows that are on their way to the unit, oldest first. A project may have none.
    sent: VecDeque<Option<ShowRevision>>,
    /// The last show that the unit is known to have taken. A capture is of this one.
    taken: Option<ShowRevision>,
    /// Shows that have been replaced, each waiting for a capture of the unit as it left it.
    rescues: VecDeque<Box<Contents>>,
    /// Paths that the user gave at this computer, which may therefore lie outside the folder.
    trusted: VecDeque<ShowPath>,
}

impl Router {
    /// Gives the loader `work`, behind the commands so far. Later commands wait for its results,
    /// but for stops. `done` is dropped when the results are on their way to the unit.
    pub(crate) fn load(
        &mut self,
        work: impl FnOnce(&mut ShowLoader) + Send + 'static,
        done: Option<Done>,
    ) {
        self.queue.push_load(Load { work: Box::new(work), done });
    }

    /// Sends `reply` all that a project keeps, as it is after the commands so far.
    pub(crate) fn capture(&mut self, room: Box<ProjectSnapshot>, reply: CaptureReply) {
        self.queue.push(Urgency::Question, ToAudio::Capture(room), Some(Pending::Capture(reply)));
    }

    pub(super) fn finish_capture(&mut self, project: Box<ProjectSnapshot>) {
        if let Some(Pending::Capture(reply)) = self.queue.conclude() {
            let _ = reply.send((project, self.shows.taken.clone()));
        } else if let Some(old) = self.shows.rescues.pop_front() {
            self.background.rescue(old, project);
        }
    }

    /// Whether the unit has opened a show's file, so that its disk is a show's folder.
    pub(super) fn has_opened_show(&self) -> bool {
        self.shows.taken.as_ref().is_some_and(|show| show.path.parent().is_some())
    }

    /// Notes that the unit has taken the next show or project that it was sent.
    pub(super) fn confirm_show(&mut self) {
        self.shows.taken = self.shows.sent.pop_front().flatten();
    }

    /// Notes a command that comes from the user and not from the network.
    pub(super) fn trust(&mut self, command: &Command) {
        if let Command::Show(ShowCommand::OpenShow(ShowRef::File(path))) = *command {
            self.shows.trusted.push_front(path);
            self.shows.trusted.truncate(TRUSTED_PATHS);
        }
    }

    pub(super) fn show_event(&mut self, event: ShowEvent) {
        let report = match event {
            ShowEvent::Wanted(wanted) => return self.fetch(wanted),
            ShowEvent::Refused(author, refusal) => Report::Problem(format!("{author}: {refusal}")),
            ShowEvent::ChaseAbandoned => Report::Problem(
                "the chase was given up: a cue on the way loops too often, or its cue was removed"
                    .into(),
            ),
            ShowEvent::Opened(0) => {
                if let Some(ShowRevision { number, .. }) = self.shows.taken {
                    self.load_at_once(move |loader| loader.close(number));
                }
                Report::Notice("the show is closed".into())
            }
            ShowEvent::Opened(number) => Report::Notice(format!("show {number} is open")),
            ShowEvent::CueFired(cue, list) => {
                Report::Notice(format!("cue {cue} of list {list} goes"))
            }
            _ => return,
        };
        self.report(report);
    }

    fn fetch(&mut self, wanted: WantedShow) {
        let trusted = &mut self.shows.trusted;
        let place = trusted.iter().position(|&path| wanted.show == ShowRef::File(path));
        let is_trusted = place.and_then(|place| trusted.remove(place)).is_some();
        let id = self.load_at_once(move |loader| loader.fetch(wanted, is_trusted));
        self.acknowledge_after_load(id);
    }

    /// The unit has already got this far, so the load does not queue behind held commands.
    fn load_at_once(&mut self, work: impl FnOnce(&mut ShowLoader) + Send + 'static) -> WorkId {
        let id = self.queue.begin_work(WorkKind::Load);
        self.background.load(id, Load { work: Box::new(work), done: None });
        id
    }

    pub(super) fn start_chase(&mut self, job: Box<ChaseJob>) {
        let id = self.queue.begin_work(WorkKind::Chase);
        self.background.chase(id, job);
    }

    pub(super) fn finish_work(&mut self, id: WorkId, deliveries: Vec<Delivery>) {
        let (mut results, mut failure) = (Vec::new(), None);
        for delivery in deliveries {
            match delivery {
                Delivery::Handoff(handoff) => results.push(ToAudio::Handoff(handoff)),
                Delivery::Show(show, text) => {
                    self.shows.sent.push_back(Some(text));
                    results.push(ToAudio::Handoff(Handoff::Show(Some(show))));
                }
                Delivery::Text(text) => {
                    *self.shows.sent.back_mut().unwrap_or(&mut self.shows.taken) = Some(text);
                }
                Delivery::Project(project, text) => {
                    self.shows.sent.push_back(text);
                    results.push(ToAudio::Project(project));
                }
                Delivery::Rescue(old, room) => {
                    self.shows.rescues.push_back(old);
                    results.push(ToAudio::Capture(room));
                }
                Delivery::Failure(reason) => {
                    failure = Some(reason);
                    self.diagnostics.failed_shows = self.diagnostics.failed_shows.wrapping_add(1);
                }
            }
        }
        self.handoffs_out +=
            results.iter().filter(|item| !matches!(item, ToAudio::Capture(_))).count();
        self.queue.end_work(id, results);
        self.acknowledge_load(id, failure);
    }
}
