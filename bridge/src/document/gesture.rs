//! Changes to the unit's values. One movement of the hand is one step, which ends by putting any
//! change of the venue into the show.

use haasbox_show::{Change, EditableShow, ProvenanceChange, Rewrite, Script, Step};
use haasbox_unit::value::{Layer, Property, Provenance, Values};
use haasbox_unit::{Control, Handoff, Origin};

use super::DocumentError;
use super::editing::Editing;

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
        let named = self.named_by(change.before.iter().chain(&change.after));
        self.work.unsaved.note_edited(&named);
        self.to_unit.commands.extend_from_slice(&change.after);
        match &mut self.work.gesture {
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
        let Some(Gesture { change, values, before, can_be_undone }) = self.work.gesture.take()
        else {
            return Ok(());
        };
        let stored = self.store_venue(&change, &values);
        let (rewrite, venue) = stored.clone().unwrap_or_default();
        let after = Provenance { manual: values.clone() - &venue, ..Provenance::default() };
        if !venue.is_empty() {
            self.to_unit.provenance.push((venue, Provenance::default()));
        }
        // Undoing a typed command takes it out of the show only, which leaves it a manual change.
        let manual = || Provenance { manual: values.clone(), ..Provenance::default() };
        let before = if can_be_undone { *before } else { manual() };
        if can_be_undone || rewrite.is_some() {
            let provenance = Some(ProvenanceChange { values, before, after }.into());
            self.work.history.record(Step { change, rewrite, provenance });
        }
        stored.map(drop)
    }

    /// Puts into the show what a change has done to the venue, and returns those values. Only a
    /// loudspeaker is reason enough to begin a show.
    fn store_venue(
        &mut self,
        change: &Change,
        named: &Values,
    ) -> Result<(Option<Rewrite>, Values), DocumentError> {
        let venue = Values::in_layers(&[Layer::Venue]);
        let has_show = self.work.show.is_some() || named.has(Property::Speaker);
        if !has_show || (venue.clone() & named).is_empty() {
            return Ok(Default::default());
        }
        // The view of the unit may not have the change yet, and waiting would hold the window up.
        let mut scratch = Control::default();
        drop(scratch.receive(Handoff::State(self.unit.mix())));
        for command in &change.after {
            scratch.apply(command, Origin::Local);
        }
        let mut values = scratch.provenance().manual & &venue;
        if values.has(Property::Speaker) {
            values |= &Values::of(&[Property::Speaker]);
        }
        let store = |show: &mut EditableShow| show.store(Script::Venue, scratch.state(), &values);
        Ok((self.rewrite(&change.name, store)?.1, values))
    }
}
