//! Every frame is heard at its own time, or not at all.

use std::thread;
use std::time::Duration;

use haasbox_feed::{Control, ControlChange, Stamp, TrackBlock};
use haasbox_unit::SampleRate;
use proptest::prelude::*;

use crate::rig::*;

fn level(value: f32) -> ControlChange {
    ControlChange { is_right: false, control: Control::Level, value }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    /// The host's blocks jump about and stop, and each plugin has them cut at its own lanes' points.
    #[test]
    fn any_transport_is_followed_exactly_however_blocks_are_cut(
        moves in prop::collection::vec((prop::option::of(-500..3000_i64), 1..1500_i64), 1..40),
        cuts in (1..600_usize, 1..600_usize),
    ) {
        let rig = Rig::new();
        let (mut matrix, source) = (rig.matrix(), rig.source("", AUTO));

        for (pass, (start, length)) in (0..8).cycle().zip(moves) {
            let frames = start.unwrap_or(0)..start.unwrap_or(0) + length;
            let stamp = |frames: &std::ops::Range<i64>| start.map_or(Stamp::Stopped, |_| Stamp::Playing(frames.start));
            for part in blocks(frames.clone(), cuts.0) {
                let block = sound(pass, part.clone());
                let is_continuation = part.start != frames.start;
source.send(TrackBlock { is_continuation, ..TrackBlock::mono(stamp(&part), &block) });
            }
            let heard = blocks(frames.clone(), cuts.1).flat_map(|part| {
                matrix.block(stamp(&part), part.count(), LIVE).swap_remove(0)
            });
            prop_assert_eq!(heard.collect::<Vec<_>>(), sound(pass, frames));
        }
        prop_assert_eq!(matrix.notices(), "");
    }
}

#[test]
fn a_source_that_runs_ahead_is_heard_pass_by_pass_of_a_short_loop() {
    let rig = Rig::new();
    let (mut matrix, source) = (rig.matrix(), rig.source("", AUTO));
    // The Source is 200 ms ahead, which is more than three passes.
    let lead_in = blocks(0..12_000, 100).map(|frames| (0, frames));
    let passes =
        (1..9).flat_map(|pass| blocks(9000..12_000, 100).map(move |frames| (pass, frames)));
    let timeline: Vec<_> = lead_in.chain(passes).collect();
    for (pass, frames) in &timeline[..96] {
        play(&source, *pass, frames.clone());
    }
    for ((pass, frames), (next_pass, next)) in timeline.iter().zip(&timeline[96..]) {
        play(&source, *next_pass, next.clone());
        assert_eq!(matrix.play(frames.clone()), sound(*pass, frames.clone()));
    }
}

#[test]
fn a_late_block_is_silence_and_a_count_and_the_next_is_in_its_place() {
    let rig = Rig::new();
    let (mut matrix, source) = (rig.matrix(), rig.source("Ariel", AUTO));
    play(&source, 0, 0..100);
    assert_eq!(matrix.play(0..64), sound(0, 0..64));
    assert_eq!(matrix.play(64..128), [sound(0, 64..100), vec![0.0; 28]].concat());
    play(&source, 0, 100..192);
    assert_eq!(matrix.play(128..192), sound(0, 128..192));
    for words in [matrix.notices(), notices_of(&source)] {
        assert!(words.starts_with("The track “Ariel” has come late, and 1 block was"), "{words}");
    }

    idle(&source, 0..64);
    matrix.idle(64);
    play(&source, 0, 0..64);
    matrix.play(0..64);
    assert_eq!(matrix.notices(), "", "the count begins again with each start");
}

#[test]
fn a_source_that_the_host_runs_after_the_matrix_is_not_heard_on_the_next_pass_of_a_loop() {
    let rig = Rig::new();
    let (mut matrix, source) = (rig.matrix(), rig.source("", AUTO));
    for pass in 0..4 {
        for frames in blocks(0..640, 64) {
            assert_eq!(matrix.play(frames.clone()), [0.0; 64]);
            play(&source, pass, frames);
        }
    }
    assert!(matrix.notices().contains("Route it into the track that holds Haasbox"));
}

#[test]
fn a_track_that_the_host_rests_is_not_called_late() {
    let rig = Rig::new();
    let (mut matrix, source) = (rig.matrix(), rig.source("", AUTO));
    for frames in blocks(0..6400, 64) {
        let is_run = frames.start % 1280 < 640;
        if is_run {
            play(&source, 0, frames.clone());
        }
        assert_eq!(matrix.play(frames.clone()) == sound(0, frames), is_run);
    }
    assert_eq!(matrix.notices(), "");
}

