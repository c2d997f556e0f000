//! Each crosspoint's trim: its polarity, and as much of the submasters' boost as its path has
//! room for.
//!
//! "The overall input to output gain never goes above unity" is a rule about whole paths, so a
//! boost cannot be applied at the input or output that it was assigned to. While faders move, a
//! boost rises only once the louder sound has left the fader and the delay line, and a fader rises
//! only once a large boost is out of its way.

use haasbox_dsp::Run;
use haasbox_dsp::matrix::Matrix;
use haasbox_dsp::ramp::{GainRamp, GainTable};

use super::faders::StripFaders;
use super::scales::StripScales;
use crate::changes::CrosspointSet;
use crate::{CHANNELS, Channel, Channels, Gain, Side, State, Strips, Time};

/// A trim takes a moment to fall, so the room on a path is judged by its level this far ahead.
const LOOK_AHEAD: Time = Time::from_millis(4);
/// By this long after the last fade has ended, every level has settled.
const SETTLING: Time = Time::from_millis(5);
/// A fall in boost by more than this factor holds the faders down. A fader that rises while a
/// crosspoint falls by as much overshoots on the way, by 1 dB at this factor.
const DEEP_CUT: f32 = 2.0;

pub(super) struct Boost {
    pub(super) scales: StripScales,
    /// The strips whose paths were boosted when the trims were last worked out.
    boosted: Strips,
    /// How far above unity each crosspoint was then, with its boost, by input and output.
    lifts: Vec<[f32; CHANNELS]>,
    /// Until when a level on one of the boosted paths is moving.
    moving_until: Option<Time>,
    /// When the last deep cut on each strip's paths will be over, by side and channel.
    cuts_end: [[Time; CHANNELS]; 2],
}

/// The boost that one path gets now.
struct PathBoost {
    boost: f32,
    /// The boost times the crosspoint's level, or unity if that is less.
    lift: f32,
    /// The time from which the boost will not change by itself.
    steady_from: Time,
}

impl Default for Boost {
    fn default() -> Self {
        Self {
            scales: StripScales::default(),
            boosted: Strips::NONE,
            lifts: vec![[1.0; CHANNELS]; CHANNELS],
            moving_until: None,
            cuts_end: [[Time::ZERO; CHANNELS]; 2],
        }
    }
}

impl Boost {
    /// The strips whose faders must not rise yet.
    pub(super) fn held(&self, now: Time) -> Strips {
        let on = |side: Side| {
            Channel::all()
                .filter(|channel| now < self.cuts_end[side.index()][channel.index()])
                .collect()
        };
        Strips { inputs: on(Side::Input), outputs: on(Side::Output) }
    }

    /// Sets the `trims`, and those of the boosted paths if a level or a delay has `changed`.
    pub(super) fn follow(
        &mut self,
        run: Run,
        state: &State,
        changed: bool,
        faders: &StripFaders,
        trims: &mut CrosspointSet,
        matrix: &mut Matrix,
    ) {
        if changed || run.starts_block() && self.moving_until.is_some() {
            let mut affected = std::mem::replace(&mut self.boosted, self.scales.boosted());
            affected.set(self.boosted, true);
            trims.add(affected.inputs, Channels::ALL);
            if !affected.outputs.is_empty() {
                trims.add(Channels::ALL, affected.outputs);
            }
            self.moving_until = None;
        }
        trims.drain(|input, output| {
            let sign = if state.mixer.crosspoint(input, output).inverted { -1.0 } else { 1.0 };
            let PathBoost { boost, lift, steady_from } =
                self.of_path(state, faders, matrix, input, output);
            matrix.set_trim(input.index(), output.index(), Gain(sign * boost));
            let before = std::mem::replace(&mut self.lifts[input.index()][output.index()], lift);
            if before > DEEP_CUT * lift {
                self.cuts_end[Side::Input.index()][input.index()] = state.now + SETTLING;
                self.cuts_end[Side::Output.index()][output.index()] = state.now + SETTLING;
            }
            let moves_until = Some(steady_from).filter(|&end| end > state.now);
            self.moving_until = self.moving_until.max(moves_until);
        });
    }

    fn of_path(
        &self,
        state: &State,
        faders: &StripFaders,
        matrix: &Matrix,
        input: Channel,
        output: Channel,
    ) -> PathBoost {
        let scale = |side, channel| self.scales.of_strip(side, channel);
        let wanted = (scale(Side::Input, input).boost * scale(Side::Output, output).boost).0;
        if wanted == 1.0 {
            return PathBoost { boost: 1.0, lift: 1.0, steady_from: Time::ZERO };
        }
        let (mixer, now, mut steady_from) = (&state.mixer, state.now, Time::ZERO);
        let mut level_ahead = |ramp: &GainRamp, table: &GainTable| {
            steady_from = steady_from.max(ramp.end() + SETTLING);
            ramp.at(now, table).0.max(ramp.at(now + LOOK_AHEAD, table).0)
        };
        let crosspoint =
            level_ahead(&mixer.crosspoint(input, output).level, &mixer.tables.crosspoint);
        let [mut from, to] =
            [(Side::Input, input), (Side::Output, output)].map(|(side, channel)| {
                let level = level_ahead(&mixer.strip(side, channel).level, &mixer.tables.strip);
                (level * scale(side, channel).base.0.abs()).max(faders.observed(side, channel))
            });

        let delay = (mixer.path_delay(input, output).target().time())
            .max(matrix.delay_heard(input.index(), output.index()));
        if let Some((gain, fell_at)) = faders.fall_after(input, now.since(delay)) {
            (from, steady_from) = (from.max(gain), steady_from.max(fell_at + delay));
        }
        // A path that is off gets no boost, so that it is not too loud at the moment that it opens.
        let path = from * crosspoint * to;
        let boost = if path > 0.0 { wanted.min(path.recip()).max(1.0) } else { 1.0 };
        PathBoost { boost, lift: (crosspoint * boost).max(1.0), steady_from }
    }
}
