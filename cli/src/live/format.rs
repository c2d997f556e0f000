//! The channels, rates and buffers that a device offers, and the choice among them.

use std::cmp::Reverse;

use cpal::traits::DeviceTrait;
use cpal::{
    BufferSize, Device, SampleFormat, StreamConfig, SupportedBufferSize, SupportedStreamConfigRange,
};
use haasbox_unit::{CHANNELS, SampleRate, Side};

use super::error::DeviceError;

/// The kinds of sample that [`with_sample_type`] knows, best first.
const SAMPLE_FORMATS: [SampleFormat; 4] =
    [SampleFormat::F32, SampleFormat::I32, SampleFormat::I24, SampleFormat::I16];
const USUAL_RATES: [u32; 6] = [44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
const USUAL_BUFFERS: [u32; 8] = [32, 64, 128, 256, 512, 1024, 2048, 4096];
/// The buffers that are tried when none is chosen. The device's own comes only after them, because
/// ALSA may take a single frame, or more than a second.
const AUTOMATIC_BUFFERS: [u32; 4] = [512, 1024, 256, 2048];
/// The input's ring has to hold several blocks.
pub(crate) const LARGEST_BUFFER: u32 = 8192;

/// Calls `$function` with the sample type of a format.
macro_rules! with_sample_type {
    ($format:expr, $function:ident($($argument:expr),*)) => {
        match $format {
            cpal::SampleFormat::F32 => $function::<f32>($($argument),*),
            cpal::SampleFormat::I32 => $function::<i32>($($argument),*),
            cpal::SampleFormat::I24 => $function::<cpal::I24>($($argument),*),
            cpal::SampleFormat::I16 => $function::<i16>($($argument),*),
            _ => Err(DeviceError::NeedsConverter),
        }
    };
}
pub(super) use with_sample_type;

/// One way to open a device.
#[derive(Clone, Copy, Debug)]
pub(super) struct Format {
    pub(super) config: StreamConfig,
    pub(super) samples: SampleFormat,
    /// How many of the stream's channels the unit has. Some devices open only with all of theirs.
    pub(super) channels: usize,
}

impl Format {
    /// The number of channels in words, as in "1 input" or "2 inputs".
    pub(super) fn count(&self, noun: &str) -> String {
        format!("{} {noun}{}", self.channels, if self.channels == 1 { "" } else { "s" })
    }
}

/// What one side of a device can do.
#[derive(Default)]
pub(crate) struct Capabilities {
    ranges: Vec<SupportedStreamConfigRange>,
    /// The rate that it has unless it is given another.
    own_rate: Option<u32>,
}

impl Capabilities {
    /// Asks the device. ALSA has to open it for that, so it must not be in use.
    pub(crate) fn of(device: &Device, side: Side) -> Result<Self, DeviceError> {
        let (mut ranges, own): (Vec<_>, _) = match side {
            Side::Input => {
                (device.supported_input_configs()?.collect(), device.default_input_config())
            }
            Side::Output => {
                (device.supported_output_configs()?.collect(), device.default_output_config())
            }
        };
        ranges.retain(|range| SAMPLE_FORMATS.contains(&range.sample_format()));
        if ranges.is_empty() {
            return Err(DeviceError::NeedsConverter);
        }
        Ok(Self { ranges, own_rate: own.ok().map(|own| own.sample_rate()) })
    }

    /// The most channels that the unit can use.
    pub(crate) fn channels(&self) -> u16 {
        let most = self.ranges.iter().map(|range| range.channels()).max();
        most.unwrap_or(0).min(CHANNELS as u16)
    }

    /// Its own rate and those of the usual ones that it takes, in hertz.
    pub(crate) fn rates(&self) -> Vec<u32> {
        let mut rates: Vec<_> = USUAL_RATES.into_iter().chain(self.own_rate).collect();
        rates.retain(|&hertz| self.checked_rate(hertz).is_some());
        rates.sort_unstable();
        rates.dedup();
        rates
    }

    /// Those of the usual buffers that it takes, in frames.
    pub(super) fn buffers(&self) -> Vec<u32> {
        USUAL_BUFFERS.into_iter().filter(|&frames| self.takes_buffer(frames)).collect()
    }

    pub(super) fn takes_buffer(&self, frames: u32) -> bool {
        self.ranges.iter().map(buffer_limits).any(|(least, most)| (least..=most).contains(&frames))
    }

    /// The rate of `hertz`, or for 0 the device's own.
    pub(super) fn rate(&self, hertz: u32) -> Result<SampleRate, DeviceError> {
        let usual = SampleRate::HZ_48000.hertz();
        let choices = match hertz {
            0 => self.own_rate.into_iter().chain([usual]).chain(USUAL_RATES).collect(),
            _ => vec![hertz],
        };
        let rate = choices.iter().find_map(|&hertz| self.checked_rate(hertz));
        rate.ok_or_else(|| DeviceError::Rate { wanted: choices[0], offered: self.rates() })
    }

    fn checked_rate(&self, hertz: u32) -> Option<SampleRate> {
        SampleRate::new(hertz)
            .filter(|_| self.ranges.iter().any(|range| range.contains_rate(hertz)))
    }

    /// Has `open` try each format with these numbers, best first, since a device may not take
    /// together all that it lists. A 0 means all the channels, or an automatic buffer.
    pub(super) fn open<T>(
        &self,
        channels: u16,
        rate: SampleRate,
        buffer: u32,
        mut open: impl FnMut(Format) -> Result<T, DeviceError>,
    ) -> Result<(T, Format), DeviceError> {
        for format in self.formats(channels, rate, buffer)? {
            match open(format) {
                Err(DeviceError::Combination) => {}
                opened => return opened.map(|stream| (stream, format)),
            }
        }
        Err(DeviceError::Combination)
    }

    fn formats(
        &self,
        channels: u16,
        rate: SampleRate,
        buffer: u32,
    ) -> Result<Vec<Format>, DeviceError> {
        if channels > self.channels() {
            return Err(DeviceError::Channels { wanted: channels, most: self.channels() });
        }
        let sample_rate = rate.hertz();
        let mut ranges: Vec<_> = self.ranges.iter().collect();
        ranges.retain(|range| range.channels() >= channels && range.contains_rate(sample_rate));
        let used = if channels == 0 { self.channels() } else { channels };
        ranges.sort_by_key(|range| {
            let quality = SAMPLE_FORMATS.iter().position(|&kind| kind == range.sample_format());
            (Reverse(range.channels().min(used)), range.channels(), quality)
        });
        if let Some((least, most)) = ranges.first().map(|&best| buffer_limits(best))
            && buffer != 0
            && !(least..=most).contains(&buffer)
        {
            return Err(DeviceError::Buffer { wanted: buffer, least, most });
        }
        let automatic = AUTOMATIC_BUFFERS.into_iter().filter(|&frames| self.takes_buffer(frames));
        let buffers = match buffer {
            0 => automatic.map(BufferSize::Fixed).chain([BufferSize::Default]).collect(),
            frames => vec![BufferSize::Fixed(frames)],
        };
        let mut formats = Vec::new();
        for range in ranges {
            formats.extend(buffers.iter().map(|&buffer_size| Format {
                config: StreamConfig { channels: range.channels(), sample_rate, buffer_size },
                samples: range.sample_format(),
                channels: range.channels().min(used).into(),
            }));
        }
        Ok(formats)
    }
}

fn buffer_limits(range: &SupportedStreamConfigRange) -> (u32, u32) {
    match *range.buffer_size() {
        SupportedBufferSize::Range { min, max } => (min, max.min(LARGEST_BUFFER)),
        SupportedBufferSize::Unknown => (1, LARGEST_BUFFER),
    }
}
