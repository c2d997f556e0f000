//! The parts of the report. A new one is a file here, and a line in [`ALL`].

mod editor;
mod headphones;
mod matrix;
mod network;
mod playback;
mod shows;
mod soak;
mod sources;
mod stops;
mod unit;

use anyhow::Result;

use crate::report::Report;

/// Measures a section's rows, with [`Report::time`] and [`Report::figure`].
type Section = fn(&mut Report) -> Result<()>;

/// The sections, in the order of the report. The peers come first, since ratios are to them.
pub(crate) const ALL: &[(&str, Section)] = &[
    // The static matrix in Faust and SuperCollider.
    ("peers", crate::peers::run),
    // The matrix alone: still, moving and tracked.
    ("matrix", matrix::run),
    // With EQ and reverbs: a usual show, and everything at once.
    ("unit", unit::run),
    // The headphone preview, with the head still and turning.
    ("headphones", headphones::run),
    // Source plugins feeding the matrix, through the real CLAPs.
    ("sources", sources::run),
    // 64 tracks from disk, in real time.
    ("playback", playback::run),
    // A long show: opening it, and chasing to its end.
    ("shows", shows::run),
    // A frame of each view on a busy unit, and the unit once the editor has closed.
    ("editor", editor::run),
    // Commands and questions over loopback, in real time.
    ("network", network::run),
    // ALL OFF over loopback, behind each kind of slow work.
    ("stops", stops::run),
    // A day rendered, and twenty minutes live.
    (ON_REQUEST, soak::run),
];

/// The section that takes too long to be run unless it is named.
pub(crate) const ON_REQUEST: &str = "soak";
