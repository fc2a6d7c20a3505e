//! The JSON that the command line and the wasm module share. Positions are UTF-16 offsets.

pub mod check;
pub mod classroom;
pub mod diagnostic;
pub mod link;
pub mod order;
pub mod parse;
pub mod player;
pub mod proof;
pub mod run;
pub mod scratch;
pub mod signals;
pub mod split;
pub mod states;
