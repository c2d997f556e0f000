//! The stage: a plan of the room, and beside it whatever is chosen on the plan.

mod floor;
mod inspector;
mod marks;
mod object;
mod panner;
mod picture;
mod plan;

use egui::{Frame, Margin, Panel, ScrollArea, Ui};
use haasbox_unit::stage::{Point, Rig, StageCommand};
use haasbox_unit::{Channel, Command};

use self::object::StageObject;
use crate::context::UiContext;
use crate::labels::rig_name;
use crate::theme::GAP;
use crate::widgets::{Button, card, choice, is_mid_gesture, item, menu};
use haasbox_show::Change;

const SIDE_WIDTH: f32 = 364.0;

#[derive(Default)]
pub(super) struct StageView {
    chosen: Option<StageObject>,
    page: Page,
    plan: plan::PlanView,
    floor: floor::FloorPicture,
    /// The object that is being dragged, and where to. The show is told only when it is let go.
    held: Option<(StageObject, Point)>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Page {
    #[default]
    Chosen,
    Panner,
    Floor,
}

impl StageView {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &UiContext) {
        self.held.take_if(|_| !ui.input(is_mid_gesture));
        self.floor.catch_up(ui, cx);
        // An object that has just been added reaches the unit a frame or two later, so it stays
        // chosen although it does not exist yet.
        let (before, mut moved) = (self.chosen, None);
        let chosen = self.chosen.filter(|object| object.exists(cx));

        let frame = Frame::new().inner_margin(Margin { left: GAP as i8, ..Margin::ZERO });
        let side = Panel::right("stage").frame(frame).show_separator_line(false);
        side.resizable(false).exact_size(SIDE_WIDTH).show(ui, |ui| {
            let pages = [
                (Page::Chosen, "Selection"),
                (Page::Panner, "Panner"),
                (Page::Floor, "Floor plan"),
            ];
            self.page = choice(ui, self.page, &pages).unwrap_or(self.page);
            card(ui, "", |ui| {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    match (self.page, chosen) {
                        (Page::Chosen, Some(object)) => {
                            moved = inspector::show(ui, cx, object, self.place_of(cx, object))
                                .map(|to| (object, to));
                        }
                        (Page::Chosen, None) => inspector::advice(ui, cx),
                        (Page::Panner, _) => panner::show(ui, cx),
                        (Page::Floor, _) => self.floor.settings(ui, cx),
                    }
                });
            });
        });
        ui.horizontal(|ui| self.toolbar(ui, cx));
        let objects: Vec<_> = StageObject::all(cx)
            .filter_map(|object| Some((object, self.place_of(cx, object)?)))
            .collect();
        let dragged = self.plan.show(ui, cx, &objects, &self.floor, &mut self.chosen);

        if let Some((object, to)) = moved.or(dragged) {
            object.place(cx, Some(to));
            self.held = Some((object, to));
        }
        if self.chosen != before && self.chosen.is_some() {
            self.page = Page::Chosen;
        }
    }

    fn place_of(&self, cx: &UiContext, object: StageObject) -> Option<Point> {
        self.held
            .filter(|&(held, _)| held == object)
            .map(|(_, place)| place)
            .or_else(|| object.position(cx))
    }

    fn toolbar(&mut self, ui: &mut Ui, cx: &UiContext) {
        menu(ui, "Rig", 200.0, |ui| {
            for rig in Rig::ALL.map(Some).into_iter().chain([None]) {
                if item(ui, rig.map_or("No loudspeakers", rig_name), "", false).clicked() {
                    replace_rig(cx, rig);
                }
            }
        });
        let free = |of: fn(Channel) -> StageObject| {
            Channel::all().map(of).find(|object| !object.exists(cx))
        };
        let image = (1..).map(StageObject::Image).find(|object| !object.exists(cx));
        for (text, new) in [
            ("Add loudspeaker", free(StageObject::Speaker)),
            ("Add source", free(StageObject::Source)),
            ("Add image", image),
        ] {
            let button = ui.add_enabled_ui(new.is_some(), |ui| Button::new(text).show(ui)).inner;
            if let Some(new) = new.filter(|_| button.clicked()) {
                new.place(cx, Some(self.plan.free_place(cx)));
                self.chosen = Some(new);
            }
        }
        ui.add_space(GAP);
        menu(ui, "Select", 260.0, |ui| {
            ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
                for object in StageObject::all(cx) {
                    if item(ui, &object.to_string(), object.name(cx), false).clicked() {
                        self.chosen = Some(object);
                    }
                }
            });
        });
        if Button::new("Fit").named("Fit the plan to the window").show(ui).clicked() {
            self.plan = plan::PlanView::default();
        }
    }
}

/// Replaces the loudspeakers, in the unit and in the show.
fn replace_rig(cx: &UiContext, rig: Option<Rig>) {
    let old = Channel::all().zip(cx.state().stage.speakers);
    let before =
        old.map(|(output, position)| Command::from(StageCommand::Speaker { output, position }));
    let after = vec![StageCommand::Rig(rig).into()];
    cx.make(Change { name: "The rig".into(), before: before.collect(), after });
}
