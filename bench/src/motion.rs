//! Keeps inputs on the move, with the commands that a cue or a tracker would send.

use haasbox_unit::mixer::{List, MixCommand};
use haasbox_unit::stage::{Place, StageCommand};
use haasbox_unit::{Channel, Command, Delay, Fade, Gain, Level, Time};

use crate::load::CommandSource;
use crate::stopwatch::STRETCH_SECONDS;

/// Sends one input to a level and a delay at each output in turn.
pub(crate) fn place(
    input: Channel,
    row: impl Iterator<Item = (Gain, Delay)>,
    time: Time,
) -> [Command; 2] {
    let (levels, delays): (List<_>, List<_>) =
        row.map(|(gain, delay)| (Level::from(gain.decibels()), delay)).unzip();
    let (inputs, fade) = (input.into(), Fade::over(time));
    [
        MixCommand::RowLevels { inputs, levels, fade, except_panned: false }.into(),
        MixCommand::RowDelays { inputs, delays, time }.into(),
    ]
}

/// Every crosspoint of the first `inputs` takes two seconds to reach a random level and delay, and
/// then sets off again.
pub(crate) fn roaming(inputs: usize, outputs: usize, longest: Time) -> CommandSource {
    let mut random = fastrand::Rng::with_seed(4);
    in_turn(inputs, Time::from_units(STRETCH_SECONDS as u64, 1), move |input, _, time| {
        let row = (0..outputs).map(|_| {
            let delay = Time::from_ticks(random.u64(..=longest.ticks()));
            (Gain(0.05 + 0.2 * random.f32()), Delay::clamped(delay))
        });
        place(input, row, time)
    })
}

/// The first `inputs` circle at up to 3 m/s, and each reports its place 60 times a second.
pub(crate) fn tracked(inputs: usize, outputs: usize) -> CommandSource {
    in_turn(inputs, Time::from_units(1, 60), move |input, now, time| {
        let row = (0..outputs).map(|output| {
            let swing = (0.3 * now.seconds() + (7 * input.index() + output) as f64).sin();
            (
                Gain(0.15 - 0.1 * swing as f32),
                Delay::clamped(Time::from_seconds(0.05 + 0.03 * swing)),
            )
        });
        place(input, row, time)
    })
}

/// The first `inputs` walk circles of up to 6 m at 1 to 3 m/s, and the panner is told each one's
/// place 60 times a second.
pub(crate) fn panned(inputs: usize) -> CommandSource {
    in_turn(inputs, Time::from_units(1, 60), |input, now, _| {
        let (radius, speed) = (2.0 + (input.index() % 5) as f32, 1.0 + (input.index() % 3) as f32);
        let (y, x) = (input.index() as f32 + now.seconds() as f32 * speed / radius).sin_cos();
        let to = Place::Metres([radius * x, radius * y, 0.0].map(Some));
        [StageCommand::Move { inputs: input.into(), to, time: Time::ZERO }.into()]
    })
}

/// Calls `command` for each of the first `inputs` in turn, so that each comes round once in
/// `cycle`.
fn in_turn<const N: usize>(
    inputs: usize,
    cycle: Time,
    mut command: impl FnMut(Channel, Time, Time) -> [Command; N] + 'static,
) -> CommandSource {
    let mut turns = Channel::all().take(inputs).cycle();
    let mut sent = 0;
    Box::new(move |now| {
        let due = 1 + (now.ticks() * inputs as u64 / cycle.ticks()) as usize;
        let count = due - std::mem::replace(&mut sent, due);
        turns.by_ref().take(count).flat_map(|input| command(input, now, cycle)).collect()
    })
}
