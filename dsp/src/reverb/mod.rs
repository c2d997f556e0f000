//! Reverb engines: feedback delay networks of 16 lines.
