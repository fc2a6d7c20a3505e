//! The ghost-signal check.
