//! A mix as the few commands that a person would write for it.

use haasbox_unit::group::GroupCommand;
use haasbox_unit::mixer::{DelayMove, MixCommand, Source, Switch};
use haasbox_unit::reverb::{ReverbChange, ReverbCommand};
use haasbox_unit::stage::{Method, StageCommand};
use haasbox_unit::{Channel, Channels, Command, Decibels, Delay, Engine, Fade, Gain, Index, Set};
use haasbox_unit::{Side, State, Strips, Time};

/// A row with more different values than this is written as a list.
const FEW: usize = 3;

/// The commands that take a unit to the mix of `to` in `time`: from `from`, or else from anywhere.
/// A fade that is running counts as having ended.
pub(super) fn capture(from: Option<&State>, to: &State, time: Time) -> Vec<Command> {
    let mut capture = Capture { from, to, fade: Fade::over(time), commands: Vec::new() };
    capture.strips();
    capture.groups();
    let by_hand = capture.sources();
    capture.crosspoints(&by_hand);
    capture.reverbs();
    capture.commands
}

struct Capture<'a> {
    from: Option<&'a State>,
    to: &'a State,
    fade: Fade,
    commands: Vec<Command>,
}

impl Capture<'_> {
    fn strips(&mut self) {
        let fade = self.fade;
        for source in Source::ALL {
            self.each(
                |it, input: Channel| {
                    level(it.mixer.sources[input.index()].levels[source.index()].target())
                },
                |inputs, it| MixCommand::SourceLevel { inputs, source, level: it.into(), fade },
            );
        }
        for side in Side::BOTH {
            let strips = |channels: Channels| Strips::on(side, channels);
            self.each(
                |it, channel| level(it.mixer.strip(side, channel).level.target()),
                |set, it| MixCommand::Level { strips: strips(set), level: it.into(), fade },
            );
            self.each(
                |it, channel| it.mixer.strip(side, channel).delay,
                |set, delay| MixCommand::Delay { strips: strips(set), delay },
            );
            self.each(
                |it, channel| it.mixer.switched(Switch::Mute).side(side).contains(channel),
                |set, on| MixCommand::Switch { strips: strips(set), switch: Switch::Mute, on },
            );
        }
    }

    fn groups(&mut self) {
        let fade = self.fade;
        self.each(
            |it, group| level(it.groups.faders[group.index()].level.target()),
            |groups, it| GroupCommand::Level { groups, level: it.into(), fade },
        );
        self.each(
            |it, group| it.groups.muted.contains(group),
            |groups, on| GroupCommand::Mute { groups, on },
        );
    }

    /// Returns, by input, the outputs whose crosspoints its position does not set.
    fn sources(&mut self) -> Vec<Channels> {
        let (from, to, time) = (self.from, self.to, self.fade.time);
        let place = |it: &State, input: Channel| {
            (it.stage.sources[input.index()].spot.map(|spot| spot.point), is_panned(it, input))
        };
        let unrigged =
            Channel::all().filter(|it| to.stage.speakers[it.index()].is_none()).collect();
        let (mut moves, mut by_hand) = (Vec::new(), Vec::new());
        for input in Channel::all() {
            let (position, panned) = place(to, input);
            by_hand.push(if panned { unrigged } else { Channels::ALL });
            if from.map_or((None, false), |from| place(from, input)) == (position, panned) {
                continue;
            }
            match position.filter(|_| panned) {
                Some(to) => {
                    moves.push(StageCommand::Move { inputs: input.into(), to: to.into(), time })
                }
                // Before the width, which would otherwise pan the row once more.
                None => self.commands.push(StageCommand::Mark { input, position, panned }.into()),
            }
        }
        self.each(
            |it, input: Channel| it.stage.sources[input.index()].width,
            |inputs, width| StageCommand::Width { inputs, width },
        );
        self.commands.extend(moves.into_iter().map(Command::from));
        by_hand
    }

    fn crosspoints(&mut self, by_hand: &[Channels]) {
        let (fade, time) = (self.fade, self.fade.time);
        self.rows(
            by_hand,
            |it, input, output| level(it.mixer.crosspoint(input, output).level.target()),
            |inputs, outputs, it| MixCommand::CrosspointLevel {
                inputs,
                outputs,
                level: it.into(),
                fade,
            },
            |inputs, row| {
                let levels = row.into_iter().map(Into::into).collect();
                MixCommand::RowLevels { inputs, levels, fade, except_panned: false }
            },
        );
        self.rows(
            by_hand,
            |it, input, output| delay(it.mixer.crosspoint(input, output).delay.target()),
            |inputs, outputs, delay| MixCommand::CrosspointDelay {
                inputs,
                outputs,
                delay,
                time,
                style: DelayMove::Glide,
            },
            |inputs, row| MixCommand::RowDelays { inputs, delays: row.into_iter().collect(), time },
        );
    }

    fn reverbs(&mut self) {
        let fade = self.fade;
        for engine in Engine::all() {
            let change = |change| ReverbCommand::Change(engine, change);
            self.each(
                |it, input: Channel| level(it.reverbs.engine(engine).sends[input.index()].target()),
                |inputs, level| change(ReverbChange::Send { inputs, level, fade }),
            );
            self.each(
                |it, output: Channel| {
                    level(it.reverbs.engine(engine).returns[output.index()].target())
                },
                |outputs, level| change(ReverbChange::Return { outputs, level, fade }),
            );
        }
    }

    /// Says a command for each new value of something that channels or groups have.
    fn each<const N: usize, T: PartialEq, C: Into<Command>>(
        &mut self,
        value: impl Fn(&State, Index<N>) -> T,
        set: impl Fn(Set<N>, T) -> C,
    ) {
        let changes = self.changes(Set::ALL, value);
        self.commands.extend(changes.into_iter().map(|(members, it)| set(members, it).into()));
    }

    /// Inputs that change the same outputs to the same value share a command.
    fn rows<T: PartialEq>(
        &mut self,
        by_hand: &[Channels],
        value: impl Fn(&State, Channel, Channel) -> T,
        block: impl Fn(Channels, Channels, T) -> MixCommand,
        row: impl Fn(Channels, Vec<T>) -> MixCommand,
    ) {
        let mut blocks = Vec::new();
        for (input, &outputs) in Channel::all().zip(by_hand) {
            let changes = self.changes(outputs, |it, output| value(it, input, output));
            if changes.len() > FEW && outputs == Channels::ALL {
                let last = changes.iter().flat_map(|(outputs, _)| outputs.iter()).max();
                let outputs = Channel::all().take_while(|&output| Some(output) <= last);
                let values = outputs.map(|output| value(self.to, input, output)).collect();
                self.commands.push(row(input.into(), values).into());
            } else {
                changes.into_iter().for_each(|change| gather(&mut blocks, input, change));
            }
        }
        let blocks = blocks.into_iter().map(|(inputs, (outputs, it))| block(inputs, outputs, it));
        self.commands.extend(blocks.map(Command::from));
    }

    /// Those of `among` whose value is new, grouped by value.
    fn changes<const N: usize, T: PartialEq>(
        &self,
        among: Set<N>,
        value: impl Fn(&State, Index<N>) -> T,
    ) -> Vec<(Set<N>, T)> {
        let mut groups = Vec::new();
        for member in among.iter() {
            let new = value(self.to, member);
            if self.from.is_none_or(|from| value(from, member) != new) {
                gather(&mut groups, member, new);
            }
        }
        groups
    }
}

