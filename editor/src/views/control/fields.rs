//! Fields for what is neither a level nor a name: addresses, ports and lists of them.

use std::fmt::Display;
use std::net::Ipv4Addr;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

use egui::{ComboBox, Id, Label, RichText, Ui};
use haasbox_bridge::Health;

use crate::theme::{BODY, GREEN, QUIET, RED, SMALL};
use crate::widgets::{Text, item, labelled};

const WIDEST_MENU: f32 = 720.0;
/// What a menu needs beside an option's text, for its margins and its scroll bar.
const ITEM_MARGINS: f32 = 36.0;

/// Why the text in a field was refused.
#[derive(Debug, thiserror::Error)]
pub(super) enum EntryError {
    #[error("“{text}” is not {what}")]
    Unreadable { text: String, what: &'static str },
    #[error("“{text}” is not a number from {} to {}", range.start(), range.end())]
    OutOfRange { text: String, range: RangeInclusive<u8> },
    #[error("{0} is not a multicast address")]
    NotMulticast(Ipv4Addr),
    #[error("there is no file {}", .0.display())]
    NoSuchFile(PathBuf),
    #[error("give the unit a device ID first")]
    NoDeviceId,
}

/// Shows a labelled text field, and returns the value that the user has just typed. Text that
/// `parse` refuses stays in the field, above the reason, until it is corrected.
pub(super) fn entry<T>(
    ui: &mut Ui,
    [label, name, hint]: [&str; 3],
    text: &str,
    parse: impl FnOnce(&str) -> Result<T, EntryError>,
) -> Option<T> {
    let id = Id::unique(("refused", name));
    let refused = ui.data(|data| data.get_temp::<(String, String)>(id));
    let shown = refused.as_ref().map_or(text, |(typed, _)| typed);
    let typed =
        labelled(ui, label, |ui| Text::new(name, shown).hint(hint).show(ui, ui.available_width()));
    if let Some((_, reason)) = &refused {
        remark(ui, RichText::new(format!("Not changed: {reason}")).color(RED));
    }
    let typed = typed?;
    ui.data_mut(|data| data.remove::<(String, String)>(id));
    parse(&typed)
        .map_err(|reason| ui.data_mut(|data| data.insert_temp(id, (typed, reason.to_string()))))
        .ok()
}

/// Shows a labelled menu, and returns the option just chosen. `options` is called as it opens.
pub(super) fn pick<T: Clone + PartialEq + Send + Sync + 'static>(
    ui: &mut Ui,
    [label, name]: [&str; 2],
    (chosen, text): (&T, &str),
    options: impl FnOnce() -> Vec<(T, String)>,
) -> Option<T> {
    let id = Id::unique(("options", name));
    let list = |ui: &mut Ui| {
        let options = ui.data(|data| data.get_temp(id)).unwrap_or_else(options);
        ui.data_mut(|data| data.insert_temp(id, options.clone()));
        ui.spacing_mut().item_spacing.y = 2.0;
        // The names of two devices may differ only at their ends.
        let width = |text: &str| ui.painter().layout_no_wrap(text.into(), BODY, QUIET).size().x;
        let widest = options.iter().map(|(_, text)| width(text)).fold(0.0, f32::max);
        ui.set_width(ui.available_width().max((widest + ITEM_MARGINS).min(WIDEST_MENU)));
        options.into_iter().fold(None, |found, (option, text)| {
            item(ui, &text, "", option == *chosen).clicked().then_some(option).or(found)
        })
    };
    let menu = labelled(ui, label, |ui| {
        let menu = ComboBox::from_id_salt(name).selected_text(text).truncate();
        menu.width(ui.available_width()).show_ui(ui, list)
    });
    menu.response.accessible_name(name);
    if menu.inner.is_none() {
        ui.data_mut(|data| data.remove::<Vec<(T, String)>>(id));
    }
    menu.inner.flatten()
}

/// Shows small print under a field.
pub(super) fn remark(ui: &mut Ui, text: RichText) {
    let indent = ui.spacing().item_spacing.x + crate::widgets::LABEL_WIDTH;
    ui.horizontal_top(|ui| {
        ui.add_space(indent);
        ui.add(Label::new(text.font(SMALL)).wrap());
    });
}

pub(super) fn advice(ui: &mut Ui, text: &str) {
    remark(ui, RichText::new(text).color(QUIET));
}

/// Says, under a field, how its port or its device is doing.
pub(super) fn health(ui: &mut Ui, health: &Health) {
    match health {
        Health::Open(how) => remark(ui, RichText::new(format!("Open: {how}")).color(GREEN)),
        Health::Failed(why) => remark(ui, RichText::new(format!("Failed: {why}")).color(RED)),
        Health::Off => advice(ui, "Closed"),
    }
}

/// Parses one value. `what` names it for the error, as in "a port".
pub(super) fn one<T: FromStr>(text: &str, what: &'static str) -> Result<T, EntryError> {
    text.parse().map_err(|_| EntryError::Unreadable { text: text.into(), what })
}

/// Parses any number of values, with commas or spaces between them.
pub(super) fn several<T>(
    text: &str,
    parse: impl Fn(&str) -> Result<T, EntryError>,
) -> Result<Vec<T>, EntryError> {
    text.split([',', ';', ' ', '\t']).filter(|word| !word.is_empty()).map(parse).collect()
}

pub(super) fn listed(entries: impl IntoIterator<Item = impl Display>) -> String {
    entries.into_iter().map(|entry| entry.to_string()).collect::<Vec<_>>().join(", ")
}
