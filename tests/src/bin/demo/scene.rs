//! What the show computer and the lighting desk send, and what the show does by itself.

use anyhow::{Context, Result};
use haasbox_tests::messages::{MSC_GO, msc_output, timax, timax_output};
use toml_edit::DocumentMut;

const SHOW: &str = include_str!("../../../../presets/demo/demo.toml");
pub(crate) const SECONDS: usize = 33;
pub(crate) const SPEAKERS: usize = 8;
/// Seconds in which the singer stands still, and the loudspeaker that she is then behind.
pub(crate) const MARKS: [(usize, usize); 3] = [(1, 1), (17, 8), (29, 1)];

pub(crate) struct Event {
    pub(crate) second: usize,
    pub(crate) meaning: String,
    /// The message to send, or `None` for a cue that the show fires by its own clock.
    pub(crate) message: Option<Message>,
}

pub(crate) enum Message {
    /// A datagram for the plugin's UDP port.
    Udp(Vec<u8>),
    /// A MIDI message for the host to deliver.
    Midi(Vec<u8>),
}

pub(crate) fn events() -> Result<Vec<Event>> {
    use Message::{Midi, Udp};

    let messages = [
        (0, "UDP, TiMax: all levels off", Udp(timax(&[0x4C04_0000, 0]))),
        (0, "UDP, words: open show demo", Udp(b"do open show demo".to_vec())),
        (0, "MSC: GO", Midi(MSC_GO.to_vec())),
        (12, "MSC: fade out loudspeaker 2", Midi(msc_output(2, 0, 1))),
        (15, "UDP, TiMax: bring it back", Udp(timax_output(2, -4.0))),
    ];
    let sent = |(second, meaning, message): (usize, &str, Message)| Event {
        second,
        meaning: meaning.into(),
        message: Some(message),
    };
    let show: DocumentMut = SHOW.parse()?;
    let cues = show["cue"].as_array_of_tables().context("the show has no cues")?;
    let timed = cues.iter().filter_map(|cue| {
        let text = |key| cue.get(key)?.as_str();
        Some(Event {
            // The scene is over within its first minute.
            second: text("timecode")?.split(':').nth(2)?.parse().ok()?,
            meaning: format!("Cue {}: {}", text("number")?, text("name")?),
            message: None,
        })
    });
    Ok(messages.into_iter().map(sent).chain(timed).collect())
}
