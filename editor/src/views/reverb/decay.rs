//! How long an engine's tail lasts, worked out from its lines' lengths, gains and filters.
//!
//! The feedback matrix shares each line's power equally among all. So the tail falls at the one
//! rate at which the lines, each making up for the time that it takes, return on average all the
//! power that they were given.

use std::f64::consts::{LN_10, TAU};

use haasbox_unit::reverb::{DelayLine, Network};

/// The rate for which the lines' filters are stated.
const RATE: f64 = 48_000.0;
/// An engine makes no line shorter than this many seconds.
const SHORTEST_LINE: f64 = 17.0 / RATE;
/// A tail that lasts longer than this many seconds is shown as held.
const LONGEST: f64 = 1000.0;
/// 60 dB, as the natural logarithm of a ratio of powers.
const FALL: f64 = 6.0 * LN_10;

/// The time to fall by 60 dB at `hertz`, which is infinite if the tail is held. `None` if nothing
/// gets into the lines.
pub(super) fn seconds(network: &Network, hertz: f32) -> Option<f32> {
    if network.lines.iter().all(|line| line.input.is_off()) {
        return None;
    }
    let passes = network.lines.map(|line| {
        (power_kept(&line, hertz.into()).ln(), line.delay.seconds().max(SHORTEST_LINE))
    });
    let lasts = |seconds: f64| {
        let returned = passes.iter().map(|(kept, length)| (kept + FALL * length / seconds).exp());
        returned.sum::<f64>() >= passes.len() as f64
    };
    let (mut short, mut long) = (SHORTEST_LINE, LONGEST);
    while long / short > 1.001 {
        let middle = (short * long).sqrt();
        *if lasts(middle) { &mut short } else { &mut long } = middle;
    }
    let lines = if long < LONGEST { short } else { f64::INFINITY };
    // Echoes around the pre-delay keep feeding the lines. With no pre-delay there are none.
    let echoes = 60.0 * network.pre_delay.seconds() / f64::from(network.pre_feedback.0.abs());
    Some(lines.max(echoes) as f32)
}

/// Seconds from a sound to its first reflection.
pub(super) fn onset(network: &Network) -> f32 {
    let fed = network.lines.iter().filter(|line| !line.input.is_off());
    let first = fed.map(|line| line.delay + line.post_delay).min().unwrap_or_default();
    (network.pre_delay + first).seconds() as f32
}

/// The share of a tone's power that is left after one pass.
fn power_kept(line: &DelayLine, hertz: f64) -> f64 {
    let cosine = (TAU * hertz / RATE).cos();
    let resonance = |pole: f64| 1.0 / (1.0 - 2.0 * pole * cosine + pole * pole);
    let (low, high) = (line.low_pass.abs(), 1.0 - line.high_pass.abs());
    let low_pass = (1.0 - low).powi(2) * resonance(low);
    let high_pass = (1.0 + high).powi(2) * (1.0 - cosine) / 2.0 * resonance(high);
    f64::from(line.feedback.gain().0).powi(2) * low_pass * high_pass
}
