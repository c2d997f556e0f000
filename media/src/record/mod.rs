//! Records the outputs, each time to a new file on the selected drive.
//!
//! If the disk falls so far behind that the ring fills, what is lost becomes silence of the same
//! length, so the recording stays in time with the show, and it is reported.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::*};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use haasbox_unit::SampleRate;
use rtrb::{Consumer, Producer, RingBuffer};

use super::audio::{AudioError, Writer};
use super::station::{Station, lock, see_out};

/// 2.7 s of 64 channels at 48 kHz. The system provides the memory only once it is used.
const SAMPLES: usize = 1 << 23;
/// Enough for that many samples, unless the host's blocks are only a frame or two long.
const PIECES: usize = 1 << 16;
/// Of those, kept free so that a take can end with word of the frames that it has lost.
const LAST_PIECES: usize = 1024;
/// How often the thread writes while it records.
const NAP: Duration = Duration::from_millis(20);
/// Offline, how often to look whether it has caught up.
const POLL: Duration = Duration::from_micros(200);
/// About the most that a power cut can take.
const SYNC: Duration = Duration::from_secs(5);
/// Ample to write out a full ring. A disk that takes longer is stuck, and must not hold the host.
const CLOSING: Duration = Duration::from_secs(10);

/// Heads some samples in the ring, which lie one channel after another.
#[derive(Clone, Copy)]
struct Piece {
    take: u32,
    channels: usize,
    frames: usize,
    /// The frames before it that found no room.
    lost: usize,
}

/// The latest take that has come to each point. Takes count from 1.
#[derive(Default)]
struct Progress {
    ended: AtomicU32,
    closed: AtomicU32,
    failed: AtomicU32,
}

/// The audio thread's end.
pub(super) struct Recorder {
    station: Arc<Station>,
    progress: Arc<Progress>,
    samples: Producer<f32>,
    pieces: Producer<Piece>,
    take: u32,
    is_open: bool,
    channels: usize,
    lost: usize,
    thread: Option<JoinHandle<()>>,
}

/// In place of a take's number: there will be no more.
const LAST_TAKE: u32 = u32::MAX;

impl Recorder {
    pub(super) fn start(station: Arc<Station>, rate: SampleRate) -> Self {
        let ((samples, samples_out), (pieces, pieces_out)) =
            (RingBuffer::new(SAMPLES), RingBuffer::new(PIECES));
        let progress = Arc::<Progress>::default();
        let scribe =
            Scribe { station: station.clone(), progress: progress.clone(), rate, take: None };
        let thread = station.spawn("record", move || scribe.run(pieces_out, samples_out));
        Self {
            station,
            progress,
            samples,
            pieces,
            take: 0,
            is_open: false,
            channels: 0,
            lost: 0,
            thread,
        }
    }

    pub(super) fn record(&mut self, outputs: &[&[f32]]) -> bool {
        if !std::mem::replace(&mut self.is_open, true) {
            (self.take, self.lost) = (self.take + 1, 0);
            self.wake();
        }
        let frames = outputs.first().map_or(0, |output| output.len());
        self.channels = outputs.len();
        let has_room = |this: &Self| {
            this.pieces.slots() > LAST_PIECES && this.samples.slots() >= this.channels * frames
        };
        self.await_offline(has_room);
        if has_room(self) {
            for output in outputs {
                let _ = self.samples.push_entire_slice(output);
            }
            self.send_piece(frames);
        } else {
            self.lost += frames;
        }
        self.is_running() && self.progress.failed.load(Relaxed) != self.take
    }

    pub(super) fn end(&mut self) {
        self.is_open = false;
        self.end_takes_to(self.take);
        self.wake();
        self.await_offline(|this| this.progress.closed.load(Acquire) >= this.take);
    }

    fn send_piece(&mut self, frames: usize) {
        let (take, channels, lost) = (self.take, self.channels, std::mem::take(&mut self.lost));
        let _ = self.pieces.push(Piece { take, channels, frames, lost });
    }

    fn end_takes_to(&mut self, take: u32) {
        if self.lost > 0 {
            self.send_piece(0);
        }
        self.progress.ended.store(take, Release);
    }

    fn await_offline(&self, is_done: impl Fn(&Self) -> bool) {
        while self.station.is_offline() && !is_done(self) && self.is_running() {
            self.wake();
            thread::sleep(POLL);
        }
    }

    fn is_running(&self) -> bool {
        self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }

