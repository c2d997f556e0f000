//! A number that can be dragged, typed, or reset with a double click.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Color32, CursorIcon, Id, Key, Rect, Response, Sense, Stroke, StrokeKind};
use egui::{TextEdit, Ui, WidgetInfo, vec2};
use haasbox_unit::Command;

use super::text::{is_typing, leave_at_a_press};
use super::{Scale, Taper, mark_manual, paint_text};
use crate::context::UiContext;
use crate::theme::{ACCENT, AMBER, BODY, EDGE, QUIET, ROUNDING, ROW, TEXT, WELL};

/// A drag of this many points crosses a field's whole range.
const FIELD_TRAVEL: f32 = 320.0;
/// How much slower a drag is with Shift held.
const FINE: f32 = 0.1;
/// A second click sooner than this, in seconds, is a reset and not a selection of the text.
const DOUBLE_CLICK: f64 = 0.5;

/// A value of the unit, to be shown as a field or as a fader.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    pub(super) name: &'a str,
    pub(super) value: f32,
    pub(super) scale: Scale,
    is_mixed: bool,
    is_manual: bool,
}

#[derive(Clone, Default)]
struct Typing {
    text: String,
    since: f64,
}

impl<'a> Value<'a> {
    /// Makes a control. No other field in the window may have this `name`.
    pub(crate) fn new(name: &'a str, value: f32, scale: Scale) -> Self {
        Self { name, value, scale, is_mixed: false, is_manual: false }
    }

    /// Says whether it stands for several numbers that differ, of which its value is one.
    pub(crate) fn mixed(self, is_mixed: bool) -> Self {
        Self { is_mixed, ..self }
    }

    /// Says whether to mark it as a manual change.
    pub(crate) fn manual(self, is_manual: bool) -> Self {
        Self { is_manual, ..self }
    }

    /// Shows a field, whose changes are edits made by the command that `set` gives.
    pub(crate) fn edit<C: Into<Command>>(
        self,
        ui: &mut Ui,
        cx: &UiContext,
        width: f32,
        set: impl Fn(f32) -> C,
    ) {
        let new = self.manual(cx.is_manual(set(self.value))).field(ui, width);
        self.commit(cx, new, set);
    }

    pub(crate) fn commit<C: Into<Command>>(
        self,
        cx: &UiContext,
        new: Option<f32>,
        set: impl Fn(f32) -> C,
    ) {
        if let Some(new) = new {
            cx.change(self.name, self.value, new, set);
        }
    }

    /// Shows a field, and returns the value that the user has just given it.
    pub(crate) fn field(self, ui: &mut Ui, width: f32) -> Option<f32> {
        let (_, rect) = ui.allocate_space(vec2(width, ROW));
        let id = Id::unique(("field", self.name));
        // What was typed in a field that then went out of sight must not take effect later.
        let typing = ui.data_mut(|data| data.remove_temp::<Typing>(id));
        if let Some(typing) = typing.filter(|_| is_typing(ui, id)) {
            return self.type_in(ui, id, rect, typing);
        }
        let response = ui.interact(rect, id, Sense::click_and_drag());
        if response.clicked() {
            self.begin_typing(ui);
        }
        let new = self.drag(&response, FIELD_TRAVEL);
        if ui.is_rect_visible(rect) {
            self.paint(
                ui,
                rect,
                new.unwrap_or(self.value),
                response.hovered() || response.has_focus(),
            );
        }
        if self.is_manual {
            mark_manual(ui.painter(), rect.left_top() + vec2(3.0, 3.0));
        }
        response.widget_info(|| WidgetInfo::slider(ui.is_enabled(), self.value.into(), self.name));
        response.on_hover_cursor(CursorIcon::ResizeVertical);
        new
    }

