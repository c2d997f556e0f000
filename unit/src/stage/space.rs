//! Places in the room, and the three ways of stating one.

/// A place, in metres from the room's centre.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    /// The distance to the audience's right.
    pub x: f32,
    /// The distance toward the stage.
    pub y: f32,
    /// The height.
    pub z: f32,
}

impl Point {
    /// No coordinate is further from zero than this many metres.
    pub const LIMIT: f32 = 1000.0;

    /// The point at x, y and z.
    pub const fn new(x: f32, y: f32, z: f32) -> Self {
        Self { x, y, z }
    }

    /// Its x, y and z.
    pub const fn to_array(self) -> [f32; 3] {
        [self.x, self.y, self.z]
    }

    /// How many metres away `other` is.
    pub fn distance(self, other: Self) -> f32 {
        let [x, y, z] = self.combine(other, |own, other| own - other).to_array();
        (x * x + y * y + z * z).sqrt()
    }

    /// The place that is `share` of the way to `other`.
    pub(super) fn toward(self, other: Self, share: f32) -> Self {
        self.combine(other, |own, other| own + (other - own) * share)
    }

    pub(super) fn is_within_limit(self) -> bool {
        self.to_array().iter().all(|metres| metres.abs() <= Self::LIMIT)
    }

    fn combine(self, other: Self, with: impl Fn(f32, f32) -> f32) -> Self {
        Self::new(with(self.x, other.x), with(self.y, other.y), with(self.z, other.z))
    }
}

impl From<[f32; 3]> for Point {
    fn from([x, y, z]: [f32; 3]) -> Self {
        Self { x, y, z }
    }
}

/// A box, across which relative coordinates run from −1 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Room {
    /// The corner at the left, at the back and on the floor.
    pub min: Point,
    /// The opposite corner.
    pub max: Point,
}

impl Room {
    /// The room of a unit that has no loudspeakers yet.
    pub(super) const EMPTY: Self =
        Self { min: Point::new(-5.0, -5.0, -2.0), max: Point::new(5.0, 5.0, 2.0) };
    /// Half the depth given to a room that is flat, so that a coordinate still reads back.
    const MIN_HALF_SIZE: f32 = 0.01;

    /// The smallest box that holds `points`, if there are any.
    pub(super) fn around(points: impl Iterator<Item = Point>) -> Option<Self> {
        points.map(|point| Self { min: point, max: point }).reduce(|room, other| Self {
            min: room.min.combine(other.min, f32::min),
            max: room.max.combine(other.max, f32::max),
        })
    }

    /// Its middle.
    pub fn centre(self) -> Point {
        self.min.toward(self.max, 0.5)
    }

    /// The place at relative coordinates.
    pub fn point_at(self, relative: [f32; 3]) -> Point {
        let offset =
            self.half_size().combine(relative.into(), |half_size, share| half_size * share);
        self.centre().combine(offset, |centre, offset| centre + offset)
    }

    /// The relative coordinates of a place. Outside the room they go beyond ±1.
    pub fn relative(self, point: Point) -> [f32; 3] {
        let offset = point.combine(self.centre(), |point, centre| point - centre);
        offset.combine(self.half_size(), |offset, half_size| offset / half_size).to_array()
    }

    /// The place in the box that is nearest to `point`.
    pub(super) fn nearest_to(self, point: Point) -> Point {
        point.combine(self.min, f32::max).combine(self.max, f32::min)
    }

    fn half_size(self) -> Point {
        self.max.combine(self.min, |max, min| ((max - min) / 2.0).max(Self::MIN_HALF_SIZE))
    }
}

/// A place as a command states it. A coordinate that it leaves out stays as it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// x, y and z in metres.
    Metres([Option<f32>; 3]),
    /// x, y and z, from −1 to 1 across the room.
    Relative([Option<f32>; 3]),
    /// Azimuth (to the left of straight ahead) and elevation in degrees, and a relative distance
    /// from the middle of the room.
    Polar([Option<f32>; 3]),
}

impl From<Point> for Place {
    fn from(point: Point) -> Self {
        Self::Metres(point.to_array().map(Some))
    }
}

/// A place, and the direction in which it lies. The middle of the room has no direction of its
/// own, yet a sender may give the azimuth before the distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    /// Where it is.
    pub point: Point,
    /// The azimuth and elevation that were last stated.
    bearing: [f32; 2],
}

impl From<Point> for Spot {
    fn from(point: Point) -> Self {
        Self { point, bearing: [0.0; 2] }
    }
}

impl Spot {
    /// Nearer than this to an axis, an angle would be rounding noise, so the stated one is kept.
    const ON_AXIS: f32 = 1e-4;
    /// The furthest relative distance in the room.
    const TO_A_CORNER: f32 = 1.732_051;

    /// Azimuth, elevation and distance, as [`Place::Polar`] has them.
    pub fn polar(self, room: Room) -> [f32; 3] {
        let [x, y, z] = room.relative(self.point);
        let (across, [azimuth, elevation]) = (x.hypot(y), self.bearing);
        let distance = across.hypot(z);
        [
            if across < Self::ON_AXIS { azimuth } else { (0.0 - x).atan2(y).to_degrees() },
            if distance < Self::ON_AXIS { elevation } else { z.atan2(across).to_degrees() },
            distance,
        ]
    }

    /// Where `place` is, with this spot giving the coordinates that it leaves out.
    pub(super) fn moved_to(self, place: Place, room: Room) -> Self {
        let fill = |stated: [Option<f32>; 3], present: [f32; 3]| -> [f32; 3] {
            std::array::from_fn(|axis| stated[axis].unwrap_or(present[axis]))
        };
        match place {
            Place::Metres(stated) => Point::from(fill(stated, self.point.to_array())).into(),
            Place::Relative(stated) => {
                room.point_at(fill(stated, room.relative(self.point))).into()
            }
            Place::Polar(stated) => {
                let [azimuth, elevation, distance] = self.polar(room);
                // In a flat room a small step is a vast relative distance, which a change of angle
                // must not keep.
                let present = [azimuth, elevation, distance.min(Self::TO_A_CORNER)];
                let [azimuth, elevation, distance] = fill(stated, present);
                let (left, ahead) = azimuth.to_radians().sin_cos();
                let (up, level) = elevation.to_radians().sin_cos();
                let relative = [-left * level, ahead * level, up].map(|part| part * distance);
                Self { point: room.point_at(relative), bearing: [azimuth, elevation] }
            }
        }
    }
}

/// Which way a head is turned, in degrees, as ADM-OSC has it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Facing {
    /// The turn to the left, from facing the stage.
    pub yaw: f32,
    /// The tilt that raises the nose.
    pub pitch: f32,
    /// The tilt that lowers the right ear.
    pub roll: f32,
}

/// The seat from which the headphone preview is heard.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Listener {
    /// The middle of the head.
    pub position: Point,
    /// Which way it is turned.
    pub facing: Facing,
}
