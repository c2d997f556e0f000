//! A datagram as OSC and as PosiStageNet.

#![no_main]

use haasbox_protocol::{osc, psn, words};

libfuzzer_sys::fuzz_target!(|datagram: &[u8]| {
    let lines = osc::explain(datagram).into_iter().chain(psn::explain(datagram)).flatten();
    haasbox_fuzz::survive(lines.filter_map(|line| words::parse(&line).ok()).map(Into::into));
});
