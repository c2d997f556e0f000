//! An input's or an output's strip.

use egui::{Grid, Popup, PopupCloseBehavior, Role, Ui, WidgetInfo, vec2};
use haasbox_feed::Track;
use haasbox_unit::group::GroupCommand;
use haasbox_unit::mixer::{MixCommand, Source, Switch};
use haasbox_unit::{CHANNELS, Channel, Decibels, Fade, Group, Side, Strips};

use super::strip;
use crate::context::{UiContext, named};
use crate::theme::{ACCENT, AMBER, GREEN, RED, ROW};
use crate::widgets::{Button, Scale, Value, caption, meter};

const SWITCHES: [(Switch, &str, &str, egui::Color32); 3] = [
    (Switch::Mute, "M", "mute", RED),
    (Switch::Solo, "S", "solo", AMBER),
    (Switch::Invert, "Ø", "polarity", ACCENT),
];
const PATCH: Scale = Scale { decimals: 0, ..Scale::linear(0.0, CHANNELS as f32, 0.0, "") };

pub(super) fn show(
    ui: &mut Ui,
    cx: &UiContext,
    side: Side,
    channel: Channel,
    has_clipped: &mut bool,
) {
    let (state, strips) = (cx.state(), Strips::on(side, channel));
    let title = format!("{side:?} {channel}");
    strip::frame(ui, cx, &title, (cx.name(side, channel), Some(named(side, channel))), |ui| {
        let width = ui.available_width();
        if side == Side::Input {
            sources(ui, cx, &title, channel);
        }
        strip::caption(ui, "Delay");
        let delay = Scale::millis(state.mixer.strip(side, channel).delay);
        Value::new(&format!("{title} delay"), delay, Scale::DELAY).edit(ui, cx, width, |millis| {
            MixCommand::Delay { strips, delay: Scale::delay(millis) }
        });
        groups(ui, cx, &title, side, channel);
        ui.horizontal(|ui| {
            for (switch, text, name, colour) in SWITCHES {
                strip::switch(text, &format!("{title} {name}"), colour, SWITCHES.len())
                    .on(state.mixer.switched(switch).side(side).contains(channel))
                    .edit(ui, cx, |on| MixCommand::Switch { strips, switch, on });
            }
        });
        let gain = state.mixer.strip_gain(side, channel, state.now);
        let set =
            |level: Decibels| MixCommand::Level { strips, level: level.into(), fade: Fade::NONE };
        let place = strip::level(ui, cx, &format!("{title} level"), gain, set);
        let meters = &cx.unit.snapshot.meters;
        let reading = [&meters.inputs, &meters.outputs][side.index()][channel.index()];
        meter(ui, place, &title, reading, has_clipped);
    });
}

/// Shows the source mix. The network source's fader is in the menu that patches it.
fn sources(ui: &mut Ui, cx: &UiContext, title: &str, input: Channel) {
    let (state, width) = (cx.state(), ui.available_width());
    let fader = |ui: &mut Ui, source: Source, width| {
        let name = format!("{title} {source:?} source");
        let level = state.mixer.source_gain(input, source, state.now).decibels().0;
        Value::new(&name, level, Scale::LEVEL).edit(ui, cx, width, |level| {
            let level = Decibels(level).into();
            MixCommand::SourceLevel { inputs: input.into(), source, level, fade: Fade::NONE }
        });
    };
    match cx.sources.track(input) {
        Some(track) => track_caption(ui, title, track),
        None => strip::caption(ui, "Live"),
    }
    fader(ui, Source::Live, width);
    strip::caption(ui, "Playback");
    fader(ui, Source::Playback, width);
    let patch = state.mixer.sources[input.index()].patch;
    let text = patch.map_or("Network".into(), |from| format!("Net {from}"));
    let name = format!("{title} network");
    let button =
        Button::new(&text).named(&name).on(patch.is_some()).size(vec2(width, ROW)).show(ui);
    Popup::menu(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        caption(ui, "From host input (0 for none)");
        let number = patch.map_or(0.0, |from| from.index() as f32 + 1.0);
        Value::new(&format!("{title} patch"), number, PATCH).edit(ui, cx, 120.0, |number| {
            MixCommand::Patch { input, from: Channel::numbered(number as usize) }
        });
        caption(ui, "Level");
        fader(ui, Source::Network, 120.0);
    });
}

/// Names the track that a Source plugin adds to the live input, over that input's fader.
fn track_caption(ui: &mut Ui, title: &str, track: &Track) {
    let name = if track.name.is_empty() { "A track" } else { &track.name };
    let (text, colour) = match track.problem {
        Some(_) => (format!("! {name}"), AMBER),
        None => (name.into(), GREEN),
    };
    let response = strip::coloured_caption(ui, &text, colour);
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Label, true, format!("{title} is fed by {name}"))
    });
    let usual = || format!("{name} feeds {}, through Haasbox Source.", track.inputs);
    response.on_hover_text(track.problem.clone().unwrap_or_else(usual));
}

/// Shows a button that lists the strip's groups, and opens a menu to change them.
fn groups(ui: &mut Ui, cx: &UiContext, title: &str, side: Side, channel: Channel) {
    let members = &cx.state().device.settings.groups.members;
    let is_in = |group: &Group| members[group.index()].side(side).contains(channel);
    let numbers: Vec<_> = Group::all().filter(is_in).map(|group| group.to_string()).collect();
    let text =
        if numbers.is_empty() { "Groups".into() } else { format!("G {}", numbers.join(" ")) };
    let (name, size) = (format!("{title} groups"), vec2(ui.available_width(), ROW));
    let button = Button::new(&text).named(&name).size(size).show(ui);
    Popup::menu(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        caption(ui, &name);
        Grid::new("groups").spacing([3.0; 2]).min_col_width(0.0).show(ui, |ui| {
            for group in Group::all() {
                let (text, name) = (group.to_string(), format!("{title} in group {group}"));
                let button =
                    Button::new(&text).named(&name).on(is_in(&group)).size(vec2(30.0, ROW));
                // `Leave` is not used, because as on an AudioBox it would also move the group's
                // fader.
                button.edit(ui, cx, |on| {
                    let mut members = members[group.index()];
                    members.set(Strips::on(side, channel), on);
                    GroupCommand::Members { groups: group.into(), members }
                });
                if group.index() % 8 == 7 {
                    ui.end_row();
                }
            }
        });
    });
}
