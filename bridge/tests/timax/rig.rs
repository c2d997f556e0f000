//! A unit that is spoken to in hex and listened to on its first four outputs.

use haasbox_bridge::{Offline, Report, Verdict};
use haasbox_protocol::words::{self, hex};
use haasbox_protocol::{Wire, timax};
use haasbox_unit::{Command, MidiPort, SampleRate};

pub(crate) const RATE: SampleRate = SampleRate::HZ_48000;
/// Frames in a millisecond.
pub(crate) const MS: usize = 48;

pub(crate) fn bytes(text: &str) -> Vec<u8> {
    hex::parse(text).unwrap()
}

#[track_caller]
pub(crate) fn decode(text: &str) -> Command {
    timax::decode(&bytes(text), RATE).unwrap().command
}

/// `count` short integers, which are zero but for those given by place.
pub(crate) fn shorts(count: usize, given: &[(usize, u16)]) -> String {
    let value = |place| given.iter().find(|(at, _)| *at == place).map_or(0, |&(_, value)| value);
    (0..count).map(|place| format!("{:04X} ", value(place))).collect()
}

pub(crate) fn longs(values: impl IntoIterator<Item = u32>) -> String {
    values.into_iter().map(|value| format!("{value:08X} ")).collect()
}

pub(crate) fn text(text: &str) -> String {
    text.bytes().map(|byte| format!("{byte:02X}")).collect()
}

pub(crate) fn gain(decibels: f32) -> f32 {
    10_f32.powf(decibels / 20.0)
}

#[track_caller]
pub(crate) fn assert_near<const N: usize>(heard: [f32; N], expected: [f32; N]) {
    let is_near = heard.iter().zip(expected).all(|(one, other)| (one - other).abs() < 2e-4);
    assert!(is_near, "heard {heard:?}, expected {expected:?}");
}

/// A datagram from the unit, read by offset.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reply(pub(crate) Vec<u8>);

impl Reply {
    pub(crate) fn byte(&self, at: usize) -> u8 {
        self.0[at]
    }

    pub(crate) fn short(&self, at: usize) -> u16 {
        u16::from_be_bytes([self.0[at], self.0[at + 1]])
    }

    pub(crate) fn long(&self, at: usize) -> u32 {
        u32::from(self.short(at)) << 16 | u32::from(self.short(at + 2))
    }

    pub(crate) fn text(&self, at: usize) -> &str {
        std::ffi::CStr::from_bytes_until_nul(&self.0[at..]).unwrap().to_str().unwrap()
    }

    #[track_caller]
    pub(crate) fn assert_holds(&self, at: usize, expected: &str) {
        let expected = bytes(expected);
        assert_eq!(self.0[at..at + expected.len()], expected);
    }

    pub(crate) fn words(&self) -> String {
        timax::explain_reply(&self.0).unwrap()
    }
}

pub(crate) struct Rig {
    pub(crate) unit: Offline,
    rate: SampleRate,
    sent: Vec<(Wire, Vec<u8>)>,
}

impl Rig {
    /// As at power-on.
    pub(crate) fn new() -> Self {
        Self::at(RATE.hertz())
    }

    pub(crate) fn at(hertz: u32) -> Self {
        let rate = SampleRate::new(hertz).unwrap();
        Self { unit: Offline::new(rate), rate, sent: Vec::new() }
    }

    /// With each input going to the output of its own number.
    pub(crate) fn straight_through() -> Self {
        let mut rig = Self::new();
        rig.send("4C040000 00000001");
        rig
    }

    /// Sends a datagram that the unit must carry out, and that must survive being encoded again.
    #[track_caller]
    pub(crate) fn send(&mut self, datagram: &str) -> &mut Self {
        assert_eq!(self.verdict(datagram), Verdict::Applied, "{datagram}");
        let read = |bytes: &[u8]| timax::decode(bytes, self.rate).unwrap().command;
        let again = timax::encode(&read(&bytes(datagram)), self.rate).expect("it can be encoded");
        assert_eq!(timax::encode(&read(&again), self.rate), Some(again));
        self
    }

    pub(crate) fn verdict(&mut self, datagram: &str) -> Verdict {
        self.unit.receive(Wire::Udp, &bytes(datagram));
        self.collect().unwrap()
    }

    pub(crate) fn midi(&mut self, port: MidiPort, message: &str) -> Verdict {
        self.unit.receive(Wire::Midi(port), &bytes(message));
        self.collect().unwrap()
    }

    /// Sets something up in plain words.
    #[track_caller]
    pub(crate) fn say(&mut self, text: &str) -> &mut Self {
        self.unit.submit(&words::parse(text).unwrap());
        assert_eq!(self.collect(), Some(Verdict::Applied), "{text}");
        self
    }

    /// What has left on `wire` since this was last asked.
    pub(crate) fn sent(&mut self, wire: Wire) -> Vec<Reply> {
        self.collect();
        self.sent.extract_if(.., |(on, _)| *on == wire).map(|(_, bytes)| Reply(bytes)).collect()
    }

    /// Sends a datagram, and gives all that comes back for it.
    #[track_caller]
    pub(crate) fn replies(&mut self, datagram: &str) -> Vec<Reply> {
        self.sent(Wire::Udp);
        self.send(datagram).sent(Wire::Udp)
    }

    #[track_caller]
    pub(crate) fn ask(&mut self, datagram: &str) -> Reply {
        let [reply] = self.replies(datagram).try_into().unwrap();
        reply
    }

    /// The outputs for `frames` of a signal, given by channel index and frame.
    pub(crate) fn play(
        &mut self,
        frames: usize,
        signal: impl Fn(usize, usize) -> f32,
    ) -> [Vec<f32>; 4] {
        let mut channels = [0, 1, 2, 3].map(|c| (0..frames).map(|n| signal(c, n)).collect());
        self.unit.process(&mut channels, 0..frames);
        channels
    }

    pub(crate) fn wait(&mut self, millis: usize) -> &mut Self {
        self.play(millis * self.rate.hertz() as usize / 1000, |_, _| 0.0);
        self
    }

    /// The outputs after 10 ms of 1 on every input.
    pub(crate) fn gains(&mut self) -> [f32; 4] {
        self.play(10 * MS, |_, _| 1.0).map(|output| output[10 * MS - 1])
    }

    /// The outputs for an impulse on every input, once any change has settled.
    pub(crate) fn response(&mut self) -> [Vec<f32>; 4] {
        self.wait(200).play(100 * MS, |_, frame| f32::from(frame == 0))
    }

    /// The frame at which that impulse reaches each output.
    pub(crate) fn arrivals(&mut self) -> [Option<usize>; 4] {
        self.response().map(|output| output.iter().position(|sample| sample.abs() > 0.01))
    }

    /// The verdict on the last message.
    fn collect(&mut self) -> Option<Verdict> {
        let mut verdict = None;
        for report in self.unit.reports() {
            match report {
                Report::Heard(heard) => verdict = Some(heard.verdict),
                Report::Sent { wire, bytes, .. } => self.sent.push((wire, bytes)),
                _ => {}
            }
        }
        verdict
    }
}
