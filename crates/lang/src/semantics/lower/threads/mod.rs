//! Threads, and what they wait for: each other, and locks.

mod bodies;
mod forks;
mod joins;
mod locks;
mod needs;
mod numbers;
mod queues;

pub use bodies::OpenBody;
pub use locks::Lock;
pub use needs::Needs;
pub use numbers::Repetition;
