//! The JSON that the command line and the wasm module share. Positions are UTF-16 offsets.

pub mod check;

pub mod diagnostic;

pub mod link;

pub mod order;

pub mod parse;

pub mod run;

pub mod player;

pub mod split;

pub mod proof;

pub mod scratch;

pub mod signals;

pub mod states;

pub mod classroom;
