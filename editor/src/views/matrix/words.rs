//! Crosspoints in words.

use haasbox_unit::mixer::Switch;
use haasbox_unit::{Gain, Side};

use super::{Cell, Quantity, Selection};
use crate::context::UiContext;
use crate::widgets::Scale;

/// Names the selected channels of one side, such as "Input 3 (Ariel)" or "Outputs 1–8".
pub(super) fn channels(cx: &UiContext, selection: Selection, side: Side) -> String {
    let (first, last) = selection.ends(side);
    match cx.name(side, first) {
        _ if first != last => format!("{side:?}s {first}–{last}"),
        "" => format!("{side:?} {first}"),
        name => format!("{side:?} {first} ({name})"),
    }
}

pub(super) fn route(cx: &UiContext, selection: Selection) -> String {
    let [from, to] = Side::BOTH.map(|side| channels(cx, selection, side));
    format!("{from} to {}", to.replacen('O', "o", 1))
}

/// Describes one crosspoint in full, including why it may not be heard.
pub(super) fn reading(cx: &UiContext, cell: Cell) -> String {
    let (state, Cell { input, output }) = (cx.state(), cell);
    let (mixer, point) = (&state.mixer, state.mixer.crosspoint(input, output));
    let targets = [
        (Quantity::Level, point.level.target().decibels().0),
        (Quantity::Delay, Scale::millis(point.delay.target())),
    ];
    let mut parts = Vec::from(targets.map(|(quantity, target)| {
        let [now, target] =
            [quantity.value(state, cell), target].map(|value| quantity.scale().text(value));
        if now == target { now } else { format!("{now} going to {target}") }
    }));
    let path = mixer.path_delay(input, output).at(state.now);
    if mixer.path_delay(input, output).target() != point.delay.target() {
        parts.push(format!("{} in all", Scale::DELAY.text(Scale::millis(path))));
    }
    if point.inverted {
        parts.push("inverted".into());
    }
    for (side, name) in Side::BOTH.into_iter().zip(["input", "output"]) {
        if mixer.switched(Switch::Mute).side(side).contains(cell.channel(side)) {
            parts.push(format!("{name} muted"));
        } else if mixer.strip_gain(side, cell.channel(side), state.now) == Gain::OFF {
            parts.push(format!("{name} fader down"));
        }
    }
    format!("{}: {}", route(cx, cell.into()), parts.join(", "))
}
