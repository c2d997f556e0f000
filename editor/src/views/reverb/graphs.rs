//! The decay over time, and by octave.

use egui::{Align2, Color32, Id, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};
use haasbox_unit::reverb::Reverb;

use super::controls::DECAY;
use super::decay;
use crate::theme::{self, ACCENT, BODY, QUIET, SMALL, TEXT};
use crate::widgets::{Plot, Scale, caption, card, paint_text};

const OCTAVES: [(f32, &str); 9] = [
    (63.0, "63 Hz"),
    (125.0, "125 Hz"),
    (250.0, "250 Hz"),
    (500.0, "500 Hz"),
    (1000.0, "1 kHz"),
    (2000.0, "2 kHz"),
    (4000.0, "4 kHz"),
    (8000.0, "8 kHz"),
    (16_000.0, "16 kHz"),
];
/// The octaves that are drawn over time, each with the length of its dashes, if it has them.
const SLOPES: [(usize, Option<f32>); 3] = [(1, None), (6, Some(7.0)), (7, Some(2.0))];
/// The choices of seconds between two marks. A graph takes the first that it has room for.
const STEPS: [f32; 9] = [0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0];
const LEVEL: Scale = Scale { decimals: 0, ..Scale::linear(-60.0, 0.0, 0.0, "dB") };
const CAPTION: f32 = 20.0;

pub(super) fn show(ui: &mut Ui, reverb: &Reverb) {
    card(ui, "", |ui| {
        let (_, room) = ui.allocate_space(ui.available_size());
        let times: Option<Vec<_>> =
            OCTAVES.iter().map(|&(hertz, _)| decay::seconds(&reverb.network, hertz)).collect();
        let Some(times) = times else {
            let hint = "Choose a preset above, then raise a send.";
            return paint_text(ui, room, Align2::CENTER_CENTER, hint, BODY, QUIET);
        };
        let (upper, lower) = room.split_top_bottom_at_fraction(0.5);
        let mut captioned = |rect: Rect, text| {
            caption(&mut ui.new_child(egui::UiBuilder::new().max_rect(rect)), text);
            rect.with_min_y(rect.top() + CAPTION)
        };
        let upper =
            captioned(upper.with_max_y(upper.bottom() - 4.0), "Decay over time, in decibels");
        let lower =
            captioned(lower.with_min_y(lower.top() + 4.0), "Decay time by octave, in seconds");
        over_time(ui, upper, decay::onset(&reverb.network), &times);
        by_octave(ui, lower, &times);
    });
}

/// A scale from zero that holds the longest of `times` with some to spare, and its marks.
fn axis(times: impl Iterator<Item = f32>, most_marks: f32) -> (Scale, impl Iterator<Item = f32>) {
    let longest = 1.2 * times.filter(|time| time.is_finite()).fold(STEPS[0], f32::max);
    let step = STEPS
        .into_iter()
        .find(|step| step * most_marks >= longest)
        .unwrap_or(STEPS[STEPS.len() - 1]);
    let marks = (longest / step).ceil().min(most_marks.ceil());
    let scale =
        Scale { decimals: usize::from(step < 1.0), ..Scale::linear(0.0, step * marks, 0.0, "s") };
    (scale, (0..=marks as u8).map(move |mark| step * f32::from(mark)))
}

fn over_time(ui: &Ui, rect: Rect, onset: f32, times: &[f32]) {
    let (seconds, marks) = axis(SLOPES.iter().map(|&(octave, _)| onset + times[octave]), 8.0);
    let plot = Plot::new(ui, rect, seconds, LEVEL);
    for mark in marks.filter(|&mark| mark < seconds.max) {
        plot.mark_x(mark, &seconds.text(mark));
    }
    for level in [0.0, -20.0, -40.0, -60.0] {
        plot.mark_y(level, &LEVEL.number(level));
    }
    for (row, (octave, dash)) in (0_u8..).zip(SLOPES) {
        let end = (onset + times[octave]).min(seconds.max);
        let slope =
            [plot.place(onset, 0.0), plot.place(end, LEVEL.min * (end - onset) / times[octave])];
        let key = plot.rect.right_top() + vec2(-48.0, 13.0 + 15.0 * f32::from(row));
        ui.painter().text(key, Align2::LEFT_CENTER, OCTAVES[octave].1, SMALL, TEXT);
        let sample = [key - vec2(30.0, 0.0), key - vec2(6.0, 0.0)];
        match dash {
            Some(dash) => ui.painter().extend(
                [slope, sample]
                    .iter()
                    .flat_map(|line| Shape::dashed_line(line, Stroke::new(1.5, TEXT), dash, 3.0)),
            ),
            None => {
                let stroke = Stroke::new(2.0, ACCENT);
                plot.curve(slope.into(), stroke, LEVEL.min, ACCENT.gamma_multiply(0.16));
                ui.painter().line_segment(sample, stroke);
            }
        }
    }
}

fn by_octave(ui: &Ui, rect: Rect, times: &[f32]) {
    let (seconds, marks) = axis(times.iter().copied(), (rect.height() / 30.0).clamp(3.0, 8.0));
    let plot =
        Plot::new(ui, rect, Scale::linear(-0.5, OCTAVES.len() as f32 - 0.5, 0.0, ""), seconds);
    for mark in marks {
        plot.mark_y(mark, &seconds.number(mark));
    }
    for ((place, (_, name)), &time) in (0_u8..).map(f32::from).zip(OCTAVES).zip(times) {
        let bar = Rect::from_min_max(plot.place(place - 0.32, time), plot.place(place + 0.32, 0.0));
        ui.painter().rect_filled(bar, 0, theme::WELL.lerp_to_gamma(ACCENT, 0.3));
        ui.painter().hline(bar.x_range(), bar.top(), Stroke::new(2.0, ACCENT));
        let write = |y, align, text: &str, font, ink: Color32| {
            ui.painter().text(pos2(bar.center().x, y), align, text, font, ink)
        };
        let text = if time.is_finite() { DECAY.number(time) } else { "held".into() };
        write(
            (bar.top() - 2.0).max(plot.rect.top() + 18.0),
            Align2::CENTER_BOTTOM,
            &text,
            theme::bold(11.0),
            TEXT,
        );
        write(bar.bottom() + 3.0, Align2::CENTER_TOP, name, SMALL, QUIET);
        ui.interact(bar, Id::unique(("decay", name)), Sense::hover()).widget_info(|| WidgetInfo {
            value: Some(time.into()),
            ..WidgetInfo::labeled(Role::Meter, true, format!("Decay at {name}"))
        });
    }
}
