//! Words for loudspeakers, sources and the listener, by their place in the room.

use arrayvec::ArrayVec;
use haasbox_unit::stage::{
    Axis, Method, Note, PannerSetting, Place, Point, Rig, Room, Route, StageCommand, Subspace,
};

use super::forms::{Or, Usually, flag};
use super::grammar::Form;
use super::quantities::{METRES, Percent};
use super::time::OVER;
use super::{Reader, Term, Writer, grammar};

grammar! { StageCommand:
    ["speaker" output "none|off"] => Self::Speaker { output, position: None },
    ["speaker" output "at|position|" point] => Self::Speaker { output, position: Some(point) },
    ["rig" (rig: Or("none"))] => Self::Rig(rig),
    ["room" (room: Or("auto"))] => Self::Room(room),
    ["panner" setting] => Self::Panner(setting),

    ["input" inputs "move to|move|position|at|" to (time: OVER)] => Self::Move { inputs, to, time },
    ["input" inputs "travel" (route: Stops) (time: OVER)] => Self::Travel { inputs, route, time },
    ["input" input "mark" "|at" (position: Or("none")) (panned: flag("panned"))]
        => Self::Mark { input, position, panned },
    ["input" inputs "width" (width: Percent)] => Self::Width { inputs, width },
    ["input" inputs "speakers" outputs] => Self::Subset { inputs, outputs },
    ["input" inputs "pan by" method] => Self::Method { inputs, method },
    ["input" inputs "object" note] => Self::Note { inputs, note },
    ["scene" name] => Self::Scene(name),

    ["input" input "follows|follow" "tracker|" (tracker: Or("none"))]
        => Self::Follow { input, tracker },
    ["tracker origin" "at|" origin] => Self::TrackerOrigin(origin),
    ["tracker axes" axes] => Self::TrackerAxes(axes),
    ["tracker" tracker "at" at "m|"] => Self::Sighted { tracker, at },

    ["seat" "at|position|" place] => Self::Seat(place),
    ["seat" "facing" (angles: Axes(["yaw", "pitch", "roll"], "|degrees"))] => Self::Face(angles),
}

grammar! { Rig:
    ["stereo"] => Self::Stereo,
    ["5.1"] => Self::Surround51,
    ["7.1.4"] => Self::Surround714,
    ["proscenium"] => Self::Proscenium,
    ["in the round"] => Self::InTheRound,
    ["ring"] => Self::Ring,
}

grammar! { Room:
    ["from|" min "to" max] => Self { min, max },
}

grammar! { PannerSetting:
    ["roll-off|roll off" slope] => Self::RollOff(slope),
    ["delay amount" (share: Percent)] => Self::DelayAmount(share),
    ["offset" delay] => Self::Offset(delay),
    ["temperature" degrees "C|°C|"] => Self::Celsius(degrees),
    ["smoothing" time] => Self::Smoothing(time),
}

grammar! { Method:
    ["geometry"] => Self::Geometry,
    ["images" (subspace: Usually("subspace", Subspace::FIRST))] => Self::Images(subspace),
}

grammar! { Note:
    ["name" name] => Self::Name(name),
    ["reference distance" distance] => Self::ReferenceDistance(distance),
    ["maximum distance" metres "m|"] => Self::MaxDistance(metres),
}

grammar! { Axis:
    ["x"] => Self::X,
    ["y"] => Self::Y,
    ["z"] => Self::Z,
    ["minus x"] => Self::MinusX,
    ["minus y"] => Self::MinusY,
    ["minus z"] => Self::MinusZ,
}

grammar! { Place:
    [(axes: Axes(["x", "y", "z"], METRES))] => Self::Metres(axes),
    ["relative" (axes: Axes(["x", "y", "z"], "|"))] => Self::Relative(axes),
    ["polar" (axes: Axes(["azimuth", "elevation", "distance"], "|"))] => Self::Polar(axes),
}

impl Term for Point {
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let axes = <[f32; 3]>::read(reader)?;
        reader.skip(METRES);
        Some(axes.into())
    }

    fn write(&self, writer: &mut Writer) {
        writer.quantity(format_args!("{} {} {}", self.x, self.y, self.z), "m");
    }
}

/// The names of three axes, and their unit. The first two or all three are given in a row, or any
/// of them by name.
struct Axes([&'static str; 3], &'static str);

impl Form<[Option<f32>; 3]> for Axes {
    fn read(&self, reader: &mut Reader<'_>) -> Option<[Option<f32>; 3]> {
        let Self(names, unit) = self;
        let mut axes = [None; 3];
        if reader.skip("unchanged") {
            return Some(axes);
        }
        while let Some(axis) = names.iter().position(|name| reader.take(name)) {
            axes[axis] = Some(f32::read(reader)?);
            reader.skip(unit);
        }
        if axes == [None; 3] {
            let row = ArrayVec::<f32, 3>::read(reader).filter(|row| row.len() >= 2)?;
            axes = std::array::from_fn(|axis| row.get(axis).copied());
            reader.skip(unit);
        }
        Some(axes)
    }

    fn write(&self, axes: &[Option<f32>; 3], writer: &mut Writer) {
        if *axes == [None; 3] {
            return writer.word("unchanged");
        }
        for (name, value) in self.0.iter().zip(axes) {
            if let Some(value) = value {
                writer.keyword(if axes.contains(&None) { name } else { "" });
                writer.word(value);
            }
        }
        writer.keyword(self.1);
    }
}

/// The places on a route, each after `to`.
struct Stops;

impl Form<Route> for Stops {
    fn read(&self, reader: &mut Reader<'_>) -> Option<Route> {
        let mut route = Route::new();
        while reader.take("to|via|then") {
            if route.try_push(Point::read(reader)?).is_err() {
                return reader.reject(format!("a route has at most {} places", route.capacity()));
            }
        }
        Some(route)
    }

    fn write(&self, route: &Route, writer: &mut Writer) {
        for point in route {
            writer.word("to");
            point.write(writer);
        }
    }
}
