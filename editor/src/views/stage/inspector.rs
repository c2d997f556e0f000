//! The inspector: the fields of the object that is chosen on the plan.

use egui::{Align2, Label, RichText, Role, Sense, Ui, WidgetInfo, vec2};
use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::image::{Image, ImageCommand};
use haasbox_unit::mixer::MixCommand;
use haasbox_unit::stage::{Method, Point, StageCommand, Subspace};
use haasbox_unit::{Channel, Decibels, Fade, Side, Strips};

use super::object::StageObject;
use super::panner::{coordinates, in_words};
use crate::context::UiContext;
use crate::theme::{ACCENT, BODY, GAP, QUIET, ROW, TEXT};
use crate::widgets::{Button, Scale, Text, Value, caption, choice, labelled, paint_text};

const FIELD: f32 = 70.0;
const WIDTH: Scale = Scale { decimals: 0, ..Scale::linear(0.0, 100.0, 0.0, "%") };
const SUBSPACE: Scale =
    Scale { decimals: 0, ..Scale::linear(1.0, Subspace::COUNT as f32, 1.0, "") };
const YAW: Scale = Scale { decimals: 0, ..Scale::linear(-180.0, 180.0, 0.0, "°") };

pub(super) fn advice(ui: &mut Ui, cx: &UiContext) {
    ui.label(match cx.state().stage.speakers.iter().any(Option::is_some) {
        false => "There are no loudspeakers yet. Choose a rig, or add them one by one. Then add a source and drag it.",
        true => "Click anything on the plan to see its values, or drag it.",
    });
    ui.add_space(GAP);
    ui.weak("Squares are loudspeakers, and discs are sources: inputs whose levels and delays follow their place. Diamonds are the show's image definitions. The head is the seat of the headphone preview.");
    ui.add_space(GAP);
    ui.weak("The wheel zooms, and a drag on the floor slides the plan.");
}

/// Shows an object's fields, and returns the position that the user has just typed.
pub(super) fn show(
    ui: &mut Ui,
    cx: &UiContext,
    object: StageObject,
    position: Option<Point>,
) -> Option<Point> {
    ui.horizontal(|ui| {
        ui.heading(match object {
            StageObject::Source(input) => format!("Source on input {input}"),
            StageObject::Speaker(output) => format!("Loudspeaker on output {output}"),
            StageObject::Image(number) => format!("Image definition {number}"),
            StageObject::Seat => "The listener".into(),
        });
        ui.add_space(ui.available_width() - FIELD);
        if object != StageObject::Seat
            && Button::new("Remove").size(vec2(FIELD, ROW)).show(ui).clicked()
        {
            object.place(cx, None);
        }
    });
    if let Some(named) = object.named() {
        let name = labelled(ui, "Name", |ui| {
            Text::new("Name", object.name(cx)).show(ui, ui.available_width())
        });
        if let Some(name) = name {
            cx.rename(named, name);
        }
    }
    let moved =
        labelled(ui, "x, y, z", |ui| coordinates(ui, "Position", position.unwrap_or_default()));
    match object {
        StageObject::Speaker(output) => level(ui, cx, Side::Output, output),
        StageObject::Source(input) => source(ui, cx, input),
        StageObject::Seat => seat(ui, cx),
        StageObject::Image(_) => labelled(ui, "Levels", |ui| {
            if Button::new("Compute from the geometry").show(ui).clicked() {
                object.compute(cx, position.unwrap_or_default());
            }
        }),
    }
    if let Some(row) = object.row(cx) {
        feeds(ui, cx, &row);
    }
    moved
}

fn level(ui: &mut Ui, cx: &UiContext, side: Side, channel: Channel) {
    let name = format!("{side:?} {channel} level");
    let level = cx.state().mixer.strip_gain(side, channel, cx.state().now).decibels();
    let strips = Strips::on(side, channel);
    labelled(ui, "Level", |ui| {
        let set =
            |level| MixCommand::Level { strips, level: Decibels(level).into(), fade: Fade::NONE };
        Value::new(&name, level.0, Scale::LEVEL).edit(ui, cx, FIELD, set);
    });
}

