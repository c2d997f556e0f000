//! The answers that the unit owes.
//!
//! One packet can ask for more than a hundred thousand replies, so they are made a few at a time,
//! between looks at what has arrived. Askers take turns, and each is answered in its own order.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};
use std::net::IpAddr;

use haasbox_protocol::{Asking, Question, Responder, Service, service};
use haasbox_unit::{Event, Query, Time};

use super::bulk::DumpRequest;
use super::{OwnAddress, Router};
use crate::message::{Destination, Message, Peer};
use crate::report::Report;
use crate::task::Deadline;

/// How many questions can wait, from one asker and from all. Any more are not answered.
const MOST_FROM_ONE: usize = 16_384;
const MOST_FROM_ALL: usize = 4 * MOST_FROM_ONE;

/// What a question is about.
pub(super) enum Subject {
    /// One of the unit's own queries, which every dialect can ask.
    Query(Query),
    /// The same, once the disk has been looked at for it.
    Scanned(Query),
    Dialect(Box<dyn Question>),
    Dump(DumpRequest),
}

pub(super) struct Answers {
    /// Questions that must see the next snapshot.
    awaiting_snapshot: Vec<(Time, Peer, Subject)>,
    /// Questions that the latest snapshot can answer. No asker's queue is empty.
    ready: HashMap<Peer, VecDeque<(Time, Subject)>>,
    /// Those askers, in the order of their turns.
    turns: VecDeque<Peer>,
    count: usize,
    /// Questions that found no room, and have not yet been reported.
    unanswered: u64,
    /// Whether a dump is being written. The other answers wait, so that dumps cannot pile up.
    is_dumping: bool,
    responders: Vec<(&'static Service, Box<dyn Responder>)>,
}

impl Answers {
    pub(super) fn new() -> Self {
        let responder = |&service: &&'static Service| Some((service, service.responder()?));
        Self {
            awaiting_snapshot: Vec::new(),
            ready: HashMap::new(),
            turns: VecDeque::new(),
            count: 0,
            unanswered: 0,
            is_dumping: false,
            responders: service::ALL.iter().filter_map(responder).collect(),
        }
    }

    pub(super) fn owe(&mut self, time: Time, asker: Peer, subject: Subject) {
        self.awaiting_snapshot.push((time, asker, subject));
    }

    pub(super) fn awaits_snapshot(&self) -> bool {
        !self.awaiting_snapshot.is_empty()
    }

    pub(super) fn snapshot_has_come(&mut self) {
        for (time, asker, subject) in std::mem::take(&mut self.awaiting_snapshot) {
            self.make_ready(time, asker, subject);
        }
    }

    pub(super) fn make_ready(&mut self, time: Time, asker: Peer, subject: Subject) {
        let from_asker = self.ready.get(&asker).map_or(0, VecDeque::len);
        if self.count == MOST_FROM_ALL || from_asker == MOST_FROM_ONE {
            self.unanswered += 1;
            return;
        }
        if from_asker == 0 {
            self.turns.push_back(asker);
        }
        self.ready.entry(asker).or_default().push_back((time, subject));
        self.count += 1;
    }

    fn next(&mut self) -> Option<(Time, Peer, Subject)> {
        let asker = self.turns.pop_front_if(|_| !self.is_dumping)?;
        let Entry::Occupied(mut questions) = self.ready.entry(asker) else { return None };
        let (time, subject) = questions.get_mut().pop_front()?;
        if questions.get().is_empty() {
            questions.remove();
        } else {
            self.turns.push_back(asker);
        }
        self.count -= 1;
        Some((time, asker, subject))
    }
}

impl Router {
    /// Whether [`Router::answer`] has anything to do.
    pub(crate) fn owes_answers(&self) -> bool {
        self.answers.count > 0 && !self.answers.is_dumping
    }

    /// Answers at least one question, if there is one, and then more until `deadline`.
    pub(crate) fn answer(&mut self, deadline: Deadline, own_address: OwnAddress<'_>) {
        while let Some((time, asker, subject)) = self.answers.next() {
            match subject {
                Subject::Query(query) if self.answer_after_rescan(time, asker, query) => {}
                Subject::Query(query) | Subject::Scanned(query) => {
                    self.answer_query(time, asker, query, own_address);
                }
                Subject::Dialect(question) => {
                    for reply in question.answer(&self.snapshot.state) {
                        self.send(time, self.way_back(asker), reply);
                    }
                }
                Subject::Dump(request) => {
                    self.answers.is_dumping = true;
                    self.start_dump(time, self.way_back(asker), request);
                }
            }
            if deadline.has_passed() {
                break;
            }
        }
    }

    /// Reports the questions that were too many, once the rest have been answered or it is
    /// clear that the flood goes on.
    pub(super) fn report_unanswered(&mut self) {
        let Answers { count, unanswered, .. } = self.answers;
        if unanswered > 0 && (count == 0 || unanswered >= MOST_FROM_ALL as u64) {
            self.answers.unanswered = 0;
            let problem = format!("questions that came too fast to be answered: {unanswered}");
            self.report(Report::Problem(problem));
        }
    }

    pub(super) fn finish_dump(&mut self, blocks: Vec<Message>) {
        self.answers.is_dumping = false;
        for Message { time, destination, bytes } in blocks {
            self.send(time, destination, bytes);
        }
    }

    /// Tells those who have asked to be kept up to date.
    pub(super) fn notify(&mut self, time: Time, event: &Event) {
        let mut messages = Vec::new();
        for (service, responder) in &self.answers.responders {
            for (address, bytes) in responder.notify(event, time) {
                messages.push((Destination::Reply(service, address), bytes));
            }
        }
        for (destination, bytes) in messages {
            self.send(time, destination, bytes);
        }
    }

    /// A query that did not come over the network is answered only in the log, as the control
    /// port would answer it.
    fn answer_query(&mut self, time: Time, peer: Peer, query: Query, own_address: OwnAddress<'_>) {
        let (service, asker, destination) = match peer {
            Peer::Network(service, address) => (service, Some(address), self.way_back(peer)),
            _ => (&service::CONTROL, None, Destination::Log),
        };
        self.diagnostics.own_address = asker.and_then(own_address);
        self.diagnostics.asker_address = asker.and_then(|asker| match asker.ip() {
            IpAddr::V4(address) => Some(address),
            IpAddr::V6(_) => None,
        });
        let asking =
            Asking { asker, time, snapshot: &self.snapshot, diagnostics: &self.diagnostics };
        let responder = self.answers.responders.iter_mut().find(|(known, _)| *known == service);
        let replies = responder.map(|(_, responder)| responder.answer(query, &asking));
        for reply in replies.unwrap_or_default() {
            self.send(time, destination, reply);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_asker_can_fill_only_its_own_share_and_the_next_is_answered_second() {
        let mut answers = Answers::new();
        for asker in std::iter::repeat_n(Peer::Host, 20_000).chain([Peer::Local]) {
            answers.owe(Time::ZERO, asker, Subject::Query(Query::Mutes));
        }
        assert!(answers.next().is_none());
        answers.snapshot_has_come();
        let askers: Vec<_> = std::iter::from_fn(|| Some(answers.next()?.1)).collect();
        assert_eq!(askers[..3], [Peer::Host, Peer::Local, Peer::Host]);
        assert_eq!((askers.len(), answers.unanswered), (16_385, 20_000 - 16_384));
    }
}
