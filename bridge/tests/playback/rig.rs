//! A unit with a folder of its own, and signals to put in it.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use haasbox_bridge::{Offline, Report, Verdict};
use haasbox_protocol::{Wire, words};
use haasbox_unit::{Channel, SampleRate};
use tempfile::TempDir;

/// The 5 ms in which a sound that is cut off dies away.
pub(crate) const FADE: usize = 240;

/// Noise of 24 bits, so that no two stretches are alike.
pub(crate) fn noise(seed: u64, frames: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..frames).map(|_| random.i32(-1 << 22..1 << 22) as f32 / 8_388_608.0).collect()
}

/// A cosine of amplitude 0.5.
pub(crate) fn tone(hertz: f64, rate: u32, frames: usize) -> Vec<f32> {
    (0..frames).map(|n| (0.5 * (TAU * hertz * n as f64 / f64::from(rate)).cos()) as f32).collect()
}

pub(crate) fn largest_step(sound: &[f32]) -> f32 {
    sound.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
}

pub(crate) fn largest_difference(one: &[f32], other: &[f32]) -> f32 {
    assert_eq!(one.len(), other.len());
    one.iter().zip(other).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

#[track_caller]
pub(crate) fn assert_same(heard: &[f32], expected: &[f32]) {
    assert_eq!(heard.len(), expected.len());
    assert_eq!(heard.iter().zip(expected).position(|(a, b)| a != b), None, "first wrong frame");
}

pub(crate) fn is_silent(sound: &[f32]) -> bool {
    sound.iter().all(|&sample| sample == 0.0)
}

pub(crate) fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes()[..], body, &[0][..body.len() % 2]].concat()
}

/// The `fmt ` and `data` chunks of a 24-bit file.
pub(crate) fn wave_chunks(rate: u32, channels: &[&[f32]]) -> [Vec<u8>; 2] {
    let count = channels.len() as u32;
    let format = [1 | count << 16, rate, rate * count * 3, (count * 3) | 24 << 16];
    let mut data = Vec::new();
    for frame in 0..channels[0].len() {
        for channel in channels {
            data.extend(&((channel[frame] * 8_388_608.0).round() as i32).to_le_bytes()[..3]);
        }
    }
    [chunk(b"fmt ", format.map(u32::to_le_bytes).as_flattened()), chunk(b"data", &data)]
}

pub(crate) fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE".to_vec(), chunks.concat()].concat())
}

pub(crate) fn put(folder: &Path, name: &str, bytes: &[u8]) {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, bytes).unwrap();
}

pub(crate) fn put_wave(folder: &Path, name: &str, channels: &[&[f32]]) {
    put(folder, name, &riff(&wave_chunks(48_000, channels)));
}

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/playback/files").join(name)
}

/// A render at 48 kHz in which playback channel n is output n.
pub(crate) struct Rig {
    pub(crate) unit: Offline,
    pub(crate) folder: TempDir,
    pub(crate) block: usize,
}

impl Rig {
    pub(crate) fn with(files: &[(&str, &[&[f32]])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        put(folder.path(), "show.toml", b"format = 1\n");
        for (name, channels) in files {
            put_wave(folder.path(), name, channels);
        }
        Self::on(folder)
    }

    pub(crate) fn on(folder: TempDir) -> Self {
        let mut rig = Self { unit: Offline::new(SampleRate::HZ_48000), folder, block: 500 };
        rig.rescan();
        rig.say("matrix diagonal");
        rig
    }

    pub(crate) fn path(&self) -> &Path {
        self.folder.path()
    }

    pub(crate) fn rescan(&mut self) {
        self.unit.set_folder(self.folder.path());
    }

    /// Commands, with semicolons between them.
    pub(crate) fn say(&mut self, commands: &str) {
        for text in commands.split(';') {
            self.unit.submit(&words::parse(text).unwrap());
        }
    }

    pub(crate) fn send(&mut self, wire: Wire, hex: &str) {
        self.unit.receive(wire, &words::hex::parse(hex).unwrap());
    }

    /// The next `frames` of the first `N` outputs.
    pub(crate) fn hear<const N: usize>(&mut self, frames: usize) -> [Vec<f32>; N] {
        let mut channels = std::array::from_fn(|_| vec![0.0; frames]);
        for start in (0..frames).step_by(self.block) {
            self.unit.process(&mut channels, start..frames.min(start + self.block));
        }
        channels
    }

    pub(crate) fn first(&mut self, frames: usize) -> Vec<f32> {
        let [first] = self.hear(frames);
        first
    }

    /// The number of the file on channel 1.
    pub(crate) fn loaded(&self) -> Option<u32> {
        let file = self.unit.state().playback.player(Channel::FIRST)?.file?;
        file.present.then_some(file.number)
    }

    /// The problems and refusals since this was last asked, a line each.
    pub(crate) fn problems(&mut self) -> String {
        let problems = self.unit.reports().filter(|report| match report {
            Report::Heard(heard) => heard.verdict != Verdict::Applied,
            report => matches!(report, Report::Problem(_)),
        });
        problems.map(|report| format!("{report}\n")).collect()
    }
}
