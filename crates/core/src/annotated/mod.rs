//! The annotated semantics and the program order graph.
