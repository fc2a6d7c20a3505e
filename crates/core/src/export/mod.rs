//! A program or a proof, written for another tool.

pub mod coq;
mod latex;
mod promela;

pub use latex::latex;
pub use promela::promela;
