//! Replies about levels, delays, groups, EQ and meters. A fade is reported where it has got to.

use haasbox_unit::eq::Band;
use haasbox_unit::mixer::{Source, Switch};
use haasbox_unit::{Channel, Meters, Reading, SampleRate, Side, State};

use super::structs::{
    Crosspoints, Delays, EqBand, EqPage, GroupAssigns, Levels, Metering, MuteSolo, TrackingEnables,
};
use super::{amplitude, count, each, page, page_start};
use crate::timax::{band, units};

/// What a channel's meter shows at full scale. Each step below it is a decibel.
pub(super) const FULL_SCALE: u8 = 122;
const CLIPPED: u8 = 127;
/// What an engine's meter shows at full scale: the largest 24-bit sample.
pub(super) const ENGINE_FULL_SCALE: f32 = 0x7F_FFFF as f32;

pub(super) fn levels(state: &State) -> Levels {
    let State { mixer, groups, tracking, now, .. } = state;
    let source = |source| each(|input| amplitude(mixer.source_gain(input, source, *now)));
    let recalled =
        |number: Option<u32>| number.map_or(0, |number| number.try_into().unwrap_or(u16::MAX));
    Levels {
        live: source(Source::Live),
        network: source(Source::Network),
        playback: source(Source::Playback),
        strips: each_strip(|side, channel| amplitude(mixer.strip_gain(side, channel, *now))),
        recalled: tracking.recalled.map(recalled),
        groups: each(|group| amplitude(groups.gain(group, *now)).into()),
        recall_time: count(tracking.ramp.time.millis()),
        recall_ramps: [tracking.ramp.levels, tracking.ramp.delays],
        unused: [0; 2],
    }
}

pub(super) fn crosspoint_levels(state: &State, at: Channel) -> Crosspoints {
    crosspoints(at, |input, output| {
        amplitude(state.mixer.crosspoint_gain(input, output, state.now))
    })
}

pub(super) fn crosspoint_delays(state: &State, at: Channel) -> Crosspoints {
    crosspoints(at, |input, output| {
        units::delay_steps(state.mixer.crosspoint(input, output).delay.at(state.now))
    })
}

fn crosspoints(at: Channel, value: impl Fn(Channel, Channel) -> u16) -> Crosspoints {
    Crosspoints {
        first_output: page_start(at).index() as u32,
        values: page(at).map(|output| each(|input| value(input, output))),
    }
}

pub(super) fn delays(state: &State, rate: SampleRate) -> Delays {
    let samples = |side, channel| count(rate.frames(state.mixer.strip(side, channel).delay.time()));
    Delays { samples: each_strip(samples) }
}

pub(super) fn mutes(state: &State) -> MuteSolo {
    let bit = |switch, side, channel| u8::from(is_on(state, switch, side, channel));
    MuteSolo {
        strips: each_strip(|side, at| {
            bit(Switch::Mute, side, at) | bit(Switch::Solo, side, at) << 1
        }),
        group_mutes: each(|group| state.groups.muted.contains(group)),
        group_solos: each(|group| state.groups.soloed.contains(group)),
    }
}

pub(super) fn groups(state: &State) -> GroupAssigns {
    let members = state.device.settings.groups.members;
    GroupAssigns {
        members: members
            .map(|strips| Side::BOTH.map(|side| strips.side(side).bits().to_le_bytes())),
        inverted: each_strip(|side, channel| is_on(state, Switch::Invert, side, channel)),
    }
}

pub(super) fn eq(state: &State, side: Side, at: Channel) -> EqPage {
    EqPage {
        first_channel: units::strip_number((side, page_start(at))).into(),
        bands: page(at).map(|channel| {
            let heard = state.eq.strip(side, channel).heard();
            std::array::from_fn(|slot| eq_band(&heard[slot]))
        }),
    }
}

pub(super) fn eq_band(band: &Band) -> EqBand {
    let [kind, gain, frequency, width] = band::parameters(band.design);
    EqBand { kind: kind as u8, bypass: 0, gain: gain as i16, frequency, width }
}

pub(super) fn meters(meters: &Meters) -> Metering {
    let strip = |Reading { peak, clipped }| match clipped {
        true => CLIPPED,
        false => ((f32::from(FULL_SCALE) + peak.decibels().0).round() as u8).min(FULL_SCALE),
    };
    let engine = |reading: Reading| (reading.peak.0.min(1.0) * ENGINE_FULL_SCALE) as u32;
    Metering {
        strips: [meters.inputs.map(strip), meters.outputs.map(strip)],
        engines: meters.engines.map(engine),
    }
}

pub(super) fn tracking(state: &State) -> TrackingEnables {
    each(|input| state.tracking.enabled.contains(input))
}

fn each_strip<T>(value: impl Fn(Side, Channel) -> T) -> [[T; Channel::COUNT]; 2] {
    Side::BOTH.map(|side| each(|channel| value(side, channel)))
}

fn is_on(state: &State, switch: Switch, side: Side, channel: Channel) -> bool {
    state.mixer.switched(switch).side(side).contains(channel)
}
