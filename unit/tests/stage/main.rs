//! The panner, judged by what arrives at the seats.

mod images;
mod moves;
mod places;
mod seats;

use haasbox_unit::mixer::{MixCommand, Pattern};
use haasbox_unit::stage::{Point, Rig, StageCommand};
use haasbox_unit::*;

const SOURCE: Channel = Channel::FIRST;
/// At 20 °C, from tables.
const SPEED_OF_SOUND: f32 = 343.2;

#[track_caller]
fn apply(control: &mut Control, command: impl Into<Command>) {
    assert_eq!(control.apply(&command.into(), Origin::Local), Outcome::Applied);
}

/// A unit with its strips open, no crosspoint open, and `rig` hung.
fn rigged(rig: Rig) -> Control {
    let mut control = Control::default();
    let level = Decibels::OFF;
    apply(&mut control, MixCommand::Matrix { pattern: Pattern::Full, level, zero_delays: true });
    apply(&mut control, StageCommand::Rig(Some(rig)));
    control
}

fn move_to(point: impl Into<Point>, millis: u64) -> StageCommand {
    let time = Time::from_millis(millis);
    StageCommand::Move { inputs: SOURCE.into(), to: point.into().into(), time }
}

fn wait(control: &mut Control, millis: u64) {
    control.advance_to(control.state().now + Time::from_millis(millis));
}

/// The source's gain and delay in seconds to each output, as they are now.
fn row(control: &Control) -> Vec<(f32, f32)> {
    let State { mixer, now, .. } = control.state();
    let of = |output| {
        let delay = mixer.crosspoint(SOURCE, output).delay.at(*now);
        (mixer.crosspoint_gain(SOURCE, output, *now).0, delay.time().seconds() as f32)
    };
    Channel::all().map(of).collect()
}

/// The row of a source that stands at `point`.
fn row_at(mut control: Control, point: impl Into<Point>) -> Vec<(f32, f32)> {
    apply(&mut control, move_to(point, 0));
    row(&control)
}

#[track_caller]
fn assert_same_row(heard: &[(f32, f32)], expected: &[(f32, f32)]) {
    for (output, (heard, expected)) in heard.iter().zip(expected).enumerate() {
        let is_same = (heard.0 - expected.0).abs() < 1e-3 && (heard.1 - expected.1).abs() < 1e-5;
        assert!(is_same, "output {}: {heard:?}, expected {expected:?}", output + 1);
    }
}

/// Plays a tone from the source through the first six outputs.
#[track_caller]
fn assert_block_size_is_not_heard(control: impl Fn() -> Control) {
    let render = |block: usize| {
        let mut unit = Unit::new(control(), SampleRate::new(44_100).unwrap());
        let mut channels = vec![vec![0.0; 9000]; 6];
        channels[0] = (0..9000).map(|frame| (frame as f32 * 0.06).sin()).collect();
        for start in (0..9000).step_by(block) {
            unit.process(&mut channels, start..(start + block).min(9000));
        }
        channels.concat()
    };
    let (small, large) = (render(97), render(4096));
    assert!(large.iter().any(|sample| sample.abs() > 0.3));
    assert!(small.iter().zip(large).all(|(a, b)| (a - b).abs() < 1e-5));
}
