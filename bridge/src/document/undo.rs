//! Undo and redo, on a unit where cues may have gone meanwhile.

use haasbox_show::{ProvenanceChange, Step};
use haasbox_unit::value::Values;
use haasbox_unit::{Origin, Time};

use super::editing::Editing;
use super::manual::RESET_NOTICE;
use super::{DocumentError, UnitView};

impl Editing<'_> {
    pub(super) fn undo(&mut self) -> Result<(), DocumentError> {
        let Some(step) = self.contents.history.undo() else { return Ok(()) };
        self.notices.retain(|notice| notice != RESET_NOTICE);
        if spare_overtaken_values(step, self.unit) {
            let name = &step.change.name;
            self.notices.push(format!("{name}: Undo has left alone what the show has set since."));
        }
        let step = step.clone();
        self.replay(step)
    }

    pub(super) fn redo(&mut self) -> Result<(), DocumentError> {
        self.contents.history.redo().cloned().map_or(Ok(()), |step| self.replay(step))
    }

    fn replay(&mut self, Step { change, rewrite, provenance }: Step) -> Result<(), DocumentError> {
        if let Some(rewrite) = rewrite {
            self.rewrite(&change.name, |show| show.set_text(rewrite.apply(show.file().text())))?;
        }
        self.to_unit.commands.extend(change.after);
        if let Some(ProvenanceChange { values, after, .. }) = provenance.map(|boxed| *boxed) {
            self.contents.unsaved.note_edited(&values);
            self.to_unit.provenance.push((values, after));
        }
        Ok(())
    }
}

/// Takes out of a step that is being undone the manual changes that a cue, a chase or a RESET has
/// since set anew. Undoing those could open a microphone that the show has shut. Returns whether
/// there were any.
fn spare_overtaken_values(Step { change, provenance, .. }: &mut Step, unit: UnitView<'_>) -> bool {
    // The step has been reversed, so `before` is what the user did.
    let Some(ProvenanceChange { values, before, .. }) = provenance.as_deref_mut() else {
        return false;
    };
    let made_manual: Values = unit.state.values_named_by(&change.before) & &before.manual;
    let overtaken = made_manual - &unit.provenance.manual;
    if overtaken.is_empty() {
        return false;
    }
    *values -= &overtaken;
    let (live, mut undone) = (unit.state_without_all_off(), unit.scratch_unit());
    for command in &change.after {
        undone.apply(command, Origin::Local);
    }
    change.after = live.diff(undone.state(), values, Time::ZERO);
    change.before = undone.state().diff(&live, values, Time::ZERO);
    true
}
