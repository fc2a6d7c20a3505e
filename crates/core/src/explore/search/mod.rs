//! Searches of any state space. They know nothing of programs.
//!
//! Loops and rarely used parts are `#[inline(never)]`. A browser optimises a wasm function as a whole, once it has run
//! for a while, and uses the result only from the next call. So it is fastest with small functions that return often.

pub mod bfs;
pub mod budget;
pub mod fairness;
pub mod goal;
mod liveness;
mod random_runs;
pub mod scc;
pub mod space;
pub mod state_graph;
pub mod store;

#[cfg(test)]
mod tests;
