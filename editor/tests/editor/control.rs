//! The control view, on a settings file of its own.

use std::net::UdpSocket;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{fs, thread};

use egui::{Event, Key};
use egui_kittest::kittest::Queryable;
use haasbox_bridge::SettingsFile;
use haasbox_editor::View;
use haasbox_unit::{Index, MidiPort};
use tempfile::TempDir;

use crate::rig::Rig;

pub(crate) const QUIET: &str = "udp_port = 0\nosc_port = 0\nmidi_ports = false\n";

pub(crate) fn following(text: &str) -> (Rig, PathBuf, TempDir) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("settings.toml");
    fs::write(&path, text).unwrap();
    let mut rig = Rig::new(View::Control, &[]);
    rig.bridge.follow(SettingsFile::at(&path));
    until(&mut rig, |rig| rig.shows("UDP port") || rig.shows("WITH THE SETTINGS FILE"));
    (rig, path, folder)
}

#[track_caller]
pub(crate) fn until(rig: &mut Rig, is_so: impl Fn(&Rig) -> bool) {
    let start = Instant::now();
    while !is_so(rig) {
        assert!(start.elapsed() < Duration::from_secs(30), "it never came about");
        thread::sleep(Duration::from_millis(10));
        rig.settle();
    }
    rig.settle();
}

