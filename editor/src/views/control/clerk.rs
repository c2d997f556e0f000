//! Reads and writes the user's settings file on a thread of its own, because a change waits for the
//! disk and for the ports to reopen, and the window must not.

use std::sync::Arc;
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, Sender, unbounded};
use haasbox_bridge::{Bridge, Settings, SettingsError};

/// How often the file is read while the view is in front, in seconds. A text editor or another
/// instance may have changed it.
const GLANCE: f64 = 1.0;

enum Errand {
    Read,
    Change(Box<dyn FnOnce(&mut Settings) + Send>),
}

enum Answer {
    Read(Result<Settings, SettingsError>),
    Changed(Result<Settings, SettingsError>),
}

pub(super) struct Clerk {
    errands: Option<Sender<Errand>>,
    answers: Receiver<Answer>,
    thread: Option<JoinHandle<()>>,
    /// The settings as they were last read from the file.
    saved: Option<Result<Settings, SettingsError>>,
    /// Why the latest change was not saved, though the file can be read.
    unsaved: Option<SettingsError>,
    is_out_of_step: bool,
    next_glance: f64,
}

impl Clerk {
    /// Starts the thread. Returns `None` if the unit follows no settings file.
    pub(super) fn start(bridge: &Arc<Bridge>) -> Option<Self> {
        let (file, bridge) = (bridge.settings_file()?.clone(), bridge.clone());
        let ((errands, asked), (answer, answers)) = (unbounded(), unbounded());
        let serve = move || {
            for errand in asked {
                let _ = answer.send(match errand {
                    Errand::Read => Answer::Read(file.read()),
                    Errand::Change(change) => {
                        Answer::Changed(file.change(change).inspect(|it| bridge.listen(it.clone())))
                    }
                });
            }
        };
        let thread = thread::Builder::new().name("haasbox settings".into()).spawn(serve).ok()?;
        Some(Self {
            errands: Some(errands),
            answers,
            thread: Some(thread),
            saved: None,
            unsaved: None,
            is_out_of_step: false,
            next_glance: f64::MIN,
        })
    }

    /// Takes in the thread's replies at `now` seconds. `in_force` is what the ports were opened
    /// with.
    pub(super) fn catch_up(&mut self, now: f64, in_force: Option<&Settings>) {
        for answer in self.answers.try_iter() {
            match answer {
                Answer::Read(read) => {
                    // A difference counts only if it lasts, because `in_force` follows a change a
                    // moment late.
                    let has_lasted = self.saved.as_ref() == Some(&read);
                    self.is_out_of_step = has_lasted && read.as_ref().ok() != in_force;
                    self.unsaved.take_if(|_| !has_lasted);
                    self.saved = Some(read);
                }
                Answer::Changed(Ok(settings)) => {
                    (self.saved, self.unsaved) = (Some(Ok(settings)), None);
                    (self.is_out_of_step, self.next_glance) = (false, now + GLANCE);
                }
                Answer::Changed(Err(error)) => self.unsaved = Some(error),
            }
        }
        self.is_out_of_step &= self.settings() != in_force;
        if now >= self.next_glance {
            self.next_glance = now + GLANCE;
            self.ask(Errand::Read);
        }
    }

    /// What the file says, if it can be read.
    pub(super) fn settings(&self) -> Option<&Settings> {
        self.saved.as_ref()?.as_ref().ok()
    }

    pub(super) fn problem(&self) -> Option<String> {
        self.saved.as_ref()?.as_ref().err().or(self.unsaved.as_ref()).map(ToString::to_string)
    }

    /// Whether the file says something other than what is in force.
    pub(super) fn is_out_of_step(&self) -> bool {
        self.is_out_of_step
    }

    /// Saves a change, and then puts the whole file in force.
    pub(super) fn change(&self, change: impl FnOnce(&mut Settings) + Send + 'static) {
        self.ask(Errand::Change(Box::new(change)));
    }

    fn ask(&self, errand: Errand) {
        if let Some(errands) = &self.errands {
            let _ = errands.send(errand);
        }
    }
}

impl Drop for Clerk {
    /// Waits for the last change to be saved, and leaves no thread in a plugin that may be
    /// unloaded.
    fn drop(&mut self) {
        self.errands = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
