//! Writes what the unit is doing into the show: the mix into a cue, and all else into the set-up.

use haasbox_bridge::disk::show::CueKey;
use haasbox_bridge::protocol::words::{self, Words};
use haasbox_unit::device::DeviceCommand;
use haasbox_unit::group::GroupCommand;
use haasbox_unit::image::ImageCommand;
use haasbox_unit::mixer::{MixCommand, Switch};
use haasbox_unit::reverb::{ReverbChange, ReverbCommand};
use haasbox_unit::show::{Action, Show, ShowCommand};
use haasbox_unit::stage::StageCommand;
use haasbox_unit::{Channels, Command, Control, Origin, Side, Time};

use super::Desk;
use super::capture::capture;

/// Long enough for any fade or move to end.
const SETTLING: Time = Time::from_millis(24 * 3_600_000);
/// How deep in macros a rehearsal looks.
const MACRO_DEPTH: usize = 4;

/// Which parts of the unit have been edited since they were last written into the show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Loose {
    /// Levels, mutes, delays and positions: what a cue captures.
    pub(crate) mix: bool,
    /// EQ, the reverbs, the panner, who is in which group, and the like.
    pub(crate) settings: bool,
}

#[derive(PartialEq, Eq)]
enum Part {
    Mix,
    Settings,
    /// What a show has in tables of its own, or does not store.
    Neither,
}

impl Part {
    fn of(command: &Command) -> Self {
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

impl Loose {
    pub(super) fn notice(&mut self, command: &Command) {
        self.mix |= Part::of(command) == Part::Mix;
        self.settings |= Part::of(command) == Part::Settings;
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
        in_words(&capture(start.as_ref().map(Control::state), self.state(), fade))
    }

    /// Makes the set-up cue bring the unit's settings to where they are, and perhaps its mix. What
    /// else the set-up cue does stays.
    pub(crate) fn store_setup(&self, mix_too: bool) {
        let state = self.state();
        let mut settings = state.commands();
        settings.retain(|command| Part::of(command) == Part::Settings);
        let mut actions = in_words(&settings);
        let start = self.set_up(&settings);
        let speakers = Some(state.stage.speakers).filter(|&it| it != start.state().stage.speakers);
        // ALL OFF's mutes hide those of the mix, so the set-up cue keeps the ones that it has.
        let muted = state.mixer.switched(Switch::Mute).side(Side::Output);
        let is_silenced = state.show.is_all_off && muted == Channels::ALL;
        let is_hidden = move |command: &Command| is_silenced && switches_output_mutes(command);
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
        // Not under the name of the cue's typed actions: it would replace those that still wait.
        self.amend("The stored set-up", move |show| {
            let old = show.setup();
            actions.extend(old.iter().filter(|it| stays(it)).cloned());
            speakers.inspect(|speakers| show.set_speakers(speakers));
            if actions != old {
                show.set_setup(&actions);
            }
            Ok(())
        });
        if mix_too {
            self.wish(super::Wish::MixIsStored);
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
