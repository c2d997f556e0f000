//! The Source plugin's window: what its track feeds, the plan with its source to drag, and its
//! parameters.

mod fields;
mod mismatch;
mod plan;

use std::panic::{AssertUnwindSafe, catch_unwind};

use egui::{CentralPanel, Context, Frame, Label, Panel, RichText, Ui, Vec2, vec2};
use haasbox_feed::{Control, Remedy, SourceStatus};

use self::mismatch::Mismatch;
use self::plan::SourcePlan;
use crate::theme::{self, AMBER, GAP, GREEN, GROUND, PANEL};
use crate::widgets::{Button, is_mid_gesture};
use crate::{FRAME, window};

/// One of a Source's parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SourceSetting {
    /// The input's number, or 0 for any that is free.
    Input,
    /// 1 if it feeds two inputs, and 0 if one.
    Stereo,
    /// The metres between the two sources of a stereo track.
    Spread,
    /// 1 if the host has bypassed it. The window has no field for this.
    Bypass,
    /// A value of its inputs.
    Control(Control),
}

/// A Source plugin, as its window sees it.
pub trait SourceHost: Send {
    /// What it feeds now, and what its user should know.
    fn status(&mut self) -> SourceStatus;
    /// The value of a parameter.
    fn get(&self, setting: SourceSetting) -> f32;
    /// The user has moved a parameter. Moves follow each other until the gesture ends.
    fn set(&mut self, setting: SourceSetting, value: f32);
    /// Sets a control of its inputs to its parameter's value, though that has not changed.
    fn resend(&mut self, control: Control);
    /// The user has let go, if they held anything.
    fn end_gesture(&mut self);
    /// The user has chosen what a notice offered.
    fn apply_remedy(&mut self, remedy: Remedy);
}

/// A Source's open window. A panic in it leaves a message, and does not reach the host.
pub struct SourceEditor {
    host: Box<dyn SourceHost>,
    plan: SourcePlan,
    mismatch: Mismatch,
    has_failed: bool,
    is_typing: bool,
}

impl SourceEditor {
    /// The size at which the window first opens, in points.
    pub const USUAL: Vec2 = vec2(440.0, 580.0);
    /// The least room in which it can be used.
    pub const SMALLEST: Vec2 = vec2(440.0, 460.0);

    /// Gives `context` the editor's fonts and colours, which take effect with its next frame.
    pub fn new(context: &Context, host: impl SourceHost + 'static) -> Self {
        theme::install(context);
        window::ignore_stray_keys(context);
        let (plan, mismatch) = Default::default();
        Self { host: Box::new(host), plan, mismatch, has_failed: false, is_typing: false }
    }

    /// Draws a frame, and carries out what the user did in it.
    pub fn ui(&mut self, ui: &mut Ui) {
        if self.has_failed {
            ui.colored_label(
                AMBER,
                "This window has stopped. Close it and open it again. The sound carries on.",
            );
        } else {
            self.has_failed = catch_unwind(AssertUnwindSafe(|| self.draw(ui))).is_err();
        }
        self.is_typing = ui.ctx().text_edit_focused();
        ui.ctx().request_repaint_after(FRAME);
    }

    /// Whether the user was typing in a field at the last frame, so that every key is the window's.
    pub fn is_typing(&self) -> bool {
        self.is_typing
    }

    fn draw(&mut self, ui: &mut Ui) {
        let (status, host) = (self.host.status(), &mut *self.host);
        let bar =
            |panel: Panel| panel.frame(Frame::new().fill(PANEL).inner_margin(GAP)).resizable(false);
        bar(Panel::top("track")).show(ui, |ui| heading(ui, &status, host));
        bar(Panel::bottom("fields")).show(ui, |ui| fields::show(ui, host));
        let page = CentralPanel::no_frame().frame(Frame::new().fill(GROUND).inner_margin(GAP));
        page.show(ui, |ui| {
            for notice in &status.notices {
                ui.add(Label::new(RichText::new(&notice.text).color(AMBER)).wrap());
                if let Some(remedy) = notice.remedy
                    && Button::new(remedy.label()).show(ui).clicked()
                {
                    host.apply_remedy(remedy);
                }
            }
            self.mismatch.show(ui, &status, host);
            self.plan.show(ui, &status, host);
        });
        if !ui.input(is_mid_gesture) {
            host.end_gesture();
        }
    }
}

fn heading(ui: &mut Ui, status: &SourceStatus, host: &mut dyn SourceHost) {
    let name = if status.name.is_empty() { "Haasbox Source" } else { &status.name };
    egui::Sides::new().shrink_left().truncate().show(
        ui,
        |ui| ui.heading(name),
        |ui| match status.inputs {
            Some(inputs) => ui.colored_label(GREEN, format!("Feeds {inputs}")),
            None => ui.colored_label(AMBER, "Feeds nothing"),
        },
    );
    fields::routing(ui, host);
}
