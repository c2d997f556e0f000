//! The 64×64 level and delay matrix.
