//! A small CLAP host around the built bundle, made with clack-host.
//!
//! A [`Plugin`] belongs to the thread that made it, as a host's main thread does. Its
//! [`Processor`] can be sent to another, and allocates nothing of its own while it processes.

#![allow(unsafe_code, reason = "the host boundary")]

mod parameters;
mod timeline;
mod window;
mod wired;

use std::ffi::CStr;
use std::ops::Range;
use std::sync::OnceLock;

use anyhow::{Context, Result, bail};
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::{MidiEvent, MidiSysExEvent, TransportEvent};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

pub use self::parameters::{Parameter, ParameterEvent, Setting};
use self::timeline::Timeline;
use self::window::Host;
pub use self::wired::Wired;
use crate::{Environment, Rig, built};

/// The most frames that one call of [`Processor::process`] takes.
pub const LONGEST_BLOCK: usize = 4096;
/// Room for the events of one block, so that listing them allocates nothing.
const EVENT_CAPACITY: usize = 16_384;

/// `Haasbox.clap`, loaded into this process with a rig's settings.
pub struct Bundle {
    entry: PluginEntry,
    /// `Haasbox Source.clap`, once it has been needed.
    source_entry: OnceLock<PluginEntry>,
    _environment: Option<Environment>,
}

impl Bundle {
    /// Loads the bundle, after any other has been dropped, since they would share the environment.
    pub fn load(rig: &Rig) -> Result<Self> {
        let environment = rig.enter();
        Ok(Self { _environment: Some(environment), ..Self::load_here()? })
    }

    /// Loads the bundle with whatever settings this process has been given.
    pub fn load_here() -> Result<Self> {
        let entry = load_entry("bundled/Haasbox.clap")?;
        Ok(Self { entry, source_entry: OnceLock::new(), _environment: None })
    }

    /// The ID and the name of each plugin in it, in its own order.
    pub fn contents(&self) -> Result<Vec<[String; 2]>> {
        let factory = self.entry.get_plugin_factory().context("the bundle has no plugins")?;
        let text = |text: Option<&CStr>| text.unwrap_or_default().to_string_lossy().into_owned();
        Ok(factory.plugin_descriptors().map(|one| [text(one.id()), text(one.name())]).collect())
    }

    /// A new instance of the matrix.
    pub fn plugin(&self) -> Result<Plugin> {
        self.plugin_with_id(c"haasbox.matrix")
    }

    /// A new instance, by the ID that users' projects hold.
    pub fn plugin_with_id(&self, id: &CStr) -> Result<Plugin> {
        Plugin::new(&self.entry, id)
    }

    /// A new instance of Haasbox Source, from the bundle beside this one.
    pub fn source(&self) -> Result<Plugin> {
        let entry = load_entry("bundled/Haasbox Source.clap")?;
        Plugin::new(self.source_entry.get_or_init(|| entry), c"haasbox.source")
    }
}

fn load_entry(path: &str) -> Result<PluginEntry> {
    // SAFETY: the library is this project's own plugin, which keeps to the CLAP contract.
    Ok(unsafe { PluginEntry::load(built(path)?) }?)
}

/// One instance, as the host's main thread sees it.
pub struct Plugin {
    instance: PluginInstance<Host>,
    max_frames: usize,
}

impl Plugin {
    fn new(entry: &PluginEntry, id: &CStr) -> Result<Self> {
        let host = HostInfo::new("Haasbox test host", "Haasbox", "", env!("CARGO_PKG_VERSION"))?;
        let shared = |_: &()| Host::on_this_thread();
        let instance = PluginInstance::<Host>::new(shared, |_| (), entry, id, &host)?;
        Ok(Self { instance, max_frames: LONGEST_BLOCK })
    }

    /// The names of its layouts, in its own order.
    pub fn layouts(&mut self) -> Result<Vec<String>> {
        Ok(self.layouts_by_id()?.into_iter().map(|(_, name)| name).collect())
    }

    /// Chooses the layout for the next activation.
    pub fn choose_layout(&mut self, name: &str) -> Result<()> {
        let layout = self.layouts_by_id()?.into_iter().find(|layout| layout.1 == name);
        let (id, _) = layout.with_context(|| format!("there is no layout called {name}"))?;
        Ok(self
            .extension::<PluginAudioPortsConfig>()?
            .select(&self.instance.plugin_handle(), id)?)
    }

