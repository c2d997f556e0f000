//! Where a show leaves the unit by itself. Capturing a cue, updating one and saving all ask this,
//! and the answer comes from the same interpreter that runs the show.

use std::sync::Arc;

use super::compiled::CompiledShow;
use super::controller::ShowProgress;
use super::dry_run::DryRun;
use super::runs::GoOptions;
use super::{CueNumber, ListNumber, PathNumber};

use crate::value::Values;
use crate::{Channels, Control, State, Time};

impl CompiledShow {
    /// The state of a unit that has opened this show at power-on, once the set-up cue has ended.
    pub fn state_after_setup(self: &Arc<Self>) -> Box<State> {
        self.set_up_unit().into_resting_state()
    }

    /// The same, once each of some lists in turn has run up to the cue that is named, which need
    /// not exist. What they leave fading or moving counts as having arrived, and ALL_OFF's mutes
    /// are left out.
    pub fn state_after_cues(
        self: &Arc<Self>,
        cues: impl IntoIterator<Item = (ListNumber, PathNumber, CueNumber)>,
    ) -> Box<State> {
        let mut unit = self.set_up_unit();
        for key @ (list, ..) in cues {
            let end = self.cues.partition_point(|entry| entry.cue.key() <= key);
            let Some(last) = end.checked_sub(1).filter(|&id| self.cues[id].cue.list == list) else {
                continue;
            };
            let (place, lists) = (self.cues[last].list, &mut unit.controller.progress.lists);
            lists[place].is_open = true;
            let lists = lists.clone();
            // Later cues are held back, in case they are due to go by themselves meanwhile.
            let later = (end, self.lists[place].cues.end);
            unit.write_postponed_rows(Channels::ALL);
            unit.controller.dry_run = Some(DryRun { barred: later, ..DryRun::up_to(Some(last)) });
            unit.run_to_cue(self, last, None, &lists);
            let _ = unit.fire(last, GoOptions::WHOLE);
            unit.come_to_rest();
        }
        unit.into_resting_state()
    }

    /// Every value that a cue or a macro may set.
    pub(super) fn cue_values(self: &Arc<Self>) -> Values {
        let state = self.state_after_setup();
        let scripts = (0..self.scripts.len()).filter(|&script| Some(script) != self.setup);
        let mut values = Values::NONE;
        for action in scripts.flat_map(|script| self.scripts[script].actions.iter()) {
            action.effect(&state).add_to(&mut values);
        }
        values
    }

    fn set_up_unit(self: &Arc<Self>) -> Control {
        let mut unit = Control::default();
        unit.controller.progress = ShowProgress::new(Arc::clone(self));
        unit.begin_dry_run(DryRun::up_to(None));
        unit.open_first_lists(None);
        unit.set_up();
        unit
    }
}

impl Control {
    /// Lets the scripts that are running come to their ends.
    fn come_to_rest(&mut self) {
        self.run_show();
        let runs = &self.controller.progress.runs;
        let end = runs.iter().filter_map(|run| run.finish()).max();
        self.advance_to(end.unwrap_or(Time::ZERO));
    }

    fn into_resting_state(mut self) -> Box<State> {
        self.come_to_rest();
        self.write_postponed_rows(Channels::ALL);
        self.provenance().reveal_mutes(&mut self.state);
        self.into_state()
    }
}
