//! Writes some of a unit's values into a script that is already there, and nothing else.

use std::mem::discriminant;

use haasbox_protocol::words::Words;
use haasbox_unit::stage::StageCommand;
use haasbox_unit::value::{Layer, Values};
use haasbox_unit::{Command, State, Time};

use super::{EditRefusal, EditableShow};
use crate::action::{self, from_words, in_words};
use crate::{Script, ShowEdit};

/// One entry of a script.
struct Line {
    text: String,
    at: Time,
    /// Every value that it may change.
    values: Values,
    /// Whether it was in the script before this storing began.
    is_old: bool,
}

impl EditableShow {
    /// Makes `script` leave `values` as they are in `live`. An action that is the last to set the
    /// very same values is rewritten, and keeps its times. Other changes are added at the end.
    ///
    /// # Errors
    /// If the show would not open with them, as when it would be too long.
    pub fn store(
        &mut self,
        script: Script,
        live: &State,
        values: &Values,
    ) -> Result<(), EditRefusal> {
        if script != Script::Venue {
            return self.store_actions(script, live, values);
        }
        // The set-up cue runs after the venue's actions, so it must be told of what it overrides.
        let top = self.state_after(Script::Setup);
        let mut in_venue = values.clone();
        for action in self.file.show.setup.iter().flatten() {
            in_venue -= &action.effect(&top).named_values();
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
    ) -> Result<(), EditRefusal> {
        if values.is_empty() {
            return Ok(());
        }
        let reference = self.state_after(script);
        let commands = reference.diff(live, values, self.longest_fade(script, &reference));
        if commands.is_empty() {
            return Ok(());
        }
        let old = self.written().script(script);
        for may_rewrite in [true, false] {
            let mut lines: Vec<_> = old.iter().map(|text| Line::read(text, &reference)).collect();
            for command in &commands {
                put(&mut lines, command, &reference, may_rewrite);
            }
            let actions = lines.into_iter().map(|line| line.text).collect();
            self.apply(&ShowEdit::Actions { script, actions })?;
            // Some commands build on the one that they have replaced. Those must be added instead.
            if self.state_after(script).diff(live, values, Time::ZERO).is_empty() {
                break;
            }
        }
        Ok(())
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

impl Line {
    fn read(text: &str, state: &State) -> Self {
        let (mut at, mut values) = (Time::ZERO, Values::NONE);
        for action in action::parse(text).unwrap_or_default() {
            at = action.at;
            values |= &action.effect(state).values();
        }
        Self { text: text.into(), at, values, is_old: true }
    }

    /// Rewrites it, if it is the same kind of command for the same values. Returns whether it did.
    fn rewrite(&mut self, command: &Command, state: &State) -> bool {
        let Some((at, old)) = from_words(&self.text).filter(|_| self.is_old) else { return false };
        let (old_effect, mut command) = (old.effect(state), command.clone());
        let is_alike = discriminant(&old) == discriminant(&command)
            && old_effect.named_values() == command.effect(state).named_values();
        if is_alike {
            command.set_duration(old_effect.duration().unwrap_or_default());
            (self.text, self.is_old) = (format!("{at}{}", Words(&command)), false);
        }
        is_alike
    }
}

/// Gives `command` the last word on its values.
fn put(lines: &mut Vec<Line>, command: &Command, state: &State, may_rewrite: bool) {
    let effect = command.effect(state);
    let rivals = lines.iter_mut().filter(|line| effect.names_any(&line.values));
    let mut last = rivals.max_by_key(|line| line.at);
    if !(may_rewrite && last.as_mut().is_some_and(|last| last.rewrite(command, state))) {
        let at = last.map_or(Time::ZERO, |last| last.at);
        lines.push(Line {
            text: in_words(at, command),
            at,
            values: effect.values(),
            is_old: false,
        });
    }
}
