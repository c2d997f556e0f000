//! The control view: the user's settings, and beside them every message in and out.

mod fields;
mod identity;
mod monitor;
mod ports;
mod prompt;
mod settings_worker;
mod sound;
mod triggers;

use std::sync::Arc;

use egui::{Frame, Panel, RichText, ScrollArea, Ui, UiBuilder};

use self::monitor::Monitor;
use self::prompt::Prompt;
use self::settings_worker::SettingsWorker;
use crate::context::UiContext;
use crate::sound::SoundDevices;
use crate::theme::{AMBER, GAP};
use crate::widgets::{Button, card, choice};

/// The width of the column of settings.
const COLUMN: f32 = 400.0;
/// In a view at least this tall, all the pages are shown, one under another.
const TALL: f32 = 860.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Page {
    Sound,
    #[default]
    Network,
    Midi,
    Triggers,
    Headphones,
}

const PAGES: [(Page, &str); 5] = [
    (Page::Sound, "Sound"),
    (Page::Network, "Network"),
    (Page::Midi, "MIDI"),
    (Page::Triggers, "Triggers"),
    (Page::Headphones, "Headphones"),
];

#[derive(Default)]
pub(super) struct ControlView {
    page: Page,
    /// Only the program has these. A plugin's sound device is its host's.
    devices: Option<Arc<dyn SoundDevices>>,
    /// The worker starts once the unit has a settings file.
    worker: Option<SettingsWorker>,
    /// The number on the address lines of the contact closures.
    address: u8,
    monitor: Monitor,
    prompt: Prompt,
}

impl ControlView {
    pub(super) fn offer_sound_devices(&mut self, devices: Arc<dyn SoundDevices>) {
        (self.page, self.devices) = (Page::Sound, Some(devices));
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &UiContext) {
        if self.worker.is_none() {
            self.worker = SettingsWorker::start(cx.bridge);
        }
        if let Some(worker) = &mut self.worker {
            worker.catch_up(ui.input(|input| input.time), cx.unit.settings.as_ref());
        }
        let side = Panel::left("settings").frame(Frame::NONE).show_separator_line(false);
        side.resizable(false).exact_size(COLUMN + GAP).show(ui, |ui| {
            let rect = ui.max_rect().with_max_x(ui.max_rect().right() - GAP);
            ui.scope_builder(UiBuilder::new().max_rect(rect), |ui| self.settings(ui, cx));
        });
        let bottom = Panel::bottom("prompt").frame(Frame::NONE).show_separator_line(false);
        bottom.resizable(false).exact_size(prompt::HEIGHT + GAP).show(ui, |ui| {
            ui.add_space(GAP);
            card(ui, "", |ui| self.prompt.show(ui, cx));
        });
        self.monitor.show(ui, cx.log);
    }

    fn settings(&mut self, ui: &mut Ui, cx: &UiContext) {
        let mut pages = PAGES.to_vec();
        pages.retain(|&(page, _)| page != Page::Sound || self.devices.is_some());
        let only = (ui.available_height() < TALL).then(|| {
            self.page = choice(ui, self.page, &pages).unwrap_or(self.page);
            self.page
        });
        pages.retain(|&(page, _)| only.is_none_or(|only| page == only));
        ScrollArea::vertical().id_salt(only).auto_shrink(false).show(ui, |ui| {
            self.notice(ui, cx);
            for (page, _) in pages {
                self.page(ui, cx, page);
            }
        });
    }

    /// Explains whatever keeps the ports from being as the settings file says.
    fn notice(&self, ui: &mut Ui, cx: &UiContext) {
        let Some(worker) = &self.worker else {
            let text = "The ports open, and can be set, once the host switches Haasbox on.";
            card(ui, "Ports", |ui| ui.label(text));
            return;
        };
        if let Some(problem) = worker.problem() {
            card(ui, "Problem with the settings file", |ui| {
                ui.label(RichText::new(problem).color(AMBER));
                ui.weak("The file is left as it is, and so are the ports.");
            });
        } else if worker.is_out_of_step() {
            card(ui, "The settings file has changed", |ui| {
                ui.label("The ports are still as they were.");
                if Button::new("Use the file").show(ui).clicked() {
                    self.take_up_sound(worker, cx);
                    worker.change(|_| {});
                }
            });
        }
    }

    /// Changes to the file's sound device if the file has changed it. Otherwise a device that was
    /// chosen by a flag stays.
    fn take_up_sound(&self, worker: &SettingsWorker, cx: &UiContext) {
        if let (Some(devices), Some(saved)) = (&self.devices, worker.settings())
            && saved.audio != cx.unit.settings.clone().unwrap_or_default().audio
        {
            devices.choose(saved.audio.clone());
        }
    }

    fn page(&mut self, ui: &mut Ui, cx: &UiContext, page: Page) {
        let settings = self.worker.as_ref().and_then(|worker| Some((worker, worker.settings()?)));
        let form = settings.map(|(worker, settings)| ports::SettingsForm { cx, worker, settings });
        match (page, form) {
            (Page::Sound, _) => {
                if let Some(devices) = &self.devices {
                    sound::show(ui, &**devices, self.worker.as_ref());
                }
            }
            (Page::Network, Some(form)) => form.network(ui),
            (Page::Midi, form) => {
                if let Some(form) = form {
                    form.midi(ui);
                }
                identity::show(ui, cx);
            }
            (Page::Triggers, _) => triggers::show(ui, cx, &mut self.address),
            (Page::Headphones, Some(form)) => form.head(ui),
            (Page::Network | Page::Headphones, None) => {}
        }
    }
}
