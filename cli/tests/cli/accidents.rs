//! A kill or a full disk, in the middle of writing.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::Output;

use crate::rig::{Folder, PROGRAM, assert_has, wait_until};

const SHOW: &str = "# Months of work\nformat = 1\n";

/// Saves a show of 4 kB where no file may pass 1 kB. The system kills a process that writes beyond
/// that, or fails the write as a full disk does if `trap` has it ignore the signal.
fn save_with_little_room(folder: &Folder, trap: &str) -> Output {
    folder.write("s.toml", SHOW);
    folder.write("cues.csv", format!("Cue,Name\n1,{}", "storm".repeat(800)));
    let line = format!("{trap} ulimit -c 0; ulimit -f 1; exec \"$0\" import cues.csv -o s.toml");
    folder.command("sh", "-c").args([&line, PROGRAM]).output().unwrap()
}

#[test]
fn a_kill_in_the_middle_of_a_save_leaves_the_old_show_and_the_next_save_works() {
    let folder = Folder::new();
    assert!(save_with_little_room(&folder, "").status.signal().is_some());
    assert_has(&folder.read(&folder.names()[0]), &["stormstorm"]);
    assert_eq!(folder.read("s.toml"), SHOW);
    folder.run("import cues.csv -o s.toml");
    assert_has(&folder.run("check s.toml").0, &["1 cue"]);
}

#[test]
fn a_full_disk_fails_a_save_by_name_and_leaves_only_the_old_show() {
    let folder = Folder::new();
    let Output { status, stderr, .. } = save_with_little_room(&folder, "trap '' XFSZ;");
    assert_eq!(status.code(), Some(1));
    assert_has(&String::from_utf8_lossy(&stderr), &["s.toml", "too large"]);
    assert_eq!(folder.read("s.toml"), SHOW);
    assert_eq!(folder.names(), ["cues.csv", "s.toml", "settings.toml"]);
}

#[test]
fn a_kill_leaves_a_recording_that_other_programs_read_and_a_script_of_what_was_heard() {
    let folder = Folder::new();
    folder.write_wav("steady.wav", 48_000, &[vec![0.5; 4800]]);
    let mut unit = folder.start("run --audio none --record heard.txt");
    unit.type_in("matrix diagonal\nplayback 2 play steady loop\ntransport record");
    unit.line_with("recording to");
    let (name, second) = ("Recording 001.wav", 48_000 * 64 * 4);
    wait_until(|| fs::metadata(folder.path(name)).unwrap().len() > second);
    unit.process.0.kill().unwrap();
    assert!(!unit.process.ends_well());

    let (_, outputs) = folder.read_wav(name);
    assert!(outputs[1].len() >= 24_000 && outputs[1].contains(&0.5));
    assert_has(&folder.read("heard.txt"), &["matrix diagonal", "steady"]);
}
