//! Finds what would keep each stem out of the headphones, and the commands that let it through.
//!
//! The show is played from the top with nobody to press GO. A stem that a timed cue brings in is
//! left to that cue.

use std::sync::Arc;

use haasbox_show::EditableShow;
use haasbox_unit::clock::ClockCommand;
use haasbox_unit::group::{GroupCommand, GroupSet};
use haasbox_unit::master::MasterCommand;
use haasbox_unit::mixer::{MixCommand, Source, Switch};
use haasbox_unit::show::{PreparedShow, Start};
use haasbox_unit::stage::{Point, StageCommand};
use haasbox_unit::{Channel, Channels, Command, Control, Decibels, Fade, Gain, Group, Handoff};
use haasbox_unit::{Level, Origin, Side, State, Strips, Time};

use crate::track::Track;

/// The least time between two looks at the mix.
const STEP: Time = Time::from_millis(100);
/// Where sources are put that the show has not placed, in coordinates that run from -1 to 1 across
/// the room: how far to each side, and how far toward the stage.
const SPREAD: f32 = 0.8;
const AHEAD: f32 = 0.6;
const RANK_DEPTH: f32 = 0.12;
const MOST_IN_LINE: usize = 12;
/// The level on each of two outputs that gives the power of one at 0 dB.
const CENTRED: Decibels = Decibels(-3.0);

/// What is shut on the way from some inputs to the listener.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Obstacles {
    /// The inputs that do not listen to the host.
    live_off: Channels,
    off: Strips,
    muted: Strips,
    groups_off: GroupSet,
    groups_muted: GroupSet,
    /// Whether the solo of something else silences a strip on the way.
    is_solo_elsewhere: bool,
    is_master_off: bool,
    /// The inputs that reach no output which the preview plays.
    unrouted: Channels,
}

/// For each input that has a stem, its obstacles at the moment of that stem when they are fewest.
/// The inputs that are heard at some moment are left out. The stems begin at `start`.
pub(crate) fn find(
    show: &EditableShow,
    tracks: &[Track],
    start: Time,
) -> Vec<(Channel, Obstacles)> {
    let mut unit = Box::<Control>::default();
    let prepared = PreparedShow::of(Arc::clone(show.compiled()), 1, Start::FromTop(None));
    drop(unit.receive(Handoff::Show(Some(prepared))));
    unit.apply(&ClockCommand::Transport { position: start, playing: true }.into(), Origin::Local);
    unit.finish_chase();
    unit.advance_to(Time::ZERO);

    let mut silent = Vec::new();
    for (track, stem) in tracks.iter().filter_map(|track| Some((track, track.stem.as_ref()?))) {
        let first_look = |input| (input, stem.length(), Obstacles::of(input, unit.state()));
        silent.extend(track.inputs().map(first_look));
    }
    loop {
        silent.retain(|(.., obstacles)| obstacles.count() > 0);
        let next = unit.next_due().map(|due| due.max(unit.state().now + STEP));
        let Some(now) = next.filter(|next| silent.iter().any(|(_, end, _)| next < end)) else {
            return silent.into_iter().map(|(input, _, obstacles)| (input, obstacles)).collect();
        };
        unit.advance_to(now);
        for (input, _, fewest) in silent.iter_mut().filter(|(_, end, _)| now < *end) {
            let obstacles = Obstacles::of(*input, unit.state());
            if obstacles.count() < fewest.count() {
                *fewest = obstacles;
            }
        }
    }
}

/// The commands that clear all of these obstacles from a unit that is in `state`.
pub(crate) fn remedy(
    obstacles: &[(Channel, Obstacles)],
    tracks: &[Track],
    state: &State,
) -> Vec<Command> {
    let all = obstacles.iter().fold(Obstacles::default(), |all, (_, own)| all.and(*own));
    let mut commands = all.openings();

    // The two sides of each stereo stem lie outside all the others, and mirror each other.
    let (mut lefts, mut middles, mut rights) = (Vec::new(), Vec::new(), Vec::new());
    for track in tracks {
        let unrouted = track.inputs().filter(|&input| all.unrouted.contains(input));
        match unrouted.collect::<Vec<_>>()[..] {
            [left, right] if track.width == 2 => {
                lefts.push(left);
                rights.insert(0, right);
            }
            ref inputs => middles.extend(inputs),
        }
    }
    let row = [&lefts[..], &middles, &rights].concat();
    for (place, &input) in row.iter().enumerate() {
        let side = [&lefts, &rights].iter().position(|side| side.contains(&input));
        commands.push(match has_speakers(state) {
            true => place_in_row(input, place, row.len(), state),
            false => route_to_pair(input, side),
        });
    }
    commands
}

impl Obstacles {
    fn of(input: Channel, state: &State) -> Self {
        let mut own = Self::of_strip(Side::Input, input, state);
        let live = state.mixer.sources[input.index()].levels[Source::Live.index()];
        own.live_off.set(input, live.target() == Gain::OFF);
        own.is_master_off = state.master.gain(state.now) == Gain::OFF;

        let previewed = previewed_outputs(state);
        let is_reached =
            |&output: &Channel| state.mixer.crosspoint(input, output).level.target() != Gain::OFF;
        let mut outputs: Channels = previewed.iter().filter(is_reached).collect();
        if outputs.is_empty() {
            own.unrouted = input.into();
            outputs = previewed;
        }
        // One open output is enough. The designer may have shut the others on purpose.
        let at_outputs = outputs.iter().map(|output| Self::of_strip(Side::Output, output, state));
        match at_outputs.clone().any(|obstacles| obstacles.count() == 0) {
            true => own,
            false => at_outputs.fold(own, Self::and),
        }
    }

