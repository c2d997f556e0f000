//! MIDI Show Control 1.0.