    /// Follows a drag up or to the right, in which `length` points are the whole range. The travel
    /// is kept here, since the unit's answer comes a frame late and rounded.
    pub(crate) fn drag(self, response: &Response, length: f32) -> Option<f32> {
        let (context, id) = (&response.ctx, response.id.with("travel"));
        if response.drag_started() {
            context.data_mut(|data| data.insert_temp(id, self.scale.travel(self.value)));
        }
        let (moved, is_fine) =
            (response.drag_delta(), context.input(|input| input.modifiers.shift));
        let sideways = if response.rect.width() > response.rect.height() { moved.x } else { 0.0 };
        let step = (sideways - moved.y) / length * if is_fine { FINE } else { 1.0 };
        (step != 0.0).then(|| {
            self.scale.value(context.data_mut(|data| {
                let travel = data.get_temp_mut_or(id, 0.0_f32);
                *travel = (*travel + step).clamp(0.0, 1.0);
                *travel
            }))
        })
    }

    pub(super) fn colour(self) -> Color32 {
        if self.scale.unit == Scale::DELAY.unit { AMBER } else { ACCENT }
    }

    fn paint(self, ui: &Ui, rect: Rect, value: f32, is_lit: bool) {
        let edge = if is_lit { Stroke::new(1.0, QUIET) } else { EDGE };
        ui.painter().rect(rect, ROUNDING, WELL, edge, StrokeKind::Inside);
        // The bar of a value that can be negative starts at zero, not at the left edge.
        let zero = if matches!(self.scale.taper, Taper::Linear | Taper::Centred) {
            self.scale.travel(0.0)
        } else {
            0.0
        };
        let inner = rect.shrink(3.0);
        let [from, to] =
            [zero, self.scale.travel(value)].map(|travel| inner.lerp_inside([travel, 0.0]).x);
        let bar = Stroke::new(2.0, self.colour().gamma_multiply(0.7));
        ui.painter().hline(from.min(to)..=from.max(to), inner.bottom() + 0.5, bar);
        let colour = if value.is_finite() && !self.is_mixed { TEXT } else { QUIET };
        let text = if self.is_mixed { "mixed".into() } else { self.scale.text(value) };
        let place = rect.translate(vec2(0.0, -1.0));
        paint_text(ui, place, Align2::CENTER_CENTER, &text, BODY, colour);
    }

    /// What the field holds when typing begins.
    fn initial_text(self) -> String {
        if self.is_mixed { String::new() } else { self.scale.number(self.value) }
    }

    /// Gives the field the keyboard, as a click on it does.
    pub(crate) fn begin_typing(self, ui: &Ui) {
        let id = Id::unique(("field", self.name));
        let typing = Typing { text: self.initial_text(), since: ui.input(|input| input.time) };
        let mut editor = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
        let all = CCursorRange::two(CCursor::new(0), CCursor::new(typing.text.chars().count()));
        editor.cursor.set_char_range(Some(all));
        editor.store(ui.ctx(), id);
        ui.data_mut(|data| data.insert_temp(id, typing));
        ui.memory_mut(|memory| memory.request_focus(id));
    }

    fn type_in(self, ui: &mut Ui, id: Id, rect: Rect, mut typing: Typing) -> Option<f32> {
        let is_valid = self.scale.parse(&typing.text).is_some();
        let editor = TextEdit::singleline(&mut typing.text)
            .id(id)
            .align(Align2::CENTER_CENTER)
            .text_color_opt((!is_valid).then_some(ui.visuals().error_fg_color));
        let response = ui.place(rect, editor);
        leave_at_a_press(ui, &response);
        let (now, is_cancelled) = ui.input(|input| (input.time, input.key_pressed(Key::Escape)));
        let is_reset = response.double_clicked() && now - typing.since < DOUBLE_CLICK;
        if response.has_focus() && !is_reset {
            ui.data_mut(|data| data.insert_temp(id, typing));
            return None;
        }
        response.surrender_focus();
        // Text that was left as it was must not round the value.
        let is_typed = !is_cancelled && typing.text != self.initial_text();
        if is_reset {
            Some(self.scale.default)
        } else {
            self.scale.parse(&typing.text).filter(|_| is_typed)
        }
    }
}
