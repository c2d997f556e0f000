//! Slow work keeps its place in the order, and a stop does not wait for it.

use std::fmt::Write;
use std::time::Instant;

use haasbox_bridge::Report;
use haasbox_unit::State;
use haasbox_unit::mixer::Switch;
use haasbox_unit::show::CueNumber;

use crate::rig::*;

fn muted(state: &State) -> u64 {
    state.mixer.switched(Switch::Mute).outputs.bits()
}

impl Live {
    fn say(&self, words: &str) {
        self.computer.send_to(format!("do {words}").as_bytes(), self.address).unwrap();
    }

    /// Plays blocks until `is_reached` says so of the state in one of them.
    fn play_until(&mut self, mut is_reached: impl FnMut(&State) -> bool) {
        let deadline = Instant::now() + 6 * PATIENCE;
        loop {
            let mut channels = [[0.0; 64]];
            let block = self.audio.block(&mut channels, 64);
            let has_ended = block.state().is_some_and(&mut is_reached);
            block.finish();
            if has_ended {
                return;
            }
            assert!(Instant::now() < deadline, "the state was never reached");
            std::thread::sleep(std::time::Duration::from_micros(500));
        }
    }
}

#[test]
fn what_is_sent_after_open_show_acts_on_the_new_show() {
    let folder = tempfile::tempdir().unwrap();
    let mut text = String::from("format = 1\nsetup.do = 'output 3 mute'\n");
    for cue in 7..2000 {
        writeln!(text, "[[cue]]\nnumber = '{cue}'\ndo = 'output 5 mute'").unwrap();
    }
    std::fs::write(folder.path().join("4 long.toml"), text).unwrap();
    let live = Live::new(settings());
    live.bridge.set_folder(folder.path());

    for words in ["open show 4", "output 3 unmute", "go"] {
        live.say(words);
    }
    for _ in 0..3 {
        assert_eq!(receive(&live.computer), b"ok");
    }
    let seen = live.bridge.inspect(|seen| (seen.state.show.current_cue, muted(&seen.state)));
    assert_eq!(seen, Some((Some(CueNumber::whole(7)), 0b10000)));
}

#[test]
fn what_is_sent_after_a_chase_acts_on_its_result() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("show.toml");
    let show = "format = 1\n[[cue]]\nnumber = '1'\ndo = 'output 1-2 mute'\n[[cue]]\nnumber = '2'";
    std::fs::write(&path, show).unwrap();
    let mut live = Live::new(settings());
    live.bridge.open_show(&path).unwrap();
    live.say("chase 2");
    live.say("output 1 unmute");
    live.play_until(|state| state.show.current_cue.is_some() && muted(state) == 0b10);
}

/// The show's file is a named pipe, so opening it takes exactly as long as the test likes.
#[cfg(unix)]
mod stalled {
    use std::fs::File;
    use std::io::Write;
    use std::thread;

    use haasbox_bridge::Bridge;
    use haasbox_unit::Channel;

    use super::*;

    const SHOW: &str = "format = 1\nname = 'Slow'\nsetup.do = 'output all unmute'\n\
        [[cue]]\nnumber = '1'\ndo = 'output 1-2 unmute'";

    /// Runs `meanwhile` while the show is being read, and then lets it open.
    fn while_opening(bridge: &Bridge, meanwhile: impl FnOnce()) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("slow.toml");
        assert!(std::process::Command::new("mkfifo").arg(&path).status().unwrap().success());
        thread::scope(|scope| {
            scope.spawn(|| bridge.open_show(&path).unwrap());
            // This returns once the loader has opened the other end.
            let mut pipe = File::options().write(true).open(&path).unwrap();
            meanwhile();
            pipe.write_all(SHOW.as_bytes()).unwrap();
        });
    }

    #[test]
    fn all_off_acts_and_is_answered_while_a_show_opens_and_the_show_does_not_undo_it() {
        let mut live = Live::new(settings());
        while_opening(&live.bridge, || {
            live.say("all off");
            assert_eq!(receive(&live.computer), b"ok");
            assert_eq!(live.bridge.inspect(|seen| muted(&seen.state)), Some(u64::MAX));
            assert_eq!(live.ask(GET_MUTES)[..2], hex("7506"));
        });
        live.play_until(|state| {
            assert_eq!(muted(state), u64::MAX);
            state.show.name.as_str() == "Slow"
        });
    }

    #[test]
    fn no_block_is_heard_between_the_commands_that_waited_and_the_stop_behind_them() {
        let Live { bridge, mut audio, address, computer } = Live::new(settings());
        while_opening(&bridge, || {
            for _ in 0..20 {
                bridge.submit(haasbox_protocol::words::parse("output all unmute").unwrap());
            }
            // MIDI Show Control's GO, which would otherwise start a new record for RESTORE.
            computer.send_to(&hex("F0 7F 7F 02 10 01 F7"), address).unwrap();
            computer.send_to(b"do output 4 mute", address).unwrap();
            computer.send_to(b"do all off", address).unwrap();
            assert_eq!(receive(&computer), b"ok");
            // From here on the audio thread serves the commands, one in each of its tiny blocks.
            audio.block::<[f32; 0]>(&mut [], 0).finish();
        });
        let deadline = Instant::now() + PATIENCE;
        let mut mutes_to_come = 21;
        while mutes_to_come > 0 {
            let block = audio.block::<[f32; 0]>(&mut [], 0);
            assert!(block.state().is_none_or(|state| muted(state) == u64::MAX));
            block.finish();
            let is_mute =
                |report: &Report| report.meaning().is_some_and(|words| words.contains("mute"));
            mutes_to_come -= bridge.reports().try_iter().filter(is_mute).count();
            assert!(Instant::now() < deadline, "the commands that waited never came");
        }
        bridge.submit(haasbox_protocol::words::parse("restore").unwrap());
        let seen = bridge.inspect(|seen| (seen.state.show.current_cue, muted(&seen.state)));
        assert_eq!(seen, Some((Some(CueNumber::whole(1)), 0b1000)));
    }

    #[test]
    fn a_question_waits_for_the_change_before_it_but_the_window_goes_on_until_there_is_one() {
        let live = Live::new(settings());
        while_opening(&live.bridge, || {
            live.bridge.probe(haasbox_unit::Side::Input, Channel::FIRST);
            assert!(live.bridge.refresh(Box::default()).recv_timeout(PATIENCE).is_ok());
            live.send("45040002 00000001");
            live.say("all off");
            live.send(GET_MUTES);
            assert_eq!(receive(&live.computer), b"ok");
        });
        assert_eq!(receive(&live.computer)[4..8], [0, 0, 1, 0]);
    }
}
