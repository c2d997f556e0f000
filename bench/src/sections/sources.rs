//! What Source plugins cost, through the real CLAP bundles and all that nice-plug does for a block.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use haasbox_protocol::words::Words;
use haasbox_tests::Rig;
use haasbox_tests::clap::{Bundle, Processor, Wired};
use haasbox_tests::tracks::{self, HERTZ, Track};
use haasbox_unit::CHANNELS;

use crate::load::{SPREAD, routing};
use crate::patch::BLOCK;
use crate::report::{Report, judge};
use crate::stopwatch::{STRETCH_SECONDS, STRETCHES, resident_megabytes};

/// The goals: one Source's percentage of a core and its megabytes, and what 64 add to the static
/// matrix, as a share of that.
const MOST_PERCENT: f64 = 0.05;
const MOST_MEGABYTES: f64 = 2.0;
const MOST_ADDED: f64 = 0.5;

/// The shares of a core that the Sources and the matrix take.
#[derive(Clone, Copy)]
struct Cost {
    sources: f64,
    matrix: f64,
}

pub(super) fn run(report: &mut Report) -> Result<()> {
    let rig = Rig::new()?;
    let bundle = Bundle::load(&rig)?;
    let mut plugin = bundle.plugin()?;
    let mut matrix = plugin.activate_offline(HERTZ)?;
    for command in routing(CHANNELS, CHANNELS, SPREAD) {
        rig.say(&[&Words(&command).to_string()])?;
    }
    let alone = time(&mut matrix, &mut [])?.matrix;

    let before = resident_megabytes();
    let tracks = (0..CHANNELS).map(|_| Track::named(&bundle, ""));
    let mut tracks = tracks.collect::<Result<Vec<_>>>()?;
    let fed = time(&mut matrix, &mut tracks)?;
    let grown = resident_megabytes().zip(before).map(|(after, before)| after - before);
    drop(tracks);
    // The matrix alone is timed on both sides, since a shared machine's speed wanders.
    let alone = alone.min(time(&mut matrix, &mut [])?.matrix);

    report.figure("static matrix, through the CLAP", || Ok(format!("{:.2}%", 100.0 * alone)))?;
    report.figure("one Source of 64", || {
        let percent = 100.0 * fed.sources / CHANNELS as f64;
        Ok(format!("{percent:.4}%  under {MOST_PERCENT}%: {}", judge(percent, MOST_PERCENT)))
    })?;
    report.figure("its memory, at both ends", || {
        let each = grown.context("this system does not say")? / CHANNELS as f64;
        Ok(format!("{each:.2} MB  under {MOST_MEGABYTES} MB: {}", judge(each, MOST_MEGABYTES)))
    })?;
    report.figure("64 Sources add, of the static matrix", || {
        let added = (fed.sources + fed.matrix - alone) / alone;
        Ok(format!("{added:.2}  under {MOST_ADDED}: {}", judge(added, MOST_ADDED)))
    })
}

/// Plays noise on every input: through `tracks` if there are any, and otherwise from the host.
fn time(matrix: &mut Processor, tracks: &mut [Track]) -> Result<Cost> {
    let silence = |channels| vec![vec![0.0; BLOCK]; channels];
    let noises: Vec<_> = (0..CHANNELS).map(|input| tracks::noise(input, 0..BLOCK)).collect();
    let mut on_tracks: Vec<_> =
        noises.iter().map(|noise| [vec![noise.clone(); 2], silence(2)]).collect();
    let (mut from_host, mut sound) =
        (if tracks.is_empty() { noises } else { silence(CHANNELS) }, silence(CHANNELS));
    let mut matrix = matrix.wire(&mut from_host, &mut sound)?;
    let sources = tracks.iter_mut().zip(&mut on_tracks);
    let sources = sources.map(|(track, [inputs, outputs])| track.processor.wire(inputs, outputs));
    let mut sources = sources.collect::<Result<Vec<_>>>()?;

    let (mut frames, mut stretches) = ((0..).step_by(BLOCK), Vec::new());
    for _ in 0..=STRETCHES {
        let mut spent = [Duration::ZERO; 2];
        for frame in frames.by_ref().take(STRETCH_SECONDS * HERTZ as usize / BLOCK) {
            let (transport, start) = (Wired::transport(tracks::seconds(frame)), Instant::now());
            for source in &mut sources {
                source.play(&transport)?;
            }
            let middle = Instant::now();
            matrix.play(&transport)?;
            spent = [spent[0] + (middle - start), spent[1] + middle.elapsed()];
        }
        stretches.push(spent);
    }
    ensure!(
        sound.iter().all(|output| output.iter().any(|x| x.abs() > 1e-4)),
        "an output is silent"
    );
    // The first stretch fills the lines.
    let fastest = stretches[1..].iter().min_by_key(|[sources, matrix]| *sources + *matrix);
    let shares =
        fastest.context("no stretch")?.map(|time| time.as_secs_f64() / STRETCH_SECONDS as f64);
    Ok(Cost { sources: shares[0], matrix: shares[1] })
}
