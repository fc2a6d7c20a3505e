//! A program or a proof, written for another tool.

mod latex;
mod promela;

pub use latex::latex;
pub use promela::promela;
