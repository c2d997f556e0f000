//! From messages to requests, and from their outcomes to the log.

use std::sync::{Arc, OnceLock};

use haasbox_protocol::{Counts, DecodeError, Decoded, Dialect, Frame, Invalid, Printable, midi};
use haasbox_unit::clock::ClockCommand;
use haasbox_unit::device::DeviceCommand;
use haasbox_unit::{Command, MidiPort, Outcome, Request, Time};

use super::acknowledge::Acknowledgement;
use super::answers::Subject;
use super::bulk::Step;
use super::shows::CaptureReply;
use super::{Inspector, Router};
use crate::link::{Stop, ToAudio};
use crate::message::{Destination, Peer};
use crate::report::{Heard, Report, Verdict};
use crate::urgency::Urgency;

/// A message that has been cut out of its packet, and waits for its turn to be decoded.
pub(crate) struct Incoming {
    peer: Peer,
    body: Body,
    /// Set if it is a stop that has already been sent ahead.
    early: Option<Box<Stop>>,
}

enum Body {
    Frame(Frame),
    Command(Box<Command>),
    /// A packet from a sender who is not allowed.
    Barred(Vec<u8>),
}

impl Incoming {
    /// A command from the program that holds the unit.
    pub(crate) fn command(command: Box<Command>) -> Self {
        Self { peer: Peer::Local, body: Body::Command(command), early: None }
    }

    /// A packet that is only to be logged, because its sender is not allowed.
    pub(crate) fn barred(peer: Peer, packet: Vec<u8>) -> Self {
        Self { peer, body: Body::Barred(packet), early: None }
    }

    /// How many bytes of its packet it holds.
    pub(crate) fn size(&self) -> usize {
        match &self.body {
            Body::Frame(frame) => frame.bytes().len(),
            Body::Command(_) => size_of::<Command>(),
            Body::Barred(packet) => packet.len(),
        }
    }
}

/// A message's line in the log, but for its time and perhaps its verdict.
pub(super) struct Entry {
    peer: Peer,
    dialect: Option<&'static dyn Dialect>,
    bytes: Vec<u8>,
    command: Option<Command>,
}

/// What is waiting for an outcome from the unit.
pub(super) enum Pending {
    /// A message, and its verdict if that was clear before the unit was asked.
    Message(Entry, Option<Verdict>),
    /// The last block of a dump, and what the loader found wrong with the whole, if anything.
    Restored(Entry, Arc<OnceLock<Verdict>>),
    /// One of the commands of the next message.
    Part,
    /// A message that is to be answered from the next snapshot.
    Question(Entry, Subject),
    Inspection(Inspector),
    Capture(CaptureReply),
}

impl Router {
    /// The messages in a packet, or in more of a MIDI stream. `now` times its active sensing.
    pub(crate) fn split(
        &mut self,
        peer: Peer,
        bytes: &[u8],
        now: Time,
    ) -> impl ExactSizeIterator<Item = Incoming> + use<> {
        let frames = match peer {
            Peer::Network(service, _) => service.split(bytes),
            Peer::Midi(port) => self.midi_streams[port.index()].split(bytes, now),
            Peer::Host | Peer::Local => vec![Frame::midi(bytes)],
        };
        frames.into_iter().map(move |frame| Incoming {
            peer,
            body: Body::Frame(frame),
            early: None,
        })
    }

    /// Has a message act now if it is a stop, although others before it are still to be received.
    /// It must be received in its turn all the same. Returns whether it is a stop.
    pub(crate) fn look_ahead(&mut self, incoming: &mut Incoming) -> bool {
        let request = match &incoming.body {
            Body::Command(command) => Request::from(Command::clone(command)),
            Body::Frame(frame) if frame.may_stop() => match frame.decode(self.snapshot.rate) {
                Ok(Decoded::Request(request)) => request,
                _ => return false,
            },
            Body::Frame(_) | Body::Barred(_) => return false,
        };
        let is_stop = Urgency::of(&request.command) == Urgency::Stop
            && self.snapshot.state.device.answers_to(request.address);
        if is_stop {
            incoming.early = Some(Box::new(self.queue.copy_early(request, incoming.peer.origin())));
        }
        is_stop
    }

    /// Decodes a message, and queues what it asks for.
    pub(crate) fn receive(&mut self, Incoming { peer, body, early }: Incoming) {
        let (decoded, dialect, bytes) = match body {
            Body::Frame(frame) => {
                let decoded = frame.decode(self.snapshot.rate).map_err(Verdict::from);
                (decoded, frame.dialect(), frame.into_bytes())
            }
            Body::Command(command) => {
                self.trust(&command);
                (Ok(Decoded::Request((*command).into())), None, Vec::new())
            }
            Body::Barred(packet) => (Err(Verdict::Barred), None, packet),
        };
        let mut entry = Entry { peer, dialect, bytes, command: None };
        if let Some(stop) = early {
            entry.command = Some(stop.request.command.clone());
            return self.queue.push_stop(*stop, Pending::Message(entry, None));
        }
        match decoded {
            Ok(Decoded::Request(request)) => {
                entry.command = Some(request.command.clone());
                let pending = Pending::Message(entry, None);
                self.queue.push_message(Some(request), peer.origin(), pending);
            }
            Ok(Decoded::Batch(requests)) => {
                for request in requests {
                    self.queue.push_message(Some(request), peer.origin(), Pending::Part);
                }
                self.log_in_turn(entry, None);
            }
            Ok(Decoded::Question(question)) => {
                self.ask(Pending::Question(entry, Subject::Dialect(question)));
            }
            Ok(Decoded::Bulk) => self.receive_bulk(entry),
            Ok(Decoded::Nothing) => self.log_in_turn(entry, None),
            Err(verdict) => self.log_in_turn(entry, Some(verdict)),
        }
    }

