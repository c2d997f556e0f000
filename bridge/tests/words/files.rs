//! Text files and scripts as editors save them.

use std::fs::{self, File};

use haasbox_media::text;
use haasbox_protocol::Wire;
use haasbox_protocol::script::{Line, Payload};
use haasbox_unit::{MidiPort, Time};
use tempfile::NamedTempFile;

use crate::parse;

fn file(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    file
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_text() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let saved: [Vec<u8>; 7] = [
        "café €\nend\n".into(),
        "\u{FEFF}café €\r\nend\r\n".into(),
        b"caf\xE9 \x80\rend\r\x1A".into(),
        utf16("\u{FEFF}café €\r\nend\r\n", u16::to_le_bytes),
        utf16("\u{FEFF}café €\nend\n", u16::to_be_bytes),
        utf16("café €\nend\n", u16::to_le_bytes),
        utf16("café €\nend\n", u16::to_be_bytes),
    ];
    for bytes in saved {
        assert_eq!(text::read(file(&bytes).path()).unwrap(), "café €\nend\n", "{bytes:?}");
    }
}

#[test]
fn a_file_that_gives_no_text_is_named() {
    let (audio, huge) = (file(b"RIFF\x24\0\0\0WAVEfmt \x10\0\0\0"), file(""));
    File::create(&huge).unwrap().set_len(text::MAX_BYTES + 1).unwrap();
    for (path, reason) in [(audio.path(), "not a text file"), (huge.path(), "256 MiB")] {
        let error = text::read(path).unwrap_err().to_string();
        assert!(error.starts_with(path.to_str().unwrap()) && error.contains(reason), "{error}");
    }
}

#[test]
fn a_script_is_played_in_order_of_time_and_then_of_line() {
    let script = file(
        "# A comment\n\n1 do go 2 # later\n0,5\tMIDI2 f0 7F,0x01\n  0 udp 4C04 00 00\n1 do go 1\n",
    );
    let line = |millis, payload| Line { time: Time::from_millis(millis), payload };
    let expected = [
        (5, line(0, Payload::Raw(Wire::Udp, vec![0x4C, 4, 0, 0]))),
        (4, line(500, Payload::Raw(Wire::Midi(MidiPort::Two), vec![0xF0, 0x7F, 1]))),
        (3, line(1000, Payload::Do(parse("go 2").into()))),
        (6, line(1000, Payload::Do(parse("go 1").into()))),
    ];
    assert_eq!(haasbox_show::script::read(script.path()).unwrap(), expected);
}

#[test]
fn each_bad_line_of_a_script_is_named_with_its_remedy() {
    let script =
        file("0 do go\ndo go\n1 input 1 mute\n2 udp 4C0\n3 midi1 FO\n-1 do go\nAct 2\n4;do;go\n");
    let error = haasbox_show::script::read(script.path()).unwrap_err().to_string();
    let reasons = [
        "its seconds",
        "\"do\" for words",
        "takes two",
        "'O' is not",
        "negative",
        "found \"Act\"",
        "found \";do;go\"",
    ];
    assert_eq!(error.lines().count(), reasons.len());
    for ((number, fault), reason) in (2..).zip(error.lines()).zip(reasons) {
        let place = format!("{}, line {number}: ", script.path().display());
        assert!(fault.starts_with(&place) && fault.contains(reason), "{fault}");
    }
}
