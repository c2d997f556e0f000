//! A computed head: a rigid sphere, and the two strongest cues of an outer ear.
//!
//! The sphere's delay is Woodworth's, and its shadow is the one-pole fit of Brown and Duda.

use std::f32::consts::{FRAC_PI_2, TAU};

use realfft::num_complex::Complex32;

use super::EARS;
use super::head::{BINS, Direction, Response, STEP_HERTZ};

/// The seconds that sound takes to cross the radius of an average head.
const RADIUS: f32 = 0.0875 / 343.0;
/// The treble that is left in the deepest shadow, and how far from the ear that lies. Right
/// opposite the ear it is brighter, as the sound arrives from all sides at once.
const SHADOW: (f32, f32) = (0.1, 150f32.to_radians());
/// The treble that the outer ear lets through from right behind, and the corner in hertz.
const BEHIND: (f32, f32) = (0.5, 3500.0);
/// The outer ear's notch, in hertz: for sound from ear height, and how it rises to overhead.
const NOTCH: (f32, f32) = (8000.0, 3000.0);
/// What is left in the notch at ear height or below. It fills in toward overhead.
const NOTCH_FLOOR: f32 = 0.3;
/// The notch's width, as 1/Q.
const NOTCH_WIDTH: f32 = 0.35;

pub(super) fn responses(Direction { right, ahead, up }: Direction) -> [Response; EARS] {
    let behind = 1.0 + (BEHIND.0 - 1.0) * (-ahead).max(0.0);
    let notch = NOTCH.0 + NOTCH.1 * up;
    let floor = NOTCH_FLOOR + (1.0 - NOTCH_FLOOR) * up.max(0.0).powi(2);
    let outer_ear = spectrum(|hertz| {
        let ratio = hertz / notch;
        let (real, imaginary) = (1.0 - ratio * ratio, NOTCH_WIDTH * ratio);
        shelf(behind, hertz / BEHIND.1) * Complex32::new(real, floor * imaginary)
            / Complex32::new(real, imaginary)
    });
    [-right, right].map(|facing| {
        let angle = facing.clamp(-1.0, 1.0).acos();
        let swing = (angle / SHADOW.1 * TAU / 2.0).cos();
        let treble = 1.0 + SHADOW.0 / 2.0 + (1.0 - SHADOW.0 / 2.0) * swing;
        let mut bins = spectrum(|hertz| shelf(treble, TAU * hertz * RADIUS / 2.0));
        for (bin, outer_ear) in bins.iter_mut().zip(&outer_ear) {
            *bin *= outer_ear;
        }
        Response { bins, lag: RADIUS * if facing > 0.0 { -facing } else { angle - FRAC_PI_2 } }
    })
}

fn spectrum(at: impl Fn(f32) -> Complex32) -> [Complex32; BINS] {
    std::array::from_fn(|bin| at((bin as u32 * STEP_HERTZ) as f32))
}

/// One pole and one zero, at `ratio` times the pole's frequency: unity below, and `treble` above.
fn shelf(treble: f32, ratio: f32) -> Complex32 {
    Complex32::new(1.0, treble * ratio) / Complex32::new(1.0, ratio)
}
