//! `check`, `import` and `--show`.

use crate::rig::{Folder, PROGRAM, assert_has};

#[test]
fn check_lists_every_mistake_and_fails() {
    let folder = Folder::new();
    folder.write(
        "s.toml",
        "format = 1\n[[cue]]\nnumber = 1\nlist = 0\ndo = 'playback 1 play \"gale\"'",
    );
    let output = folder.command(PROGRAM, "check s.toml").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_has(
        &String::from_utf8_lossy(&output.stdout),
        &["s.toml, line 4: `list`", "line 5", "gale"],
    );
    assert_has(&folder.fail("render --show s.toml -o out.wav"), &["s.toml, line 4"]);
}

#[test]
fn a_render_lasts_until_the_last_cue_that_a_clock_will_fire() {
    let folder = Folder::new();
    folder.write_wav("click.wav", 48_000, &[vec![0.5]]);
    let cue = "number = 1\ntimecode = '00:00:06:00'\ndo = 'playback 1 play \"click\"'";
    folder.write(
        "s.toml",
        format!("format = 1\nsetup.do = ['matrix diagonal', 'clock start']\n[[cue]]\n{cue}"),
    );
    assert_has(&folder.run("check s.toml").0, &["no mistakes", "1 cue"]);
    folder.run("render --show s.toml -o out.wav --outputs 1");
    let sound = &folder.read_wav("out.wav").1[0];
    assert_eq!(sound.iter().position(|&sample| sample != 0.0), Some(6 * 48_000));
}

#[test]
fn sheets_from_a_german_spreadsheet_are_added_to_a_show_with_its_comments() {
    let folder = Folder::new();
    folder.write("s.toml", "# Ours\nformat = 1\n");
    folder.write(
        "rig.csv",
        b"Plan;;;;\r\n\r\nOutput;Name;X (cm);Y (cm);Z (cm)\r\n2;B\xFChne;-150,5;200;0\r\n;;;;\r\n",
    );
    folder.write("cues.csv", "\u{FEFF}Cue;Name;Wait;Action;Page\nAct 1;;;;\n1,5;Storm;;\"go 2\nfire 1\";4\n;;0,5;reset;\nQ2;;;;\n");
    assert_has(
        &folder.run("import rig.csv cues.csv -o s.toml").1,
        &["\"Page\" is left out", "rig.csv: read as Windows-1252"],
    );
    let parts = [
        "# Ours",
        "output = 2",
        "[-1.505, 2.0, 0.0]",
        "Bühne",
        "\"1.5\"",
        "\"fire 1\",\n  \"at 0.5: reset\"",
        "\"2\"",
    ];
    assert_has(&folder.read("s.toml"), &parts);
}

#[test]
fn a_sheet_in_utf_16_with_tabs_and_capitals_gives_the_same_show() {
    let folder = Folder::new();
    folder.write("clean.csv", "Cue,Name,Action\n1,Bühne,go 2\n2,,reset\n");
    let text = "\u{FEFF}CUE\tNAME\tACTION\r\n1\tBühne\tgo 2\r\n\t\t\r\n2\t\treset\r\n";
    folder.write("excel.CSV", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let show = folder.run("import excel.CSV").0;
    assert_has(&show, &["Bühne", "go 2", "reset"]);
    assert_eq!(show, folder.run("import clean.csv").0);
}

#[test]
fn faulty_rows_are_all_named_and_nothing_is_written() {
    let folder = Folder::new();
    folder.write("cues.csv", "Cue,Action\n1,go\n\n1,go\n2,jump\n3,go,2\n");
    let error = folder.fail("import cues.csv -o s.toml");
    assert_has(&error, &["line 4: cue 1 is on line 2", "line 5", "line 6"]);
    assert!(!folder.path("s.toml").exists());
}

#[test]
fn a_midi_file_becomes_a_script_through_its_tempo_map() {
    let folder = Folder::new();
    // 96 ticks a beat: a note after a beat at 120 a minute, and a GO after another at 60.
    let track = b"\x60\x90\x3C\x7F\x00\xFF\x51\x03\x0F\x42\x40\x60\xF0\x06\x7F\x7F\x02\x10\x01\xF7\x00\xFF\x2F\x00";
    let file =
        [b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0", &[track.len() as u8][..], track].concat();
    folder.write("cues.mid", &file);
    let script = folder.run("import cues.mid").0.split_whitespace().collect::<String>();
    assert_eq!(script, "0.5midi1903C7F1.5midi1F07F7F021001F7");
    folder.write("cut.mid", &file[..file.len() - 6]);
    assert_has(&folder.fail("import cut.mid"), &["cut.mid"]);
}

#[test]
fn check_says_when_it_has_had_to_guess_the_code_page() {
    let folder = Folder::new();
    folder.write("old.toml", b"format = 1\nname = 'B\xFChne'");
    folder.write("new.toml", "format = 1\nname = 'Bühne'");
    let (summaries, warnings) = folder.run("check old.toml new.toml");
    assert_eq!(summaries.matches("Bühne").count(), 2);
    assert!(warnings.contains("old.toml: read as Windows-1252") && !warnings.contains("new.toml"));
}

#[test]
fn what_is_over_a_limit_is_refused_with_that_limit() {
    let folder = Folder::new();
    folder.write("large", " ".repeat((16 << 20) + 1));
    assert_has(&folder.fail("import large"), &["large", "16 MiB"]);
    assert_has(&folder.fail("render --show large -o o.wav"), &["large", "16 MiB"]);
    folder.write("long", format!("format = 1\n{}", "[[cue]]\n".repeat(50_001)));
    assert_has(&folder.fail("render --show long -o o.wav"), &["line 50002", "at most 50000 cues"]);
}

#[test]
fn a_number_that_may_be_in_thousands_is_refused_unless_the_sheet_shows_what_its_mark_means() {
    let folder = Folder::new();
    for sheet in [
        "Cue,Follow\n1,2.5\n2,\"1,200\"\n",
        "Cue;Follow\n1;2,5\n2;1.200\n",
        "Cue;Wait (ms);Action\n1;5;go\n2;1,200;go\n",
        "X (cm);Y (cm)\n2,5;1\n1.200;1\n",
    ] {
        folder.write("sheet.csv", sheet);
        assert_has(&folder.fail("import sheet.csv"), &["line 3", "thousands or decimals"]);
    }
    folder.write("sheet.csv", "Cue;Follow\n1.10;2,5\n1,2E+01;1,200\n13;1 200\n14;1,5E+03\n");
    let parts = ["\"1.10\"", "\"12\"", "\"1.200\"", "\"1200\"", "\"1500\""];
    assert_has(&folder.run("import sheet.csv").0, &parts);
}
