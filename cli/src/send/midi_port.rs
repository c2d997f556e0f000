//! Sending to one of the system's MIDI ports.

use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use haasbox_bridge::find_midi_device;
use haasbox_protocol::midi::Parser;
use haasbox_unit::Time;
use midir::{Ignore, MidiInput, MidiOutput};

const CLIENT: &str = "haasbox send";
const NO_SERVICE: &str = "the system has no MIDI service";
/// JACK makes a connection, and sends a message, only in its next cycle.
const SETTLE: Duration = Duration::from_millis(100);

/// Sends `bytes` to the port called `name`, and gives what comes back on an input of that name.
pub(super) fn exchange(name: &str, bytes: &[u8], wait: Duration) -> Result<Vec<Vec<u8>>> {
    let messages = split(bytes)?;
    let output = MidiOutput::new(CLIENT).context(NO_SERVICE)?;
    let (_, port) = find_midi_device(&output, name)?;

    let mut input = MidiInput::new(CLIENT).context(NO_SERVICE)?;
    input.ignore(Ignore::TimeAndActiveSense);
    let keep = |_, reply: &[u8], replies: &mut Vec<_>| replies.push(reply.to_vec());
    let listener = find_midi_device(&input, name)
        .ok()
        .and_then(|(_, port)| input.connect(&port, "in", keep, Vec::new()).ok());

    let mut connection =
        output.connect(&port, "out").map_err(|error| anyhow!("cannot open \"{name}\": {error}"))?;
    thread::sleep(SETTLE);
    for message in messages {
        connection.send(&message)?;
    }
    thread::sleep(wait.max(SETTLE));
    Ok(listener.map(|listener| listener.close().1).unwrap_or_default())
}

/// Systems take one whole message at a time.
fn split(bytes: &[u8]) -> Result<Vec<Vec<u8>>> {
    let (mut parser, mut messages) = (Parser::default(), Vec::new());
    for &byte in bytes {
        messages.extend(parser.push(byte, Time::ZERO).transpose()?.map(Vec::from));
    }
    parser.finish().map_or(Ok(messages), |invalid| Err(invalid.into()))
}
