//! The tracks that feed this matrix through Source plugins.

mod inputs;
mod supervisor;

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use haasbox_bridge::{Bridge, Report, SettingsFile};
use haasbox_feed::{Identity, Receiver};

pub(crate) use self::inputs::SourceInputs;
use self::supervisor::Supervisor;

/// The matrix's place among the other plugins.
pub(crate) struct Sources {
    joined: OnceLock<(Supervisor, Arc<Receiver>)>,
    /// What its Sources know it by, and whether that is new and not from a project.
    identity: Mutex<(Identity, bool)>,
}

impl Default for Sources {
    fn default() -> Self {
        Self { joined: OnceLock::new(), identity: Mutex::new((Identity::random(), true)) }
    }
}

impl Sources {
    /// Joins the other plugins, unless it has already. It stays among them until it is dropped, so
    /// that switching it off does not send its Sources to another matrix.
    pub(crate) fn join(&self, bridge: &Arc<Bridge>) -> Option<&Receiver> {
        let guard = self.lock();
        if self.receiver().is_none() {
            let (identity, is_new) = *guard;
            let folder = haasbox_feed::folder_for(SettingsFile::users().path());
            match Receiver::join(&folder, identity, is_new).map(Arc::new) {
                Ok(receiver) => {
                    let supervisor = Supervisor::start(receiver.clone(), bridge.clone());
                    self.joined.get_or_init(|| (supervisor, receiver));
                }
                Err(error) => bridge.report(Report::Problem(error.to_string())),
            }
        }
        self.receiver()
    }

    pub(crate) fn receiver(&self) -> Option<&Receiver> {
        self.joined.get().map(|(_, receiver)| &**receiver)
    }

    /// The identity as a project holds it.
    pub(crate) fn save(&self) -> String {
        self.lock().0.to_string()
    }

    pub(crate) fn load(&self, text: &str) {
        let Some(identity) = Identity::parse(text) else { return };
        let mut guard = self.lock();
        *guard = (identity, false);
        if let Some(receiver) = self.receiver() {
            receiver.restore(identity);
        }
    }

    fn lock(&self) -> MutexGuard<'_, (Identity, bool)> {
        self.identity.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
