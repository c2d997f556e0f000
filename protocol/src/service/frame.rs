//! Cuts packets and streams into messages, and finds the dialect of each.

use haasbox_unit::{SampleRate, Time};

use crate::midi::{self, Midi, Parser};
use crate::osc::{self, OscError};
use crate::{DecodeError, Decoded, Dialect, Invalid};

type Dialects = &'static [&'static dyn Dialect];

/// How a packet holds its messages.
#[derive(Clone, Copy)]
pub(super) enum Framing {
    /// It is one message.
    Whole,
    /// It is one message, unless it is a run of MIDI messages.
    WholeOrMidi,
    /// It is an OSC message or bundle.
    Osc,
}

impl Framing {
    pub(super) fn split(self, packet: &[u8], dialects: Dialects) -> Vec<Frame> {
        let frame = |message| Frame::new(message, dialects);
        match (self, midi::unwrap_datagram(packet)) {
            (Self::WholeOrMidi, Some(bytes)) => {
                let mut stream = MidiStream::default();
                let mut frames = stream.split(bytes, Time::ZERO);
                frames.extend(stream.0.finish().map(|fault| Frame::broken_midi(packet, fault)));
                frames
            }
            (Self::Whole | Self::WholeOrMidi, _) => vec![frame(packet)],
            (Self::Osc, _) => match osc::messages(packet) {
                Ok(messages) => messages.into_iter().map(frame).collect(),
                Err(error) => {
                    vec![Frame { bytes: packet.to_vec(), kind: Kind::Broken(None, error.into()) }]
                }
            },
        }
    }
}

/// One message, not yet decoded.
pub struct Frame {
    bytes: Vec<u8>,
    kind: Kind,
}

enum Kind {
    Whole(&'static dyn Dialect),
    /// The fault was found while it was being cut out.
    Broken(Option<&'static dyn Dialect>, DecodeError),
    /// It has the prefix of none of these. Only on an OSC port is there no dialect to take it.
    Foreign(Dialects),
}

impl Frame {
    fn new(message: &[u8], dialects: Dialects) -> Self {
        let dialect = dialects.iter().find(|dialect| message.starts_with(dialect.prefix()));
        let kind = dialect.map_or(Kind::Foreign(dialects), |&dialect| Kind::Whole(dialect));
        Self { bytes: message.to_vec(), kind }
    }

    /// One whole MIDI message, as a host passes it on.
    pub fn midi(message: &[u8]) -> Self {
        Self { bytes: message.to_vec(), kind: Kind::Whole(&Midi) }
    }

    fn broken_midi(bytes: &[u8], fault: Invalid) -> Self {
        Self { bytes: bytes.to_vec(), kind: Kind::Broken(Some(&Midi), fault.into()) }
    }

    /// The message as it came.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Gives up the message.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// The dialect that it is in, if that could be told.
    pub fn dialect(&self) -> Option<&'static dyn Dialect> {
        match self.kind {
            Kind::Whole(dialect) => Some(dialect),
            Kind::Broken(dialect, _) => dialect,
            Kind::Foreign(_) => None,
        }
    }

    /// See [`Dialect::decode`].
    ///
    /// # Errors
    /// Why the message is not valid.
    pub fn decode(&self, rate: SampleRate) -> Result<Decoded, DecodeError> {
        self.reader()?.decode(&self.bytes, rate)
    }

    /// See [`Dialect::explain`].
    ///
    /// # Errors
    /// Why the message is not valid.
    pub fn explain(&self, rate: SampleRate) -> Result<String, DecodeError> {
        self.reader()?.explain(&self.bytes, rate)
    }

    /// See [`Dialect::may_stop`].
    pub fn may_stop(&self) -> bool {
        matches!(self.kind, Kind::Whole(dialect) if dialect.may_stop(&self.bytes))
    }

    fn reader(&self) -> Result<&'static dyn Dialect, DecodeError> {
        match &self.kind {
            Kind::Whole(dialect) => Ok(*dialect),
            Kind::Broken(_, error) => Err(error.clone()),
            Kind::Foreign(dialects) => {
                let roots = dialects.iter().map(|dialect| dialect.prefix());
                let roots = roots.map(|root| root.escape_ascii().to_string()).collect();
                Err(osc::read(&self.bytes)?.error(OscError::Foreign(roots)))
            }
        }
    }
}

/// Cuts one MIDI port's stream into messages, however its bytes are grouped as they arrive.
#[derive(Debug, Default)]
pub struct MidiStream(Parser);

impl MidiStream {
    /// The messages that `bytes` complete or break off. `now` times active sensing.
    pub fn split(&mut self, bytes: &[u8], now: Time) -> Vec<Frame> {
        let mut frames = Vec::new();
        for &byte in bytes {
            match self.0.push(byte, now) {
                Some(Ok(message)) => frames.push(Frame::midi(message)),
                Some(Err(fault)) => frames.push(Frame::broken_midi(&self.0.take_fragment(), fault)),
                None => {}
            }
        }
        frames
    }
}
