//! Tells the host of the moves that a user makes in a window, on a thread where the host allows it.
//!
//! Under X11 a window has a thread of its own, and nice-plug calls a VST3 host from whichever thread
//! makes a gesture. That crashes Ardour. So a VST3's gestures are queued for the host's main thread.
//! A CLAP's need no such care: nice-plug queues those itself.

#![allow(unsafe_code, reason = "the host boundary")]

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{ParamPtr, PluginApi};

use crate::Parameter;

/// Asks the host to call [`GestureQueue::deliver`] on its main thread.
pub(super) type Scheduler = Arc<dyn Fn(Arc<GestureQueue>) + Send + Sync>;

/// A window's means of moving parameters. Dropping it ends any gesture that is under way.
pub struct Gestures {
    queue: Arc<GestureQueue>,
    schedule: Scheduler,
    /// The parameters whose gestures have begun and not ended.
    held: Vec<ParamPtr>,
}

impl Gestures {
    pub(super) fn new(queue: Arc<GestureQueue>, schedule: Scheduler) -> Self {
        Self { queue, schedule, held: Vec::new() }
    }

    /// Moves a parameter to a value from 0 to 1, and begins its gesture if that has not begun.
    pub fn set(&mut self, parameter: &Parameter, normalised: f32) {
        let parameter = parameter.pointer();
        if !self.held.contains(&parameter) {
            self.held.push(parameter);
            self.send(Step::Begin(parameter));
        }
        self.send(Step::Set(parameter, normalised));
    }

    /// Ends every gesture.
    pub fn end(&mut self) {
        for parameter in std::mem::take(&mut self.held) {
            self.send(Step::End(parameter));
        }
    }

    /// Whether a gesture has begun and not ended.
    pub fn are_under_way(&self) -> bool {
        !self.held.is_empty()
    }

    fn send(&self, step: Step) {
        if self.queue.host.plugin_api() == PluginApi::Vst3 {
            self.queue.steps().push(step);
            (self.schedule)(self.queue.clone());
        } else {
            self.queue.tell_host(step);
        }
    }
}

impl Drop for Gestures {
    fn drop(&mut self) {
        self.end();
    }
}

#[derive(Clone, Copy)]
enum Step {
    Begin(ParamPtr),
    Set(ParamPtr, f32),
    End(ParamPtr),
}

/// The steps of gestures that wait for the host's main thread. A plugin makes this its
/// `BackgroundTask`, and [delivers](GestureQueue::deliver) it in its `task_executor`.
pub struct GestureQueue {
    host: GuiContext,
    main_thread: ThreadId,
    steps: Mutex<Vec<Step>>,
}

impl GestureQueue {
    /// Call this on the host's main thread.
    pub(super) fn new(host: GuiContext) -> Self {
        Self { host, main_thread: thread::current().id(), steps: Mutex::default() }
    }

    /// Tells the host of every step so far. While a window closes, nice-plug runs tasks on a thread
    /// of its own, and there this does nothing.
    pub fn deliver(&self) {
        if thread::current().id() == self.main_thread {
            for step in self.take_steps() {
                self.tell_host(step);
            }
        }
    }

    /// Ends the gestures of a window that is closing, so that no lane is left recording. Values are
    /// left out, because nice-plug panics if one is set now while the plugin is switched off.
    pub(super) fn close(&self) {
        for step in self.take_steps() {
            if !matches!(step, Step::Set(..)) {
                self.tell_host(step);
            }
        }
    }

    fn tell_host(&self, step: Step) {
        // SAFETY: nice-plug uses a pointer only if it is one of the plugin's own parameters, and
        // those live for as long as it does.
        unsafe {
            match step {
                Step::Begin(parameter) => self.host.raw_begin_set_parameter(parameter),
                Step::Set(parameter, to) => self.host.raw_set_parameter_normalized(parameter, to),
                Step::End(parameter) => self.host.raw_end_set_parameter(parameter),
            }
        }
    }

    fn take_steps(&self) -> Vec<Step> {
        std::mem::take(&mut self.steps())
    }

    fn steps(&self) -> MutexGuard<'_, Vec<Step>> {
        self.steps.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
