//! A reverb engine, against its block diagram worked one frame at a time.

use fastrand::Rng;
use haasbox_dsp::reverb::{DelayLine, LINES, ModulatorEntry, Network, Reverb};
use haasbox_dsp::{Block, CHANNELS, Decibels, InstructionSet, SampleRate, Time};

use crate::rig::{RATE, noise};
use crate::signals::*;

/// The first `N` outputs. Each change gives a frame and the settings from then on.
fn reverberate<const N: usize>(
    engine: &mut Reverb,
    block: u64,
    changes: &[(u64, Network)],
    input: &[f32],
) -> [Vec<f32>; N] {
    let mut outputs = std::array::from_fn(|_| vec![0.0; input.len()]);
    let pauses: Vec<u64> = changes.iter().map(|change| change.0).collect();
    play(input.len(), block, &pauses, |run, frames| {
        if let Some((_, network)) = changes.iter().find(|change| change.0 == run.start()) {
            engine.follow(network);
        }
        let mut block = Block([9.0; _]);
        block[..run.frames()].copy_from_slice(&input[frames.clone()]);
        engine.process(run, &block);
        for (output, heard) in outputs.iter_mut().enumerate() {
            if engine.render(run, output, &mut block) {
                heard[frames.clone()].copy_from_slice(&block[..run.frames()]);
            }
        }
    });
    outputs
}

fn first_output(rate: SampleRate, changes: &[(u64, Network)], input: &[f32]) -> Vec<f32> {
    let [heard] = reverberate(&mut Reverb::new(rate, InstructionSet::best()), 4096, changes, input);
    heard
}

fn impulse(frames: usize) -> Vec<f32> {
    (0..frames).map(|frame| f32::from(frame == 0)).collect()
}

fn hiss(frames: u64) -> Vec<f32> {
    (0..frames).map(|frame| noise(0, frame)).collect()
}

/// Everything in use but the modulator.
fn random_network(rng: &mut Rng) -> Network {
    let mut network = Network::OFF;
    network.pre_delay = RATE.time(rng.u64(16..300));
    network.pre_feedback = Decibels(-10.0);
    for (line, outputs) in network.lines.iter_mut().zip(&mut network.outputs) {
        *line = DelayLine {
            input: Decibels(-20.0 * rng.f32()),
            delay: RATE.time(rng.u64(17..400)),
            low_pass: 0.6 * rng.f64(),
            high_pass: 0.02 * f64::from(rng.u8(..2)),
            feedback: Decibels(-3.0 - 6.0 * rng.f32()),
            post_delay: RATE.time(rng.u64(..3) * rng.u64(..100)),
        };
        outputs.fill_with(|| Decibels(-6.0 - 12.0 * rng.f32()));
    }
    network
}

/// One line to the first output, with no feedback.
fn one_line(delay: Time) -> Network {
    let mut network = Network::OFF;
    (network.lines[0].input, network.lines[0].delay) = (Decibels::UNITY, delay);
    network.outputs[0][0] = Decibels::UNITY;
    network
}

fn modulate(network: &mut Network, blocks: u16, offsets: &[i16]) {
    (network.modulator.on, network.modulator.length) = (true, offsets.len() as u16);
    for (entry, &offset) in network.modulator.table.iter_mut().zip(offsets) {
        *entry = ModulatorEntry { blocks, offset };
    }
}

/// The first output of `network` at 48 kHz, in double precision.
fn block_diagram(network: &Network, input: &[f32]) -> Vec<f64> {
    let gain = |level: Decibels| 10f64.powf(f64::from(level.0) / 20.0);
    let before = |past: &[f64], frame: usize, delay: Time| {
        frame.checked_sub(RATE.frames(delay) as usize).map_or(0.0, |frame| past[frame])
    };
    let (mut pre, mut output) = (Vec::new(), Vec::new());
    let (mut lines, mut posts) = (vec![Vec::new(); LINES], vec![Vec::new(); LINES]);
    let (mut lows, mut highs) = ([0.0; LINES], [0.0; LINES]);
    for (frame, &sample) in input.iter().enumerate() {
        let delayed = before(&pre, frame, network.pre_delay);
        pre.push(f64::from(sample) + gain(network.pre_feedback) * delayed);
        let (mut sum, mut fed_back) = (0.0, [0.0; LINES]);
        for (n, line) in network.lines.iter().enumerate() {
            let low = (1.0 - line.low_pass) * before(&lines[n], frame, line.delay)
                + line.low_pass * lows[n];
            highs[n] =
                (1.0 - line.high_pass) * highs[n] + (1.0 - line.high_pass / 2.0) * (low - lows[n]);
            lows[n] = low;
            posts[n].push(highs[n]);
            sum += gain(network.outputs[n][0]) * before(&posts[n], frame, line.post_delay);
            fed_back[n] = gain(line.feedback) * highs[n];
        }
        for (n, line) in network.lines.iter().enumerate() {
            let hadamard = |m: usize| [0.25, -0.25][(m & n).count_ones() as usize % 2];
            let mixed: f64 = (0..LINES).map(|m| hadamard(m) * fed_back[m]).sum();
            lines[n].push(mixed + gain(line.input) * delayed);
        }
        output.push(sum);
    }
    output
}

