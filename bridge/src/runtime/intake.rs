//! What has reached the control thread and is waiting for its turn.
//!
//! Decoding a large bundle can take a tenth of a second. So messages are only cut apart as they
//! arrive, and while they queue here they are looked through for stops, which then act at once.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::router::{Incoming, Router};
use crate::task::Deadline;

/// How much can wait. Beyond either limit, datagrams are only looked through for stops.
const MOST_ITEMS: usize = 65_536;
const MOST_BYTES: usize = 32 << 20;
/// A stop keeps its exact place behind a delay as short as this.
const GRACE: Duration = Duration::from_millis(1);

/// `C` is a call from the unit's owner, which keeps its place among the messages.
pub(super) enum Item<C> {
    Message(Incoming),
    Call(C),
}

pub(super) struct Intake<C> {
    items: VecDeque<(Instant, Item<C>)>,
    /// How many items have left, which is the serial number of the first.
    taken: usize,
    bytes: usize,
    /// The serial numbers of the messages not yet looked at: those that came alone, and those that
    /// shared a packet. The first are looked at first, so that no bundle hides a panic button.
    unseen: [VecDeque<usize>; 2],
}

impl<C> Intake<C> {
    pub(super) fn new() -> Self {
        Self { items: VecDeque::new(), taken: 0, bytes: 0, unseen: Default::default() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub(super) fn is_full(&self) -> bool {
        self.items.len() >= MOST_ITEMS || self.bytes >= MOST_BYTES
    }

    /// Whether even what must never be dropped has to wait outside.
    pub(super) fn is_overfull(&self) -> bool {
        self.items.len() >= 2 * MOST_ITEMS || self.bytes >= 2 * MOST_BYTES
    }

    pub(super) fn push_call(&mut self, call: C) {
        self.items.push_back((Instant::now(), Item::Call(call)));
    }

    /// Takes the messages of one packet.
    pub(super) fn push_packet(&mut self, messages: impl ExactSizeIterator<Item = Incoming>) {
        let (now, is_shared) = (Instant::now(), messages.len() > 1);
        for message in messages {
            self.unseen[usize::from(is_shared)].push_back(self.taken + self.items.len());
            self.bytes += message.size();
            self.items.push_back((now, Item::Message(message)));
        }
    }

    /// Takes only the stops of a packet for which there is no room. Returns how many messages
    /// were dropped.
    pub(super) fn push_stops(
        &mut self,
        messages: impl Iterator<Item = Incoming>,
        router: &mut Router,
    ) -> u64 {
        let mut dropped = 0;
        for mut message in messages {
            if router.look_ahead(&mut message) {
                self.bytes += message.size();
                self.items.push_back((Instant::now(), Item::Message(message)));
            } else {
                dropped += 1;
            }
        }
        dropped
    }

    pub(super) fn pop(&mut self) -> Option<Item<C>> {
        let (_, item) = self.items.pop_front()?;
        for unseen in &mut self.unseen {
            unseen.pop_front_if(|serial| *serial == self.taken);
        }
        self.taken += 1;
        if let Item::Message(message) = &item {
            self.bytes -= message.size();
        }
        Some(item)
    }

    /// Looks for stops until `deadline`, if the queue is falling behind. Returns whether there are
    /// messages still to be looked at.
    pub(super) fn look_ahead(&mut self, router: &mut Router, deadline: Deadline) -> bool {
        let is_behind = self.items.front().is_some_and(|(arrival, _)| arrival.elapsed() > GRACE);
        while is_behind && let Some(serial) = self.unseen.iter_mut().find_map(VecDeque::pop_front) {
            if let Some((_, Item::Message(message))) = self.items.get_mut(serial - self.taken) {
                router.look_ahead(message);
            }
            if deadline.has_passed() {
                break;
            }
        }
        self.unseen.iter().any(|unseen| !unseen.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use haasbox_protocol::service;
    use haasbox_unit::Time;

    use super::*;
    use crate::link::link;
    use crate::message::Peer;

    #[test]
    fn a_full_intake_still_takes_the_stop_out_of_a_packet_and_sends_it_ahead() {
        let (router_end, runner_end) = link();
        let (mut router, mut intake) = (Router::offline(router_end), Intake::<()>::new());
        let peer = Peer::Network(&service::CONTROL, ([127, 0, 0, 1], 9).into());
        while !intake.is_full() {
            intake.push_packet(router.split(peer, b"do get status", Time::ZERO));
        }
        // GO, ALL_OFF and GO, in MIDI Show Control.
        let packet = [1, 8, 1].map(|command| [0xF0, 0x7F, 0x7F, 2, 0x10, command, 0xF7]).concat();
        let dropped = intake.push_stops(router.split(peer, &packet, Time::ZERO), &mut router);
        assert_eq!((dropped, runner_end.early_stops.slots()), (2, 1));
        assert_eq!(std::iter::from_fn(|| intake.pop()).count(), 65_537);
        assert_eq!((intake.bytes, intake.look_ahead(&mut router, Deadline::NONE)), (0, false));
    }
}
