//! Writes some of a unit's values into a script that is already there, and nothing else.

use haasbox_unit::stage::StageCommand;
use haasbox_unit::value::{Layer, Values};
use haasbox_unit::{Command, State, Time};

use super::lines::Lines;
use super::{EditRefusal, EditableShow};
use crate::{Script, ShowEdit};

impl EditableShow {
    /// Makes `script` leave `values` as they are in `live`. An action that is the last to set the
    /// very same values is rewritten, and keeps its times. Other changes are added at the end.
    ///
    /// Returns the values that it still does not leave so, as when a macro sets them later.
    ///
    /// # Errors
    /// If the show would not open with them, as when it would be too long.
    pub fn store(
        &mut self,
        script: Script,
        live: &State,
        values: &Values,
    ) -> Result<Values, EditRefusal> {
        if script != Script::Venue || values.is_empty() {
            return self.store_actions(script, live, values);
        }
        // The set-up cue runs after the venue's actions, so it must be told of what it overrides.
        let top = self.state_after(Script::Setup);
        let mut in_venue = values.clone();
        for action in self.file.show.setup.iter().flatten() {
            in_venue -= &action.effect(&top).values();
        }
        self.store_speakers(&top, live, &in_venue)?;
        self.store_actions(Script::Venue, live, &in_venue)?;
        self.store_actions(Script::Setup, live, values)
    }

    /// Loudspeakers have tables of their own.
    fn store_speakers(
        &mut self,
        top: &State,
        live: &State,
        values: &Values,
    ) -> Result<(), EditRefusal> {
        let mut speakers = top.stage.speakers;
        for command in top.diff(live, values, Time::ZERO) {
            if let Command::Stage(StageCommand::Speaker { output, position }) = command {
                speakers[output.index()] = position;
            }
        }
        if speakers != top.stage.speakers {
            self.apply(&ShowEdit::Speakers(speakers.into()))?;
        }
        Ok(())
    }

    fn store_actions(
        &mut self,
        script: Script,
        live: &State,
        values: &Values,
    ) -> Result<Values, EditRefusal> {
        let mut unstored = Values::NONE;
        if values.is_empty() {
            return Ok(unstored);
        }
        let reference = self.state_after(script);
        let commands = reference.diff(live, values, self.longest_fade(script, &reference));
        if commands.is_empty() {
            return Ok(unstored);
        }
        let old = self.written().script(script);
        // A command that builds on an earlier one cannot take its place, which only a run can show.
        for is_tidy in [true, false] {
            let mut lines = Lines::read(&old, &reference);
            for command in &commands {
                lines.put(command, is_tidy);
            }
            if is_tidy && script == Script::Venue {
                lines.drop_overridden();
            }
            self.apply(&ShowEdit::Actions { script, actions: lines.into_texts() })?;
            let stored = self.state_after(script);
            let missing = stored.diff(live, values, Time::ZERO);
            unstored = stored.values_named_by(&missing);
            let others = Values::in_layers(&[Layer::Venue]) - values;
            if missing.is_empty() && stored.diff(&reference, &others, Time::ZERO).is_empty() {
                break;
            }
        }
        Ok(unstored & values)
    }

    /// What is added to a cue takes as long as the rest of it.
    fn longest_fade(&self, script: Script, state: &State) -> Time {
        let Script::Cue(key) = script else { return Time::ZERO };
        let actions = self.cue(key).into_iter().flat_map(|cue| &cue.actions);
        let fades =
            actions.map(|action| action.effect(state)).filter(|effect| effect.is_in(Layer::Cue));
        fades.filter_map(|effect| effect.duration()).max().unwrap_or_default()
    }
}
