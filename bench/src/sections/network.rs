//! The live unit under a show computer's load, over loopback.

use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use haasbox_bridge::{Audio, Bridge, Heard, Pace, Settings, Verdict};
use haasbox_unit::{CHANNELS, Control, SampleRate};

use crate::report::Report;

const RATE: SampleRate = SampleRate::HZ_48000;
const FRAMES: usize = 128;
const GET_LEVELS: [u8; 4] = [0x68, 0x06, 0, 0];
/// No answer takes this long, so one that has not come by then is lost.
const TIMEOUT: Duration = Duration::from_secs(2);
const TRIALS: u32 = 1000;

pub(super) fn run(report: &mut Report) -> Result<()> {
    report.figure("20,000 commands a second for a minute", || {
        playing(|computer, _| computer.flood(1_200_000, Duration::from_micros(50)))
    })?;
    report.figure("a burst of 1,500 commands", || {
        playing(|computer, _| computer.flood(1500, Duration::ZERO))
    })?;
    report.figure("commands heard in the next block", || playing(ShowComputer::promptness))?;
    report
        .figure("a GET while the host plays", || playing(|computer, _| computer.round_trips()))?;
    report.figure("a GET while it does not", || ShowComputer::new()?.0.round_trips())
}

/// A show computer, and the unit that it talks to.
pub(super) struct ShowComputer {
    bridge: Bridge,
    socket: UdpSocket,
}

/// Runs `measure` beside a host that plays in real time. The counter is the frame on which the
/// host's next block will begin.
pub(super) fn playing(
    measure: impl FnOnce(&ShowComputer, &AtomicU64) -> Result<String>,
) -> Result<String> {
    let (computer, audio) = ShowComputer::new()?;
    let (next_block, done) = (AtomicU64::new(0), AtomicBool::new(false));
    thread::scope(|scope| {
        scope.spawn(|| host(audio, &next_block, &done));
        thread::sleep(Duration::from_millis(200));
        let figure = measure(&computer, &next_block);
        done.store(true, SeqCst);
        figure
    })
}

fn host(mut audio: Audio, next_block: &AtomicU64, done: &AtomicBool) {
    let period = Duration::from_secs(FRAMES as u64) / RATE.hertz();
    let (mut channels, mut due) = ([[0.0; FRAMES]; CHANNELS], Instant::now());
    while !done.load(SeqCst) {
        channels.as_flattened_mut().fill(0.001);
        let block = audio.block(&mut channels, FRAMES);
        if let Some(state) = block.state() {
            next_block.store(RATE.frames(state.now) + FRAMES as u64, SeqCst);
        }
        block.finish();
        due += period;
        thread::sleep(due.saturating_duration_since(Instant::now()));
    }
}

/// SET CROSSPOINT LEVEL, different for each `number` up to four million.
fn crosspoint_level(number: u32) -> Vec<u8> {
    let (input, output, level) = (number % 64, number / 64 % 64, number / 4096 % 1000);
    [0x3A04_0000, input, output, level, 20].map(u32::to_be_bytes).concat()
}

impl ShowComputer {
    fn new() -> Result<(Self, Audio)> {
        let (bridge, audio) = Bridge::new(Control::default());
        let reports = bridge.reports();
        let mut settings = Settings::default();
        (settings.udp_port, settings.osc_port, settings.midi_ports) = (0, 0, false);
        bridge.activate(RATE, Pace::RealTime);
        bridge.listen(settings);
        let notice = reports.recv_timeout(TIMEOUT)?.to_string();
        let address: SocketAddr =
            notice.strip_prefix("listening on UDP ").context(notice.clone())?.parse()?;
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
        socket.connect(address)?;
        socket.set_read_timeout(Some(TIMEOUT))?;
        Ok((Self { bridge, socket }, audio))
    }

    fn next_heard(&self) -> Option<Heard> {
        loop {
            if let haasbox_bridge::Report::Heard(heard) =
                self.bridge.reports().recv_timeout(TIMEOUT).ok()?
            {
                return Some(heard);
            }
        }
    }

    /// Sends `count` commands, `interval` apart, and follows them through the monitor log.
    pub(super) fn flood(&self, count: u32, interval: Duration) -> Result<String> {
        let began = Instant::now();
        thread::scope(|scope| {
            let sender = scope.spawn(|| -> Result<()> {
                for number in 0..count {
                    thread::sleep(
                        (began + interval * number).saturating_duration_since(Instant::now()),
                    );
                    self.socket.send(&crosspoint_level(number))?;
                }
                Ok(())
            });
            for number in 0..count {
                let heard =
                    self.next_heard().with_context(|| format!("command {number} was lost"))?;
                ensure!(
                    heard.bytes == crosspoint_level(number),
                    "command {number} was lost or overtaken"
                );
                ensure!(heard.verdict == Verdict::Applied, "command {number}: {}", heard.verdict);
            }
            sender.join().ok().context("the sender panicked")??;
            Ok(format!("all applied in order, in {:.3} s", began.elapsed().as_secs_f64()))
        })
    }

    /// How often a command, sent at any moment, takes effect on the first frame of the next block.
    fn promptness(&self, next_block: &AtomicU64) -> Result<String> {
        let mut blocks_late = Vec::new();
        for number in 0..TRIALS {
            thread::sleep(Duration::from_micros(fastrand::u64(..3000)));
            self.socket.send(&crosspoint_level(number))?;
            let earliest = next_block.load(SeqCst);
            let heard = self.next_heard().context("a command was lost")?;
            blocks_late.push(RATE.frames(heard.time).saturating_sub(earliest) / FRAMES as u64);
        }
        let on_time = blocks_late.iter().filter(|&&blocks| blocks == 0).count();
        let worst = blocks_late.into_iter().max().unwrap_or(0);
        Ok(format!("{on_time} of {TRIALS}; the worst {worst} later"))
    }

    fn round_trips(&self) -> Result<String> {
        let mut times = Vec::new();
        for _ in 0..TRIALS {
            thread::sleep(Duration::from_micros(fastrand::u64(..3000)));
            let asked = Instant::now();
            self.socket.send(&GET_LEVELS)?;
            self.socket.recv(&mut [0; 2048]).context("a GET was not answered")?;
            times.push(asked.elapsed().as_secs_f64() * 1000.0);
        }
        times.sort_by(f64::total_cmp);
        let [median, slow, worst] = [500, 990, 999].map(|rank| times[rank * times.len() / 1000]);
        Ok(format!("median {median:.2} ms, 99% {slow:.2} ms, worst {worst:.2} ms (goal 5 ms)"))
    }
}
