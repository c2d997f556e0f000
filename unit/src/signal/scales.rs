//! What mutes, solos, polarity, groups and the master do to each strip's fader.

use crate::mixer::Switch;
use crate::{CHANNELS, Channel, Channels, Gain, Group, Side, State, Strips};

/// The most that groups can add to one strip, as on an AudioBox: 95.25 dB.
const MAX_GAIN: f32 = 57_876.0;

/// The factor on one strip's fader, in two parts.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct StripScale {
    /// The factor that always applies.
    pub(super) base: Gain,
    /// The further factor from submasters, at least unity. It applies only as far as a path has
    /// room.
    pub(super) boost: Gain,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct StripScales([[StripScale; CHANNELS]; 2]);

impl Default for StripScales {
    fn default() -> Self {
        Self([[StripScale { base: Gain::UNITY, boost: Gain::UNITY }; CHANNELS]; 2])
    }
}

impl StripScales {
    pub(super) fn of(state: &State) -> Self {
        let (mixer, groups) = (&state.mixer, &state.groups);
        let setup = &state.device.settings.groups;

        // The products are f64, since 32 groups at their limits would overflow f32.
        let mut products = [[(1.0, 1.0); CHANNELS]; 2];
        for group in Group::all() {
            let gain = f64::from(groups.gain(group, state.now).0);
            let is_submaster = groups.faders[group.index()].step.is_some();
            for (side, channel) in setup.members[group.index()].iter() {
                let (base, submasters) = &mut products[side.index()][channel.index()];
                *(if is_submaster { submasters } else { base }) *= gain;
            }
        }
        let mut scales = Self(products.map(|side| {
            side.map(|(base, submasters): (f64, f64)| StripScale {
                base: Gain(((base * submasters.min(1.0)) as f32).min(MAX_GAIN)),
                boost: Gain((submasters as f32).clamp(1.0, MAX_GAIN)),
            })
        }));

        scales.multiply(Strips::on(Side::Output, Channels::ALL), state.master.gain(state.now));
        scales.multiply(mixer.switched(Switch::Invert), Gain(-1.0));
        scales.multiply(silenced(state), Gain::OFF);
        scales
    }

    pub(super) fn of_strip(&self, side: Side, channel: Channel) -> StripScale {
        self.0[side.index()][channel.index()]
    }

    /// The strips that a submaster is boosting.
    pub(super) fn boosted(&self) -> Strips {
        let on = |side| {
            Channel::all()
                .filter(|&channel| self.of_strip(side, channel).boost > Gain::UNITY)
                .collect()
        };
        Strips { inputs: on(Side::Input), outputs: on(Side::Output) }
    }

    fn multiply(&mut self, strips: Strips, factor: Gain) {
        for (side, channel) in strips.iter() {
            let scale = &mut self.0[side.index()][channel.index()];
            scale.base = scale.base * factor;
        }
    }
}

/// The strips that are muted, or left out of a solo.
pub(super) fn silenced(state: &State) -> Strips {
    let (mixer, groups, setup) = (&state.mixer, &state.groups, &state.device.settings.groups);
    let mut silenced = mixer.switched(Switch::Mute);
    silenced.set(setup.members_of(groups.muted), true);
    let mut soloed = mixer.switched(Switch::Solo);
    soloed.set(setup.members_of(groups.soloed), true);
    // The solo of a muted strip has no effect until the mute is taken off.
    soloed.set(silenced, false);
    for side in Side::BOTH {
        if !soloed.side(side).is_empty() {
            silenced.set(Strips::on(side, !soloed.side(side)), true);
        }
    }
    silenced
}
