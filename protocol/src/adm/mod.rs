//! ADM-OSC 1.0. An object is an input, and coordinates run from −1 to 1 across the room.

use std::ops::Range;
use std::sync::LazyLock;

use haasbox_unit::mixer::{MixCommand, Switch};
use haasbox_unit::stage::{Facing, Label, Note, Place, Point, Spot, StageCommand};
use haasbox_unit::{
    Channel, Channels, Command, Fade, Gain, Level, SampleRate, Side, State, Strips, Time,
};
use rosc::OscType;

use crate::osc::{self, Message, as_number, pattern};

use crate::{DecodeError, Decoded, Dialect, Question};

/// Enough to list all 64 objects between braces.
const LONGEST_PATTERN: usize = 256;
/// The least and the most of three coordinates.
type Limits = [[f32; 2]; 3];
const CARTESIAN: Limits = [[-1.0, 1.0]; 3];
const POLAR: Limits = [[-180.0, 180.0], [-90.0, 90.0], [0.0, 1.0]];
const ANGLES: Limits = [[-180.0, 180.0]; 3];

/// What an address sets, or asks for. A range says which of three coordinates.
#[derive(Clone)]
enum Property {
    Cartesian(Range<usize>),
    Polar(Range<usize>),
    Width,
    Gain,
    ReferenceDistance,
    MaxDistance,
    Mute,
    Name,
    Seat(Range<usize>),
    Facing(Range<usize>),
    Scene,
}

pub(crate) struct AdmOsc;

#[derive(Debug, thiserror::Error)]
enum AdmError {
    #[error("ADM-OSC has no such address")]
    NoSuchAddress,
    #[error("objects run from 1 to 64")]
    NoSuchObject,
    #[error("expected {}", ["a number", "two numbers", "three numbers"][.0 - 1])]
    ExpectedNumbers(usize),
    #[error("expected a string")]
    ExpectedString,
}

impl Dialect for AdmOsc {
    fn prefix(&self) -> &'static [u8] {
        b"/adm"
    }

    fn decode(&self, message: &[u8], _: SampleRate) -> Result<Decoded, DecodeError> {
        osc::decode(message, decode)
    }

    fn explain(&self, message: &[u8], _: SampleRate) -> Result<String, DecodeError> {
        osc::explain(message, decode)
    }

    fn may_stop(&self, _: &[u8]) -> bool {
        false
    }
}

/// A message without arguments, to be sent back with them.
struct PropertyQuestion {
    property: Property,
    address: String,
    /// `None` if the property belongs to no object.
    objects: Option<Channels>,
}

fn decode(message: &Message) -> Result<Decoded, AdmError> {
    let ["adm", path @ ..] = &message.path()[..] else { return Err(AdmError::NoSuchAddress) };
    let property = Property::at(path).ok_or(AdmError::NoSuchAddress)?;
    let objects = match *path {
        ["obj", pattern, _] => Some(objects(pattern)?),
        _ => None,
    };
    if message.args.is_empty() {
        let address = message.address.clone();
        return Ok(Decoded::Question(Box::new(PropertyQuestion { property, address, objects })));
    }
    Ok(Decoded::Request(property.command(objects.unwrap_or_default(), &message.args)?.into()))
}

fn objects(pattern: &str) -> Result<Channels, AdmError> {
    static NAMES: LazyLock<Vec<String>> =
        LazyLock::new(|| Channel::all().map(|object| object.to_string()).collect());
    let matching = || {
        let matches = |object: &Channel| pattern::matches(pattern, &NAMES[object.index()]);
        Channel::all().filter(matches).collect::<Channels>()
    };
    let objects = match pattern.parse::<usize>() {
        Ok(number) => Channel::numbered(number).map(Channels::from),
        Err(_) => (pattern.len() <= LONGEST_PATTERN).then(matching),
    };
    objects.filter(|objects| !objects.is_empty()).ok_or(AdmError::NoSuchObject)
}

impl Property {
    fn at(path: &[&str]) -> Option<Self> {
        let among = |name, names: [&str; 3], all| match names.iter().position(|&axis| axis == name)
        {
            Some(axis) => Some(axis..axis + 1),
            None => (name == all).then_some(0..3),
        };
        let cartesian =
            |name| among(name, ["x", "y", "z"], "xyz").or((name == "xy").then_some(0..2));
        match *path {
            ["obj", _, "w"] => Some(Self::Width),
            ["obj", _, "gain"] => Some(Self::Gain),
            ["obj", _, "dref"] => Some(Self::ReferenceDistance),
            ["obj", _, "dmax"] => Some(Self::MaxDistance),
            ["obj", _, "mute"] => Some(Self::Mute),
            ["obj", _, "name"] => Some(Self::Name),
            ["obj", _, name] => (cartesian(name).map(Self::Cartesian)).or(among(
                name,
                ["azim", "elev", "dist"],
                "aed",
            )
            .map(Self::Polar)),
            ["lis", name] => {
                (cartesian(name).map(Self::Seat))
                    .or(among(name, ["yaw", "pitch", "roll"], "ypr").map(Self::Facing))
            }
            ["env", "change"] => Some(Self::Scene),
            _ => None,
        }
    }

