//! A plugin's window inside the host's. All of it is made when the host opens that and dropped when
//! the host closes it, so a closed window costs nothing.

mod closing;
mod geometry;
mod gestures;
mod keys;
#[cfg(target_os = "linux")]
mod x11;

use std::error::Error;
use std::sync::Arc;

use egui::{Context, Ui};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::{AsyncExecutor, Plugin, TrackInfo};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp};
use nice_plug_egui::{RepaintNotifier, create_egui_editor};

use self::closing::ThreadGuard;
pub use self::geometry::WindowGeometry;
use self::gestures::Scheduler;
pub use self::gestures::{GestureQueue, Gestures};
use self::keys::KeyRouter;

/// What a plugin instance says of its window.
pub trait WindowSpec: Send + Sync + 'static {
    /// The window's size, which the instance keeps.
    fn geometry(&self) -> &WindowGeometry;

    /// Makes the content of a window that has opened. Each call of `gestures` gives a new means of
    /// moving parameters.
    fn open(
        self: Arc<Self>,
        context: &Context,
        gestures: impl Fn() -> Gestures + Send + 'static,
    ) -> Box<dyn Content>;

    /// The host has said what the plugin's track is called. nice-plug tells only the window's owner.
    fn set_track_name(&self, _name: &str) {}
}

/// What is drawn in a window.
pub trait Content: Send + 'static {
    /// Draws a frame.
    fn ui(&mut self, ui: &mut Ui);
    /// Whether the user was typing in a field at the last frame, so that every key is the window's.
    fn is_typing(&self) -> bool;
}

/// Opens windows. nice-plug-egui's own keeps its application for as long as the plugin lives, and
/// never says that a window has closed, so each window gets a new one of those.
pub struct WindowFactory<S> {
    spec: Arc<S>,
    schedule: Scheduler,
}

impl<S> WindowFactory<S> {
    /// Makes the factory for one instance.
    pub fn new<P>(spec: Arc<S>, executor: AsyncExecutor<P>) -> Self
    where
        P: Plugin<BackgroundTask = Arc<GestureQueue>>,
    {
        Self { spec, schedule: Arc::new(move |queue| executor.execute_gui(queue)) }
    }
}

impl<S: WindowSpec> Editor for WindowFactory<S> {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(self.spec.geometry().points(), 1.0);
        let settings = EguiNiceSettings::new().with_resize_hint(self.resize_hint());
        let gestures = Arc::new(GestureQueue::new(context.clone()));
        let (thread_guard, host) = ThreadGuard::new(host, gestures.clone());
        let app = Application {
            spec: self.spec.clone(),
            content: None,
            gestures,
            schedule: self.schedule.clone(),
            keys: KeyRouter::default(),
            thread_guard,
        };
        let editor = create_egui_editor(state, RepaintNotifier::new(), settings, app);
        editor.ok_or("no window")?.spawn(parent, wait_for_parent, fallback_scale, context, host)
    }

    fn size(&self) -> NativeSize<u32> {
        self.spec.geometry().native()
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::RESIZABLE.with_min_logical_size(self.spec.geometry().smallest())
    }

    fn track_info_updated(&self, track: TrackInfo) {
        self.spec.set_track_name(track.name());
    }
}

struct Application<S: WindowSpec> {
    spec: Arc<S>,
    content: Option<Box<dyn Content>>,
    gestures: Arc<GestureQueue>,
    schedule: Scheduler,
    keys: KeyRouter,
    thread_guard: ThreadGuard,
}

impl<S: WindowSpec> NiceEguiApp for Application<S> {
    fn build(
        &mut self,
        context: Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.thread_guard.hold_until_thread_ends();
        #[cfg(target_os = "linux")]
        x11::start_frames(frame);
        self.resized(frame.baseview_window().size());
        let (queue, schedule) = (self.gestures.clone(), self.schedule.clone());
        let gestures = move || Gestures::new(queue.clone(), schedule.clone());
        self.content = Some(self.spec.clone().open(&context, gestures));
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        if let Some(content) = &mut self.content {
            content.ui(ui);
            self.keys.route(ui, frame, content.is_typing());
        }
    }

    fn resized(&mut self, size: WindowSize) {
        self.spec.geometry().set_shown(size);
    }
}

impl<S: WindowSpec> Drop for Application<S> {
    fn drop(&mut self) {
        self.spec.geometry().set_closed();
    }
}
