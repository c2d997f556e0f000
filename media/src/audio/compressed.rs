//! FLAC and MP3, by way of Symphonia, to the exact frame.

use std::fs::File;
use std::io;

use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, SeekMode, SeekTo, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::units::Timestamp;

use super::{Format, invalid};

/// Decoded and dropped before a frame that is sought. An MP3 packet leans on those before it.
const RUN_UP: i64 = 12 * 1152;

pub(super) struct Compressed {
    packets: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    /// The frames that can be sought: an encoder's delay lies before 0.
    seekable: (i64, i64),
    /// The last packet, by channel.
    decoded: Vec<Vec<f32>>,
    /// The frames that it holds.
    held: std::ops::Range<i64>,
    /// The frame after the last that was asked for; `None` if the next read must seek.
    expected: Option<i64>,
}

impl Compressed {
    pub(super) fn open(file: File, known_frames: Option<u64>) -> io::Result<(Self, Format)> {
        let foreign =
            || invalid("it is not WAV, RF64, AIFF, FLAC or MP3 of a kind that can be read");
        let stream = MediaSourceStream::new(Box::new(file), Default::default());
        let packets = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, Default::default(), Default::default())
            .map_err(|_| foreign())?;
        let track = packets.default_track(TrackType::Audio).ok_or_else(foreign)?;
        let codec =
            track.codec_params.as_ref().and_then(|codec| codec.audio()).ok_or_else(foreign)?;
        // The delay and the padding are left out here, by the frames' numbers.
        let mut options = AudioDecoderOptions::default();
        options.gapless = false;
        let codecs = symphonia::default::get_codecs();
        let decoder = codecs.make_audio_decoder(codec, &options).map_err(|_| foreign())?;
        let channels = codec.channels.as_ref().map_or(0, |channels| channels.count());
        let hertz = codec.sample_rate.unwrap_or(0);
        // Without an encoder's tag, the length of an MP3 is only an estimate.
        let stated =
            track.num_frames.filter(|_| codec.codec != CODEC_ID_MP3 || track.delay.is_some());
        let last = track.num_frames.map_or(i64::MAX, |frames| frames.saturating_sub(1) as i64);
        let (track, first) = (track.id, -i64::from(track.delay.unwrap_or(0)));
        let mut source = Self {
            packets,
            decoder,
            track,
            seekable: (first, last.max(first)),
            decoded: Vec::new(),
            held: first..first,
            expected: Some(0),
        };
        let frames = known_frames.or(stated).unwrap_or_else(|| source.count_frames());
        Ok((source, Format { channels, hertz, frames }))
    }

    fn count_frames(&mut self) -> u64 {
        self.expected = None;
        let (mut before, mut end) = (None, 0);
        while let Ok(Some(packet)) = self.packets.next_packet() {
            // What is marked as padding rests on the estimate; no packet is longer than the last.
            let start = packet.pts.get();
            let longest = before.replace(start).map_or(u64::MAX, |before| start.abs_diff(before));
            let length = (packet.dur.get() + packet.trim_end.get()).min(longest);
            end = length.saturating_add_signed(start);
        }
        end
    }

    /// Fills `channels`, which are equally long, from frame `first` on.
    pub(super) fn read(&mut self, first: u64, channels: &mut [&mut [f32]]) -> io::Result<()> {
        let (first, frames) = (first as i64, channels[0].len());
        if self.expected.take() != Some(first) && !self.held.contains(&first) {
            self.seek(first)?;
        }
        let mut done = 0;
        while done < frames {
            let next = first + done as i64;
            while self.held.end <= next {
                self.decode()?;
            }
            let offset = usize::try_from(next - self.held.start);
            let offset = offset.map_err(|_| invalid("it is damaged"))?;
            let count = ((self.held.end - next) as usize).min(frames - done);
            for (index, channel) in channels.iter_mut().enumerate() {
                let decoded =
                    self.decoded.get(index).ok_or_else(|| invalid("it loses a channel"))?;
                channel[done..done + count].copy_from_slice(&decoded[offset..offset + count]);
            }
            done += count;
        }
        self.expected = Some(first + frames as i64);
        Ok(())
    }

    fn seek(&mut self, frame: i64) -> io::Result<()> {
        let (first, last) = self.seekable;
        let ts = Timestamp::new((frame - RUN_UP).clamp(first, last));
        self.held = first..first;
        self.decoder.reset();
        let target = SeekTo::Timestamp { ts, track_id: self.track };
        self.packets.seek(SeekMode::Accurate, target).map(drop).map_err(to_io)
    }

    /// A packet that is damaged is passed over, and leaves a gap in the frames' numbers.
    fn decode(&mut self) -> io::Result<()> {
        let packet = self.packets.next_packet().map_err(to_io)?;
        let packet = packet.ok_or_else(|| invalid("it is cut short"))?;
        match self.decoder.decode(&packet) {
            Ok(audio) => {
                audio.copy_to_vecs_planar(&mut self.decoded);
                self.held = packet.pts.get()..packet.pts.get() + audio.frames() as i64;
                Ok(())
            }
            Err(Error::DecodeError(_) | Error::IoError(_)) => Ok(()),
            Err(error) => Err(to_io(error)),
        }
    }
}

fn to_io(error: Error) -> io::Error {
    match error {
        Error::IoError(error) => error,
        error => invalid(error.to_string()),
    }
}
