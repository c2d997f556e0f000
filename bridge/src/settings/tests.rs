use std::fs;
use std::net::Ipv4Addr;

use super::*;

/// The text of a file that held `text`, after `change`.
fn changed(text: &str, change: impl FnOnce(&mut Settings)) -> String {
    let folder = tempfile::tempdir().unwrap();
    let file = SettingsFile::at(folder.path().join("settings.toml"));
    fs::write(file.path(), text).unwrap();
    assert_eq!(file.change(change).unwrap(), file.read().unwrap());
    fs::read_to_string(file.path()).unwrap()
}

#[test]
fn the_first_change_makes_the_file_and_its_folder() {
    let folder = tempfile::tempdir().unwrap();
    let file = SettingsFile::at(folder.path().join("haasbox/settings.toml"));
    let lights = AllowedDestination::Port("10.0.0.3:53000".parse().unwrap());
    file.change(|settings| settings.allowed_destinations.push(lights)).unwrap();
    let text = fs::read_to_string(file.path()).unwrap();
    assert_eq!(text, "allowed_destinations = [\"10.0.0.3:53000\"]\n");
}

#[test]
fn each_comment_in_a_list_stays_with_its_entry() {
    let list = |lines: &str| format!("allowed_senders = [\n{lines}]\n");
    let (desk, spare) = ("  \"10.0.0.1\", # desk\n", "  \"10.0.0.2\", # spare\n");
    let both = list(&format!("{desk}{spare}"));
    assert_eq!(changed(&both, |settings| _ = settings.allowed_senders.remove(0)), list(spare));
    assert_eq!(changed(&both, |settings| _ = settings.allowed_senders.remove(1)), list(desk));
    let longer =
        changed(&list(desk), |settings| settings.allowed_senders.push(Ipv4Addr::new(10, 0, 0, 9)));
    assert_eq!(longer, list(&format!("{desk}  \"10.0.0.9\",\n")));
}

#[test]
fn comments_outlast_the_value_under_them_and_paths_stay_relative() {
    let text = "# Measured in May\nsofa = 'sam.sofa'\nshow_folder = 'tempest'\n";
    assert_eq!(changed(text, |settings| settings.sofa = None), text.replace("'sam.sofa'", "\"\""));
    assert_eq!(changed("# Mine\n", |settings| settings.psn = true), "# Mine\npsn = true\n");
    let swapped = changed("midi_in = ['a', '']\n", |settings| settings.midi_in.swap(0, 1));
    assert_eq!(swapped, "midi_in = [\"\", \"a\"]\n");
}

#[test]
fn a_file_that_cannot_be_understood_is_never_saved_over() {
    let folder = tempfile::tempdir().unwrap();
    let file = SettingsFile::at(folder.path().join("settings.toml"));
    for bytes in [&b"psn = tru"[..], b"from_a_later_version = 1", b"\x01\0\0\x02\x03\x04\x05\x06"] {
        fs::write(file.path(), bytes).unwrap();
        assert!(
            file.change(|settings| settings.osc_port = 9)
                .unwrap_err()
                .to_string()
                .contains("settings.toml")
        );
        assert_eq!(fs::read(file.path()).unwrap(), bytes);
    }
}

#[test]
fn the_sound_device_is_saved_in_the_form_that_the_file_has() {
    let choose = |settings: &mut Settings| {
        (settings.audio.output, settings.audio.rate, settings.psn) = ("MADI".into(), 96_000, true);
    };
    let dotted = "psn = true\naudio.output = \"MADI\"\naudio.rate = 96000\n";
    assert_eq!(changed("# Mine\n", choose), format!("# Mine\n{dotted}"));
    assert_eq!(
        changed("[audio]\nrate = 48000 # for the desk\n", choose),
        "psn = true\n[audio]\nrate = 96000 # for the desk\noutput = \"MADI\"\n"
    );
    assert_eq!(changed(dotted, |settings| settings.audio.rate = 0), dotted.replace("96000", "0"));
    assert!(changed("audio = { buffer = 64 }\n", choose).starts_with("audio = { buffer = 64"));
}
