//! A bounce runs far faster than the disk is read for live play, and must lose none of a file.

use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::Result;
use haasbox_tests::clap::{Bundle, LONGEST_BLOCK, Plugin, Processor};
use haasbox_tests::scripted::ScriptedHost;
use haasbox_tests::{Rig, wait_until};
use hound::{SampleFormat, WavSpec, WavWriter};

use crate::signal::{levels_after, steady};

const SECONDS: usize = 12;
const FRAMES: usize = SECONDS * 48_000;
const PLAY: &str = "playback 2 play \"saw.wav\"";

/// A show on the host's clock, which plays the file from the top of the timeline and again at 4 s.
const SHOW: &str = r#"
format = 1

[setup]
do = ["matrix straight through", "input 2 live level off"]

[[list]]
number = 1
clock = "host"

[[cue]]
number = "1"
timecode = "00:00:00:00"
do = ['playback 2 go "saw.wav"']

[[cue]]
number = "2"
timecode = "00:00:04:00"
do = ['playback 1 go "saw.wav"']
"#;

/// Never zero, so that a gap shows.
fn saw(frame: usize) -> f32 {
    0.25 + (frame % 1000) as f32 / 4096.0
}

/// A rig whose show folder holds that sound and that show.
fn rig_with_a_file() -> Result<Rig> {
    let rig = Rig::new()?;
    let folder = rig.show_folder()?;
    fs::write(folder.join("timed.toml"), SHOW)?;
    let sample_format = SampleFormat::Float;
    let spec = WavSpec { channels: 1, sample_rate: 48_000, bits_per_sample: 32, sample_format };
    let mut file = WavWriter::create(folder.join("saw.wav"), spec)?;
    (0..FRAMES + 48_000).try_for_each(|frame| file.write_sample(saw(frame)))?;
    file.finalize()?;
    Ok(rig)
}

