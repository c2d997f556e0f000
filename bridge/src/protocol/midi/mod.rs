//! MIDI as it is on a wire.
