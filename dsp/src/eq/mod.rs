//! Parametric EQ, vectorised across channels.
