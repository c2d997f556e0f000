//! How long ALL OFF takes to act, from a loopback socket to the audio thread, behind slow work.

use std::fmt::Write;
use std::fs;
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use haasbox_bridge::{Audio, Bridge, Health, Pace, Settings, UiSnapshot};
use haasbox_protocol::Wire;
use haasbox_unit::mixer::Switch;
use haasbox_unit::playback::FileRef;
use haasbox_unit::{CHANNELS, Channels, Control, SampleRate};
use rosc::{OscBundle, OscMessage, OscPacket, OscTime};

use crate::report::Report;

const RATE: SampleRate = SampleRate::HZ_48000;
const FRAMES: usize = 128;
const GOAL: Duration = Duration::from_millis(10);
const TRIALS: usize = 9;
/// How long a trial waits for its stop, and then for its load to end.
const PATIENCE: Duration = Duration::from_secs(30);

const LOOPING_SHOW: &str = r#"format = 1
rig = "ring"

[[cue]]
number = "1"
timecode = "00:00:01:00"
do = ["input 1-24 move to 2 2 0 over 1 s", "at 1 s: go 2"]

[[cue]]
number = "2"
do = ["input 1-24 move to -2 -2 0 over 1 s", "at 1 s: go 1"]
"#;

pub(super) fn run(report: &mut Report) -> Result<()> {
    report.figure("ALL OFF on an idle unit", || measure(|_| Ok(()), |_| Ok(()), |_| true))?;
    report.figure("behind a chase of ten hours", behind_a_chase)?;
    report.figure("behind opening 50,000 cues", behind_a_long_show)?;
    report.figure("behind a renamed folder of 2,000 sounds", behind_a_renamed_folder)?;
    report.figure("behind a bundle of 2,600 ADM questions", || {
        behind_a_bundle("/adm/obj/*/xyz", 2600, |view| view.facts.udp.sent >= 2600 * 64)
    })?;
    report.figure("behind 1,500 questions of the matrix", || {
        behind_a_bundle("/haasbox/xp/*/*/level", 1500, |view| view.facts.udp.sent >= 1500)
    })?;
    report.figure("behind 1,500 sets of the whole matrix", || {
        let address = "/haasbox/xp/*/*/level/-6";
        behind_a_bundle(address, 1500, |view| view.facts.udp.accepted > 1500)
    })
}

fn behind_a_chase() -> Result<String> {
    let folder = tempfile::tempdir()?;
    let show = folder.path().join("loop.toml");
    fs::write(&show, LOOPING_SHOW)?;
    measure(
        |unit| Ok(unit.bridge.open_show(&show)?),
        |unit| unit.say("chase 10:00:00:00"),
        |view| view.snapshot.state.show.current_cue.is_some() || view.problem.is_some(),
    )
}

fn behind_a_long_show() -> Result<String> {
    let (folder, mut text) = (tempfile::tempdir()?, String::from("format = 1\n"));
    for cue in 0..50_000 {
        let (number, part, input) = (cue / 10 + 1, cue % 10 + 1, cue % 64 + 1);
        writeln!(text, "[[cue]]\nnumber = '{number}.{part}'\ndo = 'input {input} level -6 dB'")?;
    }
    fs::write(folder.path().join("1 long.toml"), text)?;
    let prepare = |unit: &LiveUnit| {
        unit.bridge.set_folder(folder.path());
        Ok(())
    };
    measure(prepare, |unit| unit.say("open show 1"), is_open)
}

/// The folder's list of numbers has the old names, so each sound has to be recognised again.
fn behind_a_renamed_folder() -> Result<String> {
    let folder = tempfile::tempdir()?;
    let [show, one, other] =
        ["show.toml", "audio/act 1", "audio/act one"].map(|name| folder.path().join(name));
    fs::write(&show, "format = 1\n")?;
    fs::create_dir_all(&one)?;
    for number in 1..=2000 {
        write_sound(&one.join(format!("sound {number:04}.wav")), number)?;
    }
    Bridge::new(Control::default()).0.set_folder(folder.path());
    let rename = |_: &LiveUnit| {
        let (old, new) = if one.exists() { (&one, &other) } else { (&other, &one) };
        Ok(fs::rename(old, new)?)
    };
    let has_sounds =
        |view: &UiSnapshot| view.facts.directory.audio.find(&FileRef::Number(2000)).is_some();
    measure(rename, |unit| Ok(unit.bridge.open_show(&show)?), has_sounds)
}

fn behind_a_bundle(
    address: &str,
    count: usize,
    is_over: fn(&UiSnapshot) -> bool,
) -> Result<String> {
    let timetag = OscTime { seconds: 0, fractional: 1 };
    let bundle = OscPacket::Bundle(OscBundle { timetag, content: vec![message(address); count] });
    let datagram = rosc::encoder::encode(&bundle)?;
    measure(|_| Ok(()), |unit| unit.send(&datagram), is_over)
}

fn is_open(view: &UiSnapshot) -> bool {
    view.show().is_some()
}

fn message(address: &str) -> OscPacket {
    OscPacket::Message(OscMessage { addr: address.into(), args: Vec::new() })
}