    /// The channels on each of its input buses, or on each of its output buses.
    pub fn buses(&mut self, inputs: bool) -> Result<Vec<usize>> {
        let (ports, plugin) =
            (self.extension::<PluginAudioPorts>()?, self.instance.plugin_handle());
        let width = |index| {
            let mut buffer = AudioPortInfoBuffer::new();
            let port = ports.get(&plugin, index, inputs, &mut buffer).context("no such bus")?;
            Ok(port.channel_count as usize)
        };
        (0..ports.count(&plugin, inputs)).map(width).collect()
    }

    /// Has the next activation promise blocks of no more than `frames`, whatever is then sent.
    pub fn set_max_frames(&mut self, frames: usize) {
        self.max_frames = frames;
    }

    /// Readies it to process in real time.
    pub fn activate(&mut self, hertz: u32) -> Result<Processor> {
        self.activate_for(RenderMode::Realtime, hertz)
    }

    /// Readies it for a bounce, in which its time passes only with the blocks that it is given.
    pub fn activate_offline(&mut self, hertz: u32) -> Result<Processor> {
        self.activate_for(RenderMode::Offline, hertz)
    }

    fn activate_for(&mut self, mode: RenderMode, hertz: u32) -> Result<Processor> {
        self.extension::<PluginRender>()?.set(&self.instance.plugin_handle(), mode)?;
        let buses = self.buses(false)?;
        let (channels, bus_width) = (buses.iter().sum(), buses[0]);
        let inputs = self.buses(true)?.iter().sum();
        let configuration = PluginAudioConfiguration {
            sample_rate: hertz.into(),
            min_frames_count: 1,
            max_frames_count: self.max_frames as u32,
        };
        Ok(Processor {
            plugin: self.instance.activate(|_, _| (), configuration)?.into(),
            inputs: vec![vec![0.0; LONGEST_BLOCK]; inputs],
            channels,
            bus_width,
            ports: [(); 2].map(|()| AudioPorts::with_capacity(channels, buses.len())),
            events: EventBuffer::with_capacity(EVENT_CAPACITY),
            output_events: EventBuffer::with_capacity(EVENT_CAPACITY),
            changes: Vec::with_capacity(EVENT_CAPACITY),
            timeline: Timeline::default(),
            transport: None,
        })
    }

    /// Stops it, as a host does when its audio device closes.
    pub fn deactivate(&mut self, processor: Processor) {
        self.instance.deactivate(processor.plugin.into_stopped());
    }

    /// Its state, as a project would hold it.
    pub fn save(&mut self) -> Result<Vec<u8>> {
        let mut state = Vec::new();
        self.extension::<PluginState>()?.save(&self.instance.plugin_handle(), &mut state)?;
        Ok(state)
    }

    /// Gives it a saved state.
    pub fn load(&mut self, mut state: &[u8]) -> Result<()> {
        Ok(self.extension::<PluginState>()?.load(&self.instance.plugin_handle(), &mut state)?)
    }

    fn layouts_by_id(&mut self) -> Result<Vec<(ClapId, String)>> {
        let (configs, plugin) =
            (self.extension::<PluginAudioPortsConfig>()?, self.instance.plugin_handle());
        let layout = |index| {
            let mut buffer = AudioPortsConfigBuffer::new();
            let config = configs.get(&plugin, index, &mut buffer).context("no such layout")?;
            Ok((config.id, String::from_utf8_lossy(config.name).into_owned()))
        };
        (0..configs.count(&plugin)).map(layout).collect()
    }

    fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> Result<E> {
        let extension = self.instance.plugin_shared_handle().get_extension();
        extension.with_context(|| format!("the plugin lacks {:?}", E::IDENTIFIERS))
    }
}

/// An active instance, as the host's audio thread sees it.
pub struct Processor {
    plugin: PluginAudioProcessor<Host>,
    inputs: Vec<Vec<f32>>,
    channels: usize,
    /// Every bus of a layout is as wide as the first.
    bus_width: usize,
    ports: [AudioPorts; 2],
    events: EventBuffer,
    /// The plugin's own events, in the latest block.
    output_events: EventBuffer,
    changes: Vec<(usize, Change)>,
    timeline: Timeline,
    transport: Option<TransportEvent>,
}

/// Something that the host changes within a block.
enum Change {
    Parameter(Setting),
    Transport(TransportEvent),
}

impl Change {
    fn add_to(&self, events: &mut EventBuffer, offset: usize) {
        match self {
            Self::Parameter(setting) => events.push(&setting.event(offset)),
            Self::Transport(event) => events.push(event),
        }
    }
}

