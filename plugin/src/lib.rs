//! Haasbox as a CLAP and VST3 plugin: a thin shell between a host and the bridge.
//!
//! A new instance is cheap, opens no port and passes sound straight through. Ports open when the
//! host first activates it, and stay open for as long as it lives. Nothing that a host does short
//! of loading another state changes the mix.

mod automation;
mod buses;
mod formats;
mod midi;
mod pace;
mod playhead;
mod project;
mod sources;
mod window;

use std::iter;
use std::marker::PhantomData;
use std::sync::Arc;
use std::time::{Duration, Instant};

use haasbox_bridge::{Audio, Block, Bridge, Pace, SettingsFile};
use haasbox_feed::InputChange;
use haasbox_unit::mixer::{MixCommand, Pattern};
use haasbox_unit::{Control, Decibels, Origin, SampleRate, Time};
use haasbox_wrapper::{
    GestureQueue, PositionTracker, WindowFactory, log_error, pin_library, stamp,
};
use nice_plug::prelude::*;

use automation::{Automation, Change};
use formats::{Clap, ClapMatrix, ClapPairs, Format, Vst3Pairs, Vst3Wide};
use midi::SystemMessage;
use pace::PaceDetector;
use playhead::Playhead;
use project::Project;
use sources::SourceInputs;

nice_export_clap!(Haasbox<Clap<ClapMatrix>>, Haasbox<Clap<ClapPairs>>);
// JUCE hosts load the first class in a bundle, and cannot use the wide one.
nice_export_vst3!(Haasbox<Vst3Pairs>, Haasbox<Vst3Wide>);

struct Haasbox<F> {
    audio: Audio,
    project: Arc<Project>,
    source_inputs: SourceInputs,
    positions: PositionTracker,
    playhead: Playhead,
    pace_detector: PaceDetector,

    format: PhantomData<F>,
}

impl<F> Default for Haasbox<F> {
    fn default() -> Self {
        let (bridge, audio) = Bridge::new(straight_through());
        Self {
            audio,
            project: Arc::new(Project::new(bridge)),
            source_inputs: SourceInputs::default(),
            positions: PositionTracker::default(),
            playhead: Playhead::default(),
            pace_detector: PaceDetector::default(),

            format: PhantomData,
        }
    }
}

impl<F> Haasbox<F> {
    fn stop_playhead(&mut self) {
        if let Some(command) = self.playhead.halt() {
            let mut block = self.audio.block::<[f32; 0]>(&mut [], 0);
            block.command(0, &command.into());
            block.finish();
        }
    }
}

/// Makes a unit that passes each input to its own output. The hardware starts with every level off,
/// but a plugin that silences its track looks broken.
fn straight_through() -> Control {
    let diagonal =
        MixCommand::Matrix { pattern: Pattern::Diagonal, level: Decibels(0.0), zero_delays: true };
    let mut control = Control::default();
    control.apply(&diagonal.into(), Origin::Local);
    control
}

fn pace_of(mode: ProcessMode) -> Pace {
    if mode == ProcessMode::Offline { Pace::Offline } else { Pace::RealTime }
}

/// Gives the block its Sources' changes and the host's MIDI events, each on its own frame.
fn apply_in_order(
    block: &mut Block<&mut [f32]>,
    changes: &[InputChange],
    events: impl Iterator<Item = NoteEvent<SystemMessage>>,
) {
    let mut changes = changes.iter().copied().peekable();
    let mut apply_changes_to = |block: &mut Block<_>, offset: usize| {
        while let Some(change) = changes.next_if(|change| change.offset <= offset) {
            if let Some(command) = Change::from(change).command(block.state()) {
                block.command(change.offset, &command);
            }
        }
    };
    for event in events {
        apply_changes_to(block, event.timing() as usize);
        midi::with_bytes(&event, |bytes| block.midi(event.timing() as usize, bytes));
    }
    apply_changes_to(block, usize::MAX);
}

