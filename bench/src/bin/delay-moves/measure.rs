//! What a move did to a note, judged from the output alone.

use std::f64::consts::{PI, TAU};

use crate::moves::{Method, Move, Note, START};

/// How many seconds the measuring goes on after the ramp has ended.
pub(crate) const AFTERMATH: f64 = 0.5;

/// One instant of a move.
pub(crate) struct Moment {
    /// The time since the move started.
    pub(crate) seconds: f64,
    /// The fundamental's error.
    pub(crate) cents: f64,
    /// The level, against the note's own.
    pub(crate) decibels: f64,
}

pub(crate) struct Measurement {
    pub(crate) moments: Vec<Moment>,
    /// The highest peak near the top of the spectrum, in dB below the note's peak.
    pub(crate) click: f64,
}

impl Measurement {
    pub(crate) fn of(note: &Note, path: &Move, method: Method) -> Self {
        let heard =
            path.render(method, START + path.duration + AFTERMATH, |seconds| note.at(seconds));
        Self::of_audio(&heard, note.pitch, path.rate.hertz().into())
    }

    pub(crate) fn of_audio(heard: &[f64], pitch: f64, hertz: f64) -> Self {
        // A squared Hann window of whole periods rejects the other harmonics, even as they bend. At
        // 5 ms or four periods its half-height width is far shorter than a splice.
        let period = hertz / pitch;
        let width = (0.005 * pitch).ceil().max(4.0) * period;
        let hop = (0.0025 * pitch).ceil() * period;
        let listen = |start: f64| {
            let (mut real, mut imaginary, mut energy) = (0.0, 0.0, 0.0);
            let frames = heard.iter().enumerate().take((start + width) as usize + 1);
            for (frame, x) in frames.skip(start.ceil() as usize) {
                let weighted = x * (PI * (frame as f64 - start) / width).sin().powi(4);
                let (sine, cosine) = (TAU * frame as f64 / period).sin_cos();
                real += weighted * cosine;
                imaginary -= weighted * sine;
                energy += weighted * x;
            }
            (start, imaginary.atan2(real), energy)
        };
        let first = (START - 0.1) * hertz;
        let starts = (0..).map(|count| first + f64::from(count) * hop);
        let windows: Vec<_> =
            starts.take_while(|start| start + width < heard.len() as f64).map(listen).collect();
        let moment = |&[(_, before, _), (start, phase, energy)]: &[(f64, f64, f64); 2]| {
            let cycles = ((phase - before) / TAU + 0.5).rem_euclid(1.0) - 0.5;
            Moment {
                seconds: (start + width / 2.0) / hertz - START,
                cents: 1200.0 * (1.0 + cycles * period / hop).log2(),
                decibels: 10.0 * (energy / windows[0].2).log10(),
            }
        };
        let moments = windows.array_windows().map(moment).collect();

        // Twelve differences pass the top of the spectrum whole, and take 5 kHz down by over 110 dB.
        let heard = &heard[first as usize..];
        let mut treble = heard.to_vec();
        for _ in 0..12 {
            treble = treble.array_windows().map(|[a, b]| (b - a) / 2.0).collect();
        }
        let [click, peak] = [&treble, heard].map(|audio| largest(audio.iter().map(|x| x.abs())));
        Self { moments, click: 20.0 * (click / peak).log10() }
    }

    /// The largest pitch error, in cents.
    pub(crate) fn bend(&self) -> f64 {
        largest(self.moments.iter().map(|moment| moment.cents.abs()))
    }

    /// The deepest dip, in dB.
    pub(crate) fn dip(&self) -> f64 {
        largest(self.moments.iter().map(|moment| -moment.decibels))
    }
}

/// The greatest of `values`, and at least zero.
pub(crate) fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::max)
}
