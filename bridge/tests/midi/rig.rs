//! A unit at the end of a MIDI cable. Channels are counted from 1 here, and from 0 in the bytes.

use haasbox_bridge::{Offline, Report, Verdict};
use haasbox_protocol::{Wire, words};
use haasbox_unit::{CHANNELS, Index, MidiPort, SampleRate, State};

pub(crate) const RATE: usize = 48_000;
pub(crate) const MIDI_1: Wire = Wire::Midi(MidiPort::One);
pub(crate) const MIDI_2: Wire = Wire::Midi(MidiPort::Two);

/// Hex, in which `00×3` is three zeros and `"12.4"` is ASCII.
pub(crate) fn bytes(text: &str) -> Vec<u8> {
    let run = |word: &str| match word.strip_prefix('"') {
        Some(ascii) => ascii.trim_end_matches('"').as_bytes().to_vec(),
        None => {
            let (byte, count) = word.split_once('×').unwrap_or((word, "1"));
            vec![u8::from_str_radix(byte, 16).unwrap(); count.parse().unwrap()]
        }
    };
    text.split_whitespace().flat_map(run).collect()
}

pub(crate) fn n<const N: usize>(number: usize) -> Index<N> {
    Index::numbered(number).unwrap()
}

pub(crate) fn ratio(decibels: f32) -> f32 {
    10f32.powf(decibels / 20.0)
}

#[track_caller]
pub(crate) fn assert_level(gain: f32, decibels: f32) {
    let heard = 20.0 * gain.log10();
    assert!((heard - decibels).abs() < 0.01, "heard {heard} dB, expected {decibels} dB");
}

pub(crate) struct Rig {
    pub(crate) unit: Offline,
    verdicts: Vec<Verdict>,
    sent: Vec<(f64, Wire, Vec<u8>)>,
}

impl Rig {
    /// As at power-on.
    pub(crate) fn new() -> Self {
        Self::at(RATE)
    }

    pub(crate) fn at(rate: usize) -> Self {
        let unit = Offline::new(SampleRate::new(rate as u32).unwrap());
        Self { unit, verdicts: Vec::new(), sent: Vec::new() }
    }

    /// With every input going to every output.
    pub(crate) fn open() -> Self {
        let mut rig = Self::new();
        rig.msc("06 00 16 05 00");
        rig
    }

    pub(crate) fn state(&self) -> &State {
        self.unit.state()
    }

    /// What became of each message in some bytes.
    pub(crate) fn feed(&mut self, wire: Wire, bytes: &[u8]) -> Vec<Verdict> {
        self.unit.receive(wire, bytes);
        self.collect();
        std::mem::take(&mut self.verdicts)
    }

    pub(crate) fn send(&mut self, hex: &str) -> Vec<Verdict> {
        self.feed(MIDI_1, &bytes(hex))
    }

    #[track_caller]
    pub(crate) fn apply(&mut self, hex: &str) {
        assert_eq!(self.send(hex), [Verdict::Applied], "{hex}");
    }

    /// A MIDI Show Control command for all sound equipment.
    #[track_caller]
    pub(crate) fn msc(&mut self, command: &str) {
        self.apply(&format!("F0 7F 7F 02 10 {command} F7"));
    }

    /// One of the AudioBox's own commands, for all units.
    #[track_caller]
    pub(crate) fn audiobox(&mut self, command: &str) {
        self.apply(&format!("F0 00 00 40 02 7F 7F {command} F7"));
    }

    #[track_caller]
    pub(crate) fn say(&mut self, text: &str) {
        self.unit.submit(&words::parse(text).unwrap());
        self.collect();
        assert_eq!(std::mem::take(&mut self.verdicts), [Verdict::Applied], "{text}");
    }

    /// Everything that has left since this was last asked, and at which second.
    pub(crate) fn sent(&mut self) -> Vec<(f64, Wire, Vec<u8>)> {
        self.collect();
        std::mem::take(&mut self.sent)
    }

    pub(crate) fn sent_bytes(&mut self) -> Vec<u8> {
        self.sent().into_iter().flat_map(|(_, _, bytes)| bytes).collect()
    }

    /// What `output` gives for `signal` on `input` alone.
    pub(crate) fn play(&mut self, input: usize, output: usize, signal: Vec<f32>) -> Vec<f32> {
        let frames = signal.len();
        let mut channels = vec![vec![0.0; frames]; input.max(output).min(CHANNELS)];
        channels[input - 1] = signal;
        self.unit.process(&mut channels, 0..frames);
        channels.swap_remove(output - 1)
    }

    pub(crate) fn wait(&mut self, seconds: f64) {
        self.play(1, 1, vec![0.0; (seconds * RATE as f64).round() as usize]);
    }

    /// The gain of a path, `seconds` from now.
    pub(crate) fn gain_after(&mut self, seconds: f64, input: usize, output: usize) -> f32 {
        let frames = (seconds * RATE as f64).round() as usize;
        self.play(input, output, vec![1.0; frames])[frames - 1]
    }

    /// The gain of a path, once a change with no fade has settled.
    pub(crate) fn gain(&mut self, input: usize, output: usize) -> f32 {
        self.gain_after(0.01, input, output)
    }

    /// The delay of a path at unity, in frames.
    pub(crate) fn delay(&mut self, input: usize, output: usize) -> Option<usize> {
        self.wait(0.15);
        let impulse = (0..RATE / 8).map(|frame| f32::from(frame == 0)).collect();
        self.play(input, output, impulse).iter().position(|&sample| sample > 0.999)
    }

    fn collect(&mut self) {
        for report in self.unit.reports() {
            match report {
                Report::Heard(heard) => self.verdicts.push(heard.verdict),
                Report::Sent { time, wire, bytes } => self.sent.push((time.seconds(), wire, bytes)),
                Report::Problem(_) | Report::Notice(_) => {}
            }
        }
    }
}