    fn wake(&self) {
        self.thread.iter().for_each(|thread| thread.thread().unpark());
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        self.end_takes_to(LAST_TAKE);
        if !see_out(self.thread.take(), Instant::now() + CLOSING) {
            self.station.problem("the disk is stuck, and the recording may lack its end".into());
        }
    }
}

/// The recording thread's end.
struct Scribe {
    station: Arc<Station>,
    progress: Arc<Progress>,
    rate: SampleRate,
    /// The take in hand, and its file unless that has failed.
    take: Option<(u32, Option<Recording>)>,
}

impl Scribe {
    fn run(mut self, mut pieces: Consumer<Piece>, mut samples: Consumer<f32>) {
        let mut buffer = Vec::new();
        loop {
            let ended = self.progress.ended.load(Acquire);
            while let Ok(piece) = pieces.pop() {
                buffer.resize(piece.channels * piece.frames, 0.0);
                let _ = samples.pop_entire_slice(&mut buffer);
                self.write(piece, &buffer);
            }
            if self.take.as_ref().is_some_and(|&(take, _)| take <= ended) {
                self.close();
            }
            self.progress.closed.store(ended, Release);
            if ended == LAST_TAKE {
                return;
            }
            // The first piece of a take follows its call closely, so there is no sleeping for good.
            thread::park_timeout(if self.take.is_some() { NAP } else { 10 * NAP });
        }
    }

    fn write(&mut self, piece: Piece, samples: &[f32]) {
        if self.take.as_ref().is_none_or(|&(take, _)| take != piece.take) {
            self.close();
            let recording = Recording::begin(&self.station, piece.channels, self.rate);
            let recording =
                recording.map_err(|why| self.fail(piece, format!("cannot record: {why}")));
            self.take = Some((piece.take, recording.ok()));
        }
        let Some((_, Some(recording))) = &mut self.take else { return };
        self.station.writes.fetch_add(1, Relaxed);
        if let Err(error) = recording.write(&self.station, piece, samples) {
            self.take = Some((piece.take, None));
            self.fail(piece, format!("the recording has stopped, and keeps what it has: {error}"));
        }
    }

    fn fail(&self, piece: Piece, problem: String) {
        self.station.problem(problem);
        self.progress.failed.store(piece.take, Relaxed);
    }

    fn close(&mut self) {
        let Some((_, Some(Recording { path, writer, syncing, .. }))) = self.take.take() else {
            return;
        };
        match writer.finish() {
            Ok(()) => self.station.notice(format!("recorded {}", path.display())),
            Err(error) => self.station.problem(format!("the recording lacks its end: {error}")),
        }
        let _ = syncing.map(JoinHandle::join);
    }
}

struct Recording {
    path: PathBuf,
    writer: Writer,
    file: Arc<File>,
    synced: Instant,
    /// Waiting for the disk may take longer than the ring lasts, so another thread does it.
    syncing: Option<JoinHandle<()>>,
}

impl Recording {
    fn begin(station: &Station, channels: usize, rate: SampleRate) -> Result<Self, String> {
        let root = lock(&station.root).clone().ok_or("no show is open, so there is no folder")?;
        let mut number = 0;
        let (path, file) = loop {
            number += 1;
            let path = root.join(format!("Recording {number:03}.wav"));
            match File::create_new(&path).and_then(|file| Ok((file.try_clone()?, file))) {
                Ok(files) => break (path, files),
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => return Err(format!("{}: {error}", path.display())),
            }
        };
        let writer = Writer::begin(file.0, &path, channels, rate).map_err(|error| {
            let _ = fs::remove_file(&path);
            error.to_string()
        })?;
        station.notice(format!("recording to {}", path.display()));
        Ok(Self { path, writer, file: Arc::new(file.1), synced: Instant::now(), syncing: None })
    }

    fn write(
        &mut self,
        station: &Arc<Station>,
        piece: Piece,
        samples: &[f32],
    ) -> Result<(), AudioError> {
        if piece.lost > 0 {
            let (path, lost) = (self.path.display(), piece.lost);
            station.problem(format!("{path}: the disk fell behind, and {lost} frames are silent"));
            let step = 4096;
            for done in (0..lost).step_by(step) {
                self.writer.write(&[[0.0; 0]; 0], 0..step.min(lost - done))?;
            }
        }
        let channels: Vec<_> = samples.chunks(piece.frames.max(1)).collect();
        self.writer.write(&channels, 0..piece.frames)?;
        if self.synced.elapsed() > SYNC && self.syncing.iter().all(JoinHandle::is_finished) {
            let file = self.file.clone();
            self.syncing = station.spawn("sync", move || drop(file.sync_data()));
            self.synced = Instant::now();
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
