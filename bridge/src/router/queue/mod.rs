//! The order in which things reach the unit.
//!
//! Everything keeps the order in which it came, even when part of it is slow: while a show is
//! loaded or a chase is run, later commands are held. A stop is never held. It acts at once, and a
//! repeat of it keeps its place, so that nothing older can undo it.
//!
//! `P` is what the router wants back with an item's outcome.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use haasbox_unit::show::ShowCommand;
use haasbox_unit::{Command, Origin, Request};
use rtrb::Producer;

use crate::background::{Load, WorkId};
use crate::link::{EARLY_STOPS, Stop, ToAudio};
use crate::urgency::{self, Urgency};

/// Items that can wait here. Beyond that, the router is given no more messages.
const CAPACITY: usize = 16_384;
/// Places among the early stops that are kept for ALL OFF.
const KEPT_FOR_ALL_OFF: usize = 16;

/// What is being done on another thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WorkKind {
    Load,
    Chase,
}

impl WorkKind {
    /// How long later commands are held. A chase is followed by the faders sooner, because a
    /// jump in timecode can start one in the middle of a performance.
    fn patience(self) -> Duration {
        match self {
            Self::Load => Duration::from_secs(20),
            Self::Chase => Duration::from_millis(500),
        }
    }
}

struct Work {
    id: WorkId,
    kind: WorkKind,
    /// `None` once it no longer holds later commands.
    holds_until: Option<Instant>,
    /// The stops that have had their turn since then, and so must follow its result.
    stops: Vec<(Request, Origin)>,
}

enum Held<P> {
    Item(Urgency, ToAudio, Option<P>),
    /// The place of a stop that has gone ahead.
    Repeat(Stop),
    Load(Load),
}

impl<P> Held<P> {
    fn starts_slow_work(&self) -> bool {
        match self {
            Self::Item(_, ToAudio::Message(Some(request), _), _) => {
                urgency::starts_slow_work(&request.command)
            }
            Self::Load(_) => true,
            Self::Item(..) | Self::Repeat(_) => false,
        }
    }
}

/// An item whose outcome is still to come.
enum Awaited<P> {
    Item(Option<P>),
    /// A stop with an early copy, which the runner keeps until then.
    EarlyStop(Option<P>),
    Fence,
}

pub(super) struct CommandQueue<P> {
    to_audio: Producer<ToAudio>,
    early_stops: Producer<Stop>,
    /// What is waiting for slow work to end.
    held: VecDeque<Held<P>>,
    /// How many of those would change the unit.
    held_changes: usize,
    /// Whether a stop has gone ahead, so that its sender may want to see what it did.
    answers_early: bool,
    /// What is waiting only for room in the ring.
    backlog: VecDeque<ToAudio>,
    awaited: VecDeque<Awaited<P>>,
    /// Whether the unit has yet to say if a command has started slow work.
    awaits_fence: bool,
    work: Vec<Work>,
    early_stops_out: usize,
    last_id: u64,
    /// Loads whose turn has come.
    loads: VecDeque<(WorkId, Load)>,
    /// Whether slow work takes no time, as in a render, so that nothing needs to overtake it.
    is_inline: bool,
}

impl<P> CommandQueue<P> {
    pub(super) fn new(
        to_audio: Producer<ToAudio>,
        early_stops: Producer<Stop>,
        is_inline: bool,
    ) -> Self {
        Self {
            to_audio,
            early_stops,
            held: VecDeque::new(),
            held_changes: 0,
            answers_early: false,
            backlog: VecDeque::new(),
            awaited: VecDeque::new(),
            awaits_fence: false,
            work: Vec::new(),
            early_stops_out: 0,
            last_id: 0,
            loads: VecDeque::new(),
            is_inline,
        }
    }

    /// Queues a message. One that is no request is still answered in its turn.
    pub(super) fn push_message(&mut self, request: Option<Request>, origin: Origin, pending: P) {
        let urgency = request.as_ref().map(|request| Urgency::of(&request.command));
        match (urgency.unwrap_or(Urgency::Question), request) {
            (Urgency::Stop, Some(request)) if !self.is_inline => {
                let stop = self.copy_early(request, origin);
                self.push_stop(stop, pending);
            }
            (urgency, request) => {
                self.push(urgency, ToAudio::Message(request, origin), Some(pending));
            }
        }
    }

