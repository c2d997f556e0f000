//! Names, numbers and the two drives.

use std::fs;

use haasbox_bridge::Report;
use haasbox_media::directory::survey;
use haasbox_protocol::Wire;

use crate::rig::*;

const BLIP: &[&[f32]] = &[&[0.5; 10]];

fn number_of(rig: &mut Rig, name: &str) -> Option<u32> {
    rig.say(&format!("playback 1 load \"{name}\""));
    rig.loaded()
}

#[test]
fn names_match_in_any_case_and_form_with_or_without_folder_and_extension() {
    let mut rig = Rig::with(&[("a.wav", BLIP), ("audio/Act 1/Cafe\u{301} Straße v1.2.WAV", BLIP)]);
    for name in ["caf\u{e9} straße v1.2", "CAFÉ STRASSE V1.2.wav", "act 1/café straße v1.2"] {
        assert_eq!(number_of(&mut rig, name), Some(2), "{name}");
    }
    assert_eq!(number_of(&mut rig, "cafe straße v1.2"), None);
}

#[test]
fn the_fuller_match_wins() {
    let mut rig = Rig::with(&[("audio/rain.wav", BLIP), ("rain.aif", BLIP), ("rain.wav", BLIP)]);
    let numbers = ["audio/rain", "rain", "rain.wav"].map(|name| number_of(&mut rig, name));
    assert_eq!(numbers, [Some(1), Some(2), Some(3)]);
}

#[test]
fn no_name_leads_out_of_the_folder() {
    let (mut rig, outside) = (Rig::with(&[]), tempfile::tempdir().unwrap());
    put_wave(outside.path(), "other.wav", BLIP);
    let sibling = outside.path().file_name().unwrap().to_str().unwrap();
    let absolute = outside.path().join("other.wav");
    #[cfg(unix)]
    std::os::unix::fs::symlink(&absolute, rig.path().join("link.wav")).unwrap();
    let absolute = absolute.to_str().unwrap().replace('\\', "/");
    for name in [&format!("../{sibling}/other.wav"), &absolute, "link"] {
        assert_eq!(number_of(&mut rig, name), None, "{name}");
    }
}

#[test]
fn numbers_stay_as_files_come_and_go_and_across_restarts() {
    let rig = Rig::with(&[("b.wav", BLIP), ("c.wav", BLIP), ("012 storm.wav", BLIP)]);
    fs::remove_file(rig.path().join("b.wav")).unwrap();
    fs::rename(rig.path().join("012 storm.wav"), rig.path().join("012 gale.wav")).unwrap();
    put_wave(rig.path(), "a.wav", BLIP);
    let mut rig = Rig::on(rig.folder);
    put_wave(rig.path(), "B.WAV", BLIP);
    rig.rescan();
    let numbers = ["a", "b", "c", "012 gale"].map(|name| number_of(&mut rig, name).unwrap());
    assert_eq!(numbers, [3, 1, 2, 12]);
}

#[test]
fn the_numbers_survive_an_editor_and_a_line_that_is_wrong_is_reported_and_kept() {
    let rig = Rig::with(&[("a.wav", BLIP), ("b.wav", BLIP)]);
    put(rig.path(), "haasbox.numbers", b"\xEF\xBB\xBFAudio\t40\ta.wav \r\n\r\naudio forty\r\n");
    let mut rig = Rig::on(rig.folder);
    assert_eq!(number_of(&mut rig, "a"), Some(40));
    assert!(rig.problems().contains("audio forty"));
    assert!(
        fs::read_to_string(rig.path().join("haasbox.numbers")).unwrap().contains("audio forty")
    );
}

#[test]
fn numbers_that_cannot_be_read_are_reported_and_not_saved_over() {
    let (rig, damaged) = (Rig::with(&[("a.wav", BLIP)]), b"audio\t40\ta.wav\0\n");
    put(rig.path(), "haasbox.numbers", damaged);
    let mut rig = Rig::on(rig.folder);
    assert!(rig.problems().contains("haasbox.numbers"));
    assert_eq!(fs::read(rig.path().join("haasbox.numbers")).unwrap(), damaged);
}

#[test]
fn only_audio_and_shows_are_listed_and_a_folder_without_a_show_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.wav", "._a.wav", "old/b.wav"] {
        put_wave(folder.path(), name, BLIP);
    }
    put(folder.path(), "other.toml", b"port = 1\n");
    let rig = Rig::on(folder);
    put(rig.path(), "Tempest.toml", b"format = 1\n");
    let directory = survey(rig.path());
    assert!(directory.audio.present().map(|entry| &entry.name).eq(["a.wav"]));
    assert!(directory.shows.present().map(|entry| &entry.name).eq(["Tempest.toml"]));
    assert!(!rig.path().join("haasbox.numbers").exists());
}

#[test]
fn timax_replies_tell_of_the_real_files_and_the_real_disk() {
    let mut rig = Rig::with(&[("audio/Rain.wav", &[&[0.5; 2560], &[0.5; 2560]])]);
    let mut ask = |question| {
        rig.send(Wire::Udp, question);
        let sent =
            |report| if let Report::Sent { bytes, .. } = report { Some(bytes) } else { None };
        rig.unit.reports().filter_map(sent).collect::<Vec<_>>().concat()
    };
    let listing = ask("81060000");
    assert!(listing.windows(8).any(|name| name == b"Rain.wav"));
    assert_ne!(ask("77060000")[4..8], [0; 4]);
}

