//! Why some bytes are not a command.

/// What is wrong with a message. It owns no heap memory, since host MIDI is decoded on the audio
/// thread. `command` is the name that the specification gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum Invalid {
    #[error("{dialect} has no command {code:02X}")]
    Unknown { dialect: &'static str, code: u32 },
    #[error("{command} cannot be {length} bytes long")]
    Length { command: &'static str, length: usize },
    #[error("{command}: {field} is {value}, but runs from {min} to {max}")]
    Range { command: &'static str, field: &'static str, value: i64, min: i64, max: i64 },
    #[error("{command}: {problem}")]
    Malformed { command: &'static str, problem: &'static str },
}
