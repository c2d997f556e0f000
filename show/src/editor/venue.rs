//! Changes what a show says of its venue.

use haasbox_unit::show::ImageDefinition;
use haasbox_unit::stage::Point;
use haasbox_unit::{CHANNELS, Channel, Decibels, Delay};
use toml_edit::{Array, Item, RawString, Table, Value};

use super::writing::{decimal, point, put, row, whole};
use super::{ShowEditor, actions_of, write_actions};
use crate::file::NEWEST_FORMAT;
use crate::{FloorPlan, Named};

impl ShowEditor {
    /// The actions of the table `[venue]`, as they are written.
    pub(crate) fn tuning(&self) -> Vec<String> {
        actions_of(self.document.get("venue"))
    }

    /// Replaces the actions of `[venue]`. That table makes the show one of format 2, in which its
    /// cues keep their order only if it says how they are numbered.
    pub(crate) fn set_tuning(&mut self, actions: &[String]) {
        if !self.document.contains_key("venue") {
            let top = self.document.as_table_mut();
            put(top, "format", Some(NEWEST_FORMAT.into()));
            top.entry("numbering").or_insert(toml_edit::value("parts"));
            let mut venue = Table::new();
            // Tables are printed in the order of their positions, and this one belongs before the
            // cues.
            venue.set_position(Some(0));
            top.insert("venue", Item::Table(venue));
        }
        if let Some(venue) = self.document["venue"].as_table_like_mut() {
            write_actions(venue, actions);
        }
    }

    /// Replaces all the loudspeakers, those of a built-in rig too.
    pub fn set_speakers(&mut self, speakers: &[Option<Point>; CHANNELS]) {
        self.remove_rig();
        for output in Channel::all() {
            self.set_speaker(output, speakers[output.index()]);
        }
    }

    /// Takes the key `rig` out. Its comments move to the end of the file.
    fn remove_rig(&mut self) {
        let Some((key, rig)) = self.document.remove_entry("rig") else { return };
        let around =
            [key.leaf_decor().prefix(), rig.as_value().and_then(|rig| rig.decor().suffix())];
        let lines = around.into_iter().flatten().filter_map(RawString::as_str).flat_map(str::lines);
        let mut end = self.document.trailing().as_str().unwrap_or_default().to_owned();
        for comment in lines.map(str::trim).filter(|line| !line.is_empty()) {
            end += &format!("{comment}\n");
        }
        self.document.set_trailing(end);
    }

    /// Places an output's loudspeaker, or takes it down. The output keeps its name.
    pub fn set_speaker(&mut self, output: Channel, position: Option<Point>) {
        let number = output.index() as i64 + 1;
        match position {
            Some(position) => {
                put(self.entry("speaker", "output", number), "position", Some(point(position)))
            }
            None => {
                let speaker = self.entry("speaker", "output", number);
                let name = speaker.get("name").and_then(Item::as_str).map(str::to_owned);
                self.tables("speaker").retain(|speaker| whole(speaker, "output") != number);
                if let Some(name) = name {
                    self.set_name(Named::Output(number as u8), Some(&name));
                }
            }
        }
    }

    /// Adds an image definition, or replaces the one with its number.
    pub fn set_image(&mut self, definition: &ImageDefinition) {
        let ImageDefinition { number, image, position, subspaces } = definition;
        let level =
            |level: Decibels| if level.0.is_finite() { decimal(level.0) } else { "off".into() };
        let delay = |delay: Delay| Value::from(delay.time().units(1_000_000) as f64 / 1000.0);
        let subspaces: Array =
            subspaces.iter().map(|subspace| subspace.index() as i64 + 1).collect();
        let table = self.entry("image", "number", (*number).into());
        put(table, "position", position.map(point));
        put(table, "subspaces", (!subspaces.is_empty()).then(|| subspaces.into()));
        put(table, "levels", Some(row(&image.levels, Decibels::OFF, level)));
        put(table, "delays", Some(row(&image.delays, Delay::ZERO, delay)));
        put(table, "sends", Some(row(&image.sends, Decibels::OFF, level)));
    }

    /// Takes an image definition out.
    pub fn remove_image(&mut self, number: u32) {
        self.tables("image").retain(|image| whole(image, "number") != i64::from(number));
    }

    /// Puts an image definition elsewhere on the plan. One that states its levels keeps them.
    pub fn move_image(&mut self, number: u32, position: Point) {
        put(self.entry("image", "number", number.into()), "position", Some(point(position)));
    }

    /// Sets the drawing under the stage, or takes it away.
    pub fn set_floor_plan(&mut self, plan: Option<&FloorPlan>) {
        let Some(plan) = plan else { return drop(self.document.remove("floor_plan")) };
        let item = self.document.entry("floor_plan").or_insert_with(toml_edit::table);
        if let Some(table) = item.as_table_like_mut() {
            put(table, "picture", Some(plan.picture.as_str().into()));
            put(table, "corner", Some(plan.corner.into_iter().map(decimal).collect()));
            put(table, "width", Some(decimal(plan.width)));
        }
    }
}
