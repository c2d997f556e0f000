//! What each show command affects.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{GpiInput, ListNumber, ResetActions, ShowCommand, ShowState};
use crate::value::{Behaviour, Effect, Members, Property as P, Values};
use crate::{Channels, State};

/// What each of RESET's actions sets.
const RESETS: [(ResetActions, &[P]); 6] = [
    (ResetActions::ZERO_LEVELS, &[P::InputLevel, P::OutputLevel, P::CrosspointLevel, P::Panned]),
    (
        ResetActions::CLEAR_MUTES,
        &[P::InputMute, P::OutputMute, P::GroupMute, P::InputSolo, P::OutputSolo, P::GroupSolo],
    ),
    (ResetActions::STOP_PLAYBACK, &[P::Player]),
    (ResetActions::ZERO_GROUPS, &[P::GroupLevel, P::GroupSensitivity, P::GroupZero]),
    (ResetActions::CLEAR_DELAYS, &[P::InputDelay, P::OutputDelay, P::CrosspointDelay, P::Panned]),
    (ResetActions::CLEAR_EQ, &[P::InputEqActive, P::OutputEqActive]),
];

impl Behaviour for ShowCommand {
    fn effect(&self, state: &State) -> Effect {
        let effect = Effect::none();
        match *self {
            // These only start, stop or choose cues, whose own actions declare what they do.
            Self::Go { .. }
            | Self::TimedGo { .. }
            | Self::GoJam(_)
            | Self::GoOff(_)
            | Self::Load(_)
            | Self::LoadAfter { .. }
            | Self::Standby { .. }
            | Self::Pause(_)
            | Self::Resume(_)
            | Self::Cancel(_)
            | Self::SetCueClock { .. }
            | Self::Fire(_)
            | Self::Chase(_)
            | Self::OpenShow(_)
            | Self::CloseShow
            | Self::OpenList { show: Some(_), .. }
            | Self::OpenList { list: None, .. } => effect,
            Self::StopAll => effect.sets_all(&[P::Player]),
            Self::Gpi { input, .. } => {
                let gpi = state.device.settings.gpi;
                let starts = (input == GpiInput::Playback) != gpi.swapped && gpi.starts_playback;
                state.playback.start_stop_effect(if starts {
                    Channels::ALL
                } else {
                    Channels::NONE
                })
            }
            // ALL_OFF's mutes only hide those of the mix, so they are not changes to it.
            Self::AllOff | Self::Restore => (state.playback.start_stop_effect(Channels::ALL))
                .adjusts(state.clocks.enabled_generator())
                .sets_all(&[P::AllOff]),
            Self::Reset => RESETS
                .into_iter()
                .filter(|&(action, _)| state.device.settings.reset.contains(action))
                .fold(effect, |effect, (_, properties)| effect.sets_all(properties))
                .sets_all(&[
                    P::AllOff,
                    P::ShowClock,
                    P::Generator,
                    P::ListOpen,
                    P::ListClockRouting,
                ])
                .resetting(),
            Self::AllOffActions(_) => effect.sets_all(&[P::AllOffActions]),
            Self::ResetActions(_) => effect.sets_all(&[P::ResetActions]),
            Self::DefaultShow(_) => effect.sets_all(&[P::DefaultShow]),
            Self::OpenList { show: None, list: Some(list) } | Self::CloseList(list) => {
                state.show.on_lists(&[P::ListOpen], Some(list))
            }
            Self::OpenListOrShow(number) => match ListNumber::numbered(number) {
                Some(list) => state.show.on_lists(&[P::ListOpen], Some(list)),
                None => effect,
            },
            Self::OpenPath { list, .. } | Self::ClosePath { list, .. } => {
                state.show.on_lists(&[P::ListOpen], list)
            }
        }
    }
}

impl ShowState {
    /// Sets `properties` of one list, or else of each that is open.
    pub(crate) fn on_lists(&self, properties: &'static [P], only: Option<ListNumber>) -> Effect {
        let open = self.lists.iter().flatten().map(|list| list.number).filter(|_| only.is_none());
        let mut rows = [Channels::NONE; 2];
        for list in open.chain(only) {
            rows[list.index() / 64] |= Channels::from_bits(1 << (list.index() % 64));
        }
        let effect = Effect::none().sets_cells(properties, Members::one(0), rows[0]);
        effect.sets_cells(properties, Members::one(1), rows[1])
    }
}

impl Values {
    /// Whether it has `property` of `list`.
    pub(super) fn has_list(&self, property: P, list: ListNumber) -> bool {
        self.row::<64>(property, list.index() / 64).bits() >> (list.index() % 64) & 1 == 1
    }
}
