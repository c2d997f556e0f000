//! What an export decides, on real files. The projects are read by outside readers, and played in
//! the real plugin, in the workspace's `tests` crate.

mod audibility;
mod files;
mod matching;

use std::fs;
use std::path::PathBuf;

use haasbox_export::{Export, ExportError, Format, Note};
use haasbox_show::{EditableShow, ShowFile};
use hound::{SampleFormat, WavSpec, WavWriter};
use tempfile::TempDir;

/// A show's folder, with a folder of stems in it.
struct Folder(TempDir);

impl Folder {
    /// `show` lacks its first line. Each stem has a title and a number of channels, and lasts 2 s.
    fn new(show: &str, stems: &[(&str, u16)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        fs::write(folder.path("show.toml"), format!("format = 1\n{show}")).unwrap();
        fs::create_dir(folder.path("stems")).unwrap();
        for &(title, channels) in stems {
            folder.write_stem(&format!("{title}.wav"), channels, 8000, &vec![0.0; 16_000]);
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write_stem(&self, name: &str, channels: u16, sample_rate: u32, samples: &[f32]) {
        let sample_format = SampleFormat::Float;
        let spec = WavSpec { channels, sample_rate, bits_per_sample: 32, sample_format };
        let mut writer = WavWriter::create(self.path("stems").join(name), spec).unwrap();
        for &sample in samples {
            for _ in 0..channels {
                writer.write_sample(sample).unwrap();
            }
        }
        writer.finalize().unwrap();
    }

    fn export(&self, format: Format, output: &str) -> Export {
        let show_path = self.path("show.toml");
        let show = EditableShow::new(ShowFile::read(&show_path).unwrap());
        let (stems, output) = (Some(self.path("stems")), self.path(output));
        Export { format, show, show_path, stems, output, may_replace: false }
    }

    /// Exports `show.rpp`.
    fn for_reaper(&self) -> Result<Vec<Note>, ExportError> {
        self.export(Format::Reaper, "show.rpp").run()
    }
}

fn decisions<'a>(notes: &'a [Note], beginning: &str) -> Vec<&'a str> {
    let text = |note: &'a Note| match note {
        Note::Decision(text) => Some(text.as_str()).filter(|text| text.starts_with(beginning)),
        Note::Warning(_) => None,
    };
    notes.iter().filter_map(text).collect()
}

fn warnings(notes: &[Note]) -> Vec<String> {
    notes.iter().filter(|note| matches!(note, Note::Warning(_))).map(Note::to_string).collect()
}
