//! Edits to fades that are under way, wherever in the state they are.

use std::mem::swap;

use haasbox_dsp::ramp::{DelayRamp, GainRamp, GainTable};

use crate::reverb::FADE_TABLE;
use crate::show::{Parts, Reach};
use crate::{State, Time};

/// Something to be done to a ramp at the state's present instant.
#[derive(Clone, Copy)]
pub(crate) enum RampEdit {
    /// Holds it, if it would end then.
    Hold(Time),
    /// If it is held, lets it go on so that it ends then.
    Release(Time),
    /// Makes it go on from that instant instead.
    Retime(Time),
}

impl RampEdit {
    pub(crate) fn gain(self, ramp: &mut GainRamp, now: Time, table: &GainTable) {
        *ramp = match self {
            Self::Hold(end) if ramp.end() == end => ramp.held(now, table),
            Self::Hold(_) => return,
            Self::Release(end) => ramp.released(now, end),
            Self::Retime(to) => ramp.retimed(now, to, table),
        };
    }

    pub(crate) fn delay(self, ramp: &mut DelayRamp, now: Time) {
        *ramp = match self {
            Self::Hold(end) if ramp.end() == end => ramp.held(now),
            Self::Hold(_) => return,
            Self::Release(end) => ramp.released(now, end),
            Self::Retime(to) => ramp.retimed(now, to),
        };
    }
}

impl State {
    pub(crate) fn edit_ramps(&mut self, reach: Reach, edit: RampEdit) {
        let now = self.now;
        self.mixer.edit_ramps(reach, edit, now);
        for group in reach.groups.iter() {
            edit.gain(&mut self.groups.faders[group.index()].level, now, &GainTable::SQUARE);
        }
        for engine in reach.engines.iter() {
            let reverb = self.reverbs.engine_mut(engine);
            for input in reach.sends.iter() {
                edit.gain(&mut reverb.sends[input.index()], now, FADE_TABLE);
            }
            for output in reach.returns.iter() {
                edit.gain(&mut reverb.returns[output.index()], now, FADE_TABLE);
            }
        }
        if reach.parts.contains(Parts::MASTER) {
            edit.gain(&mut self.master.level, now, &GainTable::SQUARE);
        }
    }

    /// Makes `to` the present instant. Every fade, move and file goes on from where it is.
    pub(crate) fn retime(&mut self, to: Time) {
        self.edit_ramps(Reach::ALL, RampEdit::Retime(to));
        self.stage.retime(self.now, to);
        self.playback.retime(self.now, to);
        self.show.cue_clock.retime(self.now, to);
        self.now = to;
    }

    /// Takes from `other` what lies within `reach`, and leaves `other` unfit for use.
    pub(crate) fn take_over(&mut self, other: &mut Self, reach: Reach) {
        let has = |part| reach.parts.contains(part);
        self.mixer.take_over(&other.mixer, reach);
        self.stage.take_over(&other.stage, reach.rows, has(Parts::RIG));
        for group in reach.groups.iter() {
            let place = group.index();
            self.groups.faders[place] = other.groups.faders[place];
            self.groups.muted.set(group, other.groups.muted.contains(group));
            self.groups.soloed.set(group, other.groups.soloed.contains(group));
            self.device.settings.groups.members[place] =
                other.device.settings.groups.members[place];
        }
        for input in reach.rows.iter() {
            self.tracking.recalled[input.index()] = other.tracking.recalled[input.index()];
            self.tracking.points[input.index()] = other.tracking.points[input.index()];
        }
        for engine in crate::Engine::all() {
            let (ours, theirs) = (self.reverbs.engine_mut(engine), other.reverbs.engine(engine));
            if has(Parts::REVERB) {
                *ours = crate::reverb::Reverb { sends: ours.sends, ..*theirs };
            }
            for input in reach.sends.iter().filter(|_| reach.engines.contains(engine)) {
                ours.sends[input.index()] = theirs.sends[input.index()];
            }
        }
        if has(Parts::REVERB) {
            self.reverbs.enabled = other.reverbs.enabled;
        }
        if has(Parts::EQ) {
            swap(&mut self.eq, &mut other.eq);
        }
        if has(Parts::MASTER) {
            self.master.level = other.master.level;
        }
        if has(Parts::PLAYBACK) {
            other.playback.recording = self.playback.recording;
            swap(&mut self.playback, &mut other.playback);
        }
        if has(Parts::GPO) {
            self.device.gpo = other.device.gpo;
        }
        if has(Parts::TRACKING) {
            (self.tracking.enabled, self.tracking.ramp) =
                (other.tracking.enabled, other.tracking.ramp);
        }
        (self.show.current_cue, self.show.cue_clock) =
            (other.show.current_cue, other.show.cue_clock);
    }
}
