//! The mixer: a row of strips for the inputs, the outputs or the groups, and the master beside it.

mod channel;
mod group;
mod master;
mod strip;

use egui::{Frame, Panel, ScrollArea, Ui, UiBuilder, vec2};
use haasbox_unit::mixer::{MixCommand, Switch};
use haasbox_unit::{CHANNELS, Channel, Group, Meters, Side};

use crate::context::UiContext;
use crate::theme::{AMBER, GAP};
use crate::widgets::{Button, choice};

/// The gap between two strips.
const STRIP_GAP: f32 = 3.0;

pub(super) struct MixerView {
    /// The side whose strips are shown, or `None` for the groups.
    bank: Option<Side>,
    /// Whether each strip has clipped since its light was last cleared, by side and channel.
    clips: [[bool; CHANNELS]; 2],
}

impl Default for MixerView {
    fn default() -> Self {
        Self { bank: Some(Side::Input), clips: [[false; CHANNELS]; 2] }
    }
}

impl MixerView {
    /// Latches the clip lights. It is called on every frame, so that a clip is not missed while
    /// another view is in front.
    pub(super) fn hold_clips(&mut self, meters: &Meters) {
        let readings = meters.inputs.iter().chain(&meters.outputs);
        for (has_clipped, reading) in self.clips.as_flattened_mut().iter_mut().zip(readings) {
            *has_clipped |= reading.clipped;
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &UiContext) {
        ui.horizontal(|ui| self.toolbar(ui, cx));
        let master = Panel::right("master").frame(Frame::NONE).show_separator_line(false);
        master.resizable(false).exact_size(strip::WIDTH + 2.0 * GAP).show(ui, |ui| {
            let rect = ui.max_rect().with_min_x(ui.max_rect().left() + GAP);
            ui.scope_builder(UiBuilder::new().max_rect(rect), |ui| master::show(ui, cx));
        });

        ui.style_mut().always_scroll_the_only_direction = true;
        let count = if self.bank.is_some() { CHANNELS } else { Group::COUNT };
        ScrollArea::horizontal().id_salt(self.bank).auto_shrink(false).show(ui, |ui| {
            let pitch = strip::WIDTH + STRIP_GAP;
            let (_, row) = ui.allocate_space(vec2(pitch * count as f32, ui.available_height()));
            for index in 0..count {
                let left = row.left() + pitch * index as f32;
                let rect = row.with_min_x(left).with_max_x(left + strip::WIDTH);
                if ui.is_rect_visible(rect) {
                    let builder = UiBuilder::new().id_salt(index).max_rect(rect);
                    self.strip(&mut ui.new_child(builder), cx, index);
                }
            }
        });
    }

    fn toolbar(&mut self, ui: &mut Ui, cx: &UiContext) {
        let banks =
            [(Some(Side::Input), "Inputs"), (Some(Side::Output), "Outputs"), (None, "Groups")];
        self.bank = choice(ui, self.bank, &banks).unwrap_or(self.bank);
        ui.add_space(GAP);
        let state = cx.state();
        Button::new("One solo at a time").on(state.mixer.single_solo).edit(
            ui,
            cx,
            MixCommand::SingleSolo,
        );
        // These buttons are here because a solo or a clip may be out of sight, in another bank.
        let (strips, groups) = (state.mixer.switched(Switch::Solo), state.groups.soloed);
        if (strips.iter().next().is_some() || !groups.is_empty())
            && Button::new("Clear solos").colour(AMBER).on(true).show(ui).clicked()
        {
            cx.operate(MixCommand::Switch { strips, switch: Switch::Solo, on: false });
            cx.operate(haasbox_unit::group::GroupCommand::Solo { groups, on: false });
        }
        if self.clips.as_flattened().contains(&true)
            && Button::new("Clear clips").show(ui).clicked()
        {
            self.clips = Self::default().clips;
        }
    }

    fn strip(&mut self, ui: &mut Ui, cx: &UiContext, index: usize) {
        match (self.bank, Channel::new(index), Group::new(index)) {
            (Some(side), Some(channel), _) => {
                channel::show(ui, cx, side, channel, &mut self.clips[side.index()][index]);
            }
            (None, _, Some(group)) => group::show(ui, cx, group),
            _ => {}
        }
    }
}
