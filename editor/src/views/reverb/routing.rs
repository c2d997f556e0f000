//! An engine's sends from the inputs, or its returns to the outputs.

use egui::{Align2, ScrollArea, Ui, vec2};
use haasbox_unit::reverb::{ReverbChange, ReverbCommand};
use haasbox_unit::{
    CHANNELS, Channel, Channels, Command, Decibels, Engine, Fade, Side, decibels_of,
};

use crate::context::UiContext;
use crate::theme::{self, BODY, QUIET, ROW, TEXT};
use crate::widgets::{Button, Scale, Value, card, paint_text};
use haasbox_show::Change;
use haasbox_unit::value::Property;

const FIELD: f32 = 68.0;
const SPACING: f32 = 4.0;
/// The width that a send's pre/post switch adds to its row.
pub(super) const POST_WIDTH: f32 = 46.0;

struct RoutingList<'a> {
    cx: &'a UiContext<'a>,
    engine: Engine,
    side: Side,
}

pub(super) fn show(ui: &mut Ui, cx: &UiContext, engine: Engine, side: Side) {
    let list = RoutingList { cx, engine, side };
    ui.spacing_mut().item_spacing = egui::Vec2::splat(SPACING);
    card(ui, ["Sends from inputs", "Returns to outputs"][side.index()], |ui| {
        let width = ui.available_width() - ui.spacing().scroll.allocated_width();
        list.row(ui, width, None);
        ui.separator();
        ScrollArea::vertical().id_salt(side).auto_shrink(false).show_rows(
            ui,
            ROW,
            CHANNELS,
            |ui, rows| {
                for index in rows {
                    list.row(ui, width, Channel::new(index));
                }
            },
        );
    });
}

impl RoutingList<'_> {
    /// Shows one channel's row or, for `None`, the row that sets all channels.
    fn row(&self, ui: &mut Ui, width: f32, channel: Option<Channel>) {
        let Self { cx, engine, side } = *self;
        let (state, channels) = (cx.state(), channel.map_or(Channels::ALL, Channels::from));
        let reverb = state.reverbs.engine(engine);
        let kind = ["send", "return"][side.index()];
        let name = match channel {
            Some(channel) => format!("Reverb {engine} {kind} {channel}"),
            None => format!("Reverb {engine} {kind}s"),
        };
        let level = |channel| match side {
            Side::Input => reverb.send_gain(channel, state.now).decibels().0,
            Side::Output => reverb.return_gain(channel, state.now).decibels().0,
        };
        ui.horizontal(|ui| {
            let post_width = if side == Side::Input { POST_WIDTH } else { 0.0 };
            self.label(ui, width - FIELD - SPACING - post_width, channel);
            let first = level(channel.unwrap_or(Channel::FIRST));
            // A double click shuts a send and opens a return, as each usually is.
            let scale = Scale { default: [Scale::CUT.min, 0.0][side.index()], ..Scale::CUT };
            let value = Value::new(&name, first, scale)
                .mixed(channels.iter().any(|channel| level(channel) != first));
            let property = [Property::ReverbSend, Property::ReverbReturn][side.index()];
            let is_manual = !(cx.manual.row(property, engine.index()) & channels).is_empty();
            if let Some(level) = value.manual(is_manual).field(ui, FIELD) {
                self.set(&name, channels, Decibels(level));
            }
            if side == Side::Input {
                self.post_switch(ui, &format!("{name} post-fader"), channels);
            }
        });
    }

    fn label(&self, ui: &mut Ui, width: f32, channel: Option<Channel>) {
        let (_, rect) = ui.allocate_space(vec2(width, ROW));
        let Some(channel) = channel else {
            return paint_text(ui, rect, Align2::LEFT_CENTER, "All 64", theme::bold(13.0), TEXT);
        };
        let (number, rest) = rect.split_left_right_at_x(rect.left() + 16.0);
        paint_text(
            ui,
            number,
            Align2::RIGHT_CENTER,
            &channel.to_string(),
            theme::bold(12.0),
            QUIET,
        );
        let (name, ink) = match self.cx.name(self.side, channel) {
            "" => (format!("{:?} {channel}", self.side), QUIET),
            name => (name.into(), TEXT),
        };
        paint_text(ui, rest.with_min_x(rest.left() + 6.0), Align2::LEFT_CENTER, &name, BODY, ink);
    }

    fn post_switch(&self, ui: &mut Ui, name: &str, inputs: Channels) {
        let old = self.cx.state().reverbs.engine(self.engine).post_fader;
        let is_post = old & inputs == inputs;
        let text = match old & inputs {
            _ if is_post => "Post",
            Channels::NONE => "Pre",
            _ => "Both",
        };
        if Button::new(text)
            .named(name)
            .on(is_post)
            .size(vec2(POST_WIDTH - SPACING, ROW))
            .show(ui)
            .clicked()
        {
            let mut new = old;
            new.set(inputs, !is_post);
            self.cx.change(name, old, new, |inputs| {
                ReverbCommand::Change(self.engine, ReverbChange::PostFader(inputs))
            });
        }
    }

    fn set(&self, name: &str, channels: Channels, level: Decibels) {
        let command = |channels, level| -> Command {
            let change = match self.side {
                Side::Input => ReverbChange::Send { inputs: channels, level, fade: Fade::NONE },
                Side::Output => ReverbChange::Return { outputs: channels, level, fade: Fade::NONE },
            };
            ReverbCommand::Change(self.engine, change).into()
        };
        let reverb = self.cx.state().reverbs.engine(self.engine);
        let levels = [&reverb.sends, &reverb.returns][self.side.index()];
        let restore = |channel: Channel| {
            command(channel.into(), decibels_of(levels[channel.index()].target()))
        };
        let before = channels.iter().map(restore).collect();
        self.cx.make(Change { name: name.into(), before, after: vec![command(channels, level)] });
    }
}
