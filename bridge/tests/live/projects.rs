//! The state that a host keeps in its project.

use haasbox_bridge::LoadError;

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
