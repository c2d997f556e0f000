//! Messages as show software sends them, written from the specifications and not with Haasbox's
//! own codecs. Channels count from 1 here, as they do on a desk.

use serde_json::json;

/// TiMax: asks who is there.
pub const INQUIRY: [u8; 4] = [0x6E, 0xA7, 0x00, 0x04];

/// MIDI Show Control: GO, for all sound devices.
pub const MSC_GO: [u8; 7] = [0xF0, 0x7F, 0x7F, 0x02, 0x10, 0x01, 0xF7];

/// A TiMax command whose fields are all long integers.
pub fn timax(fields: &[u32]) -> Vec<u8> {
    fields.iter().flat_map(|field| field.to_be_bytes()).collect()
}

/// TiMax SET CROSSPOINT LEVEL. Anything from -100 dB down is off.
pub fn timax_level(input: u8, output: u8, decibels: f32, ramp_ms: u32) -> Vec<u8> {
    let level = amplitude(decibels);
    timax(&[0x3A04_0000, (input - 1).into(), (output - 1).into(), level, ramp_ms])
}

/// TiMax SET OUTPUT LEVEL, over one second.
pub fn timax_output(output: u8, decibels: f32) -> Vec<u8> {
    timax(&[0x4204_0000 + u32::from(output - 1), 1000, amplitude(decibels)])
}

fn amplitude(decibels: f32) -> u32 {
    (1000.0 + 10.0 * decibels).round() as u32
}

/// TiMax SET CROSSPOINT DELAY.
pub fn timax_delay(input: u8, output: u8, delay_ms: f32, ramp_ms: u32) -> Vec<u8> {
    let delay = (10.0 * delay_ms).round() as u32;
    timax(&[0x1604_0000, (input - 1).into(), (output - 1).into(), delay, ramp_ms])
}

/// AudioBox SET CROSSPOINT LEVEL, to a step of its gain table.
pub fn msc_crosspoint(input: u8, output: u8, step: u8, fade_seconds: u8) -> Vec<u8> {
    msc_set([0x01, input - 1, output - 1, step], fade_seconds)
}

/// AudioBox SET OUTPUT LEVEL, to a step of its gain table.
pub fn msc_output(output: u8, step: u8, fade_seconds: u8) -> Vec<u8> {
    msc_set([0x00, 0x03, output - 1, step], fade_seconds)
}

/// A MIDI Show Control SET for all sound devices, with a fade of less than a minute.
pub fn msc_set(data: [u8; 4], fade_seconds: u8) -> Vec<u8> {
    [&[0xF0, 0x7F, 0x7F, 0x02, 0x10, 0x06], &data[..], &[0x60, 0, fade_seconds, 0, 0, 0xF7]]
        .concat()
}

/// What a CLAP host has in its project for a unit whose saved text is `unit`: a length, then JSON.
pub fn project(unit: &str) -> Vec<u8> {
    project_with(&json!({ "unit": unit }))
}

/// What a CLAP host has in its project for a plugin that saved these fields.
pub fn project_with(fields: &serde_json::Value) -> Vec<u8> {
    let state = json!({ "version": "0.1.0", "params": {}, "fields": fields }).to_string();
    [&(state.len() as u64).to_le_bytes(), state.as_bytes()].concat()
}
