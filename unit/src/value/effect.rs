//! What a command declares about itself.

use arrayvec::ArrayVec;

use super::{Layer, Members, Property, Values};
use crate::{Channels, Command, Side, State, Strips, Time};

/// Implemented beside each kind of command, by matches that have no wildcard arm. Chase, capture,
/// STOP, TIMED_GO and GO_OFF know a command only through this.
pub(crate) trait Behaviour {
    /// What it would set on a unit that is in `state`, and how long that would take.
    fn effect(&self, state: &State) -> Effect;

    /// Makes it take `time`. Only a kind whose commands are all instant may leave this out.
    fn set_duration(&mut self, _time: Time) {}

    /// The command with which GO_OFF takes out what this one brought in. Only a kind whose
    /// commands are all instant may leave this out.
    fn fade_out(&self, _state: &State) -> Option<Command> {
        None
    }
}

/// The values that a command changes, and the time that it takes.
#[derive(Clone, Debug, Default)]
pub struct Effect {
    /// RESET, with all of its actions, has the most.
    pub(super) regions: ArrayVec<Region, 8>,
    duration: Option<Time>,
    pub(super) is_reset: bool,
}

/// The values at which some rows and some columns cross, in each of some properties.
#[derive(Clone, Copy, Debug)]
pub(super) struct Region {
    properties: &'static [Property],
    rows: Members,
    columns: Members,
    /// Whether they only change as a consequence, as a row does when its source is made wider.
    pub(super) is_derived: bool,
}

impl Region {
    pub(super) fn set_in(&self, values: &mut Values, on: bool) {
        for &property in self.properties {
            values.set(property, self.rows, self.columns, on);
        }
    }
}

impl State {
    /// The values that `commands` name, for a unit that is in this state.
    pub fn values_named_by<'a>(&self, commands: impl IntoIterator<Item = &'a Command>) -> Values {
        let named = commands.into_iter().map(|command| command.effect(self).named_values());
        named.fold(Values::NONE, |all, values| all | &values)
    }
}

impl Effect {
    /// Every value that may change.
    pub fn values(&self) -> Values {
        let mut values = Values::NONE;
        self.add_to(&mut values);
        values
    }

    pub(crate) fn add_to(&self, values: &mut Values) {
        for region in &self.regions {
            region.set_in(values, true);
        }
    }

    /// Those of them that the command itself names.
    pub fn named_values(&self) -> Values {
        let mut values = Values::NONE;
        for region in self.regions.iter().filter(|region| !region.is_derived) {
            region.set_in(&mut values, true);
        }
        values
    }

    /// Whether it names any of `values`.
    pub fn names_any(&self, values: &Values) -> bool {
        self.regions.iter().filter(|region| !region.is_derived).any(|region| {
            region
                .properties
                .iter()
                .any(|&property| values.meets(property, region.rows, region.columns))
        })
    }

    /// How long it takes, if it is of a kind that can take any time.
    pub fn duration(&self) -> Option<Time> {
        self.duration
    }

    /// Whether it names a value that belongs in `layer`.
    pub fn is_in(&self, layer: Layer) -> bool {
        self.names_any(&Values::in_layers(&[layer]))
    }

    /// Whether it is that of a source that goes somewhere, and takes its whole row along.
    pub(crate) fn is_move(&self) -> bool {
        let is_place =
            |region: &Region| region.properties == [Property::Position, Property::Panned];
        self.duration.is_some() && self.regions.iter().any(is_place)
    }

    /// The inputs of which it concerns something that the panner writes or goes by.
    pub(crate) fn inputs_of_rows(&self) -> Channels {
        let mut inputs = Channels::NONE;
        for region in &self.regions {
            let has = |property| region.properties.contains(&property);
            if has(Property::CrosspointLevel) || has(Property::CrosspointDelay) {
                inputs |= region.rows.into();
            }
            if has(Property::ReverbSend) || has(Property::Panned) {
                inputs |= region.columns.into();
            }
        }
        inputs
    }

    /// The effect of a command that changes no value.
    pub(crate) fn none() -> Self {
        Self::default()
    }

    /// Also sets every value of `properties`.
    pub(crate) fn sets_all(self, properties: &'static [Property]) -> Self {
        self.sets(properties, Members::ALL)
    }

    /// Also sets these columns, in every row.
    pub(crate) fn sets(self, properties: &'static [Property], columns: impl Into<Members>) -> Self {
        self.sets_cells(properties, Members::ALL, columns)
    }

    /// Also sets these rows, in every column.
    pub(crate) fn sets_rows(
        self,
        properties: &'static [Property],
        rows: impl Into<Members>,
    ) -> Self {
        self.sets_cells(properties, rows, Members::ALL)
    }

    /// Also sets the values at which `rows` and `columns` cross.
    pub(crate) fn sets_cells(
        mut self,
        properties: &'static [Property],
        rows: impl Into<Members>,
        columns: impl Into<Members>,
    ) -> Self {
        let (rows, columns) = (rows.into(), columns.into());
        self.regions.push(Region { properties, rows, columns, is_derived: false });
        self
    }

    /// Also sets `rows` of some strips, which have one property for each [`Side`].
    pub(crate) fn sets_strips(
        self,
        by_side: &'static [Property; 2],
        rows: impl Into<Members>,
        strips: Strips,
    ) -> Self {
        let rows = rows.into();
        Side::BOTH.into_iter().fold(self, |effect, side| {
            effect.sets_cells(std::slice::from_ref(&by_side[side.index()]), rows, strips.side(side))
        })
    }

    /// Also changes the values of `other`, as a consequence. A cue that does so takes them over,
    /// so that a chase can undo it. A hand that does so leaves them with whoever had them.
    pub(crate) fn adjusts(mut self, other: Self) -> Self {
        self.regions
            .extend(other.regions.into_iter().map(|own| Region { is_derived: true, ..own }));
        self
    }

    /// Takes `time`.
    pub(crate) fn over(self, time: Time) -> Self {
        Self { duration: Some(time), ..self }
    }

    /// Has no time that could be changed.
    pub(crate) fn untimed(self) -> Self {
        Self { duration: None, ..self }
    }

    /// Puts its values back to a starting point, which is no manual change even if done by hand.
    pub(crate) fn resetting(self) -> Self {
        Self { is_reset: true, ..self }
    }
}
