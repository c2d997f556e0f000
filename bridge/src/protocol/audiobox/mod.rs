//! The Richmond AudioBox command set.
