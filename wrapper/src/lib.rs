//! What the matrix plugin and the Source plugin both need around nice-plug.
//!
//! - A [`Parameter`] lies on a [`Scale`], and marks its changes in [`PendingChanges`].
//! - A [`PositionTracker`] says where a block lies on the host's timeline.
//! - A [`WindowFactory`] shows some [`Content`] in the host's window, and gives it [`Gestures`] by
//!   which the host can record what the user does there.

mod parameter;
mod pending;
mod pinning;
mod position;
pub mod scale;
mod window;

use std::fmt;
use std::io::{self, Write};

pub use parameter::Parameter;
pub use pending::PendingChanges;
pub use pinning::pin_library;
pub use position::{Position, PositionTracker, stamp};
pub use scale::Scale;
pub use window::{Content, GestureQueue, Gestures, WindowFactory, WindowGeometry, WindowSpec};

/// Writes to standard error, as the bridge does. `eprintln!` would panic on a closed pipe.
pub fn log_error(problem: fmt::Arguments) {
    let _ = writeln!(io::stderr(), "Haasbox: {problem}");
}
