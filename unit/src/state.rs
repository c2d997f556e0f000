//! Everything that commands can change, as plain data.

use crate::clock::Clocks;
use crate::device::Device;
use crate::eq::Equalisers;
use crate::group::Groups;
use crate::headphones::Headphones;
use crate::image::Tracking;
use crate::master::Master;
use crate::mixer::{MixCommand, Mixer};
use crate::playback::Playback;
use crate::reverb::Reverbs;
use crate::show::ShowState;
use crate::stage::Stage;
use crate::{Command, Time};

/// The unit at one instant. Fades are held as functions of time, so a copy can be read later
/// without the audio.
#[derive(Debug, Default, PartialEq)]
pub struct State {
    /// The instant, by the sample count.
    pub now: Time,
    /// Sources, inputs, crosspoints and outputs.
    pub mixer: Mixer,
    /// The inputs' and outputs' EQ.
    pub eq: Equalisers,
    /// The reverb engines.
    pub reverbs: Reverbs,
    /// The preview on headphones.
    pub headphones: Headphones,
    /// The groups' faders.
    pub groups: Groups,
    /// The master fader and the bypass.
    pub master: Master,
    /// How image definitions are recalled.
    pub tracking: Tracking,
    /// Where the loudspeakers, the sources and the listener are.
    pub stage: Stage,
    /// The players and the recorder.
    pub playback: Playback,
    /// Where the show has got to.
    pub show: ShowState,
    /// The clocks that belong to no cue list.
    pub clocks: Clocks,
    /// Identity and set-up.
    pub device: Device,
}

impl State {
    /// As at power-on, with all of its memory written. Zeroed memory is not the program's until it
    /// is touched, and the page faults would otherwise fall to the audio thread's first copy.
    pub(crate) fn resident() -> Box<Self> {
        std::hint::black_box(&Self::default()).boxed_copy()
    }

    /// A copy. This allocates, so the audio thread uses [`State::copy_from`].
    pub fn boxed_copy(&self) -> Box<Self> {
        let mut copy = Box::<Self>::default();
        copy.copy_from(self);
        copy
    }

    /// Becomes a copy of `other` without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        let Self {
            now,
            mixer,
            eq,
            reverbs,
            headphones,
            groups,
            master,
            tracking,
            stage,
            playback,
            show,
            clocks,
            device,
        } = other;
        self.now = *now;
        self.mixer.copy_from(mixer);
        self.eq.copy_from(eq);
        self.reverbs.copy_from(reverbs);
        self.headphones = *headphones;
        self.groups = *groups;
        self.master = *master;
        self.tracking = *tracking;
        self.stage = *stage;
        self.playback.copy_from(playback);
        self.show = *show;
        self.clocks = *clocks;
        self.device = *device;
    }

    /// The commands that bring a unit from power-on to where this one will be once its fades have
    /// ended. This is how the state is saved.
    pub fn commands(&self) -> Vec<Command> {
        let mut commands = Vec::new();
        self.device.describe(&mut commands);
        self.mixer.describe(&self.device.installed_tables, &mut commands);
        self.eq.describe(&mut commands);
        self.reverbs.describe(&mut commands);
        self.headphones.describe(&mut commands);
        self.groups.describe(&mut commands);
        self.master.describe(&mut commands);
        self.tracking.describe(&mut commands);
        self.stage.describe(&mut commands);
        self.playback.describe(self.now, &mut commands);
        // Single-solo mode comes last, so that it cancels none of the solos above.
        if self.mixer.single_solo {
            commands.push(MixCommand::SingleSolo(true).into());
        }
        commands
    }
}
