//! A bounce runs far faster than the disk is read for live play, and must lose none of a file.

use anyhow::Result;
use haasbox_tests::Rig;
use haasbox_tests::clap::{Bundle, LONGEST_BLOCK};
use haasbox_tests::scripted::ScriptedHost;
use hound::{SampleFormat, WavSpec, WavWriter};

const SECONDS: usize = 12;
const FRAMES: usize = SECONDS * 48_000;
const PLAY: &str = "playback 2 play \"saw.wav\"";

/// Never zero, so that a gap shows.
fn saw(frame: usize) -> f32 {
    0.25 + (frame % 1000) as f32 / 4096.0
}

/// A rig whose show folder holds that sound.
fn rig_with_a_file() -> Result<Rig> {
    let rig = Rig::new()?;
    let folder = rig.show_folder()?;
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
