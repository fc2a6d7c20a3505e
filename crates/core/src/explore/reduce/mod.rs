//! A state space that gives the same answers as the exact one, with far fewer states.

pub mod live_variables;
pub mod loops;
pub mod macro_step;
pub mod merge_equivalent;
pub mod races;
pub mod recorder;
pub mod space;
pub mod thread_multiset;
pub mod transition_cache;