fn gather<const N: usize, T: PartialEq>(groups: &mut Vec<(Set<N>, T)>, member: Index<N>, value: T) {
    match groups.iter_mut().find(|group| group.1 == value) {
        Some((members, _)) => members.set(member, true),
        None => groups.push((member.into(), value)),
    }
}

/// Whether a source's position gives its row, with no crosspoint set by hand since.
fn is_panned(state: &State, input: Channel) -> bool {
    let (stage, source) = (&state.stage, &state.stage.sources[input.index()]);
    let Some(spot) = source.spot.filter(|_| stage.panned.contains(input)) else { return false };
    let is_plain = source.method == Method::Geometry && source.subset == Channels::ALL;
    if !is_plain || stage.is_steering(input) {
        return true;
    }
    let image = stage.image_at(spot.point, source.width);
    Channel::all().filter(|output| stage.speakers[output.index()].is_some()).all(|output| {
        let point = state.mixer.crosspoint(input, output);
        let late =
            point.delay.target().time().seconds() - image.delays[output.index()].time().seconds();
        (point.level.target().0 - image.levels[output.index()].gain().0).abs() < 1e-4
            && late.abs() < 1e-5
    })
}

/// To a hundredth of a decibel.
fn level(gain: Gain) -> Decibels {
    Decibels((gain.decibels().0 * 100.0).round() / 100.0 + 0.0)
}

/// To a microsecond.
fn delay(delay: Delay) -> Delay {
    Delay::clamped(Time::from_units(delay.time().units(1_000_000), 1_000_000))
}
