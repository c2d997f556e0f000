//! A Standard MIDI File as a script.

use std::fmt::Write;

use anyhow::{Result, ensure};
use haasbox_protocol::Wire;
use haasbox_protocol::script::{Line, Payload};
use haasbox_unit::{MidiPort, Time};
use midly::{Format, MetaMessage, Smf, Timing, TrackEventKind};

/// Microseconds a beat, until a file says otherwise.
const FIRST_TEMPO: u32 = 500_000;

/// A track goes to port 2 if its port event says 1, and to port 1 otherwise.
pub(super) fn script(bytes: &[u8]) -> Result<String> {
    let file = Smf::parse(bytes)?;
    let (mut events, mut tick) = (Vec::new(), 0);
    for track in &file.tracks {
        let mut port = MidiPort::One;
        if file.header.format != Format::Sequential {
            tick = 0;
        }
        for event in track {
            tick += u64::from(event.delta.as_int());
            if let TrackEventKind::Meta(MetaMessage::MidiPort(number)) = event.kind {
                port = if number == 1 { MidiPort::Two } else { MidiPort::One };
            }
            events.push((tick, port, event.kind));
        }
        let end = track.last().map(|event| event.kind);
        ensure!(end == Some(TrackEventKind::Meta(MetaMessage::EndOfTrack)), "it is cut short");
    }
    events.sort_by_key(|&(tick, ..)| tick);

    let (mut script, mut tempo) = (String::new(), FIRST_TEMPO);
    let (mut seconds, mut last) = (0.0, 0);
    for (tick, port, kind) in events {
        seconds += (tick - std::mem::replace(&mut last, tick)) as f64
            * tick_length(file.header.timing, tempo)?;
        let message = match kind {
            TrackEventKind::Midi { channel, message } => {
                let mut bytes = Vec::new();
                midly::live::LiveEvent::Midi { channel, message }.write_std(&mut bytes)?;
                bytes
            }
            TrackEventKind::SysEx(data) => [&[0xF0], data].concat(),
            TrackEventKind::Escape(data) if !data.is_empty() => data.to_vec(),
            TrackEventKind::Meta(MetaMessage::Tempo(micros)) => {
                tempo = micros.as_int();
                continue;
            }
            TrackEventKind::Meta(MetaMessage::Marker(text) | MetaMessage::CuePoint(text)) => {
                writeln!(
                    script,
                    "# {}",
                    String::from_utf8_lossy(text).replace(char::is_control, " ")
                )?;
                continue;
            }
            _ => continue,
        };
        let payload = Payload::Raw(Wire::Midi(port), message);
        writeln!(script, "{}", Line { time: Time::from_seconds(seconds), payload })?;
    }
    Ok(script)
}

/// The length of a tick in seconds.
fn tick_length(timing: Timing, tempo: u32) -> Result<f64> {
    let length = match timing {
        Timing::Metrical(per_beat) => f64::from(tempo) / 1e6 / f64::from(per_beat.as_int()),
        Timing::Timecode(midly::Fps::Fps29, per_frame) => 1.001 / 30.0 / f64::from(per_frame),
        Timing::Timecode(fps, per_frame) => 1.0 / f64::from(fps.as_int()) / f64::from(per_frame),
    };
    ensure!(length.is_finite(), "its header gives no length for a tick");
    Ok(length)
}
