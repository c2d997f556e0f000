//! The monitor log: every message, what it meant, and what became of it.

use std::fmt;

use haasbox_media::DiskReport;
use haasbox_unit::{Command, MidiPort, Origin, Outcome, Refusal, Time};

use haasbox_protocol::words::Words;
use haasbox_protocol::{Direction, Invalid, Printable, Wire, service};

/// A monitor line shows no more of a message than this; its meaning says the rest.
const BYTES_SHOWN: usize = 32;

/// One line of the monitor. It prints with any control characters escaped, and the text that the
/// unit puts in one has been escaped already.
#[derive(Clone, Debug, PartialEq)]
pub enum Report {
    /// A message arrived.
    Heard(Heard),
    /// A message left.
    #[allow(missing_docs, reason = "fields are named for what they hold")]
    Sent { time: Time, wire: Wire, bytes: Vec<u8> },
    /// Something is wrong, in plain words.
    Problem(String),
    /// Something is right, or right again.
    Notice(String),
}

/// A message that arrived.
#[derive(Clone, Debug, PartialEq)]
pub struct Heard {
    /// When it took effect, on the unit's clock.
    pub time: Time,
    /// Where it came from.
    pub origin: Origin,
    /// The whole of it; nothing, if it came as a command.
    pub bytes: Vec<u8>,
    /// What it asked for, if it could be read.
    pub command: Option<Command>,
    /// What became of it.
    pub verdict: Verdict,
}

/// What became of a message. Unless it was applied, it changed nothing.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// It was carried out.
    Applied,
    /// It was for other equipment, or means nothing to this unit.
    Ignored,
    /// The unit would not do it.
    Refused(Refusal),
    /// Its bytes are not a command.
    Invalid(Invalid),
    /// Its words are not a command, for this reason.
    Unread(String),
    /// Its sender is not among those that the user allows.
    Barred,
}

impl From<DiskReport> for Report {
    fn from(report: DiskReport) -> Self {
        match report {
            DiskReport::Problem(problem) => Self::Problem(Printable(problem).to_string()),
            DiskReport::Notice(notice) => Self::Notice(Printable(notice).to_string()),
        }
    }
}

impl From<Outcome> for Verdict {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Applied => Self::Applied,
            Outcome::Ignored => Self::Ignored,
            Outcome::Refused(refusal) => Self::Refused(refusal),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Applied => f.write_str("ok"),
            Self::Ignored => f.write_str("ignored"),
            Self::Refused(refusal) => write!(f, "refused: {}", Printable(refusal)),
            Self::Invalid(invalid) => write!(f, "invalid: {invalid}"),
            Self::Unread(reason) => write!(f, "invalid: {}", Printable(reason)),
            Self::Barred => f.write_str("barred: the sender is not in allowed_senders"),
        }
    }
}

impl Report {
    /// What a message says, in one line of words, if it can be made out.
    pub fn meaning(&self) -> Option<String> {
        match self {
            Self::Heard(heard) => heard.meaning(),
            Self::Sent { wire, bytes, .. } => service::transcribe(*wire, bytes, Direction::Out),
            Self::Problem(_) | Self::Notice(_) => None,
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Heard(heard) => heard.fmt(f),
            Self::Sent { time, wire, bytes } => {
                write!(f, "{:10.3}  out {wire:<21}{}", time.seconds(), Excerpt(bytes))?;
                self.meaning().map_or(Ok(()), |meaning| write!(f, "  {meaning}"))
            }
            Self::Problem(problem) => write!(f, "problem: {}", Printable(problem).lines()),
            Self::Notice(notice) => f.write_str(&Printable(notice).lines()),
        }
    }
}

impl Heard {
    /// Where it came from, as the monitor says it.
    pub fn sender(&self) -> String {
        match self.origin {
            Origin::Midi(port) => Wire::Midi(port).to_string(),
            Origin::Host => "host".into(),
            Origin::Udp(sender) | Origin::Osc(sender) | Origin::Psn(sender) => sender.to_string(),
            Origin::Local => "do".into(),
        }
    }

    fn meaning(&self) -> Option<String> {
        // The host's MIDI comes by no wire, and reads like that of either port.
        let wire = Wire::of(self.origin).unwrap_or(Wire::Midi(MidiPort::One));
        match &self.command {
            Some(command) => Some(Words(command).to_string()),
            None => service::transcribe(wire, &self.bytes, Direction::In),
        }
    }
}

impl fmt::Display for Heard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (seconds, sender) = (self.time.seconds(), self.sender());
        write!(f, "{seconds:10.3}  in  {sender:<21}{}", Excerpt(&self.bytes))?;
        if let Some(meaning) = self.meaning() {
            write!(f, "  {meaning}")?;
        }
        write!(f, "  [{}]", self.verdict)
    }
}

/// The first bytes of a message, in hex.
struct Excerpt<'a>(&'a [u8]);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for byte in self.0.iter().take(BYTES_SHOWN) {
            write!(f, " {byte:02X}")?;
        }
        if self.0.len() > BYTES_SHOWN { write!(f, " … ({} bytes)", self.0.len()) } else { Ok(()) }
    }
}
