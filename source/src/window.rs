//! The Source's editor in the host's window. Each move in it is a gesture that the host can record.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Context, Ui};
use haasbox_editor::{SourceEditor, SourceHost, SourceSetting};
use haasbox_feed::{Control, Remedy, SourceStatus};
use haasbox_wrapper::{Content, Gestures, WindowGeometry, WindowSpec};

use crate::instance::Instance;

/// How often the window looks for a matrix that has died.
const CHECK_INTERVAL: Duration = Duration::from_millis(500);

impl WindowSpec for Instance {
    fn geometry(&self) -> &WindowGeometry {
        &self.geometry
    }

    fn open(
        self: Arc<Self>,
        context: &Context,
        gestures: impl Fn() -> Gestures + Send + 'static,
    ) -> Box<dyn Content> {
        let host = PluginHost { instance: self, gestures: gestures(), next_check: Instant::now() };
        Box::new(SourceWindow(SourceEditor::new(context, host)))
    }

    fn set_track_name(&self, name: &str) {
        self.rename(name);
    }
}

struct SourceWindow(SourceEditor);

impl Content for SourceWindow {
    fn ui(&mut self, ui: &mut Ui) {
        self.0.ui(ui);
    }

    fn is_typing(&self) -> bool {
        self.0.is_typing()
    }
}

struct PluginHost {
    instance: Arc<Instance>,
    gestures: Gestures,
    next_check: Instant,
}

impl SourceHost for PluginHost {
    fn status(&mut self) -> SourceStatus {
        if let Some(sender) = self.instance.sender().filter(|_| Instant::now() >= self.next_check) {
            sender.find_the_dead();
            self.next_check = Instant::now() + CHECK_INTERVAL;
        }
        self.instance.status()
    }

    fn get(&self, setting: SourceSetting) -> f32 {
        self.instance.parameters.get(setting)
    }

    fn set(&mut self, setting: SourceSetting, value: f32) {
        if let Some(entry) = self.instance.parameters.entry(setting) {
            self.gestures.set(&entry.parameter, entry.scale.fraction_of(value));
        }
    }

    fn resend(&mut self, control: Control) {
        self.instance.parameters.resend(SourceSetting::Control(control));
    }

    fn end_gesture(&mut self) {
        self.gestures.end();
    }

    fn apply_remedy(&mut self, remedy: Remedy) {
        if let Some(sender) = self.instance.sender() {
            sender.apply(remedy);
        }
    }
}
