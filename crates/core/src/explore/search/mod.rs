//! Searches of any state space. They know nothing of programs.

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
