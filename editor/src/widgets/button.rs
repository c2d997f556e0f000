//! Buttons, switches and choices. None takes the keyboard, so no stray key can press one.

use egui::{Align2, Color32, FontId, Response, Role, Sense, Ui, Vec2, WidgetInfo, vec2};
use haasbox_unit::Command;

use super::{mark_manual, paint_text};
use crate::context::UiContext;
use crate::theme::{self, ACCENT, BODY, GROUND, HOVERED, RAISED, ROUNDING, ROW, TEXT};

pub(crate) struct Button<'a> {
    text: &'a str,
    name: &'a str,
    is_on: Option<bool>,
    colour: Color32,
    size: Option<Vec2>,
    font: FontId,
}

impl<'a> Button<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, name: text, is_on: None, colour: ACCENT, size: None, font: BODY }
    }

    /// Gives the button a full name, if its text is an abbreviation.
    pub(crate) fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    /// Makes it a switch. One that is on is filled with its colour, and its text is dark and bold.
    pub(crate) fn on(self, is_on: bool) -> Self {
        Self { is_on: Some(is_on), ..self }
    }

    pub(crate) fn colour(self, colour: Color32) -> Self {
        Self { colour, ..self }
    }

    pub(crate) fn size(self, size: Vec2) -> Self {
        Self { size: Some(size), ..self }
    }

    pub(crate) fn font(self, font: FontId) -> Self {
        Self { font, ..self }
    }

    /// Shows a switch, whose changes are edits made by the command that `set` gives.
    pub(crate) fn edit<C: Into<Command>>(
        self,
        ui: &mut Ui,
        cx: &UiContext,
        set: impl Fn(bool) -> C,
    ) {
        let (name, is_on) = (self.name, self.is_on == Some(true));
        let response = self.show(ui);
        if cx.is_manual(set(is_on)) {
            mark_manual(ui.painter(), response.rect.left_top() + vec2(3.0, 3.0));
        }
        if response.clicked() {
            cx.change(name, is_on, !is_on, set);
        }
    }

    pub(crate) fn show(self, ui: &mut Ui) -> Response {
        let Self { text, name, is_on, colour, size, font } = self;
        let lit_font = theme::bold(font.size);
        let size = size.unwrap_or_else(|| {
            let width = ui.painter().layout_no_wrap(text.into(), lit_font.clone(), TEXT).size().x;
            vec2(width + 2.0 * ui.spacing().button_padding.x, ROW)
        });
        let (rect, response) = ui.allocate_exact_size(size, Sense::CLICK);
        response.widget_info(|| match is_on {
            Some(is_on) => WidgetInfo::selected(Role::Button, ui.is_enabled(), is_on, name),
            None => WidgetInfo::labeled(Role::Button, ui.is_enabled(), name),
        });
        let (fill, ink, font) = match (is_on == Some(true), response.hovered()) {
            (true, false) => (colour, GROUND, lit_font),
            (true, true) => (colour.lerp_to_gamma(TEXT, 0.25), GROUND, lit_font),
            (false, false) => (RAISED, TEXT, font),
            (false, true) => (HOVERED, TEXT, font),
        };
        let is_pressed = response.is_pointer_button_down_on();
        ui.painter().rect_filled(rect.shrink(is_pressed.into()), ROUNDING, fill);
        paint_text(ui, rect, Align2::CENTER_CENTER, text, font, ink);
        if name == text { response } else { response.on_hover_text(name) }
    }
}

/// Shows a row of buttons, with the one for `chosen` on. Returns the option that was just clicked.
pub(crate) fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    chosen: T,
    options: &[(T, &str)],
) -> Option<T> {
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let mut is_clicked =
            |option, text| Button::new(text).on(option == chosen).show(ui).clicked();
        options.iter().fold(None, |found, &(option, text)| {
            is_clicked(option, text).then_some(option).or(found)
        })
    });
    row.inner
}
