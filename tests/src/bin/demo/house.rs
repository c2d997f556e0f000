//! The theatre: a row of loudspeakers along the front of the stage, and a seat that faces it.
//! Distances are in metres, with x to the right of the centre line.

pub(crate) const SPEAKERS: usize = 8;
const SPACING: f32 = 1.5;
/// How far behind the row the singer walks.
const UPSTAGE: f32 = 1.0;
/// In metres a millisecond.
const SPEED_OF_SOUND: f32 = 0.343;
/// How far in front of the row the seat is.
const STALLS: f32 = 4.0;

/// Where a loudspeaker stands, counting from 1.
pub(crate) fn speaker_x(speaker: u8) -> f32 {
    (f32::from(speaker) - 0.5 - SPEAKERS as f32 / 2.0) * SPACING
}

/// The level in dB and the delay in ms with which a singer at `x` would reach a loudspeaker.
/// Played so, the nearest one speaks first, and the ear places the voice there: the Haas effect.
pub(crate) fn path(x: f32, speaker: u8) -> (f32, f32) {
    let distance = (speaker_x(speaker) - x).hypot(UPSTAGE);
    (20.0 * (UPSTAGE / distance).log10(), distance / SPEED_OF_SOUND)
}

/// The plain words that put the row on the unit's plan, and the listener in the stalls.
pub(crate) fn plan() -> Vec<String> {
    let hang = |speaker| format!("speaker {speaker} at {} 0 0", speaker_x(speaker));
    (1..=SPEAKERS as u8).map(hang).chain([format!("seat 0 {} 0", -STALLS)]).collect()
}
