//! Delays and levels on the move, through the whole unit.

use haasbox_unit::group::GroupCommand;
use haasbox_unit::mixer::{DelayMove, MixCommand, Pattern};
use haasbox_unit::*;

use crate::rig::*;

fn move_delay(
    inputs: Channels,
    outputs: Channels,
    to: Delay,
    millis: u64,
    style: DelayMove,
) -> MixCommand {
    MixCommand::CrosspointDelay {
        inputs,
        outputs,
        delay: to,
        time: Time::from_millis(millis),
        style,
    }
}

#[test]
fn stop_ramps_holds_a_gliding_delay_where_it_is() {
    let mut rig = Rig::straight_through();
    rig.apply(move_delay(set(&[1]), set(&[1]), ms(60), 2000, DelayMove::Glide));
    rig.play(RATE / 2, |_, frame| (frame as f32 * 0.03).sin());
    rig.apply(MixCommand::StopRamps);
    rig.play(RATE, |_, _| 0.0);
    assert_eq!(rig.arrivals()[0], Some(15 * RATE / 1000));
}

/// Six channels through fades of every curve, a moving group, glides and crossfades.
fn busy_show(block: usize) -> Vec<Vec<f32>> {
    const CUES: [usize; 4] = [0, 3001, 7777, 20_000];
    let mut rig = Rig::new();
    rig.apply(matrix(Pattern::Full));
    rig.apply(members(1, outputs(&[1, 2, 3])));
    let tone = |step: f32| (0..CUES[3]).map(|frame| 0.3 * (frame as f32 * step).sin()).collect();
    let mut channels: Vec<Vec<f32>> = [0.02, 0.03, 0.05, 0.07, 0.11, 0.13].map(tone).into();
    let curves = [FadeCurve::Standard, FadeCurve::Table, FadeCurve::Exponential];
    for (cue, (&[start, end], curve)) in (1..).zip(CUES.array_windows().zip(curves)) {
        let fade = Fade { time: Time::from_millis(110 * cue), curve };
        let level = db(-3.0 * cue as f32);
        rig.apply(MixCommand::Level { strips: inputs(&[1, 4]), level, fade });
        rig.apply(GroupCommand::Level { groups: set(&[1]), level, fade });
        for number in 1..=6 {
            let (inputs, outputs) = (set(&[number]), Channels::ALL);
            let style = [DelayMove::Glide, DelayMove::Crossfade][number / 5];
            rig.apply(MixCommand::CrosspointLevel { inputs, outputs, level, fade });
            rig.apply(move_delay(
                inputs,
                outputs,
                ms(cue * (number as u64 - 1)),
                1000 >> number,
                style,
            ));
        }
        for from in (start..end).step_by(block) {
            rig.unit.process(&mut channels, from..end.min(from + block));
        }
    }
    channels
}

#[test]
fn blocks_of_1_97_and_4096_sound_the_same_while_ramps_run() {
    let reference = busy_show(4096).concat();
    assert!(reference.iter().any(|sample| sample.abs() > 0.3));
    for block in [1, 97] {
        let heard = busy_show(block).concat();
        let worst = heard.iter().zip(&reference).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
        assert!(worst < 1e-5, "blocks of {block} differ by {worst}");
    }
}
