//! Peak meters with clip flags.