#[test]
fn a_clap_bounce_holds_every_sample_of_a_file() -> Result<()> {
    let rig = rig_with_a_file()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    plugin.choose_layout("Stereo")?;
    let mut processor = plugin.activate_offline(48_000)?;
    let mut sound = vec![vec![0.0; FRAMES]; 2];
    processor.process(&mut sound, 0..128, &[])?;
    rig.say(&[PLAY])?;
    for start in (0..FRAMES).step_by(LONGEST_BLOCK) {
        processor.process(&mut sound, start..FRAMES.min(start + LONGEST_BLOCK), &[])?;
    }
    // A file may be faded in over its first 5 ms.
    assert_eq!((240..FRAMES).find(|&frame| sound[1][frame] != saw(frame)), None);
    Ok(())
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs a host that is set up on Linux")]
fn a_vst3_bounce_has_no_gap_though_the_plugin_is_not_told_of_it() -> Result<()> {
    let rig = rig_with_a_file()?;
    let mut host = ScriptedHost::dawdreamer(&rig)?;
    host.order("levels")?;
    rig.say(&[PLAY])?;
    let least: f32 = host.order(&format!("bounce {}", SECONDS - 2))?.parse()?;
    assert_eq!(least, saw(0));
    Ok(())
}

/// The first frame at which `sound` is not the file from its beginning.
fn first_flaw(sound: &[f32]) -> Option<usize> {
    (0..sound.len()).find(|&frame| sound[frame] != saw(frame))
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs a host that is set up on Linux")]
fn every_vst3_bounce_holds_every_sample_of_a_file_cued_at_the_top() -> Result<()> {
    let rig = rig_with_a_file()?;
    let mut host = ScriptedHost::dawdreamer(&rig)?;
    // Any answer shows that the plugin has been loaded.
    host.order("save")?;
    rig.say(&["open show timed"])?;
    for bounce in 1..=5 {
        if bounce == 5 {
            host.order("save")?;
            host.order("reopen")?;
        }
        let bytes = fs::read(host.order("export 2")?)?;
        let sound: Vec<_> = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
        assert_eq!((sound.len(), first_flaw(&sound)), (96_000, None), "bounce {bounce}");
    }
    Ok(())
}

/// A stereo instance that is not active, and has the timed show open.
fn with_timed_show(rig: &Rig, bundle: &Bundle) -> Result<Plugin> {
    let mut plugin = bundle.plugin()?;
    plugin.choose_layout("Stereo")?;
    let processor = plugin.activate_offline(48_000)?;
    rig.say(&["open show timed"])?;
    plugin.deactivate(processor);
    Ok(plugin)
}

#[test]
fn a_clap_bounce_holds_every_sample_though_the_host_grants_no_restart() -> Result<()> {
    let rig = rig_with_a_file()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = with_timed_show(&rig, &bundle)?;
    let mut processor = plugin.activate(48_000)?;
    // In real time, the first block after a rest may find the unit taken.
    while levels_after(&mut processor, &[])?[0] == 0.0 {}
    let mut sound = vec![vec![0.0; FRAMES]; 2];
    for start in (0..FRAMES).step_by(512) {
        processor.locate(start as f64 / 48_000.0, true);
        processor.process(&mut sound, start..start + 512, &[])?;
    }
    assert_eq!([first_flaw(&sound[1]), first_flaw(&sound[0][4 * 48_000..])], [None; 2]);
    Ok(())
}

#[test]
fn a_cue_on_a_loops_start_goes_on_its_sample_when_the_loop_turns_inside_a_block() -> Result<()> {
    const BLOCK: usize = 512;
    let seconds = |frames: usize| frames as f64 / 48_000.0;
    let rig = rig_with_a_file()?;
    let bundle = Bundle::load(&rig)?;
    // An offset of 375 frames is a whole number of CLAP's units of time, and the others are not.
    for (tempo, turn) in [(Some(120.0), 100), (Some(97.3), 375), (Some(120.0), 1), (None, 100)] {
        let mut plugin = with_timed_show(&rig, &bundle)?;
        let fader = plugin.typed("Output 9 level", "-6")?;
        let mut processor = plugin.activate_offline(48_000)?;
        if let Some(tempo) = tempo {
            processor.set_tempo(tempo);
        }
        // The file on channel 1 has ended by here, so nothing fades out over the loop's start.
        let before = 20 * 48_000;
        let mut sound = vec![vec![0.0; 8 * BLOCK]; 2];
        for start in (0..8 * BLOCK).step_by(BLOCK) {
            if start <= BLOCK {
                processor.locate(seconds(before + start), true);
            } else {
                processor.locate(4.0 + seconds(start - BLOCK - turn), true);
            }
            if start == BLOCK {
                processor.locate_within(turn, 4.0, true);
            }
            processor.automate(450, fader);
            processor.process(&mut sound, start..start + BLOCK, &[])?;
        }
        let (silence, file) = sound[0].split_at(BLOCK + turn);
        assert!(silence.iter().all(|&sample| sample == 0.0));
        assert_eq!(first_flaw(file), None, "at {turn}, with a tempo of {tempo:?}");
    }
    Ok(())
}

/// Whether the unit's time passes between blocks, which it does not in a bounce.
fn keeps_its_own_time(rig: &Rig, processor: &mut Processor) -> Result<bool> {
    processor.stop();
    rig.say(&["input 1 level 0 dB", "input 1 level off over 0.2 s"])?;
    thread::sleep(Duration::from_millis(300));
    // Output 2 shows that the block has not found the unit taken.
    let levels = levels_after(processor, &[])?;
    Ok(levels[0] == 0.0 && levels[1] > 0.0)
}

#[test]
fn a_host_that_goes_on_in_real_time_after_a_bounce_is_live_without_a_restart() -> Result<()> {
    for is_stated in [false, true] {
        let rig = Rig::new()?;
        let bundle = Bundle::load(&rig)?;
        let mut plugin = bundle.plugin()?;
        plugin.choose_layout("Stereo")?;
        let mut processor =
            if is_stated { plugin.activate_offline(48_000)? } else { plugin.activate(48_000)? };
        wait_until("a bounce to be taken for one", || {
            for _ in 0..50 {
                levels_after(&mut processor, &[])?;
            }
            Ok(!keeps_its_own_time(&rig, &mut processor)?)
        })?;
        // A busy machine may keep this host out of step with the clock for a while.
        wait_until("the bounce to end", || {
            let start = Instant::now();
            for block in 1..=70 {
                processor.process(&mut steady(2, 480), 0..480, &[])?;
                thread::sleep((block * Duration::from_millis(10)).saturating_sub(start.elapsed()));
            }
            keeps_its_own_time(&rig, &mut processor)
        })?;
    }
    Ok(())
}
