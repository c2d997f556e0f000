//! Gives a resampler something to filter beyond the ends of a file.

use crate::audio::{AudioError, Reader};

/// Fills `channels` from frame `first` on, taking the file to be its own mirror image beyond its
/// ends. Silence there would make a resampler ring, and so put a click between two files that are
/// meant to join.
pub(super) fn read_mirrored(
    reader: &mut Reader,
    first: i64,
    channels: &mut [Vec<f32>],
) -> Result<(), AudioError> {
    let (frames, last) = (channels[0].len(), reader.frames() as i64 - 1);
    let wanted = first..first + frames as i64;
    if first >= 0 && wanted.end <= last {
        return reader.read_sanitised(first as u64, channels, frames);
    }
    let mirrored = wanted.map(|frame| frame.abs().min(2 * last - frame.abs()).max(0) as u64);
    let lowest = mirrored.clone().min().unwrap_or(0);
    reader.read_sanitised(lowest, channels, frames)?;
    for channel in channels {
        *channel = mirrored.clone().map(|frame| channel[(frame - lowest) as usize]).collect();
    }
    Ok(())
}
