//! A thread that does for the Sources what the audio thread may not: it finds those that have died,
//! shares the plan with their windows, and writes their notices to the host's log.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use haasbox_bridge::{Bridge, UiSnapshot};
use haasbox_feed::{Plan, Receiver};
use haasbox_unit::fault::catch_panic;
use haasbox_wrapper::log_error;

const CHECK_INTERVAL: Duration = Duration::from_millis(500);
/// The time between plans while a Source's window is open, and for how long one is taken to be.
const PLAN_INTERVAL: Duration = Duration::from_millis(33);
const PLAN_PATIENCE: Duration = Duration::from_secs(1);

/// Dropping it ends the thread.
pub(super) struct Supervisor(Option<(mpsc::Sender<()>, JoinHandle<()>)>);

impl Supervisor {
    pub(super) fn start(receiver: Arc<Receiver>, bridge: Arc<Bridge>) -> Self {
        let (stop, stopped) = mpsc::channel();
        let thread = thread::Builder::new().name("haasbox sources".into()).spawn(move || {
            if let Err(fault) = catch_panic(|| run(&receiver, &bridge, &stopped)) {
                log_error(format_args!("{fault}"));
            }
        });
        if let Err(error) = &thread {
            log_error(format_args!("Sources' windows will show no plan: {error}"));
        }
        Self(thread.ok().map(|thread| (stop, thread)))
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

fn run(receiver: &Receiver, bridge: &Bridge, stopped: &mpsc::Receiver<()>) {
    let (mut next_check, mut watched_until) = (Instant::now(), Instant::now());
    let (mut interval, mut logged) = (CHECK_INTERVAL, HashSet::new());
    let mut snapshot = None;
    while stopped.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
        let now = Instant::now();
        if now >= next_check {
            next_check = now + CHECK_INTERVAL;
            receiver.supervise();
            receiver.set_name(bridge.document().show().map_or("", |show| &show.name));
            logged = log_notices(receiver, &logged);
        }
        if receiver.share_plan(|| take_plan(bridge, &mut snapshot)) {
            watched_until = now + PLAN_PATIENCE;
        }
        interval = if now < watched_until { PLAN_INTERVAL } else { CHECK_INTERVAL };
    }
}

/// The unit's plan, if it answers soon. `snapshot` is large, so it is kept to be filled again.
fn take_plan(bridge: &Bridge, snapshot: &mut Option<Box<UiSnapshot>>) -> Option<Plan> {
    let answer = bridge.refresh_unit(snapshot.take().unwrap_or_default());
    *snapshot = answer.recv_timeout(CHECK_INTERVAL).ok();
    snapshot.as_ref().map(|filled| Plan::of(&filled.snapshot.state))
}

/// Logs each notice that is not among those `logged`, and returns the present ones. They are known
/// by their letters alone, so that a rising count does not make one new.
fn log_notices(receiver: &Receiver, logged: &HashSet<String>) -> HashSet<String> {
    let mut present = HashSet::new();
    for notice in receiver.status().notices {
        let key = notice.text.replace(|character: char| character.is_ascii_digit(), "");
        if !logged.contains(&key) {
            log_error(format_args!("{}", notice.text));
        }
        present.insert(key);
    }
    present
}
