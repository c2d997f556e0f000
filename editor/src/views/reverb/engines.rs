//! A tab for each engine, with its meter and what it is doing.

use egui::{Align2, Id, Rect, Role, Sense, Stroke, StrokeKind, Ui, UiBuilder, WidgetInfo, vec2};
use haasbox_unit::reverb::{Reverb, ReverbCommand};
use haasbox_unit::{Engine, Gain};

use super::controls::{DECAY, preset_of, title};
use super::{ReverbView, decay};
use crate::context::UiContext;
use crate::theme::{self, ACCENT, AMBER, BODY, GAP, PANEL, QUIET, RAISED, ROW, SMALL, TEXT};
use crate::widgets::{Button, meter, paint_text};

const HEIGHT: f32 = 66.0;
const SWITCH_WIDTH: f32 = 104.0;
const METER_WIDTH: f32 = 10.0;

impl ReverbView {
    pub(super) fn engines(&mut self, ui: &mut Ui, cx: &UiContext) {
        let (_, row) = ui.allocate_space(vec2(ui.available_width(), HEIGHT));
        let pitch = (row.width() - SWITCH_WIDTH) / Engine::COUNT as f32;
        for engine in Engine::all() {
            let corner = row.min + vec2((pitch * engine.index() as f32).round(), 0.0);
            self.tab(
                ui,
                cx,
                engine,
                Rect::from_min_size(corner, vec2(pitch.floor() - GAP, HEIGHT)),
            );
        }
        let place = row.with_min_x(row.right() - SWITCH_WIDTH);
        ui.painter().rect_filled(place, 6, PANEL);
        paint_text(ui, place.shrink(8.0), Align2::CENTER_TOP, "All four", BODY, QUIET);
        let place = place.with_min_y(place.bottom() - ROW - 2.0 * GAP).shrink(GAP);
        let is_on = cx.state().reverbs.enabled;
        let switch = Button::new(if is_on { "On" } else { "Off" }).named("Reverbs on").on(is_on);
        switch.size(place.size()).edit(
            &mut ui.new_child(UiBuilder::new().max_rect(place)),
            cx,
            ReverbCommand::Enable,
        );
    }

    fn tab(&mut self, ui: &Ui, cx: &UiContext, engine: Engine, rect: Rect) {
        let (name, reverbs) = (format!("Reverb {engine}"), &cx.state().reverbs);
        let response = ui.interact(rect, Id::unique(("engine", engine)), Sense::CLICK);
        if response.clicked() {
            self.engine = engine;
        }
        let is_front = engine == self.engine;
        response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_front, &name));
        let fill = if is_front || response.hovered() { RAISED } else { PANEL };
        let edge = if is_front { Stroke::new(2.0, ACCENT) } else { Stroke::NONE };
        ui.painter().rect(rect, 6, fill, edge, StrokeKind::Inside);

        let inner = rect.shrink2(vec2(GAP, 7.0));
        let (text, bar) = inner.split_left_right_at_x(inner.right() - METER_WIDTH);
        let reverb = reverbs.engine(engine);
        paint_text(ui, text, Align2::LEFT_TOP, &name, theme::bold(13.0), TEXT);
        if let Some(seconds) = decay::seconds(&reverb.network, 1000.0) {
            let kind = preset_of(reverb).map_or("Custom".into(), title);
            let length = if seconds.is_finite() { DECAY.text(seconds) } else { "held".into() };
            paint_text(
                ui,
                text,
                Align2::LEFT_CENTER,
                &format!("{kind}, {length} at 1 kHz"),
                BODY,
                TEXT,
            );
            let (status, ink) = match routing(reverb) {
                _ if !reverbs.enabled => ("Switched off".into(), AMBER),
                Ok(routing) => (routing, QUIET),
                Err(silence) => (silence.to_string(), AMBER),
            };
            paint_text(ui, text, Align2::LEFT_BOTTOM, &status, SMALL, ink);
        } else {
            paint_text(ui, text, Align2::LEFT_CENTER, "Not in use", BODY, QUIET);
        }
        let reading = cx.unit.snapshot.meters.engines[engine.index()];
        meter(ui, bar, &name, reading, &mut self.clips[engine.index()]);
    }
}

/// Why a reverb that is switched on cannot be heard.
#[derive(Debug, thiserror::Error)]
enum Silence {
    #[error("Silent: raise a send")]
    NoSend,
    #[error("Silent: raise a return")]
    NoReturn,
    #[error("Silent: raise its level")]
    LevelOff,
}

/// Says how many channels a reverb joins, or why it is silent.
fn routing(reverb: &Reverb) -> Result<String, Silence> {
    let open = [&reverb.sends, &reverb.returns]
        .map(|levels| levels.iter().filter(|level| level.target() != Gain::OFF).count());
    match open {
        [0, _] => Err(Silence::NoSend),
        [_, 0] => Err(Silence::NoReturn),
        _ if reverb.mix_level.is_off() => Err(Silence::LevelOff),
        [sends, returns] => Ok(format!("{sends} in, {returns} out")),
    }
}
