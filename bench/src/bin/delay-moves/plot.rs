//! Draws one note through time, above the worst figures at every pitch.

use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

use crate::Results;
use crate::measure::{AFTERMATH, Moment};

/// Most colour-blind readers can tell these colours apart too.
const COLOURS: [RGBColor; 4] =
    [RGBColor(230, 159, 0), RGBColor(204, 121, 167), RGBColor(0, 114, 178), RGBColor(0, 158, 115)];
const FONT: &str = "sans-serif";

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Line = Vec<(f64, f64)>;

pub(crate) fn draw(results: &[Results], file: &Path) -> Result<()> {
    let page = SVGBackend::new(file, (960, 660)).into_drawing_area();
    page.fill(&WHITE)?;
    let (legend, panels) = page.split_vertically(36);
    for ((result, colour), left) in results.iter().zip(COLOURS).zip((90..).step_by(190)) {
        legend.draw(&PathElement::new([(left, 20), (left + 24, 20)], colour.stroke_width(3)))?;
        legend.draw(&Text::new(result.name, (left + 30, 14), (FONT, 17)))?;
    }

    let through_time = |figure: fn(&Moment) -> f64| {
        let line = move |result: &Results| {
            result.example.moments.iter().map(|moment| (moment.seconds, figure(moment))).collect()
        };
        results.iter().map(line)
    };
    let by_pitch = |figure: usize| {
        results.iter().map(move |result| {
            result.sweep.iter().map(|(pitch, worst)| (*pitch, worst[figure])).collect()
        })
    };
    let (time, pitch) = (-0.1..2.0 + AFTERMATH, || {
        (100.0..2000.0).log_scale().with_key_points(vec![100.0, 200.0, 500.0, 1000.0, 2000.0])
    });
    let panels = panels.split_evenly((2, 2));
    panel(
        &panels[0],
        ["Pitch of “ah” at 220 Hz", "seconds", "cents"],
        time.clone(),
        [-70.0, 10.0],
        through_time(|moment| moment.cents),
    )?;
    panel(
        &panels[1],
        ["Level of “ah” at 220 Hz", "seconds", "dB"],
        time,
        [-6.0, 1.0],
        through_time(|moment| moment.decibels),
    )?;
    panel(
        &panels[2],
        ["Worst pitch error, tones and vowels", "Hz", "cents"],
        pitch(),
        [0.0, 100.0],
        by_pitch(0),
    )?;
    panel(
        &panels[3],
        ["Worst dip, tones and vowels", "Hz", "dB"],
        pitch(),
        [0.0, 20.0],
        by_pitch(1),
    )?;
    Ok(page.present()?)
}

fn panel<X>(
    area: &Area,
    [title, across, up]: [&str; 3],
    x: X,
    [low, high]: [f64; 2],
    lines: impl Iterator<Item = Line>,
) -> Result<()>
where
    X: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
{
    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 19))
        .margin(14)
        .x_label_area_size(38)
        .y_label_area_size(48)
        .build_cartesian_2d(x, low..high)?;
    let plain = |value: &f64| format!("{}", (value * 10.0).round() / 10.0 + 0.0);
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_labels(7)
        .label_style((FONT, 15))
        .x_label_formatter(&plain)
        .y_label_formatter(&plain)
        .x_desc(across)
        .y_desc(up)
        .draw()?;
    for (line, colour) in lines.zip(COLOURS) {
        let clipped = line.into_iter().map(|(x, y)| (x, y.clamp(low, high)));
        chart.draw_series(LineSeries::new(clipped, colour.stroke_width(2)))?;
    }
    Ok(())
}
