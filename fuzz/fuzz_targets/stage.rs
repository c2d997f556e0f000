//! A datagram as OSC and as PosiStageNet.

#![no_main]

use haasbox_protocol::{Decoded, service};
use haasbox_unit::SampleRate;

libfuzzer_sys::fuzz_target!(|datagram: &[u8]| {
    let mut requests = Vec::new();
    for frame in [service::OSC.split(datagram), service::PSN.split(datagram)].iter().flatten() {
        match frame.decode(SampleRate::HZ_48000) {
            Ok(Decoded::Request(request)) => requests.push(request),
            Ok(Decoded::Batch(batch)) => requests.extend(batch),
            _ => {}
        }
    }
    haasbox_fuzz::survive(requests);
});
