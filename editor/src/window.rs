//! Wraps the editor for a real window, in a plugin or in the program.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use egui::{CentralPanel, Context, Event, Frame, Id, Key, Rect, RichText, Sense, Ui};
use haasbox_unit::fault::panic_message;

use crate::theme::{self, AMBER, GROUND};
use crate::widgets::choice;
use crate::{Editor, View};

/// An editor that cannot take its host down: a panic in it closes it, and leaves a message and the
/// means to open another.
pub struct Window {
    open: Box<dyn Fn(&Context) -> Editor + Send>,
    /// The editor, or the panic that closed it.
    editor: Result<Editor, EditorPanic>,
    is_typing: bool,
}

/// The message of a panic in the editor.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct EditorPanic(String);

impl EditorPanic {
    fn of(panic: &(dyn Any + Send)) -> Self {
        Self(panic_message(panic).unwrap_or("no reason was given").into())
    }
}

impl Window {
    /// Opens an editor on `view`. `open` makes the editor, now and after any failure.
    pub fn new(
        context: &Context,
        view: View,
        open: impl Fn(&Context) -> Editor + Send + 'static,
    ) -> Self {
        ignore_stray_keys(context);
        let mut editor = open(context);
        editor.open(view);
        Self { open: Box::new(open), editor: Ok(editor), is_typing: false }
    }

    /// Draws a frame.
    pub fn ui(&mut self, ui: &mut Ui) {
        let shortcuts = Id::unique("shortcuts");
        ui.memory_mut(|memory| memory.surrender_focus(shortcuts));
        ui.input_mut(|input| recognise_pastes(&mut input.events));
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| self.draw(ui))) {
            // The editor is dropped with whatever the frame had asked for, so that no GO fires
            // late.
            let failed = std::mem::replace(&mut self.editor, Err(EditorPanic::of(&*panic)));
            let _ = catch_unwind(AssertUnwindSafe(|| drop(failed)));
            ui.ctx().request_repaint();
        }
        self.is_typing = ui.ctx().text_edit_focused();
        // The window captures a key only while a widget has the focus, so an invisible one takes it
        // for the shortcuts.
        if ui.input(|input| input.modifiers.command) && !ui.ctx().egui_wants_keyboard_input() {
            ui.interact(Rect::ZERO, shortcuts, Sense::focusable_noninteractive()).request_focus();
        }
    }

    /// Whether the user was typing in a field at the last frame, so that every key is the editor's.
    pub fn is_typing(&self) -> bool {
        self.is_typing
    }

    /// The editor, unless it has failed.
    pub fn editor(&mut self) -> Option<&mut Editor> {
        self.editor.as_mut().ok()
    }

    fn draw(&mut self, ui: &mut Ui) {
        match &mut self.editor {
            Ok(editor) => editor.ui(ui),
            Err(reason) => {
                if let Some(view) = show_failure(ui, reason) {
                    let mut editor = (self.open)(ui.ctx());
                    editor.open(view);
                    self.editor = Ok(editor);
                    ui.ctx().request_repaint();
                }
            }
        }
    }
}

/// Keeps a stray key from resizing the window or closing it.
pub(crate) fn ignore_stray_keys(context: &Context) {
    context.options_mut(|options| {
        options.zoom_with_keyboard = false;
        options.quit_shortcuts.clear();
    });
}

/// Says that the editor has failed. Returns the view on which the user wants to start again.
fn show_failure(ui: &mut Ui, reason: &EditorPanic) -> Option<View> {
    let page = CentralPanel::no_frame().frame(Frame::new().fill(GROUND).inner_margin(48));
    let shown = page.show(ui, |ui| {
        ui.label(RichText::new("The editor has stopped").font(theme::bold(20.0)));
        ui.label("The sound, the cues and the ports carry on. Please report this:");
        ui.label(RichText::new(reason.to_string()).color(AMBER));
        ui.add_space(theme::GAP);
        ui.label("Start it again on:");
        choice(ui, None, &View::ALL.map(|view| (Some(view), view.name())))
    });
    shown.inner.flatten()
}

/// Turns the text after Ctrl+V into a paste: egui-baseview delivers the clipboard as typed text.
fn recognise_pastes(events: &mut [Event]) {
    let mut follows_shortcut = false;
    for event in events {
        if let (true, Event::Text(text)) = (follows_shortcut, &mut *event) {
            *event = Event::Paste(std::mem::take(text));
        }
        follows_shortcut = matches!(
            event,
            Event::Key { key: Key::V, pressed: true, modifiers, .. } if modifiers.command
        );
    }
}
