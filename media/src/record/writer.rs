//! The thread that empties the recorder's rings into a file for each take.

use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::Ordering::*;
use std::thread;
use std::time::Duration;

use haasbox_unit::SampleRate;
use rtrb::Consumer;

use super::recording::Recording;
use super::{LAST_TAKE, Piece, Progress};
use crate::file::SpaceGuard;
use crate::shared::DiskShared;

/// How often the thread writes while it records.
const WRITE_INTERVAL: Duration = Duration::from_millis(20);
/// How often it looks at the rings otherwise. It cannot sleep until it is woken, because a take's
/// first piece is sent just after the wake-up.
const IDLE_INTERVAL: Duration = Duration::from_millis(200);

pub(super) struct RecordWriter {
    shared: Arc<DiskShared>,
    progress: Arc<Progress>,
    rate: SampleRate,
    /// The number of the take that is being written.
    take: Option<u32>,
    /// Its file, unless that has failed.
    recording: Option<Recording>,
}

impl RecordWriter {
    pub(super) fn new(shared: Arc<DiskShared>, progress: Arc<Progress>, rate: SampleRate) -> Self {
        Self { shared, progress, rate, take: None, recording: None }
    }

    pub(super) fn run(mut self, mut pieces: Consumer<Piece>, mut samples: Consumer<f32>) {
        let mut buffer = Vec::new();
        loop {
            let ended = self.progress.ended.load(Acquire);
            while let Ok(piece) = pieces.pop() {
                buffer.resize(piece.channels * piece.frames, 0.0);
                let _ = samples.pop_entire_slice(&mut buffer);
                self.write(piece, &buffer);
            }
            if self.take.is_some_and(|take| take <= ended) {
                self.close();
            }
            self.progress.closed.store(ended, Release);
            if ended == LAST_TAKE {
                return;
            }
            thread::park_timeout(if self.take.is_some() { WRITE_INTERVAL } else { IDLE_INTERVAL });
        }
    }

    fn write(&mut self, piece: Piece, samples: &[f32]) {
        if self.take != Some(piece.take) {
            self.close();
            self.take = Some(piece.take);
            match Recording::begin(&self.shared, piece.channels, self.rate, SpaceGuard::new) {
                Ok(recording) => self.recording = Some(recording),
                Err(error) => self.fail(piece, format!("cannot record: {error}")),
            }
        }
        let Some(recording) = &mut self.recording else { return };
        self.shared.writes.fetch_add(1, Relaxed);
        if let Err(error) = recording.write(piece, samples) {
            self.recording = None;
            self.fail(piece, format!("the recording has stopped, and keeps what it has: {error}"));
        }
    }

    fn fail(&self, piece: Piece, problem: impl Display) {
        self.shared.problem(problem);
        self.progress.failed.store(piece.take, Relaxed);
    }

    fn close(&mut self) {
        self.take = None;
        if let Some(recording) = self.recording.take() {
            recording.finish();
        }
    }
}
