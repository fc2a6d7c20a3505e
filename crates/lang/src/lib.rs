//! The language of busywait: what a program says, and what it does.
//!
//! Each module may use only those above it. This crate is not a stable interface.

pub mod needs;

pub mod limits;

pub mod words;

pub mod syntax;

pub mod semantics;

/// For the kernel, which depends on no other crate.
pub use smallvec;
