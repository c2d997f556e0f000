//! Carries out reverb commands.

use haasbox_dsp::ramp::{Curve, GainRamp};

use super::{DelayLine, Engines, FADE_TABLE, LineFilter, LineSetting, Modulator, ModulatorEntry};
use super::{Network, Reverb, ReverbChange, ReverbCommand};
use crate::{CHANNELS, Channel, Channels, Control, Decibels, Engine, Event, Fade, Level};
use crate::{Refusal, Time};

impl Control {
    pub(crate) fn reverb(&mut self, command: &ReverbCommand) -> Result<(), Refusal> {
        match command {
            ReverbCommand::Enable(on) => self.enable_reverbs(*on),
            ReverbCommand::Change(engine, change) => {
                change.check()?;
                self.change_reverb(*engine, change);
            }
            ReverbCommand::Recall(recall) => self.emit(Event::ReverbRecalled(*recall)),
        }
        Ok(())
    }

    /// Fades the sends from one input to each engine in turn.
    pub(crate) fn fade_sends(
        &mut self,
        input: Channel,
        levels: [Decibels; Engine::COUNT],
        fade: Fade,
    ) {
        for (engine, level) in Engine::all().zip(levels) {
            self.change_reverb(engine, &ReverbChange::Send { inputs: input.into(), level, fade });
        }
    }

    pub(crate) fn stop_reverb_ramps(&mut self) {
        for reverb in &mut self.state.reverbs.engines {
            for ramp in reverb.sends.iter_mut().chain(&mut reverb.returns) {
                *ramp = GainRamp::steady(ramp.at(self.state.now, FADE_TABLE));
            }
        }
        self.changes.reverb_levels = Engines::ALL;
    }

    fn enable_reverbs(&mut self, on: bool) {
        self.state.reverbs.enabled = on;
        self.changes.reverb_levels = Engines::ALL;
    }

    fn change_reverb(&mut self, engine: Engine, change: &ReverbChange) {
        use ReverbChange as Change;

        self.state.reverbs.engines[engine.index()].change(change, self.state.now);
        let (changes, engine) = (&mut self.changes, Engines::from(engine));
        match change {
            Change::Send { .. }
            | Change::PostFader(_)
            | Change::MixLevel(_)
            | Change::Return { .. } => {
                changes.reverb_levels |= engine;
            }
            Change::Prefilter { .. } => changes.reverb_prefilters |= engine,
            Change::Panel(_) => {}
            Change::Knob(_) => {
                changes.reverb_levels |= engine;
                changes.reverb_networks |= engine;
            }
            Change::Preset(_) => {
                changes.reverb_prefilters |= engine;
                changes.reverb_networks |= engine;
                self.enable_reverbs(true);
            }
            _ => changes.reverb_networks |= engine,
        }
    }
}

impl Reverb {
    /// Applies `change`, which must have passed its check.
    pub(super) fn change(&mut self, change: &ReverbChange, now: Time) {
        use ReverbChange as Change;

        let network = &mut self.network;
        match *change {
            Change::Send { inputs, level, fade } => {
                fade_each(&mut self.sends, inputs, level, fade, now)
            }
            Change::PostFader(inputs) => self.post_fader = inputs,
            Change::MixLevel(level) => self.mix_level = level,
            Change::Prefilter { slot, band } => self.prefilter[slot.index()] = band,
            Change::PreDelay(delay) => network.pre_delay = delay,
            Change::PreFeedback(level) => network.pre_feedback = level,
            Change::Lines { lines, setting } => {
                for line in lines.iter() {
                    setting.apply(&mut network.lines[line.index()]);
                }
            }
            Change::EachLine(ref settings) => {
                for (setting, line) in settings.iter().zip(&mut network.lines) {
                    setting.apply(line);
                }
            }
            Change::Modulator { on, length } => {
                (network.modulator.on, network.modulator.length) = (on, length);
            }
            Change::ModulatorEntries { first, ref entries } => {
                let places = network.modulator.table.iter_mut().skip(first.into());
                for (place, entry) in places.zip(entries) {
                    *place = *entry;
                }
            }
            Change::LineToOutputs { line, outputs, level } => {
                for output in outputs.iter() {
                    network.outputs[line.index()][output.index()] = level;
                }
            }
            Change::LineToEachOutput { line, ref levels } => {
                let places = network.outputs[line.index()].iter_mut();
                for (place, level) in places.zip(levels) {
                    *place = *level;
                }
            }
            Change::Return { outputs, level, fade } => {
                fade_each(&mut self.returns, outputs, level, fade, now);
            }
            Change::Panel(panel) => self.panel = panel,
            Change::Preset(preset) => self.load(preset),
            Change::Knob(knob) => self.turn(knob),
        }
    }
}