fn source(ui: &mut Ui, cx: &UiContext, input: Channel) {
    let (state, inputs) = (cx.state(), input.into());
    let source = &state.stage.sources[input.index()];
    let name = |what| format!("Source {input} {what}");
    ui.horizontal(|ui| {
        level(ui, cx, Side::Input, input);
        ui.add_sized([FIELD, ROW], Label::new(RichText::new("Width").color(QUIET)));
        let set = |percent| StageCommand::Width { inputs, width: percent / 100.0 };
        Value::new(&name("width"), 100.0 * source.width, WIDTH).edit(ui, cx, FIELD, set);
    });
    labelled(ui, "Pan by", |ui| {
        let set = |method| StageCommand::Method { inputs, method };
        let images = if source.method == Method::Geometry {
            Method::Images(Subspace::FIRST)
        } else {
            source.method
        };
        let methods = [(Method::Geometry, "Geometry"), (images, "Images")];
        if let Some(new) = choice(ui, source.method, &methods) {
            cx.change(&name("method"), source.method, new, set);
        }
        if let Method::Images(subspace) = source.method {
            let numbered = |number: f32| {
                Subspace::numbered(number.round() as usize).unwrap_or(Subspace::FIRST)
            };
            let set = |number| set(Method::Images(numbered(number)));
            Value::new(&name("subspace"), subspace.index() as f32 + 1.0, SUBSPACE)
                .edit(ui, cx, 44.0, set);
        }
    });
    labelled(ui, "Loudspeakers", |ui| {
        let subset = StageCommand::Subset { inputs, outputs: source.subset };
        in_words(ui, cx, &name("loudspeakers"), subset, 3);
    });
    labelled(ui, "Tracker", |ui| {
        let enabled = state.tracking.enabled;
        Button::new("Follow")
            .named(&name("tracking"))
            .on(enabled.contains(input))
            .size(vec2(FIELD, ROW))
            .edit(ui, cx, |on| {
                ImageCommand::Tracking(if on { enabled | inputs } else { enabled & !inputs })
            });
        let tracker = state.stage.trackers.followed[input.index()];
        in_words(ui, cx, &name("tracker"), StageCommand::Follow { input, tracker }, 4);
    });
}

fn seat(ui: &mut Ui, cx: &UiContext) {
    let state = cx.state();
    labelled(ui, "Facing left by", |ui| {
        let set = |yaw| StageCommand::Face([Some(yaw), None, None]);
        Value::new("Seat facing", state.stage.listener.facing.yaw, YAW).edit(ui, cx, FIELD, set);
    });
    labelled(ui, "Headphones", |ui| {
        let preview = Button::new("Preview").on(state.headphones.on).size(vec2(FIELD, ROW));
        preview.edit(ui, cx, HeadphonesCommand::Enable);
        let set = |level| HeadphonesCommand::Level(Decibels(level));
        Value::new("Preview level", state.headphones.level.0, Scale::PREVIEW)
            .edit(ui, cx, FIELD, set);
    });
    ui.weak("The preview puts all the loudspeakers, as heard from this seat, on outputs 1 and 2 in place of their own sound.");
}

/// Lists the level and delay to each loudspeaker, and to any other output that is fed.
fn feeds(ui: &mut Ui, cx: &UiContext, row: &Image) {
    ui.add_space(GAP / 2.0);
    caption(ui, "What each loudspeaker gets");
    ui.spacing_mut().item_spacing.y = 0.0;
    let is_rigged = |output: Channel| cx.state().stage.speakers[output.index()].is_some();
    for output in
        Channel::all().filter(|&output| is_rigged(output) || !row.levels[output.index()].is_off())
    {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::hover());
        if !ui.is_rect_visible(rect) {
            continue;
        }
        let level = row.levels[output.index()].0;
        let [decibels, millis] = [
            Scale::LEVEL.text(level),
            Scale::DELAY.text(Scale::millis(row.delays[output.index()])),
        ];
        response.widget_info(|| {
            WidgetInfo::labeled(
                Role::Label,
                true,
                format!("Output {output} gets {decibels}, {millis}"),
            )
        });
        let (left, delay) = rect.split_left_right_at_x(rect.right() - 84.0);
        let (name, bar) = left.split_left_right_at_x(left.right() - 110.0);
        let end = bar.lerp_inside([(1.0 + level / 48.0).clamp(0.0, 1.0), 0.0]).x;
        ui.painter().rect_filled(
            bar.shrink2(vec2(0.0, 2.0)).with_max_x(end),
            2,
            ACCENT.gamma_multiply(0.3),
        );
        let title = format!("{output}  {}", cx.name(Side::Output, output));
        paint_text(ui, name, Align2::LEFT_CENTER, &title, BODY, QUIET);
        paint_text(ui, bar, Align2::RIGHT_CENTER, &decibels, BODY, TEXT);
        paint_text(ui, delay, Align2::RIGHT_CENTER, &millis, BODY, TEXT);
    }
}