impl Processor {
    /// How many outputs it has. It may have fewer inputs.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// Has the next block move a parameter at this offset. Offsets must be given in order.
    pub fn automate(&mut self, offset: usize, setting: Setting) {
        self.changes.push((offset, Change::Parameter(setting)));
    }

    /// Has the transport state a tempo from now on, as a DAW's does.
    pub fn set_tempo(&mut self, beats_per_minute: f64) {
        self.timeline.tempo = Some(beats_per_minute);
    }

    /// Has the transport state a loop between these seconds from now on.
    pub fn set_loop(&mut self, seconds: Range<f64>) {
        self.timeline.looped = Some(seconds);
    }

    /// Says where the playhead is at the start of the next block, and whether it moves.
    pub fn locate(&mut self, seconds: f64, playing: bool) {
        self.transport = Some(self.timeline.event(0, seconds, playing));
    }

    /// Has the playhead jump at this offset in the next block, in order with the automation.
    pub fn locate_within(&mut self, offset: usize, seconds: f64, playing: bool) {
        let event = self.timeline.event(offset, seconds, playing);
        self.changes.push((offset, Change::Transport(event)));
    }

    /// Replaces `frames` of each channel with the output of that number, in one block. Each MIDI
    /// message comes with its offset in the block; one of up to three bytes is not system-exclusive.
    pub fn process(
        &mut self,
        channels: &mut [Vec<f32>],
        frames: Range<usize>,
        midi: &[(usize, &[u8])],
    ) -> Result<()> {
        self.events.clear();
        let mut changes = self.changes.drain(..).peekable();
        for &(offset, message) in midi {
            while let Some((at, change)) = changes.next_if(|&(at, _)| at <= offset) {
                change.add_to(&mut self.events, at);
            }
            if message.len() <= 3 {
                let padded = [0, 1, 2].map(|index| message.get(index).copied().unwrap_or(0));
                self.events.push(&MidiEvent::new(offset as u32, 0, padded));
            } else {
                // SAFETY: the message outlives this call, and the event is not read after it.
                self.events.push(&unsafe { MidiSysExEvent::new(offset as u32, 0, message) });
            }
        }
        for (at, change) in changes {
            change.add_to(&mut self.events, at);
        }
        let length = frames.len();
        // A caller that gives too few channels makes the buses narrower than the plugin declared.
        let input_count = self.inputs.len().min(channels.len());
        let inputs = &mut self.inputs[..input_count];
        for (input, channel) in inputs.iter_mut().zip(channels.iter()) {
            input[..length].copy_from_slice(&channel[frames.clone()]);
        }
        for channel in channels.iter_mut() {
            // An output that the plugin fails to write must not pass for the input.
            channel[frames.clone()].fill(f32::NAN);
        }
        let [input_ports, output_ports] = &mut self.ports;
        let inputs = input_ports.with_input_buffers(inputs.chunks_mut(self.bus_width).map(|bus| {
            let bus = bus.iter_mut().map(|channel| InputChannel::variable(&mut channel[..length]));
            AudioPortBuffer { channels: AudioPortBufferType::f32_input_only(bus), latency: 0 }
        }));
        let mut outputs =
            output_ports.with_output_buffers(channels.chunks_mut(self.bus_width).map(|bus| {
                let bus = bus.iter_mut().map(|channel| &mut channel[frames.clone()]);
                AudioPortBuffer { channels: AudioPortBufferType::f32_output_only(bus), latency: 0 }
            }));
        self.output_events.clear();
        let (events, output_events) = (self.events.as_input(), &mut self.output_events.as_output());
        let plugin = self.plugin.ensure_processing_started()?;
        match plugin.process(
            &inputs,
            &mut outputs,
            &events,
            output_events,
            None,
            self.transport.take().as_ref(),
        )? {
            ProcessStatus::Continue => Ok(()),
            // The wrapper answers an empty block by itself.
            _ if length == 0 => Ok(()),
            status => bail!("the plugin lets the host put it to sleep: {status:?}"),
        }
    }

    /// Tells it that no blocks will come for a while. The next one starts it again.
    pub fn stop(&mut self) {
        self.plugin.ensure_processing_stopped();
    }

    /// Tells it to forget the audio that it holds.
    pub fn reset(&mut self) {
        self.plugin.reset();
    }
}