fn free_port() -> u16 {
    UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

#[test]
fn a_port_and_a_sender_are_saved_among_the_users_comments_and_obeyed_at_once() {
    let (mut rig, path, _folder) =
        following("# Sam's desk\nudp_port = 0  # for QLab\nosc_port = 0\nmidi_ports = false\n");
    let (port, desk) = (free_port(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let say = |words: &str| desk.send_to(words.as_bytes(), ("127.0.0.1", port)).unwrap();
    rig.type_in("UDP port", &port.to_string());
    until(&mut rig, |rig| rig.shows(&format!("127.0.0.1:{port}")));
    say("do gpo 1 on");
    until(&mut rig, |rig| rig.read(|it| it.device.gpo[0]));

    rig.type_in("Allowed senders", "127.0.0.2 127.0.0.3");
    let field = |rig: &Rig| rig.harness.get_by_label("Allowed senders").value();
    until(&mut rig, |rig| field(rig).as_deref() == Some("127.0.0.2, 127.0.0.3"));
    say("do gpo 1 off");
    until(&mut rig, |rig| rig.shows("barred"));
    assert!(rig.read(|it| it.device.gpo[0]));
    assert_eq!(
        fs::read_to_string(path).unwrap(),
        format!(
            "# Sam's desk\nudp_port = {port}  # for QLab\nosc_port = 0\nmidi_ports = false\n\
             allowed_senders = [\"127.0.0.2\", \"127.0.0.3\"]\n"
        )
    );
}

#[test]
fn what_is_not_an_address_is_explained_and_not_saved() {
    let (mut rig, path, _folder) = following(QUIET);
    rig.type_in("Allowed destinations", "127.0.0.1:53000, lights");
    assert!(rig.shows("“lights” is not an address"));
    rig.type_in("OSC port", "70000");
    assert!(rig.shows("“70000” is not a port"));
    rig.click("Headphones");
    rig.type_in("SOFA file", "nobody.sofa");
    assert!(rig.shows("there is no file"));
    drop(rig);
    assert_eq!(fs::read_to_string(path).unwrap(), QUIET);
}

#[test]
fn a_file_that_cannot_be_read_is_a_problem_until_it_is_mended_and_taken_up() {
    let (mut rig, path, _folder) = following(&format!("{QUIET}allowed_senders = 7\n"));
    assert!(rig.shows("No port is opened") && rig.shows("line 4") && rig.shows("UDP off"));
    assert!(!rig.shows("UDP port"), "there should be nothing with which to save over it");
    fs::write(path, QUIET).unwrap();
    until(&mut rig, |rig| rig.shows("Use the file"));
    rig.click("Use the file");
    until(&mut rig, |rig| rig.shows("UDP open") && !rig.shows("Use the file"));
}

#[test]
fn ids_channel_port_and_formats_reach_the_unit_and_can_be_undone() {
    let mut rig = Rig::new(View::Control, &[]);
    let ids = |rig: &Rig| {
        rig.read(|it| (0..127).filter(|&id| it.device.settings.has_id(id)).collect::<Vec<_>>())
    };
    rig.click("MIDI");
    rig.type_in("Group IDs", "112");
    assert!(rig.shows("a device ID first"));
    rig.type_in("Device ID", "5");
    rig.type_in("Group IDs", "112, 7DH");
    rig.type_in("Device ID", "6");
    assert_eq!(ids(&rig), [6, 112, 125]);
    rig.click("Undo");
    assert_eq!(ids(&rig), [5, 112, 125]);

    rig.click("MIDI channel");
    rig.click("Channel 3");
    rig.click("As port 2");
    rig.type_in("Further MSC formats", "1 0x30");
    let device = rig.read(|it| it.device);
    assert_eq!(device.settings.midi_channel, Index::numbered(3));
    assert_eq!((device.host_port, device.extra_formats), (MidiPort::Two, 1 << 1 | 1 << 48));
    rig.click("Undo");
    assert_eq!(rig.read(|it| it.device.extra_formats), 0);
}

#[test]
fn triggers_are_switched_contacts_closed_and_outputs_shown() {
    let mut rig = Rig::new(View::Control, &["gpo 2 on"]);
    rig.click("Triggers");
    assert!(rig.shows("GPO 1 is off") && rig.shows("GPO 2 is on"));
    rig.type_in("GPI address", "12");
    rig.click("Cue contact");
    assert_eq!(rig.read(|it| it.show.gpi_address), 12);
    rig.click("Tracking triggers");
    let triggers = rig.read(|it| it.device.triggers);
    assert!(triggers.cues && triggers.playback && !triggers.tracking);
}

#[test]
fn the_monitor_filters_pauses_clears_and_draws_only_what_is_in_sight() {
    let mut rig = Rig::new(View::Control, &["input 1 mute", "output 2 level -6 dB"]);
    for (filter, shown) in
        [("OUTPUT -6", [false, true]), ("-output", [true, false]), (" ", [true; 2])]
    {
        rig.type_in("Monitor filter", filter);
        assert_eq!([rig.shows(": input 1 mute"), rig.shows(": output 2")], shown, "{filter}");
    }
    rig.click("Pause");
    rig.say(&["input 7 mute"]);
    assert!(!rig.shows(": input 7"));
    rig.click("Pause");
    assert!(rig.shows(": input 7"));
    rig.click("Clear");
    assert!(!rig.shows(": input 7"));

    rig.say(&["input 8 mute"; 1000]);
    rig.say(&["input 9 mute"]);
    until(&mut rig, |rig| rig.shows(": input 9"));
    assert!((10..50).contains(&rig.harness.query_all_by_label_contains(": input 8").count()));
}

#[test]
fn typed_words_are_obeyed_and_recalled_and_a_mistake_is_kept_with_its_reason() {
    let mut rig = Rig::new(View::Control, &[]);
    rig.type_in("Command line", "gpo 1 on");
    rig.type_in("Command line", "gpo 2 on");
    assert_eq!(rig.read(|it| it.device.gpo), [true; 2]);
    assert_eq!(*rig.daw.told.lock().unwrap(), ["gpo 1 on", "end", "gpo 2 on", "end"]);

    rig.type_in("Command line", "gpo 1 sideways");
    assert!(rig.shows("Not sent"));
    let mut after = |key| {
        rig.harness.key_press(key);
        rig.settle();
        rig.harness.get_by_label("Command line").value().unwrap()
    };
    let keys = [Key::ArrowUp, Key::ArrowUp, Key::ArrowUp, Key::ArrowDown, Key::ArrowDown];
    assert_eq!(
        keys.map(&mut after),
        ["gpo 2 on", "gpo 1 on", "gpo 1 on", "gpo 2 on", "gpo 1 sideways"]
    );
    rig.harness.event(Event::Text("!".into()));
    rig.settle();
    assert_eq!(rig.harness.get_by_label("Command line").value().unwrap(), "gpo 1 sideways!");
}
