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

    /// The same, once a list's cues have also gone in turn up to the one that is named, which need
    /// not exist. What they leave fading or moving counts as having arrived, and ALL_OFF's mutes
    /// are left out.
    pub fn state_after_cue(
        self: &Arc<Self>,
        list: ListNumber,
        path: PathNumber,
        number: CueNumber,
    ) -> Box<State> {
        let mut unit = self.set_up_unit();
        let end = self.cues.partition_point(|entry| entry.cue.key() <= (list, path, number));
        if let Some(last) = end.checked_sub(1).filter(|&id| self.cues[id].cue.list == list) {
            let lists = &mut unit.controller.progress.lists;
            lists[self.cues[last].list].is_open = true;
            let lists = lists.clone();
            unit.controller.dry_run = Some(DryRun::up_to(Some(last)));
            unit.run_to_cue(self, last, None, &lists);
            // The cue after it is held back, in case it is due to follow by itself.
            unit.write_postponed_rows(Channels::ALL);
            unit.controller.dry_run = Some(DryRun::up_to(Some(end)));
            let _ = unit.fire(last, GoOptions::WHOLE);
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
    fn into_resting_state(mut self) -> Box<State> {
        self.run_show();
        let runs = &self.controller.progress.runs;
        let end = runs.iter().filter_map(|run| run.finish()).max();
        self.advance_to(end.unwrap_or(Time::ZERO));
        self.write_postponed_rows(Channels::ALL);
        self.provenance().reveal_mutes(&mut self.state);
        self.into_state()
    }
}
