//! The promised JSON of the command line and the wasm module. It only ever gains fields.

pub mod check;
pub mod diagnostic;
pub mod parse;
pub mod run;
