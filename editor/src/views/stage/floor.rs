//! The drawing under the plan, which is read on a thread of its own.

use std::path::PathBuf;

use egui::{Color32, Painter, Rect, TextureHandle, TextureOptions, Ui, pos2, vec2};
use haasbox_show::{FloorPlan, ShowEdit};

use super::panner::METRES;
use super::picture::{self, PictureError, PictureLoader};
use crate::context::UiContext;
use crate::theme::{AMBER, GAP};
use crate::widgets::viewport::Viewport;
use crate::widgets::{Button, Scale, Taper, Value, caption, is_mid_gesture, item, labelled};

const WIDTH: Scale =
    Scale { decimals: 2, taper: Taper::Logarithmic, ..Scale::linear(1.0, 2000.0, 20.0, "m") };
/// The picture is tinted dim enough for everything on the plan to stand out.
const TINT: Color32 = Color32::from_rgba_premultiplied(0x46, 0x50, 0x5E, 0);
/// How often the folder is looked through while its pictures are listed, in seconds.
const RELISTING: f64 = 2.0;

#[derive(Default)]
pub(super) struct FloorPicture {
    /// The floor plan as the show has it, or as a drag in progress is about to leave it.
    plan: Option<FloorPlan>,
    path: Option<PathBuf>,
    /// Only one picture loads at a time, so that a large one is not in memory many times over.
    loader: Option<PictureLoader>,
    texture: Option<Result<TextureHandle, PictureError>>,
    /// The pictures in the show's folder, and when they were listed.
    pictures: Option<(f64, Vec<String>)>,
}

impl FloorPicture {
    pub(super) fn catch_up(&mut self, ui: &Ui, cx: &UiContext) {
        if !ui.input(is_mid_gesture) {
            self.plan = cx.document.file().and_then(|file| file.floor_plan.clone());
        }
        let path = cx.document.path().zip(self.plan.as_ref());
        let path = path.map(|(show, plan)| show.with_file_name(&plan.picture));
        if path != self.path {
            if let Some(loader) = &self.loader {
                loader.cancel();
            }
            (self.path, self.texture) = (path, None);
        }
        if let Some(mut loader) = self.loader.take_if(|loader| loader.is_finished()) {
            let load = |image| ui.ctx().load_texture("floor plan", image, TextureOptions::LINEAR);
            self.texture = loader.finish().map(|read| read.map(load));
        }
        if self.texture.is_none() && self.loader.is_none() {
            let largest = ui.input(|input| input.max_texture_side);
            self.loader = self.path.clone().map(|path| PictureLoader::start(path, largest));
        }
    }

    /// Where the picture is, in metres.
    pub(super) fn extent(&self) -> Option<Rect> {
        let (plan, texture) = self.plan.as_ref().zip(self.texture.as_ref()?.as_ref().ok())?;
        Some(Rect::from_min_size(
            plan.corner.into(),
            vec2(plan.width, plan.width / texture.aspect_ratio()),
        ))
    }

    pub(super) fn paint(&self, painter: &Painter, viewport: Viewport) {
        if let (Some(extent), Some(Ok(texture))) = (self.extent(), &self.texture) {
            let rect =
                Rect::from_two_pos(viewport.to_window(extent.min), viewport.to_window(extent.max));
            painter.image(
                texture.id(),
                rect,
                Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
                TINT,
            );
        }
    }

    pub(super) fn settings(&mut self, ui: &mut Ui, cx: &UiContext) {
        let Some(folder) = cx.document.path().and_then(|path| path.parent()) else {
            ui.label("Save the show first. A PNG or JPEG in the same folder can then lie under the plan.");
            return;
        };
        let mut plan = self.plan.clone();
        if let Some(FloorPlan { corner, width, .. }) = &mut plan {
            labelled(ui, "Width", |ui| {
                *width =
                    Value::new("Floor plan width", *width, WIDTH).field(ui, 76.0).unwrap_or(*width)
            });
            labelled(ui, "Bottom left", |ui| {
                for (metres, name) in corner.iter_mut().zip(["Floor plan x", "Floor plan y"]) {
                    *metres = Value::new(name, *metres, METRES).field(ui, 76.0).unwrap_or(*metres);
                }
            });
            match (&self.texture, self.extent()) {
                (Some(Err(problem)), _) => ui.colored_label(AMBER, problem.to_string()),
                (_, Some(extent)) => {
                    ui.weak(format!("It covers {:.1} by {:.1} m.", extent.width(), extent.height()))
                }
                _ => ui.weak("Reading the picture…"),
            };
            plan.take_if(|_| Button::new("No floor plan").show(ui).clicked());
            ui.add_space(GAP);
        }

        caption(ui, "Pictures in the show's folder");
        let now = ui.input(|input| input.time);
        self.pictures.take_if(|(listed, _)| now - *listed > RELISTING);
        let (_, pictures) = self.pictures.get_or_insert_with(|| (now, picture::list(folder)));
        if pictures.is_empty() {
            ui.weak(format!(
                "Put a PNG or JPEG, with the stage at the top, in {}.",
                folder.display()
            ));
        }
        for picture in pictures.iter() {
            if item(ui, picture, "", plan.as_ref().is_some_and(|plan| plan.picture == *picture))
                .clicked()
            {
                let (corner, width) =
                    plan.map_or(([-10.0; 2], WIDTH.default), |plan| (plan.corner, plan.width));
                plan = Some(FloorPlan { picture: picture.clone(), corner, width });
            }
        }
        if plan != self.plan {
            self.plan.clone_from(&plan);
            cx.edit_show(ShowEdit::FloorPlan(plan));
        }
    }
}
