//! Sources that move, and who has the last word on their rows.

use haasbox_unit::mixer::List;

use crate::*;

fn standing_at(rig: Rig, point: [f32; 3]) -> Control {
    let mut control = rigged(rig);
    apply(&mut control, move_to(point, 0));
    wait(&mut control, 101);
    control
}

fn position(control: &Control) -> Point {
    control.state().stage.sources[0].position(control.state().now).unwrap()
}

#[test]
fn nothing_jumps_on_a_path_through_loudspeakers_and_out_of_the_rig() {
    for rig in Rig::ALL {
        let speakers: Vec<_> = rig.speakers().into_iter().flatten().collect();
        let route = [speakers[0], speakers[speakers.len() / 2], Point::new(14.0, 20.0, 9.0)];
        let mut control = standing_at(rig, [-12.0, -3.0, -1.0]);
        let (route, time) = (route.into_iter().collect(), Time::from_millis(30_000));
        apply(&mut control, StageCommand::Travel { inputs: SOURCE.into(), route, time });
        let mut before = row(&control);
        for _ in 0..7600 {
            wait(&mut control, 4);
            let now = row(&control);
            let power: f32 = now.iter().map(|(gain, _)| gain * gain).sum();
            assert!((power - 1.0).abs() < 0.01, "{rig:?}: {power}");
            for (now, before) in now.iter().zip(&before) {
                // The walk covers about 1 cm in 4 ms.
                assert!((now.0 - before.0).abs() < 0.02, "{rig:?}: {before:?} to {now:?}");
                assert!((now.1 - before.1).abs() < 0.012 / SPEED_OF_SOUND, "{rig:?}");
            }
            before = now;
        }
        assert_same_row(&before, &row_at(rigged(rig), [14.0, 20.0, 9.0]));
    }
}

#[test]
fn a_route_is_walked_at_one_speed() {
    let mut control = standing_at(Rig::Ring, [0.0; 3]);
    let route = [[3.0, 0.0, 0.0], [3.0, 1.0, 0.0]].map(Point::from).into_iter().collect();
    let time = Time::from_millis(4000);
    apply(&mut control, StageCommand::Travel { inputs: SOURCE.into(), route, time });
    for expected in [[1.75, 0.0, 0.0], [3.0, 0.5, 0.0], [3.0, 1.0, 0.0]] {
        wait(&mut control, 1750);
        assert!(position(&control).distance(expected.into()) < 1e-4);
        assert_same_row(&row(&control), &row_at(rigged(Rig::Ring), expected));
    }
    assert_eq!(control.next_due(), None);
}

#[test]
fn a_moving_source_sounds_the_same_at_any_block_size() {
    assert_block_size_is_not_heard(|| {
        let mut control = standing_at(Rig::Surround51, [-2.0, 2.0, 0.0]);
        apply(&mut control, move_to([2.0, -1.0, 0.0], 150));
        control
    });
}

#[test]
fn the_last_of_a_burst_of_positions_is_reached() {
    let mut control = standing_at(Rig::Ring, [0.0; 3]);
    for step in 1..=20 {
        apply(&mut control, move_to([step as f32 / 4.0, 1.0, 0.0], 0));
        wait(&mut control, 1);
    }
    wait(&mut control, 70);
    assert_same_row(&row(&control), &row_at(rigged(Rig::Ring), [5.0, 1.0, 0.0]));
}

#[test]
fn stop_ramps_stops_a_source_where_it_is() {
    let mut control = standing_at(Rig::Ring, [0.0; 3]);
    apply(&mut control, move_to([4.0, 0.0, 0.0], 2000));
    wait(&mut control, 500);
    apply(&mut control, MixCommand::StopRamps);
    wait(&mut control, 5000);
    assert!(position(&control).distance(Point::new(1.0, 0.0, 0.0)) < 1e-4);
    assert_same_row(&row(&control), &row_at(rigged(Rig::Ring), [1.0, 0.0, 0.0]));
}

#[test]
fn a_row_command_takes_the_row_from_the_panner() {
    let mut control = standing_at(Rig::Stereo, [0.0; 3]);
    apply(&mut control, move_to([4.0, 0.0, 0.0], 2000));
    let levels = List::from_iter([Level::UNITY, Level::OFF]);
    let (inputs, fade) = (SOURCE.into(), Fade::NONE);
    apply(&mut control, MixCommand::RowLevels { inputs, levels, fade, except_panned: false });
    apply(&mut control, StageCommand::Rig(Some(Rig::Ring)));
    wait(&mut control, 3000);
    assert_eq!([0, 1, 2].map(|output| row(&control)[output].0), [1.0, 0.0, 0.0]);
}

#[test]
fn panned_sources_follow_a_change_of_rig_and_other_outputs_are_left_alone() {
    let mut control = standing_at(Rig::Surround51, [1.0, 1.0, 0.0]);
    let (inputs, outputs, fade) = (SOURCE.into(), Set::from_bits(1 << 3), Fade::NONE);
    apply(&mut control, MixCommand::CrosspointLevel { inputs, outputs, level: Level::UNITY, fade });
    apply(&mut control, StageCommand::Rig(Some(Rig::Stereo)));
    wait(&mut control, 100);
    let mut expected: Vec<_> =
        row_at(rigged(Rig::Stereo), [1.0, 1.0, 0.0]).iter().map(|&(gain, _)| gain).collect();
    expected[3] = 1.0;
    assert!(row(&control).iter().map(|&(gain, _)| gain).eq(expected));
}

#[test]
fn a_saved_stage_comes_back_with_its_moves_finished_and_its_corrections_kept() {
    let mut control = standing_at(Rig::Proscenium, [1.0, 9.0, 1.5]);
    let (inputs, outputs, fade) = (SOURCE.into(), Set::from_bits(1), Fade::NONE);
    apply(&mut control, MixCommand::CrosspointLevel { inputs, outputs, level: Level::OFF, fade });
    let (second, time) = (Channel::LAST.into(), Time::from_millis(900));
    apply(&mut control, StageCommand::Width { inputs: second, width: 0.25 });
    for to in [Point::new(-3.0, 8.0, 1.0), Point::new(3.0, 7.0, 1.0)] {
        apply(&mut control, StageCommand::Move { inputs: second, to: to.into(), time });
    }
    apply(&mut control, StageCommand::Seat(Point::new(2.0, -3.0, 0.0).into()));

    let mut copy = Control::default();
    control.state().commands().into_iter().for_each(|command| apply(&mut copy, command));
    wait(&mut control, 1000);
    assert_same_row(&row(&copy), &row(&control));
    assert_eq!(row(&copy)[0].0, 0.0);
    assert_eq!(copy.state().commands(), control.state().commands());
}
