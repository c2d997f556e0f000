//! A disk that is stuck. The thread cannot begin its file while the station's folder is locked.

use super::*;

static SECOND: [f32; 48_000] = [0.5; 48_000];

fn reports(station: &Station) -> Vec<String> {
    std::iter::from_fn(|| station.next_report()).map(|report| report.to_string()).collect()
}

#[test]
fn frames_lost_at_the_very_end_become_silence_and_are_reported() {
    for is_ended in [true, false] {
        let (folder, station) = (tempfile::tempdir().unwrap(), Arc::<Station>::default());
        let mut stuck = lock(&station.root);
        let mut recorder = Recorder::start(station.clone(), SampleRate::HZ_48000);
        // The ring holds two of these, and the thread may have one more in hand.
        (0..5).for_each(|_| assert!(recorder.record(&[&SECOND[..]; 64])));
        if is_ended {
            recorder.end();
        }
        *stuck = Some(folder.path().to_owned());
        drop((stuck, recorder));

        let file = hound::WavReader::open(folder.path().join("Recording 001.wav")).unwrap();
        assert_eq!(file.duration(), 5 * 48_000);
        let reports = reports(&station);
        assert!(reports.iter().any(|text| text.ends_with("000 frames are silent")), "{reports:?}");
    }
}

#[test]
fn a_recording_that_cannot_be_closed_is_reported_and_does_not_hold_the_host() {
    let station = Arc::<Station>::default();
    let _stuck = lock(&station.root);
    let mut recorder = Recorder::start(station.clone(), SampleRate::HZ_48000);
    recorder.record(&[&SECOND]);
    drop(recorder);
    assert_eq!(
        reports(&station),
        ["problem: the disk is stuck, and the recording may lack its end"]
    );
}