    /// `pending` is for an item that is answered by an outcome.
    pub(super) fn push(&mut self, urgency: Urgency, item: ToAudio, pending: Option<P>) {
        match urgency {
            Urgency::Independent => self.send(item, pending),
            _ => self.hold(Held::Item(urgency, item, pending)),
        }
    }

    /// Queues a request for a snapshot that need not wait for slow work, only for other changes.
    pub(super) fn push_glance(&mut self, pending: P) {
        let urgency = if self.held_changes == 0 { Urgency::Independent } else { Urgency::Question };
        self.push(urgency, ToAudio::Snapshot, Some(pending));
    }

    /// Queues work for the loader, to be collected from [`CommandQueue::next_load`] in its turn.
    pub(super) fn push_load(&mut self, load: Load) {
        self.hold(Held::Load(load));
    }

    pub(super) fn next_load(&mut self) -> Option<(WorkId, Load)> {
        self.loads.pop_front()
    }

    /// Holds later commands until [`CommandQueue::end_work`].
    pub(super) fn begin_work(&mut self, kind: WorkKind) -> WorkId {
        let id = WorkId(self.next_id());
        let holds_until = Some(Instant::now() + kind.patience());
        self.work.push(Work { id, kind, holds_until, stops: Vec::new() });
        id
    }

    /// Sends the results of some work, and then whatever has been waiting for them.
    pub(super) fn end_work(&mut self, id: WorkId, results: Vec<ToAudio>) {
        let work = self.work.extract_if(.., |work| work.id == id).next();
        let stops = work.map(|work| work.stops).unwrap_or_default();
        // The early copies go first, so that no block is heard between a result and its stops.
        let stops: Vec<_> =
            stops.into_iter().map(|(request, origin)| self.copy_early(request, origin)).collect();
        for result in results {
            self.send(result, None);
        }
        for stop in stops {
            self.send(ToAudio::Stop(stop), None);
        }
        self.advance();
    }

    /// Stops waiting for work that has taken too long. Returns whether any of it was a load.
    pub(super) fn lose_patience(&mut self) -> bool {
        let (now, is_full) = (Instant::now(), self.is_full());
        let mut was_load = false;
        for work in &mut self.work {
            // Behind a full queue, messages would soon have to be dropped.
            if work.holds_until.take_if(|until| is_full || *until <= now).is_some() {
                was_load |= work.kind == WorkKind::Load;
            }
        }
        self.advance();
        was_load
    }

