//! Each crosspoint's trim: its polarity, and as much of the submasters' boost as its path has
//! room for.
//!
//! "The overall input to output gain never goes above unity" is a rule about whole paths, so a
//! boost cannot be applied at the input or output that it was assigned to.

use haasbox_dsp::Run;
use haasbox_dsp::matrix::Matrix;
use haasbox_dsp::ramp::{GainRamp, GainTable};

use super::scales::Scales;
use crate::changes::CrosspointSet;
use crate::{Channel, Channels, Gain, Side, State, Strips, Time};

/// A trim takes a moment to fall, so the room on a path is judged by its level this far ahead.
const LOOK_AHEAD: Time = Time::from_millis(4);
/// By this long after the last fade has ended, every level has settled.
const SETTLING: Time = Time::from_millis(5);

#[derive(Default)]
pub(super) struct Boost {
    scales: Scales,
    /// The strips whose paths were boosted when the trims were last worked out.
    boosted: Strips,
    /// Until when a level on one of those paths is moving.
    moving_until: Option<Time>,
}

impl Boost {
    pub(super) fn set_scales(&mut self, scales: Scales) {
        self.scales = scales;
    }

    pub(super) fn follow(
        &mut self,
        run: Run,
        state: &State,
        levels_changed: bool,
        trims: &mut CrosspointSet,
        matrix: &mut Matrix,
    ) {
        let mut moving_until = self.moving_until;
        if levels_changed || run.starts_block() && moving_until.is_some() {
            let mut affected = std::mem::replace(&mut self.boosted, self.scales.boosted());
            affected.set(self.boosted, true);
            trims.add(affected.inputs, Channels::ALL);
            if !affected.outputs.is_empty() {
                trims.add(Channels::ALL, affected.outputs);
            }
            moving_until = None;
        }
        trims.drain(|input, output| {
            let sign = if state.mixer.crosspoint(input, output).inverted { -1.0 } else { 1.0 };
            let (boost, steady_from) = self.of_path(state, input, output);
            matrix.set_trim(input.index(), output.index(), Gain(sign * boost));
            moving_until = moving_until.max(Some(steady_from).filter(|&end| end > state.now));
        });
        self.moving_until = moving_until;
    }

    /// The boost that a path gets now, and when that will stop changing.
    fn of_path(&self, state: &State, input: Channel, output: Channel) -> (f32, Time) {
        let from = self.scales.of_strip(Side::Input, input);
        let to = self.scales.of_strip(Side::Output, output);
        let wanted = (from.boost * to.boost).0;
        if wanted == 1.0 {
            return (1.0, Time::ZERO);
        }
        let (mixer, now) = (&state.mixer, state.now);
        let levels: [(&GainRamp, &GainTable); 3] = [
            (&mixer.strip(Side::Input, input).level, &mixer.tables.strip),
            (&mixer.crosspoint(input, output).level, &mixer.tables.crosspoint),
            (&mixer.strip(Side::Output, output).level, &mixer.tables.strip),
        ];
        let (mut path, mut steady_from) = ((from.plain * to.plain).0.abs(), Time::ZERO);
        for (ramp, table) in levels {
            path *= ramp.at(now, table).0.max(ramp.at(now + LOOK_AHEAD, table).0);
            steady_from = steady_from.max(ramp.end() + SETTLING);
        }
        // A path that is off gets none, so that opening it cannot find a boost left waiting.
        (if path > 0.0 { wanted.min(path.recip()).max(1.0) } else { 1.0 }, steady_from)
    }
}