#[test]
fn copy_drive_adds_what_is_missing_and_neither_deletes_nor_overwrites() {
    let mut rig = Rig::with(&[("a.wav", BLIP), ("audio/b.wav", BLIP)]);
    put(rig.path(), "backup/show.toml", b"format = 2\n");
    put(rig.path(), "backup/only here.txt", b"notes");
    rig.say("copy drive main");
    let folder = rig.path().to_owned();
    let read = |name| fs::read(folder.join(name)).unwrap();
    assert_eq!(read("backup/audio/b.wav"), read("audio/b.wav"));
    assert_eq!(read("backup/show.toml"), b"format = 2\n");
    assert!(rig.problems().contains("different version of show.toml"));

    fs::remove_file(folder.join("a.wav")).unwrap();
    rig.say("copy drive backup");
    assert_eq!(read("a.wav"), read("backup/a.wav"));
    assert_eq!(
        (read("only here.txt"), read("show.toml")),
        (b"notes".into(), b"format = 1\n".into())
    );
    assert!(!folder.join("backup/backup").exists());
}

#[test]
fn a_change_to_an_identical_drive_is_not_heard_and_that_drive_is_then_read() {
    let sound = noise(1, 120_000);
    let mut rig = Rig::with(&[("a.wav", &[&sound])]);
    rig.say("copy drive main; playback 1 go a");
    rig.first(1000);
    rig.say("drive backup");
    put(rig.path(), "a.wav", b"");
    assert_same(&rig.first(119_000), &sound[1000..]);
}

#[test]
fn two_thousand_sounds_whose_folder_is_renamed_keep_the_numbers_in_their_names() {
    let mut rig = Rig::with(&[]);
    for number in 1..=2000 {
        put_wave(rig.path(), &format!("audio/Act 1/{number:04} take.wav"), BLIP);
    }
    rig.rescan();
    fs::rename(rig.path().join("audio/Act 1"), rig.path().join("audio/Act One")).unwrap();
    rig.rescan();
    assert_eq!(number_of(&mut rig, "Act One/1234 take"), Some(1234));
    assert_eq!(survey(rig.path()).audio.all().len(), 2000);
}

#[cfg(unix)]
mod links {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_backup_that_is_a_link_is_neither_written_nor_read() {
        let (mut rig, outside) = (Rig::with(&[("a.wav", BLIP)]), tempfile::tempdir().unwrap());
        put_wave(outside.path(), "private.wav", BLIP);
        symlink(outside.path(), rig.path().join("backup")).unwrap();
        put_wave(rig.path(), "new.wav", BLIP);
        rig.say("copy drive main; copy drive backup; drive backup; transport record");
        rig.first(100);
        rig.say("transport stop");
        rig.first(100);
        assert_eq!(number_of(&mut rig, "private"), None);
        assert_eq!(fs::read_dir(&outside).unwrap().count(), 1);
        assert!(!rig.path().join("private.wav").exists());
        assert!(rig.problems().contains("backup_folder"));
    }

    #[test]
    fn a_copy_does_not_follow_a_link_within_the_other_drive() {
        let mut rig = Rig::with(&[("a.wav", BLIP), ("audio/Act 1/b.wav", BLIP)]);
        let outside = tempfile::tempdir().unwrap();
        fs::create_dir(rig.path().join("backup")).unwrap();
        symlink(outside.path(), rig.path().join("backup/audio")).unwrap();
        rig.say("copy drive main");
        assert_eq!(fs::read_dir(&outside).unwrap().count(), 0);
        assert!(rig.path().join("backup/a.wav").exists());
        assert!(rig.problems().contains("cannot copy audio/Act 1/b.wav"));
    }

    #[test]
    fn numbers_that_are_a_link_out_of_the_folder_are_neither_read_nor_written() {
        let (rig, outside) = (Rig::with(&[("a.wav", BLIP)]), tempfile::tempdir().unwrap());
        put(outside.path(), "diary", b"private");
        fs::remove_file(rig.path().join("haasbox.numbers")).unwrap();
        symlink(outside.path().join("diary"), rig.path().join("haasbox.numbers")).unwrap();
        let problems = Rig::on(rig.folder).problems();
        assert!(problems.contains("haasbox.numbers") && !problems.contains("private"));
        assert_eq!(fs::read(outside.path().join("diary")).unwrap(), b"private");
    }
}

/// A show with a floor plan and a sound, among files that have nothing to do with it.
fn rig_among_private_files() -> Rig {
    let mut rig = Rig::with(&[("audio/a.wav", BLIP), ("memos/b.wav", BLIP)]);
    let plan = "picture = 'stalls.png'\ncorner = [0, 0]\nwidth = 10";
    put(rig.path(), "show.toml", format!("format = 1\n[floor_plan]\n{plan}").as_bytes());
    for name in ["stalls.png", "holiday.png", "tax.pdf", "audio/key", "other.toml"] {
        put(rig.path(), name, b"private");
    }
    rig.rescan();
    rig
}

#[test]
fn the_network_cannot_copy_a_drive_until_a_show_is_open() {
    let mut rig = rig_among_private_files();
    rig.unit.receive(Wire::Udp, b"do copy drive main");
    rig.unit.receive(Wire::Osc, b"/haasbox/copy/drive/main\0\0\0\0,\0\0\0");
    assert!(!rig.path().join("backup").exists());
    assert_eq!(rig.problems().matches("refused: no show is open").count(), 2);
}

#[test]
fn the_network_copies_only_the_shows_own_files() {
    let mut rig = rig_among_private_files();
    rig.say("open show \"show\"");
    rig.unit.receive(Wire::Udp, b"do copy drive main");
    assert_eq!(rig.problems(), "");
    let is_copied = |name: &&str| rig.path().join("backup").join(name).exists();
    let own = ["show.toml", "audio/a.wav", "stalls.png", "haasbox.numbers"];
    let others = ["memos", "holiday.png", "tax.pdf", "audio/key", "other.toml"];
    assert_eq!(own.into_iter().chain(others).filter(is_copied).collect::<Vec<_>>(), own);
}
