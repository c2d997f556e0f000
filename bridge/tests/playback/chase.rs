//! The sound after a chase, against the sound of the show run from the top.

use crate::rig::*;

/// Loops, a queue, a pause, compressed and resampled files, and a start between two samples.
const SHOW: &str = "format = 1
setup.do = 'matrix diagonal'
list = [{ number = 1, rate = 25 }]

[[cue]]
number = 1
timecode = '00:00:00:03'
do = [
  'playback 1 play stereo loop from 0.1 s to 0.5 s crossfade 20 ms',
  'at 13.37 ms: playback 3 play cd loop from 0.2 s to 0.7 s',
  'at 0.1 s: playback 4 play sweep',
  'playback 5 play triangle channel 2 from 0.3 s',
  'playback 6 play cd to 0.3 s',
  'playback 6 queue stereo channel 1',
  'playback 6 queue cd',
  'playback 7 play cd',
]

[[cue]]
number = 2
timecode = '00:00:00:15'
do = ['playback 7 pause', 'at 0.2 s: playback 7 play', 'at 0.7 s: playback 1-3 stop looping']
";
const TIMECODE_FRAME: usize = 48_000 / 25;

fn with_the_show() -> Rig {
    let mut rig = Rig::with(&[("stereo.wav", &[&noise(1, 30_011), &noise(2, 30_011)])]);
    put(rig.path(), "cd.wav", &riff(&wave_chunks(44_100, &[&noise(3, 50_001)])));
    for name in ["sweep.mp3", "triangle.flac"] {
        std::fs::copy(fixture(name), rig.path().join(name)).unwrap();
    }
    put(rig.path(), "show.toml", SHOW.as_bytes());
    rig.unit.open_show(&rig.folder.path().join("show.toml")).unwrap();
    rig.say("clock start");
    rig
}

#[test]
fn after_a_chase_playback_is_sample_for_sample_that_of_a_run_from_the_top() {
    let from_the_top = with_the_show().hear::<7>(60 * TIMECODE_FRAME);
    let mut rig = with_the_show();
    // The first chase is at the unit's own time zero, and each of the others cuts into sound.
    for frame in [26, 7, 40, 18, 3, 29] {
        rig.say(&format!("chase 00:00:{:02}:{:02}", frame / 25, frame % 25));
        let length = 12 * TIMECODE_FRAME + 1;
        for (heard, whole) in rig.hear::<7>(length).iter().zip(&from_the_top) {
            assert_same(&heard[FADE..], &whole[frame * TIMECODE_FRAME..][FADE..length]);
        }
    }
    assert!(!from_the_top.iter().any(|channel| is_silent(channel)));
    assert_eq!(rig.problems(), "");
}
