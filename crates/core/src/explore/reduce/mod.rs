//! A state space that gives the same answers as the exact one, with far fewer states.

mod counters;
mod live_variables;
mod local_states;
mod loops;
pub mod macro_step;
mod merge_equivalent;
mod races;
mod recorder;
pub mod space;
pub mod thread_multiset;
mod transition_cache;
mod transitions;

/// The sizes at which the reductions change their method. No answer depends on them, and the tests make them
/// tiny to check that.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// A local in a later slot is kept even if it is never read again. At most 64.
    pub tracked_slots: u32,
    /// With more cells than this, some are not told apart in the search for races. From 1 to 64.
    pub race_bits: u32,
    /// A macro-step that reads more cells is not cached, as it is unlikely to see the same values again.
    pub cached_reads: usize,
    /// A larger cache is cleared.
    pub cache_bytes: usize,
    /// Further local steps wait for the next macro-step.
    pub macro_step_length: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            tracked_slots: 64,
            race_bits: 64,
            cached_reads: 64,
            cache_bytes: 24 << 20,
            macro_step_length: 256,
        }
    }
}
