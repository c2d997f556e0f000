//! A script's actions as they are written, while new values are put into them.

use std::mem::discriminant;

use haasbox_protocol::words::Words;
use haasbox_unit::group::GroupCommand;
use haasbox_unit::mixer::MixCommand;
use haasbox_unit::reverb::{ReverbChange, ReverbCommand};
use haasbox_unit::stage::{Place, StageCommand};
use haasbox_unit::value::Values;
use haasbox_unit::{Command, Fade, State, Time};

use crate::action::{self, from_words, in_words};

pub(super) struct Lines<'a> {
    lines: Vec<Line>,
    /// The state in which the script leaves the unit.
    state: &'a State,
}

struct Line {
    text: String,
    /// From when another action can override it. A route must be left to end first.
    overridable_at: Time,
    /// Every value that it may change.
    values: Values,
    /// Whether it is as the script had it.
    is_old: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn read(texts: &[String], state: &'a State) -> Self {
        let read = |text: &String| {
            let (mut overridable_at, mut values) = (Time::ZERO, Values::NONE);
            for action in action::parse(text).unwrap_or_default() {
                overridable_at = match action.request.as_deref().map(|request| &request.command) {
                    Some(&Command::Stage(StageCommand::Travel { time, .. })) => action.at + time,
                    _ => action.at,
                };
                values |= &action.effect(state).values();
            }
            Line { text: text.clone(), overridable_at, values, is_old: true }
        };
        Self { lines: texts.iter().map(read).collect(), state }
    }

    pub(super) fn into_texts(self) -> Vec<String> {
        self.lines.into_iter().map(|line| line.text).collect()
    }

    /// Gives `command` the last word on its values.
    pub(super) fn put(&mut self, command: &Command, may_rewrite: bool) {
        let effect = command.effect(self.state);
        let rivals = self.lines.iter_mut().filter(|line| effect.names_any(&line.values));
        let mut last = rivals.max_by_key(|line| line.overridable_at);
        if !(may_rewrite && last.as_mut().is_some_and(|last| last.rewrite(command, self.state))) {
            let at = last.map_or(Time::ZERO, |last| last.overridable_at);
            let (text, values) = (in_words(at, command), effect.values());
            self.lines.push(Line { text, overridable_at: at, values, is_old: false });
        }
    }

    /// Takes out the lines whose every value a later one sets. All must act at once.
    pub(super) fn drop_overridden(&mut self) {
        let mut set_later = Values::NONE;
        for place in (0..self.lines.len()).rev() {
            let values = self.lines[place].values.clone();
            if (values.clone() - &set_later).is_empty() {
                self.lines.remove(place);
            }
            set_later |= &values;
        }
    }
}

impl Line {
    /// Rewrites it, if it is the same kind of command for the same values. Returns whether it did.
    fn rewrite(&mut self, command: &Command, state: &State) -> bool {
        let Some((at, old)) = from_words(&self.text).filter(|_| self.is_old) else { return false };
        let old_effect = old.effect(state);
        let is_alike = discriminant(&old) == discriminant(command)
            && old_effect.values() == command.effect(state).values();
        if is_alike {
            let mut new = in_the_manner_of(old, command.clone());
            new.set_duration(old_effect.duration().unwrap_or_default());
            (self.text, self.is_old) = (format!("{at}{}", Words(&new)), false);
        }
        is_alike
    }
}

/// `new`, with the route, the fade's curve or the delay's crossfade that `old` has.
fn in_the_manner_of(mut old: Command, mut new: Command) -> Command {
    match (&mut old, &mut new) {
        (
            Command::Stage(StageCommand::Travel { route, .. }),
            &mut Command::Stage(StageCommand::Move {
                to: Place::Metres([Some(x), Some(y), Some(z)]),
                ..
            }),
        ) => {
            route.pop();
            route.push([x, y, z].into());
            return old;
        }
        (
            Command::Mix(MixCommand::CrosspointDelay { style: old_style, .. }),
            Command::Mix(MixCommand::CrosspointDelay { style, .. }),
        ) => *style = *old_style,
        (old, new) => {
            if let (Some(old), Some(new)) = (fade_of(old), fade_of(new)) {
                new.curve = old.curve;
            }
        }
    }
    new
}

fn fade_of(command: &mut Command) -> Option<&mut Fade> {
    match command {
        Command::Mix(
            MixCommand::SourceLevel { fade, .. }
            | MixCommand::Level { fade, .. }
            | MixCommand::Levels { fade, .. }
            | MixCommand::CrosspointLevel { fade, .. }
            | MixCommand::RowLevels { fade, .. }
            | MixCommand::Pan { fade, .. },
        )
        | Command::Group(GroupCommand::Level { fade, .. })
        | Command::Reverb(ReverbCommand::Change(
            _,
            ReverbChange::Send { fade, .. } | ReverbChange::Return { fade, .. },
        )) => Some(fade),
        _ => None,
    }
}
