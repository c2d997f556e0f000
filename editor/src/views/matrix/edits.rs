//! Changes to the selection, each with the commands that undo it.

use std::collections::HashMap;
use std::hash::Hash;

use egui::Ui;
use haasbox_protocol::words::Words;
use haasbox_unit::mixer::{Crosspoint, DelayMove, MixCommand, Pattern};
use haasbox_unit::stage::StageCommand;
use haasbox_unit::{
    CHANNELS, Channel, Channels, Command, Decibels, Delay, Fade, Gain, Level, Side,
};
use haasbox_unit::{State, Time, decibels_of};

use super::{Cell, MatrixView, Quantity, Selection, words};
use crate::context::UiContext;
use crate::widgets::Scale;
use haasbox_show::Change;

/// One input's crosspoints, as they will be once their fades have ended.
pub(super) struct RowValues {
    levels: [Level; CHANNELS],
    delays: [Delay; CHANNELS],
    inverted: Channels,
}

impl RowValues {
    fn of(state: &State, input: Channel) -> Self {
        let mut row =
            Self { levels: [Level::OFF; _], delays: [Delay::ZERO; _], inverted: Channels::NONE };
        for output in Channel::all() {
            let point = state.mixer.crosspoint(input, output);
            row.levels[output.index()] = decibels_of(point.level.target()).into();
            row.delays[output.index()] = point.delay.target();
            row.inverted.set(output, point.inverted);
        }
        row
    }

    fn commands(&self, input: Channel, time: Time) -> impl Iterator<Item = Command> + use<> {
        let (inputs, fade) = (input.into(), Fade::over(time));
        let rows = [
            MixCommand::RowLevels {
                inputs,
                levels: self.levels.into(),
                fade,
                except_panned: false,
            },
            MixCommand::RowDelays { inputs, delays: self.delays.into(), time },
        ];
        let polarities = [(self.inverted, true), (!self.inverted, false)]
            .into_iter()
            .filter(|(outputs, _)| !outputs.is_empty())
            .map(move |(outputs, on)| MixCommand::CrosspointInvert { inputs, outputs, on });
        rows.into_iter().chain(polarities).map(Command::from)
    }
}

impl MatrixView {
    /// Gives the whole selection one level or delay. A drag is followed at once, with no fade.
    pub(super) fn set(&self, ui: &Ui, cx: &UiContext, quantity: Quantity, value: f32) {
        // A button that has only just been pressed is no drag: the press may have ended some
        // typing.
        let is_drag = ui.input(|input| input.pointer.any_down() && !input.pointer.any_pressed());
        let time = if is_drag { Time::ZERO } else { self.fade };
        let [inputs, outputs] = Side::BOTH.map(|side| self.selection.channels(side));
        let level = |inputs, outputs, level: Decibels, time| MixCommand::CrosspointLevel {
            inputs,
            outputs,
            level: level.into(),
            fade: Fade::over(time),
        };
        let delay = |inputs, outputs, delay, time| MixCommand::CrosspointDelay {
            inputs,
            outputs,
            delay,
            time,
            style: DelayMove::Glide,
        };
        match quantity {
            Quantity::Level => self.edit(
                cx,
                "level",
                level(inputs, outputs, Decibels(value), time),
                |point| point.level.target().0.to_bits(),
                |inputs, outputs, bits| {
                    level(inputs, outputs, decibels_of(Gain(f32::from_bits(bits))), Time::ZERO)
                },
            ),
            Quantity::Delay => self.edit(
                cx,
                "delay",
                delay(inputs, outputs, Scale::delay(value), time),
                |point| point.delay.target().time().ticks(),
                |inputs, outputs, ticks| {
                    delay(inputs, outputs, Delay::clamped(Time::from_ticks(ticks)), Time::ZERO)
                },
            ),
        }
    }

    pub(super) fn invert(&self, cx: &UiContext, on: bool) {
        let [inputs, outputs] = Side::BOTH.map(|side| self.selection.channels(side));
        let set = |inputs, outputs, on| MixCommand::CrosspointInvert { inputs, outputs, on };
        self.edit(cx, "polarity", set(inputs, outputs, on), |point| point.inverted, set);
    }

