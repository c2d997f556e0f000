//! SuperCollider's server in non-real-time mode: a DelTapWr for each input, and for each tap a
//! DelTapRd without interpolation and a MulAdd.
//!
//! Starting up and reading and writing files are not the matrix, so they are timed and taken off.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;
use haasbox_unit::CHANNELS;
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use rosc::{OscBundle, OscMessage, OscPacket, OscTime, OscType};

use super::execute;
use crate::patch::{BLOCK, LONGEST, Patch, RATE, noise};
use crate::stopwatch::{STRETCH_SECONDS, STRETCHES};

pub(super) fn measure(patch: &Patch, folder: &Path) -> Result<f64> {
    let (channels, sample_rate) = (CHANNELS as u16, RATE.hertz());
    let spec =
        WavSpec { channels, sample_rate, bits_per_sample: 32, sample_format: SampleFormat::Float };
    let mut input = WavWriter::create(folder.join("in.wav"), spec)?;
    for &sample in noise(STRETCH_SECONDS * sample_rate as usize).as_flattened() {
        input.write_sample(sample)?;
    }
    input.finalize()?;

    let matrix = Graph::matrix(patch).definition();
    render(folder, &matrix, 1, "out.wav")?;
    let output =
        WavReader::open(folder.join("out.wav"))?.samples().collect::<Result<Vec<f32>, _>>()?;
    patch.verify("SuperCollider", output.as_chunks().0)?;

    let running = |definition: &[u8]| -> Result<f64> {
        let fastest = |seconds| {
            (0..STRETCHES).try_fold(f64::INFINITY, |best, _| {
                render(folder, definition, seconds, "/dev/null").map(|time| time.min(best))
            })
        };
        Ok(fastest(STRETCH_SECONDS as u32)? - fastest(0)?)
    };
    Ok((running(&matrix)? - running(&Graph::wires().definition())?) / STRETCH_SECONDS as f64)
}

/// Plays `seconds` of in.wav through a synth, and returns how long the server took.
fn render(folder: &Path, definition: &[u8], seconds: u32, output: &str) -> Result<f64> {
    let line = (LONGEST + BLOCK).next_power_of_two() as i32;
    let mut messages: Vec<(u32, &str, Vec<OscType>)> = (0..CHANNELS as i32)
        .map(|buffer| (0, "/b_alloc", vec![buffer.into(), line.into()]))
        .collect();
    messages.push((0, "/d_load", vec!["bench.scsyndef".into()]));
    messages.push((0, "/s_new", vec!["bench".into(), 1000.into(), 0.into(), 0.into()]));
    messages.push((seconds, "/n_free", vec![1000.into()]));
    let mut score = Vec::new();
    for (seconds, address, args) in messages {
        let content = vec![OscPacket::Message(OscMessage { addr: address.into(), args })];
        let bundle = OscBundle { timetag: OscTime { seconds, fractional: 0 }, content };
        let packet = rosc::encoder::encode(&OscPacket::Bundle(bundle))?;
        score.extend((packet.len() as u32).to_be_bytes());
        score.extend(packet);
    }
    fs::write(folder.join("bench.scsyndef"), definition)?;
    fs::write(folder.join("score.osc"), score)?;

    let options = format!(
        "-D 0 -V -1 -m 65536 -w 512 -i {CHANNELS} -o {CHANNELS} -z {BLOCK} \
         -N score.osc in.wav {output} {} WAV float",
        RATE.hertz()
    );
    let start = Instant::now();
    execute(Command::new("scsynth").current_dir(folder).args(options.split(' ')))?;
    Ok(start.elapsed().as_secs_f64())
}

/// A unit generator's index and one of its outputs, or −1 and a constant's index.
type Wire = [i32; 2];

/// A synth definition, in version 2 of the server's file format. Everything runs at audio rate.
#[derive(Default)]
struct Graph {
    constants: Vec<f32>,
    generators: Vec<Vec<u8>>,
}

impl Graph {
    fn matrix(patch: &Patch) -> Self {
        let mut graph = Self::default();
        let (zero, uninterpolated) = (graph.constant(0.0), graph.constant(1.0));
        let lines: Vec<_> = (graph.inputs().into_iter().enumerate())
            .map(|(index, input)| {
                let buffer = graph.constant(index as f32);
                (buffer, graph.add("DelTapWr", &[buffer, input], 1))
            })
            .collect();
        for (output, taps) in patch.0.iter().enumerate() {
            let sum = taps.iter().zip(&lines).fold(zero, |sum, (tap, &(buffer, phase))| {
                // A quarter of a frame keeps the server's own rounding on the right side.
                let seconds =
                    graph.constant((tap.delay as f32 - 0.25).max(0.0) / RATE.hertz() as f32);
                let signal = graph.add("DelTapRd", &[buffer, phase, seconds, uninterpolated], 1);
                let gain = graph.constant(tap.gain);
                graph.add("MulAdd", &[signal, gain, sum], 1)
            });
            graph.output(output, sum);
        }
        graph
    }

    /// A graph that takes each input straight to its output.
    fn wires() -> Self {
        let mut graph = Self::default();
        for (index, input) in graph.inputs().into_iter().enumerate() {
            graph.output(index, input);
        }
        graph
    }

    fn inputs(&mut self) -> [Wire; CHANNELS] {
        // The input buses come after the output buses.
        let bus = self.constant(CHANNELS as f32);
        let [generator, _] = self.add("In", &[bus], CHANNELS);
        std::array::from_fn(|output| [generator, output as i32])
    }

    fn output(&mut self, bus: usize, signal: Wire) {
        let bus = self.constant(bus as f32);
        self.add("Out", &[bus, signal], 0);
    }

    fn constant(&mut self, value: f32) -> Wire {
        self.constants.push(value);
        [-1, self.constants.len() as i32 - 1]
    }

    /// Adds a unit generator, and returns its first output.
    fn add(&mut self, class: &str, inputs: &[Wire], outputs: usize) -> Wire {
        const AUDIO_RATE: u8 = 2;
        let mut bytes = [&[class.len() as u8], class.as_bytes(), &[AUDIO_RATE]].concat();
        bytes
            .extend([inputs.len(), outputs].iter().flat_map(|&count| (count as i32).to_be_bytes()));
        bytes.extend(0i16.to_be_bytes());
        bytes.extend(inputs.as_flattened().iter().flat_map(|index| index.to_be_bytes()));
        bytes.extend(std::iter::repeat_n(AUDIO_RATE, outputs));
        self.generators.push(bytes);
        [self.generators.len() as i32 - 1, 0]
    }

    fn definition(&self) -> Vec<u8> {
        let mut bytes = b"SCgf\0\0\0\x02\0\x01\x05bench".to_vec();
        bytes.extend((self.constants.len() as i32).to_be_bytes());
        bytes.extend(self.constants.iter().flat_map(|value| value.to_be_bytes()));
        let (parameters, names, variants) = (0, 0, 0i16);
        bytes.extend(
            [parameters, names, self.generators.len() as i32].map(i32::to_be_bytes).concat(),
        );
        bytes.extend(self.generators.concat());
        bytes.extend(variants.to_be_bytes());
        bytes
    }
}
