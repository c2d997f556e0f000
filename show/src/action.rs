//! Reads what a cue does: plain words, or a raw source and hex, perhaps after `at 1.5 s:`.

use haasbox_unit::playback::PlaybackCommand;
use haasbox_unit::show::Action;
use haasbox_unit::{Command, MidiPort, Origin, Outcome, Refusal, Request, SampleRate, Time};

use super::fields::{Fields, Reader};
use super::references::Script;
use super::{Mistake, ShowFile};
use haasbox_protocol::script::Payload;
use haasbox_protocol::{Decoded, service};
use haasbox_protocol::{Wire, midi, timax, words};

impl ShowFile {
    /// What is wrong with some actions, one to a line. Lines may be empty.
    pub fn check_actions(lines: &str) -> Vec<Mistake> {
        let mut reader = Reader::new("");
        for (line, text) in (1..).zip(lines.lines()).filter(|(_, text)| !text.trim().is_empty()) {
            match parse(text) {
                Ok(parsed) => parsed.iter().for_each(|it| reader.vet(it, Script::Other, line)),
                Err(reason) => reader.fault(line, reason),
            }
        }
        reader.mistakes
    }
}

impl Reader<'_> {
    /// `None` if the key is not there.
    pub(super) fn actions(
        &mut self,
        fields: &mut Fields<'_>,
        key: &'static str,
        script: Script,
    ) -> Option<Vec<Action>> {
        let entries = self.value(fields, key, "a list of actions in quotes", |value| {
            Some(value.as_array().map_or(vec![value], |array| array.iter().collect()))
        })?;
        let mut actions = Vec::new();
        for entry in entries {
            let line = self.line(entry.span(), fields.line);
            let text = entry.as_str().ok_or_else(|| "an action is written in quotes".to_owned());
            match text.and_then(parse) {
                Ok(parsed) => {
                    actions.extend(parsed.into_iter().inspect(|it| self.vet(it, script, line)))
                }
                Err(reason) => self.fault(line, reason),
            }
        }
        Some(actions)
    }

    /// Finds the values that no unit would take, and notes what the action refers to.
    fn vet(&mut self, action: &Action, script: Script, line: usize) {
        let Some(request) = action.request.as_deref() else { return };
        if let Outcome::Refused(
            refusal @ (Refusal::LevelTooHigh(_)
            | Refusal::OutOfRange(_)
            | Refusal::Band(_)
            | Refusal::FilesAreKept),
        ) = self.bench.apply(&request.command, Origin::Local)
        {
            self.fault(line, refusal.to_string());
        }
        if let Command::Playback(command) = request.command {
            self.audio.extend(match command {
                PlaybackCommand::Load { track, .. }
                | PlaybackCommand::Go { track, .. }
                | PlaybackCommand::Queue { track, .. } => Some((line, track.file)),
                PlaybackCommand::Song(file) => Some((line, file)),
                _ => None,
            });
        }
        // A message for one device may well be for another unit, with another show.
        if request.address.device == haasbox_unit::Address::ALL_CALL
            && self.bench.state().device.answers_to(request.address)
        {
            self.note_references(&request.command, action.at, script, line);
        }
    }
}

/// One entry may hold several messages.
fn parse(text: &str) -> Result<Vec<Action>, String> {
    let (at, payload) = split_time(text.trim())?;
    let (wire, bytes) = match payload.parse::<Payload>().map_err(|error| error.to_string())? {
        Payload::Do(command) => return Ok(vec![Action::new(at, *command)]),
        Payload::Raw(wire, bytes) => (wire, bytes),
    };
    match (wire, midi::unwrap_datagram(&bytes)) {
        (Wire::Midi(port), _) => midi_messages(at, port, &bytes),
        (Wire::Udp, Some(stream)) => {
            let unsent = |action| Action { message: Vec::new(), ..action };
            Ok(midi_messages(at, MidiPort::One, stream)?.into_iter().map(unsent).collect())
        }
        (Wire::Udp, None) => timax::decode(&bytes, SampleRate::HZ_48000)
            .map(|request| vec![Action::new(at, request)])
            .map_err(|invalid| format!("this is not a TiMax command: {invalid}")),
        (Wire::Osc, _) => (service::OSC.split(&bytes).iter())
            .map(|frame| match frame.decode(SampleRate::HZ_48000) {
                Ok(Decoded::Request(request)) => Ok(Action::new(at, request)),
                Ok(_) => Err("a cue cannot ask an OSC question".to_owned()),
                Err(error) => Err(error.to_string()),
            })
            .collect(),
        (Wire::Psn, _) => Err("a cue cannot hold PosiStageNet; move the input in words".to_owned()),
    }
}

fn split_time(text: &str) -> Result<(Time, &str), String> {
    let Some((_, rest)) = text.split_once(' ').filter(|(word, _)| word.eq_ignore_ascii_case("at"))
    else {
        return Ok((Time::ZERO, text));
    };
    // The time may have colons of its own, but those are followed by digits.
    let ends_time =
        |&(at, _): &(usize, &str)| !rest[at + 1..].starts_with(|c: char| c.is_ascii_digit());
    let (colon, _) = (rest.match_indices(':').find(ends_time))
        .ok_or("a colon comes after an action's time, as in \"at 1.5 s: go 2\"")?;
    let time = words::parse_time(&rest[..colon]).map_err(|error| error.to_string())?;
    Ok((time, rest[colon + 1..].trim_start()))
}

fn midi_messages(at: Time, port: MidiPort, stream: &[u8]) -> Result<Vec<Action>, String> {
    let complaint = |invalid| format!("this is not valid MIDI: {invalid}");
    let (mut parser, mut actions) = (midi::Parser::default(), Vec::new());
    for &byte in stream {
        if let Some(message) = parser.push(byte, Time::ZERO).transpose().map_err(complaint)? {
            let request: Option<Request> = midi::decode(message).map_err(complaint)?;
            let message = if message.starts_with(&[0xF0]) { message.to_vec() } else { Vec::new() };
            if message.len() > haasbox_unit::device::Packet::new().capacity() {
                return Err("this message is too long for a cue to send".to_owned());
            }
            let (request, origin) = (request.map(Box::new), Origin::Midi(port));
            actions.push(Action { at, request, origin, message });
        }
    }
    parser.finish().map_or(Ok(actions), |invalid| Err(complaint(invalid)))
}
