//! Carries out mixer commands.

use haasbox_dsp::ramp::{Curve, DelayRamp, GainRamp};

use super::{DelayMove, MixCommand, Pattern, Source, Switch, TableKind};
use crate::{CHANNELS, Channel, Channels, Control, Decibels, Delay, Fade, Level, Refusal};
use crate::{Strips, Time};

impl MixCommand {
    fn check(&self) -> Result<(), Refusal> {
        let all = |levels: &[Level], max| levels.iter().try_for_each(|level| level.check(max));
        match self {
            Self::SourceLevel { level, .. } | Self::Level { level, .. } => level.check(Level::MAX),
            Self::SourceLevels { levels, .. } | Self::Levels { levels, .. } => {
                all(levels, Level::MAX)
            }
            Self::SourceMix { levels, .. } => all(levels, Level::MAX),
            Self::CrosspointLevel { level, .. } => level.check(Decibels::UNITY),
            Self::RowLevels { levels, .. } => all(levels, Decibels::UNITY),
            Self::Matrix { level, .. } => Level::from(*level).check(Decibels::UNITY),
            Self::Pan { position: 128.., .. } => {
                Err(Refusal::OutOfRange("a pan runs from 0 to 127"))
            }
            Self::LoadTable { quarter: 4.., .. } => {
                Err(Refusal::OutOfRange("a gain table has four quarters"))
            }
            Self::LoadTable { gains, .. } if !gains.iter().all(|g| (0.0..=1.0).contains(&g.0)) => {
                Err(Refusal::OutOfRange("a gain table's entries run from off to unity"))
            }
            Self::AllocateDelay(inputs) if usize::from(*inputs) > CHANNELS => {
                Err(Refusal::OutOfRange("delay can be allocated to at most 64 inputs"))
            }
            _ => Ok(()),
        }
    }
}

/// Pairs a list's values with the channels that they are for.
fn numbered<T: Copy>(list: &[T]) -> impl Iterator<Item = (Channel, T)> {
    Channel::all().zip(list.iter().copied())
}

/// Each of `inputs` with each of `outputs`.
pub(super) fn pairs(
    inputs: Channels,
    outputs: Channels,
) -> impl Iterator<Item = (Channel, Channel)> {
    inputs.iter().flat_map(move |input| outputs.iter().map(move |output| (input, output)))
}

impl Control {
    pub(crate) fn mix(&mut self, command: &MixCommand) -> Result<(), Refusal> {
        use MixCommand as Mix;

        command.check()?;
        match *command {
            Mix::SourceLevel { inputs, source, level, fade } => {
                for input in inputs.iter() {
                    self.fade_source(input, source, level, fade);
                }
            }
            Mix::SourceLevels { source, ref levels } => {
                for (input, level) in numbered(levels) {
                    self.fade_source(input, source, level, Fade::NONE);
                }
            }
            Mix::SourceMix { input, levels } => {
                for (source, level) in Source::ALL.into_iter().zip(levels) {
                    self.fade_source(input, source, level, Fade::NONE);
                }
            }
            Mix::Patch { input, from } => {
                self.state.mixer.sources[input.index()].patch = from;
                self.changes.strips = true;
            }

            Mix::Level { strips, level, fade } => self.fade_strips(strips, level, fade),
            Mix::Levels { side, ref levels, fade } => {
                for (channel, level) in numbered(levels) {
                    self.fade_strips(Strips::on(side, channel), level, fade);
                }
            }
            Mix::Delay { strips, delay } => self.delay_strips(strips, delay),
            Mix::Delays { side, ref delays } => {
                for (channel, delay) in numbered(delays) {
                    self.delay_strips(Strips::on(side, channel), delay);
                }
            }
            Mix::Switch { strips, switch, on } => {
                self.switch(strips, switch, on);
                if switch == Switch::Mute {
                    self.note_output_mutes(strips.outputs);
                }
            }
            Mix::SingleSolo(on) => self.state.mixer.single_solo = on,

            Mix::CrosspointLevel { inputs, outputs, level, fade } => {
                self.release_whole_rows(inputs, outputs);
                for (input, output) in pairs(inputs, outputs) {
                    self.fade_crosspoint(input, output, level, fade);
                }
            }
            Mix::CrosspointDelay { inputs, outputs, delay, time, style } => {
                self.release_whole_rows(inputs, outputs);
                for (input, output) in pairs(inputs, outputs) {
                    self.move_delay(input, output, delay, time, style);
                }
            }
            Mix::CrosspointInvert { inputs, outputs, on } => {
                for (input, output) in pairs(inputs, outputs) {
                    self.state.mixer.crosspoint_mut(input, output).inverted = on;
                }
                self.changes.trims.add(inputs, outputs);
            }
            Mix::RowLevels { inputs, ref levels, fade, except_panned } => {
                for input in inputs.iter() {
                    self.fade_row(input, levels, fade, except_panned);
                }
            }
            Mix::RowDelays { inputs, ref delays, time } => {
                for input in inputs.iter() {
                    self.glide_row(input, delays, time);
                }
            }
            Mix::Matrix { pattern, level, zero_delays } => {
                self.set_matrix(pattern, level.into());
                if zero_delays {
                    self.zero_delays(true);
                }
            }
            Mix::ZeroDelays { inputs_too } => self.zero_delays(inputs_too),
            Mix::StopRamps => self.stop_ramps(),

            Mix::Pan { input, position, fade } => self.pan(input, position, fade),
            Mix::EnablePan { input, output, on, fade } => self.enable_pan(input, output, on, fade),
            Mix::DisablePanning => self.disable_panning(),

            Mix::LoadTable { kind, quarter, ref gains } => self.load_quarter(kind, quarter, gains),
            Mix::InstallTable { kind, built_in } => self.install_table(kind, built_in),
            Mix::AllocateDelay(inputs) => self.state.mixer.delay_allocation = inputs.max(4),
        }
        Ok(())
    }

