//! Edits to fades that are under way, wherever in the state they are.

use haasbox_dsp::ramp::{DelayRamp, GainRamp, GainTable};

use crate::reverb::FADE_TABLE;
use crate::value::{Property as P, Values};
use crate::{State, Time};

/// Something to be done to a ramp at the state's present instant.
#[derive(Clone, Copy)]
pub(crate) enum RampEdit {
    /// Holds the ramp, if it would end at this time.
    Hold(Time),
    /// Lets a held ramp go on, so that it ends at this time.
    Release(Time),
    /// Moves the ramp to another clock, on which the present instant is this time.
    Retime(Time),
}

impl RampEdit {
    fn gain(self, ramp: &mut GainRamp, now: Time, table: &GainTable) {
        *ramp = match self {
            Self::Hold(end) if ramp.end() == end => ramp.held(now, table),
            Self::Hold(_) => return,
            Self::Release(end) => ramp.released(now, end),
            Self::Retime(to) => ramp.retimed(now, to, table),
        };
    }

    fn delay(self, ramp: &mut DelayRamp, now: Time) {
        *ramp = match self {
            Self::Hold(end) if ramp.end() == end => ramp.held(now),
            Self::Hold(_) => return,
            Self::Release(end) => ramp.released(now, end),
            Self::Retime(to) => ramp.retimed(now, to),
        };
    }
}

impl State {
    /// Edits the ramps of those of `values` that can fade.
    pub(crate) fn edit_ramps(&mut self, values: &Values, edit: RampEdit) {
        let Self { now, mixer, groups, reverbs, master, .. } = self;
        let (now, tables) = (*now, &mixer.tables);
        for (source, input) in values.cells(P::SourceLevel) {
            edit.gain(&mut mixer.sources[input].levels[source], now, &tables.strip);
        }
        for (strips, property) in mixer.strips.iter_mut().zip([P::InputLevel, P::OutputLevel]) {
            for (_, channel) in values.cells(property) {
                edit.gain(&mut strips[channel].level, now, &tables.strip);
            }
        }
        for (input, output) in values.cells(P::CrosspointLevel) {
            edit.gain(&mut mixer.crosspoints[input][output].level, now, &tables.crosspoint);
        }
        for (input, output) in values.cells(P::CrosspointDelay) {
            edit.delay(&mut mixer.crosspoints[input][output].delay, now);
        }
        for (_, group) in values.cells(P::GroupLevel) {
            edit.gain(&mut groups.faders[group].level, now, &GainTable::SQUARE);
        }
        for (engine, input) in values.cells(P::ReverbSend) {
            edit.gain(&mut reverbs.engines[engine].sends[input], now, FADE_TABLE);
        }
        for (engine, output) in values.cells(P::ReverbReturn) {
            edit.gain(&mut reverbs.engines[engine].returns[output], now, FADE_TABLE);
        }
        if values.has(P::MasterLevel) {
            edit.gain(&mut master.level, now, &GainTable::SQUARE);
        }
    }

    /// Makes `to` the present instant. Every fade, move and file goes on from where it is.
    pub(crate) fn retime(&mut self, to: Time) {
        self.edit_ramps(&Values::of(P::ALL), RampEdit::Retime(to));
        self.stage.retime(self.now, to);
        self.playback.retime(self.now, to);
        self.show.cue_clock.retime(self.now, to);
        self.now = to;
    }
}
