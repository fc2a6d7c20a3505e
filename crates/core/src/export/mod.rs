//! A program or a proof, written for another tool.

mod promela;

pub use promela::promela;
