//! The editor in the host's window. An edit that matches a parameter becomes a gesture that the
//! host can record. Any other moves a parameter that means only that the project needs saving.

use std::sync::Arc;

use egui::{Context, Ui};
use haasbox_editor::{Editor, Host, View, Window};
use haasbox_feed::{MatrixStatus, Receiver, Remedy};
use haasbox_unit::Command;
use haasbox_wrapper::{Content, Gestures, WindowGeometry, WindowSpec};

use crate::automation::Gesture;
use crate::project::Project;

impl WindowSpec for Project {
    fn geometry(&self) -> &WindowGeometry {
        &self.geometry
    }

    fn open(
        self: Arc<Self>,
        context: &Context,
        gestures: impl Fn() -> Gestures + Send + 'static,
    ) -> Box<dyn Content> {
        let open = move |context: &Context| {
            let host = PluginHost { project: self.clone(), gestures: gestures(), is_untold: false };
            Editor::new(context, self.bridge.clone(), host)
        };
        Box::new(EditorWindow(Window::new(context, View::default(), open)))
    }
}

struct EditorWindow(Window);

impl Content for EditorWindow {
    fn ui(&mut self, ui: &mut Ui) {
        self.0.ui(ui);
    }

    fn is_typing(&self) -> bool {
        self.0.is_typing()
    }
}

struct PluginHost {
    project: Arc<Project>,
    gestures: Gestures,
    /// Whether there has been an edit that no parameter has reported to the host.
    is_untold: bool,
}

impl Host for PluginHost {
    fn edit(&mut self, command: &Command) {
        let gestures = self.project.automation.gestures(command);
        // A parameter that already has the value tells the host nothing, though the unit may have
        // changed.
        self.is_untold |=
            gestures.iter().all(|gesture| gesture.parameter.normalised() == gesture.normalised);
        for Gesture { parameter, normalised } in gestures {
            self.gestures.set(parameter, normalised);
        }
    }

    fn end_gesture(&mut self) {
        if std::mem::take(&mut self.is_untold)
            && let Some(Gesture { parameter, normalised }) = self.project.automation.touch()
        {
            self.gestures.set(parameter, normalised);
        }
        self.gestures.end();
    }

    fn sources(&self) -> MatrixStatus {
        self.project.sources.receiver().map(Receiver::status).unwrap_or_default()
    }

    fn apply_remedy(&mut self, remedy: Remedy) {
        if let Some(receiver) = self.project.sources.receiver() {
            receiver.apply(remedy);
        }
        // The Sources will be saved with another matrix, and have no way to tell the host so.
        self.show_changed();
    }

    fn show_changed(&mut self) {
        self.is_untold = true;
        if !self.gestures.are_under_way() {
            self.end_gesture();
        }
    }
}
