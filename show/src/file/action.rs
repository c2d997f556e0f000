//! Reads what a cue does: plain words, or a raw source and hex, perhaps after `at 1.5 s:`.

use haasbox_unit::show::Action;
use haasbox_unit::value::{Layer, Values};
use haasbox_unit::{Command, MidiPort, Origin, Outcome, Refusal, Request, SampleRate, State, Time};

use super::fields::{Fields, Reader};
use super::references::Owner;
use super::{Mistake, ShowFile};
use haasbox_protocol::script::Payload;
use haasbox_protocol::words::Words;
use haasbox_protocol::{Decoded, Invalid, service};
use haasbox_protocol::{Wire, midi, timax, words};

impl ShowFile {
    /// What is wrong with some actions, one to a line. Lines may be empty.
    pub fn check_actions(lines: &str) -> Vec<Mistake> {
        let mut reader = Reader::new("");
        for (line, text) in (1..).zip(lines.lines()).filter(|(_, text)| !text.trim().is_empty()) {
            match parse(text) {
                Ok(parsed) => {
                    for action in &parsed {
                        reader.vet(action, Owner::Other, line);
                    }
                }
                Err(error) => reader.mistake(line, error.to_string()),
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
        script: Owner,
    ) -> Option<Vec<Action>> {
        let entries = self.value(fields, key, "a list of actions in quotes", |value| {
            Some(value.as_array().map_or(vec![value], |array| array.iter().collect()))
        })?;
        let mut actions = Vec::new();
        for entry in entries {
            let line = self.line(entry.span(), fields.line);
            match entry.as_str().ok_or(ActionError::NotText).and_then(parse) {
                Ok(parsed) => {
                    for action in parsed {
                        self.vet(&action, script, line);
                        actions.push(action);
                    }
                }
                Err(error) => self.mistake(line, error.to_string()),
            }
        }
        Some(actions)
    }

    /// Finds the values that no unit would take, and notes what the action refers to.
    fn vet(&mut self, action: &Action, script: Owner, line: usize) {
        if script == Owner::Venue && !is_tuning(action, self.trial_unit.state()) {
            let remedy = "the venue holds only the room and the outputs' tuning, with no \"at\"; \
                          put this in the set-up cue";
            return self.mistake(line, remedy);
        }
        let Some(request) = action.request.as_deref() else { return };
        if let Outcome::Refused(
            refusal @ (Refusal::LevelTooHigh(_)
            | Refusal::OutOfRange(_)
            | Refusal::Band(_)
            | Refusal::FilesAreKept),
        ) = self.trial_unit.apply(&request.command, Origin::Local)
        {
            self.mistake(line, refusal.to_string());
        }
        if let Command::Playback(command) = request.command {
            self.audio.extend(command.file().map(|file| (line, file)));
        }
        // A message for one device may well be for another unit, with another show.
        if request.address.device == haasbox_unit::Address::ALL_CALL
            && self.trial_unit.state().device.answers_to(request.address)
        {
            self.note_references(&request.command, action.at, script, line);
        }
    }
}

fn is_tuning(action: &Action, state: &State) -> bool {
    let (effect, venue) = (action.effect(state), Values::in_layers(&[Layer::Venue]));
    action.at == Time::ZERO
        && !(effect.values() & &venue).is_empty()
        && (effect.named_values() - &venue).is_empty()
}

/// Why an action cannot be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ActionError {
    #[error("an action is written in quotes")]
    NotText,
    #[error("a colon comes after an action's time, as in \"at 1.5 s: go 2\"")]
    NoColon,
    #[error("this is not a TiMax command: {0}")]
    Timax(Invalid),
    #[error("this is not valid MIDI: {0}")]
    Midi(Invalid),
    #[error("this message is too long for a cue to send")]
    TooLong,
    #[error("a cue cannot ask an OSC question")]
    Question,
    #[error("a cue cannot hold PosiStageNet; move the input in words")]
    Tracker,
    /// The reader of words, of hex or of OSC has its own message.
    #[error("{0}")]
    Unreadable(Box<dyn std::error::Error>),
}

fn unreadable(error: impl std::error::Error + 'static) -> ActionError {
    ActionError::Unreadable(error.into())
}

/// One entry may hold several messages.
pub(crate) fn parse(text: &str) -> Result<Vec<Action>, ActionError> {
    let (at, payload) = split_time(text.trim())?;
    let (wire, bytes) = match payload.parse::<Payload>().map_err(unreadable)? {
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
            .map_err(ActionError::Timax),
        (Wire::Osc, _) => (service::OSC.split(&bytes).iter())
            .map(|frame| match frame.decode(SampleRate::HZ_48000) {
                Ok(Decoded::Request(request)) => Ok(Action::new(at, request)),
                Ok(_) => Err(ActionError::Question),
                Err(error) => Err(unreadable(error)),
            })
            .collect(),
        (Wire::Psn, _) => Err(ActionError::Tracker),
    }
}

/// An action's time, and the rest of it.
fn split_time(text: &str) -> Result<(Time, &str), ActionError> {
    let Some((_, rest)) = text.split_once(' ').filter(|(word, _)| word.eq_ignore_ascii_case("at"))
    else {
        return Ok((Time::ZERO, text));
    };
    // The time may have colons of its own, but those are followed by digits.
    let ends_time =
        |&(at, _): &(usize, &str)| !rest[at + 1..].starts_with(|c: char| c.is_ascii_digit());
    let (colon, _) = (rest.match_indices(':').find(ends_time)).ok_or(ActionError::NoColon)?;
    let time = words::parse_time(&rest[..colon]).map_err(unreadable)?;
    Ok((time, rest[colon + 1..].trim_start()))
}

fn midi_messages(at: Time, port: MidiPort, stream: &[u8]) -> Result<Vec<Action>, ActionError> {
    let (mut parser, mut actions) = (midi::Parser::default(), Vec::new());
    for &byte in stream {
        if let Some(message) =
            parser.push(byte, Time::ZERO).transpose().map_err(ActionError::Midi)?
        {
            let request: Option<Request> = midi::decode(message).map_err(ActionError::Midi)?;
            let message = if message.starts_with(&[0xF0]) { message.to_vec() } else { Vec::new() };
            if message.len() > haasbox_unit::device::Packet::new().capacity() {
                return Err(ActionError::TooLong);
            }
            let (request, origin) = (request.map(Box::new), Origin::Midi(port));
            actions.push(Action { at, request, origin, message });
        }
    }
    parser.finish().map_or(Ok(actions), |invalid| Err(ActionError::Midi(invalid)))
}

/// An action in plain words, with its time if that is not zero.
pub(crate) fn in_words(at: Time, command: &Command) -> String {
    match at {
        Time::ZERO => Words(command).to_string(),
        at => format!("at {} s: {}", words::seconds(at), Words(command)),
    }
}

/// An action that is in plain words, as its "at 2 s: " or nothing, and its command.
pub(crate) fn from_words(text: &str) -> Option<(&str, Command)> {
    let text = text.trim();
    let (_, rest) = split_time(text).ok()?;
    let Ok(Payload::Do(command)) = rest.parse() else { return None };
    Some((&text[..text.len() - rest.len()], *command))
}
