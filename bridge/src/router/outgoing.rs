//! From the unit's events to replies, notifications and messages for other equipment.

use std::net::IpAddr;

use haasbox_unit::{Event, MidiPort, Origin, Query, Time};

use super::{Output, OwnAddress, Router};
use crate::message::{Destination, Message};
use haasbox_protocol::{osc, timax};

impl Router {
    pub(super) fn pass_on(&mut self, time: Time, event: Event) {
        if let Some(notification) = timax::notification(&event) {
            for subscriber in self.subscribers.addresses(time).collect::<Vec<_>>() {
                self.send(time, Destination::Sender(subscriber), notification.clone());
            }
        }
        match event {
            Event::Asked(origin, query) => self.questions.push((time, origin, query)),
            Event::Completed(origin, receipt) => {
                // A cue or a script has no port of its own; an AudioBox has only the one output.
                let back = self.way_back(origin).unwrap_or(Destination::Midi(MidiPort::One));
                self.send(time, back, receipt.to_vec());
            }
            Event::SendMidi(port, bytes) => {
                self.send(time, Destination::Midi(port), bytes.to_vec())
            }
            Event::SendUdp(to, bytes) => {
                self.send(time, Destination::Equipment(to), bytes.to_vec())
            }
            Event::Playback(fault) => self.playback_fault(fault),
            Event::Show(event) => self.show_event(event),
            Event::CopyDrive(from) => self.background.copy_drive(from),
            Event::ClearStatistics => {
                (self.diagnostics.udp, self.diagnostics.midi) = Default::default()
            }
            _ => {}
        }
    }

    pub(super) fn answer(&mut self, time: Time, origin: Origin, query: Query, own: OwnAddress<'_>) {
        let asker = if let Origin::Udp(asker) = origin { Some(asker) } else { None };
        self.diagnostics.own_address = asker.and_then(own);
        self.diagnostics.asker_address = asker.and_then(|asker| match asker.ip() {
            IpAddr::V4(address) => Some(address),
            IpAddr::V6(_) => None,
        });
        let replies = match (query, asker) {
            (Query::Updates { everything }, Some(asker)) => {
                self.subscribers.update(asker, everything, time, &self.snapshot, &self.diagnostics)
            }
            (Query::EndUpdates, Some(asker)) => return self.subscribers.end(asker),
            _ => timax::answer(query, &self.snapshot, &self.diagnostics),
        };
        for reply in replies {
            match origin {
                Origin::Osc(sender) => {
                    let text = timax::explain_reply(&reply).unwrap_or_default();
                    self.send(time, Destination::Osc(sender.ip()), osc::text_reply(text));
                }
                _ => self.send(time, asker.map_or(Destination::Log, Destination::Sender), reply),
            }
        }
    }

    pub(super) fn way_back(&self, origin: Origin) -> Option<Destination> {
        match origin {
            Origin::Udp(sender) => Some(Destination::Sender(sender)),
            _ => self.midi_port(origin).map(Destination::Midi),
        }
    }

    pub(super) fn send(&mut self, time: Time, destination: Destination, bytes: Vec<u8>) {
        if destination != Destination::Log {
            let counts = self.counts(destination.midi_port());
            counts.sent = counts.sent.wrapping_add(1);
        }
        self.outputs.push_back(Output::Message(Message { time, destination, bytes }));
    }
}
