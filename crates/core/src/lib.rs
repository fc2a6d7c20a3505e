//! The logic, the checkers and the searches of busywait, with no I/O.
//!
//! Each module may use only those above it. This crate serves the command line and the wasm module,
//! and is not a stable interface.

pub use busywait_lang::{limits, needs, semantics, syntax, words};

pub mod logic;

pub mod annotated;

pub mod explore;

pub mod signals;

pub mod outline;

pub mod run;

pub mod verdict;

pub mod export;

pub mod link;

pub mod classroom;

pub mod wire;

pub mod view;
