//! `haasbox render`: the unit offline, from files to files, a chunk at a time.

mod ending;
mod log;
mod runner;
mod sounds;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Context, Result, bail, ensure};
use clap::builder::RangedU64ValueParser;
use haasbox_bridge::Offline;
use haasbox_media::audio::{Reader, Writer};
use haasbox_media::file::AtomicFile;
use haasbox_media::sofa;
use haasbox_show::script;
use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::{CHANNELS, SampleRate, Time};

use self::ending::Ending;
use self::log::Log;
use self::runner::ScriptRunner;
use self::sounds::SoundGuard;
use crate::options;
use crate::overwrite::{self, Output};

/// The files are read and written at least this many frames at a time, whatever the block size.
const CHUNK_FRAMES: usize = 1024;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The file to write, in 32-bit float
    #[arg(long, short, value_name = "OUT.wav")]
    output: PathBuf,
    /// Audio for the inputs: channel n feeds input n
    #[arg(long, short, value_name = "IN.wav")]
    input: Option<PathBuf>,
    /// Events, one a line: seconds, a source, a payload
    #[arg(long, short, value_name = "FILE")]
    script: Option<PathBuf>,
    /// The show to open first
    #[arg(long, value_name = "SHOW.toml")]
    show: Option<PathBuf>,
    /// How many outputs to write [default: 64, or 2 with --headphones]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=64))]
    outputs: Option<usize>,
    /// How long to render [default: until the sound has ended]
    #[arg(long, value_name = "S", value_parser = options::time)]
    seconds: Option<Time>,
    /// The sample rate [default: the input's, or else 48000]
    #[arg(long, value_name = "HZ", value_parser = options::rate)]
    rate: Option<SampleRate>,
    /// The frames in each block, which does not change the sound
    #[arg(long, value_name = "N", default_value_t = 512)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=1 << 20))]
    block: usize,
    /// Write what the unit sends, as a script
    #[arg(long, value_name = "FILE")]
    replies: Option<PathBuf>,
    /// Write the loudspeakers as they are heard from the listener's seat
    #[arg(long)]
    headphones: bool,
    /// The listener's head [default: a computed one]
    #[arg(long, value_name = "HEAD.sofa", requires = "headphones")]
    sofa: Option<PathBuf>,
}

impl Options {
    fn check(&self) -> Result<()> {
        let read = [&self.input, &self.script, &self.show, &self.sofa].into_iter().flatten();
        ensure!(
            self.input.is_some()
                || self.script.is_some()
                || self.show.is_some()
                || self.seconds.is_some(),
            "there is nothing to render; give --input, --script or --show"
        );
        overwrite::check(Output::Audio, &self.output, read.clone())?;
        if let Some(replies) = &self.replies {
            overwrite::check(Output::Replies, replies, read.chain([&self.output]))?;
        }
        Ok(())
    }

    fn rate(&self, input: Option<&Reader>) -> Result<SampleRate> {
        match (self.rate, input.map(Reader::rate)) {
            (Some(asked), Some(own)) if asked != own => bail!(
                "the input is at {} Hz, not {} Hz; leave out --rate, or resample the input",
                own.hertz(),
                asked.hertz()
            ),
            (asked, own) => Ok(asked.or(own).unwrap_or(SampleRate::HZ_48000)),
        }
    }

    /// The unit as it is before the script's first event.
    fn unit(&self, rate: SampleRate) -> Result<Offline> {
        let mut unit = Offline::new(rate);
        // Until a show is opened, the script's folder is the disk.
        if let Some(folder) = self.script.as_deref().and_then(|script| script.parent()) {
            unit.set_folder(folder);
        }
        if let Some(path) = &self.sofa {
            unit.set_hrtf(sofa::read(path)?);
        }
        if self.headphones {
            unit.submit(&HeadphonesCommand::Enable(true).into());
        }
        if let Some(show) = &self.show {
            unit.open_show(show)?;
        }
        Ok(unit)
    }
}

pub(crate) fn main(options: &Options) -> Result<()> {
    options.check()?;
    let guard = SoundGuard::new(&options.output, options.show.as_deref())?;
    let script = options.script.as_deref().map(script::read).transpose()?.unwrap_or_default();
    let mut input = options.input.as_deref().map(Reader::open).transpose()?;
    let rate = options.rate(input.as_ref())?;
    let unit = options.unit(rate)?;
    let outputs = options.outputs.unwrap_or(if options.headphones { 2 } else { CHANNELS });

    ctrlc::set_handler(|| INTERRUPTED.store(true, Relaxed))?;
    let last_event = script.last().map_or(0, |(_, line)| rate.frames(line.time));
    let mut ending = match options.seconds {
        Some(seconds) => Ending::at(rate.frames(seconds)),
        None => {
            let least = input.as_ref().map_or(0, Reader::frames).max(last_event);
            Ending::with_the_sound(least, rate, outputs)
        }
    };
    let mut log = Log::new(options, rate, ending.least_frames())?;
    if let Some(input) = &input {
        warn_of_input(input, &log);
    }
    if let Some(path) = options.script.as_ref().filter(|_| script.is_empty()) {
        log.warn(format_args!("{} has no events in it", path.display()));
    }
    let output = create(&options.output)?;
    let mut writer = Writer::within(&output, &options.output, outputs, rate)?;

    let mut runner = ScriptRunner::new(unit, rate, options.block, &script, guard);
    let chunk = CHUNK_FRAMES.next_multiple_of(options.block);
    let mut channels = vec![vec![0.0; chunk]; CHANNELS];
    runner.take_due_events(&mut log)?;
    while let Some(frames) = ending.next_chunk(runner.frame(), chunk) {
        ensure!(
            !INTERRUPTED.load(Relaxed),
            "interrupted; {} is unchanged",
            options.output.display()
        );
        if let Some(input) = &mut input {
            input.read(&mut channels, frames)?;
        } else {
            for channel in &mut channels {
                channel.fill(0.0);
            }
        }
        let first = runner.frame();
        runner.play(&mut channels, frames, &mut log)?;
        ending.write(&channels, first..runner.frame(), runner.state(), &mut writer)?;
        log.progress(runner.frame());
    }

    if let Some(number) = runner.first_line_left() {
        log.warn_of_line(number, "this and all later events come after the end; raise --seconds");
    }
    if let Some(reason) = ending.cut_short() {
        log.warn(format_args!(
            "{reason}, so the sound was cut off; choose a length with --seconds"
        ));
    }
    if let Some(input) = &input {
        input.check_unchanged()?;
    }
    ending.finish(writer)?;
    log.finish()?;
    output.commit().with_context(|| format!("cannot replace {}", options.output.display()))
}

fn warn_of_input(input: &Reader, log: &Log) {
    let channels = input.channels();
    if channels > CHANNELS {
        log.warn(format_args!(
            "only the first {CHANNELS} of the input's {channels} channels are used"
        ));
    }
    if let Err(cut_short) = input.check_length() {
        log.warn(cut_short);
    }
}

fn create(path: &Path) -> Result<AtomicFile> {
    AtomicFile::replacing(path).with_context(|| format!("cannot write {}", path.display()))
}
