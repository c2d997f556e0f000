//! What is read, what is copied, and what is never overwritten.

use std::f64::consts::TAU;
use std::fs;

use haasbox_export::{Export, ExportError, Format};
use hound::WavReader;

use crate::{Folder, decisions, warnings};

#[test]
fn everything_in_the_folder_that_is_not_used_whole_is_named_with_the_reason() {
    let show = "[[cue]]\nnumber = '1'\ndo = ['playback 9 play thunder']";
    let folder = Folder::new(show, &[("Ariel", 1), ("cut", 1)]);
    let stems = folder.path("stems");
    let whole = fs::read(stems.join("cut.wav")).unwrap();
    fs::write(stems.join("cut.wav"), &whole[..1000]).unwrap();
    fs::write(stems.join("broken.wav"), &whole[..20]).unwrap();
    fs::write(stems.join("notes.txt"), "x").unwrap();
    fs::write(stems.join("._Ariel.wav"), "a Mac's").unwrap();
    fs::create_dir(stems.join("old")).unwrap();
    folder.write_stem("silent.wav", 1, 48_000, &[]);
    let notes = folder.for_reaper().unwrap();
    assert_eq!(decisions(&notes, "Input").len(), 2);
    let warnings = warnings(&notes);
    assert_eq!(
        warnings[..5],
        [
            "cut.wav is cut short; what there is of it is used",
            "broken.wav is left out: its header is damaged or cut short",
            "notes.txt is left out: it is not WAV, RF64, AIFF, FLAC or MP3",
            "old is left out: folders inside the folder of stems are not searched",
            "silent.wav is left out: it has no sound in it",
        ]
    );
    assert!(matches!(&warnings[5..], [missing] if missing.contains("thunder")), "{warnings:?}");
}

#[test]
fn a_folder_with_no_audio_makes_no_project() {
    let folder = Folder::new("", &[]);
    fs::write(folder.path("stems/mix.m4a"), "not for Haasbox").unwrap();
    let error = folder.for_reaper().unwrap_err().to_string();
    assert!(error.contains("has no audio that can be read\n  mix.m4a is left out"), "{error}");
    let export =
        Export { stems: Some(folder.path("stams")), ..folder.export(Format::Reaper, "show.rpp") };
    assert!(matches!(export.run(), Err(ExportError::Unreadable(..))));
    assert!(!folder.path("show.rpp").exists());
}

#[test]
fn only_a_project_of_the_same_kind_is_replaced_and_only_when_asked() {
    let folder = Folder::new("", &[("Ariel", 1)]);
    for &format in Format::ALL {
        let name = format!("mix.{}", format.extension());
        fs::write(folder.path(&name), "a week's work").unwrap();
        let replace =
            |name: &str| Export { may_replace: true, ..folder.export(format, name) }.run();
        assert!(matches!(folder.export(format, &name).run(), Err(ExportError::Exists(_))));
        assert_eq!(fs::read(folder.path(&name)).unwrap(), b"a week's work");
        for other in ["show.toml", "stems/Ariel.wav"] {
            assert!(matches!(replace(other), Err(ExportError::OtherKind(..))));
        }
        #[cfg(unix)]
        {
            let link = format!("link.{}", format.extension());
            std::os::unix::fs::symlink("show.toml", folder.path(&link)).unwrap();
            assert!(matches!(replace(&link), Err(ExportError::OtherKind(..))));
        }
        replace(&name).unwrap();
        assert!(fs::metadata(folder.path(&name)).unwrap().len() > 1000);
    }
    assert_eq!(fs::read_to_string(folder.path("show.toml")).unwrap(), "format = 1\n");
}

#[test]
fn ardour_gets_a_copy_of_a_stem_at_another_rate_with_its_pitch_and_its_length() {
    let folder = Folder::new("", &[]);
    let tone =
        |frame: usize, hertz: f64| (0.5 * (TAU * 1000.0 * frame as f64 / hertz).sin()) as f32;
    folder.write_stem("a.wav", 1, 48_000, &[0.0; 10]);
    folder.write_stem("b.wav", 1, 48_000, &[0.0; 10]);
    folder.write_stem(
        "c.wav",
        1,
        44_100,
        &Vec::from_iter((0..44_100).map(|at| tone(at, 44_100.0))),
    );
    let export = |may_replace| {
        Export { may_replace, ..folder.export(Format::Ardour, "mix/Act 1.ardour") }.run()
    };
    assert_eq!(
        decisions(&export(false).unwrap(), "c.wav is copied for Ardour, at 48000 Hz").len(),
        1
    );

    let copy = folder.path("mix/Act 1 stems/3 c.wav");
    let samples: Vec<f32> = WavReader::open(&copy).unwrap().into_samples().flatten().collect();
    assert_eq!(samples.len(), 48_000);
    assert!((1000..47_000).all(|frame| (samples[frame] - tone(frame, 48_000.0)).abs() < 1e-4));

    export(true).unwrap();
    fs::copy(folder.path("stems/a.wav"), &copy).unwrap();
    assert!(
        matches!(export(true), Err(ExportError::Unwritable(..))),
        "the user's own was replaced"
    );
}

#[test]
fn a_stem_that_a_cue_plays_too_is_warned_of() {
    let folder =
        Folder::new("[[cue]]\nnumber = '1'\ndo = ['playback 1 play bell']", &[("bell", 1)]);
    fs::rename(folder.path("stems"), folder.path("audio")).unwrap();
    let export =
        Export { stems: Some(folder.path("audio")), ..folder.export(Format::Reaper, "a.rpp") };
    let expected = "a cue plays bell.wav too, so it is heard twice once that cue has gone";
    assert_eq!(warnings(&export.run().unwrap()), [expected]);
}