fn write_sound(path: &Path, frames: u32) -> Result<()> {
    let (sample_rate, sample_format) = (RATE.hertz(), hound::SampleFormat::Int);
    let spec = hound::WavSpec { channels: 1, sample_rate, bits_per_sample: 16, sample_format };
    let mut writer = hound::WavWriter::create(path, spec)?;
    for _ in 0..frames {
        writer.write_sample(0_i16)?;
    }
    Ok(writer.finalize()?)
}

/// Each trial has a new unit, which is given `prepare`, then `load`, and up to 3 ms later the stop.
/// The load's own time is given too, to show that the stop came in the middle of it.
fn measure(
    prepare: impl Fn(&LiveUnit) -> Result<()>,
    load: impl Fn(&LiveUnit) -> Result<()> + Sync,
    is_over: impl Fn(&UiSnapshot) -> bool,
) -> Result<String> {
    let (mut stops, mut loads) = (Vec::new(), Vec::new());
    // Very slow loads get fewer trials.
    while stops.len() < TRIALS && loads.iter().sum::<Duration>() < 2 * PATIENCE {
        let (unit, audio) = LiveUnit::new()?;
        prepare(&unit)?;
        let (silenced, done) = (OnceLock::new(), AtomicBool::new(false));
        let (stop, load) = thread::scope(|scope| {
            scope.spawn(|| host(audio, &silenced, &done));
            sleep(Duration::from_millis(100) + jitter());
            let (began, loading) = (Instant::now(), scope.spawn(|| load(&unit)));
            let trial = || {
                sleep(Duration::from_micros(500) + jitter());
                let sent = Instant::now();
                unit.say("all off")?;
                ensure!(wait_until(|| silenced.get().is_some()), "ALL OFF never acted");
                wait_until(|| unit.view().is_ok_and(|view| is_over(&view)));
                let times = silenced.get().map(|&silenced| (silenced - sent, began.elapsed()));
                loading.join().ok().context("the load panicked")??;
                times.context("ALL OFF never acted")
            };
            let times = trial();
            done.store(true, SeqCst);
            times
        })?;
        stops.push(stop);
        loads.push(load);
    }
    stops.sort();
    loads.sort();
    let [median, worst, load] = [stops[stops.len() / 2], stops[stops.len() - 1], loads[0]];
    let verdict = if worst <= GOAL { "met" } else { "MISSED" };
    let load =
        if load < PATIENCE { format!("{load:.0?}") } else { format!("more than {PATIENCE:?}") };
    Ok(format!(
        "median {median:.1?}, worst {worst:.1?} of {} (goal {GOAL:?}: {verdict}); load {load}",
        stops.len()
    ))
}

/// Up to about a block, so that the trials fall at different places in one.
fn jitter() -> Duration {
    Duration::from_micros(fastrand::u64(..2500))
}

/// Returns whether it happened in time.
fn wait_until(mut has_happened: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + PATIENCE;
    while !has_happened() {
        if Instant::now() > deadline {
            return false;
        }
        sleep(Duration::from_millis(2));
    }
    true
}

/// Plays in real time, and notes when a block first begins with every output muted.
fn host(mut audio: Audio, silenced: &OnceLock<Instant>, done: &AtomicBool) {
    let period = Duration::from_secs(FRAMES as u64) / RATE.hertz();
    let (mut channels, mut due) = ([[0.0; FRAMES]; CHANNELS], Instant::now());
    while !done.load(SeqCst) {
        let block = audio.block(&mut channels, FRAMES);
        let muted = block.state().map(|state| state.mixer.switched(Switch::Mute).outputs);
        if muted == Some(Channels::ALL) {
            silenced.get_or_init(Instant::now);
        }
        block.finish();
        due += period;
        sleep(due.saturating_duration_since(Instant::now()));
    }
}

/// A unit, and a show computer that sends it everything by the one OSC port.
struct LiveUnit {
    bridge: Bridge,
    socket: UdpSocket,
}

impl LiveUnit {
    fn new() -> Result<(Self, Audio)> {
        let (bridge, audio) = Bridge::new(Control::default());
        let (socket, mut settings) =
            (UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?, Settings::default());
        (settings.udp_port, settings.osc_port, settings.midi_ports) = (0, 0, false);
        settings.osc_reply_port = socket.local_addr()?.port();
        // The log is kept, as it is while the window or the monitor is open.
        bridge.reports();
        bridge.activate(RATE, Pace::RealTime);
        bridge.listen(settings);
        let unit = Self { bridge, socket };
        let port = unit.view()?.ports.into_iter().find_map(|port| match (port.wire, port.health) {
            (Wire::Osc, Health::Open(text)) => text.rsplit(' ').next()?.parse::<SocketAddr>().ok(),
            _ => None,
        });
        unit.socket.connect(port.context("the OSC port did not open")?)?;
        Ok((unit, audio))
    }

    fn view(&self) -> Result<Box<UiSnapshot>> {
        Ok(self.bridge.refresh(Box::default()).recv()?)
    }

    fn say(&self, words: &str) -> Result<()> {
        let address = format!("/haasbox/{}", words.replace(' ', "/"));
        self.send(&rosc::encoder::encode(&message(&address))?)
    }

    fn send(&self, datagram: &[u8]) -> Result<()> {
        self.socket.send(datagram)?;
        Ok(())
    }
}
