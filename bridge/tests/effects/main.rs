//! The files of the effects: reverb presets and SOFA heads.

mod presets;
mod sofa;
