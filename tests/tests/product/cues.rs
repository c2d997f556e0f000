//! A show in the CLAP, run from the host.

use std::time::Duration;
use std::{fs, thread};

use anyhow::Result;
use haasbox_tests::Rig;
use haasbox_tests::clap::Bundle;

use crate::session::Session;
use crate::signal::*;

/// Each cue feeds input 64 to one more output.
const SHOW: &str = r#"
format = 1
name = "Test"

[setup]
do = ["matrix straight through"]

[[image]]
number = 7
levels = [-6, -12]

[[cue]]
number = "1"
do = ["crosspoint 64 1 level 0 dB"]

[[cue]]
number = "2"
do = ["crosspoint 64 2 level 0 dB"]

[[cue]]
number = "2.5"
do = ["crosspoint 64 3 level 0 dB"]

[[cue]]
number = "9"
timecode = "00:00:10:00"
do = ["crosspoint 64 4 level 0 dB"]
"#;
const FOLLOW_THE_HOST: [&str; 2] = ["list 1 clock source host", "list 1 clock chase on"];

fn with_show(test: impl FnOnce(Session, &Rig, &Bundle) -> Result<()>) -> Result<()> {
    let rig = Rig::new()?;
    fs::write(rig.show_folder()?.join("test.toml"), SHOW)?;
    let bundle = Bundle::load(&rig)?;
    let session = Session::start(bundle.plugin()?)?;
    rig.say(&["open show test"])?;
    test(session, &rig, &bundle)
}

/// Which of the first four outputs carry input 64.
fn fired(levels: &[f32]) -> [bool; 4] {
    [0, 1, 2, 3].map(|output| levels[output] > input_level(64))
}

#[test]
fn go_fires_on_its_rising_edge_only_and_never_on_loading() -> Result<()> {
    with_show(|mut session, rig, bundle| {
        assert_eq!(fired(&session.enter(&[("GO", "on")])?), [true, false, false, false]);
        session.repeat()?;
        let heard = session.enter(&[("GO", "off"), ("Cue number", "2.5")])?;
        assert_eq!(fired(&heard), [true, false, false, false]);
        assert_eq!(fired(&session.enter(&[("GO", "on")])?), [true, false, true, false]);

        rig.say(&["crosspoint 64 3 level off"])?;
        let mut session = session.reopen(bundle)?;
        assert_eq!(fired(&session.repeat()?), [true, false, false, false]);

        session.enter(&[("GO", "off"), ("Cue number", "2")])?;
        let heard = session.enter(&[("GO", "on")])?;
        assert_eq!(fired(&heard), [true, true, false, false], "the show is open again");
        Ok(())
    })
}

#[test]
fn an_image_parameter_recalls_the_shows_definition() -> Result<()> {
    with_show(|mut session, _, _| {
        let heard = session.enter(&[("Input 64 image", "7")])?;
        let expected = [(1, -6.0), (2, -12.0)]
            .map(|(output, level)| input_level(output) + gain(level) * input_level(64));
        assert_levels(&heard[..2], &expected, "at the image");
        Ok(())
    })
}

#[test]
fn the_playhead_fires_a_timed_cue_on_its_sample() -> Result<()> {
    with_show(|mut session, rig, _| {
        rig.say(&FOLLOW_THE_HOST)?;
        let mut sound = steady(64, 9600);
        for start in (0..9600).step_by(64) {
            session.processor.locate(9.875 + start as f64 / 48_000.0, true);
            session.processor.process(&mut sound, start..start + 64, &[])?;
        }
        // The cue's own sample is where its fade starts from.
        let is_unchanged = |&sample: &f32| (sample - input_level(4)).abs() < 1e-6;
        assert_eq!(sound[3].iter().rposition(is_unchanged), Some(6000));
        Ok(())
    })
}

/// Plays a block of 512 frames with the playhead stopped at `seconds`, in which a fader moves twice.
/// Gives the outputs once they have settled.
fn move_a_fader_while_stopped(session: &mut Session, seconds: f64) -> Result<Vec<f32>> {
    let mut sound = steady(64, 512);
    for _ in 0..4 {
        session.processor.locate(seconds, false);
        for (offset, level) in [(100, "-3"), (375, "-6")] {
            session.processor.automate(offset, session.plugin.typed("Output 9 level", level)?);
        }
        for (input, channel) in (1..).zip(&mut sound) {
            channel.fill(input_level(input));
        }
        session.processor.process(&mut sound, 0..512, &[])?;
    }
    Ok(sound.iter().map(|channel| channel[511]).collect())
}

#[test]
fn a_parameter_in_mid_block_is_no_jump_of_a_stopped_playhead_but_a_small_jump_is() -> Result<()> {
    with_show(|mut session, rig, _| {
        rig.say(&FOLLOW_THE_HOST)?;
        session.processor.set_tempo(120.0);
        assert!(fired(&move_a_fader_while_stopped(&mut session, 11.0)?)[3]);
        // Each jump is as long as a block, as a piece of one, or shorter still.
        let mut seconds = 11.0;
        for jump in [512.0, 137.0, 100.0, 60.0] {
            rig.say(&["crosspoint 64 4 level off"])?;
            assert!(!fired(&move_a_fader_while_stopped(&mut session, seconds)?)[3], "chased");
            seconds += jump / 48_000.0;
            assert!(fired(&move_a_fader_while_stopped(&mut session, seconds)?)[3], "{jump}");
        }
        Ok(())
    })
}

#[test]
fn the_show_does_not_play_on_once_the_host_has_switched_the_plugin_off() -> Result<()> {
    with_show(|Session { mut processor, mut plugin }, rig, _| {
        rig.say(&FOLLOW_THE_HOST)?;
        processor.locate(9.99, true);
        processor.process(&mut steady(64, 64), 0..64, &[])?;
        plugin.deactivate(processor);
        // Twenty times as long as the cue was away.
        thread::sleep(Duration::from_millis(200));
        rig.catch_up()?;
        assert_eq!(fired(&Session::start(plugin)?.enter(&[])?), [false; 4]);
        Ok(())
    })
}
