//! The reverbs: one engine's controls and decay, beside its sends and returns.

mod controls;
mod decay;
mod engines;
mod graphs;
mod routing;

use egui::{Frame, Margin, Panel, Ui};
use haasbox_unit::{Engine, Side};

use crate::context::UiContext;
use crate::theme::GAP;

/// The share of the view's width that the sends take, and the returns, and their bounds in points.
const LIST_SHARE: f32 = 0.18;
const LIST_WIDTHS: (f32, f32) = (200.0, 320.0);

pub(super) struct ReverbView {
    engine: Engine,
    clips: [bool; Engine::COUNT],
}

impl Default for ReverbView {
    fn default() -> Self {
        Self { engine: Engine::FIRST, clips: [false; Engine::COUNT] }
    }
}

impl ReverbView {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &UiContext) {
        // The engine is fixed before a tab can change it, so that text being typed goes to the
        // engine that it was begun on.
        let engine = self.engine;
        ui.spacing_mut().item_spacing.y = GAP;
        self.engines(ui, cx);
        let width = (ui.available_width() * LIST_SHARE).clamp(LIST_WIDTHS.0, LIST_WIDTHS.1).round();
        for (side, width) in [(Side::Output, width), (Side::Input, width + routing::POST_WIDTH)] {
            let frame = Frame::NONE.inner_margin(Margin { left: GAP as i8, ..Margin::ZERO });
            let panel = Panel::right(side).frame(frame).show_separator_line(false).resizable(false);
            panel.exact_size(width + GAP).show(ui, |ui| routing::show(ui, cx, engine, side));
        }
        controls::show(ui, cx, engine);
        graphs::show(ui, cx.state().reverbs.engine(engine));
    }
}
