//! The monitor log: every message, what it meant, and what became of it.

use std::fmt;

use haasbox_media::station::DiskReport;
use haasbox_unit::{Command, Origin, Outcome, Refusal, Time};

use haasbox_protocol::words::Words;
use haasbox_protocol::{Invalid, Wire, midi, osc, psn, timax};

/// A monitor line shows no more of a message than this; its meaning says the rest.
const BYTES_SHOWN: usize = 32;

/// One line of the monitor.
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
            DiskReport::Problem(problem) => Self::Problem(problem),
            DiskReport::Notice(notice) => Self::Notice(notice),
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
            Self::Refused(refusal) => write!(f, "refused: {refusal}"),
            Self::Invalid(invalid) => write!(f, "invalid: {invalid}"),
            Self::Unread(reason) => write!(f, "invalid: {reason}"),
            Self::Barred => f.write_str("barred: the sender is not in allowed_senders"),
        }
    }
}

impl Report {
    /// What a message says, in one line of words, if it can be made out.
    pub fn meaning(&self) -> Option<String> {
        match self {
            Self::Heard(heard) => heard.meaning(),
            Self::Sent { wire, bytes, .. } => {
                let meaning = match wire {
                    Wire::Udp => timax::explain_reply(bytes)
                        .or_else(|| midi::explain(bytes))
                        .or_else(|| as_words(bytes)),
                    Wire::Midi(_) => midi::explain(bytes),
                    Wire::Osc | Wire::Psn => osc::transcribe(bytes),
                };
                meaning?.lines().next().map(String::from)
            }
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
            Self::Problem(problem) => write!(f, "problem: {problem}"),
            Self::Notice(notice) => f.write_str(notice),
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
        match (&self.command, self.origin) {
            (Some(command), _) => Some(Words(command).to_string()),
            (None, Origin::Osc(_)) => osc::transcribe(&self.bytes),
            (None, Origin::Psn(_)) => psn::explain(&self.bytes).ok().map(|said| said.join("; ")),
            (None, _) => midi::explain(&self.bytes),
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

/// Plain words are answered in plain words.
fn as_words(bytes: &[u8]) -> Option<String> {
    str::from_utf8(bytes).ok().filter(|text| !text.contains(char::is_control)).map(String::from)
}

struct Excerpt<'a>(&'a [u8]);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().take(BYTES_SHOWN).try_for_each(|byte| write!(f, " {byte:02X}"))?;
        if self.0.len() > BYTES_SHOWN { write!(f, " … ({} bytes)", self.0.len()) } else { Ok(()) }
    }
}
