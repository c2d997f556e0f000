//! The keyboard, which works as in a spreadsheet.

use egui::{Event, Key, Ui, Vec2};

use super::{Cell, MatrixView, Selection};
use crate::context::UiContext;

impl MatrixView {
    pub(super) fn take_keys(&mut self, ui: &Ui, cx: &UiContext) {
        if !ui.is_enabled() || ui.memory(|memory| memory.focused().is_some()) {
            return;
        }
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::Copy => self.copy(ui, cx),
                Event::Paste(_) => self.paste(cx),
                // The field is drawn later in this frame, and so receives this same text.
                Event::Text(text)
                    if text.starts_with(|first: char| {
                        first.is_ascii_digit() || "-.,".contains(first)
                    }) =>
                {
                    return self.value(cx, self.quantity).begin_typing(ui);
                }
                Event::Key { key, pressed: true, modifiers, .. } => match key {
                    Key::ArrowLeft => self.step(Vec2::LEFT, modifiers.shift),
                    Key::ArrowRight => self.step(Vec2::RIGHT, modifiers.shift),
                    Key::ArrowUp => self.step(Vec2::UP, modifiers.shift),
                    Key::ArrowDown => self.step(Vec2::DOWN, modifiers.shift),
                    Key::A if modifiers.command => self.selection = Selection::ALL,
                    _ => {}
                },
                _ => {}
            }
        }
    }

    fn step(&mut self, by: Vec2, is_extending: bool) {
        let Selection { anchor, end } = self.selection;
        let end = Cell::at(if is_extending { end } else { anchor }.corner() + by);
        self.selection = Selection { anchor: if is_extending { anchor } else { end }, end };
        self.zoom.reveal(end);
    }
}
