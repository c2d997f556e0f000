//! Haasbox Source: a CLAP and VST3 plugin that makes its track an input of the matrix.
//!
//! It sends the track's sound and its own parameters' changes through `haasbox-feed`, and gives out
//! silence. The track can then be routed into the matrix's track, which has the host run it first.
//! It has no thread, and touches no file until the host first switches it on.

mod bypass;
mod changes;
mod instance;
mod parameters;
mod window;

use std::sync::Arc;

use haasbox_feed::TrackBlock;
use haasbox_unit::SampleRate;
use haasbox_wrapper::{GestureQueue, PendingChanges, PositionTracker, WindowFactory, stamp};
use nice_plug::prelude::*;

use bypass::BypassFade;
use changes::ChangeSender;
use instance::Instance;

nice_export_clap!(Source);
nice_export_vst3!(Source);

#[derive(Default)]
struct Source {
    instance: Arc<Instance>,
    positions: PositionTracker,
    changes: ChangeSender,
    rate: Option<SampleRate>,
    bypass: BypassFade,
    /// Whether the matrix has been told that this Source is bypassed.
    is_off: bool,
    /// The address at which the last block's first channel ended.
    end_address: usize,
}

const fn layout(channels: u32, name: &'static str) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Source {
    const NAME: &'static str = "Haasbox Source";
    const VENDOR: &'static str = "Haasbox";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[layout(2, "Stereo"), layout(1, "Mono")];
    /// The wrapper cuts a block wherever a parameter moves, so each change falls on a first frame.
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// There is room for a point on every sample of the longest usual block. Beyond this the
    /// wrapper allocates.
    const INPUT_EVENT_CAPACITY: usize = 4096;

    type Editor = WindowFactory<Instance>;
    type SysExMessage = ();
    type BackgroundTask = Arc<GestureQueue>;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        Box::new(|gestures| gestures.deliver())
    }

    fn params(&self) -> Arc<dyn Params> {
        self.instance.clone()
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(WindowFactory::new(self.instance.clone(), executor))
    }

    fn filter_state(_: &mut PluginState) {
        PendingChanges::begin_load();
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.rate = SampleRate::new(config.sample_rate.round() as u32);
        if let Some(sender) = self.instance.join() {
            sender.set_rate(self.rate.filter(|_| !self.is_off));
        }
        // A Source that cannot send still runs, so that its track is silent and its window can say why.
        true
    }

    fn process(
        &mut self,
        main: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (channels, transport) = (main.as_slice(), context.transport());
        if let Some(sender) = self.instance.sender() {
            let (has_changed, was_silent) =
                (self.changes.send(&self.instance, sender), self.bypass.is_silent());
            self.bypass.apply(channels, self.changes.is_bypassed(), transport.sample_rate);
            // The matrix is told a block late, so that it plays the whole of the fade.
            let is_off = was_silent && self.bypass.is_silent();
            if std::mem::replace(&mut self.is_off, is_off) != is_off {
                sender.set_rate(self.rate.filter(|_| !is_off));
            }
            if let Some((left, right)) = channels.first().zip(channels.last()) {
                let addresses = left.as_ptr_range();
                let last_end = std::mem::replace(&mut self.end_address, addresses.end.addr());
                sender.send(TrackBlock {
                    stamp: stamp(self.positions.locate(transport, left), transport),
                    channels: [left, right],
                    is_stereo: self.changes.is_stereo(),
                    is_continuation: has_changed && last_end == addresses.start.addr(),
                });
            }
        }
        for channel in channels {
            channel.fill(0.0);
        }
        // The output is always silent, and a host must not take that as leave to put it to sleep.
        ProcessStatus::KeepAlive
    }

    fn deactivate(&mut self) {
        if let Some(sender) = self.instance.sender() {
            sender.set_rate(None);
        }
    }
}

impl ClapPlugin for Source {
    const CLAP_ID: &'static str = "haasbox.source";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("Makes this track an input of Haasbox");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Mixing, ClapFeature::Utility, ClapFeature::Stereo];
}

impl Vst3Plugin for Source {
    const VST3_CLASS_ID: [u8; 16] = *b"HaasboxSourceTrk";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Spatial];
}
