//! The fades and files that actions begin: held by STOP, and taken out by GO_OFF.

use super::Action;
use crate::changes::Changes;
use crate::playback::PlaybackCommand;
use crate::ramps::RampEdit;
use crate::value::{Property, Writer};
use crate::{Channels, Command, Control, Time};

impl Control {
    /// Holds the fades of an action that have `left` to run, or lets them go on. A fade that
    /// something else has replaced since ends at another time, and is left alone.
    pub(super) fn hold_fades(&mut self, action: &Action, left: Time, on: bool) {
        let values = action.effect(&self.state).values();
        if action
            .request
            .as_ref()
            .is_some_and(|request| matches!(request.command, Command::Stage(_)))
        {
            return self.hold_sources(values.columns(Property::Position), on);
        }
        let end = self.state.now + left;
        self.state
            .edit_ramps(&values, if on { RampEdit::Hold(end) } else { RampEdit::Release(end) });
        let changes = &mut self.changes;
        for (set, property) in [
            (&mut changes.levels, Property::CrosspointLevel),
            (&mut changes.delays, Property::CrosspointDelay),
        ] {
            set.add(values.rows(property), values.columns(property));
        }
        (changes.strips, changes.reverb_levels) = (true, Changes::EVERYTHING.reverb_levels);
    }

    /// Fades out what `actions` brought in, each in the time that it took, and stops their files.
    /// A file on an input that they also fade plays on under the fade.
    pub(super) fn take_out(&mut self, actions: &[Action]) {
        self.as_writer(Writer::Cue, |control| {
            let mut fading_inputs = Channels::NONE;
            for action in actions {
                let effect = action.effect(&control.state);
                if effect.duration() > Some(Time::ZERO) {
                    let values = effect.values();
                    fading_inputs |= values.columns(Property::SourceLevel);
                    fading_inputs |= values.columns(Property::InputLevel);
                }
                if let Some(request) = action.request.as_deref()
                    && control.state.device.answers_to(request.address)
                    && let Some(command) = request.command.fade_out(&control.state)
                {
                    control.apply(&command, action.origin);
                }
            }
            for action in actions {
                if let Some(request) = action.request.as_deref()
                    && let Command::Playback(PlaybackCommand::Go { channel, .. }) = request.command
                    && !fading_inputs.contains(channel)
                {
                    let channels = control.state.playback.with_siblings(channel.into());
                    control.apply(&PlaybackCommand::Unload(channels).into(), action.origin);
                }
            }
        });
    }

    /// Pauses all playback, and returns the channels that were playing.
    pub(super) fn pause_playback(&mut self) -> Channels {
        let playing = self.state.playback.playing();
        let _ = self.playback(&PlaybackCommand::Pause(playing));
        playing
    }

    /// Starts these channels, unless playback is disabled.
    pub(super) fn resume_playback(&mut self, channels: Channels) {
        let _ = self.playback(&PlaybackCommand::Resume(channels));
    }

    pub(super) fn stop_playback(&mut self) {
        let _ = self.playback(&PlaybackCommand::Unload(Channels::ALL));
    }
}
