//! From a path through a state space to a run that has been replayed and put into words.

pub mod concretize;
mod replay;
pub mod report;
mod threads;
mod words;
