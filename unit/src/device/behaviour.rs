//! What each device command affects.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{Clear, DeviceCommand, FrontPanel};
use crate::value::{Behaviour, Effect, Property as P};
use crate::{Channels, State};

/// What SAVE SETTINGS keeps.
pub(crate) const SETTINGS: &[P] = &[
    P::GroupMembers,
    P::GroupControllers,
    P::GroupSensitivity,
    P::GroupZero,
    P::DeviceIds,
    P::MidiChannel,
    P::Gpi,
    P::Echo,
    P::AllOffActions,
    P::ResetActions,
];

/// The levels, delays, switches and EQ of the mixer, the groups' faders, and the reverbs.
pub(crate) const SCENE: &[P] = &[
    P::SourceLevel,
    P::Patch,
    P::InputLevel,
    P::OutputLevel,
    P::InputDelay,
    P::OutputDelay,
    P::InputDelayBypass,
    P::OutputDelayBypass,
    P::InputMute,
    P::OutputMute,
    P::InputSolo,
    P::OutputSolo,
    P::InputInvert,
    P::OutputInvert,
    P::InputEqBand,
    P::OutputEqBand,
    P::InputEqActive,
    P::OutputEqActive,
    P::CrosspointLevel,
    P::CrosspointDelay,
    P::CrosspointInvert,
    P::CrosspointPan,
    P::StereoPan,
    P::SingleSolo,
    P::DelayAllocation,
    P::GroupLevel,
    P::GroupMute,
    P::GroupSolo,
    P::ReverbsEnabled,
    P::ReverbSend,
    P::ReverbReturn,
    P::ReverbPostFader,
    P::ReverbPreset,
    P::ReverbKnob,
    P::ReverbLevel,
    P::ReverbPrefilter,
    P::ReverbPreDelay,
    P::ReverbPreFeedback,
    P::ReverbPanel,
    P::LineInput,
    P::LineDelay,
    P::LineLowPass,
    P::LineHighPass,
    P::LineFeedback,
    P::LinePostDelay,
    P::LineOutput,
    P::Modulator,
    P::ModulatorTable,
];

/// What a restart clears of the sound, besides the [`SCENE`].
const SOURCES: &[P] =
    &[P::Position, P::Panned, P::Width, P::Subset, P::PanMethod, P::SourceNote, P::Player, P::Song];

impl Behaviour for DeviceCommand {
    fn effect(&self, state: &State) -> Effect {
        let effect = Effect::none();
        match *self {
            Self::Reboot => Clear::Settings
                .effect()
                .sets_all(SCENE)
                .sets_all(SOURCES)
                .sets_all(&[P::Tracking, P::RecallRamp, P::LastImage, P::TempoSync, P::Triggers])
                .sets_all(&[P::Gpo, P::Drive, P::FrontPanel, P::Cobranet])
                .sets_all(&[P::AllOff, P::ShowClock, P::Generator])
                .resetting(),
            Self::Clear(what) => what.effect(),
            Self::SaveSettings => effect.sets_all(&[P::SavedSettings]),
            Self::LoadSettings => effect.sets_all(SETTINGS).adjusts(state.groups.stepped_faders()),
            Self::Name(_) => effect.sets_all(&[P::DeviceName]),
            Self::FixedIp(_) => effect.sets_all(&[P::FixedIp]),
            Self::Id { .. } => effect.sets_all(&[P::DeviceIds]),
            Self::MidiChannel(_) | Self::ControllerChannel(_) => effect.sets_all(&[P::MidiChannel]),
            Self::HostPort(_) => effect.sets_all(&[P::HostPort]),
            Self::AcceptFormat { .. } => effect.sets_all(&[P::MscFormats]),
            Self::Echo(_) => effect.sets_all(&[P::Echo]),
            Self::Triggers(triggers) => {
                let paused = if triggers.playback { Channels::NONE } else { Channels::ALL };
                state.playback.start_stop_effect(paused).sets_all(&[P::Triggers])
            }
            Self::FollowTempo { engine, beats } => {
                let follows = beats.is_some() && state.device.tempo.beat.is_some();
                let pre_delay: &[P] = if follows { &[P::ReverbPreDelay] } else { &[] };
                effect
                    .sets_rows(&[P::TempoSync], engine)
                    .adjusts(Effect::none().sets_rows(pre_delay, engine))
            }
            Self::Gpi(_) => effect.sets_all(&[P::Gpi]),
            Self::Gpo { output, .. } => effect.sets(&[P::Gpo], output),
            Self::FrontPanel(FrontPanel::Page(_)) => effect.sets_all(&[P::FrontPanel]),
            Self::Cobranet(_) => effect.sets_all(&[P::Cobranet]),
            Self::SelectDrive(_) => effect.sets_all(&[P::Drive]),
            Self::FrontPanel(FrontPanel::Button(_))
            | Self::CopyDrive(_)
            | Self::SendMidi { .. }
            | Self::SendUdp { .. } => effect,
        }
    }
}

impl Clear {
    pub(crate) fn effect(self) -> Effect {
        match self {
            Self::Assignments => {
                Effect::none().sets_all(&[P::GroupMembers, P::GroupControllers, P::GroupLevel])
            }
            Self::Settings => {
                Effect::none().sets_all(SETTINGS).sets_all(&[P::GroupLevel, P::GainTable])
            }
            Self::UserData => Self::Settings.effect().sets_all(&[P::FixedIp, P::DefaultShow]),
            Self::Everything => Self::UserData
                .effect()
                .sets_all(SCENE)
                .sets_all(SOURCES)
                .sets_all(&[P::DeviceName, P::Cobranet, P::SavedSettings])
                .resetting(),
            Self::Statistics | Self::Files => Effect::none(),
        }
    }
}