#[test]
fn every_instruction_set_follows_the_block_diagram() {
    let (network, input) = (random_network(&mut Rng::with_seed(1)), hiss(4000));
    let expected = block_diagram(&network, &input);
    for set in InstructionSet::available() {
        let [heard] = reverberate(&mut Reverb::new(RATE, set), 97, &[(0, network)], &input);
        assert!(null(&heard, &expected) < -110.0, "on {set}");
    }
}

#[test]
fn the_decay_is_what_the_feedback_gains_imply_at_any_rate() {
    let mut network = Network { outputs: [[Decibels(-12.0); CHANNELS]; LINES], ..Network::OFF };
    for (line, blocks) in network.lines.iter_mut().zip((101..).step_by(11)) {
        (line.input, line.delay) = (Decibels::UNITY, RATE.time(8 * blocks));
        line.feedback = Decibels(-60.0 * line.delay.seconds() as f32 / 1.5);
    }
    for rate in [44_100, 96_000].map(rate) {
        let quarter = rate.hertz() as usize / 4;
        let heard = first_output(rate, &[(0, network)], &impulse(5 * quarter));
        let level = |n: usize| {
            10.0 * heard[n * quarter..][..quarter].iter().map(|x| x * x).sum::<f32>().log10()
        };
        let seconds = 60.0 * 0.75 / (level(1) - level(4));
        assert!((seconds / 1.5 - 1.0).abs() < 0.03, "{seconds} s at {rate:?}");
    }
}

#[test]
fn a_line_filter_takes_as_much_away_at_any_rate() {
    let mut network = one_line(Time::from_millis(1));
    network.lines[0].low_pass =
        DelayLine::low_pass_for(Decibels(6.0), haasbox_dsp::eq::Hertz(3001.0));
    for rate in [44_100, 48_000, 96_000].map(rate) {
        let heard = first_output(rate, &[(0, network)], &tone(3001.0, 9000, rate));
        assert!((peak(&heard[1000..]) - 0.25).abs() < 0.003, "at {rate:?}");
    }
}

#[test]
fn the_longest_delays_add_up_to_the_frame() {
    let mut network = Network { pre_delay: Network::LONGEST, ..one_line(Network::LONGEST) };
    network.lines[0].post_delay = Network::LONGEST;
    modulate(&mut network, 1, &[252]);
    // At a sixth of the rate.
    let arrival = 3 * 16_383 * 8 / 6 + 252 / 6;
    let input = hiss(100_000);
    let heard = first_output(rate(8000), &[(0, network)], &input);
    assert_eq!(peak(&heard[..arrival]), 0.0);
    assert_eq!(heard[arrival..], input[..100_000 - arrival]);
}

#[test]
fn the_modulator_glides_to_each_offset_without_a_click() {
    let mut network = one_line(Time::from_millis(10));
    let offsets: Vec<_> = (0..16).map(|entry| [0, 40, -25, -25][entry / 4]).collect();
    modulate(&mut network, 500, &offsets);
    let input = tone(310.0, 64_000, RATE);
    for set in InstructionSet::available() {
        let [heard] = reverberate(&mut Reverb::new(RATE, set), 97, &[(0, network)], &input);
        for (end, delay) in [(16_000, 480), (32_000, 520), (64_000, 455)] {
            assert_same(&heard[end - 1000..end], &input[end - 1000 - delay..]);
        }
        assert!(sharpest_bend(&heard[1000..]) < 2.0 * sharpest_bend(&input), "on {set}");
    }
}

