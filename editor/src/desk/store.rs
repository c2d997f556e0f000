//! Writes what the unit is doing into the show: the mix into a cue, and all else into the set-up.

use haasbox_protocol::words::{self, Words};
use haasbox_show::{CueKey, EditError, Named, ShowEditor};
use haasbox_unit::device::DeviceCommand;
use haasbox_unit::group::GroupCommand;
use haasbox_unit::image::ImageCommand;
use haasbox_unit::mixer::{MixCommand, Switch};
use haasbox_unit::reverb::{ReverbChange, ReverbCommand};
use haasbox_unit::show::{Action, CueNumber, ListNumber, Show, ShowCommand};
use haasbox_unit::stage::StageCommand;
use haasbox_unit::{Channels, Command, Control, Origin, Side, State, Time};

use super::Desk;
use super::capture::capture;
use super::loose::Storing;

/// Long enough for any fade or move to end.
const SETTLING: Time = Time::from_millis(24 * 3_600_000);
/// How deep in macros a rehearsal looks.
const MACRO_DEPTH: usize = 4;
/// The name of the cue that a rescued mix is given, and of its list.
const UNCAPTURED: &str = "Uncaptured mix";

#[derive(PartialEq, Eq)]
pub(super) enum Part {
    /// What a cue captures.
    Mix,
    /// What only the set-up cue holds.
    Settings,
    /// What a show has in tables of its own, or does not store.
    Neither,
}

impl Part {
    pub(super) fn of(command: &Command) -> Self {
        use {DeviceCommand as Device, MixCommand as Mix, StageCommand as Stage};
        match command {
            Command::Mix(Mix::Switch { switch: Switch::Solo, .. } | Mix::InstallTable { .. })
            | Command::Group(GroupCommand::Solo { .. })
            | Command::Stage(Stage::Speaker { .. } | Stage::Rig(_)) => Self::Neither,
            Command::Mix(
                Mix::Switch { switch: Switch::Invert | Switch::BypassDelay, .. }
                | Mix::Patch { .. }
                | Mix::SingleSolo(_)
                | Mix::CrosspointInvert { .. }
                | Mix::LoadTable { .. }
                | Mix::AllocateDelay(_),
            ) => Self::Settings,
            Command::Mix(Mix::Pan { .. } | Mix::EnablePan { .. }) => Self::Neither,
            Command::Mix(_)
            | Command::Group(GroupCommand::Level { .. } | GroupCommand::Mute { .. })
            | Command::Image(ImageCommand::Set { .. } | ImageCommand::Recall { .. })
            | Command::Stage(
                Stage::Move { .. }
                | Stage::Travel { .. }
                | Stage::Mark { .. }
                | Stage::Width { .. },
            )
            | Command::Reverb(ReverbCommand::Change(
                _,
                ReverbChange::Send { .. } | ReverbChange::Return { .. },
            )) => Self::Mix,
            Command::Group(_)
            | Command::Image(_)
            | Command::Stage(_)
            | Command::Eq(_)
            | Command::Reverb(_)
            | Command::Show(ShowCommand::AllOffActions(_) | ShowCommand::ResetActions(_))
            | Command::Device(
                Device::Id { .. }
                | Device::MidiChannel(_)
                | Device::Gpi(_)
                | Device::Echo(_)
                | Device::FollowTempo { .. },
            ) => Self::Settings,
            _ => Self::Neither,
        }
    }
}

impl Desk {
    /// The mix in plain words, to be reached over `fade`: all of it, or else what differs from
    /// where the set-up and the cues `before` one leave it.
    pub(crate) fn mix_in_words(&self, before: Option<CueKey>, fade: Time) -> Vec<String> {
        let start = before.map(|key| {
            let mut control = self.set_up(&[]);
            let Some(show) = self.document.show() else { return control };
            rehearse(&mut control, show, show.setup.as_deref().unwrap_or_default(), MACRO_DEPTH);
            let earlier =
                self.document.cues().iter().filter(|it| it.0.list == key.list && it.0 < key);
            for &(_, place) in earlier {
                rehearse(&mut control, show, &show.cues[place].actions, MACRO_DEPTH);
            }
            control
        });
        in_words(&capture(start.as_ref().map(Control::state), &self.latest_state(), fade))
    }

    /// Adds a cue whose `actions` are [the mix](Desk::mix_in_words).
    pub(crate) fn store_mix(&self, key: CueKey, actions: Vec<String>) {
        let add = move |show: &mut ShowEditor| add_cue(show, key, &actions);
        self.amend_storing(&format!("New {key}"), Storing::Mix(key), add);
    }

    /// Makes the set-up cue bring the unit's settings to where they are, and perhaps its mix. What
    /// else the set-up cue does stays.
    pub(crate) fn store_setup(&self, mix_too: bool) {
        let write = self.setup_writer(&self.latest_state(), mix_too);
        // Not under the name of the cue's typed actions: it would replace those that still wait.
        self.amend_storing("The stored set-up", Storing::Setup { mix_too }, move |show| {
            write(show);
            Ok(())
        });
    }

