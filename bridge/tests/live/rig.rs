//! A live unit on a free loopback port, and a show computer to talk to it.

use std::net::{SocketAddr, UdpSocket};
use std::time::{Duration, Instant};

use haasbox_bridge::{Audio, Bridge, Pace, Report, Settings};
use haasbox_unit::{Control, SampleRate};

pub(crate) use crate::common::*;

/// Only a test that is about to fail waits this long.
pub(crate) const PATIENCE: Duration = Duration::from_secs(10);
pub(crate) const STRAIGHT_THROUGH: &str = "4C040000 00000001";
pub(crate) const GET_MUTES: &str = "75060000";

pub(crate) struct Live {
    pub(crate) bridge: Bridge,
    pub(crate) audio: Audio,
    pub(crate) address: SocketAddr,
    pub(crate) computer: UdpSocket,
}

pub(crate) fn socket(address: &str) -> UdpSocket {
    let socket = UdpSocket::bind((address, 0)).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    socket
}

pub(crate) fn receive(socket: &UdpSocket) -> Vec<u8> {
    let mut buffer = [0; 8192];
    let length = socket.recv(&mut buffer).unwrap();
    buffer[..length].to_vec()
}

/// The defaults, on a port of the system's choosing and with no MIDI.
pub(crate) fn settings() -> Settings {
    let mut settings = Settings::default();
    (settings.udp_port, settings.osc_port, settings.midi_ports) = (0, 0, false);
    settings
}

/// The first report from which `pick` takes something.
pub(crate) fn wait_for<T>(bridge: &Bridge, mut pick: impl FnMut(Report) -> Option<T>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        if let Some(picked) = pick(bridge.reports().recv_deadline(deadline).unwrap()) {
            return picked;
        }
    }
}

pub(crate) fn next_problem(bridge: &Bridge) -> String {
    wait_for(bridge, |report| if let Report::Problem(text) = report { Some(text) } else { None })
}

pub(crate) fn listening(bridge: &Bridge, service: &str) -> SocketAddr {
    wait_for(bridge, |report| match report {
        Report::Notice(text) => {
            text.strip_prefix(&format!("listening on {service} "))?.parse().ok()
        }
        _ => None,
    })
}

impl Live {
    pub(crate) fn new(settings: Settings) -> Self {
        let (bridge, audio) = Bridge::new(Control::default());
        bridge.reports();
        bridge.activate(SampleRate::HZ_48000, Pace::RealTime);
        bridge.listen(settings);
        Self { address: listening(&bridge, "UDP"), bridge, audio, computer: socket("127.0.0.1") }
    }

    pub(crate) fn send(&self, datagram: &str) {
        self.computer.send_to(&hex(datagram), self.address).unwrap();
    }

    pub(crate) fn ask(&self, datagram: &str) -> Vec<u8> {
        self.send(datagram);
        receive(&self.computer)
    }

    /// Where outputs 1 and 2 have got to after 10 ms of 1 on both inputs.
    pub(crate) fn gains(&mut self) -> [f32; 2] {
        loop {
            let mut channels = [[1.0; 480]; 2];
            let block = self.audio.block(&mut channels, 480);
            // The first block after an absence may find the control thread standing in.
            let had_the_unit = block.state().is_some();
            block.finish();
            if had_the_unit {
                return channels.map(|channel| channel[479]);
            }
        }
    }
}
