//! `haasbox export`.

use crate::rig::{Folder, assert_has};

#[test]
fn an_export_prints_what_it_decided_and_replaces_a_project_only_when_told_to() {
    let folder = Folder::new();
    folder.write("show.toml", "format = 1\n[names]\ninputs = { 3 = 'Ariel' }");
    folder.write_wav("ariel.wav", 48_000, &[vec![0.25; 100]]);
    let export = "export reaper show.toml --stems . --output mix/act.rpp";
    let (printed, warnings) = folder.run(export);
    assert_has(&printed, &["Input 3: ariel.wav, by its name", "Open mix/act.rpp in Reaper"]);
    assert_has(&warnings, &["warning: settings.toml is left out"]);

    folder.write("mix/act.rpp", "a week's work");
    assert_has(&folder.fail(export), &["mix/act.rpp is there already", "--replace"]);
    assert_eq!(folder.read("mix/act.rpp"), "a week's work");
    folder.run(&format!("{export} --replace"));
    assert!(folder.read("mix/act.rpp").starts_with("<REAPER_PROJECT"));
}
