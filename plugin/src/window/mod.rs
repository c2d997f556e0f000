//! The editor in a host's window. All of it is made when the host opens that and dropped when the
//! host closes it, so a closed editor costs nothing.

mod closing;
mod geometry;
mod gestures;
mod keys;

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

use self::closing::ThreadGuard;
pub(crate) use self::geometry::WindowGeometry;
use self::gestures::Gestures;
use self::keys::KeyRouter;
use crate::project::Project;

/// Opens windows. nice-plug-egui's own keeps its application for as long as the plugin lives, and
/// never says that a window has closed, so each window gets a new one of those.
pub(crate) struct WindowFactory(pub(crate) Arc<Project>);

impl Editor for WindowFactory {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(self.0.geometry.points(), 1.0);
        let settings = EguiNiceSettings::new().with_resize_hint(self.resize_hint());
        let (thread_guard, host) = ThreadGuard::new(host);
        let app = Application {
            project: self.0.clone(),
            window: None,
            keys: KeyRouter::default(),
            thread_guard,
        };
        let editor = create_egui_editor(state, RepaintNotifier::new(), settings, app);
        editor.ok_or("no window")?.spawn(parent, wait_for_parent, fallback_scale, context, host)
    }

    fn size(&self) -> NativeSize<u32> {
        self.0.geometry.native()
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::RESIZABLE.with_min_logical_size(LogicalSize::new(SMALLEST.x, SMALLEST.y))
    }
}

struct Application {
    project: Arc<Project>,
    window: Option<Window>,
    keys: KeyRouter,
    thread_guard: ThreadGuard,
}

impl NiceEguiApp for Application {
    fn build(
        &mut self,
        context: Context,
        host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.thread_guard.hold_until_thread_ends();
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
            self.keys.route(ui, frame, window.is_typing());
        }
    }

    fn resized(&mut self, size: WindowSize) {
        self.project.geometry.set_shown(size);
    }
}

impl Drop for Application {
    fn drop(&mut self) {
        self.project.geometry.set_closed();
    }
}
