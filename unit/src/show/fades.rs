//! The fades that actions begin: retimed by TIMED_GO, held by STOP, taken out by GO_OFF.

use super::{Action, Reach};
use crate::changes::Changes;
use crate::group::GroupCommand;
use crate::image::ImageCommand;
use crate::master::MasterCommand;
use crate::mixer::MixCommand;
use crate::playback::PlaybackCommand;
use crate::ramps::RampEdit;
use crate::reverb::{ReverbChange, ReverbCommand};
use crate::stage::StageCommand;
use crate::{Channels, Command, Control, Decibels, Fade, Level, Request, Side, Time};

/// The time that a command takes, for reading or for writing, if it is of a kind that takes any.
macro_rules! time_of {
    ($command:expr) => {
        match $command {
            Command::Mix(
                MixCommand::SourceLevel { fade: Fade { time, .. }, .. }
                | MixCommand::Level { fade: Fade { time, .. }, .. }
                | MixCommand::Levels { fade: Fade { time, .. }, .. }
                | MixCommand::CrosspointLevel { fade: Fade { time, .. }, .. }
                | MixCommand::RowLevels { fade: Fade { time, .. }, .. }
                | MixCommand::Pan { fade: Fade { time, .. }, .. }
                | MixCommand::EnablePan { fade: Fade { time, .. }, .. }
                | MixCommand::CrosspointDelay { time, .. }
                | MixCommand::RowDelays { time, .. },
            )
            | Command::Group(GroupCommand::Level { fade: Fade { time, .. }, .. })
            | Command::Master(MasterCommand::Level { fade: Fade { time, .. }, .. })
            | Command::Reverb(ReverbCommand::Change(
                _,
                ReverbChange::Send { fade: Fade { time, .. }, .. }
                | ReverbChange::Return { fade: Fade { time, .. }, .. },
            ))
            | Command::Image(
                ImageCommand::Set { time, .. } | ImageCommand::Recall { time: Some(time), .. },
            )
            | Command::Stage(StageCommand::Move { time, .. } | StageCommand::Travel { time, .. }) => {
                Some(time)
            }
            _ => None,
        }
    };
}

impl Action {
    pub(super) fn fade_time(&self) -> Option<Time> {
        time_of!(&self.request.as_ref()?.command).copied()
    }
}

impl Request {
    pub(super) fn faded_over(&self, time: Time) -> Self {
        let mut request = self.clone();
        if let Some(own) = time_of!(&mut request.command) {
            *own = time;
        }
        request
    }
}

impl Control {
    /// Holds the fades of an action that have `left` to run, or lets them go on. A fade that
    /// something else has replaced since ends at another time, and is left alone.
    pub(super) fn hold_fades(&mut self, action: &Action, left: Time, on: bool) {
        let reach = Reach::of(action);
        if action.request.as_ref().is_some_and(|it| matches!(it.command, Command::Stage(_))) {
            return self.hold_sources(reach.rows, on);
        }
        let end = self.state.now + left;
        self.state.edit_ramps(reach, if on { RampEdit::Hold(end) } else { RampEdit::Release(end) });
        self.changes.strips = true;
        self.changes.levels.add(reach.rows, reach.columns);
        self.changes.delays.add(reach.rows, reach.columns);
        self.changes.reverb_levels = Changes::EVERYTHING.reverb_levels;
    }

    /// Fades out what an action brought in, in the time that it took.
    pub(super) fn take_out(&mut self, action: &Action) {
        let Some(request) = action.request.as_deref() else { return };
        if !self.state.device.answers_to(request.address) {
            return;
        }
        let mut command = request.command.clone();
        match &mut command {
            Command::Mix(
                MixCommand::SourceLevel { level, .. }
                | MixCommand::Level { level, .. }
                | MixCommand::CrosspointLevel { level, .. },
            )
            | Command::Group(GroupCommand::Level { level, .. }) => *level = Level::OFF,
            Command::Mix(
                MixCommand::Levels { levels, .. } | MixCommand::RowLevels { levels, .. },
            ) => {
                levels.fill(Level::OFF);
            }
            Command::Reverb(ReverbCommand::Change(
                _,
                ReverbChange::Send { level, .. } | ReverbChange::Return { level, .. },
            )) => *level = Decibels::OFF,
            &mut Command::Image(
                ImageCommand::Set { input, .. } | ImageCommand::Recall { input, .. },
            ) => {
                let fade = Fade::over(action.fade_time().unwrap_or_default());
                let (inputs, outputs) = (input.into(), Channels::ALL);
                command =
                    MixCommand::CrosspointLevel { inputs, outputs, level: Level::OFF, fade }.into();
            }
            _ => return,
        }
        self.apply(&command, action.origin);
    }

    /// Stops the files that `actions` started, but for those on an input that they also fade: these
    /// play on under the fade.
    pub(super) fn take_out_files(&mut self, actions: &[Action]) {
        let fading = actions.iter().filter(|action| action.fade_time() > Some(Time::ZERO));
        let reach = fading.map(Reach::of).fold(Reach::default(), Reach::union);
        let faded = reach.sources | reach.strips.side(Side::Input);
        for request in actions.iter().filter_map(|action| action.request.as_deref()) {
            if let Command::Playback(PlaybackCommand::Go { channel, .. }) = request.command
                && !faded.contains(channel)
            {
                let channels = self.state.playback.with_siblings(channel.into());
                let _ = self.playback(&PlaybackCommand::Unload(channels));
            }
        }
    }

    /// Returns the channels that were playing.
    pub(super) fn pause_playback(&mut self) -> Channels {
        let playing = self.state.playback.playing();
        let _ = self.playback(&PlaybackCommand::Pause(playing));
        playing
    }

    /// Does nothing if playback is disabled.
    pub(super) fn resume_playback(&mut self, channels: Channels) {
        let _ = self.playback(&PlaybackCommand::Resume(channels));
    }

    pub(super) fn stop_playback(&mut self) {
        let _ = self.playback(&PlaybackCommand::Unload(Channels::ALL));
    }
}
