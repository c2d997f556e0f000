//! Who last set each value.

use super::{Effect, Members, Values};
use crate::mixer::Switch;
use crate::reverb::{BUILT, Engines};
use crate::show::ListNumber;
use crate::{Channels, Control, State};

/// Whoever is giving the unit a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Writer {
    /// The designer or the operator, in the window or through other equipment.
    Hand,
    /// The host's timeline, or a tracker.
    Automation,
    /// A cue or a macro.
    Cue,
    /// The show's venue or its set-up cue.
    Setup,
}

/// Where the unit's values have come from. A value is in at most one of the two sets. One that is
/// in neither was left so by the set-up, by automation, or by whatever came before the show.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Provenance {
    /// The values that were set by hand, and that the show does not hold yet.
    pub manual: Values,
    /// The values that cues have set, and that a chase therefore works out again.
    pub cued: Values,
    /// The outputs that are muted only because of ALL_OFF.
    pub silenced_outputs: Channels,
    /// The list in which a cue went last, if any has.
    pub last_list: Option<ListNumber>,
}

impl Provenance {
    /// The values that must be stored to keep the manual changes. Where a reverb's lines have been
    /// set by hand, that is all of them: its controls would write others in another order.
    pub fn to_be_stored(&self) -> Values {
        let mut lines = Values::NONE;
        let edited =
            BUILT.iter().fold(Engines::NONE, |engines, &line| engines | self.manual.rows(line));
        for &property in BUILT {
            lines.insert(property, edited.into(), Members::ALL);
        }
        (lines - &self.cued) | &self.manual
    }

    /// Opens, in a copy of the unit's state, the outputs that only ALL_OFF has muted.
    pub fn reveal_mutes(&self, state: &mut State) {
        state.mixer.switches[Switch::Mute as usize].outputs.set(self.silenced_outputs, false);
    }

    /// Makes `values` have the provenance that they have in `other`.
    fn take(&mut self, other: &Self, values: &Values) {
        for (ours, theirs) in [(&mut self.manual, &other.manual), (&mut self.cued, &other.cued)] {
            *ours -= values;
            *ours |= &(theirs.clone() & values);
        }
    }

    fn note(&mut self, effect: &Effect, writer: Writer) {
        for region in &effect.regions {
            let is_manual = match writer {
                Writer::Cue => Some(false),
                _ if region.is_derived => continue,
                Writer::Setup => Some(false),
                Writer::Hand => Some(!effect.is_reset),
                // A host plays each edit of a parameter back, which must not hide the edit.
                Writer::Automation => None,
            };
            region.set_in(&mut self.cued, writer == Writer::Cue);
            if let Some(is_manual) = is_manual {
                region.set_in(&mut self.manual, is_manual);
            }
        }
    }
}

impl Control {
    /// Where its values have come from.
    pub fn provenance(&self) -> Provenance {
        Provenance {
            silenced_outputs: self.silenced_outputs(),
            last_list: self.controller.last_list(),
            ..Provenance::clone(&self.provenance)
        }
    }

    /// Makes `values` count as having the provenance that they have in `other`, as when a manual
    /// change has been stored in a cue.
    pub fn set_provenance(&mut self, values: &Values, other: &Provenance) {
        self.provenance.take(other, values);
        self.controller.note_captured(other.cued.clone() & values);
    }

    /// Notes that the present writer has had `effect`.
    pub(crate) fn note_effect(&mut self, effect: &Effect) {
        let writer = self.writer.unwrap_or(Writer::Hand);
        self.provenance.note(effect, writer);
        if let (Writer::Hand, Some(since_top)) = (writer, self.controller.set_since_top()) {
            effect.add_to(since_top);
        }
        if let Some(newer) = self.controller.set_since_chase() {
            for region in effect.regions.iter().filter(|region| !region.is_derived) {
                region.set_in(newer, matches!(writer, Writer::Hand | Writer::Automation));
            }
        }
    }

    /// Does `work` on behalf of `writer`.
    pub(crate) fn as_writer<T>(&mut self, writer: Writer, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.writer.replace(writer);
        let result = work(self);
        self.writer = outer;
        result
    }
}
