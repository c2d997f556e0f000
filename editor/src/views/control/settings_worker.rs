//! Reads and writes the user's settings file on a thread of its own, because a change waits for the
//! disk and for the ports to reopen, and the window must not.

use std::sync::Arc;
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, Sender, unbounded};
use haasbox_bridge::{Bridge, Settings, SettingsError};

/// How often the file is read while the view is in front, in seconds. A text editor or another
/// instance may have changed it.
const POLL_INTERVAL: f64 = 1.0;

enum Request {
    Read,
    Change(Box<dyn FnOnce(&mut Settings) + Send>),
}

enum Reply {
    Read(Result<Settings, SettingsError>),
    Changed(Result<Settings, SettingsError>),
}

pub(super) struct SettingsWorker {
    requests: Option<Sender<Request>>,
    replies: Receiver<Reply>,
    thread: Option<JoinHandle<()>>,
    /// The settings as they were last read from the file.
    saved: Option<Result<Settings, SettingsError>>,
    /// Why the latest change was not saved, though the file can be read.
    unsaved: Option<SettingsError>,
    is_out_of_step: bool,
    next_poll: f64,
}

impl SettingsWorker {
    /// Starts the thread. Returns `None` if the unit follows no settings file.
    pub(super) fn start(bridge: &Arc<Bridge>) -> Option<Self> {
        let (file, bridge) = (bridge.settings_file()?.clone(), bridge.clone());
        let ((requests, inbox), (outbox, replies)) = (unbounded(), unbounded());
        let serve = move || {
            for request in inbox {
                let _ = outbox.send(match request {
                    Request::Read => Reply::Read(file.read()),
                    Request::Change(change) => {
                        let changed = file.change(change);
                        if let Ok(settings) = &changed {
                            bridge.listen(settings.clone());
                        }
                        Reply::Changed(changed)
                    }
                });
            }
        };
        let thread = thread::Builder::new().name("haasbox settings".into()).spawn(serve).ok()?;
        Some(Self {
            requests: Some(requests),
            replies,
            thread: Some(thread),
            saved: None,
            unsaved: None,
            is_out_of_step: false,
            next_poll: f64::MIN,
        })
    }

    /// Takes in the thread's replies at `now` seconds. `in_force` is what the ports were opened
    /// with.
    pub(super) fn catch_up(&mut self, now: f64, in_force: Option<&Settings>) {
        for reply in self.replies.try_iter() {
            match reply {
                Reply::Read(read) => {
                    // A difference counts only if it lasts, because `in_force` follows a change a
                    // moment late.
                    let has_lasted = self.saved.as_ref() == Some(&read);
                    self.is_out_of_step = has_lasted && read.as_ref().ok() != in_force;
                    self.unsaved.take_if(|_| !has_lasted);
                    self.saved = Some(read);
                }
                Reply::Changed(Ok(settings)) => {
                    (self.saved, self.unsaved) = (Some(Ok(settings)), None);
                    (self.is_out_of_step, self.next_poll) = (false, now + POLL_INTERVAL);
                }
                Reply::Changed(Err(error)) => self.unsaved = Some(error),
            }
        }
        self.is_out_of_step &= self.settings() != in_force;
        if now >= self.next_poll {
            self.next_poll = now + POLL_INTERVAL;
            self.ask(Request::Read);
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
        self.ask(Request::Change(Box::new(change)));
    }

    fn ask(&self, request: Request) {
        if let Some(requests) = &self.requests {
            let _ = requests.send(request);
        }
    }
}

impl Drop for SettingsWorker {
    /// Waits for the last change to be saved, and leaves no thread in a plugin that may be
    /// unloaded.
    fn drop(&mut self) {
        self.requests = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