impl<F: Format> Plugin for Haasbox<F> {
    const NAME: &'static str = F::NAME;
    const VENDOR: &'static str = "Haasbox";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = F::LAYOUTS;
    const MIDI_INPUT: MidiConfig = F::MIDI;
    /// The wrapper cuts a block wherever a parameter moves, so each change falls on a first frame.
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// There is room for a level and a delay for every crosspoint in one block, and for as many
    /// other messages as are ever likely. Beyond this the wrapper allocates.
    const INPUT_EVENT_CAPACITY: usize = 2 * 4096 + 1024;

    type Editor = WindowFactory<Project>;
    type SysExMessage = SystemMessage;
    type BackgroundTask = Arc<GestureQueue>;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        Box::new(|gestures| gestures.deliver())
    }

    fn params(&self) -> Arc<dyn Params> {
        self.project.clone()
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(WindowFactory::new(self.project.clone(), executor))
    }

    fn filter_state(_: &mut PluginState) {
        Automation::begin_load();
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let Some(rate) = SampleRate::new(config.sample_rate.round() as u32) else {
            log_error(format_args!("cannot run at {} Hz", config.sample_rate));
            return false;
        };
        pin_library();
        let stated = F::KNOWS_WHEN_OFFLINE.then_some(config.process_mode);
        self.pace_detector.activate(stated);
        let bridge = &self.project.bridge;
        bridge.activate(rate, stated.map_or(Pace::RealTime, pace_of));
        bridge.follow(SettingsFile::users());
        self.source_inputs.activate(buses::width(layout), config.max_buffer_size as usize);
        if let Some(receiver) = self.project.sources.join(bridge) {
            receiver.set_rate(Some(rate));
        }
        bridge.wait_for_read_ahead();
        bridge.expect_blocks();
        true
    }

    fn reset(&mut self) {
        self.audio.forget_audio();
        self.playhead.forget();
        self.source_inputs.restart();
    }

    fn process(
        &mut self,
        main: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (frames, transport) = (main.samples(), context.transport());
        let length = frames as f64 / f64::from(transport.sample_rate.max(1.0));
        let pace = pace_of(
            self.pace_detector.begin_block(Instant::now(), Duration::from_secs_f64(length)),
        );
        if !self.pace_detector.is_stated_bounce() {
            self.audio.set_pace(pace);
        }
        let first_channel = main.as_slice_immutable().first();
        let position = first_channel.and_then(|samples| self.positions.locate(transport, samples));

        let mut channels = buses::in_place(main, aux);
        let (receiver, stamp) = (self.project.sources.receiver(), stamp(position, transport));
        let patience = self.pace_detector.patience();
        let changes = self.source_inputs.mix(receiver, &mut channels, frames, stamp, patience);
        let mut block = self.audio.block(&mut channels, frames);
        let loop_start = transport.loop_range_seconds().map(|(start, _)| start.max(0.0));
        block.set_loop_start(loop_start.map(Time::from_seconds));
        if let Some(command) = position.and_then(|position| self.playhead.update(position, length))
        {
            block.command(0, &command.into());
        }
        // If another thread holds the unit, the changes wait for the next block.
        if block.state().is_some() {
            self.project.automation.take_changes(|change| {
                if let Some(command) = change.command(block.state()) {
                    block.command(0, &command);
                }
            });
        }
        apply_in_order(&mut block, changes, iter::from_fn(|| context.next_event()));
        block.finish();
        self.pace_detector.end_block(Instant::now());
        // Bitwig suspends a silent plugin, and a command can make sound at any moment.
        ProcessStatus::KeepAlive
    }

    fn stop_processing(&mut self) {
        self.stop_playhead();
        self.audio.pause();
    }

    fn deactivate(&mut self) {
        self.stop_playhead();
        self.project.bridge.deactivate();
        if let Some(receiver) = self.project.sources.receiver() {
            receiver.set_rate(None);
        }
    }
}
