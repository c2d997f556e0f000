//! The file of one take.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use haasbox_unit::SampleRate;

use super::Piece;
use crate::audio::{AudioError, Writer};
use crate::file::{NearlyFull, SpaceGuard};
use crate::shared::DiskShared;
use crate::thread::lock;

/// How often the file is forced onto the disk, and so about the most that a power cut can take.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);

#[derive(Debug, thiserror::Error)]
pub(super) enum RecordError {
    #[error("no show is open, so there is no folder")]
    NoFolder,
    #[error(transparent)]
    NearlyFull(#[from] NearlyFull),
    #[error(transparent)]
    Audio(#[from] AudioError),
}

pub(super) struct Recording {
    shared: Arc<DiskShared>,
    path: PathBuf,
    writer: Writer,
    space: SpaceGuard,
    file: Arc<File>,
    synced: Instant,
    /// Waiting for the disk may take longer than the ring lasts, so another thread does it.
    syncing: Option<JoinHandle<()>>,
}

impl Recording {
    /// Begins the next file on the selected drive, whose space `guard` looks after.
    pub(super) fn begin(
        shared: &Arc<DiskShared>,
        channels: usize,
        rate: SampleRate,
        guard: impl FnOnce(&Path) -> SpaceGuard,
    ) -> Result<Self, RecordError> {
        let root = lock(&shared.root).clone().ok_or(RecordError::NoFolder)?;
        let mut space = guard(&root);
        // A disk without room for a second of sound gets no file at all.
        space.claim(bytes_of(channels, rate.hertz() as usize))?;
        let (path, file) = create_next(&root)?;
        let writer = (file.try_clone().map_err(|error| AudioError::new(&path, error)))
            .and_then(|file| Writer::begin(file, &path, channels, rate));
        if writer.is_err() {
            let _ = fs::remove_file(&path);
        }
        let (writer, file, synced) = (writer?, Arc::new(file), Instant::now());
        *lock(&shared.recording) = Some(path.clone());
        shared.notice(format!("recording to {}", path.display()));
        Ok(Self { shared: shared.clone(), path, writer, space, file, synced, syncing: None })
    }

    pub(super) fn write(&mut self, piece: Piece, samples: &[f32]) -> Result<(), RecordError> {
        self.space.claim(bytes_of(piece.channels, piece.lost + piece.frames))?;
        if piece.lost > 0 {
            let (path, lost) = (self.path.display(), piece.lost);
            self.shared
                .problem(format!("{path}: the disk fell behind, and {lost} frames are silent"));
            self.writer.write_silence(lost as u64)?;
        }
        let channels: Vec<_> = samples.chunks(piece.frames.max(1)).collect();
        self.writer.write(&channels, 0..piece.frames)?;
        if self.synced.elapsed() > SYNC_INTERVAL && self.syncing.iter().all(JoinHandle::is_finished)
        {
            let file = self.file.clone();
            self.syncing = self.shared.spawn("sync", move || drop(file.sync_data()));
            self.synced = Instant::now();
        }
        Ok(())
    }

    /// Ends the file, and reports how that went.
    pub(super) fn finish(mut self) {
        match self.writer.flush() {
            Ok(()) => self.shared.notice(format!("recorded {}", self.path.display())),
            Err(error) => self.shared.problem(format!("the recording lacks its end: {error}")),
        }
        if let Some(syncing) = self.syncing.take() {
            let _ = syncing.join();
        }
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        lock(&self.shared.recording).take_if(|path| *path == self.path);
    }
}

fn bytes_of(channels: usize, frames: usize) -> u64 {
    (channels * size_of::<f32>()) as u64 * frames as u64
}

/// Creates `Recording 001.wav`, or the first such file whose name is free.
fn create_next(root: &Path) -> Result<(PathBuf, File), AudioError> {
    let mut number = 1;
    loop {
        let path = root.join(format!("Recording {number:03}.wav"));
        match File::create_new(&path) {
            Ok(file) => return Ok((path, file)),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(AudioError::new(&path, error)),
        }
    }
}
