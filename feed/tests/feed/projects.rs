//! Which matrix each Source feeds, when there is none or more than one.

use haasbox_feed::{Identity, Pairing};
use haasbox_unit::Channel;

use crate::rig::*;

fn saved(matrix: Identity, input: usize) -> Pairing {
    Pairing { matrix: Some(matrix), input: Channel::numbered(input) }
}

#[test]
fn a_source_waits_for_a_matrix_and_follows_one_that_replaces_it() {
    let rig = Rig::new();
    let source = rig.source("", AUTO);
    assert!(notices_of(&source).contains("There is no Haasbox to feed"));
    for _ in 0..2 {
        let mut matrix = rig.matrix();
        play(&source, 0, 0..8);
        assert_eq!((matrix.play(0..8), notices_of(&source)), (sound(0, 0..8), String::new()));
        matrix.receiver.set_rate(None);
        assert!(notices_of(&source).contains("The host has switched its Haasbox off"));
    }
}

#[test]
fn a_second_project_keeps_to_itself_while_it_loads_plays_and_closes() {
    let rig = Rig::new();
    let (mut first, own) = (rig.matrix(), rig.source("", AUTO));
    let identity = Identity::random();
    let stranger = rig.saved_source("", AUTO, saved(identity, 2));
    assert_eq!(input_of(&stranger), 0);
    assert!(notices_of(&stranger).contains("belongs to another project"));
    assert!(first.notices().starts_with("One Source is silent"));

    let mut second = rig.saved_matrix(identity);
    second.receiver.set_name("Act two");
    play(&own, 1, 0..8);
    play(&stranger, 2, 0..8);
    let [one, two] = [&mut first, &mut second]
        .map(|matrix| matrix.block(haasbox_feed::Stamp::Playing(0), 8, LIVE));
    assert_eq!(one[..2], [sound(1, 0..8), vec![0.0; 8]]);
    assert_eq!(two[..2], [vec![0.0; 8], sound(2, 0..8)]);
    assert!(notices_of(&stranger).contains("This track feeds the one with the show “Act two”"));
    assert!(
        [&first, &second].iter().all(|matrix| matrix.notices().contains("More than one Haasbox"))
    );

    drop(second);
    assert_eq!(input_of(&stranger), 0);
    assert_eq!(stranger.pairing(), saved(identity, 2));
}

#[test]
fn two_copies_of_one_project_each_keep_their_own_sources() {
    let (rig, identity) = (Rig::new(), Identity::random());
    let track = |name, input| rig.saved_source(name, AUTO, saved(identity, input));
    let (first, _originals) = (rig.saved_matrix(identity), [track("one", 1), track("two", 2)]);
    let _before = track("copy one", 1);
    let second = rig.saved_matrix(identity);
    let _after = track("copy two", 2);
    let tracks = |matrix: &Matrix| -> Vec<_> {
        let tracks = matrix.receiver.status().tracks;
        tracks.into_iter().map(|track| format!("{} on {}", track.name, track.inputs)).collect()
    };
    assert_eq!(tracks(&first), ["one on input 1", "two on input 2"]);
    assert_eq!(tracks(&second), ["copy one on input 1", "copy two on input 2"]);
}

#[test]
fn a_button_in_either_window_gives_a_track_from_another_project_to_this_one() {
    let rig = Rig::new();
    let matrix = rig.saved_matrix(Identity::random());
    let strangers =
        [1, 2, 3].map(|input| rig.saved_source("", AUTO, saved(Identity::random(), input)));
    strangers[1].apply(strangers[1].status().notices[0].remedy.unwrap());
    assert_eq!(strangers.each_ref().map(input_of), [0, 2, 0]);
    matrix.receiver.apply(matrix.receiver.status().notices[0].remedy.unwrap());
    assert_eq!(
        strangers.each_ref().map(|source| source.pairing()),
        [1, 2, 3].map(|input| saved(matrix.identity, input))
    );
}

#[test]
fn a_matrix_that_is_fed_by_sends_does_not_take_another_projects_sources() {
    let (rig, identity) = (Rig::new(), Identity::random());
    let mut in_use = rig.matrix();
    let (other, left_behind) = (rig.matrix(), rig.source("", AUTO));
    drop(other);
    in_use.idle(8);
    assert_eq!(input_of(&left_behind), 0, "its own matrix has gone");

    in_use.play(0..8);
    assert_eq!(
        input_of(&rig.saved_source("", AUTO, saved(identity, 1))),
        0,
        "its own is still to load"
    );
}

#[test]
fn tracks_from_a_template_go_to_the_matrix_of_a_new_project() {
    let rig = Rig::new();
    let _matrix = rig.matrix();
    assert_eq!(input_of(&rig.saved_source("", AUTO, saved(Identity::random(), 3))), 3);
}
