//! A plugin whose buffers are connected once, as a DAW's are, so that a call costs the host almost
//! nothing. The benchmark needs that; tests want the checks of [`Processor::process`].

use anyhow::Result;
use clack_host::events::event_types::TransportEvent;
use clack_host::prelude::*;

use super::timeline::Timeline;
use super::{Host, Processor};

/// A plugin with one bus each way, and the buffers that it reads and writes.
pub struct Wired<'a> {
    plugin: &'a mut StartedPluginAudioProcessor<Host>,
    inputs: InputAudioBuffers<'a>,
    outputs: OutputAudioBuffers<'a>,
}

impl Processor {
    /// Connects its first input and output buses to these channels.
    pub fn wire<'a>(
        &'a mut self,
        inputs: &'a mut [Vec<f32>],
        outputs: &'a mut [Vec<f32>],
    ) -> Result<Wired<'a>> {
        let [input_ports, output_ports] = &mut self.ports;
        let channels =
            AudioPortBufferType::f32_input_only(inputs.iter_mut().map(InputChannel::variable));
        let inputs = input_ports.with_input_buffers([AudioPortBuffer { channels, latency: 0 }]);
        let channels =
            AudioPortBufferType::f32_output_only(outputs.iter_mut().map(Vec::as_mut_slice));
        let outputs = output_ports.with_output_buffers([AudioPortBuffer { channels, latency: 0 }]);
        Ok(Wired { plugin: self.plugin.ensure_processing_started()?, inputs, outputs })
    }
}

impl Wired<'_> {
    /// The transport for a block that is played from `seconds`.
    pub fn transport(seconds: f64) -> TransportEvent {
        Timeline { tempo: Some(120.0), looped: None }.event(0, seconds, true)
    }

    /// Plays one block, as long as the channels.
    pub fn play(&mut self, transport: &TransportEvent) -> Result<()> {
        let (events, unheard) = (&InputEvents::empty(), &mut OutputEvents::void());
        self.plugin.process(
            &self.inputs,
            &mut self.outputs,
            events,
            unheard,
            None,
            Some(transport),
        )?;
        Ok(())
    }
}
