//! Measures delay moves, prints the worst figures, and redraws `docs/delay-moves.svg`.
//! It fails if Haasbox bends any note by 8 cents or dips it by 1 dB.

mod measure;
mod moves;
mod plot;
#[cfg(test)]
mod tests;

use std::path::Path;

use measure::{Measurement, largest};
use moves::{AH, EE, Method, Move, Note, OO};

const METHODS: [(&str, Method); 4] = [
    ("Plain crossfade", Method::PlainCrossfade),
    ("Plain glide", Method::PlainGlide),
    ("Haasbox", Method::Cued),
    ("Haasbox, tracked at 60 Hz", Method::Tracked(1.0 / 60.0)),
];

/// What one method did.
struct Results {
    name: &'static str,
    /// What the method did to one sung note.
    example: Measurement,
    /// At each pitch, the worst bend and dip of a tone and three vowels.
    sweep: Vec<(f64, [f64; 2])>,
}

fn main() -> anyhow::Result<()> {
    println!("{:<28}{:>12}{:>10}{:>11}", "", "pitch, cents", "dip, dB", "click, dB");
    let results = METHODS.map(|(name, method)| {
        let mut click = f64::NEG_INFINITY;
        let at_pitch = |step| {
            let pitch = 100.0 * 20f64.powf(f64::from(step) / 52.0);
            let notes = [AH, EE, OO]
                .map(|vowel| Note::sung(pitch, vowel))
                .into_iter()
                .chain([Note::tone(pitch)]);
            let heard: Vec<_> =
                notes.map(|note| Measurement::of(&note, &Move::SPRINT, method)).collect();
            click = heard.iter().map(|measurement| measurement.click).fold(click, f64::max);
            (
                pitch,
                [Measurement::bend, Measurement::dip]
                    .map(|figure| largest(heard.iter().map(figure))),
            )
        };
        let sweep: Vec<_> = (0..=52).map(at_pitch).collect();
        let [bend, dip] =
            [0, 1].map(|figure| largest(sweep.iter().map(|(_, worst)| worst[figure])));
        println!("{name:<28}{bend:>12.1}{dip:>10.2}{click:>11.0}");
        Results {
            name,
            example: Measurement::of(&Note::sung(220.0, AH), &Move::SPRINT, method),
            sweep,
        }
    });
    plot::draw(&results, &Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/delay-moves.svg"))?;
    for &(pitch, [bend, dip]) in results[2..].iter().flat_map(|haasbox| &haasbox.sweep) {
        anyhow::ensure!(bend < 8.0 && dip < 1.0, "{pitch:.0} Hz: {bend:.1} cents, {dip:.2} dB");
    }
    Ok(())
}
