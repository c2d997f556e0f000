//! The window's size, which outlasts the window and is saved in the project.

use std::sync::{Mutex, MutexGuard, PoisonError};

use egui::{Vec2, vec2};

use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug_egui::baseview::WindowSize;

/// A project's size is limited to this, so that it cannot ask for a window that no screen holds.
const LARGEST: Vec2 = vec2(7680.0, 4320.0);

/// The size of one instance's window.
pub struct WindowGeometry(Mutex<Inner>);

struct Inner {
    points: Vec2,
    smallest: Vec2,
    /// The pixels to a point, on the screen where the window was last shown.
    scale: f64,
    is_open: bool,
}

impl WindowGeometry {
    /// A window that first opens at the `usual` size, in points, and is never below the `smallest`.
    pub fn new(usual: Vec2, smallest: Vec2) -> Self {
        Self(Mutex::new(Inner { points: usual, smallest, scale: 1.0, is_open: false }))
    }

    /// The size as a project holds it, in points, such as "1280x800".
    pub fn save(&self) -> String {
        let Vec2 { x, y } = self.lock().points;
        format!("{x:.0}x{y:.0}")
    }

    /// Takes the size from a project. A window that is open keeps the size that it has.
    pub fn load(&self, text: &str) {
        let length = |text: &str| text.parse::<u16>().ok().map(f32::from);
        let points = text.split_once('x').and_then(|(x, y)| Some(vec2(length(x)?, length(y)?)));
        let mut inner = self.lock();
        if let Some(points) = points.filter(|_| !inner.is_open) {
            inner.points = points.clamp(inner.smallest, LARGEST);
        }
    }

    pub(super) fn points(&self) -> LogicalSize<f32> {
        let Vec2 { x, y } = self.lock().points;
        LogicalSize::new(x, y)
    }

    pub(super) fn smallest(&self) -> LogicalSize<f32> {
        let Vec2 { x, y } = self.lock().smallest;
        LogicalSize::new(x, y)
    }

    pub(super) fn native(&self) -> NativeSize<u32> {
        let scale = self.lock().scale;
        NativeSize::from_size(self.points().into(), scale)
    }

    pub(super) fn set_shown(&self, size: WindowSize) {
        let points = vec2(size.logical.width as f32, size.logical.height as f32);
        let mut inner = self.lock();
        *inner = Inner { points, scale: size.scale_factor, is_open: true, ..*inner };
    }

    pub(super) fn set_closed(&self) {
        self.lock().is_open = false;
    }

    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
