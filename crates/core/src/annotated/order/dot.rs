//! The graph in Graphviz's language. Nothing in it comes from the program's text.

use super::graph::{Kind, Place};
use super::prefix::Prefix;

const HEAD: &str = "\
digraph program_order {
  rankdir=LR;
  node [shape=box, style=rounded, fontname=\"Helvetica\", fontsize=11];
  edge [fontname=\"Helvetica\", fontsize=10];
";

/// The whole graph, with the prefix shaded and its leaves in a double line.
pub fn dot(prefix: &Prefix) -> String {
    let graph = prefix.graph();
    let id = |place: Place| match graph.node(place).step {
        Some(step) => format!("step{step}"),
        None => format!("pending{}", place.lane),
    };
    let mut text = String::from(HEAD);
    for place in graph.places() {
        let (node, thread) = (graph.node(place), graph.lanes()[place.lane].name());
        let rule = graph.rule(place).unwrap_or_default();
        let (title, dashed) = match (node.step, node.kind) {
            (None, _) => (format!("thread {thread}, pending"), ",dashed"),
            // No edge leaves these, to carry their rule.
            (Some(step), Kind::Exit | Kind::End) => (format!("{step}: thread {thread}, {rule}"), ""),
            (Some(step), _) => (step.to_string(), ""),
        };
        let held = node.held;
        let filled = if prefix.contains(place) { ",filled" } else { "" };
        let peripheries = if prefix.is_leaf(place) { 2 } else { 1 };
        text += &format!(
            "  {} [label=\"{title}\\n{held}\", style=\"rounded{dashed}{filled}\", peripheries={peripheries}, group={}];\n",
            id(place),
            place.lane
        );
        for next in graph.successors(place) {
            text += &format!("  {} -> {} [label=\"thread {thread}\\n{rule}\"];\n", id(place), id(next));
        }
    }
    text + "}\n"
}
