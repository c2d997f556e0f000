//! From bytes to requests, and from their outcomes to the log.

use std::net::SocketAddr;

use haasbox_unit::clock::ClockCommand;
use haasbox_unit::{Command, MidiPort, Origin, Outcome, Request, Time};

use super::bulk::DumpRequest;
use super::shows::CaptureReply;
use super::{Inspector, Router};
use crate::background::OpenShow;
use crate::message::Destination;
use crate::report::{Heard, Report, Verdict};
use haasbox_protocol::{Counts, Invalid, midi, osc, timax, words};

/// What is waiting for an outcome from the unit.
pub(super) enum Pending {
    /// `verdict` is set if it was clear before the unit was asked.
    Message {
        origin: Origin,
        bytes: Vec<u8>,
        command: Option<Command>,
        verdict: Option<Verdict>,
    },
    /// One of the commands of the next message.
    Part,
    /// A question in OSC, with its sender and its bytes.
    Osc(SocketAddr, Vec<u8>, osc::Question),
    Dump(DumpRequest),
    Inspection(Inspector),
    Capture(CaptureReply),
    /// The file of a show that is next to reach the unit.
    ShowFile(OpenShow),
}

impl Router {
    /// Takes a datagram, or more of a MIDI stream. `now` times the stream's active sensing.
    pub(crate) fn receive(&mut self, origin: Origin, bytes: &[u8], now: Time) {
        if let Origin::Midi(port) = origin {
            let mut parser = std::mem::take(&mut self.parsers[port.index()]);
            self.receive_midi(&mut parser, origin, bytes, now);
            self.parsers[port.index()] = parser;
        } else if let Origin::Osc(sender) = origin {
            self.receive_osc(sender, bytes);
        } else if let Origin::Psn(_) = origin {
            self.receive_psn(origin, bytes);
        } else if let Some(stream) = midi::unwrap_datagram(bytes) {
            let mut parser = midi::Parser::default();
            self.receive_midi(&mut parser, origin, stream, now);
            if let Some(invalid) = parser.finish() {
                self.forward(origin, bytes, Err(Verdict::Invalid(invalid)));
            }
        } else if let Some(text) = bytes.strip_prefix(words::DATAGRAM_PREFIX) {
            let command = words::parse(&String::from_utf8_lossy(text));
            let request = command.map(|command| Some(command.into()));
            self.forward(
                origin,
                bytes,
                request.map_err(|error| Verdict::Unread(error.to_string())),
            );
        } else {
            let request = timax::decode(bytes, self.snapshot.rate);
            self.forward(origin, bytes, request.map(Some).map_err(Verdict::Invalid));
        }
    }

    /// Takes a command from the program that holds the unit.
    pub(crate) fn submit(&mut self, command: Command) {
        self.trust(&command);
        self.forward(Origin::Local, &[], Ok(Some(command.into())));
    }

    /// Logs a datagram from a sender who is not allowed.
    pub(crate) fn turn_away(&mut self, origin: Origin, bytes: &[u8]) {
        self.forward(origin, bytes, Err(Verdict::Barred));
    }

    fn receive_midi(&mut self, parser: &mut midi::Parser, origin: Origin, bytes: &[u8], now: Time) {
        for &byte in bytes {
            match parser.push(byte, now) {
                Some(Ok(message)) => {
                    let decoded = match self.take_bulk(origin, message) {
                        Some(verdict) => Err(verdict),
                        None => midi::decode(message).map_err(Verdict::Invalid),
                    };
                    self.forward(origin, message, decoded);
                }
                Some(Err(invalid)) => {
                    self.forward(origin, &parser.take_fragment(), Err(Verdict::Invalid(invalid)))
                }
                None => {}
            }
        }
    }

    pub(super) fn forward(
        &mut self,
        origin: Origin,
        bytes: &[u8],
        decoded: Result<Option<Request>, Verdict>,
    ) {
        let (request, verdict) = match decoded {
            Ok(request) => (request, None),
            Err(verdict) => (None, Some(verdict)),
        };
        let command = request.as_ref().map(|request| request.command.clone());
        let pending = Pending::Message { origin, bytes: bytes.to_vec(), command, verdict };
        self.queue.push_message(request, origin, pending);
    }

