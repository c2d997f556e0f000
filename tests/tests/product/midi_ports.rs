//! The bridge's own MIDI ports, for real, on a JACK server that has no sound card.
//!
//! A build has one MIDI backend, and the bundle's is ALSA, which needs a kernel module. So these
//! run the bridge that the plugin wraps, built for JACK.

use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use haasbox_bridge::{Audio, Bridge, Pace, Settings};
use haasbox_tests::messages::{msc_set, timax};
use haasbox_tests::{Environment, Rig, TIMEOUT};
use haasbox_unit::{Control, SampleRate};
use midir::os::unix::{VirtualInput, VirtualOutput};
use midir::{Ignore, MidiIO, MidiInput, MidiInputConnection, MidiOutput, MidiOutputConnection};

use crate::signal::*;

#[test]
fn sysex_passes_both_ways_through_the_virtual_ports() -> Result<()> {
    let rig = Rig::new()?;
    let _server = Server::start(&rig)?;
    let (_bridge, mut audio) = start_unit(&rig, "")?;
    for port in 1..=2 {
        let desk = MidiOutput::new("desk out")?;
        let unit_in = find(&desk, &format!("Haasbox in {port}"))?;
        let mut desk = desk.connect(&unit_in, "out").map_err(|error| anyhow!("{error}"))?;
        let monitor = Monitor::open(Some(&format!("Haasbox out {port}")))?;
        monitor.confirms(port, |message| Ok(desk.send(message)?))?;
    }
    let mut expected = straight_through(64);
    expected[..2].iter_mut().for_each(|level| *level *= strip_gain(STEP));
    assert_levels(&levels(&mut audio, &[]), &expected, "after a message on each port");
    Ok(())
}

#[test]
fn sysex_passes_both_ways_through_devices_that_the_settings_name() -> Result<()> {
    let rig = Rig::new()?;
    let _server = Server::start(&rig)?;
    let (mut desk, monitor) = plug_in_devices()?;
    let (_bridge, mut audio) = start_unit(&rig, DEVICE_NAMES)?;
    monitor.confirms(1, |message| Ok(desk.send(message)?))?;
    assert_levels(&levels(&mut audio, &[])[..1], &[strip_gain(STEP) * input_level(1)], "after it");
    Ok(())
}

#[test]
fn devices_that_go_away_are_reported_and_are_connected_again_when_they_come_back() -> Result<()> {
    let rig = Rig::new()?;
    let _server = Server::start(&rig)?;
    let (mut desk, monitor) = plug_in_devices()?;
    let (bridge, mut audio) = start_unit(&rig, DEVICE_NAMES)?;
    monitor.confirms(1, |message| Ok(desk.send(message)?))?;

    // Reports are kept only from the first time that they are asked for.
    bridge.reports();
    drop((desk, monitor));
    await_reports(&bridge, ["problem: cannot open MIDI in 1", "problem: cannot open MIDI out 1"])?;

    let (mut desk, monitor) = plug_in_devices()?;
    await_reports(&bridge, ["MIDI in 1 is connected to", "MIDI out 1 is connected to"])?;
    monitor.confirms(2, |message| Ok(desk.send(message)?))?;
    let expected = [1, 2].map(|input| strip_gain(STEP) * input_level(input));
    assert_levels(&levels(&mut audio, &[])[..2], &expected, "after a message on each connection");
    Ok(())
}

#[test]
fn devices_that_are_back_before_the_next_retry_are_connected_again() -> Result<()> {
    let rig = Rig::new()?;
    let _server = Server::start(&rig)?;
    let (mut desk, mut monitor) = plug_in_devices()?;
    let _unit = start_unit(&rig, DEVICE_NAMES)?;
    // Each is mended by a retry, so the next outage begins just after one.
    for output in 1..=3 {
        monitor.confirms(output, |message| Ok(desk.send(message)?))?;
        drop((desk, monitor));
        thread::sleep(Duration::from_millis(400));
        (desk, monitor) = plug_in_devices()?;
    }
    monitor.confirms(4, |message| Ok(desk.send(message)?))
}

#[test]
fn a_lost_server_closes_the_ports_and_spares_the_hosts_client_until_the_audio_restarts()
-> Result<()> {
    let rig = Rig::new()?;
    let mut server = Server::start(&rig)?;
    let hosts_client = MidiOutput::new("host")?;
    // A missing device is looked for every second, through a client of its own.
    let (bridge, _audio) = start_unit(&rig, "midi_in = [\"\", \"absent\"]")?;
    bridge.reports();
    server.stop();
    await_reports(&bridge, ["problem: the JACK server has gone"])?;
    thread::sleep(Duration::from_millis(1500));
    drop(hosts_client);

    server.process = Server::spawn()?;
    bridge.activate(SampleRate::HZ_48000, Pace::Offline);
    await_reports(&bridge, ["MIDI in 1 is the virtual", "MIDI out 1 is the virtual"])?;
    let desk = MidiOutput::new("desk out")?;
    let unit_in = find(&desk, "Haasbox in 1")?;
    let mut desk = desk.connect(&unit_in, "out").map_err(|error| anyhow!("{error}"))?;
    Monitor::open(Some("Haasbox out 1"))?.confirms(1, |message| Ok(desk.send(message)?))
}

#[test]
fn the_answer_to_host_midi_leaves_by_port_1() -> Result<()> {
    let rig = Rig::new()?;
    let _server = Server::start(&rig)?;
    let (_bridge, mut audio) = start_unit(&rig, "")?;
    Monitor::open(Some("Haasbox out 1"))?.confirms(1, |message| {
        levels(&mut audio, message);
        Ok(())
    })
}

