//! Image definitions: whole matrix rows, each of which places a sound somewhere on the stage.

mod apply;
mod behaviour;

use crate::{CHANNELS, Channel, Channels, Command, Decibels, Delay, Engine, Time};

/// The level and delay from one input to every output, and its reverb sends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Image {
    /// The level to each output.
    pub levels: [Decibels; CHANNELS],
    /// The delay to each output.
    pub delays: [Delay; CHANNELS],
    /// The send to each reverb engine.
    pub sends: [Decibels; Engine::COUNT],
}

impl Image {
    /// The image that is heard nowhere.
    pub const SILENT: Self = Self {
        levels: [Decibels::OFF; CHANNELS],
        delays: [Delay::ZERO; CHANNELS],
        sends: [Decibels::OFF; Engine::COUNT],
    };
}

/// A place on TiMax software's plan of the stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PanspacePoint {
    /// x, y and z from the plan's corner, each up to [`PanspacePoint::MAX`].
    pub decimetres: [u16; 3],
    /// Which of the plan's subsets of image definitions it was worked out from.
    pub subspace: u16,
}

impl PanspacePoint {
    /// The far edge of the plan, in decimetres.
    pub const MAX: u16 = 2896;
}

/// A change to where inputs are heard, or to how they get there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum ImageCommand {
    /// Moves an input to an image. If `tracked`, only when tracking is enabled for that input.
    Set { input: Channel, image: Image, time: Time, point: Option<PanspacePoint>, tracked: bool },
    /// Moves an input to the open show's image with this tracking number, over `time` or else by
    /// the [`RecallRamp`].
    Recall { input: Channel, number: u32, time: Option<Time>, tracked: bool },
    /// Enables tracking on these inputs, and disables it on the rest.
    Tracking(Channels),
    /// Sets how a recall moves when it names no time of its own.
    RecallRamp(RecallRamp),
}

/// How a recall moves when it names no time of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RecallRamp {
    /// Whether levels take the time, rather than change at once.
    pub levels: bool,
    /// Whether delays take the time, rather than change at once.
    pub delays: bool,
    /// How long the move takes.
    pub time: Time,
}

/// Which inputs trackers may move, and where each input was last put.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tracking {
    /// The inputs that trackers may move.
    pub enabled: Channels,
    /// How a recall moves when it names no time of its own.
    pub ramp: RecallRamp,
    /// The tracking number that each input last recalled.
    pub recalled: [Option<u32>; CHANNELS],
    /// Where each input is shown on the plan.
    pub points: [Option<PanspacePoint>; CHANNELS],
}

impl Default for Tracking {
    fn default() -> Self {
        let (enabled, ramp) = Default::default();
        Self { enabled, ramp, recalled: [None; CHANNELS], points: [None; CHANNELS] }
    }
}

impl Tracking {
    pub(crate) fn describe(&self, commands: &mut Vec<Command>) {
        if !self.enabled.is_empty() {
            commands.push(ImageCommand::Tracking(self.enabled).into());
        }
        if self.ramp != RecallRamp::default() {
            commands.push(ImageCommand::RecallRamp(self.ramp).into());
        }
    }
}
