//! The live spectrum of the channel, after its EQ. A sine at full scale reads 0 dB.

use std::f32::consts::PI;
use std::sync::Arc;

use egui::{Label, Pos2, RichText, Stroke, Ui, UiBuilder, vec2};
use haasbox_unit::{Channel, Side, Snapshot, Trace};
use realfft::{RealFftPlanner, RealToComplex};

use super::strip::{FREQUENCY, GAIN};
use crate::theme::{QUIET, SMALL};
use crate::widgets::Plot;

/// This level, in decibels, is quieter than anything that is drawn.
const SILENCE: f32 = -120.0;
/// How fast the spectrum falls, in decibels a second: slow enough to read, and quick enough to
/// follow speech.
const FALL: f32 = 40.0;

pub(super) struct Spectrum {
    transform: Arc<dyn RealToComplex<f32>>,
    /// A Hann window, scaled so that a bin's size is its sine's amplitude.
    window: Vec<f32>,
    /// The level of each bin, in decibels.
    levels: Vec<f32>,
    hertz_per_bin: f32,
}

impl Default for Spectrum {
    fn default() -> Self {
        let frames = Trace::FRAMES as f32;
        let weight = |frame| (PI * frame as f32 / frames).sin().powi(2) * 4.0 / frames;
        Self {
            transform: RealFftPlanner::new().plan_fft_forward(Trace::FRAMES),
            window: (0..Trace::FRAMES).map(weight).collect(),
            levels: Vec::new(),
            hertz_per_bin: 1.0,
        }
    }
}

impl Spectrum {
    /// Analyses the latest sound, `seconds` after the last call. Without any, the spectrum is
    /// cleared.
    pub(super) fn follow(
        &mut self,
        snapshot: &Snapshot,
        side: Side,
        channel: Channel,
        seconds: f32,
    ) {
        let Some(trace) = snapshot.trace.of(side, channel) else { return self.levels.clear() };
        let mut samples: Vec<_> =
            trace.zip(&self.window).map(|(sample, weight)| sample * weight).collect();
        let mut bins = self.transform.make_output_vec();
        if self.transform.process(&mut samples, &mut bins).is_ok() {
            self.levels.resize(bins.len(), SILENCE);
            for (level, bin) in self.levels.iter_mut().zip(bins) {
                *level = (10.0 * bin.norm_sqr().log10()).max(*level - FALL * seconds).max(SILENCE);
            }
        }
        self.hertz_per_bin = snapshot.rate.hertz() as f32 / Trace::FRAMES as f32;
    }

    /// Draws the spectrum at these rising `frequencies`, and labels its highest peak, which may be
    /// feedback.
    pub(super) fn show(&self, ui: &mut Ui, plot: &Plot, frequencies: &[f32]) {
        let Some((hertz, level)) = self.peak(plot.x.min).filter(|&(_, level)| level > plot.y.min)
        else {
            return;
        };
        let place = |pair: &[f32]| -> Pos2 {
            plot.place(pair[0].midpoint(pair[1]), self.level(pair[0], pair[1]))
        };
        let places = frequencies.windows(2).map(place).collect();
        plot.curve(
            places,
            Stroke::new(1.0, QUIET.gamma_multiply(0.55)),
            plot.y.min,
            QUIET.gamma_multiply(0.16),
        );
        let text = format!("Spectrum peak {}, {}", FREQUENCY.text(hertz), GAIN.text(level));
        let corner = UiBuilder::new().max_rect(plot.rect.shrink2(vec2(8.0, 5.0)));
        ui.new_child(corner).add(Label::new(RichText::new(text).font(SMALL).color(QUIET)));
    }

    /// The level of the highest bin between two frequencies. In the bass, where bins are further
    /// apart, the level is interpolated.
    fn level(&self, from: f32, to: f32) -> f32 {
        let (from, to) = (from / self.hertz_per_bin, to / self.hertz_per_bin);
        let at = |bin: usize| self.levels.get(bin).copied().unwrap_or(SILENCE);
        let between = egui::lerp(at(from as usize)..=at(from as usize + 1), from.fract());
        (from.ceil() as usize..=to as usize).map(at).fold(between, f32::max)
    }

    /// The frequency and level of the top of a parabola through the highest bin and its neighbours.
    fn peak(&self, lowest: f32) -> Option<(f32, f32)> {
        let threes =
            self.levels.array_windows().zip(1_u16..).skip((lowest / self.hertz_per_bin) as usize);
        let peaks = threes.filter(|([below, top, above], _)| top > below && top >= above);
        let (&[below, top, above], bin) = peaks.max_by(|a, b| a.0[1].total_cmp(&b.0[1]))?;
        let offset = 0.5 * (below - above) / (below - 2.0 * top + above);
        // Hann's window loses at most this much between two bins.
        let rise = (0.25 * (above - below) * offset).min(1.42);
        Some(((f32::from(bin) + offset) * self.hertz_per_bin, top + rise))
    }
}