fn fade_each(
    ramps: &mut [GainRamp; CHANNELS],
    channels: Channels,
    level: Decibels,
    fade: Fade,
    now: Time,
) {
    for channel in channels.iter() {
        fade.start(&mut ramps[channel.index()], level.into(), now, (Curve::Square, FADE_TABLE));
    }
}

impl ReverbChange {
    fn check(&self) -> Result<(), Refusal> {
        match self {
            Self::Send { level, .. }
            | Self::MixLevel(level)
            | Self::PreFeedback(level)
            | Self::LineToOutputs { level, .. }
            | Self::Return { level, .. } => check_cut(level),
            Self::LineToEachOutput { levels, .. } => levels.iter().try_for_each(check_cut),
            Self::Prefilter { band, .. } => Ok(band.check()?),
            Self::PreDelay(delay) => check_delay(*delay),
            Self::Lines { setting, .. } => setting.check(),
            Self::EachLine(settings) => settings.iter().try_for_each(LineSetting::check),
            Self::Modulator { length, .. } => check_table_end(usize::from(*length)),
            Self::ModulatorEntries { first, entries } => {
                check_table_end(usize::from(*first) + entries.len())?;
                let deepest = ModulatorEntry::DEEPEST;
                let fits = |entry: &ModulatorEntry| {
                    entry.blocks <= ModulatorEntry::MOST_BLOCKS
                        && (-deepest..=deepest).contains(&entry.offset)
                };
                let limits = "a modulator entry has up to 511 blocks and 255 samples either way";
                require(entries.iter().all(fits), limits)
            }
            Self::Knob(knob) => knob.check(),
            Self::PostFader(_) | Self::Panel(_) | Self::Preset(_) => Ok(()),
        }
    }
}

impl LineSetting {
    fn check(&self) -> Result<(), Refusal> {
        match *self {
            Self::InputGain(level) => Level::from(level).check(DelayLine::LOUDEST_INPUT),
            Self::Feedback(level) => check_cut(&level),
            Self::Delay(delay) | Self::PostDelay(delay) => check_delay(delay),
            Self::Filter(_, coefficient) => {
                require(coefficient.abs() <= 1.0, "a line's filter coefficient runs from -1 to 1")
            }
        }
    }

    fn apply(self, line: &mut DelayLine) {
        match self {
            Self::InputGain(level) => line.input = level,
            Self::Delay(delay) => line.delay = delay,
            Self::Filter(LineFilter::LowPass, coefficient) => line.low_pass = coefficient,
            Self::Filter(LineFilter::HighPass, coefficient) => line.high_pass = coefficient,
            Self::Feedback(level) => line.feedback = level,
            Self::PostDelay(delay) => line.post_delay = delay,
        }
    }
}

fn check_cut(level: &Decibels) -> Result<(), Refusal> {
    Level::from(*level).check(Decibels::UNITY)
}

fn check_delay(delay: Time) -> Result<(), Refusal> {
    require(delay <= Network::LONGEST, "a reverb's delays can be at most 2730.5 ms")
}

fn check_table_end(end: usize) -> Result<(), Refusal> {
    require(end <= Modulator::ENTRIES, "a modulator's table has 1024 entries")
}

pub(super) fn require(condition: bool, otherwise: &'static str) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(Refusal::OutOfRange(otherwise)) }
}
