//! The ways in which a manual change ends: it is captured as a new cue, stored in a script that is
//! already there, or released.

use haasbox_protocol::words::Words;
use haasbox_show::{CaptureScope, Change, CueKey, EditableShow, Script, ShowEdit, Step};
use haasbox_unit::Time;
use haasbox_unit::clock::Stopwatch;
use haasbox_unit::show::CueNumber;
use haasbox_unit::value::{Layer, Property, Provenance, Values};

use super::editing::Editing;
use super::{DocumentError, UnitView};

/// The cue that was last captured. The unit has its mix, though it has not gone.
pub(super) struct LastCapture {
    pub(super) key: CueKey,
    pub(super) values: Values,
    /// The cue that had gone by then, and its clock, which any later GO starts again.
    last_go: (Option<CueNumber>, Stopwatch),
}

impl LastCapture {
    /// Whether no cue has gone since, and no chase has taken its values away.
    pub(super) fn is_current(&self, UnitView { state, provenance }: UnitView<'_>) -> bool {
        self.last_go == (state.show.current_cue, state.show.cue_clock)
            && (self.values.clone() - &provenance.cued - &provenance.manual).is_empty()
    }
}

impl Editing<'_> {
    pub(super) fn capture(
        &mut self,
        key: CueKey,
        scope: CaptureScope,
        fade: Time,
    ) -> Result<(), DocumentError> {
        let UnitView { state, provenance } = self.unit;
        if state.show.is_all_off {
            return Err(DocumentError::AllOff);
        }
        let untitled = self.work.show.is_none().then(EditableShow::untitled);
        let show = self.work.show.iter().chain(&untitled).next();
        let commands = show.map(|show| show.capture(key, (state, provenance), scope, fade));
        let commands =
            commands.filter(|all| !all.is_empty()).ok_or(DocumentError::NothingToCapture)?;

        let actions = commands.iter().map(|command| Words(command).to_string()).collect();
        let edit = ShowEdit::AddCue { key, actions };
        let (_, rewrite) = self.rewrite(&edit.to_string(), |show| show.apply(&edit))?;
        let manual = self.unit.manual(Layer::Cue);
        let values = self.named_by(&commands) | &manual;
        let last_go = (state.show.current_cue, state.show.cue_clock);
        self.work.last_capture =
            Some(LastCapture { key, values: values.clone() - &provenance.cued, last_go });
        let after = Provenance { cued: values.clone(), ..Provenance::default() };
        let provenance = self.set_provenance(values, after);
        self.record(edit.to_string(), rewrite, Some(provenance));
        Ok(())
    }

    /// Writes some of the unit's values into some scripts. They are then no longer manual.
    pub(super) fn store(
        &mut self,
        name: String,
        parts: &[(Script, Values)],
    ) -> Result<(), DocumentError> {
        let live = self.unit.mix();
        let store = |show: &mut EditableShow| {
            parts.iter().try_for_each(|(script, values)| show.store(*script, &live, values))
        };
        let ((), rewrite) = self.rewrite(&name, store)?;
        let stored = parts.iter().fold(Values::NONE, |stored, (_, values)| stored | values);
        let values = stored & &self.unit.provenance.manual;
        if rewrite.is_some() || !values.is_empty() {
            // A chase is to work them out from now on, since cues may set them too.
            let cued = Values::in_layers(&[Layer::Cue]) & &values;
            let provenance =
                self.set_provenance(values, Provenance { cued, ..Provenance::default() });
            self.record(name, rewrite, Some(provenance));
        }
        Ok(())
    }

    pub(super) fn release(&mut self) {
        let (live, values) = (self.unit.mix(), self.unit.manual(Layer::Cue));
        let script = self.work.current_script(&live, self.unit.provenance);
        let shows =
            self.work.show.as_ref().map(|show| show.state_after(script)).unwrap_or_default();
        // Under ALL OFF an output must stay muted, so its mute stays a manual change.
        let is_silenced = live.show.is_all_off;
        let values = values - &Values::of(if is_silenced { &[Property::OutputMute] } else { &[] });
        let after = live.diff(&shows, &values, Time::ZERO);
        let before = shows.diff(&live, &values, Time::ZERO);
        let values = self.named_by(before.iter().chain(&after)) | &values;
        self.to_unit.commands.extend_from_slice(&after);
        let cued = Provenance { cued: values.clone(), ..Provenance::default() };
        let provenance = Some(self.set_provenance(values, cued));
        let change = Change { name: "The release of the manual changes".into(), before, after };
        self.work.history.record(Step { change, rewrite: None, provenance });
    }
}
