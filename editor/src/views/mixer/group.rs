//! A group's strip.

use egui::Ui;
use haasbox_show::Named;
use haasbox_unit::group::GroupCommand;
use haasbox_unit::{Decibels, Fade, Group, Side};

use super::strip;
use crate::context::UiContext;
use crate::theme::{AMBER, RED};

pub(super) fn show(ui: &mut Ui, cx: &UiContext, group: Group) {
    let (state, groups, title) = (cx.state(), group.into(), format!("Group {group}"));
    let members = state.device.settings.groups.members[group.index()];
    let summary = match Side::BOTH.map(|side| members.side(side).iter().count()) {
        [0, 0] => "empty".into(),
        [inputs, 0] => format!("{inputs} in"),
        [0, outputs] => format!("{outputs} out"),
        [inputs, outputs] => format!("{inputs} in, {outputs} out"),
    };
    let named = Named::Group(group.index() as u8 + 1);
    strip::frame(ui, cx, &title, (cx.group_name(group), Some(named)), |ui| {
        ui.vertical_centered(|ui| ui.weak(summary));
        ui.horizontal(|ui| {
            strip::switch("M", &format!("{title} mute"), RED, 2)
                .on(state.groups.muted.contains(group))
                .edit(ui, cx, |on| GroupCommand::Mute { groups, on });
            strip::switch("S", &format!("{title} solo"), AMBER, 2)
                .on(state.groups.soloed.contains(group))
                .edit(ui, cx, |on| GroupCommand::Solo { groups, on });
        });
        let set =
            |level: Decibels| GroupCommand::Level { groups, level: level.into(), fade: Fade::NONE };
        strip::level(ui, cx, &format!("{title} level"), state.groups.gain(group, state.now), set);
    });
}
