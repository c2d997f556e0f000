//! The worst that hosts do.

use std::time::Duration;

use anyhow::Result;
use haasbox_tests::clap::{Bundle, LONGEST_BLOCK};
use haasbox_tests::messages::{msc_output, project, timax_level};
use haasbox_tests::{Rig, TIMEOUT};

use crate::signal::*;

#[test]
fn a_fade_carries_on_through_changes_of_rate_block_size_and_layout() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let mut processor = plugin.activate_offline(48_000)?;
    rig.say(&["input 1 level off over 60 s"])?;
    let mut before = levels_after(&mut processor, &[])?[0];
    for (hertz, frames, layout) in
        [(44_100, 32, "Stereo"), (192_000, 2048, "32 stereo pairs"), (96_000, 441, "64 channels")]
    {
        plugin.deactivate(processor);
        plugin.choose_layout(layout)?;
        plugin.set_max_frames(frames);
        processor = plugin.activate_offline(hertz)?;
        let level = levels_after(&mut processor, &[])?[0];
        // The unit keeps time while it is off, so how far the fade has got depends on this machine.
        assert!(level < before && level > 0.1 * before, "{before} to {level} at {hertz} Hz");
        before = level;
    }
    Ok(())
}

#[test]
fn blocks_can_be_empty_or_one_frame_or_longer_than_announced() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    for layout in ["64 channels", "32 stereo pairs"] {
        let mut plugin = bundle.plugin()?;
        plugin.choose_layout(layout)?;
        plugin.set_max_frames(64);
        let mut processor = plugin.activate_offline(48_000)?;
        for frames in [0, 1, 64, LONGEST_BLOCK, 0, 65] {
            let mut block = steady(64, frames);
            processor.process(&mut block, 0..frames, &[])?;
            assert_eq!(block, steady(64, frames), "{frames} frames of {layout}");
        }
    }
    Ok(())
}

#[test]
fn commands_pile_up_nowhere_while_processing_is_suspended() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let mut processor = plugin.activate(48_000)?;
    levels_after(&mut processor, &[])?;
    // Far more than any queue holds, with no word from the host that it has stopped.
    for _ in 0..400 {
        (0..100).try_for_each(|_| rig.send(b"do crosspoint 1 1 level -6 dB"))?;
        for _ in 0..100 {
            assert_eq!(rig.receive(TIMEOUT)?.as_deref(), Some(&b"ok"[..]));
        }
    }
    rig.send(&timax_level(1, 1, -20.0, 200))?;
    rig.catch_up()?;
    std::thread::sleep(Duration::from_secs(1));
    rig.catch_up()?;
    // The first block back may find the unit taken.
    levels_after(&mut processor, &[])?;
    std::thread::sleep(Duration::from_millis(20));
    assert_levels(&levels_after(&mut processor, &[])?[..1], &[0.1 * input_level(1)], "on waking");
    Ok(())
}

#[test]
fn eight_instances_run_at_once_and_each_answers_to_its_own_id() -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut instances = Vec::new();
    for id in 1..=8 {
        let mut plugin = bundle.plugin()?;
        let unit = format!("haasbox state 1\nmatrix diagonal\ndevice id {id} on\nend\n");
        plugin.load(&project(&unit))?;
        instances.push((id, plugin.activate_offline(48_000)?, plugin));
    }
    let mut output_1_off = msc_output(1, 0, 0);
    output_1_off[2] = 5;
    for (id, processor, _) in &mut instances {
        let expected = if *id == 5 { 0.0 } else { input_level(1) };
        assert_eq!(levels_after(processor, &[&output_1_off])?[0], expected, "ID {id}");
    }
    Ok(())
}
