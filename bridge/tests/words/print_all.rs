//! Everything that explains or prints a message. The fuzz target `explain` runs this file too.

use std::net::SocketAddr;

use haasbox_bridge::{Heard, Report, Verdict};
use haasbox_protocol::script::Line;
use haasbox_protocol::words::{self, Words};
use haasbox_protocol::{MidiStream, Wire, midi, psn, service, timax};
use haasbox_unit::{MidiPort, Origin, SampleRate, Time};

const RATE: SampleRate = SampleRate::HZ_48000;

/// C0, DEL, C1, and the characters of Unicode's bidirectional algorithm that reorder text.
fn is_dangerous(character: char) -> bool {
    matches!(u32::from(character), ..0x20 | 0x7F..0xA0 | 0x202A..=0x202E | 0x2066..=0x2069)
}

#[track_caller]
pub(crate) fn assert_one_line(text: &str) {
    assert!(!text.contains(is_dangerous), "{text:?}");
}

#[track_caller]
fn assert_lines(text: &str) {
    assert_one_line(&text.replace('\n', " "));
}

/// Prints `bytes` in every way, and checks that a terminal could be shown the results.
pub(crate) fn print_all(bytes: &[u8]) {
    let on_ports = service::ALL.iter().flat_map(|service| service.split(bytes));
    for frame in on_ports.chain(MidiStream::default().split(bytes, Time::ZERO)) {
        frame.may_stop();
        match frame.explain(RATE) {
            Ok(text) => assert_lines(&text),
            Err(error) => assert_one_line(&error.to_string()),
        }
    }

    let (time, sender) = (Time::ZERO, SocketAddr::from(([127, 0, 0, 1], 9)));
    let networked = [Origin::Udp, Origin::Osc, Origin::Psn].map(|origin| origin(sender));
    for origin in networked.into_iter().chain([Origin::Host, Origin::Midi(MidiPort::One)]) {
        let (bytes, verdict) = (bytes.to_vec(), Verdict::Barred);
        let heard = Report::Heard(Heard { time, origin, bytes, command: None, verdict });
        assert_one_line(&heard.to_string());
    }
    for wire in Wire::ALL {
        assert_one_line(&Report::Sent { time, wire, bytes: bytes.to_vec() }.to_string());
    }

    assert_one_line(&midi::explain(bytes).unwrap_or_default());
    assert_one_line(&psn::explain(bytes).unwrap_or_default().concat());
    assert_lines(&timax::explain_reply(bytes).unwrap_or_default());
    if let Some(identity) = timax::Identity::read(bytes) {
        assert_one_line(&identity.to_string());
    }

    let text = String::from_utf8_lossy(bytes).into_owned();
    match words::parse(&text) {
        Ok(command) => assert_one_line(&Words(&command).to_string()),
        Err(error) => assert_one_line(&error.to_string()),
    }
    match text.parse::<Line>() {
        Ok(line) => assert_one_line(&line.to_string()),
        Err(error) => assert_one_line(&error.to_string()),
    }
    assert_one_line(&Verdict::Unread(text.clone()).to_string());
    assert_lines(&Report::Problem(text.clone()).to_string());
    assert_lines(&Report::Notice(text).to_string());
}
