//! Test sounds, and the ways to move their delay: Haasbox's, and the two plain ones.

use std::f64::consts::TAU;

use haasbox_dsp::matrix::Matrix;
use haasbox_dsp::ramp::{DelayMove, DelayRamp, GainRamp, GainTable};
use haasbox_dsp::{Block, CHANNELS, Delay, Gain, InstructionSet, Run, SampleRate, Time};

/// When a move usually starts, by which time the sound has filled the line.
pub(crate) const START: f64 = 0.25;

/// The centre and width, in hertz, of each formant.
pub(crate) type Vowel = [(f64, f64); 3];
pub(crate) const AH: Vowel = [(730.0, 90.0), (1090.0, 110.0), (2440.0, 170.0)];
pub(crate) const EE: Vowel = [(270.0, 60.0), (2290.0, 100.0), (3010.0, 180.0)];
pub(crate) const OO: Vowel = [(300.0, 60.0), (870.0, 90.0), (2240.0, 170.0)];

/// A held note, with nothing above 5 kHz, so that whatever is heard far above that is a click.
#[derive(Clone, Debug)]
pub(crate) struct Note {
    pub(crate) pitch: f64,
    /// The amplitude of each harmonic. They add up to one.
    harmonics: Vec<f64>,
}

impl Note {
    pub(crate) fn tone(pitch: f64) -> Self {
        Self { pitch, harmonics: vec![1.0] }
    }

    /// A source that falls 6 dB an octave, through three resonances.
    pub(crate) fn sung(pitch: f64, vowel: Vowel) -> Self {
        let harmonic = |number: u32| {
            let hertz = pitch * f64::from(number);
            let resonance = |(centre, width): (f64, f64)| {
                centre * centre / (centre * centre - hertz * hertz).hypot(hertz * width)
            };
            vowel.map(resonance).iter().product::<f64>() / f64::from(number)
        };
        let harmonics: Vec<_> = (1..=(5000.0 / pitch) as u32).map(harmonic).collect();
        let total: f64 = harmonics.iter().sum();
        Self { pitch, harmonics: harmonics.iter().map(|amplitude| amplitude / total).collect() }
    }

    pub(crate) fn at(&self, seconds: f64) -> f64 {
        // Each harmonic's sine comes from those of the two below it.
        let (sine, cosine) = (TAU * self.pitch * seconds).sin_cos();
        let start = (0.0, 0.0, sine);
        let add = |(sum, below, this), amplitude| {
            (sum + amplitude * this, this, 2.0 * cosine * this - below)
        };
        self.harmonics.iter().fold(start, add).0
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    /// Haasbox is given one ramp.
    Cued,
    /// Haasbox is given a new delay 60 times a second, each with a ramp of so many seconds.
    Tracked(f64),
    /// Crossfades of 2048 frames, one after another, each to where the ramp has got to.
    PlainCrossfade,
    /// One tap that slides along the line, perfectly interpolated.
    PlainGlide,
}

/// A move from one delay to another, all in seconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub(crate) rate: SampleRate,
    pub(crate) from: f64,
    pub(crate) to: f64,
    pub(crate) start: f64,
    pub(crate) duration: f64,
    /// When STOP RAMPS is sent.
    pub(crate) stop: f64,
}

impl Move {
    /// A move of 60 ms in 2 s, which is twenty metres at a sprint.
    pub(crate) const SPRINT: Self = Self {
        rate: SampleRate::HZ_48000,
        from: 0.01,
        to: 0.07,
        start: START,
        duration: 2.0,
        stop: f64::INFINITY,
    };

    /// The delay that is asked for at an instant.
    pub(crate) fn delay(&self, seconds: f64) -> f64 {
        let progress = (seconds.min(self.stop) - self.start) / self.duration;
        self.from + (self.to - self.from) * progress.clamp(0.0, 1.0)
    }

    /// The first `seconds` of what is heard of `sound`, a function of time.
    pub(crate) fn render(
        &self,
        method: Method,
        seconds: f64,
        sound: impl Fn(f64) -> f64,
    ) -> Vec<f64> {
        let hertz = f64::from(self.rate.hertz());
        let frames = 0..(seconds * hertz) as u64;
        let delayed =
            |frame: u64, as_at: u64| sound(frame as f64 / hertz - self.delay(as_at as f64 / hertz));
        match method {
            Method::Cued => self.through_matrix(frames.end, self.duration, self.duration, sound),
            Method::Tracked(ramp) => self.through_matrix(frames.end, 1.0 / 60.0, ramp, sound),
            Method::PlainGlide => frames.map(|frame| delayed(frame, frame)).collect(),
            Method::PlainCrossfade => frames
                .map(|frame| {
                    let (start, share) = (frame - frame % 2048, (frame % 2048) as f64 / 2048.0);
                    delayed(frame, start) * (1.0 - share) + delayed(frame, start + 2048) * share
                })
                .collect(),
        }
    }

    /// Sends a command every `interval`, which takes `ramp` to reach the delay for the next.
    fn through_matrix(
        &self,
        frames: u64,
        interval: f64,
        ramp: f64,
        sound: impl Fn(f64) -> f64,
    ) -> Vec<f64> {
        let delay = |seconds| Delay::clamped(Time::from_seconds(seconds));
        let frame = |seconds| self.rate.frames(Time::from_seconds(seconds));
        let unstopped = Self { stop: f64::INFINITY, ..*self };
        let mut path = DelayRamp::steady(delay(self.from));
        let mut changes = vec![(0, path)];
        for sent in (0..(self.duration / interval).round() as u32)
            .map(|n| self.start + f64::from(n) * interval)
        {
            let (to, now) = (delay(unstopped.delay(sent + interval)), self.rate.time(frame(sent)));
            path = path.move_to(to, now, Time::from_seconds(ramp), DelayMove::Glide);
            changes.push((frame(sent), path));
        }
        if self.stop.is_finite() {
            changes.retain(|&(sent, _)| sent < frame(self.stop));
            changes.push((frame(self.stop), DelayRamp::steady(delay(self.delay(self.stop)))));
        }

        let mut matrix = Matrix::new(self.rate, InstructionSet::best());
        matrix.set_level(0, 0, GainRamp::steady(Gain::UNITY));
        let (mut inputs, mut outputs) = ([Block::SILENT; CHANNELS], [Block::SILENT; CHANNELS]);
        let mut heard = Vec::new();
        let ends = changes.iter().skip(1).map(|change| change.0).chain([frames]);
        for (&(start, path), end) in changes.iter().zip(ends) {
            matrix.set_delay(0, 0, path);
            for run in Run::covering(start..end) {
                for (x, frame) in inputs[0].iter_mut().zip(run.start()..run.end()) {
                    *x = sound(self.rate.time(frame).seconds()) as f32;
                }
                matrix.process(run, &GainTable::SINE, &inputs, &mut outputs);
                heard.extend(outputs[0][..run.frames()].iter().map(|&x| f64::from(x)));
            }
        }
        heard
    }
}