    /// Logs a message that asks nothing of the unit, after those that came before it.
    fn log_in_turn(&mut self, entry: Entry, verdict: Option<Verdict>) {
        self.queue.push_message(None, entry.peer.origin(), Pending::Message(entry, verdict));
    }

    fn receive_bulk(&mut self, entry: Entry) {
        match self.take_bulk(&entry.bytes) {
            Ok(Step::Dump(request)) => self.ask(Pending::Question(entry, Subject::Dump(request))),
            Ok(Step::Block) => self.log_in_turn(entry, Some(Verdict::Applied)),
            Ok(Step::Restoring(failure)) => {
                let item = ToAudio::Message(None, entry.peer.origin());
                self.queue.push(Urgency::Change, item, Some(Pending::Restored(entry, failure)));
            }
            Err(verdict) => self.log_in_turn(entry, Some(verdict)),
        }
    }

    pub(super) fn conclude(&mut self, time: Time, outcome: Outcome) {
        self.acknowledge_undecided();
        match self.queue.conclude() {
            Some(Pending::Message(entry, verdict)) => {
                self.last_sender = entry.peer;
                let verdict = verdict.unwrap_or(self.parts.take().unwrap_or(outcome).into());
                self.log(time, entry, verdict);
            }
            Some(Pending::Restored(entry, failure)) => {
                self.log(time, entry, failure.get().cloned().unwrap_or(Verdict::Applied));
            }
            // A refusal is the most that a batch's line can tell, and then that anything moved.
            Some(Pending::Part) => {
                if outcome != Outcome::Ignored && !matches!(self.parts, Some(Outcome::Refused(_))) {
                    self.parts = Some(outcome);
                }
            }
            Some(Pending::Question(entry, subject)) => {
                self.answers.owe(time, entry.peer, subject);
                self.log(time, entry, Verdict::Applied);
            }
            Some(Pending::Inspection(look)) => self.inspectors.push(look),

            Some(Pending::Capture(_)) | None => {}
        }
    }

    /// Logs a message from the host, which the audio thread has dealt with unless it is a dump.
    pub(super) fn heard_host(
        &mut self,
        time: Time,
        message: &[u8],
        outcome: Result<Outcome, Invalid>,
    ) {
        let frame = Frame::midi(message);
        let (decoded, dialect) = (frame.decode(self.snapshot.rate), frame.dialect());
        let mut entry =
            Entry { peer: Peer::Host, dialect, bytes: frame.into_bytes(), command: None };
        match decoded {
            Ok(Decoded::Bulk) => return self.receive_bulk(entry),
            Ok(Decoded::Request(request)) => entry.command = Some(request.command),
            _ => {}
        }
        self.log(time, entry, outcome.map_or_else(Verdict::Invalid, Verdict::from));
    }

    fn log(&mut self, time: Time, entry: Entry, mut verdict: Verdict) {
        let Entry { peer, dialect, bytes, command } = entry;
        self.has_own_date |= matches!(command, Some(Command::Clock(ClockCommand::SetDate(_))));
        if let (Verdict::Applied, Some(Command::Device(DeviceCommand::CopyDrive(_)))) =
            (&verdict, &command)
        {
            verdict = self.admit_copy(peer);
        }
        let (device, port) = (&self.snapshot.state.device, self.midi_port(peer));
        // What is wrong with a message for other equipment is none of this unit's business.
        if let (Verdict::Invalid(_), Some(dialect)) = (&verdict, dialect)
            && !device.answers_to(dialect.addressee(&bytes))
        {
            verdict = Verdict::Ignored;
        }
        let is_echoed = port.is_some() && device.settings.echo.midi;
        let echo = is_echoed.then(|| midi::echo(&bytes)).flatten();
        if peer != Peer::Local {
            let counts = self.counts(port);
            counts.received = counts.received.wrapping_add(1);
            match verdict {
                Verdict::Applied => counts.accepted = counts.accepted.wrapping_add(1),
                Verdict::Ignored => {}
                _ => counts.rejected = counts.rejected.wrapping_add(1),
            }
        }
        let acknowledging = dialect.filter(|dialect| dialect.acknowledge(&verdict).is_some());
        let told = acknowledging.map(|dialect| (dialect, command.clone(), verdict.clone()));
        let origin = peer.origin();
        self.report(Report::Heard(Heard { time, origin, bytes, command, verdict }));
        if let Some(echo) = echo {
            self.send(time, self.way_back(peer), echo);
        } else if let Some((dialect, command, verdict)) = told {
            self.acknowledge(Acknowledgement { time, peer, dialect }, command.as_ref(), &verdict);
        }
    }

    /// The MIDI port that `peer` is, or counts as.
    fn midi_port(&self, peer: Peer) -> Option<MidiPort> {
        self.way_back(peer).midi_port()
    }

    pub(super) fn way_back(&self, peer: Peer) -> Destination {
        match peer {
            Peer::Network(service, address) => Destination::Reply(service, address),
            Peer::Midi(port) => Destination::Midi(port),
            Peer::Host => Destination::Midi(self.snapshot.state.device.host_port),
            Peer::Local => Destination::Log,
        }
    }

    /// The counts for a MIDI port, or else for the network.
    pub(super) fn counts(&mut self, port: Option<MidiPort>) -> &mut Counts {
        port.map_or(&mut self.diagnostics.udp, |port| &mut self.diagnostics.midi[port.index()])
    }
}

impl From<DecodeError> for Verdict {
    fn from(error: DecodeError) -> Self {
        match error {
            DecodeError::Invalid(invalid) => Self::Invalid(invalid),
            DecodeError::Other(error) => Self::Unread(Printable(error).to_string()),
        }
    }
}
