//! A day of show time rendered under random cues and moves, and twenty minutes live under load.

use std::fmt::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use fastrand::Rng;
use haasbox_bridge::{Offline, Verdict};
use haasbox_media::audio::Writer;
use haasbox_protocol::words;
use haasbox_unit::{SampleRate, Time};

use super::network;
use crate::report::Report;
use crate::stopwatch::peak_megabytes;

const RATE: SampleRate = SampleRate::HZ_48000;
const SECOND: usize = RATE.hertz() as usize;
const DAY: usize = 24 * 3600;
const CUES: u32 = 200;
/// The loop's length is a prime, so that it meets each second at another place.
const LOOP_FRAMES: usize = 48_017;
/// The channel that plays the loop; those before it are the sources and loudspeakers.
const LOOP_CHANNEL: usize = 7;
/// What the allocator's own bookkeeping may add after the run has settled.
const SLACK_MEGABYTES: f64 = 4.0;

pub(super) fn run(report: &mut Report) -> Result<()> {
    report.figure("a day, rendered", rendered_day)?;
    report.figure("twenty minutes, live", || {
        network::playing(|computer, _| {
            let minutes = |count: u32| computer.flood(count * 120_000, Duration::from_micros(500));
            minutes(2)?;
            let settled = peak_megabytes();
            minutes(18)?;
            Ok(format!("2,400,000 commands applied in order; {}", growth_since(settled)?))
        })
    })
}

fn rendered_day() -> Result<String> {
    let (folder, mut rng) = (tempfile::tempdir()?, Rng::with_seed(24));
    let mut unit = Offline::new(RATE);
    unit.open_show(&write_show(folder.path(), &mut rng)?)?;
    let mut sent = 0;
    let mut say = |unit: &mut Offline, line: &str| {
        sent += 1;
        words::parse(line).map(|command| unit.submit(&command))
    };
    for line in [
        "playback 8 play \"count\" loop",
        "generator run 00:00:00:00 at 25 fps",
        "show clock run 0 s",
    ] {
        say(&mut unit, line)?;
    }

    let noise: Vec<_> = (0..SECOND).map(|_| rng.f32() * 0.2 - 0.1).collect();
    let mut channels = vec![vec![0.0; SECOND]; LOOP_CHANNEL + 1];
    let (began, mut settled, mut applied, mut quarter_frames) = (Instant::now(), None, 0, 0);
    for second in 0..DAY {
        match rng.u8(..30) {
            0 => say(&mut unit, &format!("go {}", rng.u32(1..=CUES)))?,
            1 => say(&mut unit, &random_action(&mut rng))?,
            2 => say(&mut unit, "get status")?,
            _ => {}
        }
        for channel in &mut channels {
            channel.fill(0.0);
        }
        for channel in &mut channels[..2] {
            channel.copy_from_slice(&noise);
        }
        unit.process(&mut channels, 0..SECOND);

        let power: f32 =
            channels[..LOOP_CHANNEL].iter().flatten().map(|sample| sample * sample).sum();
        ensure!(power.is_normal() && power > 0.01, "second {second} has a power of {power}");
        let counted = (second * SECOND..).map(|frame| count_at(frame % LOOP_FRAMES));
        ensure!(
            counted.take(SECOND).eq(channels[LOOP_CHANNEL].iter().copied()),
            "the loop slipped in second {second}"
        );
        for report in unit.reports() {
            match report {
                haasbox_bridge::Report::Heard(heard) if heard.verdict == Verdict::Applied => {
                    applied += 1
                }
                haasbox_bridge::Report::Sent { bytes, .. } => {
                    quarter_frames += usize::from(bytes[0] == 0xF1)
                }
                haasbox_bridge::Report::Notice(_) => {}
                trouble => anyhow::bail!("second {second}: {trouble}"),
            }
        }
        if second == 3600 {
            settled = peak_megabytes();
        }
    }
    let state = unit.state();
    ensure!(applied == sent, "{applied} of {sent} commands were applied");
    ensure!(quarter_frames.abs_diff(100 * DAY) <= 1, "{quarter_frames} quarter frames were sent");
    ensure!(
        state.clocks.show.at(state.now) == Time::from_units(DAY as u64, 1),
        "the show clock drifted"
    );
    let speed = DAY as f64 / began.elapsed().as_secs_f64();
    Ok(format!("{sent} commands, no drift, {speed:.0} times real time; {}", growth_since(settled)?))
}

fn growth_since(settled: Option<f64>) -> Result<String> {
    let Some(growth) = peak_megabytes().zip(settled).map(|(now, then)| now - then) else {
        return Ok("this system does not tell the memory".into());
    };
    ensure!(growth < SLACK_MEGABYTES, "memory grew by {growth:.1} MB");
    Ok(format!("memory grew by {growth:.1} MB"))
}

/// The loop's sample at `frame`, from which that frame can be told again.
fn count_at(frame: usize) -> f32 {
    frame as f32 / 65_536.0
}

fn write_show(folder: &Path, rng: &mut Rng) -> Result<std::path::PathBuf> {
    let mut file = Writer::create(&folder.join("count.wav"), 1, RATE)?;
    file.write(&[(0..LOOP_FRAMES).map(count_at).collect::<Vec<_>>()], 0..LOOP_FRAMES)?;
    file.finish()?;
    let mut text = String::from(
        "format = 1\nrig = \"5.1\"\n[setup]\ndo = [\"matrix diagonal\", \"input 1-2 at 0 1 0\", \
         \"reverb 1 preset room\", \"reverb 1 return output 7-64 level off\", \
         \"reverb 1 send input 1 level -20 dB\"]\n",
    );
    for cue in 1..=CUES {
        let (now, later) = (random_action(rng), random_action(rng));
        let wait = rng.u8(1..20);
        writeln!(text, "[[cue]]\nnumber = \"{cue}\"\ndo = [\"{now}\", \"at {wait} s: {later}\"]")?;
    }
    let path = folder.join("soak.toml");
    std::fs::write(&path, text)?;
    Ok(path)
}

fn random_action(rng: &mut Rng) -> String {
    let (input, output, time) = (rng.u8(1..=2), rng.u8(1..=6), rng.u8(..8));
    let (x, y, level) = (rng.i8(-4..=4), rng.i8(-4..=4), rng.u8(..20));
    match rng.u8(..6) {
        0 | 1 => format!("input {input} move to {x} {y} 0 over {time} s"),
        2 => format!("input {input} level -{level} dB over {time} s"),
        3 => format!("crosspoint {input} {output} delay {} ms over {time} s", rng.u16(..900)),
        4 => format!("output {output} eq 1 bell {} Hz {x} dB", rng.u16(60..9000)),
        _ => format!("reverb 1 decay {}.5 s", time / 2),
    }
}
