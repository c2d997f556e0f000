//! 64 files of 24-bit audio, streamed by the live unit in real time.
//!
//! A block of 128 frames is asked for when the wall clock reaches it, and never waits for the disk.
//! The files are as long as the run, and on Linux are first dropped from the system's cache.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use haasbox_bridge::{Bridge, Pace};
use haasbox_protocol::words;
use haasbox_unit::{CHANNELS, Channel, Control, SampleRate};

use crate::report::Report;
use crate::stopwatch::peak_megabytes;

const RATE: SampleRate = SampleRate::HZ_48000;
const BLOCK: usize = 128;
/// The signal repeats after this many frames: a prime, so that no page can pass for another.
const PERIOD: u64 = 100_003;
/// After the bridge thread has stood in for a late audio thread, the players fade in again.
const REJOIN_BLOCKS: u32 = 4;

pub(super) fn run(report: &mut Report) -> Result<()> {
    report.figure("64 tracks for 15 s", || play(15))?;
    // This row takes 5.5 GB of disk, so it runs only as `playback:600`.
    let long = "64 tracks for 600 s";
    if report.names(long) { report.figure(long, || play(600)) } else { Ok(()) }
}

/// A 24-bit sample of noise.
fn sample(channel: usize, frame: u64) -> i32 {
    let seed = (frame % PERIOD) as u32 * CHANNELS as u32 + channel as u32;
    seed.wrapping_mul(0x9E37_79B1) as i32 >> 8
}

/// Writes a track's file, and returns whether it was dropped from the system's cache.
fn write_track(path: &Path, channel: usize, frames: u64) -> Result<bool> {
    let (channels, sample_rate, sample_format) = (1, RATE.hertz(), hound::SampleFormat::Int);
    let spec = hound::WavSpec { channels, sample_rate, bits_per_sample: 24, sample_format };
    let mut file = BufWriter::new(File::create(path)?);
    file.write_all(&spec.into_header_for_infinite_file())?;
    let bytes =
        (0..PERIOD).flat_map(|frame| sample(channel, frame).to_le_bytes().into_iter().take(3));
    let period: Vec<u8> = bytes.collect();
    for _ in 0..frames.div_ceil(PERIOD) {
        file.write_all(&period)?;
    }
    file.into_inner()?.sync_all()?;
    let forget = [format!("if={}", path.display()), "iflag=nocache".into(), "count=0".into()];
    Ok(Command::new("dd").args(forget).output().is_ok_and(|output| output.status.success()))
}

fn play(seconds: u64) -> Result<String> {
    // The files go beside the program, since the temporary folder may be in memory.
    let folder = tempfile::tempdir_in(std::env::current_exe()?.with_file_name(""))?;
    let frames = seconds * u64::from(RATE.hertz());
    let mut is_cold = true;
    for channel in 0..CHANNELS {
        let path = folder.path().join(format!("{}.wav", channel + 1));
        is_cold &= write_track(&path, channel, frames + PERIOD)?;
    }

    // This resets the peak memory of earlier rows.
    fs::write("/proc/self/clear_refs", "5").ok();
    let (bridge, mut audio) = Bridge::new(Control::default());
    let reports = bridge.reports().clone();
    bridge.activate(RATE, Pace::RealTime);
    bridge.set_folder(folder.path());
    bridge.submit(words::parse("matrix diagonal")?);
    for channel in Channel::all() {
        bridge.submit(words::parse(&format!("playback {channel} load file {channel}"))?);
    }
    sleep(Duration::from_secs(1));
    bridge.submit(words::parse("transport play")?);

    let mut channels = vec![[0.0_f32; BLOCK]; CHANNELS];
    let (mut expected_place, mut steady, mut checked, mut wrong) = (None, 0, 0_u64, 0_u64);
    let (began, mut memory) = (Instant::now(), Vec::new());
    let blocks = frames / BLOCK as u64;
    for index in 0..blocks {
        let due = Duration::from_secs_f64(RATE.time(index * BLOCK as u64).seconds());
        sleep(due.saturating_sub(began.elapsed()));
        channels.as_flattened_mut().fill(0.0);
        let block = audio.block(&mut channels, BLOCK);
        let place = block.state().and_then(|state| {
            let player =
                state.playback.player(Channel::FIRST).filter(|player| player.is_playing())?;
            Some(RATE.frames(player.position(state.now)))
        });
        block.finish();
        steady = if place == expected_place { steady + 1 } else { 0 };
        expected_place = place.map(|place| place + BLOCK as u64);
        if let Some(place) = place.filter(|_| steady >= REJOIN_BLOCKS) {
            checked += 1;
            wrong += u64::from(!is_exact(&channels, place));
        }
        if index % 375 == 0 {
            memory.extend(peak_megabytes());
        }
    }
    let stalls =
        reports.try_iter().filter(|report| matches!(report, haasbox_bridge::Report::Problem(_)));
    ensure!(checked > 0, "nothing was played");
    let most = memory.last();
    let memory = memory.get(5).zip(most).map_or(String::new(), |(early, most)| {
        format!("; peak memory {early:.0} MB by 5 s, {most:.0} MB by the end")
    });
    let cache = if is_cold { "from the disk" } else { "from the cache" };
    let stalls = stalls.count();
    Ok(format!(
        "{stalls} stalls, {wrong} wrong of {checked} blocks checked ({blocks} played), {cache}{memory}"
    ))
}

fn is_exact(channels: &[[f32; BLOCK]], place: u64) -> bool {
    channels.iter().enumerate().all(|(channel, block)| {
        (place..)
            .zip(block)
            .all(|(frame, &heard)| heard * 8_388_608.0 == sample(channel, frame) as f32)
    })
}