    /// Takes what belongs to the next outcome.
    pub(super) fn conclude(&mut self) -> Option<P> {
        match self.awaited.pop_front()? {
            Awaited::Item(pending) => pending,
            Awaited::EarlyStop(pending) => {
                self.early_stops_out -= 1;
                pending
            }
            Awaited::Fence => {
                self.awaits_fence = false;
                self.advance();
                None
            }
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.held.len() + self.backlog.len() >= CAPACITY
    }

    /// Whether the runner owes an outcome or room in the ring, or has an early stop to take.
    pub(super) fn awaits_runner(&self) -> bool {
        !self.backlog.is_empty()
            || !self.awaited.is_empty()
            || self.early_stops.slots() < EARLY_STOPS
    }

    /// Moves as much of the backlog into the ring as there is room for.
    pub(super) fn flush(&mut self) {
        while !self.to_audio.is_full()
            && let Some(item) = self.backlog.pop_front()
        {
            let _ = self.to_audio.push(item);
        }
    }

    /// Queues a stop that [`CommandQueue::copy_early`] has given.
    pub(super) fn push_stop(&mut self, stop: Stop, pending: P) {
        if !self.is_holding() {
            self.remember(&stop.request, stop.origin);
            return self.send(ToAudio::Stop(stop), Some(pending));
        }
        let repeat = Stop { request: without_receipt(&stop.request), ..stop };
        self.send(ToAudio::Message(Some(stop.request), stop.origin), Some(pending));
        self.answers_early = true;
        self.hold(Held::Repeat(repeat));
    }

    /// Gives the runner an early copy of a stop, if it has room for one.
    pub(super) fn copy_early(&mut self, request: Request, origin: Origin) -> Stop {
        let is_all_off = request.command == Command::Show(ShowCommand::AllOff);
        let room = if is_all_off { EARLY_STOPS } else { EARLY_STOPS - KEPT_FOR_ALL_OFF };
        let id = (self.early_stops_out < room).then(|| self.next_id());
        let stop = Stop { id, request, origin };
        if id.is_some() {
            self.early_stops_out += 1;
            let request = without_receipt(&stop.request);
            let _ = self.early_stops.push(Stop { id, request, origin });
        }
        stop
    }

    /// Keeps a stop that is having its turn for any older work whose result is still to come.
    fn remember(&mut self, request: &Request, origin: Origin) {
        let request = without_receipt(request);
        for work in &mut self.work {
            if !work.stops.iter().any(|(known, _)| *known == request) {
                work.stops.push((request.clone(), origin));
            }
        }
    }

    fn forget_stops_outdated_by(&mut self, change: &Command) {
        for work in &mut self.work {
            work.stops.retain(|(stop, _)| !urgency::carries_on(change, &stop.command));
        }
    }

    fn hold(&mut self, held: Held<P>) {
        self.held_changes += usize::from(is_change(&held));
        self.held.push_back(held);
        self.advance();
    }

    fn is_holding(&self) -> bool {
        self.awaits_fence || self.work.iter().any(|work| work.holds_until.is_some())
    }

    /// Lets go of everything whose turn has come.
    fn advance(&mut self) {
        while !self.is_holding()
            && let Some(held) = self.held.pop_front()
        {
            self.release(held);
        }
        self.answers_early &= !self.held.is_empty();
        while self.answers_early
            && let Some(place) = self.held.iter().position(|held| !matches!(held, Held::Repeat(_)))
            && !is_change(&self.held[place])
            && let Some(question) = self.held.remove(place)
        {
            self.release(question);
        }
    }

    fn release(&mut self, held: Held<P>) {
        self.held_changes -= usize::from(is_change(&held));
        let starts_slow_work = held.starts_slow_work();
        match held {
            Held::Item(urgency, item, pending) => {
                if let (Urgency::Change, ToAudio::Message(Some(request), _)) = (urgency, &item) {
                    self.forget_stops_outdated_by(&request.command);
                }
                self.send(item, pending);
                if starts_slow_work {
                    self.awaits_fence = true;
                    self.send(ToAudio::Fence, None);
                }
            }
            Held::Repeat(stop) => {
                self.remember(&stop.request, stop.origin);
                self.send(ToAudio::Stop(stop), None);
            }
            Held::Load(load) => {
                // An older chase's result is of no use now, and its stops are not for this show.
                for work in self.work.iter_mut().filter(|work| work.kind == WorkKind::Chase) {
                    work.stops.clear();
                }
                let id = self.begin_work(WorkKind::Load);
                self.loads.push_back((id, load));
            }
        }
    }

    fn send(&mut self, item: ToAudio, pending: Option<P>) {
        let awaited = match &item {
            ToAudio::Stop(Stop { id: Some(_), .. }) => Some(Awaited::EarlyStop(pending)),
            ToAudio::Message(..) | ToAudio::Stop(_) | ToAudio::Snapshot | ToAudio::Capture(_) => {
                Some(Awaited::Item(pending))
            }

            ToAudio::Fence => Some(Awaited::Fence),
            ToAudio::Handoff(_)
            | ToAudio::Project(_)
            | ToAudio::Provenance(_)
            | ToAudio::Quiet(_)
            | ToAudio::Probe(..) => None,
        };
        self.awaited.extend(awaited);
        self.backlog.push_back(item);
        self.flush();
    }

    fn next_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }
}

fn is_change<P>(held: &Held<P>) -> bool {
    !matches!(held, Held::Item(Urgency::Question, ..) | Held::Repeat(_))
}

/// A copy of a stop, whose sender is to be told only of the original.
fn without_receipt(request: &Request) -> Request {
    Request { receipt: None, ..request.clone() }
}

#[cfg(test)]
mod tests;
