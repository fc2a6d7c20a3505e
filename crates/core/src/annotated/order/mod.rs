//! The program order graph of an annotated run, its prefixes, and the soundness argument on it.

mod argument;
mod dot;
mod graph;
mod prefix;

pub use argument::{Argument, Conclusion};
pub use dot::dot;
pub use graph::{AnnotatedStep, Graph, Kind, Lane, Node, Place};
pub use prefix::Prefix;
