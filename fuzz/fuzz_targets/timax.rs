//! A TiMax datagram, as a command and as a reply.

#![no_main]

use haasbox_protocol::timax;
use haasbox_unit::SampleRate;

libfuzzer_sys::fuzz_target!(|datagram: &[u8]| {
    timax::explain_reply(datagram);
    let request = timax::decode(datagram, SampleRate::HZ_48000).ok();
    if let Some(request) = &request {
        timax::encode(&request.command, SampleRate::HZ_48000);
    }
    haasbox_fuzz::survive(request);
});
