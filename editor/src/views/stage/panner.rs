//! How positions become levels and delays, and how a tracking system is tied to the room.

use egui::Ui;
use haasbox_protocol::words::{self, Words};
use haasbox_unit::stage::{PannerSetting, Point, StageCommand};
use haasbox_unit::{Command, Decibels, Time};

use crate::context::UiContext;
use crate::theme::GAP;
use crate::widgets::{Scale, Taper, Text, Value, caption, labelled};

const FIELD: f32 = 70.0;
pub(super) const METRES: Scale = Scale {
    decimals: 2,
    taper: Taper::Centred,
    ..Scale::linear(-Point::LIMIT, Point::LIMIT, 0.0, "m")
};

pub(super) fn show(ui: &mut Ui, cx: &UiContext) {
    let (panner, trackers) = (cx.state().stage.panner, &cx.state().stage.trackers);
    let whole = |scale| Scale { decimals: 0, ..scale };
    let mut setting = |name, remark, value, scale, set: fn(f32) -> PannerSetting| {
        labelled(ui, name, |ui| {
            Value::new(name, value, scale)
                .edit(ui, cx, FIELD, |new| StageCommand::Panner(set(new)));
            ui.weak(remark);
        });
    };
    setting(
        "Roll-off",
        "at twice the distance",
        panner.roll_off.0,
        Scale::linear(0.0, 24.0, 6.0, "dB"),
        |slope| PannerSetting::RollOff(Decibels(slope)),
    );
    setting(
        "Delay amount",
        "0% pans by level only",
        100.0 * panner.delay_amount,
        whole(Scale::linear(0.0, 100.0, 100.0, "%")),
        |percent| PannerSetting::DelayAmount(percent / 100.0),
    );
    setting(
        "Offset",
        "keeps a live voice ahead",
        Scale::millis(panner.offset),
        Scale::DELAY,
        |millis| PannerSetting::Offset(Scale::delay(millis)),
    );
    setting(
        "Temperature",
        "for the speed of sound",
        panner.celsius,
        Scale::linear(-40.0, 60.0, 20.0, "°C"),
        PannerSetting::Celsius,
    );
    let smoothing = whole(Scale { max: 10_000.0, default: 50.0, ..Scale::DELAY });
    setting(
        "Smoothing",
        "of moves with no time",
        panner.smoothing.millis() as f32,
        smoothing,
        |millis| PannerSetting::Smoothing(Time::from_millis(millis.round() as u64)),
    );

    ui.add_space(GAP);
    caption(ui, "Tracking system");
    let origin =
        labelled(ui, "Its zero is at", |ui| coordinates(ui, "Tracker origin", trackers.origin));
    if let Some(new) = origin {
        cx.change("Tracker origin", trackers.origin, new, StageCommand::TrackerOrigin);
    }
    labelled(ui, "Its axes", |ui| {
        in_words(ui, cx, "Tracker axes", StageCommand::TrackerAxes(trackers.axes), 2)
    });
    ui.weak("Which of the system's axes give the room's x, y and z. A minus reverses one.");
}

/// Shows fields for x, y and z, and returns the point that the user has just given them.
pub(super) fn coordinates(ui: &mut Ui, name: &str, point: Point) -> Option<Point> {
    let mut metres = point.to_array();
    for (metres, axis) in metres.iter_mut().zip(["x", "y", "z"]) {
        *metres = Value::new(&format!("{name} {axis}"), *metres, METRES)
            .field(ui, FIELD)
            .unwrap_or(*metres);
    }
    Some(Point::from(metres)).filter(|&new| new != point)
}

/// Shows a field that edits `command` in plain words, but for the first `skipped` words.
pub(super) fn in_words(
    ui: &mut Ui,
    cx: &UiContext,
    name: &str,
    command: StageCommand,
    skipped: usize,
) {
    let old = Command::from(command);
    let text = Words(&old).to_string();
    let at = text.match_indices(' ').take(skipped).last().map_or(0, |(at, _)| at + 1);
    let Some(typed) = Text::new(name, &text[at..]).show(ui, ui.available_width()) else { return };
    match words::parse(&format!("{}{typed}", &text[..at])) {
        Ok(new) => cx.change(name, old, new, |command| command),
        Err(error) => cx.complain(format!("{name}: {error}")),
    }
}
