//! Pools, steps and schedulers.

mod program;

pub use program::*;