#[test]
fn while_stopped_a_late_block_or_a_pause_of_the_matrix_leaves_no_latency() {
    let rig = Rig::new();
    let source = rig.source("", AUTO);
    let mut timeline = blocks(0..1_000_000, 64);
    let mut send = |count| {
        timeline
            .by_ref()
            .take(count)
            .map(|frames| (idle(&source, frames.clone()), frames))
            .last()
            .unwrap()
            .1
    };
    send(2000);
    let mut matrix = rig.matrix();
    let latest = send(1);
    assert_eq!(matrix.idle(64), sound(0, latest), "a matrix that comes later");

    assert_eq!(matrix.idle(64), [0.0; 64]);
    let latest = send(2);
    assert_eq!(matrix.idle(64), sound(0, latest), "after a late block");

    // The host leaves the matrix out for ten blocks, without a word. A second is 750 blocks.
    send(10);
    for _ in 0..750 {
        send(1);
        matrix.idle(64);
    }
    let latest = send(1);
    assert_eq!(matrix.idle(64), sound(0, latest), "after a pause");
}

#[test]
fn while_stopped_a_source_that_comes_in_bursts_loses_nothing() {
    let rig = Rig::new();
    let (mut matrix, source) = (rig.matrix(), rig.source("", AUTO));
    idle(&source, -64..0);
    matrix.idle(64);
    for burst in blocks(0..192_000, 9600) {
        for frames in blocks(burst.clone(), 64) {
            idle(&source, frames);
        }
        for frames in blocks(burst, 64) {
            assert_eq!(matrix.idle(64), sound(0, frames));
        }
    }
}

#[test]
fn a_bounce_waits_for_a_slow_source_and_only_once_for_one_that_never_comes() {
    let rig = Rig::new();
    let (mut matrix, slow, _absent) = (rig.matrix(), rig.source("", AUTO), rig.source("", AUTO));
    thread::scope(|scope| {
        scope.spawn(|| {
            for frames in blocks(0..38_400, 48) {
                thread::sleep(Duration::from_millis(2));
                play(&slow, 0, frames);
            }
        });
        // Were each block to wait its second for the absent one, this would take ten minutes.
        for frames in blocks(0..38_400, 64) {
            let heard = matrix.block(Stamp::Playing(frames.start), 64, Duration::from_secs(1));
            assert_eq!(heard[..2], [sound(0, frames), vec![0.0; 64]]);
        }
    });
}

#[test]
fn a_change_falls_on_its_own_frame_and_none_is_lost_with_the_sound_around_it() {
    let rig = Rig::new();
    let (mut matrix, source) = (rig.matrix(), rig.source("", AUTO));
    let changes = |matrix: &Matrix| -> Vec<_> {
        matrix.changes.iter().map(|change| (change.offset, change.value)).collect()
    };
    for (value, frames) in [(-1.0, 0..10), (-2.0, 10..70), (-3.0, 70..200), (-4.0, 200..300)] {
        assert!(source.send_changes(&[level(value)]));
        play(&source, 0, frames);
    }
    matrix.play(0..64);
    assert_eq!(changes(&matrix), [(0, -1.0), (10, -2.0)]);
    matrix.play(192..256);
    assert_eq!(changes(&matrix), [(0, -3.0), (8, -4.0)]);

    // A matrix that is not being run takes nothing, so the Source is told to keep the rest.
    // Of the changes on one frame, only the last is made.
    let sent = (0..).take_while(|&step| source.send_changes(&[level(step as f32)])).count();
    play(&source, 0, 300..320);
    matrix.play(256..320);
    assert_eq!(changes(&matrix), [(44, (sent - 1) as f32)]);
    assert!(source.has_delivered_changes());
}

#[test]
fn a_source_at_another_sample_rate_is_silent_and_says_so() {
    let rig = Rig::new();
    let (mut matrix, source) = (rig.matrix(), rig.source("Band", AUTO));
    source.set_rate(SampleRate::new(44_100));
    play(&source, 0, 0..64);
    assert_eq!(matrix.play(0..64), [0.0; 64]);
    let words = "The track “Band” is silent: it runs at 44100 Hz, and its Haasbox at 48000.";
    assert_eq!([matrix.notices(), notices_of(&source)], [words; 2]);
}
