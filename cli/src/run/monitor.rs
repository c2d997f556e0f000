//! Prints the log from a thread of its own, so that a slow terminal holds up nothing else.

use std::io::{self, BufWriter, Write};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, bounded};
use haasbox_bridge::Report;
use haasbox_protocol::{Wire, timax};
use haasbox_unit::Origin;

use crate::terminal::escaped_lines;

/// Lines that may wait for the terminal. More than these are counted, and not shown.
const BACKLOG: usize = 8192;
/// How long a terminal that takes nothing can delay the exit.
const EXIT_TIMEOUT: Duration = Duration::from_secs(2);

pub(super) struct Monitor {
    lines: Sender<Report>,
    finished: Receiver<()>,
    skipped: u64,
}

impl Monitor {
    pub(super) fn start() -> Self {
        let (lines, waiting) = bounded(BACKLOG);
        let (finish, finished) = bounded(0);
        thread::spawn(move || {
            // The show goes on even if nobody reads the log any more.
            let _ = print(&waiting);
            drop::<Sender<()>>(finish);
        });
        Self { lines, finished, skipped: 0 }
    }

    pub(super) fn show(&mut self, report: Report) {
        if self.skipped > 0 && self.lines.len() < BACKLOG / 2 {
            self.report_skipped();
        }
        if self.skipped > 0 || self.lines.try_send(report).is_err() {
            self.skipped += 1;
        }
    }

    pub(super) fn finish(mut self) {
        if self.skipped > 0 {
            self.report_skipped();
        }
        drop(self.lines);
        let _ = self.finished.recv_timeout(EXIT_TIMEOUT);
    }

    fn report_skipped(&mut self) {
        let notice =
            format!("{} lines came too fast to be shown", std::mem::take(&mut self.skipped));
        let _ = self.lines.send_timeout(Report::Notice(notice), EXIT_TIMEOUT);
    }
}

fn print(reports: &Receiver<Report>) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout());
    let mut was_typed = false;
    for report in reports {
        out.write_all(escaped_lines(&report).as_bytes())?;
        match &report {
            Report::Heard(heard) => was_typed = heard.origin == Origin::Local,
            // Somebody who types a question wants the whole answer, and not only its summary.
            Report::Sent { wire: Wire::Udp, bytes, .. } if was_typed => {
                let answer = timax::explain_reply(bytes).unwrap_or_default();
                let (_summary, details) = answer.split_once('\n').unwrap_or_default();
                out.write_all(escaped_lines(details).as_bytes())?;
            }
            _ => {}
        }
        if reports.is_empty() {
            out.flush()?;
        }
    }
    out.flush()
}
