//! A unit with a folder of shows and sounds. Each cue announces itself on MIDI port 2.

use std::fs;
use std::ops::{Deref, DerefMut};

use haasbox_media::audio::Writer;
use haasbox_unit::SampleRate;
use tempfile::TempDir;

use crate::rig::{MIDI_2, RATE, Rig};

/// The name that each cue announces, and the rest of it.
const CUES: [(u8, &str); 10] = [
    (1, "number = '1'"),
    (2, "number = '2.1'"),
    (3, "number = '2.2'"),
    (5, "number = '5'"),
    (12, "number = '12.4'"),
    (37, "number = '37.2'"),
    (40, "number = '130'"),
    (60, "number = '261'\ntimecode = '01:01:00:05'"),
    (70, "number = '7'\nlist = 2"),
    (80, "number = '8'\nlist = 2\npath = 2"),
];
/// Cue 5 also fades input 1 up over a second.
const FADE: &str = "'input 1 level 0 dB over 1 s'";

const SECOND_SHOW: &str = r#"
[[image]]
number = 9
levels = [-6, -12]

[[macro]]
number = 3
do = ["transmit midi port 2 C0 63"]

[[cue]]
number = "1"
note = 60
do = ["transmit midi port 2 C0 65"]

[[cue]]
number = "2"
program = 15
timecode = "00:00:00:02"
do = ["transmit midi port 2 C0 66"]

[[cue]]
number = "3"
do = ["midi1 F0 7F 7F 02 10 06 00 07 00 01 F7", "midi1 F0 7F 7F 02 01 01 F7"]
"#;

pub(crate) struct Theatre {
    rig: Rig,
    pub(crate) folder: TempDir,
}

impl Theatre {
    /// With show 1 open and every input going to the output of its own number. File 1 rises from
    /// 0 to 1 in a second, so that its level tells where it is; file 2 stays at one half.
    pub(crate) fn new() -> Self {
        let folder = TempDir::new().unwrap();
        let cue = |(name, keys): (u8, &str)| {
            let fade = if name == 5 { FADE } else { "" };
            format!("[[cue]]\n{keys}\ndo = ['transmit midi port 2 C0 {name:02X}', {fade}]\n")
        };
        let shows =
            [("1 first.toml", CUES.map(cue).concat()), ("2 second.toml", SECOND_SHOW.into())];
        for (name, text) in shows {
            fs::write(folder.path().join(name), format!("format = 1\n{text}")).unwrap();
        }
        let rise = (0..RATE).map(|frame| frame as f32 / RATE as f32).collect();
        for (name, samples) in [("1 rise.wav", rise), ("2 half.wav", vec![0.5; RATE])] {
            let path = folder.path().join(name);
            let mut writer = Writer::create(&path, 1, SampleRate::HZ_48000).unwrap();
            writer.write(&[samples], 0..RATE).unwrap();
            writer.finish().unwrap();
        }
        let mut rig = Rig::new();
        rig.unit.set_folder(folder.path());
        rig.msc("1B \"1.0\"");
        rig.msc("06 00 16 01 00");
        Self { rig, folder }
    }

    /// Ends the unit, which finishes what it was writing.
    pub(crate) fn into_folder(self) -> TempDir {
        self.folder
    }

    /// The cues that have gone since this was last asked.
    pub(crate) fn fired(&mut self) -> Vec<u8> {
        let sent = self.sent().into_iter();
        sent.filter(|(_, wire, bytes)| *wire == MIDI_2 && bytes[0] == 0xC0)
            .map(|m| m.2[1])
            .collect()
    }

    /// The cues that a show control command fires at once.
    #[track_caller]
    pub(crate) fn fires(&mut self, command: &str) -> Vec<u8> {
        self.msc(command);
        self.fired()
    }

    /// What an output gives, `seconds` from now.
    pub(crate) fn hear(&mut self, seconds: f64, output: usize) -> f32 {
        let frames = (seconds * RATE as f64).round() as usize;
        let level = self.play(output, output, vec![0.0; frames])[frames - 1];
        (level * 100.0).round() / 100.0
    }
}

impl Deref for Theatre {
    type Target = Rig;

    fn deref(&self) -> &Rig {
        &self.rig
    }
}

impl DerefMut for Theatre {
    fn deref_mut(&mut self) -> &mut Rig {
        &mut self.rig
    }
}
