//! Haasbox's signal processors. This crate knows no protocol and no host.
//!
//! Start with [`Run`], a stretch of frames that is processed in one go, and [`Block`], which holds
//! one channel of it. A processor is given [ramps](ramp), which are levels and delays as functions
//! of time, and follows them as it processes each run. [`matrix::Matrix`] is the main processor.
//!
//! Every processor keeps three promises. It allocates only when it is built. Its output does not
//! depend on how time is cut into runs. And it reaches any new setting without a click.
//!
//! ```
//! use haasbox_dsp::matrix::Matrix;
//! use haasbox_dsp::ramp::{DelayRamp, GainRamp, GainTable};
//! use haasbox_dsp::{Block, CHANNELS, Delay, Gain, InstructionSet, Run, SampleRate, Time};
//!
//! // The first input goes to the second output at half its level, 1 ms late.
//! let mut matrix = Matrix::new(SampleRate::HZ_48000, InstructionSet::best());
//! matrix.set_level(0, 1, GainRamp::steady(Gain(0.5)));
//! matrix.set_delay(0, 1, DelayRamp::steady(Delay::clamped(Time::from_millis(1))));
//! matrix.settle(); // Start on these values, rather than fade in to them.
//!
//! // An impulse comes out 48 frames later.
//! let (mut inputs, mut outputs) = ([Block::SILENT; CHANNELS], [Block::SILENT; CHANNELS]);
//! inputs[0][0] = 1.0;
//! let run = Run::first_of(0..128).unwrap();
//! matrix.process(run, &GainTable::SINE, &inputs, &mut outputs);
//! assert_eq!(outputs[1][48], 0.5);
//! ```
//!
//! | Processor | Does |
//! |---|---|
//! | [`matrix::Matrix`] | A level and a delay from each of 64 inputs to each of 64 outputs |
//! | [`Fader`] | One level of one channel |
//! | [`eq::Equaliser`] | Twelve bands of EQ on each channel |
//! | [`reverb::Reverb`] | A feedback delay network with one input and 64 outputs |
//! | [`binaural::Binaural`] | Loudspeakers as two ears hear them |
//! | [`meter::Meters`] | Peaks and clips |

pub mod binaural;
mod block;
mod crossfade;
pub mod eq;
mod fader;
mod level;
pub mod matrix;
pub mod meter;
mod mix;
pub mod ramp;
pub mod reverb;
mod simd;
mod time;

pub use block::{BLOCK_FRAMES, Block, Bus, CHANNELS, Run};
pub use fader::Fader;
pub use level::{Decibels, Gain};
pub use mix::mix;
pub use simd::{InstructionSet, without_denormals};
pub use time::{Delay, SampleRate, Time};
