//! `cargo xtask demo`: plays a short scene through the real CLAP bundle, under real datagrams and
//! MIDI Show Control, and leaves the sound and an account of it in the folder that it is given.

mod house;
mod scene;
mod sounds;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use haasbox_tests::Rig;
use haasbox_tests::clap::Bundle;
use hound::{SampleFormat, WavSpec, WavWriter};

use house::SPEAKERS;
use scene::{Cue, Messages};

const RATE: usize = 48_000;
const BLOCK: usize = 128;

fn main() -> Result<()> {
    let folder = PathBuf::from(env::args_os().nth(1).context("usage: demo FOLDER")?);
    let cues = scene::cues();
    let speakers = perform(&cues, &[])?;
    let ears = perform(&cues, &[("Headphones", "on"), ("Headphones level", "12 dB")])?;

    fs::create_dir_all(&folder)?;
    let [headphones_file, speakers_file, summary_file] =
        ["headphones.wav", "loudspeakers.wav", "summary.txt"].map(|name| folder.join(name));
    write_wav(&headphones_file, &ears[..2])?;
    write_wav(&speakers_file, &speakers)?;
    let summary = summarise(&cues, &speakers)?;
    fs::write(&summary_file, &summary)?;

    println!("\n{summary}");
    println!("On headphones:      {}", headphones_file.display());
    println!("Each loudspeaker:   {}", speakers_file.display());
    println!("This summary:       {}", summary_file.display());
    let ends = [scene::WALK.start - 1, scene::WALK.end].map(|second| loudest(&speakers, second));
    ensure!(ends == [1, SPEAKERS], "the voice did not cross: it went from {ends:?}");
    Ok(())
}

/// Runs the scene as a bounce, which gives the same sound on any machine. Gives the outputs.
fn perform(cues: &[Cue], parameters: &[(&str, &str)]) -> Result<Vec<Vec<f32>>> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    plugin.choose_layout(&format!("{SPEAKERS} channels"))?;
    plugin.enter(parameters)?;
    let mut processor = plugin.activate_offline(RATE as u32)?;
    house::plan().iter().try_for_each(|words| rig.say(&[words]))?;

    let frames = scene::SECONDS * RATE;
    let mut sound = vec![sounds::singer(frames), sounds::bells(frames)];
    sound.resize(SPEAKERS, vec![0.0; frames]);
    for start in (0..frames).step_by(BLOCK) {
        let block = start..frames.min(start + BLOCK);
        let mut midi = Vec::new();
        for cue in cues.iter().filter(|cue| block.contains(&(cue.second * RATE))) {
            match &cue.messages {
                Messages::Udp(datagrams) => {
                    datagrams.iter().try_for_each(|datagram| rig.send(datagram))?;
                    rig.catch_up()?;
                }
                Messages::Midi(messages) => {
                    midi.extend(
                        messages.iter().map(|bytes| (cue.second * RATE - start, &bytes[..])),
                    );
                }
            }
        }
        processor.process(&mut sound, block, &midi)?;
    }
    Ok(sound)
}

/// As 16-bit PCM, which every player takes.
fn write_wav(path: &Path, channels: &[Vec<f32>]) -> Result<()> {
    let spec = WavSpec {
        channels: channels.len() as u16,
        sample_rate: RATE as u32,
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    let failure = || format!("cannot write {}", path.display());
    let mut file = WavWriter::create(path, spec).with_context(failure)?;
    for sample in (0..channels[0].len()).flat_map(|frame| channels.iter().map(move |c| c[frame])) {
        ensure!(sample.abs() < 1.0, "{} would clip", path.display());
        file.write_sample((sample * f32::from(i16::MAX)).round() as i16)?;
    }
    file.finalize().with_context(failure)
}

/// The cues, beside the level that was measured on each loudspeaker in each second.
fn summarise(cues: &[Cue], speakers: &[Vec<f32>]) -> Result<String> {
    let mut text = String::from(
        "Haasbox.clap played a scene over a row of loudspeakers, in a CLAP host.\n\
         Input 1 is a singer and input 2 a set of bells. The figures are the RMS level of\n\
         each output in dB below full scale, with a star on the loudest.\n\n  s",
    );
    (1..=SPEAKERS).try_for_each(|speaker| write!(text, "{speaker:>4} "))?;
    for second in 0..scene::SECONDS {
        let mut line = format!("{second:>3}");
        for (speaker, sound) in (1..).zip(speakers) {
            let star = if speaker == loudest(speakers, second) { '*' } else { ' ' };
            match -decibels(sound, second) {
                below @ ..80.0 => write!(line, "{below:>4.0}{star}")?,
                _ => line += "   . ",
            }
        }
        for cue in cues.iter().filter(|cue| cue.second == second) {
            write!(line, "  {} ({})", cue.meaning, cue.messages)?;
        }
        text = format!("{}\n{}", text.trim_end(), line.trim_end());
    }
    Ok(text + "\n")
}

fn decibels(sound: &[f32], second: usize) -> f32 {
    let energy: f32 = sound[second * RATE..][..RATE].iter().map(|sample| sample * sample).sum();
    10.0 * (energy / RATE as f32).log10()
}

/// The number of the loudest loudspeaker during one second.
fn loudest(speakers: &[Vec<f32>], second: usize) -> usize {
    let levels = (1..).zip(speakers.iter().map(|sound| decibels(sound, second)));
    levels.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(speaker, _)| speaker)
}
