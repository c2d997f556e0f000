//! A MIDI stream, and the same bytes as one message from a host.

#![no_main]

use haasbox_protocol::midi;
use haasbox_unit::Time;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut parser, mut requests) = (midi::Parser::default(), Vec::new());
    let mut take = |message: &[u8]| {
        midi::explain(message);
        if let Ok(Some(request)) = midi::decode(message) {
            midi::encode(&request.command, 1);
            requests.push(request);
        }
    };
    take(bytes);
    for &byte in midi::unwrap_datagram(bytes).unwrap_or(bytes) {
        if let Some(Ok(message)) = parser.push(byte, Time::ZERO) {
            take(message);
        }
    }
    haasbox_fuzz::survive(requests);
});
