//! The EQ of one input or output: its curve over its spectrum, and its twelve bands below.

mod bands;
mod channels;
mod graph;
mod handles;
mod spectrum;
mod strip;

use egui::{Align, Frame, Label, Layout, Margin, Panel, RichText, Ui};
use haasbox_unit::eq::StripEq;
use haasbox_unit::{Channel, Channels, Side};

use self::graph::{Graph, RANGES};
use self::strip::ShownStrip;
use crate::context::UiContext;
use crate::theme::{self, GAP};
use crate::widgets::{Button, choice};

const LIST_WIDTH: f32 = 190.0;

pub(super) struct EqView {
    side: Side,
    channel: Channel,
    /// The selected channels run from `channel` to this one. Paste and Clear apply to them all.
    last: Channel,
    graph: Graph,
    copied: Option<StripEq>,
}

impl Default for EqView {
    fn default() -> Self {
        let channel = Channel::FIRST;
        Self { side: Side::Input, channel, last: channel, graph: Graph::default(), copied: None }
    }
}

impl EqView {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &UiContext) {
        // The strip is fixed before the list can change it, so that text being typed goes to the
        // channel that it was begun on.
        let strip = ShownStrip::new(cx, self.side, self.channel);
        cx.bridge.probe(self.side, self.channel);

        let fixed = |panel: Panel, size, margin| {
            panel
                .frame(Frame::NONE.inner_margin(margin))
                .show_separator_line(false)
                .resizable(false)
                .exact_size(size)
        };
        let gap = GAP as i8;
        fixed(Panel::bottom("bands"), bands::HEIGHT + GAP, Margin { top: gap, ..Margin::ZERO })
            .show(ui, |ui| bands::show(ui, &strip, &mut self.graph.handles.chosen));
        fixed(Panel::left("channels"), LIST_WIDTH, Margin { right: gap, ..Margin::ZERO })
            .show(ui, |ui| self.channels(ui, cx));
        ui.horizontal(|ui| self.toolbar(ui, &strip));
        self.graph.show(ui, &strip);
    }

    fn selected(&self) -> Channels {
        Channels::span(self.channel.min(self.last), self.channel.max(self.last))
    }

    fn toolbar(&mut self, ui: &mut Ui, strip: &ShownStrip<'_>) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let texts = RANGES.map(|range| format!("±{range} dB"));
            let ranges: Vec<_> =
                RANGES.into_iter().zip(texts.iter().map(String::as_str)).rev().collect();
            self.graph.range = choice(ui, self.graph.range, &ranges).unwrap_or(self.graph.range);
            ui.add_space(GAP);

            let others = self.selected().iter().count();
            let text = |verb: &str| {
                if others > 1 { format!("{verb} {others} channels") } else { verb.into() }
            };
            if Button::new(&text("Clear")).show(ui).clicked() {
                strip.spread("Clear EQ", self.selected(), &strip::FLAT);
            }
            let paste = if others > 1 { text("Paste to") } else { "Paste".into() };
            let paste = ui.add_enabled_ui(self.copied.is_some(), |ui| Button::new(&paste).show(ui));
            if let Some(copied) = self.copied.filter(|_| paste.inner.clicked()) {
                strip.spread("Paste EQ", self.selected(), &copied);
            }
            if Button::new("Copy").show(ui).clicked() {
                self.copied = Some(strip.eq);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.label(RichText::new(format!("{} EQ", strip.title)).font(theme::bold(15.0)));
                ui.add(
                    Label::new(RichText::new(strip.cx.name(strip.side, strip.channel)).weak())
                        .truncate(),
                );
            });
        });
    }
}