#[test]
fn nothing_makes_it_blow_up() {
    let mut rng = Rng::with_seed(3);
    let mut wild = |frame| {
        let mut network = Network { pre_feedback: Decibels(6.0), ..random_network(&mut rng) };
        network.outputs = [[Decibels::UNITY; CHANNELS]; LINES];
        for line in &mut network.lines {
            (line.input, line.feedback) = (Decibels(f32::INFINITY), Decibels(3.0));
            let coefficients = [0.0, 0.0, 0.0, 0.0, -1.0, 1.0, 1e-9, f64::NAN];
            [line.low_pass, line.high_pass] = [(); 2].map(|()| coefficients[rng.usize(..8)]);
        }
        modulate(&mut network, 0, &[(); 64].map(|()| rng.i16(..)));
        (frame, network)
    };
    let changes: Vec<_> = (0..96_000).step_by(9001).map(&mut wild).collect();
    let mut input: Vec<_> = hiss(96_000).iter().map(|x| (x + 0.3).signum()).collect();
    input[500..503].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::MAX]);
    // Sixteen lines, each of which saturates at 8.
    let loudest = peak(&first_output(RATE, &changes, &input));
    assert!((1.0..200.0).contains(&loudest), "{loudest}");
}

#[test]
fn any_settings_follow_any_others_without_a_click() {
    let mut rng = Rng::with_seed(4);
    let changes: Vec<_> =
        (0..48_000).step_by(700).map(|at| (at, random_network(&mut rng))).collect();
    let mut input = tone(200.0, 48_000, RATE);
    input[..2000].iter_mut().zip(0..).for_each(|(x, n): (_, u16)| *x *= f32::from(n) / 2000.0);
    let heard = first_output(RATE, &changes, &input);
    let ratio = sharpest_bend(&heard) / peak(&heard) / (sharpest_bend(&input) / 0.5);
    assert!(ratio < 1.5, "{ratio} times as sharp as the tone");
}

#[test]
fn the_block_size_is_not_heard_through_changes_and_rests() {
    let mut rng = Rng::with_seed(5);
    let changes = [0, 333, 700, 2900, 20_001, 24_100].map(|frame| {
        let mut network = random_network(&mut rng);
        modulate(&mut network, 3, &[(); 50].map(|()| rng.i16(-30..30)));
        (frame, network)
    });
    let mut input = hiss(27_000);
    input[3000..24_037].fill(0.0);
    let heard = |block| {
        reverberate::<1>(&mut Reverb::new(RATE, InstructionSet::best()), block, &changes, &input)
    };
    let [expected] = heard(4096);
    assert_eq!(peak(&expected[23_000..24_037]), 0.0, "the tail has ended");
    [1, 97].into_iter().for_each(|block| assert_same(&heard(block)[0], &expected));
}

#[test]
fn it_rests_when_the_sound_has_left_and_no_longer_delay_brings_that_back() {
    let (short, long) = (one_line(Time::from_millis(10)), one_line(Time::from_millis(100)));
    let mut engine = Reverb::new(RATE, InstructionSet::best());
    let [heard] = reverberate(&mut engine, 97, &[(0, short)], &impulse(2000));
    assert!(heard[480] == 1.0 && !engine.is_sounding());

    let mut input = impulse(9000);
    input[3000] = 0.5;
    let heard = first_output(RATE, &[(0, short), (2000, long)], &input);
    assert_eq!((peak(&heard[481..7800]), heard[7800]), (0.0, 0.5));
}

#[test]
fn equal_gains_give_each_output_a_different_mix_of_the_lines() {
    let mut network = Network { outputs: [[Decibels::UNITY; CHANNELS]; LINES], ..Network::OFF };
    for (line, frames) in network.lines.iter_mut().zip(100..) {
        (line.input, line.delay) = (Decibels::UNITY, RATE.time(frames));
    }
    let mut engine = Reverb::new(RATE, InstructionSet::best());
    let heard = reverberate::<CHANNELS>(&mut engine, 97, &[(0, network)], &impulse(128));
    for (a, b) in (0..CHANNELS).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let product: f32 = heard[a].iter().zip(&heard[b]).map(|(a, b)| a * b).sum();
        assert_eq!(product.abs() / 16.0, if a / 16 == b / 16 { 0.0 } else { 0.25 });
    }
}

#[test]
fn a_slow_filter_rings_out_in_a_line_that_has_no_feedback() {
    for (low_pass, high_pass) in [(0.999, 0.0), (0.0, 0.001)] {
        let mut network = random_network(&mut Rng::with_seed(6));
        network.pre_feedback = Decibels::OFF;
        for line in &mut network.lines {
            *line = DelayLine { low_pass, high_pass, feedback: Decibels::OFF, ..*line };
        }
        let input: Vec<_> = (0..30_000).map(|frame| f32::from(frame < 500)).collect();
        let mut engine = Reverb::new(RATE, InstructionSet::best());
        let [heard] = reverberate(&mut engine, 97, &[(0, network)], &input);
        let error = null(&heard, &block_diagram(&network, &input));
        assert!(error < -80.0, "{error} dB");
        assert!(!engine.is_sounding());
    }
}