    pub(super) fn conclude(&mut self, time: Time, outcome: Outcome) {
        match self.queue.conclude() {
            Some(Pending::Message { origin, bytes, command, verdict }) => {
                let verdict = verdict.unwrap_or(self.parts.take().unwrap_or(outcome).into());
                self.log(Heard { time, origin, bytes, command, verdict });
            }
            Some(Pending::Part) => self.conclude_part(outcome),
            Some(Pending::Osc(sender, bytes, question)) => {
                self.osc_questions.push((time, sender, question));
                let (origin, verdict) = (Origin::Osc(sender), Verdict::Applied);
                self.log(Heard { time, origin, bytes, command: None, verdict });
            }
            Some(Pending::Dump(request)) => self.dump_requests.push((time, request)),
            Some(Pending::Inspection(look)) => self.inspectors.push(look),
            Some(Pending::ShowFile(show)) => self.confirm_show(show),
            Some(Pending::Capture(_)) | None => {}
        }
    }

    pub(super) fn heard_host(
        &mut self,
        time: Time,
        bytes: &[u8],
        outcome: Result<Outcome, Invalid>,
    ) {
        let command = midi::decode(bytes).ok().flatten().map(|request| request.command);
        let verdict = self
            .take_bulk(Origin::Host, bytes)
            .unwrap_or_else(|| outcome.map_or_else(Verdict::Invalid, Verdict::from));
        self.log(Heard { time, origin: Origin::Host, bytes: bytes.to_vec(), command, verdict });
    }

    fn log(&mut self, mut heard: Heard) {
        self.has_own_date |=
            matches!(heard.command, Some(Command::Clock(ClockCommand::SetDate(_))));
        let port = self.midi_port(heard.origin);
        let midi = midi::unwrap_datagram(&heard.bytes).or(port.and(Some(&heard.bytes)));
        // What is wrong with a message for other equipment is none of this unit's business.
        if let (Verdict::Invalid(_), Some(message)) = (&heard.verdict, midi)
            && !self.snapshot.state.device.answers_to(midi::addressee(message))
        {
            heard.verdict = Verdict::Ignored;
        }
        if heard.origin != Origin::Local {
            let counts = self.counts(port);
            counts.received = counts.received.wrapping_add(1);
            match heard.verdict {
                Verdict::Applied => counts.accepted = counts.accepted.wrapping_add(1),
                Verdict::Ignored => {}
                _ => counts.rejected = counts.rejected.wrapping_add(1),
            }
        }
        let echo = self.snapshot.state.device.settings.echo.midi;
        let response = match (heard.origin, port) {
            (_, Some(port)) if echo => {
                midi::echo(&heard.bytes).map(|bytes| (Destination::Midi(port), bytes))
            }
            (Origin::Udp(sender), _)
                if heard.bytes.starts_with(words::DATAGRAM_PREFIX)
                    && heard.verdict != Verdict::Barred =>
            {
                Some((Destination::Sender(sender), heard.verdict.to_string().into_bytes()))
            }
            _ => None,
        };
        let time = heard.time;
        self.report(Report::Heard(heard));
        if let Some((destination, bytes)) = response {
            self.send(time, destination, bytes);
        }
    }

    /// The MIDI port that `origin` is, or counts as.
    pub(super) fn midi_port(&self, origin: Origin) -> Option<MidiPort> {
        match origin {
            Origin::Midi(port) => Some(port),
            Origin::Host => Some(self.snapshot.state.device.host_port),
            _ => None,
        }
    }

    /// The counts for a MIDI port, or else for UDP.
    pub(super) fn counts(&mut self, port: Option<MidiPort>) -> &mut Counts {
        port.map_or(&mut self.diagnostics.udp, |port| &mut self.diagnostics.midi[port.index()])
    }
}
