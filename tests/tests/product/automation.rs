//! What parameters do to the sound, in the CLAP.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;

use anyhow::Result;
use haasbox_tests::Rig;
use haasbox_tests::clap::{Bundle, Setting};

use crate::session::{Session, with_session};
use crate::signal::*;

#[test]
fn a_change_takes_effect_on_its_own_sample() -> Result<()> {
    with_session(|Session { mut processor, mut plugin }, _, _| {
        let offsets = [0, 1, 97, 97, 300, 511];
        for (output, offset) in (1..).zip(offsets) {
            processor.automate(offset, plugin.typed(&format!("Output {output} level"), "off")?);
        }
        let mut sound = steady(64, 1024);
        processor.process(&mut sound, 0..512, &[])?;
        processor.process(&mut sound, 512..1024, &[])?;
        for (output, (sound, offset)) in (1..).zip(sound.iter().zip(offsets)) {
            let last_full = sound.iter().rposition(|&sample| sample == input_level(output));
            assert_eq!((last_full, sound[1023]), (Some(offset), 0.0), "output {output}");
        }
        Ok(())
    })
}

#[test]
fn levels_mutes_groups_master_and_bypass_do_what_they_say() -> Result<()> {
    with_session(|mut session, rig, _| {
        rig.say(&["group 3 members output 5", "group 32 members input 6"])?;
        let heard = session.enter(&[
            ("Input 1 level", "-6"),
            ("Input 2 mute", "on"),
            ("Output 3 level", "4.5"),
            ("Output 64 mute", "on"),
            ("Group 3 level", "-20"),
            ("Group 32 mute", "on"),
            ("Master level", "-3"),
        ])?;
        let mut expected: Vec<_> = straight_through(64).iter().map(|x| x * gain(-3.0)).collect();
        let gains = [gain(-6.0), 0.0, gain(4.5), 1.0, gain(-20.0), 0.0];
        expected.iter_mut().zip(gains).for_each(|(level, gain)| *level *= gain);
        expected[63] = 0.0;
        assert_levels(&heard, &expected, "as set");
        assert_levels(&session.enter(&[("Bypass", "on")])?, &straight_through(64), "in bypass");
        assert_levels(&session.enter(&[("Bypass", "off")])?, &expected, "after it");
        Ok(())
    })
}

#[test]
fn a_position_sets_when_each_loudspeaker_speaks_and_a_width_spreads_it() -> Result<()> {
    with_session(|mut session, rig, _| {
        rig.say(&["speaker 1 at 0 0 0", "speaker 2 at 8 0 0"])?;
        session.enter(&[("Input 1 x", "2"), ("Input 1 y", "6"), ("Input 1 z", "3")])?;
        session.enter(&[("Output 2 delay", "10 ms")])?;
        let response = impulse_response(&mut session.processor)?;
        let [near, far] = [0, 1].map(|output| echoes_in(&response[output])[0]);
        // The loudspeakers are 7 m and 9 m away, and sound goes 343.2 m in a second.
        let expected = (2.0_f32 / 343.2 * 48_000.0).round() as usize + 480;
        assert!((far.0 - near.0).abs_diff(expected) <= 1, "{near:?} and {far:?}");
        assert!(near.1 > 2.0 * far.1);

        session.enter(&[("Input 1 width", "100%")])?;
        let response = impulse_response(&mut session.processor)?;
        let [near, far] = [0, 1].map(|output| echoes_in(&response[output])[0].1);
        assert!(near < gain(1.0) * far, "{near} and {far}");
        Ok(())
    })
}

#[test]
fn a_send_feeds_a_reverb_whose_controls_shape_its_tail() -> Result<()> {
    let tail = |entries: &[(&str, &str)]| {
        let mut energy = 0.0;
        with_session(|mut session, _, _| {
            session.enter(&[&[("Reverb 2 preset", "room")], entries].concat())?;
            session.processor.reset();
            let response = impulse_response(&mut session.processor)?;
            energy = response[9][3000..].iter().map(|sample| sample * sample).sum::<f32>();
            Ok(())
        })
        .map(|()| energy)
    };
    let sent = ("Input 1 send 2", "0");
    let usual = tail(&[sent])?;
    assert!(usual > 0.0);
    assert_eq!(tail(&[("Input 1 send 1", "0")])?, 0.0);
    assert!((tail(&[sent, ("Reverb 2 level", "-22")])? / usual - 0.1).abs() < 1e-3);
    assert!(tail(&[sent, ("Reverb 2 decay", "0.1")])? < usual / 10.0);
    assert_eq!(tail(&[sent, ("Reverb 2 pre-delay", "100")])?, 0.0);
    Ok(())
}

#[test]
fn slots_drive_crosspoints_and_eq_and_their_assignments_are_saved() -> Result<()> {
    with_session(|mut session, _, bundle| {
        let mut expected = straight_through(64);
        let heard = session.enter(&[
            ("Slot 1 target", "Crosspoint level"),
            ("Slot 1 channel", "64"),
            ("Slot 1 output or band", "2"),
            ("Slot 2 target", "Output EQ shape"),
            ("Slot 2 channel", "7"),
            ("Slot 3 target", "Output EQ gain"),
            ("Slot 3 channel", "7"),
        ])?;
        assert_levels(&heard, &expected, "an assignment alone changes nothing");

        let mut session = session.reopen(bundle)?;
        let values =
            [("Slot 1 value", "-6"), ("Slot 2 value", "low shelf"), ("Slot 3 value", "-9")];
        expected[1] += gain(-6.0) * input_level(64);
        expected[6] *= gain(-9.0);
        assert_levels(&session.enter(&values)?, &expected, "with two slots on one band");
        Ok(())
    })
}

