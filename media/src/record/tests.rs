//! A disk that is stuck or nearly full. Locking the drive's folder keeps the writer from beginning.

use std::path::Path;

use super::recording::Recording;
use super::*;
use crate::file::SpaceGuard;
use crate::thread::lock;

static SECOND: [f32; 48_000] = [0.5; 48_000];

fn reports(shared: &DiskShared) -> Vec<String> {
    std::iter::from_fn(|| shared.next_report()).map(|report| report.to_string()).collect()
}

#[test]
fn frames_lost_at_the_very_end_become_silence_and_are_reported() {
    for is_ended in [true, false] {
        let (folder, shared) = (tempfile::tempdir().unwrap(), Arc::<DiskShared>::default());
        let mut stuck = lock(&shared.root);
        let mut recorder = Recorder::start(shared.clone(), SampleRate::HZ_48000);
        // The ring holds two of these, and the thread may have one more in hand.
        for _ in 0..5 {
            assert!(recorder.record(&[&SECOND[..]; 64]));
        }
        if is_ended {
            recorder.end();
        }
        *stuck = Some(folder.path().to_owned());
        drop((stuck, recorder));

        let file = hound::WavReader::open(folder.path().join("Recording 001.wav")).unwrap();
        assert_eq!(file.duration(), 5 * 48_000);
        let reports = reports(&shared);
        assert!(reports.iter().any(|text| text.ends_with("000 frames are silent")), "{reports:?}");
    }
}

#[test]
fn a_recording_that_cannot_be_closed_is_reported_and_does_not_hold_the_host() {
    let shared = Arc::<DiskShared>::default();
    let _stuck = lock(&shared.root);
    let mut recorder = Recorder::start(shared.clone(), SampleRate::HZ_48000);
    recorder.record(&[&SECOND]);
    drop(recorder);
    assert_eq!(
        reports(&shared),
        ["problem: the disk is stuck, and the recording may lack its end"]
    );
}

/// Measures `folder` as if it were all that a disk of 2 MB holds.
fn small_disk(folder: &Path) -> SpaceGuard {
    SpaceGuard::measuring(folder, |folder| {
        let sizes = folder.read_dir().ok()?.map(|file| file.unwrap().metadata().unwrap().len());
        Some((2_000_000, 2_000_000 - sizes.sum::<u64>()))
    })
}

#[test]
fn a_recording_stops_short_of_the_last_twentieth_of_the_disk_and_no_other_begins() {
    let (folder, shared) = (tempfile::tempdir().unwrap(), Arc::<DiskShared>::default());
    *lock(&shared.root) = Some(folder.path().to_owned());
    let begin = || Recording::begin(&shared, 1, SampleRate::HZ_48000, small_disk);
    let mut recording = begin().unwrap();
    let second = Piece { take: 1, channels: 1, frames: 48_000, lost: 0 };
    let error = (0..20).find_map(|_| recording.write(second, &SECOND).err()).unwrap();
    assert!(error.to_string().contains("nearly full"), "{error}");
    drop(recording);

    // A second takes 192,000 bytes, so nine fit in 1.9 MB.
    let file = hound::WavReader::open(folder.path().join("Recording 001.wav")).unwrap();
    assert_eq!(file.duration(), 9 * 48_000);
    assert!(begin().is_err());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}
