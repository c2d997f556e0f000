//! What the show computer and the lighting desk send, and when.

use std::fmt;
use std::ops::Range;

use haasbox_tests::messages::{msc_crosspoint, msc_output, msc_set, timax_delay, timax_level};

use crate::house::{self, SPEAKERS};

pub(crate) const SECONDS: usize = 24;
/// The seconds in which the singer crosses the stage: two from each loudspeaker to the next.
pub(crate) const WALK: Range<usize> = 3..17;

const SINGER: u8 = 1;
const BELLS: u8 = 2;
const ROW: std::ops::RangeInclusive<u8> = 1..=SPEAKERS as u8;

pub(crate) struct Cue {
    pub(crate) second: usize,
    pub(crate) meaning: String,
    pub(crate) messages: Messages,
}

pub(crate) enum Messages {
    /// TiMax commands, for the plugin's UDP port.
    Udp(Vec<Vec<u8>>),
    /// AudioBox commands in MIDI Show Control, for the host to deliver.
    Midi(Vec<Vec<u8>>),
}

impl fmt::Display for Messages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Udp(datagrams) => write!(f, "UDP: {}", datagrams.len()),
            Self::Midi(messages) => write!(f, "MSC: {}", messages.len()),
        }
    }
}

pub(crate) fn cues() -> Vec<Cue> {
    let cue = |second, meaning: &str, messages| Cue { second, meaning: meaning.into(), messages };
    // Each loudspeaker repeats the bells a little later, so that they run down the row.
    let ripple = ROW.flat_map(|speaker| {
        let delay = 125.0 * f32::from(SPEAKERS as u8 - speaker);
        [timax_level(BELLS, speaker, -100.0, 0), timax_delay(BELLS, speaker, delay, 0)]
    });
    let bells_up = ROW.map(|speaker| msc_crosspoint(BELLS, speaker, 10 + 6 * speaker, 2));
    let bells_down = msc_set([0x00, 0x00, BELLS - 1, 0], 2);
    let blackout = ROW.map(|speaker| msc_output(speaker, 0, 2));
    let mut cues = vec![
        cue(0, "Singer at 1", Messages::Udp(ripple.chain(singer_at(1, 0)).collect())),
        cue(6, "Bells in, echoing from 8 to 1", Messages::Midi(bells_up.collect())),
        cue(14, "Bells out", Messages::Midi(vec![bells_down])),
        cue(19, "Bells back", Messages::Midi(vec![msc_set([0x00, 0x00, BELLS - 1, 127], 0)])),
        cue(SECONDS - 2, "Fade to silence", Messages::Midi(blackout.collect())),
    ];
    cues.extend(WALK.step_by(2).zip(2..).map(|(second, speaker)| {
        let walk = singer_at(speaker, 2000).collect();
        cue(second, &format!("Singer walks to {speaker}"), Messages::Udp(walk))
    }));
    cues
}

/// Takes the singer's row of the matrix to the place behind one loudspeaker.
fn singer_at(place: u8, ramp_ms: u32) -> impl Iterator<Item = Vec<u8>> {
    ROW.flat_map(move |speaker| {
        let (level, delay) = house::path(house::speaker_x(place), speaker);
        [timax_level(SINGER, speaker, level, ramp_ms), timax_delay(SINGER, speaker, delay, ramp_ms)]
    })
}
