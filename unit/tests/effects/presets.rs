//! The presets and the musical controls, by the measures of room acoustics.

use std::sync::LazyLock;

use haasbox_unit::reverb::{Knob, Preset, ReverbChange};
use haasbox_unit::*;

use crate::bench::*;
use crate::measure::*;
use crate::rig::*;

const OUTPUTS: usize = 20;

fn loaded(preset: Preset, knobs: &[Knob]) -> Rig {
    let mut rig = Rig::unrouted();
    rig.apply(reverb(1, ReverbChange::Preset(preset)));
    knobs.iter().for_each(|&knob| rig.apply(reverb(1, ReverbChange::Knob(knob))));
    rig.apply(reverb(1, send(0.0)));
    rig
}

/// Each preset's impulse response, for as long as its decay time.
static RESPONSES: LazyLock<[(Preset, [Vec<f32>; OUTPUTS]); 5]> = LazyLock::new(|| {
    Preset::ALL.map(|preset| {
        let frames = SampleRate::HZ_48000.frames(preset.character().decay);
        (preset, loaded(preset, &[]).hear(&impulse(frames as usize)))
    })
});

/// In seconds.
fn decay(responses: &[Vec<f32>], hertz: f64, rate: usize) -> f64 {
    let bands: Vec<_> = responses.iter().map(|it| octave(it, hertz / rate as f64)).collect();
    decay_frames(&bands) / rate as f64
}

#[test]
fn each_decays_in_its_stated_time_up_to_1_khz_and_ever_faster_above() {
    for (preset, responses) in &*RESPONSES {
        let times = [125.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0]
            .map(|hertz| decay(&responses[..2], hertz, RATE) / preset.character().decay.seconds());
        times[..3].iter().for_each(|&time| assert_within(time, 1.0, 0.1));
        assert!(times[2..].is_sorted_by(|a, b| a > b) && times[5] > 0.3, "{preset:?}: {times:?}");
    }
}

#[test]
fn the_echoes_soon_become_as_dense_as_noise() {
    // Abel and Huang: the share of samples beyond one deviation, relative to that of Gaussian noise.
    let density = |window: &[f32]| {
        let deviation = (energy(window) / window.len() as f64).sqrt() as f32;
        window.iter().filter(|x| x.abs() > deviation).count() as f64 / window.len() as f64 / 0.3173
    };
    for ((preset, responses), millis) in RESPONSES.iter().zip([50, 100, 180, 260, 80]) {
        for start in (millis * 48..millis * 48 + RATE / 4).step_by(960) {
            let sum: f64 = responses.iter().map(|it| density(&it[start..start + 960])).sum();
            assert!(sum / OUTPUTS as f64 > 0.88, "{preset:?} at {} ms: {sum}", start / 48);
        }
    }
}

#[test]
fn no_mode_rings_out_of_the_tail() {
    for (preset, responses) in &*RESPONSES {
        // From 20 to 40 dB down, with the decay taken out and a Hann window.
        let third = responses[0].len() / 3;
        let tail = (responses[0][third..2 * third].iter().zip(0..)).map(|(sample, frame)| {
            let share = frame as f32 / third as f32;
            sample * 10f32.powf(share) * (std::f32::consts::PI * share).sin().powi(2)
        });
        let bins = spectrum(&tail.collect::<Vec<_>>());
        for hertz in [125, 250, 500, 1000, 2000] {
            let band = &bins[hertz * third / RATE..2 * hertz * third / RATE];
            let powers = band.iter().map(|bin| bin.norm_sqr());
            let mean = powers.clone().sum::<f64>() / band.len() as f64;
            // The highest of a thousand bins of noise is some 9 dB over their mean.
            let excess = decibels(powers.fold(0.0, f64::max) / mean);
            assert!(excess < 15.0, "{preset:?} above {hertz} Hz: {excess} dB");
        }
    }
}

#[test]
fn the_outputs_are_equally_loud_and_unlike_one_another() {
    for (preset, responses) in &*RESPONSES {
        let responses = responses.each_ref().map(|response| &response[..RATE / 2]);
        let energies = responses.map(energy);
        for a in 1..OUTPUTS {
            assert_within(decibels(energies[a] / energies[0]), 0.0, 1.0);
            for b in 0..a {
                let product: f32 = responses[a].iter().zip(responses[b]).map(|(a, b)| a * b).sum();
                let correlation = f64::from(product.abs()) / (energies[a] * energies[b]).sqrt();
                let limit = if a / 16 == b / 16 { 0.3 } else { 0.45 };
                assert!(correlation < limit, "{preset:?}, {a} and {b}: {correlation}");
            }
        }
    }
}

#[test]
fn the_level_is_the_mix_level_whatever_the_decay_and_the_size() {
    for (millis, metres) in [(300, 2.0), (3000, 4.0), (300, 30.0), (3000, 60.0)] {
        let knobs = [Knob::Decay(Time::from_millis(millis)), Knob::Size(metres)];
        let [heard] = loaded(Preset::Plate, &knobs).hear(&impulse(2 * RATE));
        let [wet, dry] = [heard, impulse(RATE / 10)].map(|it| energy(&octave(&it, 1e3 / 48e3)));
        assert_within(decibels(wet / dry), Preset::LEVEL.0.into(), 1.5);
    }
}

#[test]
fn decay_and_damping_mean_the_same_at_any_rate_and_need_no_preset() {
    for rate in [44_100, 96_000] {
        let mut rig = Rig::straight_through_at(rate as u32);
        rig.apply(reverb(2, send(0.0)));
        rig.apply(reverb(2, ReverbChange::MixLevel(Decibels::UNITY)));
        for (damping, treble) in [(0.0, 0.8), (0.25, 0.45)] {
            let decay_time = Knob::Decay(Time::from_millis(800));
            for knob in [Knob::Damping(damping), decay_time, Knob::Size(6.0), Knob::Modulation(0.0)]
            {
                rig.apply(reverb(2, ReverbChange::Knob(knob)));
            }
            rig.unit.forget_audio();
            let [_, wet @ ..] = rig.hear::<3>(&impulse(rate));
            assert_within(decay(&wet, 500.0, rate), 0.8, 0.05);
            // The octave's lower half, which is damped less, sets its decay.
            assert_within(decay(&wet, 8000.0, rate), treble, 0.06);
        }
    }
}

#[test]
fn turning_the_controls_under_a_tone_does_not_click() {
    let mut rig = loaded(Preset::Hall, &[]);
    let signal = tone(100.0, 2 * RATE);
    let changes = [Knob::Size(40.0), Knob::Modulation(1.0), Knob::Decay(Time::from_millis(500))]
        .map(ReverbChange::Knob)
        .into_iter()
        .chain([ReverbChange::PreDelay(Time::from_millis(63)), ReverbChange::Preset(Preset::Room)]);
    let cues: Vec<_> = (RATE..).step_by(5003).zip(changes.map(|it| reverb(1, it))).collect();
    let swelling: Vec<_> =
        signal.iter().zip(0..).map(|(x, at)| x * (at as f32 / 4800.0).min(1.0)).collect();
    let [heard] = rig.perform(&swelling, 64, &cues);
    assert!(sharpest_bend(&heard[RATE..]) < 0.002 * peak(&heard));
}
