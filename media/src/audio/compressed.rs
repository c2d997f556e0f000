//! FLAC and MP3, by way of Symphonia, to the exact frame.

use std::fs::File;
use std::io::Seek;
use std::path::Path;

use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, SeekMode, SeekTo, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::units::Timestamp;

use super::{AudioProblem, Format, PCM_EXTENSIONS};

/// The frames that are decoded and dropped before one that is sought, since an MP3 packet depends
/// on those before it.
const PRE_ROLL: i64 = 12 * 1152;
/// The most frames that a byte of MP3 can hold: 576 in a packet of 24 bytes, at 8 kbit/s.
const MP3_FRAMES_PER_BYTE: u64 = 24;
/// The most frames that a byte of FLAC can hold: 65,535 of silence in a packet of 10 bytes.
const FLAC_FRAMES_PER_BYTE: u64 = 6554;

/// Whether a file that begins with `head` is worth giving to Symphonia. That searches for anything
/// like a packet, and may find one among the samples of a WAV whose header is yet to be written.
pub(super) fn is_likely(head: &[u8], path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let is_named_as_pcm = PCM_EXTENSIONS.iter().any(|pcm| extension == *pcm);
    let has_signature = head.starts_with(b"fLaC") || head.starts_with(b"ID3");
    !is_named_as_pcm || has_signature || matches!(head, [0xFF, 0xE0..=0xFF, ..])
}

pub(super) struct Compressed {
    packets: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    is_mp3: bool,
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
    /// Opens a file. Unless its frames are known, they are measured: a header may claim anything.
    pub(super) fn open(
        file: &File,
        known_frames: Option<u64>,
    ) -> Result<(Self, Format), AudioProblem> {
        let (mut source, mut format) = Self::probe(file)?;
        format.frames = match known_frames {
            Some(frames) => frames,
            None => {
                let frames = source.measure(file, format.stated_frames)?;
                source = Self::probe(file)?.0;
                frames
            }
        };
        if source.is_mp3 {
            // An MP3 needs no tag to be complete.
            format.stated_frames.get_or_insert(format.frames);
        }
        source.seekable.1 = source.seekable.1.min(format.frames.saturating_sub(1) as i64);
        Ok((source, format))
    }

    /// Reads the header, and stops before the first packet.
    fn probe(mut file: &File) -> Result<(Self, Format), AudioProblem> {
        let foreign = || AudioProblem::UnknownFormat;
        file.rewind()?;
        let stream = MediaSourceStream::new(Box::new(file.try_clone()?), Default::default());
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
        let is_mp3 = codec.codec == CODEC_ID_MP3;
        let stated_frames = track.num_frames.filter(|_| !is_mp3 || track.delay.is_some());
        let last = track.num_frames.map_or(i64::MAX, |frames| frames.saturating_sub(1) as i64);
        let (track, first) = (track.id, -i64::from(track.delay.unwrap_or(0)));
        let source = Self {
            packets,
            decoder,
            track,
            is_mp3,
            seekable: (first, last.max(first)),
            decoded: Vec::new(),
            held: first..first,
            expected: Some(0),
        };
        Ok((source, Format { channels, hertz, frames: 0, stated_frames }))
    }

    /// The frames that the file really has. This leaves the source at no useful place.
    fn measure(&mut self, file: &File, stated: Option<u64>) -> Result<u64, AudioProblem> {
        let density = if self.is_mp3 { MP3_FRAMES_PER_BYTE } else { FLAC_FRAMES_PER_BYTE };
        let possible = file.metadata()?.len().saturating_mul(density);
        if let Some(stated @ 1..) = stated.filter(|&stated| stated <= possible) {
            // FLAC finds its last packet by bisection, but an MP3 would have to be read through.
            if self.is_mp3 || self.seek_packet(stated as i64 - 1).is_ok() {
                return Ok(stated);
            }
            *self = Self::probe(file)?.0;
        }
        let (mut previous_start, mut end, mut total) = (None, 0, 0);
        while let Ok(Some(packet)) = self.packets.next_packet() {
            // Symphonia marks padding by its estimate of the length, so that is counted as sound.
            // No packet is longer than the one before it.
            let start = packet.pts.get();
            let longest = previous_start.replace(start).map_or(u64::MAX, |at| start.abs_diff(at));
            let length = (packet.dur.get() + packet.trim_end.get()).min(longest);
            (end, total) = (length.saturating_add_signed(start), total + length);
        }
        // The packets' own numbers keep the time across damage, unless they are false too.
        Ok(if end <= possible { end } else { total })
    }

    /// Fills `channels`, which are equally long, from frame `first` on.
    pub(super) fn read(
        &mut self,
        first: u64,
        channels: &mut [&mut [f32]],
    ) -> Result<(), AudioProblem> {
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
            let offset = offset.map_err(|_| AudioProblem::Damaged)?;
            let count = ((self.held.end - next) as usize).min(frames - done);
            for (index, channel) in channels.iter_mut().enumerate() {
                let decoded = self.decoded.get(index).ok_or(AudioProblem::Damaged)?;
                channel[done..done + count].copy_from_slice(&decoded[offset..offset + count]);
            }
            done += count;
        }
        self.expected = Some(first + frames as i64);
        Ok(())
    }

    fn seek(&mut self, frame: i64) -> Result<(), AudioProblem> {
        let (first, last) = self.seekable;
        self.held = first..first;
        self.decoder.reset();
        self.seek_packet((frame - PRE_ROLL).clamp(first, last))
    }

    fn seek_packet(&mut self, frame: i64) -> Result<(), AudioProblem> {
        let target = SeekTo::Timestamp { ts: Timestamp::new(frame), track_id: self.track };
        self.packets.seek(SeekMode::Accurate, target).map(drop).map_err(problem)
    }

    /// A packet that is damaged is passed over, and leaves a gap in the frames' numbers.
    fn decode(&mut self) -> Result<(), AudioProblem> {
        let packet = self.packets.next_packet().map_err(problem)?;
        let packet = packet.ok_or(AudioProblem::CutShort)?;
        match self.decoder.decode(&packet) {
            Ok(audio) => {
                audio.copy_to_vecs_planar(&mut self.decoded);
                self.held = packet.pts.get()..packet.pts.get() + audio.frames() as i64;
                Ok(())
            }
            Err(Error::DecodeError(_) | Error::IoError(_)) => Ok(()),
            Err(error) => Err(problem(error)),
        }
    }
}

fn problem(error: Error) -> AudioProblem {
    match error {
        Error::IoError(error) => error.into(),
        _ => AudioProblem::Damaged,
    }
}
