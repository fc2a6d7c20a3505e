//! The language, the logic and the checkers of busywait, with no I/O.
//!
//! Each module may use only those above it. This crate serves the command line and the wasm module,
//! and is not a stable interface.

pub mod limits;

pub mod words;

pub mod syntax;

pub mod semantics;

pub mod logic;

pub mod annotated;

pub mod explore;

pub mod signals;

pub mod run;

pub mod verdict;

pub mod classroom;

pub mod wire;
