//! Searches of any state space. They know nothing of programs.

pub mod bfs;
pub mod budget;
pub mod random_runs;
pub mod scc;
pub mod space;
pub mod store;