    /// Writes all that is loose into a copy of the show. Cues build on the mix that it opens with,
    /// so there the mix gets a cue of its own, in a list that is closed and so cannot fire.
    pub(super) fn store_loose(&self, copy: &mut ShowEditor) {
        let is_used = |&list: &ListNumber| {
            let mut described = self.document.show().into_iter().flat_map(|show| &show.lists);
            described.any(|it| it.number == list)
                || self.document.cues().iter().any(|it| it.0.list == list)
        };
        let wants_cue = self.loose.mix && !self.document.cues().is_empty();
        let spare = ListNumber::all().skip(1).find(|list| wants_cue && !is_used(list));
        let mix_too = self.loose.mix && spare.is_none();
        if mix_too || self.loose.settings {
            self.setup_writer(self.state(), mix_too)(copy);
        }
        if let Some(list) = spare {
            let key = CueKey { list, ..CueNumber::whole(1).into() };
            let is_hidden = hiding(self.state());
            let mut mix = capture(None, self.state(), Time::ZERO);
            mix.retain(|command| !is_hidden(command));
            // The list has no cue for this one to clash with.
            let _ = add_cue(copy, key, &in_words(&mix));
            for named in [Named::Cue(key), Named::List(list.index() as u8 + 1)] {
                copy.set_name(named, Some(UNCAPTURED));
            }
        }
    }

    /// With every edit so far, which the outlook may lack until the host's next block.
    fn latest_state(&self) -> Box<State> {
        let copy = |state: &State| {
            let mut copy = Box::<State>::default();
            copy.copy_from(state);
            copy
        };
        self.bridge.inspect(move |seen| copy(&seen.state)).unwrap_or_else(|| copy(self.state()))
    }

    fn setup_writer(&self, state: &State, mix_too: bool) -> impl FnOnce(&mut ShowEditor) + use<> {
        let mut settings = state.commands();
        settings.retain(|command| Part::of(command) == Part::Settings);
        let mut actions = in_words(&settings);
        let start = self.set_up(&settings);
        let speakers = Some(state.stage.speakers).filter(|&it| it != start.state().stage.speakers);
        let is_hidden = hiding(state);
        if mix_too {
            let mut mix = capture(Some(start.state()), state, Time::ZERO);
            mix.retain(|command| !is_hidden(command));
            actions.extend(in_words(&mix));
        }
        let stays = move |action: &String| {
            let Ok(command) = words::parse(action) else { return true };
            match Part::of(&command) {
                Part::Settings => false,
                Part::Mix => !mix_too || is_hidden(&command),
                Part::Neither => true,
            }
        };
        move |show| {
            let old = show.setup();
            actions.extend(old.iter().filter(|it| stays(it)).cloned());
            speakers.inspect(|speakers| show.set_speakers(speakers));
            if actions != old {
                show.set_setup(&actions);
            }
        }
    }

    /// A unit that has the show's rig, and has been told `commands`.
    fn set_up(&self, commands: &[Command]) -> Control {
        let mut control = Control::default();
        self.document.show().inspect(|show| rehearse(&mut control, show, &show.rig, 0));
        commands.iter().for_each(|command| _ = control.apply(command, Origin::Local));
        control
    }
}

/// ALL OFF's mutes hide those of the mix, so a show keeps the ones that it has.
fn hiding(state: &State) -> impl Fn(&Command) -> bool + Copy + use<> {
    let muted = state.mixer.switched(Switch::Mute).side(Side::Output);
    let is_silenced = state.show.is_all_off && muted == Channels::ALL;
    move |command| is_silenced && switches_output_mutes(command)
}

fn add_cue(show: &mut ShowEditor, key: CueKey, actions: &[String]) -> Result<(), EditError> {
    show.add_cue(key).and_then(|()| show.set_actions(key, actions))
}

/// Takes the mix to where `actions` leave it.
fn rehearse(control: &mut Control, show: &Show, actions: &[Action], depth: usize) {
    let mut actions: Vec<_> = actions.iter().collect();
    actions.sort_by_key(|action| action.at);
    for request in actions.into_iter().filter_map(|action| action.request.as_deref()) {
        match request.command {
            Command::Show(ShowCommand::Fire(number)) if depth > 0 => {
                let fired = show.macros.iter().filter(|it| it.0 == number);
                fired.for_each(|(_, actions)| rehearse(control, show, actions, depth - 1));
            }
            Command::Image(ImageCommand::Recall { input, number, tracked, .. }) => {
                for image in show.images.iter().filter(|it| it.number == number).map(|it| it.image)
                {
                    let set =
                        ImageCommand::Set { input, image, time: Time::ZERO, point: None, tracked };
                    let _ = control.apply(&set.into(), Origin::Local);
                }
            }
            Command::Show(_) | Command::Clock(_) | Command::Playback(_) => {}
            _ => _ = control.request(request, Origin::Local),
        }
    }
    control.advance_to(control.state().now + SETTLING);
}

fn switches_output_mutes(command: &Command) -> bool {
    let Command::Mix(MixCommand::Switch { strips, switch: Switch::Mute, .. }) = command else {
        return false;
    };
    !strips.side(Side::Output).is_empty()
}

fn in_words(commands: &[Command]) -> Vec<String> {
    commands.iter().map(|command| Words(command).to_string()).collect()
}
