//! The editor in a host's window. All of it is made when the host opens that and dropped when the
//! host closes it, so a closed editor costs nothing.

mod closing;
mod gestures;
mod keys;
mod shape;

use std::error::Error;
use std::sync::Arc;

use egui::{Context, Ui};
use haasbox_editor::{SMALLEST, View, Window};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp};
use nice_plug_egui::{RepaintNotifier, create_egui_editor};

use self::closing::Lifeline;
use self::gestures::Gestures;
use self::keys::Keys;
pub(crate) use self::shape::Shape;
use crate::project::Project;

/// Opens windows. nice-plug-egui's own keeps its application for as long as the plugin lives, and
/// never says that a window has closed, so each window gets a new one of those.
pub(crate) struct Opener(pub(crate) Arc<Project>);

impl Editor for Opener {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(self.0.shape.points(), 1.0);
        let settings = EguiNiceSettings::new().with_resize_hint(self.resize_hint());
        let (lifeline, host) = Lifeline::tie(host);
        let app =
            Application { project: self.0.clone(), window: None, keys: Keys::default(), lifeline };
        let opener = create_egui_editor(state, RepaintNotifier::new(), settings, app);
        opener.ok_or("no window")?.spawn(parent, wait_for_parent, fallback_scale, context, host)
    }

    fn size(&self) -> NativeSize<u32> {
        self.0.shape.native()
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::RESIZABLE.with_min_logical_size(LogicalSize::new(SMALLEST.x, SMALLEST.y))
    }
}

struct Application {
    project: Arc<Project>,
    window: Option<Window>,
    keys: Keys,
    lifeline: Lifeline,
}

impl NiceEguiApp for Application {
    fn build(
        &mut self,
        context: Context,
        host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.lifeline.hand_to_this_thread();
        self.resized(frame.baseview_window().size());
        let project = self.project.clone();
        let open = move |context: &Context| {
            let gestures = Gestures::new(project.clone(), host.clone());
            haasbox_editor::Editor::new(context, project.bridge.clone(), gestures)
        };
        self.window = Some(Window::new(&context, View::default(), open));
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        if let Some(window) = &mut self.window {
            window.ui(ui);
            self.keys.share(ui, frame, window.is_typing());
        }
    }

    fn resized(&mut self, size: WindowSize) {
        self.project.shape.shown_at(size);
    }
}

impl Drop for Application {
    fn drop(&mut self) {
        self.project.shape.closed();
    }
}
