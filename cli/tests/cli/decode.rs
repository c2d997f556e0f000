//! `haasbox decode`.

use std::fs::File;

use crate::rig::{Folder, PROGRAM, assert_has};

#[test]
fn each_dialect_is_told_by_its_bytes() {
    let folder = Folder::new();
    for (hex, parts) in [
        ("41030002 000007D0 000003AC", &["input 3 level -6 dB over 2 s", "TiMax"][..]),
        ("7D00 03040000 0005 00 00 00000000", &["go 5"]),
        ("F0 7F 05 02 10 01 31 32 2E 34 F7", &["go 12.4", "GO", "device 5"]),
        ("7F 7F 02 10 01 37", &["go 7"]),
        ("B1 07 40 08 41", &["channel 2 controller 7 value 64", "controller 8 value 65"]),
        ("646F 20 676F", &["go"]),
        ("2F61646D 2F6F626A 2F332F6D 75746500 2C690000 00000001", &["input 3 mute on"]),
    ] {
        assert_has(&folder.run(&format!("decode {hex}")).0, parts);
    }
}

#[test]
fn a_message_that_is_not_valid_is_told_why() {
    let folder = Folder::new();
    for (hex, parts) in [
        ("41030002 00000000 0000044D", &["INPUT LEVEL", "1101", "1100"][..]),
        ("41030002 00", &["INPUT LEVEL", "5 bytes"]),
        ("12345678", &["no command 12345678"]),
        ("F0 7F 7F 02 10 01", &["never ended"]),
        ("F0 7G", &["'G' is not a hex digit"]),
    ] {
        assert_has(&folder.fail(&format!("decode {hex}")), parts);
    }
}

#[test]
fn a_script_is_decoded_past_its_faults_and_across_its_lines() {
    let folder = Folder::new();
    let script =
        "# start\n0.5 midi1 F0 7F 7F 02\n1 udp 4C04\n1.5 midi1 10 01 37 F7\n2 do inptu 1\n";
    folder.write("script.txt", script);
    let input = File::open(folder.path("script.txt")).unwrap();
    let output = folder.command(PROGRAM, "decode").stdin(input).output().unwrap();
    let [meanings, faults] = [output.stdout, output.stderr].map(|t| String::from_utf8(t).unwrap());
    assert!(meanings.starts_with("1.5 s  go 7") && meanings.lines().count() == 1, "{meanings}");
    assert_has(&faults, &["line 3: ", "2 bytes", "line 5: ", "did you mean \"input\""]);
    assert!(!output.status.success());
}
