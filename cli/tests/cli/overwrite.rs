//! A slip in the name of an output destroys nothing.

use std::fs;

use crate::rig::{Folder, assert_has};

const SHOW: &str = "format = 1\n[[cue]]\nnumber = 1\ndo = 'playback 1 go storm'\n";
const OTHER_SHOW: &str = "format = 1\n[[cue]]\nnumber = 1\ndo = 'playback 1 go rain'\n";
const SHORT: &str = "--outputs 1 --seconds 0.01";

/// Two shows with a sound each, and a sound that only a script plays.
fn theatre() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("audio")).unwrap();
    folder.write("s.toml", SHOW);
    folder.write("other.toml", OTHER_SHOW);
    folder.write("script.txt", "0.005 do playback 1 go file 7\n");
    folder.write("cues.csv", "Cue\n1\n");
    for name in ["audio/storm.wav", "rain.wav", "7 wind.wav"] {
        folder.write_wav(name, 48_000, &[vec![0.5; 10]]);
    }
    folder
}

#[test]
fn no_command_writes_over_a_show_a_sound_that_is_played_or_a_file_of_another_kind() {
    let folder = theatre();
    let render = |arguments| format!("render {SHORT} {arguments}");
    let record = |arguments| format!("run --audio none {arguments}");
    for (command, victim, reason) in [
        (render("--show s.toml -o"), "audio/storm.wav", "s.toml plays it"),
        (render("--show s.toml -o"), "audio/../rain.wav", "other.toml plays it"),
        (render("-o"), "audio/storm.wav", "s.toml plays it"),
        (render("--show s.toml -o"), "other.toml", "it is a show"),
        (render("--show s.toml -o"), "cues.csv", "not a sound"),
        (render("--show s.toml -o"), "settings.toml", "settings"),
        (render("--show s.toml -o out.wav --replies"), "other.toml", "it is a show"),
        (render("--show s.toml -o out.wav --replies"), "rain.wav", "not a script"),
        (render("--show s.toml -o out.wav --replies"), "script.txt", "script of commands"),
        (record("--show s.toml --record"), "./s.toml", "needs it"),
        (record("--record"), "other.toml", "it is a show"),
        (record("--record"), "rain.wav", "not a script"),
    ] {
        let before = (fs::read(folder.path(victim)).unwrap(), folder.names());
        assert_has(&folder.fail(&format!("{command} {victim}")), &["would be overwritten", reason]);
        assert_eq!((fs::read(folder.path(victim)).unwrap(), folder.names()), before, "{command}");
    }
}

#[test]
fn a_render_does_not_replace_a_sound_that_its_script_plays_by_number() {
    let folder = theatre();
    fs::rename(folder.path("7 wind.wav"), folder.path("7-wind.wav")).unwrap();
    let error = folder.fail(&format!("render {SHORT} --script script.txt -o 7-wind.wav"));
    assert_has(&error, &["this render plays it"]);
    assert_eq!(folder.read_wav("7-wind.wav").1, [[0.5; 10]]);
}

#[test]
fn a_render_does_not_take_the_name_by_which_the_show_calls_a_sound() {
    let folder = theatre();
    let error = folder.fail(&format!("render {SHORT} --show s.toml -o storm.wav"));
    assert_has(&error, &["in place of audio/storm.wav"]);
    assert!(!folder.path("storm.wav").exists());
}

#[test]
fn an_earlier_render_is_replaced_with_its_replies_even_if_another_show_plays_it() {
    let folder = theatre();
    fs::remove_file(folder.path("rain.wav")).unwrap();
    folder.write("ask.txt", "0 do get identity\n");
    for (seconds, frames) in [("0.01", 480), ("0.02", 960)] {
        let files = "--show s.toml --script ask.txt -o rain.wav --replies replies.txt";
        folder.run(&format!("render {files} --outputs 1 --seconds {seconds}"));
        assert_eq!(folder.read_wav("rain.wav").1[0].len(), frames);
    }
}

#[test]
fn a_unit_that_does_not_start_leaves_the_last_recording_where_it_is() {
    let folder = Folder::new();
    folder.write("heard.txt", "0 do go\n");
    folder.fail("run --audio none --show absent.toml --record heard.txt");
    assert_eq!(folder.read("heard.txt"), "0 do go\n");
}

#[test]
fn an_import_adds_to_a_cues_actions_once_and_names_each_value_that_it_changes() {
    let folder = Folder::new();
    let actions = "[\n  # Keep her quiet\n  \"input 1 mute\",\n  \"input 2 mute\",\n]";
    folder
        .write("s.toml", format!("format = 1\n[[cue]]\nnumber = 1\nname = 'Gale'\ndo = {actions}"));
    folder.write("cues.csv", "Cue,Name,Action\n1,Storm,input 2 mute\n,,input 3 mute\n");
    let (_, warnings) = folder.run("import cues.csv -o s.toml");
    assert_has(&warnings, &["cues.csv, line 2", "\"Gale\"", "\"Storm\""]);
    let show = folder.read("s.toml");
    assert_has(&show, &[&actions.replace(']', "  \"input 3 mute\",\n]")]);

    assert_eq!(folder.run("import cues.csv -o s.toml").1, "");
    assert_eq!(folder.read("s.toml"), show);
}
