//! The strips, their EQ and the crosspoints.

use super::{Diff, gather, rounded};
use crate::eq::{ACTIVE_PROPERTIES, BAND_PROPERTIES, Band, EqCommand, Slot};
use crate::mixer::{DELAY_PROPERTIES, DelayMove, LEVEL_PROPERTIES, MixCommand, Source, Switch};
use crate::value::Property;
use crate::{Channel, Channels, Delay, Side, State, Strips, Time};

/// A row with more different values than this is written as a list.
const FEW: usize = 3;

impl Diff<'_> {
    pub(super) fn strips(&mut self) {
        let fade = self.fade;
        for source in Source::ALL {
            self.grouped(
                self.values.row(Property::SourceLevel, source.index()),
                |state, input: Channel| {
                    rounded(state.mixer.sources[input.index()].levels[source.index()].target())
                },
                |inputs, level| MixCommand::SourceLevel {
                    inputs,
                    source,
                    level: level.into(),
                    fade,
                },
            );
        }
        self.one_by_one(self.values.columns(Property::Patch), |state, input: Channel| {
            MixCommand::Patch { input, from: state.mixer.sources[input.index()].patch }
        });
        for side in Side::BOTH {
            let on_side = |channels: Channels| Strips::on(side, channels);
            self.grouped(
                self.values.columns(LEVEL_PROPERTIES[side.index()]),
                |state, channel| rounded(state.mixer.strip(side, channel).level.target()),
                |set, level| MixCommand::Level { strips: on_side(set), level: level.into(), fade },
            );
            self.grouped(
                self.values.columns(DELAY_PROPERTIES[side.index()]),
                |state, channel| state.mixer.strip(side, channel).delay,
                |set, delay| MixCommand::Delay { strips: on_side(set), delay },
            );
            for switch in [Switch::Mute, Switch::Invert, Switch::BypassDelay] {
                self.grouped(
                    self.values.columns(switch.property(side)),
                    |state, channel| state.mixer.switched(switch).side(side).contains(channel),
                    |set, on| MixCommand::Switch { strips: on_side(set), switch, on },
                );
            }
        }
    }

    pub(super) fn eq(&mut self) {
        let wanted = self.wanted();
        for side in Side::BOTH {
            for slot in Slot::all() {
                self.grouped(
                    self.values.row(BAND_PROPERTIES[side.index()], slot.index()),
                    |state, channel| {
                        let is_active = wanted.eq.strip(side, channel).active.contains(slot);
                        (state.eq.strip(side, channel).bands[slot.index()], is_active)
                    },
                    |channels, (band, switch_in)| {
                        let strips = Strips::on(side, channels);
                        match band == Band::FLAT && !switch_in {
                            true => EqCommand::Clear { strips, slots: slot.into() },
                            false => EqCommand::Set { strips, slot, band, switch_in },
                        }
                    },
                );
            }
            let mut switched = Vec::new();
            for channel in self.values.columns(ACTIVE_PROPERTIES[side.index()]).iter() {
                let slots = wanted.eq.strip(side, channel).active;
                if slots != self.scratch.state.eq.strip(side, channel).active {
                    gather(&mut switched, channel, slots);
                }
            }
            for (channels, slots) in switched {
                self.say(EqCommand::ActiveBands { strips: Strips::on(side, channels), slots });
            }
        }
    }

    pub(super) fn stereo_pans(&mut self) {
        let fade = self.fade;
        self.one_by_one(self.values.columns(Property::StereoPan), |state, input: Channel| {
            MixCommand::Pan { input, position: state.mixer.pans[input.index()], fade }
        });
        for input in Channel::all() {
            let outputs = self.values.row(Property::CrosspointPan, input.index());
            self.one_by_one(outputs, |state, output| {
                let on = state.mixer.crosspoint(input, output).panned;
                MixCommand::EnablePan { input, output, on, fade }
            });
        }
    }

    pub(super) fn crosspoints(&mut self) {
        let (fade, time, style) = (self.fade, self.fade.time, DelayMove::Glide);
        self.matrix(
            Property::CrosspointLevel,
            |state, input, output| {
                rounded(state.mixer.crosspoint(input, output).level.target()).into()
            },
            |inputs, outputs, level| MixCommand::CrosspointLevel { inputs, outputs, level, fade },
            |inputs, row| {
                let levels = row.into_iter().collect();
                Some(MixCommand::RowLevels { inputs, levels, fade, except_panned: false })
            },
        );
        self.matrix(
            Property::CrosspointDelay,
            |state, input, output| {
                to_microsecond(state.mixer.crosspoint(input, output).delay.target())
            },
            |inputs, outputs, delay| MixCommand::CrosspointDelay {
                inputs,
                outputs,
                delay,
                time,
                style,
            },
            |inputs, row| {
                Some(MixCommand::RowDelays { inputs, delays: row.into_iter().collect(), time })
            },
        );
        self.matrix(
            Property::CrosspointInvert,
            |state, input, output| state.mixer.crosspoint(input, output).inverted,
            |inputs, outputs, on| MixCommand::CrosspointInvert { inputs, outputs, on },
            |_, _| None,
        );
    }

    /// Inputs that change the same outputs to the same value share a `block` command. A row of many
    /// values becomes a `list`, unless that would set a crosspoint that is to be left alone.
    fn matrix<T: PartialEq>(
        &mut self,
        property: Property,
        value: impl Fn(&State, Channel, Channel) -> T,
        block: impl Fn(Channels, Channels, T) -> MixCommand,
        list: impl Fn(Channels, Vec<T>) -> Option<MixCommand>,
    ) {
        let mut blocks = Vec::new();
        for input in Channel::all() {
            let outputs = self.values.row(property, input.index());
            let changes = self.changes(outputs, |state, output| value(state, input, output));
            let last = changes.iter().flat_map(|(outputs, _)| outputs.iter()).max();
            let listed = last.map_or(Channels::NONE, |last| Channels::span(Channel::FIRST, last));
            if changes.len() > FEW
                && listed & outputs == listed
                && let row = listed.iter().map(|output| value(self.to, input, output))
                && let Some(command) = list(input.into(), row.collect())
            {
                self.say(command);
                continue;
            }
            for change in changes {
                gather(&mut blocks, input, change);
            }
        }
        for (inputs, (outputs, value)) in blocks {
            self.say(block(inputs, outputs, value));
        }
    }
}

fn to_microsecond(delay: Delay) -> Delay {
    Delay::clamped(Time::from_units(delay.time().units(1_000_000), 1_000_000))
}
