//! Datagrams that are not commands.

use haasbox_bridge::Verdict;

use crate::rig::{Rig, shorts, text};

#[test]
fn an_invalid_datagram_changes_nothing_and_is_told_exactly_what_is_wrong() {
    let too_many = format!("12040000 {} 0F00", shorts(65, &[]));
    let long_name = format!("86060000 {} 00000000", text("Seventeen letters"));
    let long_file = format!("21010000 00000000 {} 00000000", "61".repeat(61));
    let no_coefficients = "00".repeat(20);
    let low_band = format!("02040000 00000000 00 00 0000 000007CF 000003E8 {no_coefficients}");
    let narrow_band = format!("02040000 00000000 00 00 0000 000186A0 0000012B {no_coefficients}");
    let ninth_band = format!("02040000 00000008 00 00 0000 000186A0 000003E8 {no_coefficients}");
    let abrupt_loop = format!(
        "15010000 00000000 00000141 00000002 00000004 00000014 0000000A {} 00000000",
        text("bell")
    );
    let cases = [
        ("4C04", "a TiMax2 command cannot be 2 bytes long"),
        ("DEADBEEF 00", "TiMax2 has no command DEADBEEF"),
        ("4C040001 00000000", "TiMax2 has no command 4C040001"),
        ("4C040000", "SET MATRIX cannot be 4 bytes long"),
        ("4B040000 00000000", "ZERO DELAY cannot be 8 bytes long"),
        ("41030000 00000000 0000 00", "SET INPUT LEVEL cannot be 11 bytes long"),
        ("4C040000 00000002", "SET MATRIX: code is 2, but runs from 0 to 1"),
        ("45040040 00000001", "SET INPUT MUTE: the channel is 64, but runs from 0 to 63"),
        ("3B040080 00000001", "SET SIGNAL INVERT: the channel is 128, but runs from 0 to 127"),
        ("41030000 00000000 0000044D", "SET INPUT LEVEL: ampl is 1101, but runs from 0 to 1100"),
        (
            "41030000 FFFFFFFF 00000000",
            "SET INPUT LEVEL: ramp is 4294967295, but runs from 0 to 2147483647",
        ),
        ("1B040000 00002710", "SET OUTPUT DELAY: dly is 10000, but runs from 0 to 9999"),
        ("56040000 00000020", "CLEAR GROUP: group is 32, but runs from 0 to 31"),
        ("23040000 00000005 00000004", "PLAYBACK PAUSE: high is 4, but runs from 5 to 63"),
        (
            "12040000 0000 0500 0F00",
            "SET ALL IO CARD SOURCE: an amplitude is 1280, but runs from 0 to 1100",
        ),
        ("12040000 0000 0001", "SET ALL IO CARD SOURCE: the list must end with 0F00"),
        (&too_many, "SET ALL IO CARD SOURCE: the length of the list is 65, but runs from 0 to 64"),
        (
            "1F040000 00000000 01 00000000",
            "ASSIGN GROUP: the list must end with FF and four zero bytes",
        ),
        ("8D060000 A3F42C18", "REBOOT: A3F42C19 must follow the code"),
        (&long_name, "SET UNIT NAME: the length of the name is 17, but runs from 0 to 16"),
        ("86060000 E9 00000000", "SET UNIT NAME: the name is not UTF-8"),
        ("86060000 41424344", "SET UNIT NAME: it must end with four zero bytes"),
        (
            "1C040000 0000 0004 903C40 00000000",
            "TRANSMIT MIDI: len is not the number of bytes that follow it",
        ),
        ("83060000 00 1A 0C 01 01 00 00 00", "SET TIME: mn is 12, but runs from 0 to 11"),
        (
            "2C040000 00000001 00 00 00 19",
            "RUN MIDI TIMECODE GENERATOR: f is 25, but runs from 0 to 24",
        ),
        ("03040000 FFFD 00 00 00000000", "GO CUE: cn is 65533, but runs from 0 to 65532"),
        ("71060000 00000004", "GET CROSSPOINT LEVELS: startCh must be a multiple of 8"),
        ("57060000 00000001", "GET REVERB MOD TABLE: index must be 0, 1024, 2048 or 3072"),
        (
            "C4040000 00000000 000003E9",
            "SET REVERB MIX FADER GAIN: gain is 1001, but runs from 0 to 1000",
        ),
        ("21010000 00000000 00000000", "PLAYBACK GO: the file has no name"),
        (&long_file, "PLAYBACK GO: the length of the name is 61, but runs from 0 to 60"),
        // Each of these three has the length, and the zeros, of a narrower layout.
        (
            "3A040000 00000000 00000000 0000044D 00000000",
            "SET CROSSPOINT LEVEL: ampl is 1101, but runs from 0 to 1100",
        ),
        (
            "16040000 00000000 00000000 00002710 00000000",
            "SET CROSSPOINT DELAY: delay is 10000, but runs from 0 to 9999",
        ),
        (&abrupt_loop, "PLAYBACK GO LOOP: xfade is 4, but runs from 5 to 85"),
        (&low_band, "SET EQ: freq is 1999, but runs from 2000 to 2000000"),
        (&narrow_band, "SET EQ: bw is 299, but runs from 300 to 3000"),
        (&ninth_band, "SET EQ: band is 8, but runs from 0 to 7"),
    ];
    let mut rig = Rig::straight_through();
    let before = rig.unit.state().commands();
    for (datagram, reason) in cases {
        let Verdict::Invalid(invalid) = rig.verdict(datagram) else { panic!("took {datagram}") };
        assert_eq!(invalid.to_string(), reason);
    }
    assert_eq!(rig.unit.state().commands(), before);
    assert_eq!(rig.ask("6F060000").long(52) as usize, cases.len());
}
