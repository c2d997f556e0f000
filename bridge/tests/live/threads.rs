//! Commands and questions, with the audio thread there and away.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use assert_no_alloc::{assert_no_alloc, violation_count};
use haasbox_bridge::{Pace, Report};
use haasbox_unit::{Channel, SampleRate, Side};

use crate::rig::*;

#[test]
fn commands_apply_and_questions_are_answered_with_no_audio_at_all() {
    let live = Live::new(settings());
    live.bridge.deactivate();
    live.send("45040002 00000001");
    assert_eq!(live.ask(GET_MUTES)[4..8], [0, 0, 1, 0]);
}

#[test]
fn a_fade_runs_to_its_end_after_the_host_stops_without_a_word() {
    let mut live = Live::new(settings());
    live.gains();
    // SET INPUT LEVEL w/ NOTIFY over three frames, as MIDI in a datagram.
    let notice = live.ask("F0 7F 7F 02 10 06 10 00 00 7F 60 00 00 03 00 F7");
    assert_eq!(notice, hex("F0 00 00 40 02 7F 7F 2A 06 10 00 00 7F 60 00 00 03 00 F7"));
}

#[test]
fn a_get_sees_the_set_before_it_while_audio_runs_and_never_allocates() {
    let Live { bridge, mut audio, address, computer } = Live::new(settings());
    let done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        let audio_thread = scope.spawn(|| {
            let (mut channels, message) =
                ([[0.5; 64]; 64], hex("F0 7F 7F 02 10 06 00 08 05 01 F7"));
            while !done.load(Relaxed) {
                assert_no_alloc(|| {
                    let mut block = audio.block(&mut channels, 64);
                    block.midi(17, &message);
                    block.finish();
                });
                std::thread::sleep(Duration::from_micros(500));
            }
            violation_count()
        });
        let seen: Vec<_> = (0..40u8)
            .map(|round| {
                bridge.load(&bridge.save()).unwrap();
                computer.send_to(&hex(&format!("45040000 0000000{}", round % 2)), address).unwrap();
                computer.send_to(&hex(GET_MUTES), address).unwrap();
                receive(&computer)[4]
            })
            .collect();
        done.store(true, Relaxed);
        assert_eq!(seen, [0, 1].repeat(20));
        assert_eq!(audio_thread.join().unwrap(), 0);
    });
}

#[test]
fn as_many_messages_as_may_wait_arrive_whole_and_in_order() {
    let Live { bridge, mut audio, address, computer } = Live::new(settings());
    bridge.activate(SampleRate::HZ_48000, Pace::Offline);
    // Nothing is applied until this block ends.
    let block = audio.block::<[f32; 0]>(&mut [], 0);
    assert!(block.state().is_some());
    let datagrams: Vec<_> = (0..16_384).map(|n| hex(&format!("1B040000 {n:08X}"))).collect();
    for burst in datagrams.chunks(100) {
        for datagram in burst {
            computer.send_to(datagram, address).unwrap();
        }
        // The system's buffer is small; let the port's thread empty it.
        std::thread::sleep(Duration::from_millis(5));
    }
    block.finish();
    for datagram in datagrams {
        let heard = wait_for(&bridge, |report| match report {
            Report::Heard(heard) => Some(heard.bytes),
            _ => None,
        });
        assert_eq!(heard, datagram);
    }
}

#[test]
fn host_midi_takes_effect_on_its_own_frame() {
    let mut live = Live::new(settings());
    live.bridge.activate(SampleRate::HZ_48000, Pace::Offline);
    live.send(STRAIGHT_THROUGH);
    live.ask(GET_MUTES);
    live.gains();
    let mut channels = [[1.0; 512]];
    let mut block = live.audio.block(&mut channels, 512);
    block.midi(100, &hex("F0 7F 7F 02 10 06 00 07 00 01 F7"));
    block.finish();
    let [heard] = channels;
    assert_eq!((heard[99], heard[340]), (1.0, 0.0));
    assert!(heard[102] < 1.0);
}

#[test]
fn housekeeping_that_piles_up_in_an_idle_bounce_holds_up_no_question() {
    let live = Live::new(settings());
    live.bridge.activate(SampleRate::HZ_48000, Pace::Offline);
    // More than the unit's ring holds, and none of them is answered.
    for _ in 0..5000 {
        live.bridge.probe(Side::Input, Channel::FIRST);
    }
    let answer = live.bridge.refresh(Box::default()).recv_timeout(PATIENCE);
    // This frees a bridge that is stuck, so that the test fails rather than hangs.
    live.bridge.deactivate();
    assert!(answer.is_ok());
}

#[test]
fn the_state_outlives_deactivation_and_a_change_of_rate() {
    let mut live = Live::new(settings());
    live.send(STRAIGHT_THROUGH);
    live.send("46040001 00000001");
    live.ask(GET_MUTES);
    live.bridge.deactivate();
    assert_eq!(live.gains(), [0.0, 0.0]);
    live.bridge.activate(SampleRate::new(44_100).unwrap(), Pace::RealTime);
    assert_eq!(live.gains(), [1.0, 0.0]);
}

#[test]
fn time_runs_again_after_a_guessed_bounce_has_ended_without_a_word() {
    let mut live = Live::new(settings());
    live.audio.set_pace(Pace::Offline);
    live.gains();
    // SET INPUT LEVEL w/ NOTIFY over three frames.
    assert_eq!(live.ask("F0 7F 7F 02 10 06 10 00 00 7F 60 00 00 03 00 F7")[7], 0x2A);
}
