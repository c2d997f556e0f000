//! The parts that every view is made of. Each has a name, which screen readers, tests and the undo
//! button all use.

mod button;
mod fader;
mod layout;
mod meter;
mod scale;
mod value;

pub(crate) use button::{Button, choice};
#[allow(unused_imports)]
pub(crate) use layout::{caption, card, paint_text};
pub(crate) use meter::meter;
pub(crate) use scale::{Scale, Taper};
pub(crate) use value::Value;