#[test]
fn the_headphones_switch_lets_a_stereo_track_hear_a_loudspeaker_that_it_lacks() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    plugin.choose_layout("Stereo")?;
    let mut session = Session::start(plugin)?;
    rig.say(&["speaker 40 at 2 0 0", "crosspoint 1 40 level 0 dB"])?;
    let mut ears = |entries: &[(&str, &str)]| -> Result<Vec<f32>> {
        session.enter(entries)?;
        let energy = |ear: &Vec<f32>| ear.iter().map(|sample| sample * sample).sum();
        Ok(impulse_response(&mut session.processor)?.iter().map(energy).collect())
    };
    let heard = ears(&[("Headphones", "on")])?;
    assert!(heard[0] > 0.0 && heard[1] > 2.0 * heard[0], "it is not on the right: {heard:?}");
    assert!((ears(&[("Headphones level", "10")])?[1] / heard[1] - 10.0).abs() < 0.01);
    assert_eq!(ears(&[("Headphones", "off")])?, [1.0, 0.0]);
    Ok(())
}

#[test]
fn a_repeated_value_does_nothing() -> Result<()> {
    with_session(|mut session, rig, _| {
        session.enter(&[("Output 1 level", "-17.31"), ("Reverb 1 decay", "7.77")])?;
        rig.say(&["output 1-64 level -6 dB", "input 2 mute on", "reverb 1 decay 1 s"])?;
        let expected = session.enter(&[])?;
        let unit = |session: &mut Session| crate::project::unit_text(&session.plugin.save()?);
        let before = unit(&mut session)?;
        assert_levels(&session.repeat()?, &expected, "after every value again");
        assert_eq!(unit(&mut session)?, before);
        Ok(())
    })
}

#[test]
fn loading_changes_no_saved_level_even_beside_a_running_audio_thread() -> Result<()> {
    with_session(|mut session, rig, _| {
        // Two projects with one sound, and with every output's parameter somewhere else.
        let mut projects = Vec::new();
        for level in ["-40", "10"] {
            let names: Vec<_> = (1..=64).map(|output| format!("Output {output} level")).collect();
            session.enter(&names.iter().map(|name| (name.as_str(), level)).collect::<Vec<_>>())?;
            rig.say(&["output 1-64 level 0 dB"])?;
            session.enter(&[])?;
            projects.push(session.plugin.save()?);
        }
        let (Session { processor, plugin }, done) = (&mut session, AtomicBool::new(false));
        thread::scope(|scope| {
            let audio = scope.spawn(|| -> Result<()> {
                while !done.load(SeqCst) {
                    let mut sound = steady(64, 16);
                    processor.process(&mut sound, 0..16, &[])?;
                    assert!(sound == steady(64, 16), "a load was heard");
                }
                Ok(())
            });
            let loaded = projects.iter().cycle().take(40).try_for_each(|state| plugin.load(state));
            done.store(true, SeqCst);
            loaded.and(audio.join().expect("the sound stays the same"))
        })?;
        assert_levels(&session.repeat()?, &straight_through(64), "afterwards");
        Ok(())
    })
}

#[test]
fn a_change_made_while_the_plugin_is_off_is_saved() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let (mut first, mut second) = (bundle.plugin()?, bundle.plugin()?);
    first.enter(&[("Output 1 level", "-12")])?;
    second.load(&first.save()?)?;
    let heard = Session::start(second)?.enter(&[])?;
    assert_levels(&heard[..1], &[gain(-12.0) * input_level(1)], "once reopened");
    Ok(())
}

#[test]
fn a_bounce_equals_real_time_play_whatever_the_blocks() -> Result<()> {
    const FRAMES: usize = 12_000;
    let render = |offline: bool, block: usize| -> Result<Vec<f32>> {
        let rig = Rig::new()?;
        let bundle = Bundle::load(&rig)?;
        let mut plugin = bundle.plugin()?;
        plugin.choose_layout("8 channels")?;
        let lanes = ["Input 1 x", "Input 2 level", "Output 2 delay", "Master level"];
        let lanes = lanes.map(|name| plugin.parameter(name).unwrap().id);
        let mut processor =
            if offline { plugin.activate_offline(48_000)? } else { plugin.activate(48_000)? };
        rig.say(&["speaker 1 at -4 0 0", "speaker 2 at 4 0 0"])?;
        // In real time, the first block after a rest may find the unit taken.
        while levels_after(&mut processor, &[])?[0] == 0.0 {}
        processor.reset();

        let tone = |input| (0..FRAMES).map(|n| (0.03 * (input * n) as f32).sin() / 4.0).collect();
        let mut sound: Vec<Vec<f32>> = (1..=8).map(tone).collect();
        for start in (0..FRAMES).step_by(block) {
            let frames = start..FRAMES.min(start + block);
            for frame in frames.clone().filter(|frame| frame % 53 == 0) {
                let value = 0.5 + 0.05 * (frame as f64 / 1500.0).sin();
                let lane = frame / 53 % 4;
                let offset = [0.0, 0.3, -0.3, 0.3][lane];
                processor.automate(frame - start, Setting(lanes[lane], value + offset));
            }
            processor.process(&mut sound, frames, &[])?;
        }
        Ok(sound.concat())
    };
    let bounce = render(true, 4096)?;
    assert!(bounce[FRAMES - 500..FRAMES].iter().any(|sample| sample.abs() > 0.02));
    for block in [1, 97, 512] {
        let apart = render(false, block)?.into_iter().zip(&bounce).map(|(a, b)| (a - b).abs());
        assert!(apart.fold(0.0, f32::max) < 1e-5, "in blocks of {block}");
    }
    Ok(())
}
