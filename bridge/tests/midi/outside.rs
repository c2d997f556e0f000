//! Other people's encoders drive the unit.

use haasbox_bridge::Verdict;

use crate::common::{hex, node};
use crate::rig::MIDI_1;
use crate::theatre::Theatre;

#[test]
#[cfg_attr(
    not(target_os = "linux"),
    ignore = "needs the outside encoders, which are set up on Linux"
)]
fn the_midi_show_control_package_runs_a_show() {
    let mut show = Theatre::new();
    show.audiobox("00 01 01");
    show.audiobox("00 70 01");
    show.msc("06 00 00 00 00");
    // For each command: the cues that it fires, a wait, and how far up cue 5's fade is then.
    let expected: [(&str, &[u8], f64, f32); 9] = [
        ("go 12.4", &[12], 0.1, 0.0),
        ("load 5", &[], 0.1, 0.0),
        ("go", &[5], 0.3, 0.3),
        ("stop", &[], 0.2, 0.3),
        ("resume", &[], 0.8, 1.0),
        ("all off", &[], 0.1, 0.0),
        ("restore", &[], 0.1, 1.0),
        ("go off", &[], 1.1, 0.0),
        ("reset", &[], 0.1, 0.0),
    ];
    let messages = node("show-control.js");
    assert_eq!(messages.lines().count(), expected.len());
    for (message, (name, cues, seconds, progress)) in messages.lines().zip(expected) {
        assert_eq!(show.feed(MIDI_1, &hex(message)), [Verdict::Applied], "{name}");
        assert_eq!(show.fired(), cues, "{name}");
        assert!((show.gain_after(seconds, 1, 1).sqrt() - progress).abs() < 0.01, "{name}");
    }
    assert_eq!(show.fires("01"), [1]);
}

#[test]
#[cfg_attr(
    not(target_os = "linux"),
    ignore = "needs the outside encoders, which are set up on Linux"
)]
fn timecode_from_jzz_fires_a_cue_on_its_frame_at_each_rate() {
    // From 01:00:59:00 to 01:01:00:05. Drop-frame code has no frames 0 and 1 in that minute.
    let rates = [(24.0, 29.0), (25.0, 30.0), (30.0 / 1.001, 33.0), (30.0, 35.0)];
    let streams = node("timecode.js");
    assert_eq!(streams.lines().count(), rates.len());
    for (stream, (rate, frames)) in streams.lines().zip(rates) {
        let mut show = Theatre::new();
        show.msc("19");
        for message in stream.split(' ').map(hex) {
            assert_eq!(show.feed(MIDI_1, &message), [Verdict::Applied]);
            if message[0] == 0xF1 {
                show.wait(0.25 / rate);
            }
        }
        let sent = show.sent();
        let [(seconds, _, ref announcement)] = sent[..] else { panic!("{rate}: {sent:?}") };
        assert_eq!(*announcement, [0xC0, 60]);
        assert!((seconds * rate - frames).abs() < 0.1, "{rate}: at frame {}", seconds * rate);
    }
}
