//! Changes to the unit's values. One movement of the hand is one step, which ends by putting any
//! change of the venue or of a setting into the show.

use haasbox_show::{Change, EditableShow, ProvenanceChange, Rewrite, Script, Step};
use haasbox_unit::value::{Layer, Property, Provenance, Values};
use haasbox_unit::{Origin, Outcome};

use super::editing::Editing;
use super::{DocumentError, UnitView};

/// A change that the user is still making.
pub(super) struct Gesture {
    pub(super) change: Change,
    /// The values that it has named so far, and the provenance from before it began.
    values: Values,
    before: Box<Provenance>,
    can_be_undone: bool,
}

impl Editing<'_> {
    pub(super) fn change(&mut self, change: Change, can_be_undone: bool) {
        let named = self.unit.state.values_named_by(change.before.iter().chain(&change.after));
        self.contents.unsaved.note_edited(&named);
        self.to_unit.commands.extend_from_slice(&change.after);
        match &mut self.contents.gesture {
            Some(gesture) => {
                gesture.change.after = change.after;
                gesture.values |= &named;
            }
            none => {
                let before = self.unit.provenance.clone().into();
                *none = Some(Gesture { change, values: named, before, can_be_undone });
            }
        }
    }

    pub(super) fn end_gesture(&mut self) -> Result<(), DocumentError> {
        let Some(Gesture { change, values, before, can_be_undone }) = self.contents.gesture.take()
        else {
            return Ok(());
        };
        let stored = self.store_tuning(&change, &values);
        let (rewrite, tuning) = stored.clone().unwrap_or_default();
        let after = Provenance { manual: values.clone() - &tuning, ..Provenance::default() };
        if !tuning.is_empty() {
            self.to_unit.provenance.push((tuning, Provenance::default()));
        }
        // Undoing a typed command takes it out of the show only, which leaves it a manual change.
        let manual = || Provenance { manual: values.clone(), ..Provenance::default() };
        let before = if can_be_undone { *before } else { manual() };
        if can_be_undone || rewrite.is_some() {
            let provenance = Some(ProvenanceChange { values, before, after }.into());
            self.contents.history.record(Step { change, rewrite, provenance });
        }
        stored.map(drop)
    }

    /// Puts into the show what a change has done to the venue and the settings, and returns those
    /// values. If no show is open they stay manual changes, unless a loudspeaker is among them:
    /// that begins a show.
    fn store_tuning(
        &mut self,
        change: &Change,
        named: &Values,
    ) -> Result<(Option<Rewrite>, Values), DocumentError> {
        let stored_at_once = Values::in_layers(&[Layer::Venue, Layer::Settings]);
        let has_show = self.contents.show.is_some() || named.has(Property::Speaker);
        if !has_show || (stored_at_once & named).is_empty() {
            return Ok(Default::default());
        }
        // The view of the unit may not have the change yet, and waiting would hold the window up.
        let mut scratch = self.unit.scratch_unit();
        let mut applied = Values::NONE;
        for command in &change.after {
            let effect = command.effect(scratch.state());
            if scratch.apply(command, Origin::Local) == Outcome::Applied {
                applied |= &effect.values();
            }
        }
        let manual = applied & named;
        let cued = self.unit.provenance.cued.clone() - &manual;
        let provenance = Provenance { manual, cued, ..Provenance::default() };
        let unit = UnitView { state: scratch.state(), provenance: &provenance };

        let mut venue = unit.manual(Layer::Venue);
        if venue.has(Property::Speaker) {
            venue |= &(Values::of(&[Property::Speaker]) - &provenance.cued);
        }
        let has_settings = !unit.manual(Layer::Settings).is_empty();
        let settings =
            if has_settings { self.contents.settings_to_store(unit).1 } else { Values::NONE };
        let store = |show: &mut EditableShow| {
            let unstored = show.store(Script::Venue, unit.state, &venue)?;
            Ok(unstored | &show.store(Script::Setup, unit.state, &settings)?)
        };
        let (unstored, rewrite) = self.rewrite(&change.name, store)?;
        Ok((rewrite, (venue | &settings) - &unstored))
    }
}
