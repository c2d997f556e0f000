//! Bytes on any wire into a whole unit, which answers questions and puts bulk dumps together. It
//! has no ports and no folder, so nothing leaves the process.

#![no_main]

use std::cell::RefCell;

use haasbox_bridge::Offline;
use haasbox_protocol::Wire;
use haasbox_unit::{MidiPort, SampleRate};

thread_local! {
    /// Too large to make for each input, so a fault may need the inputs before it too.
    static UNIT: RefCell<Offline> = RefCell::new(Offline::new(SampleRate::HZ_48000));
}

/// With the count and the checksum that no mutation would hit upon.
fn as_dump(block: &[u8]) -> Vec<u8> {
    let counted: Vec<u8> = [0x19].iter().chain(block).map(|byte| byte & 0x7F).collect();
    let sum = counted.iter().fold(0_u8, |sum, &byte| sum.wrapping_sub(byte)) & 0x7F;
    let count = [counted.len() >> 7, counted.len()].map(|part| part as u8 & 0x7F);
    [&[0xF0, 0x7D, 0x00, 0x3E], &count[..], &counted, &[sum, 0xF7]].concat()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    UNIT.with_borrow_mut(|unit| {
        let midi = Wire::Midi(MidiPort::One);
        for wire in [Wire::Udp, Wire::Osc, Wire::Psn, midi] {
            unit.receive(wire, bytes);
        }
        for block in bytes.split(|&byte| byte == 0xFF) {
            unit.receive(midi, &as_dump(block));
        }
        for report in unit.reports() {
            drop(report.to_string());
        }
    });
});
