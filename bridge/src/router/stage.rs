//! OSC and PosiStageNet, in which one datagram can hold many commands.

use std::net::SocketAddr;

use haasbox_unit::{Origin, Outcome};

use super::Router;
use super::incoming::Pending;
use crate::message::Destination;
use crate::report::Verdict;
use haasbox_protocol::osc::{self, Meaning};
use haasbox_protocol::psn;

impl Router {
    /// Each message of a bundle is logged by itself.
    pub(super) fn receive_osc(&mut self, sender: SocketAddr, datagram: &[u8]) {
        let origin = Origin::Osc(sender);
        let messages = match osc::messages(datagram) {
            Ok(messages) => messages,
            Err(reason) => return self.forward(origin, datagram, Err(Verdict::Unread(reason))),
        };
        for message in messages {
            match osc::decode(message) {
                Ok(Meaning::Command(command)) => {
                    self.forward(origin, message, Ok(Some(command.into())))
                }
                Ok(Meaning::Question(question)) => {
                    self.ask(Pending::Osc(sender, message.to_vec(), question));
                }
                Err(reason) => self.forward(origin, message, Err(Verdict::Unread(reason))),
            }
        }
    }

    /// A packet is logged once, after its sightings.
    pub(super) fn receive_psn(&mut self, origin: Origin, datagram: &[u8]) {
        let sightings = psn::decode(datagram).map(|sightings| {
            for sighting in sightings {
                self.queue.push_message(Some(sighting.into()), origin, Pending::Part);
            }
        });
        self.forward(origin, datagram, sightings.map(|()| None).map_err(Verdict::Invalid));
    }

    /// A refusal is the most that a packet's line in the log can tell; then that anything moved.
    pub(super) fn conclude_part(&mut self, outcome: Outcome) {
        if outcome != Outcome::Ignored && !matches!(self.parts, Some(Outcome::Refused(_))) {
            self.parts = Some(outcome);
        }
    }

    pub(super) fn answer_osc(&mut self) {
        for (time, sender, question) in std::mem::take(&mut self.osc_questions) {
            for reply in question.answer(&self.snapshot.state) {
                self.send(time, Destination::Osc(sender.ip()), reply);
            }
        }
    }
}
