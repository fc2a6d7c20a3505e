//! From a path through a state space to a run that has been replayed and put into words.

pub mod concretize;
pub mod replay;
pub mod words;
