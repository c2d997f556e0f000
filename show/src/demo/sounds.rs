//! The two performers, both synthesised: a singer of vowels, and bells. They keep to D Dorian, at
//! two beats a second.

use std::f32::consts::{PI, TAU};

use haasbox_unit::SampleRate;

const RATE: usize = SampleRate::HZ_48000.hertz() as usize;
const BEAT: usize = RATE / 2;
const PER_FRAME: f32 = 1.0 / RATE as f32;

/// The first three resonances of an alto's mouth, in hertz.
type Vowel = [f32; 3];
const AH: Vowel = [800.0, 1150.0, 2800.0];
const EH: Vowel = [480.0, 1700.0, 2700.0];
const OH: Vowel = [480.0, 820.0, 2830.0];
const OO: Vowel = [350.0, 700.0, 2530.0];
/// The width of each resonance in hertz, and its strength.
const RESONANCES: [(f32, f32); 3] = [(130.0, 1.0), (150.0, 0.7), (200.0, 0.5)];

/// Phrases of notes: a MIDI note number, its beats and its vowel. A breath ends each phrase.
const SONG: [&[(u8, usize, Vowel)]; 4] = [
    &[(62, 2, OH), (65, 1, AH), (67, 1, EH), (69, 3, AH), (67, 1, OH), (69, 2, OO)],
    &[(72, 2, AH), (71, 1, EH), (67, 1, OH), (69, 2, AH), (65, 1, OH), (64, 3, OO)],
    &[(65, 1, OH), (69, 1, AH), (74, 3, AH), (72, 1, EH), (71, 1, OH), (69, 3, OO)],
    &[(67, 2, AH), (65, 1, EH), (64, 1, OH), (60, 1, OH), (64, 1, AH), (62, 5, OO)],
];
/// One note every two seconds.
const PEAL: [u8; 4] = [86, 81, 79, 81];
/// Each partial of a struck bar: its ratio to the note, its strength, and its decay time in seconds.
const PARTIALS: [(f32, f32, f32); 3] = [(1.0, 1.0, 0.3), (2.76, 0.4, 0.12), (5.4, 0.2, 0.04)];

fn hertz(note: f32) -> f32 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

/// Moves `value` toward `target`, most of the way in `seconds`.
fn approach(value: &mut f32, target: f32, seconds: f32) -> f32 {
    *value += (target - *value) * PER_FRAME / seconds;
    *value
}

/// A buzz with vibrato, through the resonances of a mouth that moves from vowel to vowel.
pub(super) fn singer(frames: usize) -> Vec<f32> {
    let mut sound = Vec::with_capacity(frames);
    let (mut pitch, mut mouth, mut breath, mut phase) = (62.0, OH, 0.0, 0.0_f32);
    let mut filters = [Resonator::default(); 3];
    for phrase in SONG.into_iter().cycle() {
        if sound.len() >= frames {
            break;
        }
        for (index, &(note, beats, vowel)) in phrase.iter().enumerate() {
            for frame in 0..beats * BEAT {
                let breathing = index + 1 == phrase.len() && frame > beats * BEAT - BEAT * 2 / 3;
                // Singers start a note straight, and let the vibrato grow.
                let depth = 0.3 * (frame as f32 / BEAT as f32).min(1.0);
                let vibrato = depth * (TAU * 5.5 * sound.len() as f32 * PER_FRAME).sin();
                let frequency = hertz(approach(&mut pitch, note.into(), 0.03) + vibrato);
                phase = (phase + frequency * PER_FRAME).fract();
                let strength = approach(&mut breath, if breathing { 0.0 } else { 1.0 }, 0.07);
                let source = strength * buzz(phase);
                let resonances = filters.iter_mut().zip(&mut mouth).zip(vowel).zip(RESONANCES);
                let voice = resonances.map(|(((filter, centre), target), (width, gain))| {
                    gain * filter.process(source, approach(centre, target, 0.05), width)
                });
                sound.push(0.2 * (voice.sum::<f32>() + 0.4 * strength * (TAU * phase).sin()));
            }
        }
    }
    sound.truncate(frames);
    sound
}

/// Harmonics that each have 0.8 of the strength of the one below, summed in closed form. They are
/// 70 dB down before any can alias.
fn buzz(phase: f32) -> f32 {
    const RATIO: f32 = 0.8;
    let (sin, cos) = (TAU * phase).sin_cos();
    sin / (1.0 + RATIO * RATIO - 2.0 * RATIO * cos)
}

/// A two-pole band-pass filter with unity gain at its centre.
#[derive(Clone, Copy, Default)]
struct Resonator([f32; 2]);

impl Resonator {
    fn process(&mut self, input: f32, centre: f32, width: f32) -> f32 {
        let radius = 1.0 - PI * width * PER_FRAME;
        let [last, before] = self.0;
        let next = input + 2.0 * radius * (TAU * centre * PER_FRAME).cos() * last
            - radius * radius * before;
        self.0 = [next, last];
        (1.0 - radius) * (next - before)
    }
}

pub(super) fn bells(frames: usize) -> Vec<f32> {
    let sample = |frame: usize| {
        let (stroke, age) = (frame / (4 * BEAT), (frame % (4 * BEAT)) as f32 * PER_FRAME);
        let note = hertz(PEAL[stroke % PEAL.len()].into());
        let partial = |(ratio, gain, decay): (f32, f32, f32)| {
            gain * (-age / decay).exp() * (TAU * note * ratio * age).sin()
        };
        0.15 * (age / 0.002).min(1.0) * PARTIALS.map(partial).iter().sum::<f32>()
    };
    (0..frames).map(sample).collect()
}