    fn of_strip(side: Side, channel: Channel, state: &State) -> Self {
        let State { mixer, groups, device, .. } = state;
        let (setup, strip) = (&device.settings.groups, Strips::on(side, channel));
        let is_in = |strips: Strips| strips.side(side).contains(channel);
        let its_groups = Group::all().filter(|group| is_in(setup.members[group.index()]));
        let is_off = |group: &Group| groups.faders[group.index()].level.target() == Gain::OFF;
        let mut soloed = mixer.switched(Switch::Solo);
        soloed.set(setup.members_of(groups.soloed), true);

        let mut own = Self {
            groups_off: its_groups.clone().filter(is_off).collect(),
            groups_muted: its_groups.filter(|&group| groups.muted.contains(group)).collect(),
            is_solo_elsewhere: !soloed.side(side).is_empty() && !is_in(soloed),
            ..Self::default()
        };
        own.off.set(strip, mixer.strip(side, channel).level.target() == Gain::OFF);
        own.muted.set(strip, is_in(mixer.switched(Switch::Mute)));
        own
    }

    /// How many kinds of obstacle there are.
    fn count(self) -> usize {
        let Self { live_off, off, muted, unrouted, groups_off, groups_muted, .. } = self;
        let channels = [live_off, off.inputs, off.outputs, muted.inputs, muted.outputs, unrouted];
        channels.iter().filter(|set| !set.is_empty()).count()
            + [groups_off, groups_muted].iter().filter(|set| !set.is_empty()).count()
            + usize::from(self.is_solo_elsewhere)
            + usize::from(self.is_master_off)
    }

    fn and(mut self, other: Self) -> Self {
        self.live_off.set(other.live_off, true);
        self.off.set(other.off, true);
        self.muted.set(other.muted, true);
        self.groups_off.set(other.groups_off, true);
        self.groups_muted.set(other.groups_muted, true);
        self.is_solo_elsewhere |= other.is_solo_elsewhere;
        self.is_master_off |= other.is_master_off;
        self.unrouted.set(other.unrouted, true);
        self
    }

    /// The commands that raise what is off, and switch off what silences.
    fn openings(self) -> Vec<Command> {
        let (level, fade, source) = (Level::UNITY, Fade::NONE, Source::Live);
        let mut commands = Vec::new();
        let mut add =
            |is_needed: bool, command: Command| commands.extend(is_needed.then_some(command));
        let inputs = self.live_off;
        add(!inputs.is_empty(), MixCommand::SourceLevel { inputs, source, level, fade }.into());
        let strips = self.off;
        add(strips != Strips::NONE, MixCommand::Level { strips, level, fade }.into());
        let (strips, switch) = (self.muted, Switch::Mute);
        add(strips != Strips::NONE, MixCommand::Switch { strips, switch, on: false }.into());
        let groups = self.groups_off;
        add(!groups.is_empty(), GroupCommand::Level { groups, level, fade }.into());
        let groups = self.groups_muted;
        add(!groups.is_empty(), GroupCommand::Mute { groups, on: false }.into());
        let (strips, switch, groups) = (Strips::ALL, Switch::Solo, GroupSet::ALL);
        add(self.is_solo_elsewhere, MixCommand::Switch { strips, switch, on: false }.into());
        add(self.is_solo_elsewhere, GroupCommand::Solo { groups, on: false }.into());
        add(self.is_master_off, MasterCommand::Level { level: Decibels::UNITY, fade }.into());
        commands
    }
}

fn has_speakers(state: &State) -> bool {
    state.stage.speakers.iter().any(Option::is_some)
}

/// The outputs that have a loudspeaker, or the first two if none has.
fn previewed_outputs(state: &State) -> Channels {
    let has_speaker = |output: &Channel| state.stage.speakers[output.index()].is_some();
    match has_speakers(state) {
        true => Channel::all().filter(has_speaker).collect(),
        false => Channel::all().take(2).collect(),
    }
}

/// Puts an input at one of `count` even places across the front of the room.
fn place_in_row(input: Channel, place: usize, count: usize, state: &State) -> Command {
    let across = if count == 1 { 0.0 } else { 2.0 * place as f32 / (count - 1) as f32 - 1.0 };
    // Many sources in one line would hide each other on the plan, so they stand three deep.
    let rank = if count > MOST_IN_LINE { place.min(count - 1 - place) % 3 } else { 0 };
    let point =
        state.stage.room().point_at([SPREAD * across, AHEAD + RANK_DEPTH * rank as f32, 0.0]);
    let to_centimetre = |metres: f32| (metres * 100.0).round() / 100.0 + 0.0;
    let to = Point::from(point.to_array().map(to_centimetre)).into();
    StageCommand::Move { inputs: input.into(), to, time: Time::ZERO }.into()
}

/// Sends an input to one `side` of outputs 1 and 2, or to both.
fn route_to_pair(input: Channel, side: Option<usize>) -> Command {
    let (outputs, level) = match side.and_then(Channel::new) {
        Some(output) => (output.into(), Level::UNITY),
        None => (Channel::all().take(2).collect(), CENTRED.into()),
    };
    MixCommand::CrosspointLevel { inputs: input.into(), outputs, level, fade: Fade::NONE }.into()
}
