//! The response that is heard, drawn from the filters' own coefficients.

use egui::{Align2, Color32, Pos2, Stroke, Ui, pos2, vec2};
use haasbox_unit::SampleRate;
use haasbox_unit::eq::{Band, Biquad, Hertz, Slot};

use super::handles::Handles;
use super::spectrum::Spectrum;
use super::strip::{FREQUENCY, ShownStrip, used};
use crate::theme::{ACCENT, BODY, QUIET, SMALL};
use crate::widgets::{Plot, Scale, paint_text};

/// The choices of how many decibels are shown each way.
pub(super) const RANGES: [u8; 3] = [6, 18, 45];
const AUDIBLE: Scale = Scale { min: 20.0, max: 20_000.0, ..FREQUENCY };
/// The spectrum's own scale, in decibels below full scale.
const LOUDNESS: Scale = Scale { decimals: 0, ..Scale::linear(-90.0, 0.0, 0.0, "dB") };
const DIVISIONS: u8 = 6;
/// The distance on the screen, in points, between the frequencies at which curves are computed.
const STEP: f32 = 2.0;
const HINT: &str = "Double-click to add a band. Drag it, and turn the wheel for its width.";

pub(super) struct Graph {
    pub(super) range: u8,
    pub(super) handles: Handles,
    spectrum: Spectrum,
}

impl Default for Graph {
    fn default() -> Self {
        Self { range: RANGES[1], handles: Handles::default(), spectrum: Spectrum::default() }
    }
}

impl Graph {
    pub(super) fn show(&mut self, ui: &mut Ui, strip: &ShownStrip<'_>) {
        self.make_room(strip);
        let (_, outer) = ui.allocate_space(ui.available_size());
        let outer = outer.with_min_y(outer.top() + 6.0).with_max_x(outer.right() - 28.0);
        let range = f32::from(self.range);
        let plot = Plot::new(
            ui,
            outer,
            AUDIBLE,
            Scale { decimals: 1, ..Scale::linear(-range, range, 0.0, "dB") },
        );
        mark(ui, &plot);

        let snapshot = &strip.cx.unit.snapshot;
        let mut frequencies = sweep(&plot, snapshot.rate);
        self.spectrum.follow(
            snapshot,
            strip.side,
            strip.channel,
            ui.input(|input| input.stable_dt),
        );
        self.spectrum.show(ui, &plot.with_y(LOUDNESS), &frequencies);

        // Each band's own frequency is added, or a narrow band's tip could fall between two steps.
        frequencies.extend(Slot::all().filter_map(|slot| Some(strip.design(slot)?.frequency.0)));
        frequencies.retain(|hertz| (AUDIBLE.min..=AUDIBLE.max).contains(hertz));
        frequencies.sort_by(f32::total_cmp);
        let response = |bands: &[Band]| response(&plot, bands, &frequencies, snapshot.rate);
        if let Some(slot) = self.handles.chosen.filter(|&slot| strip.is_used(slot)) {
            let own = response(&[strip.eq.bands[slot.index()]]);
            plot.curve(
                own,
                Stroke::new(1.0, ACCENT.gamma_multiply(0.5)),
                0.0,
                Color32::TRANSPARENT,
            );
        }
        plot.curve(
            response(&strip.eq.heard()),
            Stroke::new(2.0, ACCENT),
            0.0,
            ACCENT.gamma_multiply(0.16),
        );
        if used(&strip.eq).is_empty() {
            let (upper, _) = plot.rect.split_top_bottom_at_fraction(0.5);
            paint_text(ui, upper, Align2::CENTER_CENTER, HINT, BODY, QUIET);
        }
        self.handles.show(ui, &plot, strip);
    }

    /// Widens the range until every handle is within it.
    fn make_room(&mut self, strip: &ShownStrip<'_>) {
        let designs = Slot::all()
            .filter_map(|slot| strip.design(slot))
            .filter(|design| design.kind.has_gain());
        let needed = designs.map(|design| design.gain.0.abs()).fold(self.range.into(), f32::max);
        self.range =
            RANGES.into_iter().find(|&range| f32::from(range) >= needed).unwrap_or(self.range);
    }
}

fn mark(ui: &Ui, plot: &Plot) {
    for (decade, digit) in [10, 100, 1000, 10_000]
        .into_iter()
        .flat_map(|decade| (1..10).map(move |digit| (decade, digit)))
    {
        let hertz: i32 = decade * digit;
        let text = match digit {
            1 | 2 | 5 if hertz >= 1000 => format!("{}k", hertz / 1000),
            1 | 2 | 5 => hertz.to_string(),
            _ => String::new(),
        };
        if (AUDIBLE.min..=AUDIBLE.max).contains(&(hertz as f32)) {
            plot.mark_x(hertz as f32, &text);
        }
    }
    for division in 0..=DIVISIONS {
        let travel = f32::from(division) / f32::from(DIVISIONS);
        let gain = plot.y.value(travel);
        let sign = if gain > 0.0 { "+" } else { "" };
        plot.mark_y(gain, &format!("{sign}{}", LOUDNESS.number(gain)));
        let place = pos2(plot.rect.right(), plot.place(AUDIBLE.max, gain).y) + vec2(5.0, 0.0);
        let text = LOUDNESS.number(LOUDNESS.value(travel));
        ui.painter().text(place, Align2::LEFT_CENTER, text, SMALL, QUIET.gamma_multiply(0.7));
    }
}

/// Frequencies at even steps across the plot, as far as half the sample rate.
fn sweep(plot: &Plot, rate: SampleRate) -> Vec<f32> {
    let steps = (plot.rect.width() / STEP).max(1.0) as usize;
    let hertz = |step| AUDIBLE.min * (AUDIBLE.max / AUDIBLE.min).powf(step as f32 / steps as f32);
    (0..=steps).map(hertz).take_while(|&hertz| hertz < rate.hertz() as f32 / 2.0).collect()
}

fn response(plot: &Plot, bands: &[Band], frequencies: &[f32], rate: SampleRate) -> Vec<Pos2> {
    let filters: Vec<_> = bands
        .iter()
        .map(|band| band.biquad(rate))
        .filter(|filter| *filter != Biquad::FLAT)
        .collect();
    let place = |&hertz: &f32| {
        let gain: f32 = filters.iter().map(|filter| filter.response(Hertz(hertz), rate).0).sum();
        // A curve beyond the range is pushed out of the plot, so that it does not run along the
        // edge.
        let beyond = f32::from(gain < plot.y.min) - f32::from(gain > plot.y.max);
        plot.place(hertz, gain) + vec2(0.0, 3.0 * beyond)
    };
    frequencies.iter().map(place).collect()
}
