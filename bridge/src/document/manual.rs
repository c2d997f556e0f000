//! The ways in which a manual change ends: it is captured as a new cue, stored in a script that is
//! already there, or released.

use haasbox_protocol::words::Words;
use haasbox_show::{CaptureScope, Change, CueKey, EditableShow};
use haasbox_show::{ProvenanceChange, Script, ShowEdit, Step};
use haasbox_unit::clock::Stopwatch;
use haasbox_unit::mixer::Switch;
use haasbox_unit::show::CueNumber;
use haasbox_unit::value::{Layer, Property, Provenance, Values};
use haasbox_unit::{Channels, Time};

use super::editing::Editing;
use super::{DocumentError, UnitView};

pub(super) const RESET_NOTICE: &str =
    "The reset has cleared manual changes. Undo brings them back.";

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
        let (state, provenance) = (&*self.unit.state_without_all_off(), self.unit.provenance);
        let is_all_muted = self.unit.state.mixer.switched(Switch::Mute).outputs == Channels::ALL;
        if state.show.is_all_off && is_all_muted {
            return Err(DocumentError::AllOff);
        }
        let untitled = self.contents.show.is_none().then(EditableShow::untitled);
        let show = self.contents.show.iter().chain(&untitled).next();
        let commands = show.map(|show| match scope {
            CaptureScope::Changes => show.capture_changes(key, state, provenance, fade),
            CaptureScope::WholeMix => show.capture_whole_mix(state, fade),
        });
        let commands =
            commands.filter(|all| !all.is_empty()).ok_or(DocumentError::NothingToCapture)?;

        let actions = commands.iter().map(|command| Words(command).to_string()).collect();
        let edit = ShowEdit::AddCue { key, actions };
        let (_, rewrite) = self.rewrite(&edit.to_string(), |show| show.apply(&edit))?;
        let manual = self.unit.manual(Layer::Cue);
        let values = state.values_named_by(&commands) | &manual;
        let last_go = (state.show.current_cue, state.show.cue_clock);
        self.contents.last_capture =
            Some(LastCapture { key, values: values.clone() - &provenance.cued, last_go });
        let after = Provenance { cued: values.clone(), ..Provenance::default() };
        let provenance = self.set_provenance(values, after);
        self.record(edit.to_string(), rewrite, Some(provenance));
        Ok(())
    }

    pub(super) fn store_manual(&mut self, script: Script) -> Result<(), DocumentError> {
        let (values, current) =
            (self.unit.manual(Layer::Cue), self.contents.current_script(self.unit));
        self.store(format!("The update of {script}"), &[(script, values.clone())])?;
        if script < current {
            let live = self.unit.state_without_all_off();
            let shows = self.contents.state_without_changes(self.unit);
            if !shows.diff(&live, &values, Time::ZERO).is_empty() {
                self.notices.push(format!(
                    "The changes are in {script}, but a later cue sets some of those values again \
                     before the show gets to here."
                ));
            }
        }
        Ok(())
    }

    pub(super) fn prepare_for_reset(&mut self) -> Result<(), DocumentError> {
        let Some(show) = &self.contents.show else { return Ok(()) };
        let (live, top) = (self.unit.state_without_all_off(), show.state_after(Script::Setup));
        let tuning = [
            (Script::Venue, self.unit.manual(Layer::Venue)),
            self.contents.settings_to_store(self.unit),
        ];
        self.store("The stored tuning".into(), &tuning)?;

        // RESET itself takes them away, so the step is only recorded.
        let values = self.unit.manual(Layer::Cue);
        let [before, after] =
            [(&top, &live), (&live, &top)].map(|(from, to)| from.diff(to, &values, Time::ZERO));
        if !before.is_empty() {
            let values = live.values_named_by(&before) | &values;
            let manual = Provenance { manual: values.clone(), ..Provenance::default() };
            let provenance =
                ProvenanceChange { values, before: manual, after: Provenance::default() };
            let change = Change { name: "The reset of the manual changes".into(), before, after };
            let step = Step { change, rewrite: None, provenance: Some(provenance.into()) };
            self.contents.history.record(step);
            self.notices.push(RESET_NOTICE.into());
        }
        Ok(())
    }

    /// Writes some of the unit's values into some scripts. They are then no longer manual.
    pub(super) fn store(
        &mut self,
        name: String,
        parts: &[(Script, Values)],
    ) -> Result<(), DocumentError> {
        let live = self.unit.state_without_all_off();
        let store = |show: &mut EditableShow| {
            parts.iter().try_fold(Values::NONE, |unstored, (script, values)| {
                Ok(unstored | &show.store(*script, &live, values)?)
            })
        };
        let (unstored, rewrite) = self.rewrite(&name, store)?;
        if !unstored.is_empty() {
            let notice = "Some values are still manual changes: a macro or a cue that is started there sets them later.";
            self.notices.push(notice.into());
        }
        let stored = parts.iter().fold(Values::NONE, |stored, (_, values)| stored | values);
        let values = (stored - &unstored) & &self.unit.provenance.manual;
        if rewrite.is_some() || !values.is_empty() {
            // A chase is to work them out from now on, since cues may set them too.
            let cued = Values::in_layers(&[Layer::Cue]) & &values;
            let provenance =
                self.set_provenance(values, Provenance { cued, ..Provenance::default() });
            self.record(name, rewrite, Some(provenance));
        }
        Ok(())
    }

    pub(super) fn release_manual(&mut self) {
        let (live, values) = (self.unit.state_without_all_off(), self.unit.manual(Layer::Cue));
        let shows = self.contents.state_without_changes(self.unit);
        // Under ALL OFF an output must stay muted, so its mute stays a manual change.
        let is_silenced = !self.unit.provenance.silenced_outputs.is_empty();
        let values = values - &Values::of(if is_silenced { &[Property::OutputMute] } else { &[] });
        let after = live.diff(&shows, &values, Time::ZERO);
        let before = shows.diff(&live, &values, Time::ZERO);
        let values = live.values_named_by(before.iter().chain(&after)) | &values;
        self.to_unit.commands.extend_from_slice(&after);
        let cued = Provenance { cued: values.clone(), ..Provenance::default() };
        let provenance = Some(self.set_provenance(values, cued));
        let change = Change { name: "The release of the manual changes".into(), before, after };
        self.contents.history.record(Step { change, rewrite: None, provenance });
    }
}
