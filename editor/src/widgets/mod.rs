//! The parts that every view is made of. Each has a name, which screen readers, tests and the undo
//! button all use.

mod button;
mod fader;
mod form;
mod gesture;
mod layout;
mod manual;
mod meter;
pub(crate) mod plan_marks;
mod plot;
mod scale;
mod text;
mod value;
pub(crate) mod viewport;

pub(crate) use button::{Button, choice};
pub(crate) use form::{LABEL_WIDTH, item, labelled, list_row, menu, menu_of};
pub(crate) use gesture::is_mid_gesture;
pub(crate) use layout::{caption, card, paint_text};
pub(crate) use manual::mark_manual;
pub(crate) use meter::meter;
pub(crate) use plot::Plot;
pub(crate) use scale::{Scale, Taper};
pub(crate) use text::{Text, hint};
pub(crate) use value::Value;
