//! How the loudspeakers lie around the listener's head.

use haasbox_dsp::binaural::{Arrival, Direction, Scene};

use crate::stage::{Facing, Listener, Point, Stage};
use crate::{Gain, Time};

/// The distance, in metres, at which a loudspeaker is heard at the level of its output. It gets no
/// louder any closer, so that a seat can be moved through one.
const REFERENCE: f32 = 1.0;
/// Where outputs 1 and 2 stand until a loudspeaker is placed: 30° to each side, a metre away.
const STEREO: [Point; 2] = [Point::new(-0.5, 0.866, 0.0), Point::new(0.5, 0.866, 0.0)];

pub(crate) fn scene(stage: &Stage) -> Scene {
    let Listener { position: mut seat, facing: Facing { yaw, pitch, roll } } = stage.listener;
    let mut speakers = stage.speakers;
    if speakers.iter().all(Option::is_none) {
        speakers[..STEREO.len()].copy_from_slice(&STEREO.map(Some));
        seat = Point::default();
    }
    let [yaw, pitch, roll] = [yaw, pitch, roll].map(|angle| angle.to_radians().sin_cos());
    // Turning the head one way turns each loudspeaker's direction the other way.
    let turn = |(sin, cos): (f32, f32), a: f32, b: f32| (a * cos + b * sin, b * cos - a * sin);
    let speed = stage.speed_of_sound();
    let arrival = |speaker: Point| {
        let (right, ahead) = turn(yaw, speaker.x - seat.x, speaker.y - seat.y);
        let (ahead, up) = turn(pitch, ahead, speaker.z - seat.z);
        let (up, right) = turn(roll, up, right);
        let distance = speaker.distance(seat);
        Arrival {
            direction: Direction::toward(right, ahead, up),
            travel: Time::from_seconds((distance / speed).into()),
            gain: Gain(REFERENCE / distance.max(REFERENCE)),
        }
    };
    speakers.map(|speaker| speaker.map(arrival))
}