const STEP: u8 = 64;
const DEVICE_NAMES: &str = "midi_in = [\"Desk Out\", \"\"]\nmidi_out = [\"monitor\", \"\"]";

/// The devices that [`DEVICE_NAMES`] gives to port 1. Dropping one unplugs it.
fn plug_in_devices() -> Result<(MidiOutputConnection, Monitor)> {
    let desk = MidiOutput::new("desk out")?.create_virtual("out");
    Ok((desk.map_err(|error| anyhow!("{error}"))?, Monitor::open(None)?))
}

/// Waits for a report that begins with each of these, in any order.
fn await_reports<const N: usize>(bridge: &Bridge, beginnings: [&str; N]) -> Result<()> {
    let mut awaited = Vec::from(beginnings);
    eventually(&format!("the reports {beginnings:?}"), || {
        for report in bridge.reports().try_iter() {
            awaited.retain(|&beginning| !report.to_string().starts_with(beginning));
        }
        awaited.is_empty().then_some(())
    })
}

/// A unit that is straight through, with its ports open.
fn start_unit(rig: &Rig, settings: &str) -> Result<(Bridge, Audio)> {
    rig.write_settings(settings)?;
    let (bridge, audio) = Bridge::new(Control::default());
    bridge.activate(SampleRate::HZ_48000, Pace::Offline);
    bridge.listen(Settings::load()?);
    rig.send(&timax(&[0x4C04_0000, 1]))?;
    rig.catch_up()?;
    Ok((bridge, audio))
}

/// The outputs at the end of a block that begins with this host MIDI, if any.
fn levels(audio: &mut Audio, midi: &[u8]) -> Vec<f32> {
    let mut sound = steady(64, 480);
    let mut block = audio.block(&mut sound, 480);
    if !midi.is_empty() {
        block.midi(0, midi);
    }
    block.finish();
    sound.iter().map(|channel| channel[479]).collect()
}

fn find<C: MidiIO>(client: &C, name: &str) -> Result<C::Port> {
    let is_named = |port: &C::Port| client.port_name(port).is_ok_and(|port| port.contains(name));
    client.ports().into_iter().find(is_named).with_context(|| format!("there is no port {name}"))
}

/// Listens to a port, or as a virtual port called "monitor".
struct Monitor {
    heard: Receiver<Vec<u8>>,
    _connection: MidiInputConnection<()>,
}

impl Monitor {
    fn open(port: Option<&str>) -> Result<Self> {
        let mut client = MidiInput::new("monitor")?;
        client.ignore(Ignore::None);
        let (sender, heard) = mpsc::channel();
        let hear = move |_, bytes: &[u8], _: &mut ()| drop(sender.send(bytes.to_vec()));
        let connection = match port.map(|name| find(&client, name)).transpose()? {
            Some(port) => client.connect(&port, "in", hear, ()),
            None => client.create_virtual("in", hear, ()),
        };
        Ok(Self { heard, _connection: connection.map_err(|error| anyhow!("{error}"))? })
    }

    /// Sends SET OUTPUT LEVEL w/ NOTIFY, and expects RESPONSE COMMAND COMPLETE.
    fn confirms(&self, output: u8, mut send: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let request = msc_set([0x10, 0x03, output - 1, STEP], 0);
        // A JACK connection carries nothing until the server's next cycle, so ask until it does.
        let heard = eventually("an answer", || {
            send(&request).ok()?;
            self.heard.recv_timeout(Duration::from_millis(250)).ok()
        })?;
        assert_eq!(
            heard,
            [&[0xF0, 0x00, 0x00, 0x40, 0x02, 0x7F, 0x7F, 0x2A], &request[5..]].concat()
        );
        Ok(())
    }
}

fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> Result<T> {
    let start = Instant::now();
    loop {
        if let Some(success) = attempt() {
            return Ok(success);
        }
        ensure!(start.elapsed() < TIMEOUT, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(50));
    }
}

/// The rig's own JACK server, which this process's clients will find.
struct Server {
    process: Child,
    _environment: Environment,
}

impl Server {
    fn start(rig: &Rig) -> Result<Self> {
        let _environment = rig.enter();
        Ok(Self { process: Self::spawn()?, _environment })
    }

    fn spawn() -> Result<Child> {
        let mut jackd = Command::new("jackd");
        // Synchronous, so that a client that is late on a busy machine loses no message.
        jackd.args(["--no-realtime", "--sync", "--timeout", "5000", "-d", "dummy", "-p", "512"]);
        let process = jackd.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        let mut process = process.context("cannot start jackd: `cargo xtask test` installs it")?;
        let mut wait = Command::new("jack_wait");
        let waited = wait.args(["--wait", "--timeout", &TIMEOUT.as_secs().to_string()]).output();
        if !waited.as_ref().is_ok_and(|waited| waited.status.success()) {
            let _ = process.kill();
            bail!("the JACK server did not start: {waited:?}");
        }
        Ok(process)
    }

    /// Asked rather than killed, so that it gives back its shared memory.
    fn stop(&mut self) {
        if let Ok(None) = self.process.try_wait() {
            let kill = format!("kill {}", self.process.id());
            let _ = Command::new("sh").arg("-c").arg(kill).status();
            let _ = self.process.wait();
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop();
    }
}
