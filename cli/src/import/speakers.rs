//! A sheet of loudspeaker positions.

use haasbox_show::{Named, ShowEditor};
use haasbox_unit::stage::Point;
use haasbox_unit::{Channel, Channels};

use super::number::{self, Ambiguous, DecimalMarks};
use super::sheet::{Column, Findings, Overflow, Row, Sheet};

pub(super) const COLUMNS: &[Column] = &[
    ("output", "output|out|outputnumber|outputno|channel|ch|number|no|#|id"),
    ("speaker", "speaker|loudspeaker"),
    ("name", "name|label|description"),
    ("x", "x|xm|posx|xpos|positionx|xposition"),
    ("y", "y|ym|posy|ypos|positiony|yposition"),
    ("z", "z|zm|posz|zpos|positionz|zposition|height"),
];

/// How many metres each unit is.
const UNITS: [(&str, f64); 5] =
    [("mm", 0.001), ("cm", 0.01), ("m", 1.0), ("ft", 0.3048), ("in", 0.0254)];

#[derive(Debug, thiserror::Error)]
enum RowError {
    #[error(transparent)]
    Overflow(#[from] Overflow),
    #[error("an output is a number from 1 to 64, not \"{0}\"")]
    Output(String),
    #[error("output {0} has a loudspeaker already")]
    Repeated(Channel),
    #[error("{0} is empty")]
    Empty(&'static str),
    #[error("{axis} is \"{cell}\"; {error}")]
    Distance { axis: &'static str, cell: String, error: DistanceError },
}

#[derive(Debug, thiserror::Error)]
enum DistanceError {
    #[error("it should be a number")]
    NotNumber,
    #[error("its unit should be m, cm, mm, ft or in")]
    Unit,
    #[error(transparent)]
    Ambiguous(#[from] Ambiguous),
    #[error("that is over 1000 m, so put its unit in the heading, as in \"X (mm)\"")]
    TooFar,
}

/// A sheet that numbers no outputs has them in order.
pub(super) fn add(sheet: &Sheet, show: &mut ShowEditor) -> Findings {
    let is_placed = |row: &&Row| {
        !row.is_title()
            || ["x", "y", "output"]
                .iter()
                .any(|key| sheet.cell(row, key).is_some_and(|cell| cell.parse::<f64>().is_ok()))
    };
    let (mut findings, mut taken) = (Findings::default(), Channels::NONE);
    let marks = sheet.decimal_marks(&["x", "y", "z"]);
    for (row, place) in sheet.rows.iter().filter(is_placed).zip(1..) {
        if let Err(error) = add_row(sheet, row, place, marks, &mut taken, show) {
            findings.fault(row, error);
        }
    }
    findings
}

fn add_row(
    sheet: &Sheet,
    row: &Row,
    place: usize,
    marks: DecimalMarks,
    taken: &mut Channels,
    show: &mut ShowEditor,
) -> Result<(), RowError> {
    sheet.check_width(row)?;
    // "Speaker" heads numbers in some sheets and names in others.
    let speaker = sheet.cell(row, "speaker");
    let is_number =
        !sheet.has("output") && speaker.is_some_and(|cell| number::parse(cell).is_some());
    let number = match (sheet.has("output"), speaker.filter(|_| is_number)) {
        (true, _) => sheet.cell(row, "output").unwrap_or_default().to_owned(),
        (false, number) => number.map_or(place.to_string(), str::to_owned),
    };
    let output = number::parse(&number)
        .filter(|n| n.fract() == 0.0)
        .and_then(|n| Channel::numbered(n as i64));
    let output = output.ok_or(RowError::Output(number))?;
    if taken.contains(output) {
        return Err(RowError::Repeated(output));
    }
    taken.set(output, true);

    let axis = |key| match sheet.cells(row, key).next() {
        Some((cell, unit)) => metres(cell, unit, marks).map_err(|error| RowError::Distance {
            axis: key,
            cell: cell.to_owned(),
            error,
        }),
        None if key == "z" && !sheet.has(key) => Ok(0.0),
        None => Err(RowError::Empty(key)),
    };
    show.set_speaker(output, Some(Point::from([axis("x")?, axis("y")?, axis("z")?])));
    if let Some(name) = sheet.cell(row, "name").or(speaker.filter(|_| !is_number)) {
        show.set_name(Named::Output(output.index() as u8 + 1), Some(name));
    }
    Ok(())
}

/// A unit in the cell counts before one in the heading.
fn metres(cell: &str, heading_unit: &str, marks: DecimalMarks) -> Result<f32, DistanceError> {
    let digits = cell.trim_end_matches(char::is_alphabetic);
    let unit =
        match Some(&cell[digits.len()..]).filter(|own| !own.is_empty()).unwrap_or(heading_unit) {
            "" | "metres" | "meters" => "m",
            "feet" => "ft",
            unit => unit,
        };
    let number = number::parse(digits).ok_or(DistanceError::NotNumber)?;
    let (_, scale) = UNITS.iter().find(|(name, _)| *name == unit).ok_or(DistanceError::Unit)?;
    marks.check(digits, unit)?;
    Some((number * scale) as f32)
        .filter(|metres| metres.abs() <= 1000.0)
        .ok_or(DistanceError::TooFar)
}
