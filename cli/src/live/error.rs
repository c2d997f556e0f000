//! Why a sound device cannot be used, in the words that follow its name.

use cpal::ErrorKind;

#[derive(Debug, thiserror::Error)]
pub(crate) enum DeviceError {
    #[error("it is not connected")]
    Absent,
    #[error("another program has it")]
    Busy,
    /// cpal lists nothing for an ALSA card that has only packed samples, or over 64 channels.
    #[error("its samples or its channels need converting, as ALSA's plughw devices do")]
    NeedsConverter,
    #[error("it has {most} channels, not {wanted}")]
    Channels { wanted: u16, most: u16 },
    #[error("it cannot run at {wanted} Hz, but can at {}", numbers(.offered))]
    Rate { wanted: u32, offered: Vec<u32> },
    #[error("its buffer can be from {least} to {most} frames, not {wanted}")]
    Buffer { wanted: u32, least: u32, most: u32 },
    #[error("it does not take these channels, this rate and this buffer together")]
    Combination,
    #[error("{}", .0.to_string().trim_end_matches('.'))]
    System(cpal::Error),
}

impl From<cpal::Error> for DeviceError {
    fn from(error: cpal::Error) -> Self {
        match error.kind() {
            ErrorKind::DeviceNotAvailable => Self::Absent,
            ErrorKind::DeviceBusy => Self::Busy,
            ErrorKind::UnsupportedConfig => Self::Combination,
            _ => Self::System(error),
        }
    }
}

/// The numbers, with commas between them.
pub(crate) fn numbers(numbers: &[u32]) -> String {
    numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(", ")
}
