//! The reverbs' state as the commands that rebuild it.

use haasbox_dsp::ramp::GainRamp;

use super::{
    DelayLine, Line, LineFilter, LineSetting, Reverb, ReverbChange, ReverbCommand, Reverbs,
};
use crate::level::decibels_of;
use crate::{CHANNELS, Channel, Channels, Command, Decibels, Engine, Fade, Index, Time};

impl Reverbs {
    pub(crate) fn describe(&self, commands: &mut Vec<Command>) {
        for engine in Engine::all() {
            let changes = self.engine(engine).changes().into_iter();
            commands
                .extend(changes.map(|change| Command::from(ReverbCommand::Change(engine, change))));
        }
        // This comes last, because loading a preset switches the reverbs on.
        if !self.enabled {
            commands.push(ReverbCommand::Enable(false).into());
        }
    }
}

impl Reverb {
    /// The changes that rebuild this reverb: the preset and the musical controls, then whatever
    /// differs from what those write.
    fn changes(&self) -> Vec<ReverbChange> {
        let mut changes = Vec::from_iter(self.preset.map(ReverbChange::Preset));
        let start = self.preset.map_or(Self::default().character, |preset| preset.character());
        let turned =
            self.character.knobs().into_iter().filter(|knob| !start.knobs().contains(knob));
        changes.extend(turned.map(ReverbChange::Knob));

        self.complete(Self::default(), changes)
    }

    /// The changes that bring this sound back after a preset or a musical control, which write over
    /// values that a controller may have set. `done` must be in range.
    pub fn undoing(&self, done: &ReverbChange) -> Vec<ReverbChange> {
        let mut after = *self;
        after.change(done, Time::ZERO);
        let preset = self.preset.filter(|_| after.preset != self.preset).map(ReverbChange::Preset);
        let knobs = self.character.knobs().map(ReverbChange::Knob);
        self.complete(after, preset.into_iter().chain(knobs).collect())
    }

    /// Extends `changes` with whatever else is needed to turn `so_far` into this reverb.
    fn complete(&self, mut so_far: Self, mut changes: Vec<ReverbChange>) -> Vec<ReverbChange> {
        for change in &changes {
            so_far.change(change, Time::ZERO);
        }
        for (inputs, level) in differing(&self.sends, &so_far.sends) {
            changes.push(ReverbChange::Send { inputs, level, fade: Fade::NONE });
        }
        changes.extend(self.settings_after(&so_far));
        for (outputs, level) in differing(&self.returns, &so_far.returns) {
            changes.push(ReverbChange::Return { outputs, level, fade: Fade::NONE });
        }
        changes
    }

    /// The changes that give `so_far` this reverb's settings, apart from the sends and returns.
    pub(crate) fn settings_after(&self, so_far: &Self) -> Vec<ReverbChange> {
        let mut changes = Vec::new();
        self.describe_input(so_far, &mut changes);
        self.describe_lines(so_far, &mut changes);
        self.describe_output(so_far, &mut changes);
        changes
    }

    fn describe_input(&self, so_far: &Self, changes: &mut Vec<ReverbChange>) {
        let singles = |reverb: &Self| {
            let modulator = &reverb.network.modulator;
            [
                ReverbChange::PostFader(reverb.post_fader),
                ReverbChange::MixLevel(reverb.mix_level),
                ReverbChange::PreDelay(reverb.network.pre_delay),
                ReverbChange::PreFeedback(reverb.network.pre_feedback),
                ReverbChange::Modulator { on: modulator.on, length: modulator.length },
                ReverbChange::Panel(reverb.panel),
            ]
        };
        let pairs = singles(self).into_iter().zip(singles(so_far));
        changes.extend(pairs.filter(|(wanted, had)| wanted != had).map(|(wanted, _)| wanted));
        for (slot, band) in Index::all().zip(self.prefilter) {
            if band != so_far.prefilter[slot.index()] {
                changes.push(ReverbChange::Prefilter { slot, band });
            }
        }
    }

    fn describe_lines(&self, so_far: &Self, changes: &mut Vec<ReverbChange>) {
        let kinds: [fn(DelayLine) -> LineSetting; 6] = [
            |line| LineSetting::InputGain(line.input),
            |line| LineSetting::Delay(line.delay),
            |line| LineSetting::Filter(LineFilter::LowPass, line.low_pass),
            |line| LineSetting::Filter(LineFilter::HighPass, line.high_pass),
            |line| LineSetting::Feedback(line.feedback),
            |line| LineSetting::PostDelay(line.post_delay),
        ];
        for kind in kinds {
            let settings = self.network.lines.map(kind);
            if settings != so_far.network.lines.map(kind) {
                changes.push(ReverbChange::EachLine(settings));
            }
        }
        let [wanted, had] = [self, so_far].map(|reverb| reverb.network.modulator.table.chunks(256));
        for (first, (wanted, had)) in (0..).step_by(256).zip(wanted.zip(had)) {
            if wanted != had {
                let entries = wanted.iter().copied().collect();
                changes.push(ReverbChange::ModulatorEntries { first, entries });
            }
        }
    }

    fn describe_output(&self, so_far: &Self, changes: &mut Vec<ReverbChange>) {
        for (line, levels) in Line::all().zip(self.network.outputs) {
            if levels != so_far.network.outputs[line.index()] {
                changes.push(ReverbChange::LineToEachOutput { line, levels: levels.into() });
            }
        }
    }
}

/// The channels whose levels are not yet as wanted, grouped by level.
fn differing(
    wanted: &[GainRamp; CHANNELS],
    had: &[GainRamp; CHANNELS],
) -> Vec<(Channels, Decibels)> {
    let mut groups: Vec<(Channels, Decibels)> = Vec::new();
    for channel in Channel::all() {
        let gain = wanted[channel.index()].target();
        if gain != had[channel.index()].target() {
            let level = decibels_of(gain);
            match groups.iter_mut().find(|group| group.1 == level) {
                Some((channels, _)) => channels.set(channel, true),
                None => groups.push((channel.into(), level)),
            }
        }
    }
    groups
}