    /// Makes `change`. To undo it, `restore` sets the values that `read` finds now.
    fn edit<T: Copy + Eq + Hash>(
        &self,
        cx: &UiContext,
        what: &str,
        change: MixCommand,
        read: impl Fn(&Crosspoint) -> T,
        restore: impl Fn(Channels, Channels, T) -> MixCommand,
    ) {
        let value = |cell: Cell| read(cx.state().mixer.crosspoint(cell.input, cell.output));
        let groups = group_by_value(self.selection, value).into_iter();
        cx.make(Change {
            name: format!("{} {what}", words::route(cx, self.selection)),
            before: groups
                .map(|((value, outputs), inputs)| restore(inputs, outputs, value).into())
                .collect(),
            after: vec![change.into()],
        });
    }

    /// Copies the selected rows, and puts them on the clipboard in plain words for a cue or a
    /// script.
    pub(super) fn copy(&mut self, ui: &Ui, cx: &UiContext) {
        let inputs = self.selection.channels(Side::Input).iter();
        self.copied = inputs.clone().map(|input| RowValues::of(cx.state(), input)).collect();
        let commands =
            inputs.zip(&self.copied).flat_map(|(input, row)| row.commands(input, Time::ZERO));
        ui.ctx().copy_text(commands.map(|command| Words(&command).to_string() + "\n").collect());
    }

    /// Pastes from the first selected row down, repeating if more rows are selected than were
    /// copied.
    pub(super) fn paste(&self, cx: &UiContext) {
        let (state, (first, last)) = (cx.state(), self.selection.ends(Side::Input));
        let count = self.copied.len().max(last.index() - first.index() + 1);
        let mut edit = Change {
            name: format!("Paste at input {first}"),
            before: Vec::new(),
            after: Vec::new(),
        };
        for (input, row) in
            Channel::all().skip(first.index()).take(count).zip(self.copied.iter().cycle())
        {
            edit.after.extend(row.commands(input, self.fade));
            edit.before.extend(RowValues::of(state, input).commands(input, Time::ZERO));
            // Setting a whole row takes its input away from the panner, so undo must give it back.
            if state.stage.panned.contains(input) {
                let position = state.stage.sources[input.index()].position(state.now);
                edit.before.push(StageCommand::Mark { input, position, panned: true }.into());
            }
        }
        if !edit.after.is_empty() {
            cx.make(edit);
        }
    }
}

/// Opens each input to its own output, and every fader. No crosspoint may be open yet.
pub(super) fn route_straight(cx: &UiContext) {
    let matrix =
        |pattern| MixCommand::Matrix { pattern, level: Decibels::UNITY, zero_delays: false }.into();
    let faders = Side::BOTH.map(|side| {
        let level =
            |channel| decibels_of(cx.state().mixer.strip(side, channel).level.target()).into();
        MixCommand::Levels { side, levels: Channel::all().map(level).collect(), fade: Fade::NONE }
            .into()
    });
    let before = [matrix(Pattern::Off)].into_iter().chain(faders).collect();
    cx.make(Change {
        name: "Route one to one".into(),
        before,
        after: vec![matrix(Pattern::Diagonal)],
    });
}

/// Groups the selection so that one command can set each group. The result maps a value and some
/// outputs to the inputs that have that value on those outputs.
fn group_by_value<T: Copy + Eq + Hash>(
    selection: Selection,
    value: impl Fn(Cell) -> T,
) -> HashMap<(T, Channels), Channels> {
    let mut groups = HashMap::<_, Channels>::new();
    for input in selection.channels(Side::Input).iter() {
        let mut row = HashMap::<_, Channels>::new();
        for output in selection.channels(Side::Output).iter() {
            row.entry(value(Cell { input, output })).or_default().set(output, true);
        }
        for group in row {
            groups.entry(group).or_default().set(input, true);
        }
    }
    groups
}
