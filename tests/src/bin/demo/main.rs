//! `cargo xtask demo`: plays the demo show through the real CLAP bundle, under real datagrams and
//! MIDI Show Control, and leaves the sound and an account of it in the folder that it is given.

mod pictures;
mod scene;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use haasbox_show::demo;
use haasbox_tests::Rig;
use haasbox_tests::clap::Bundle;
use hound::{SampleFormat, WavSpec, WavWriter};

use scene::{Event, Message, SPEAKERS};

const RATE: usize = 48_000;
const FRAMES: usize = scene::SECONDS * RATE;
/// The block size, of which a second holds a whole number.
const BLOCK: usize = 128;

fn main() -> Result<()> {
    let folder = PathBuf::from(env::args_os().nth(1).context("usage: demo FOLDER [--pictures]")?);
    if env::args_os().any(|argument| argument == "--pictures") {
        return pictures::take(&folder);
    }
    let events = scene::events()?;
    let speakers = perform(&events, &[])?;
    let ears = perform(&events, &[("Headphones", "on")])?;

    fs::create_dir_all(&folder)?;
    let [headphones_file, speakers_file, summary_file] =
        ["headphones.wav", "loudspeakers.wav", "summary.txt"].map(|name| folder.join(name));
    write_wav(&headphones_file, &ears[..2])?;
    write_wav(&speakers_file, &speakers)?;
    let summary = summarise(&events, &speakers)?;
    fs::write(&summary_file, &summary)?;

    println!("\n{summary}");
    println!("On headphones:      {}", headphones_file.display());
    println!("Each loudspeaker:   {}", speakers_file.display());
    println!("This summary:       {}", summary_file.display());
    for (second, speaker) in scene::MARKS {
        ensure!(
            loudest(&speakers, second) == speaker,
            "at {second} s the singer is not at {speaker}"
        );
    }
    Ok(())
}

/// Runs the scene as a bounce, which gives the same sound on any machine. Gives the outputs.
fn perform(events: &[Event], parameters: &[(&str, &str)]) -> Result<Vec<Vec<f32>>> {
    let rig = Rig::new()?;
    demo::write(&rig.show_folder()?)?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    plugin.choose_layout(&format!("{SPEAKERS} channels"))?;
    plugin.enter(parameters)?;
    let mut processor = plugin.activate_offline(RATE as u32)?;

    let mut sound = vec![vec![0.0; FRAMES]; SPEAKERS];
    for start in (0..FRAMES).step_by(BLOCK) {
        let mut midi = Vec::new();
        for event in events.iter().filter(|event| event.second * RATE == start) {
            match &event.message {
                Some(Message::Udp(datagram)) => drop(rig.send(datagram).and(rig.catch_up())?),
                Some(Message::Midi(message)) => midi.push((0, &message[..])),
                None => {}
            }
        }
        processor.process(&mut sound, start..start + BLOCK, &midi)?;
    }
    Ok(sound)
}

/// Writes 16-bit PCM, which every player takes.
fn write_wav(path: &Path, channels: &[Vec<f32>]) -> Result<()> {
    let spec = WavSpec {
        channels: channels.len() as u16,
        sample_rate: RATE as u32,
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    let failure = || format!("cannot write {}", path.display());
    let mut file = WavWriter::create(path, spec).with_context(failure)?;
    for sample in
        (0..channels[0].len()).flat_map(|frame| channels.iter().map(move |channel| channel[frame]))
    {
        ensure!(sample.abs() < 1.0, "{} would clip", path.display());
        file.write_sample((sample * f32::from(i16::MAX)).round() as i16)?;
    }
    file.finalize().with_context(failure)
}

/// The events, beside the level that was measured on each loudspeaker in each second.
fn summarise(events: &[Event], speakers: &[Vec<f32>]) -> Result<String> {
    let mut text = String::from(
        "Haasbox.clap played presets/demo over a row of loudspeakers, in a CLAP host.\n\
         Input 1 is a singer and input 2 a set of bells. The figures are the RMS level of\n\
         each output in dB below full scale, with a star on the loudest.\n\n  s",
    );
    for speaker in 1..=SPEAKERS {
        write!(text, "{speaker:>4} ")?;
    }
    for second in 0..scene::SECONDS {
        let mut line = format!("{second:>3}");
        for (speaker, sound) in (1..).zip(speakers) {
            let star = if speaker == loudest(speakers, second) { '*' } else { ' ' };
            match -decibels(sound, second) {
                below @ ..80.0 => write!(line, "{below:>4.0}{star}")?,
                _ => line += "   . ",
            }
        }
        let meanings =
            events.iter().filter(|event| event.second == second).map(|event| &*event.meaning);
        let indent = format!("\n{:1$}", "", line.len() + 1);
        write!(line, " {}", meanings.collect::<Vec<_>>().join(&indent))?;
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
