//! The sign that the mix has manual changes, a list of them, and what can be done with them.

use std::sync::Arc;

use egui::{Id, Label, RichText, ScrollArea, Ui};
use haasbox_bridge::DocumentEdit;
use haasbox_protocol::words::Words;
use haasbox_show::Script;

use crate::context::UiContext;
use crate::theme::MANUAL;
use crate::widgets::{Button, caption, item, menu_of};

/// The list scrolls beyond this height.
const LIST_HEIGHT: f32 = 160.0;

/// How often the list is worked out again while it is in view, in seconds.
const LIST_LIFETIME: f64 = 0.5;

/// Shows nothing while there are none.
pub(super) fn show(ui: &mut Ui, cx: &UiContext) {
    if cx.manual.is_empty() {
        return;
    }
    let button = Button::new("Manual changes").colour(MANUAL).on(true).show(ui);
    menu_of(&button, 340.0, |ui| {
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
        ui.separator();
        caption(ui, "Set by hand, and in no cue");
        list(ui, cx);
    });
}

/// Lists the manual changes in plain words.
pub(super) fn list(ui: &mut Ui, cx: &UiContext) {
    let lines = lines(ui, cx);
    ScrollArea::vertical().id_salt("manual changes").max_height(LIST_HEIGHT).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for line in lines.iter() {
            ui.add(Label::new(RichText::new(line).color(MANUAL)).truncate());
        }
        if lines.is_empty() {
            ui.weak("They have all been put back to the show's values.");
        }
    });
}

/// Finding them means running the show, so they are kept from frame to frame.
fn lines(ui: &Ui, cx: &UiContext) -> Arc<[String]> {
    let (id, now) = (Id::unique("manual changes"), ui.input(|input| input.time));
    let kept = ui.data(|data| data.get_temp::<(f64, Arc<[String]>)>(id));
    if let Some((_, lines)) = kept.filter(|(made, _)| now - made < LIST_LIFETIME) {
        return lines;
    }
    let commands = cx.document.manual_changes(cx.state(), &cx.unit.provenance);
    let lines: Arc<[String]> = commands.iter().map(|command| Words(command).to_string()).collect();
    ui.data_mut(|data| data.insert_temp(id, (now, Arc::clone(&lines))));
    lines
}
