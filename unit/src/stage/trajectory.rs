//! A source on its way across the stage, as a function of time.

use super::Point;
use super::command::ROUTE_POINTS;
use crate::Time;

/// A move at one speed along straight lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Trajectory {
    /// The starting point, and then the route. Only the first `stops` points count.
    points: [Point; ROUTE_POINTS + 1],
    stops: usize,
    duration: Time,
    /// How much of `duration` had passed at `since`.
    behind: Time,
    since: Time,
    is_held: bool,
}

impl Trajectory {
    pub(super) fn new(from: Point, route: &[Point], start: Time, duration: Time) -> Self {
        let mut points = [from; ROUTE_POINTS + 1];
        for (stop, &point) in points[1..].iter_mut().zip(route) {
            *stop = point;
        }
        let stops = route.len().min(ROUTE_POINTS) + 1;
        Self { points, stops, duration, behind: Time::ZERO, since: start, is_held: false }
    }

    /// When it arrives, unless it is held.
    pub(super) fn end(&self) -> Option<Time> {
        (!self.is_held).then(|| self.since + self.duration.since(self.behind))
    }

    /// Makes it be at `to` where it was at `from`.
    pub(super) fn retime(&mut self, from: Time, to: Time) {
        (self.behind, self.since) = (self.elapsed(from), to);
    }

    pub(super) fn hold(&mut self, now: Time, on: bool) {
        self.retime(now, now);
        self.is_held = on;
    }

    fn elapsed(&self, now: Time) -> Time {
        if self.is_held { self.behind } else { self.behind + now.since(self.since) }
    }

    pub(super) fn at(&self, now: Time) -> Point {
        let stops = &self.points[..self.stops];
        let legs = stops.windows(2).map(|leg| (leg[0], leg[1], leg[0].distance(leg[1])));
        if self.elapsed(now) < self.duration {
            let share = self.elapsed(now).seconds() / self.duration.seconds();
            let mut to_go = legs.clone().map(|(.., length)| length).sum::<f32>() * share as f32;
            for (from, to, length) in legs {
                if to_go < length {
                    return from.toward(to, to_go / length);
                }
                to_go -= length;
            }
        }
        self.points[self.stops - 1]
    }
}