    fn fade_source(&mut self, input: Channel, source: Source, level: Level, fade: Fade) {
        let (now, mixer) = (self.state.now, &mut self.state.mixer);
        let ramp = &mut mixer.sources[input.index()].levels[source.index()];
        fade.start(ramp, level, now, (Curve::Square, &mixer.tables.strip));
        self.changes.strips = true;
    }

    fn fade_strips(&mut self, strips: Strips, level: Level, fade: Fade) {
        let (now, mixer) = (self.state.now, &mut self.state.mixer);
        for (side, channel) in strips.iter() {
            let ramp = &mut mixer.strips[side.index()][channel.index()].level;
            fade.start(ramp, level, now, (Curve::Square, &mixer.tables.strip));
        }
        self.changes.strips = true;
    }

    fn delay_strips(&mut self, strips: Strips, delay: Delay) {
        for (side, channel) in strips.iter() {
            self.state.mixer.strip_mut(side, channel).delay = delay;
        }
        self.mark_path_delays(strips);
    }

    fn mark_path_delays(&mut self, strips: Strips) {
        self.changes.delays.add(strips.inputs, Channels::ALL);
        self.changes.delays.add(Channels::ALL, strips.outputs);
    }

    pub(crate) fn switch(&mut self, strips: Strips, switch: Switch, on: bool) {
        match switch {
            Switch::Solo if on => self.make_way_for_solo(),
            Switch::BypassDelay => self.mark_path_delays(strips),
            _ => {}
        }
        self.state.mixer.switches[switch as usize].set(strips, on);
        self.changes.strips = true;
    }

    /// Cancels the solos of channels and groups alike, if single-solo mode is on.
    pub(crate) fn make_way_for_solo(&mut self) {
        if self.state.mixer.single_solo {
            self.switch(Strips::ALL, Switch::Solo, false);
            self.state.groups.soloed = crate::Set::NONE;
        }
    }

    pub(crate) fn fade_crosspoint(
        &mut self,
        input: Channel,
        output: Channel,
        level: Level,
        fade: Fade,
    ) {
        let (now, mixer) = (self.state.now, &mut self.state.mixer);
        let ramp = &mut mixer.crosspoints[input.index()][output.index()].level;
        fade.start(ramp, level, now, (Curve::Sine, &mixer.tables.crosspoint));
        self.changes.levels.add(input, output);
    }

    fn move_delay(
        &mut self,
        input: Channel,
        output: Channel,
        to: Delay,
        time: Time,
        how: DelayMove,
    ) {
        let now = self.state.now;
        let ramp = &mut self.state.mixer.crosspoint_mut(input, output).delay;
        *ramp = ramp.move_to(to, now, time, how);
        self.changes.delays.add(input, output);
    }

    /// Takes rows that are set whole away from the panner, which would otherwise write them again
    /// at a moving source's next step.
    fn release_whole_rows(&mut self, inputs: Channels, outputs: Channels) {
        if outputs == Channels::ALL {
            self.release_from_stage(inputs);
        }
    }

    fn fade_row(&mut self, input: Channel, levels: &[Level], fade: Fade, except_panned: bool) {
        self.release_from_stage(input.into());
        for (output, level) in numbered(levels) {
            if !(except_panned && self.state.mixer.crosspoint(input, output).panned) {
                self.fade_crosspoint(input, output, level, fade);
            }
        }
    }

    pub(crate) fn glide_row(&mut self, input: Channel, delays: &[Delay], time: Time) {
        self.release_from_stage(input.into());
        for (output, delay) in numbered(delays) {
            self.move_delay(input, output, delay, time, DelayMove::Glide);
        }
    }

    pub(crate) fn set_matrix(&mut self, pattern: Pattern, level: Level) {
        let strip_level = if pattern == Pattern::Off { Level::OFF } else { Level::UNITY };
        self.fade_strips(Strips::ALL, strip_level, Fade::NONE);
        self.release_from_stage(Channels::ALL);
        for (input, output) in pairs(Channels::ALL, Channels::ALL) {
            let open = pattern == Pattern::Full || pattern == Pattern::Diagonal && input == output;
            self.fade_crosspoint(input, output, if open { level } else { Level::OFF }, Fade::NONE);
        }
    }

    pub(crate) fn zero_delays(&mut self, inputs_too: bool) {
        let inputs = if inputs_too { Channels::ALL } else { Channels::NONE };
        self.delay_strips(Strips { inputs, outputs: Channels::ALL }, Delay::ZERO);
        for input in Channel::all() {
            self.glide_row(input, &[Delay::ZERO; CHANNELS], Time::ZERO);
        }
    }

    pub(crate) fn stop_ramps(&mut self) {
        let (now, mixer) = (self.state.now, &mut self.state.mixer);
        for kind in TableKind::BOTH {
            let table = *mixer.tables.of(kind);
            mixer.levels_mut(kind, |ramp| *ramp = GainRamp::steady(ramp.at(now, &table)));
        }
        for crosspoint in mixer.crosspoints.iter_mut().flatten() {
            // A crossfade cannot be held halfway, which would leave a comb filter: it finishes.
            if crosspoint.delay.style() == DelayMove::Glide {
                crosspoint.delay = DelayRamp::steady(crosspoint.delay.at(now));
            }
        }
        self.state.groups.stop_ramps(now);
        self.state.master.stop_ramp(now);
        self.stop_reverb_ramps();
        self.halt_sources(Channels::ALL);
        self.changes.strips = true;
        self.changes.levels.add(Channels::ALL, Channels::ALL);
        self.changes.delays.add(Channels::ALL, Channels::ALL);
    }
}
