//! The whole matrix, against a direct sum and against itself at other block sizes.

use std::f64::consts::TAU;

use haasbox_dsp::ramp::{Curve, DelayMove, DelayRamp};
use haasbox_dsp::{CHANNELS, Delay, Gain, InstructionSet, SampleRate, Time};

use crate::rig::*;

fn crosspoints() -> impl Iterator<Item = (usize, usize)> {
    (0..CHANNELS * CHANNELS).map(|index| (index % CHANNELS, index / CHANNELS))
}

fn delayed(input: usize, frame: u64, delay: u64) -> f64 {
    frame.checked_sub(delay).map_or(0.0, |frame| noise(input, frame).into())
}

#[test]
fn every_instruction_set_matches_a_direct_sum_at_three_rates() {
    for hertz in [44_100, 48_000, 96_000] {
        let mut random = fastrand::Rng::with_seed(hertz.into());
        let longest = u64::from(hertz) / 10;
        let paths: Vec<_> =
            crosspoints().map(|_| (random.f32() * 2.0 - 1.0, random.u64(..=longest))).collect();
        let end = longest + 300;
        for instructions in InstructionSet::available() {
            let mut rig = Rig::new(SampleRate::new(hertz).unwrap(), instructions);
            for ((input, output), &(gain, frames)) in crosspoints().zip(&paths) {
                let seconds = (frames as f64 + 0.98 * (random.f64() - 0.5)) / f64::from(hertz);
                let ramp = DelayRamp::steady(Delay::clamped(Time::from_seconds(seconds)));
                rig.matrix.set_level(input, output, level(gain.abs()));
                rig.matrix.set_trim(input, output, Gain(gain.signum()));
                rig.matrix.set_delay(input, output, ramp);
            }
            rig.play_all(end, CHANNELS, noise);
            for (heard, paths) in rig.heard.iter().zip(paths.chunks(CHANNELS)) {
                assert_follows(heard, end - 300..end, 1e-5, |frame| {
                    let terms = paths.iter().enumerate().map(|(input, &(gain, frames))| {
                        f64::from(gain) * delayed(input, frame, frames)
                    });
                    terms.sum::<f64>() as f32
                });
            }
        }
    }
}

#[test]
fn every_instruction_set_matches_a_direct_sum_while_all_delays_crossfade() {
    let mut random = fastrand::Rng::with_seed(2);
    let paths: Vec<_> = crosspoints()
        .map(|_| (random.f32(), [(); 2].map(|()| random.u64(..500)), random.u64(300..700)))
        .collect();
    for instructions in InstructionSet::available() {
        let mut rig = Rig::new(RATE, instructions);
        for ((input, output), &(gain, [from, to], frames)) in crosspoints().zip(&paths) {
            rig.matrix.set_level(input, output, level(gain));
            rig.matrix.set_delay(
                input,
                output,
                travel(delay(from), to, 301, frames, DelayMove::Crossfade),
            );
        }
        rig.play_all(1100, CHANNELS, noise);
        for (heard, paths) in rig.heard.iter().zip(paths.chunks(CHANNELS)) {
            assert_follows(heard, 240..1100, 1e-5, |frame| {
                let terms = paths.iter().enumerate().map(|(input, &(gain, delays, frames))| {
                    let share = ((frame as f64 - 301.0) / frames as f64).clamp(0.0, 1.0);
                    let [old, new] = delays.map(|delay| delayed(input, frame, delay));
                    f64::from(gain) * (old + (new - old) * share)
                });
                terms.sum::<f64>() as f32
            });
        }
    }
}

/// Fades, steps, glides and crossfades on every crosspoint, over tones and noise.
fn busy_show(instructions: InstructionSet, block: u64) -> Vec<Vec<f32>> {
    let mut random = fastrand::Rng::with_seed(3);
    let mut rig = Rig { block, ..Rig::new(RATE, instructions) };
    let mut ramps = vec![(level(0.0), delay(1000)); CHANNELS * CHANNELS];
    for end in [1500, 2777, 4096, 9000] {
        for ((input, output), (gain, path)) in crosspoints().zip(&mut ramps) {
            let [fading, moving] = [(); 2].map(|()| [0, 480, 3333, 50_000][random.usize(..4)]);
            let style = if random.u8(..4) == 0 { DelayMove::Crossfade } else { DelayMove::Glide };
            *gain = fade(*gain, random.f32(), rig.now, fading, CURVES[random.usize(..4)]);
            *path = travel(*path, random.u64(..2000), rig.now, moving, style);
            rig.matrix.set_level(input, output, *gain);
            rig.matrix.set_delay(input, output, *path);
        }
        rig.play_all(end, CHANNELS, |input, frame| match input % 2 {
            0 => noise(input, frame),
            _ => 0.3 * (TAU * frame as f64 / (20.3 + 7.0 * input as f64)).sin() as f32,
        });
    }
    rig.heard
}

#[test]
fn neither_block_size_nor_instruction_set_can_be_heard_while_everything_moves() {
    let reference = busy_show(InstructionSet::best(), 4096);
    assert!(reference.iter().all(|heard| heard[8000..].iter().any(|x| x.abs() > 1.0)));
    let blocks = [1, 32, 64].map(|block| (InstructionSet::best(), block));
    for (instructions, block) in InstructionSet::available().map(|set| (set, 97)).chain(blocks) {
        for (heard, reference) in busy_show(instructions, block).iter().zip(&reference) {
            assert_follows(heard, 0..9000, 1e-5, |frame| reference[frame as usize]);
        }
    }
}

#[test]
fn a_fade_under_a_crossfade_keeps_its_level() {
    let mut rig = Rig::one_path(0);
    rig.play(1000, |_| 1.0);
    let ramp = fade(level(1.0), 0.0, 1000, 5000, Curve::Sine);
    rig.matrix.set_level(0, 0, ramp);
    rig.matrix.set_delay(0, 0, delay(900));
    assert_follows(rig.play(7000, |_| 1.0), 0..7000, 1e-3, |at| ramp.at(RATE.time(at), TABLE).0);
}
