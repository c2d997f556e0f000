//! Plays a load through the real unit, and times each block: its commands and its audio.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use haasbox_unit::{CHANNELS, Command, Control, Origin, Outcome, Unit};

use crate::load::Load;
use crate::patch::{BLOCK, Frame, PROOF_FRAMES, noise};

/// Every program is judged by the fastest of so many stretches, which is the least disturbed.
pub(crate) const STRETCHES: usize = 10;
/// The audio in a stretch: one whole cycle of the moving loads.
pub(crate) const STRETCH_SECONDS: usize = 2;

/// Times, as shares of the audio's own length.
pub(crate) struct Timing {
    pub(crate) mean: f64,
    /// The 99.9th percentile of all the blocks, in every stretch.
    pub(crate) slow_block: f64,
    /// The most that this process has held in memory meanwhile, in megabytes, where the system says.
    pub(crate) megabytes: Option<f64>,
}

pub(crate) fn time(load: &mut Load) -> Result<Timing> {
    // This resets the peak memory of earlier rows. If the system refuses, the figure can only be
    // too high.
    std::fs::write("/proc/self/clear_refs", "5").ok();
    let mut unit = Unit::with_instructions(Control::default(), load.rate, load.instructions);
    apply(&mut unit, &load.setup)?;
    let mut channels = vec![vec![0.0; load.block]; load.channels];
    let mut voices = Voices::new(load);
    let blocks = (STRETCH_SECONDS * load.rate.hertz() as usize).div_ceil(load.block);
    let mut times = Vec::with_capacity((1 + STRETCHES) * blocks);
    for block in 0..times.capacity() {
        let commands = (load.commands)(unit.state().now);
        match block < blocks || !load.falls_silent {
            true => voices.sing(&mut channels),
            false => {
                for channel in &mut channels {
                    channel.fill(0.0);
                }
            }
        }
        let start = Instant::now();
        apply(&mut unit, &commands)?;
        unit.process(&mut channels, 0..load.block);
        times.push(start.elapsed());
        if block + 1 == blocks {
            let heard = channels.iter().all(|channel| channel.iter().any(|x| x.abs() > 1e-4));
            ensure!(heard, "{}: an output is silent", load.name);
        }
    }

    // The first stretch fills the lines and gets everything moving.
    let times = &mut times[blocks..];
    let deadline = load.rate.time(load.block as u64).seconds();
    let stretches = times.chunks(blocks).map(|stretch| stretch.iter().sum::<Duration>());
    // A decaying tail is judged by its slowest stretch, since the fastest is the silence after it.
    let stretch = if load.falls_silent { stretches.max() } else { stretches.min() };
    let slow = times.select_nth_unstable(times.len() * 999 / 1000).1;
    Ok(Timing {
        mean: stretch.unwrap_or_default().as_secs_f64() / blocks as f64 / deadline,
        slow_block: slow.as_secs_f64() / deadline,
        megabytes: peak_megabytes(),
    })
}

/// The unit's answer to the noise that the peers are checked with.
pub(crate) fn proof(load: &Load) -> Result<Vec<Frame>> {
    let mut unit = Unit::new(Control::default(), load.rate);
    apply(&mut unit, &load.setup)?;
    let input = noise(PROOF_FRAMES);
    let mut channels: Vec<Vec<_>> =
        (0..CHANNELS).map(|n| input.iter().map(|frame| frame[n]).collect()).collect();
    for start in (0..PROOF_FRAMES).step_by(BLOCK) {
        unit.process(&mut channels, start..start + BLOCK);
    }
    Ok((0..PROOF_FRAMES).map(|frame| std::array::from_fn(|n| channels[n][frame])).collect())
}

fn apply(unit: &mut Unit, commands: &[Command]) -> Result<()> {
    for command in commands {
        let outcome = unit.control().apply(command, Origin::Local);
        ensure!(outcome == Outcome::Applied, "{outcome:?}: {command:?}");
    }
    Ok(())
}

pub(crate) fn peak_megabytes() -> Option<f64> {
    megabytes("VmHWM:")
}

/// What this process holds in memory now, where the system says.
pub(crate) fn resident_megabytes() -> Option<f64> {
    megabytes("VmRSS:")
}

fn megabytes(heading: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(heading))?;
    Some(line.trim_end_matches("kB").trim().parse::<f64>().ok()? * 1024.0 / 1e6)
}

/// A buzz with some breath in it on every input, each wandering about its own pitch, so that delay
/// moves have real analysis to do.
struct Voices {
    phases: [f32; CHANNELS],
    seconds: f32,
    frame_seconds: f32,
    breath: fastrand::Rng,
}

impl Voices {
    fn new(load: &Load) -> Self {
        let (frame_seconds, breath) = (1.0 / load.rate.hertz() as f32, fastrand::Rng::with_seed(3));
        Self { phases: [0.0; CHANNELS], seconds: 0.0, frame_seconds, breath }
    }

    fn sing(&mut self, channels: &mut [Vec<f32>]) {
        self.seconds += channels[0].len() as f32 * self.frame_seconds;
        for (index, (channel, phase)) in channels.iter_mut().zip(&mut self.phases).enumerate() {
            let wander = 1.0 + 0.1 * (3.0 * self.seconds + index as f32).sin();
            let step = (110.0 + 5.0 * index as f32) * wander * self.frame_seconds;
            for x in channel {
                *phase += if *phase < 0.5 { step } else { step - 1.0 };
                *x = 0.1 * *phase + 0.005 * (self.breath.f32() - 0.5);
            }
        }
    }
}
