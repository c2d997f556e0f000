//! A file's samples, made fit to be mixed.

use crate::audio::{AudioError, Reader};

/// More than 60 dB over full scale cannot be sound.
const LOUDEST: f32 = 1000.0;

/// Reads `frames` from `first` on, with silence for what is not a number or is absurdly loud.
pub(super) fn read_sanitised(
    reader: &mut Reader,
    first: u64,
    channels: &mut [Vec<f32>],
    frames: usize,
) -> Result<(), AudioError> {
    reader.seek(first);
    reader.read(channels, frames)?;
    for channel in channels {
        for sample in &mut channel[..frames] {
            *sample = if sample.abs() <= LOUDEST { *sample } else { 0.0 };
        }
    }
    Ok(())
}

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
        return read_sanitised(reader, first as u64, channels, frames);
    }
    let mirrored = wanted.map(|frame| frame.abs().min(2 * last - frame.abs()).max(0) as u64);
    let lowest = mirrored.clone().min().unwrap_or(0);
    read_sanitised(reader, lowest, channels, frames)?;
    for channel in channels {
        *channel = mirrored.clone().map(|frame| channel[(frame - lowest) as usize]).collect();
    }
    Ok(())
}
