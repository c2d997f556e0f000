//! Peak meters.

use haasbox_dsp::meter::{Meters, Reading};
use haasbox_dsp::{Block, Gain, InstructionSet};

use crate::rig::RATE;
use crate::signals::play;

/// The readings after `frames` of a signal given by channel and frame.
fn read<const N: usize>(
    set: InstructionSet,
    frames: usize,
    signal: impl Fn(usize, usize) -> f32,
) -> [Reading; N] {
    let mut meters = Meters::new(RATE, set);
    play(frames, 97, &[], |run, frames| {
        let mut blocks = [Block([9.0; _]); N];
        for (channel, block) in blocks.iter_mut().enumerate() {
            block.iter_mut().zip(frames.clone()).for_each(|(x, frame)| *x = signal(channel, frame));
        }
        meters.measure(run, &blocks);
    });
    meters.readings()
}

#[test]
fn one_sample_is_shown_in_full_on_its_own_channel_and_clips_beyond_full_scale() {
    let height = |channel| channel as f32 / 32.0;
    let spike = |channel, frame| if frame == 5 * channel { -height(channel) } else { 0.0 };
    for set in InstructionSet::available() {
        for (channel, reading) in read::<64>(set, 400, spike).into_iter().enumerate() {
            assert_eq!(reading, Reading { peak: Gain(height(channel)), clipped: channel > 32 });
        }
    }
}

#[test]
fn a_peak_is_held_then_falls_by_40_db_a_second_and_its_flag_drops_after_two() {
    let spike = |_, frame| if frame == 0 { 10.0 } else { 0.0 };
    let after = |millis: usize| read::<1>(InstructionSet::best(), 48 * millis, spike)[0];
    assert_eq!(after(250).peak, Gain(10.0));
    assert!((after(1250).peak.decibels().0 + 20.0).abs() < 0.2);
    assert!(after(1990).clipped && !after(2010).clipped);
    assert_eq!(after(4000), Reading::default());
}
