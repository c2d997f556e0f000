//! The sign that the mix has manual changes, and the menu of what can be done with them.

use egui::Ui;
use haasbox_bridge::DocumentEdit;
use haasbox_show::Script;

use crate::context::UiContext;
use crate::theme::MANUAL;
use crate::widgets::{Button, caption, item, menu_of};

/// Shows nothing while there are none.
pub(super) fn show(ui: &mut Ui, cx: &UiContext) {
    if cx.manual.is_empty() {
        return;
    }
    let button = Button::new("Manual changes").colour(MANUAL).on(true).show(ui);
    menu_of(&button, 300.0, |ui| {
        caption(ui, "The marked values were set by hand, and are in no cue");
        let mut scripts = vec![cx.current_script(), Script::Setup];
        scripts.dedup();
        for script in scripts {
            if item(ui, &format!("Put them in {script}"), "", false).clicked() {
                cx.edit(DocumentEdit::StoreManual(script));
            }
        }
        if item(ui, "Release them", "back to the show's values", false).clicked() {
            cx.edit(DocumentEdit::ReleaseManual);
        }
    });
}
