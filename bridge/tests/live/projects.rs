//! The state that a host keeps in its project.

use haasbox_bridge::LoadError;
use haasbox_protocol::words;
use haasbox_show::ShowFile;
use haasbox_unit::show::ShowCommand;

use crate::rig::*;

fn saved_with_output_2_muted() -> String {
    let live = Live::new(settings());
    live.send(STRAIGHT_THROUGH);
    live.send("46040001 00000001");
    // Input 1 to -20 dB over a minute.
    live.send("41030000 0000EA60 00000320");
    live.ask(GET_MUTES);
    live.bridge.save()
}

#[test]
fn a_saved_state_comes_back_with_its_fades_complete() {
    let mut live = Live::new(settings());
    live.bridge.load(&saved_with_output_2_muted()).unwrap();
    assert_eq!(live.gains(), [0.1, 0.0]);
}

#[test]
fn a_state_that_cannot_be_opened_changes_nothing_and_is_not_saved_over() {
    let good = saved_with_output_2_muted();
    let mut live = Live::new(settings());
    live.send(STRAIGHT_THROUGH);
    live.ask(GET_MUTES);
    for (text, error) in [
        ("<preset/>".to_owned(), LoadError::Foreign),
        (good.replace("state 1", "state 2"), LoadError::Newer(2)),
        (good[..good.len() / 2].to_owned(), LoadError::Truncated),
    ] {
        assert_eq!(live.bridge.load(&text), Err(error));
        assert!(next_problem(&live.bridge).starts_with("The saved state"));
        assert_eq!(live.bridge.save(), text);
        assert_eq!(live.gains(), [1.0, 1.0]);
    }
    let unknown_word = live.bridge.load("haasbox state 1\nlevitate\nend\n");
    assert!(matches!(unknown_word, Err(LoadError::Line { line: 2, .. })));

    live.bridge.load(&good).unwrap();
    assert_eq!(live.bridge.save(), good);
}

#[test]
fn a_project_saved_during_all_off_opens_silent_and_restore_brings_it_back() {
    let old = Live::new(settings());
    old.bridge.load(&saved_with_output_2_muted()).unwrap();
    old.bridge.submit(ShowCommand::AllOff.into());
    let mut live = Live::new(settings());
    live.bridge.load(&old.bridge.save()).unwrap();
    assert_eq!(live.gains(), [0.0, 0.0]);
    live.bridge.submit(ShowCommand::Restore.into());
    assert_eq!(live.gains(), [0.1, 0.0]);
}

#[test]
fn the_mix_and_the_standby_are_saved_from_one_instant() {
    let cue = |n| format!("[[cue]]\nnumber = {n}\ndo = ['input 1 delay {n} ms']\n");
    let show = format!("format = 1\n{}", (1..=2000).map(cue).collect::<String>());
    let (live, folder) = (Live::new(settings()), tempfile::tempdir().unwrap());
    live.bridge.start_afresh(&folder.path().join("s.toml"), ShowFile::parse(show).unwrap());
    let go = || live.bridge.submit(words::parse("go").unwrap());
    go();
    let saves = std::thread::scope(|scope| {
        let operator = scope.spawn(|| {
            for _ in 2..2000 {
                go();
            }
        });
        let is_going = |&round: &usize| round == 0 || !operator.is_finished();
        (0..20).take_while(is_going).map(|_| live.bridge.save()).collect::<Vec<_>>()
    });
    for saved in saves {
        let number = |start: &str| {
            let mut lines = saved.lines().filter_map(|line| line.strip_prefix(start));
            lines.next_back().unwrap().split(' ').next().unwrap().parse::<u32>().unwrap()
        };
        assert_eq!(number("input delays ") + 1, number("@then load "));
    }
}
