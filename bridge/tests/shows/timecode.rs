//! List clocks, MIDI Time Code as real gear sends it, and the generator.

use haasbox_unit::{MidiPort, Time};

use crate::rig::{Rig, cues};

fn timed(list: &str, timecodes: &[&str]) -> Rig {
    let cues =
        (1..).zip(timecodes).map(|(n, at)| cues(&n.to_string(), &format!("timecode = '{at}'")));
    Rig::new(&format!("[[list]]\nnumber = 1\n{list}\n{}", cues.collect::<String>()))
}

/// Quarter frames at 25 fps, 10 ms apart.
#[derive(Clone, Copy, Default)]
struct Sender {
    /// Each piece tells of the frame in which it is sent, not that of the first of its eight.
    tears: bool,
    /// Messages are up to this early or late, in seconds.
    jitter: f64,
}

impl Sender {
    fn play(self, rig: &mut Rig, first_frame: u64, frames: u64) {
        let (start, mut random) = (rig.state().now.seconds(), fastrand::Rng::with_seed(1));
        for quarter in 0..frames * 4 {
            let piece = quarter % 8;
            let frame = first_frame + if self.tears { quarter / 4 } else { quarter / 8 * 2 };
            let fields = [frame % 25, frame / 25 % 60, frame / 1500 % 60, (frame / 90_000) | 0x20];
            let nibble = fields[piece as usize / 2] >> (piece % 2 * 4) & 15;
            let due = start + quarter as f64 / 100.0 + self.jitter * (2.0 * random.f64() - 1.0);
            rig.until(Time::from_seconds(due))
                .say(&format!("midi1 F1 {:02X}", piece << 4 | nibble));
        }
        rig.until(Time::from_seconds(start + frames as f64 / 25.0));
    }
}

#[test]
fn a_list_clock_fires_what_it_passes_and_not_what_it_jumps() {
    let mut rig = timed("", &["00:00:00:00", "00:00:01:15", "00:00:05:00", "01:00:00:00"]);
    assert_eq!(rig.wait(1.0).say("clock start").wait(2.0).fired(), "1@1 2@2.5");
    assert_eq!(rig.say("clock set 00:59:59:00").wait(2.0).fired(), "4@4");
    assert_eq!(rig.say("go jam 2").wait(4.0).fired(), "2@5 3@8.5");
}

#[test]
fn drop_frame_keeps_to_the_wall_clock() {
    // An hour of it is 107,892 frames of 1001/30000 s.
    let mut rig = timed("rate = 29.97", &["00:01:00;02", "01:00:00;00"]);
    assert_eq!(rig.say("clock start").wait(3601.0).fired(), "1@60.06 2@3599.996");
}

#[test]
fn a_slave_list_stands_by_for_the_next_cue_after_a_jump() {
    let times = ["00:00:10:00", "00:00:20:00", "00:00:30:00"];
    let mut rig = timed("slave = true", &times);
    for (to, standby) in [("25:00", "3"), ("20:10", "2"), ("59:00", "2"), ("01:00", "1")] {
        assert_eq!(rig.say(&format!("clock set 00:00:{to}")).standby(), standby, "{to}");
    }
    assert_eq!(timed("", &times).say("clock set 00:00:25:00").standby(), "1");
}

#[test]
fn incoming_code_is_followed_only_by_a_list_that_chases() {
    let mut rig = timed("", &["01:00:00:00", "01:00:01:05"]);
    Sender::default().play(&mut rig, 90_000, 50);
    assert_eq!(rig.wait(1.0).fired(), "");
    rig.say("midi1 F0 7F 7F 02 10 19 F7");
    Sender::default().play(&mut rig, 90_000, 50);
    // The first cue is where the code begins, and goes as soon as a whole time has come.
    assert_eq!(rig.fired(), "1@3.07 2@4.2");
}

#[test]
fn jitter_is_smoothed() {
    let mut rig = timed("clock = 'mtc'", &["00:00:02:00", "00:00:03:00", "00:00:04:00"]);
    Sender { jitter: 0.004, tears: false }.play(&mut rig, 0, 120);
    let errors: Vec<_> = (2..).zip(rig.timed()).map(|(due, (_, at))| at - f64::from(due)).collect();
    assert!(errors.len() == 3 && errors.iter().all(|error| error.abs() < 0.002), "{errors:?}");
}

#[test]
fn a_time_torn_by_the_turn_of_a_minute_is_not_believed() {
    // The eight pieces that begin at 00:00:59:24 read 00:01:59:24.
    for first in [1449, 1499] {
        let mut rig = timed("clock = 'mtc'", &["00:01:01:00", "00:01:59:24", "00:02:00:01"]);
        Sender { tears: true, jitter: 0.0 }.play(&mut rig, first, 100);
        assert_eq!(rig.fired(), format!("1@{}", (1525 - first) as f64 / 25.0));
    }
}

#[test]
fn no_cue_is_lost_in_a_dropout_and_none_goes_after_a_stop() {
    let mut rig = timed("clock = 'mtc'", &["00:00:02:03", "00:00:05:00", "00:00:09:00"]);
    Sender::default().play(&mut rig, 0, 50);
    Sender::default().play(rig.wait(0.24), 56, 44);
    Sender::default().play(rig.wait(2.0), 150, 50);
    assert_eq!(rig.wait(10.0).fired(), "1@2.12 2@6.07");
    let incoming = rig.state().clocks.incoming;
    assert!(!incoming.watch.is_running());
    assert_eq!(incoming.timecode(rig.state().now).to_string(), "00:00:07:24.75");
}

#[test]
fn a_jump_with_or_without_a_full_frame_skips_cues_and_rearms_them() {
    let mut rig = timed("clock = 'mtc'", &["00:00:01:00", "00:00:30:00", "00:01:01:00"]);
    Sender::default().play(&mut rig, 0, 50);
    Sender::default().play(&mut rig, 1500, 50);
    rig.say("midi1 F0 7F 7F 01 01 20 00 01 00 F7").wait(1.0);
    Sender::default().play(&mut rig, 25, 10);
    assert_eq!(rig.fired(), "1@1 3@3 1@5");
}

#[test]
fn the_generator_sends_quarter_frames_on_port_2_at_each_rate() {
    let rates = [
        ("24 fps", 24.0, 22, 0),
        ("25 fps", 25.0, 23, 0),
        ("30 drop", 30.0 / 1.001, 28, 2),
        ("30 fps", 30.0, 28, 0),
    ];
    for (code, (rate, per_second, frame, next)) in (0..).zip(rates) {
        let sent =
            Rig::new("").say(&format!("generator run 17:00:59:{frame} at {rate}")).wait(0.5).sent();
        let hours = [0x61, 0x71 | code << 1];
        let first = [frame & 15, 0x11, 0x2B, 0x33, 0x40, 0x50, hours[0], hours[1]];
        let second = [next, 0x10, 0x20, 0x30, 0x41, 0x50, hours[0], hours[1]];
        for (quarter, byte) in [first, second].concat().into_iter().enumerate() {
            let due = Time::from_seconds(quarter as f64 / 4.0 / per_second);
            assert_eq!(sent[quarter], (due, MidiPort::Two, vec![0xF1, byte]), "{rate}");
        }
    }
}

#[test]
fn a_list_can_follow_the_generator_which_an_audiobox_must_enable_first() {
    let mut rig = timed("clock = 'generator'", &["00:00:01:00"]);
    assert_eq!(rig.say("enabled generator start").wait(2.0).sent(), []);
    assert_eq!(rig.say("generator enable 25 fps;clock start").wait(2.0).fired(), "1@3");
}
