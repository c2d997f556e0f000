//! A line on which to type commands in plain words.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Id, Key, Label, Modifiers, RichText, TextEdit, Ui, vec2};
use haasbox_protocol::words;

use crate::context::UiContext;
use crate::theme::{GAP, QUIET, RED, ROW, SMALL};
use haasbox_bridge::DocumentEdit;

/// The height of two lines of small print.
const REMARK: f32 = 32.0;
/// The height of the card that holds the prompt.
pub(super) const HEIGHT: f32 = ROW + 6.0 + REMARK + 2.0 * GAP;
const REMEMBERED: usize = 200;
const HELP: &str = "Return sends it, and the up and down keys bring back earlier lines. \
                    A typed command cannot be undone.";

#[derive(Default)]
pub(super) struct Prompt {
    text: String,
    /// Why the text was not sent.
    error: Option<String>,
    /// The lines that were sent, oldest first.
    history: Vec<String>,
    /// How many lines back the text is from, and what was being typed before going back.
    back: usize,
    unsent: String,
}

impl Prompt {
    pub(super) fn show(&mut self, ui: &mut Ui, cx: &UiContext) {
        let id = Id::unique("command line");
        if ui.memory(|memory| memory.has_focus(id)) {
            let is_pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
            if is_pressed(Key::ArrowUp) {
                self.recall(ui, id, self.back + 1);
            } else if is_pressed(Key::ArrowDown) {
                self.recall(ui, id, self.back.saturating_sub(1));
            }
        }
        let editor = TextEdit::singleline(&mut self.text).id(id).return_key(None);
        let editor = editor.hint_text("Type a command, such as: input 3 level -6 dB over 2 s");
        let response = ui
            .add_sized(vec2(ui.available_width(), ROW), editor.align(Align2::LEFT_CENTER))
            .accessible_name("Command line");
        self.error.take_if(|_| response.changed());
        if response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            self.send(cx);
        }
        let remark = match &self.error {
            Some(error) => RichText::new(format!("Not sent: {error}")).color(RED),
            None => RichText::new(HELP).color(QUIET),
        };
        let area = egui::ScrollArea::vertical().id_salt(id).min_scrolled_height(REMARK);
        area.max_height(REMARK).auto_shrink(false).show(ui, |ui| {
            ui.add(Label::new(remark.font(SMALL)).wrap());
        });
    }

    fn send(&mut self, cx: &UiContext) {
        let line = self.text.trim();
        match words::parse(line) {
            _ if line.is_empty() => {}
            Err(error) => self.error = Some(error.to_string()),
            Ok(command) => {
                cx.edit(DocumentEdit::Command(command));
                self.history.retain(|earlier| earlier != line);
                self.history.push(line.into());
                self.history.drain(..self.history.len().saturating_sub(REMEMBERED));
                (self.text, self.back) = (String::new(), 0);
            }
        }
    }

    fn recall(&mut self, ui: &Ui, id: Id, back: usize) {
        let Some(place) = self.history.len().checked_sub(back) else { return };
        if self.back == 0 {
            self.unsent.clone_from(&self.text);
        }
        self.text.clone_from(self.history.get(place).unwrap_or(&self.unsent));
        (self.back, self.error) = (back, None);
        let mut editor = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
        editor
            .cursor
            .set_char_range(Some(CCursorRange::one(CCursor::new(self.text.chars().count()))));
        editor.store(ui.ctx(), id);
    }
}
