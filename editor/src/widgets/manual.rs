//! The mark on a value that is a manual change.

use egui::{Painter, Pos2, Stroke};

use crate::theme::{GROUND, MANUAL};

/// Draws a dot at `centre`, with a dark rim so that it shows on any background.
pub(crate) fn mark_manual(painter: &Painter, centre: Pos2) {
    painter.circle(centre, 3.5, MANUAL, Stroke::new(1.0, GROUND));
}
