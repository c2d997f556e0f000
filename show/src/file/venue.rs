//! Reads what a show says of its venue: the rig, the names and the image definitions.

use haasbox_unit::image::Image;
use haasbox_unit::show::{Action, ImageDefinition, Show};
use haasbox_unit::stage::{Point, StageCommand};
use haasbox_unit::{CHANNELS, Channel, Command, Decibels, Delay, Origin, Time};
use toml_edit::Value;

use super::fields::{Fields, Reader, number};
use super::references::Owner;
use super::{NEWEST_FORMAT, Named};

/// A drawing of the room, seen from above with the stage at the top.
#[derive(Clone, Debug, PartialEq)]
pub struct FloorPlan {
    /// The name of a PNG or JPEG file in the show's folder.
    pub picture: String,
    /// The x and y of its bottom left corner, in metres.
    pub corner: [f32; 2],
    /// How many metres it is from left to right. Its depth follows from its shape.
    pub width: f32,
}

impl Reader<'_> {
    pub(super) fn floor_plan(&mut self, top: &mut Fields<'_>) -> Option<FloorPlan> {
        let mut fields = self.table(top, "floor_plan", "the floor plan")?;
        for key in ["picture", "corner", "width"] {
            self.require(&fields, key);
        }
        let name = "the name of a file in the show's folder";
        let picture = self.value(&mut fields, "picture", name, |value| {
            value.as_str().filter(|name| !name.is_empty() && !name.contains(['/', '\\', ':']))
        });
        let corner =
            self.value(&mut fields, "corner", "[x, y] in metres, each within 1000", |value| {
                let metres = |axis: &Value| {
                    number(axis).filter(|metres| metres.abs() <= 1e3).map(|metres| metres as f32)
                };
                value.as_array()?.iter().map(metres).collect::<Option<Vec<_>>>()?.try_into().ok()
            });
        let width = self.value(&mut fields, "width", "from 1 to 2000 (metres)", |value| {
            number(value).filter(|width| (1.0..=2e3).contains(width))
        });
        self.finish(fields);
        Some(FloorPlan { picture: picture?.into(), corner: corner?, width: width? as f32 })
    }

    pub(super) fn read_venue(&mut self, top: &mut Fields<'_>, show: &mut Show) {
        let mut rig: Vec<Command> = self.words(top, "rig").into_iter().collect();
        let speakers = self.tables(top, "speaker", "a loudspeaker");
        if rig.is_empty() && !speakers.is_empty() {
            // The loudspeakers of the show that was open before must be removed first.
            rig.push(StageCommand::Rig(None).into());
        }
        for mut fields in speakers {
            rig.extend(self.speaker(&mut fields));
            self.finish(fields);
        }
        rig.extend(self.words(top, "room"));
        if let Some(mut names) = self.table(top, "names", "the table of names") {
            self.read_names(&mut names, "inputs", CHANNELS as u8, Named::Input);
            self.read_names(&mut names, "outputs", CHANNELS as u8, Named::Output);
            self.read_names(&mut names, "groups", haasbox_unit::Group::COUNT as u8, Named::Group);
            self.finish(names);
        }

        for command in &rig {
            self.trial_unit.apply(command, Origin::Local);
        }
        for mut fields in self.tables(top, "image", "an image") {
            show.images.extend(self.image(&mut fields));
            self.finish(fields);
        }
        show.rig = rig.into_iter().map(|command| Action::new(Time::ZERO, command)).collect();
    }

    /// Reads the table `[venue]`, whose actions follow those of the rig.
    pub(super) fn read_tuning(&mut self, top: &mut Fields<'_>, show: &mut Show, format: i64) {
        let Some(mut fields) = self.table(top, "venue", "the venue") else { return };
        if format < NEWEST_FORMAT {
            self.mistake(fields.line, "`[venue]` needs `format = 2` and `numbering = \"parts\"`");
        }
        show.rig.extend(self.actions(&mut fields, "do", Owner::Venue).unwrap_or_default());
        self.finish(fields);
    }

    fn speaker(&mut self, fields: &mut Fields<'_>) -> Option<Command> {
        self.require(fields, "output");
        self.require(fields, "position");
        let output: Option<Channel> = self.index(fields, "output");
        let position = self.point(fields, "position");
        self.name(fields, output.map(|output| Named::Output(output.index() as u8 + 1)));
        let output = output?;
        self.is_new(fields.line, format!("the loudspeaker of output {output}"));
        Some(StageCommand::Speaker { output, position: Some(position?) }.into())
    }

    fn read_names(
        &mut self,
        names: &mut Fields<'_>,
        key: &'static str,
        most: u8,
        of: fn(u8) -> Named,
    ) {
        let Some(item) = names.get(key) else { return };
        let expected = format!("`{key}` should give names by numbers up to {most}: 1 = \"Name\"");
        let Some(table) = item.as_table_like() else {
            return self.mistake(self.line(item.span(), names.line), expected);
        };
        for (number, name) in table.iter() {
            match (number.parse().ok().filter(|number| (1..=most).contains(number)), name.as_str())
            {
                (Some(number), Some(name)) => _ = self.names.insert(of(number), name.to_owned()),
                _ => self.mistake(self.line(name.span(), names.line), &expected),
            }
        }
    }

    /// Reads an image definition. Levels and delays that are left out come from its position, if
    /// any.
    fn image(&mut self, fields: &mut Fields<'_>) -> Option<ImageDefinition> {
        const LEVELS: &str = "a list of levels in dB, each 0 or less or \"off\"";
        self.require(fields, "number");
        let tracking_number = self.whole(fields, "number", 0..=u32::MAX.into());
        self.name(fields, tracking_number.map(Named::Image));
        let position = self.point(fields, "position");
        let width = self.value(fields, "width", "from 0 to 100 (per cent)", |value| {
            number(value).filter(|width| (0.0..=100.0).contains(width))
        });
        let subspaces = self.set(fields, "subspaces");
        let levels = self.value(fields, "levels", LEVELS, |value| row(value, Decibels::OFF, level));
        let delays =
            self.value(fields, "delays", "a list of delays from 0 to 2500 (ms)", |value| {
                row(value, Delay::ZERO, delay)
            });
        let sends = self.value(fields, "sends", LEVELS, |value| row(value, Decibels::OFF, level));

        let width = width.unwrap_or(0.0) as f32 / 100.0;
        let placed = |position: Point| self.trial_unit.state().stage.image_at(position, width);
        let usual = position.filter(|_| levels.is_none()).map_or(Image::SILENT, placed);
        let image = Image {
            levels: levels.unwrap_or(usual.levels),
            delays: delays.unwrap_or(usual.delays),
            sends: sends.unwrap_or(usual.sends),
        };
        let number = tracking_number?;
        self.is_new(fields.line, format!("image {number}"));
        Some(ImageDefinition { number, image, position, subspaces })
    }
}

/// Reads a list of values for the first outputs or engines. The others get `rest`.
fn row<T: Copy, const N: usize>(
    value: &Value,
    rest: T,
    read: fn(&Value) -> Option<T>,
) -> Option<[T; N]> {
    let mut row = [rest; N];
    for (place, value) in value.as_array()?.iter().enumerate() {
        *row.get_mut(place)? = read(value)?;
    }
    Some(row)
}

fn level(value: &Value) -> Option<Decibels> {
    match value.as_str() {
        Some(word) => word.eq_ignore_ascii_case("off").then_some(Decibels::OFF),
        None => number(value).filter(|&level| level <= 0.0).map(|level| Decibels(level as f32)),
    }
}

fn delay(value: &Value) -> Option<Delay> {
    Delay::new(Time::from_seconds(number(value).filter(|&millis| millis >= 0.0)? / 1000.0))
}
