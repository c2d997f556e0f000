//! The three ways of stating a place.

use haasbox_unit::stage::{Place, Room};

use crate::*;

/// Where the source ends up in a room from (−4, 0, 0) to (4, 12, 6).
fn after(places: &[Place]) -> Point {
    let mut control = Control::default();
    let room = Room { min: Point::new(-4.0, 0.0, 0.0), max: Point::new(4.0, 12.0, 6.0) };
    apply(&mut control, StageCommand::Room(Some(room)));
    for &to in places {
        apply(&mut control, StageCommand::Move { inputs: SOURCE.into(), to, time: Time::ZERO });
    }
    control.state().stage.sources[0].position(Time::ZERO).unwrap()
}

#[track_caller]
fn assert_at(point: Point, expected: [f32; 3]) {
    assert!(point.distance(expected.into()) < 1e-4, "{point:?}");
}

#[test]
fn relative_coordinates_run_across_the_room() {
    assert_at(after(&[Place::Relative([Some(-1.0), Some(0.5), Some(1.0)])]), [-4.0, 9.0, 6.0]);
}

#[test]
fn a_coordinate_that_is_left_out_stays() {
    let (x, z) =
        (Place::Metres([Some(3.0), None, None]), Place::Relative([None, None, Some(-1.0)]));
    assert_at(after(&[x, z]), [3.0, 6.0, 0.0]);
}

#[test]
fn positive_azimuth_is_to_the_left_even_if_it_comes_before_the_distance() {
    let (left, away) =
        (Place::Polar([Some(90.0), None, None]), Place::Polar([None, None, Some(0.5)]));
    assert_at(after(&[left, away]), [-2.0, 6.0, 3.0]);
}

#[test]
fn the_room_defaults_to_the_bounds_of_the_rig() {
    let room = rigged(Rig::Proscenium).state().stage.room();
    assert_eq!([room.min, room.max], [Point::new(-9.0, -14.0, 0.0), Point::new(9.0, 14.0, 6.0)]);
}

#[test]
fn coordinates_read_back_even_where_the_rig_is_a_line() {
    let room = rigged(Rig::Stereo).state().stage.room();
    assert_at(room.relative(room.point_at([0.5, -0.25, 1.0])).into(), [0.5, -0.25, 1.0]);
}

#[test]
fn a_turn_in_a_room_with_no_depth_keeps_a_source_near_it() {
    let mut control = rigged(Rig::Stereo);
    apply(&mut control, move_to([0.0, 8.0, 0.0], 0));
    let to = Place::Polar([Some(90.0), None, None]);
    apply(&mut control, StageCommand::Move { inputs: SOURCE.into(), to, time: Time::ZERO });
    let x = control.state().stage.sources[0].position(Time::ZERO).unwrap().x;
    assert!((-3.0..-1.5).contains(&x), "{x}");
}

#[test]
fn a_place_that_is_absurd_changes_nothing() {
    let mut control = rigged(Rig::Stereo);
    for x in [f32::NAN, f32::INFINITY, 1001.0] {
        let outcome = control.apply(&move_to([x, 0.0, 0.0], 0).into(), Origin::Local);
        assert!(matches!(outcome, Outcome::Refused(Refusal::OutOfRange(_))));
    }
    assert_eq!(control.state(), rigged(Rig::Stereo).state());
}
