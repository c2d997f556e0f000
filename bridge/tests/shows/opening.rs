//! Opening shows from the disk, and keeping them in a project.

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use haasbox_bridge::{Bridge, Offline, Report};
use haasbox_protocol::{Wire, words};
use haasbox_unit::show::CueNumber;
use haasbox_unit::{Control, SampleRate};
use tempfile::TempDir;

use crate::rig::cues;

/// A folder with shows 1 and 2, a faulty show 3, and a show beside it.
fn folder() -> (TempDir, PathBuf) {
    let root = tempfile::tempdir().unwrap();
    fs::create_dir(root.path().join("disk")).unwrap();
    let first = "setup.do = 'matrix diagonal'\n".to_owned()
        + &cues("1 2 3", "do = 'playback 1 load \"gale\"'");
    for (file, name, rest) in [
        ("disk/1 first", "First", &*first),
        ("disk/2 second", "Second", &cues("7", "")),
        ("disk/3 faulty", "Faulty", "cue = 4"),
        ("outside", "Outside", ""),
    ] {
        let text = format!("format = 1\nname = '{name}'\n{rest}");
        fs::write(root.path().join(format!("{file}.toml")), text).unwrap();
    }
    let first = root.path().join("disk/1 first.toml");
    (root, first)
}

fn problems(reports: impl Iterator<Item = Report>) -> String {
    reports
        .filter_map(|it| if let Report::Problem(text) = it { Some(text) } else { None })
        .collect()
}

fn open(path: &std::path::Path) -> Offline {
    let mut unit = Offline::new(SampleRate::HZ_48000);
    unit.open_show(path).unwrap();
    unit
}

#[test]
fn a_show_opens_by_number_without_a_break_and_takes_the_go_behind_it() {
    let (_root, first) = folder();
    let (mut unit, mut sound) = (open(&first), [[0.5; 512]]);
    assert!(problems(unit.reports()).contains("line 6: the show's folder has no audio \"gale\""));
    unit.process(&mut sound, 0..256);
    unit.receive(Wire::Udp, b"\xF0\x7F\x7F\x02\x10\x1B2\xF7\xF0\x7F\x7F\x02\x10\x01\xF7");
    unit.process(&mut sound, 256..512);
    assert_eq!(sound, [[0.5; 512]]);
    assert_eq!(unit.state().show.current_cue, Some(CueNumber::whole(7)));
    unit.receive(Wire::Udp, b"do reboot");
    assert_eq!(&unit.state().show.name, "First");
}

#[test]
fn a_show_that_fails_to_open_leaves_the_running_one() {
    let (_root, first) = folder();
    let mut unit = open(&first);
    unit.receive(Wire::Udp, b"do go");
    unit.receive(Wire::Udp, &[0x98, 0x04, 0, 0, 0, 0, 0, 3]);
    assert!(problems(unit.reports()).contains("3 faulty.toml, line 3"));
    unit.receive(Wire::Udp, b"do go");
    assert_eq!(unit.state().show.current_cue, Some(CueNumber::whole(2)));
}

#[test]
fn only_the_user_can_name_a_show_outside_the_folder() {
    let (root, first) = folder();
    let mut unit = open(&first);
    let absolute = format!("open show {:?}", root.path().join("outside.toml"));
    for words in [&absolute, "open show \"../outside.toml\""] {
        unit.receive(Wire::Udp, format!("do {words}").as_bytes());
        assert_eq!(&unit.state().show.name, "First");
    }
    unit.submit(&words::parse(&absolute).unwrap());
    assert_eq!(&unit.state().show.name, "Outside");
}

#[test]
fn a_project_opens_where_it_was_on_a_machine_without_the_show() {
    let (root, first) = folder();
    let (bridge, _audio) = Bridge::new(Control::default());
    bridge.open_show(&first).unwrap();
    for words in ["go", "input 1 level -20", "list 1 clock source host"] {
        bridge.submit(words::parse(words).unwrap());
    }
    let project = bridge.save();
    drop((bridge, root));

    let (bridge, _audio) = Bridge::new(Control::default());
    let reports = bridge.reports().clone();
    bridge.load(&project).unwrap();
    assert_eq!(bridge.save(), project);
    let standby = || bridge.inspect(|seen| seen.state.show.lists[0].unwrap().standby).unwrap();
    assert_eq!(standby(), Some(CueNumber::whole(2)));
    assert!(problems(reports.try_iter()).contains("no audio \"gale\""));

    bridge.submit(words::parse("chase 3").unwrap());
    let began = Instant::now();
    while standby() != Some(CueNumber::whole(3)) {
        assert!(began.elapsed() < Duration::from_secs(30), "the chase never came back");
    }
}
