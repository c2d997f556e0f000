//! Slots: parameters that can be aimed at any of the 20,000 crosspoint and EQ values, which are far
//! too many to have one each.
//!
//! An assignment is three more parameters. So any host can make one, and saves it with the rest.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use haasbox_unit::{CHANNELS, Channel, Index, Side, eq};
use haasbox_wrapper::Scale;

use super::target::{CrosspointValue, EqValue, Target};

pub(super) type Slot = Index<32>;

/// One of the three parts of an assignment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    Kind,
    /// A crosspoint's input, or the input or output that has the EQ.
    Channel,
    OutputOrBand,
}

/// The kinds of target: none, then [`CROSSPOINT_VALUES`], then [`EQ_VALUES`] on each side.
const KINDS: &[&str] = &[
    "None",
    "Crosspoint level",
    "Crosspoint delay",
    "Crosspoint invert",
    "Input EQ frequency",
    "Input EQ gain",
    "Input EQ width",
    "Input EQ shape",
    "Input EQ on",
    "Output EQ frequency",
    "Output EQ gain",
    "Output EQ width",
    "Output EQ shape",
    "Output EQ on",
];
const CROSSPOINT_VALUES: [CrosspointValue; 3] =
    [CrosspointValue::Level, CrosspointValue::Delay, CrosspointValue::Invert];
const EQ_VALUES: [EqValue; 5] =
    [EqValue::Frequency, EqValue::Gain, EqValue::Width, EqValue::Shape, EqValue::On];

impl Part {
    pub(super) fn scale(self) -> Scale {
        match self {
            Self::Kind => Scale::Choice(KINDS),
            Self::Channel | Self::OutputOrBand => Scale::Number(CHANNELS as i32),
        }
    }
}

/// Each slot's three parts, as places in their scales, for any thread to read.
#[derive(Default)]
pub(super) struct Assignments([[AtomicU8; 3]; Slot::COUNT]);

impl Assignments {
    pub(super) fn set(&self, slot: Slot, part: Part, value: f32) {
        let [first, _] = part.scale().ends();
        self.0[slot.index()][part as usize].store((value - first) as u8, Relaxed);
    }

    /// What a slot drives. It is `None` if the slot is not assigned, or names a band that does not
    /// exist.
    pub(super) fn target(&self, slot: Slot) -> Option<Target> {
        let [kind, channel, other] = self.0[slot.index()].each_ref().map(|part| part.load(Relaxed));
        let (kind, channel) = (usize::from(kind).checked_sub(1)?, Channel::new(channel)?);
        if let Some(&value) = CROSSPOINT_VALUES.get(kind) {
            return Some(Target::Crosspoint(channel, Channel::new(other)?, value));
        }
        let kind = kind - CROSSPOINT_VALUES.len();
        let side = *Side::BOTH.get(kind / EQ_VALUES.len())?;
        Some(Target::Eq(side, channel, eq::Slot::new(other)?, EQ_VALUES[kind % EQ_VALUES.len()]))
    }

    /// A slot's value, in the unit of what it is assigned to.
    pub(super) fn show(&self, slot: Slot, fraction: f32) -> String {
        let scale = self.scale(slot);
        scale.show(scale.at(fraction)) + scale.unit()
    }

    pub(super) fn parse(&self, slot: Slot, text: &str) -> Option<f32> {
        let scale = self.scale(slot);
        scale.parse(text).map(|value| scale.fraction_of(value))
    }

    fn scale(&self, slot: Slot) -> Scale {
        self.target(slot).map_or(Scale::PERCENT, Target::scale)
    }
}