    fn command(self, inputs: Channels, args: &[OscType]) -> Result<Command, AdmError> {
        let up_to = |most: f32| {
            coordinates(args, 0..1, [[0.0, most]; 3]).map(|[value, ..]| value.unwrap_or(0.0))
        };
        let move_to = |to| StageCommand::Move { inputs, to, time: Time::ZERO }.into();
        let note = |note| StageCommand::Note { inputs, note }.into();
        let strips = Strips::on(Side::Input, inputs);
        Ok(match self {
            Self::Cartesian(axes) => move_to(Place::Relative(coordinates(args, axes, CARTESIAN)?)),
            Self::Polar(axes) => move_to(Place::Polar(coordinates(args, axes, POLAR)?)),
            Self::Width => StageCommand::Width { inputs, width: up_to(1.0)? }.into(),
            Self::Gain => {
                let level = Gain(up_to(f32::MAX)?).decibels();
                let level = if level > Level::MAX { Level::MAX } else { level }.into();
                MixCommand::Level { strips, level, fade: Fade::NONE }.into()
            }
            Self::ReferenceDistance => note(Note::ReferenceDistance(up_to(1.0)?)),
            Self::MaxDistance => note(Note::MaxDistance(up_to(Point::LIMIT)?)),
            Self::Mute => {
                MixCommand::Switch { strips, switch: Switch::Mute, on: up_to(1.0)? >= 0.5 }.into()
            }
            Self::Name => note(Note::Name(label(args)?)),
            Self::Seat(axes) => {
                StageCommand::Seat(Place::Relative(coordinates(args, axes, CARTESIAN)?)).into()
            }
            Self::Facing(axes) => StageCommand::Face(coordinates(args, axes, ANGLES)?).into(),
            Self::Scene => StageCommand::Scene(label(args)?).into(),
        })
    }

    fn value(self, object: Channel, state: &State) -> Vec<OscType> {
        let (stage, room) = (&state.stage, state.stage.room());
        let source = &stage.sources[object.index()];
        let spot = source.spot.filter(|spot| source.position(state.now) == Some(spot.point));
        let spot = spot.unwrap_or(Spot::from(source.position(state.now).unwrap_or(room.centre())));
        let pick = |values: [f32; 3], axes: Range<usize>, limits: Limits| {
            axes.map(|axis| values[axis].clamp(limits[axis][0], limits[axis][1]).into()).collect()
        };
        let Facing { yaw, pitch, roll } = stage.listener.facing;
        vec![match self {
            Self::Cartesian(axes) => return pick(room.relative(spot.point), axes, CARTESIAN),
            Self::Polar(axes) => return pick(spot.polar(room), axes, POLAR),
            Self::Seat(axes) => {
                return pick(room.relative(stage.listener.position), axes, CARTESIAN);
            }
            Self::Facing(axes) => return pick([yaw, pitch, roll], axes, ANGLES),
            Self::Width => source.width.into(),
            Self::Gain => state.mixer.strip_gain(Side::Input, object, state.now).0.into(),
            Self::ReferenceDistance => source.notes.reference_distance.into(),
            Self::MaxDistance => source.notes.max_distance.into(),
            Self::Mute => {
                i32::from(state.mixer.switched(Switch::Mute).inputs.contains(object)).into()
            }
            Self::Name => source.notes.name.as_str().into(),
            Self::Scene => stage.scene.as_str().into(),
        }]
    }
}

impl Question for PropertyQuestion {
    fn answer(&self, state: &State) -> Vec<Vec<u8>> {
        let reply =
            |address, object| osc::write(address, self.property.clone().value(object, state));
        let name = self.address.rsplit('/').next().unwrap_or_default();
        match self.objects {
            Some(objects) => (objects.iter())
                .map(|object| reply(format!("/adm/obj/{object}/{name}"), object))
                .collect(),
            None => vec![reply(self.address.clone(), Channel::FIRST)],
        }
    }
}

/// The arguments as `axes` of three coordinates, each brought within its limits.
fn coordinates(
    args: &[OscType],
    axes: Range<usize>,
    limits: Limits,
) -> Result<[Option<f32>; 3], AdmError> {
    let expected = || AdmError::ExpectedNumbers(axes.len());
    if args.len() != axes.len() {
        return Err(expected());
    }
    let mut coordinates = [None; 3];
    for (axis, argument) in axes.clone().zip(args) {
        let [least, most] = limits[axis];
        coordinates[axis] = Some(as_number(argument).ok_or_else(expected)?.clamp(least, most));
    }
    Ok(coordinates)
}

/// The one string, cut short if it is too long.
fn label(args: &[OscType]) -> Result<Label, AdmError> {
    let [OscType::String(text)] = args else { return Err(AdmError::ExpectedString) };
    let end = text.floor_char_boundary(Label::new().capacity());
    Ok(Label::from(&text[..end]).unwrap_or_default())
}
