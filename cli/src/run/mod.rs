//! `haasbox run`: the live unit, with its monitor on standard output and words on standard input.

mod monitor;
mod recording;

use std::io::{self, BufRead};
use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::thread;

use anyhow::Result;
use crossbeam_channel::{Sender, select, unbounded};
use haasbox_bridge::{AudioSettings, Bridge, Report, Settings};
use haasbox_media::text;
use haasbox_protocol::words;

use self::monitor::Monitor;
use self::recording::ScriptRecorder;
use crate::audio_options::AudioOptions;
use crate::live::IfAbsent;
use crate::overwrite::{self, Output};
use crate::terminal::complain;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The show to open
    #[arg(long, value_name = "SHOW.toml")]
    show: Option<PathBuf>,
    /// The control port, or 0 for any that is free [default: 59331, or as in the settings]
    #[arg(long, value_name = "N")]
    udp_port: Option<u16>,
    /// The OSC port, or 0 for any that is free [default: 4001, or as in the settings]
    #[arg(long, value_name = "N")]
    osc_port: Option<u16>,
    /// Write everything that the unit hears, as a script that `render` can replay
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    #[command(flatten)]
    audio: AudioOptions,
}

impl Options {
    fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::load()?;
        settings.udp_port = self.udp_port.unwrap_or(settings.udp_port);
        settings.osc_port = self.osc_port.unwrap_or(settings.osc_port);
        Ok(settings)
    }
}

pub(crate) fn main(options: &Options) -> Result<()> {
    let settings = options.settings()?;
    if let Some(path) = &options.record {
        overwrite::check(Output::Recording, path, &options.show)?;
    }
    let (stop, stopped) = unbounded();
    let interrupt = stop.clone();
    ctrlc::set_handler(move || _ = interrupt.send(()))?;

    // A device that the user has saved may only be slower to start than the computer.
    let is_saved = settings.audio != AudioSettings::default();
    let if_absent = if is_saved { IfAbsent::Wait } else { IfAbsent::Fail };
    let live = options.audio.start(&settings.audio, if_absent)?;
    let reports = live.bridge().reports().clone();
    let mut monitor = Monitor::start();
    // Until a show is opened, the current folder is the disk.
    live.bridge().set_folder(".".as_ref());
    for report in live.opening_reports() {
        monitor.show(report);
    }
    if let Some(show) = &options.show {
        live.bridge().open_show(show)?;
    }
    // An earlier recording is set aside only once it is sure that the unit will run.
    let record = |path| ScriptRecorder::create(path, live.rate());
    let mut recording = options.record.as_deref().map(record).transpose()?;
    live.bridge().listen(settings);
    let bridge = Arc::downgrade(live.bridge());
    thread::spawn(move || take_typed_words(&bridge, &stop));

    let mut log = |report: Report| {
        let problem = recording.as_mut().and_then(|file| file.add(&report, reports.is_empty()));
        monitor.show(report);
        if let Some(problem) = problem {
            monitor.show(problem);
        }
    };
    loop {
        select! {
            recv(stopped) -> _ => break,
            recv(reports) -> report => log(report?),
        }
    }
    // Looking at the state waits for every command before it, so none is missing from the log.
    live.bridge().inspect(|_| ());
    drop(live);
    for report in reports.try_iter() {
        log(report);
    }
    monitor.finish();
    recording.map_or(Ok(()), ScriptRecorder::finish)
}

/// The end of the input does not stop the unit: a service has none to begin with.
fn take_typed_words(bridge: &Weak<Bridge>, stop: &Sender<()>) {
    for line in io::stdin().lock().split(b'\n').map_while(Result::ok) {
        let line = text::decode(&line).unwrap_or_default();
        let typed = line.trim();
        if ["quit", "exit"].iter().any(|word| typed.eq_ignore_ascii_case(word)) {
            _ = stop.send(());
            return;
        }
        if typed.starts_with(|c| c != '#')
            && let Some(bridge) = bridge.upgrade()
        {
            match words::parse(typed.strip_prefix("do ").unwrap_or(typed)) {
                Ok(command) => bridge.submit(command),
                Err(error) => complain(error),
            }
        }
    }
}
