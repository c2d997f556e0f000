//! From a stream of bytes to whole messages.

use haasbox_unit::Time;

use super::{ACTIVE_SENSING, NEVER_ENDED, SYSTEM_RESET};
use crate::Invalid;
use crate::midi_message::{END, START, length_of};

/// A sender that has used active sensing and is then silent for this long has been unplugged.
const SENSING_TIME_OUT: Time = Time::from_millis(400);
/// Room for a bulk dump with the largest byte count that it can state.
const LONGEST_MESSAGE: usize = (1 << 14) + 8;

const fn fault(problem: &'static str) -> Invalid {
    Invalid::Malformed { command: "MIDI", problem }
}

/// Cuts one port's stream into messages, however its bytes are grouped into packets.
///
/// Running status is filled in. A real-time byte comes out at once, even from inside another
/// message. A message that is broken off is reported once and never passed on: what has arrived of
/// "GO cue 12" would be "GO cue 1".
#[derive(Debug, Default)]
pub struct Parser {
    message: Vec<u8>,
    /// What had come of the last message to be given up.
    fragment: Vec<u8>,
    phase: Phase,
    running_status: Option<u8>,
    real_time: [u8; 1],
    /// When the sender will count as unplugged, if it uses active sensing.
    deadline: Option<Time>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Between,
    Inside,
    /// A reset broke off the message, and that has still to be reported.
    BrokenOff,
    /// The fault has been reported; what follows it is dropped up to the next status.
    Skipping,
}

impl Parser {
    /// Takes the next byte, which arrived at `now`, and gives the message that it completes.
    pub fn push(&mut self, byte: u8, now: Time) -> Option<Result<&[u8], Invalid>> {
        if self.deadline.is_some_and(|deadline| now > deadline) || byte == SYSTEM_RESET {
            self.reset();
        }
        if byte == ACTIVE_SENSING || self.deadline.is_some() {
            self.deadline = Some(now + SENSING_TIME_OUT);
        }
        match byte {
            ..0x80 => self.data(byte),
            END => self.end(),
            0xF8.. => {
                self.real_time = [byte];
                Some(Ok(&self.real_time))
            }
            status => self.begin(status),
        }
    }

    /// Ends the stream, and says what is wrong if that leaves a message unfinished.
    pub fn finish(self) -> Option<Invalid> {
        self.unfinished()
    }

    /// The bytes to which the fault just reported belongs, if they began a message.
    pub(crate) fn take_fragment(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.fragment)
    }

    /// Puts aside a message that is unfinished, and says what is wrong with it.
    fn give_up(&mut self) -> Option<Invalid> {
        let fault = self.unfinished()?;
        self.fragment.clone_from(&self.message);
        Some(fault)
    }

    fn reset(&mut self) {
        (self.running_status, self.deadline) = (None, None);
        if self.phase == Phase::Inside {
            self.phase = Phase::BrokenOff;
        }
    }

    fn unfinished(&self) -> Option<Invalid> {
        match self.phase {
            Phase::Inside if self.is_exclusive() => Some(NEVER_ENDED),
            Phase::Inside => Some(fault("a message ended before all its data had come")),
            Phase::BrokenOff => {
                Some(fault("a system reset, or 400 ms without active sensing, broke off a message"))
            }
            Phase::Between | Phase::Skipping => None,
        }
    }

    fn is_exclusive(&self) -> bool {
        self.message.first() == Some(&START)
    }

    fn begin(&mut self, status: u8) -> Option<Result<&[u8], Invalid>> {
        let unfinished = self.give_up();
        self.running_status = (status < START).then_some(status);
        self.open(status);
        let whole = self.close_if_whole();
        unfinished.map(Err).or(whole)
    }

    fn open(&mut self, status: u8) {
        self.message.clear();
        self.message.push(status);
        self.phase = Phase::Inside;
    }

    fn data(&mut self, byte: u8) -> Option<Result<&[u8], Invalid>> {
        match (self.phase, self.running_status) {
            (Phase::Inside, _) if self.message.len() + 1 == LONGEST_MESSAGE => {
                return self.skip(Some(fault("system exclusive ran on past 16 kB")));
            }
            (Phase::Inside, _) => {}
            (Phase::Between, Some(status)) => self.open(status),
            (Phase::Between, None) => return self.skip(Some(fault("data came without a status"))),
            (Phase::BrokenOff | Phase::Skipping, _) => {
                let unfinished = self.give_up();
                return self.skip(unfinished);
            }
        }
        self.message.push(byte);
        self.close_if_whole()
    }

    fn skip(&mut self, fault: Option<Invalid>) -> Option<Result<&[u8], Invalid>> {
        self.phase = Phase::Skipping;
        fault.map(Err)
    }

    fn close_if_whole(&mut self) -> Option<Result<&[u8], Invalid>> {
        let whole = !self.is_exclusive() && self.message.len() == length_of(self.message[0]);
        whole.then(|| {
            self.phase = Phase::Between;
            Ok(self.message.as_slice())
        })
    }

    fn end(&mut self) -> Option<Result<&[u8], Invalid>> {
        let outcome = match self.phase {
            Phase::Inside if self.is_exclusive() => Some(Ok(())),
            Phase::Between => Some(Err(fault("F7 came without an F0"))),
            _ => self.give_up().map(Err),
        };
        (self.phase, self.running_status) = (Phase::Between, None);
        Some(outcome?.map(|()| {
            self.message.push(END);
            self.message.as_slice()
        }))
    }
}
