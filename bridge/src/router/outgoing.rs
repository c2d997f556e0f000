//! From the unit's events to replies, notifications and messages for other equipment.

use haasbox_unit::{Event, MidiPort, Origin, Time};

use super::answers::Subject;
use super::{Output, Router};
use crate::message::{Destination, Message, Peer};

impl Router {
    pub(super) fn pass_on(&mut self, time: Time, event: Event) {
        self.notify(time, &event);
        match event {
            Event::Asked(origin, query) => {
                self.answers.owe(time, self.peer_of(origin), Subject::Query(query));
            }
            Event::Completed(origin, receipt) => {
                let back = match self.way_back(self.peer_of(origin)) {
                    // A cue or a script has no port of its own; an AudioBox has only one output.
                    Destination::Log => Destination::Midi(MidiPort::One),
                    back => back,
                };
                self.send(time, back, receipt.to_vec());
            }
            Event::SendMidi(port, bytes) => {
                self.send(time, Destination::Midi(port), bytes.to_vec());
            }
            Event::SendUdp(to, bytes) => {
                self.send(time, Destination::Equipment(to), bytes.to_vec());
            }
            Event::Playback(fault) => self.playback_fault(fault),
            Event::Show(event) => self.show_event(event),
            Event::CopyDrive(from) => self.copy_drive(from),
            Event::ClearStatistics => {
                (self.diagnostics.udp, self.diagnostics.midi) = Default::default();
            }
            Event::Placed(..) | Event::ReverbRecalled(_) | Event::SettingsChanged => {}
        }
    }

    /// The unit's events follow the outcome of the message that caused them.
    fn peer_of(&self, origin: Origin) -> Peer {
        if self.last_sender.origin() == origin { self.last_sender } else { origin.into() }
    }

    pub(super) fn send(&mut self, time: Time, destination: Destination, bytes: Vec<u8>) {
        if destination != Destination::Log {
            let counts = self.counts(destination.midi_port());
            counts.sent = counts.sent.wrapping_add(1);
        }
        self.outputs.push_back(Output::Message(Message { time, destination, bytes }));
    }
}
