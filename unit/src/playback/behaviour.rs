//! What each playback command affects.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{PlaybackCommand, Transport};
use crate::value::{Behaviour, Effect, Property as P};
use crate::{Channel, Channels, State};

impl Behaviour for PlaybackCommand {
    /// A file of several channels takes more players than its command names. Only the directory
    /// knows how many, so loading it notes those.
    fn effect(&self, state: &State) -> Effect {
        let (effect, playback) = (Effect::none(), &state.playback);
        match *self {
            Self::Load { channel, .. } | Self::Go { channel, .. } => {
                effect.sets(&[P::Player], channel)
            }
            Self::Queue { channel, .. } if playback.player(channel).is_none() => {
                effect.sets(&[P::Player], channel)
            }
            Self::Queue { channel, .. } => playback.start_stop_effect(channel.into()),
            Self::Unload(channels) => effect.sets(&[P::Player], channels),
            Self::Resume(channels) | Self::Pause(channels) => playback.start_stop_effect(channels),
            Self::StopLooping(channels) => {
                playback.start_stop_effect(playback.with_siblings(channels))
            }
            Self::Song(_) => effect
                .sets_all(&[P::Song])
                .sets(&[P::Player], playback.with_siblings(Channel::FIRST.into())),
            Self::AllOff
            | Self::Restore
            | Self::Transport(Transport::Play | Transport::Pause | Transport::Stop) => {
                playback.start_stop_effect(Channels::ALL)
            }
            // A chase neither begins a recording nor ends one.
            Self::Transport(Transport::Record | Transport::EndRecord) => effect,
        }
    }
}

impl super::Playback {
    /// The effect of starting or stopping what is loaded on `channels`. A cue's file that the
    /// operator pauses is still the cue's.
    pub(crate) fn start_stop_effect(&self, channels: Channels) -> Effect {
        let loaded: Channels = self.loaded().map(|(channel, _)| channel).collect();
        Effect::none().adjusts(Effect::none().sets(&[P::Player], channels & loaded))
    }
}
