//! File > Export, with real files.

use std::fs;

use haasbox_editor::View;
use haasbox_show::demo;
use tempfile::tempdir;

use crate::files::TEMPEST;
use crate::rig::Rig;

#[test]
fn the_open_show_is_exported_with_its_manual_changes_and_a_project_is_replaced_only_if_agreed() {
    let folder = tempdir().unwrap();
    let [show, stems, project] =
        ["act.toml", "stems", "mix.dawproject"].map(|name| folder.path().join(name));
    fs::write(&show, TEMPEST).unwrap();
    demo::write(&stems).unwrap();
    fs::write(&project, "a week's work").unwrap();
    let mut rig = Rig::new(View::Cues, &[]);
    rig.open(&show);
    rig.wait_until(|rig| rig.shows("SHOW Tempest"));
    rig.say(&["input 2 level -7 dB", "output 1 delay 14 ms"]);

    for answer in ["Cancel", "Replace"] {
        assert_eq!(fs::read(&project).unwrap(), b"a week's work");
        rig.choose("File", "For Bitwig Studio…");
        rig.click("stems");
        rig.click("Use this folder");
        rig.type_in("File name", "mix");
        rig.wait_until(|rig| rig.shows("mix.dawproject is there already"));
        rig.click(answer);
    }
    rig.wait_until(|rig| rig.shows("The project is ready"));
    assert!(rig.shows("singer.wav, in order") && rig.shows("Warning: demo.toml is left out"));
    // Nothing in the archive is compressed, so the show's text can be seen in it.
    let archive = String::from_utf8_lossy(&fs::read(&project).unwrap()).into_owned();
    for action in ["input 2 level -7 dB", "output 1 delay 14 ms"] {
        assert!(archive.contains(&format!("\\\"{action}\\\"")), "{action}");
    }
    assert_eq!(fs::read_to_string(&show).unwrap(), TEMPEST);
    assert_eq!(rig.show().text(), TEMPEST);
}

#[test]
fn a_unit_with_no_show_is_exported_as_it_is() {
    let folder = tempdir().unwrap();
    let project = folder.path().join("mix.dawproject");
    let mut rig = Rig::new(View::Cues, &["output 3 level -2 dB"]);
    rig.choose("File", "For Bitwig Studio…");
    rig.click("No stems");
    rig.type_in("File name", project.to_str().unwrap());
    rig.wait_until(|rig| rig.shows("The project is ready"));
    let archive = fs::read(&project).unwrap();
    assert!(String::from_utf8_lossy(&archive).contains("\\\"output 3 level -2 dB\\\""));
}
