//! The Program order view: a drawing of bounded size, the chosen prefix, and the argument in words.

mod drawing;
mod words;

pub use drawing::{Membership, OrderDrawing, OrderNode, OrderRow, OrderShape};
use serde::{Deserialize, Serialize};

use crate::annotated::order::{self, Argument, Graph, Place, Prefix};
use crate::run::Run;
use crate::wire::run::Share;

/// This many leaves are listed, and the one that the argument speaks of. The sums are over all.
const LISTED: usize = 12;

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OrderRequest {
    /// What the user did to the empty prefix. It is done again on the graph as that grows and shrinks.
    pub choices: Vec<PrefixChoice>,
    /// The stage of the soundness argument, which has its own prefix.
    #[serde(default)]
    pub stage: Option<usize>,
    /// Which threads to draw where there are many: unless given, those around the one that moved last.
    #[serde(default)]
    pub page: Option<usize>,
}

/// A node is named by its lane and its index there.
#[derive(Clone, Copy, Debug, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum PrefixChoice {
    Whole,
    LoopFree,
    Close,
    Add(usize, usize),
    Remove(usize, usize),
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OrderView {
    pub drawing: OrderDrawing,
    /// Unless it is empty.
    pub prefix: Option<PrefixView>,
    pub stage: Option<ArgumentStage>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct PrefixView {
    pub sibling_closed: bool,
    pub leaves: Vec<LeafView>,
    pub leaf_count: usize,
    pub sums: Share,
    /// What the lemma says of those sums, or why it says nothing.
    pub text: String,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct LeafView {
    pub thread: u32,
    pub name: String,
    pub what: String,
    pub held: Share,
    /// Whether the argument is speaking of it.
    pub lit: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct ArgumentStage {
    /// From 0.
    pub number: usize,
    pub count: usize,
    pub title: String,
    pub text: String,
    /// Whether the argument cannot be completed on this run, and this stage says why.
    pub fails: bool,
}

impl OrderView {
    /// `None` unless the run is an annotated one of a paper program.
    pub fn of(run: &Run, request: &OrderRequest) -> Option<Self> {
        let graph = run.order_graph()?;
        let (stage, lit) = request.stage.map(|number| stage(&graph, number)).unzip();
        let (prefix, lit) = (request.prefix(&graph), lit.unwrap_or_default());
        let drawing = OrderDrawing::of(&prefix, &lit, request.page);
        Some(Self { drawing, prefix: (prefix.size() > 0).then(|| PrefixView::of(&prefix, &lit)), stage })
    }
}

/// The whole graph with the request's prefix, for Graphviz.
pub fn dot(run: &Run, request: &OrderRequest) -> Option<String> {
    Some(order::dot(&request.prefix(&run.order_graph()?)))
}

/// A stage, or the last if there are fewer, and the leaves that it speaks of, in the order of their lanes.
fn stage(graph: &Graph, number: usize) -> (ArgumentStage, Vec<Place>) {
    let mut stages = words::stages(&Argument::on(graph));
    let (number, count) = (number.min(stages.len() - 1), stages.len());
    let words::Stage { title, text, lit, fails } = stages.swap_remove(number);
    (ArgumentStage { number, count, title: title.into(), text, fails }, lit)
}

impl OrderRequest {
    fn prefix<'a>(&self, graph: &'a Graph<'a>) -> Prefix<'a> {
        if self.stage.is_some() {
            return Prefix::loop_free(graph);
        }
        let mut prefix = Prefix::empty(graph);
        for &choice in &self.choices {
            match choice {
                PrefixChoice::Whole => prefix = Prefix::whole(graph),
                PrefixChoice::LoopFree => prefix = Prefix::loop_free(graph),
                PrefixChoice::Close => prefix.close(),
                // After Back the node may be gone, and what is left of its lane stands for it.
                PrefixChoice::Add(lane, index) => {
                    if let Some(nodes) = graph.lanes().get(lane).map(|lane| lane.nodes.len()) {
                        prefix.add(Place { lane, index: index.min(nodes - 1) });
                    }
                }
                PrefixChoice::Remove(lane, index) => {
                    if graph.has(Place { lane, index }) {
                        prefix.remove(Place { lane, index });
                    }
                }
            }
        }
        prefix
    }
}

impl PrefixView {
    fn of(prefix: &Prefix, lit: &[Place]) -> Self {
        let (graph, leaves) = (prefix.graph(), prefix.leaves());
        let is_lit = |leaf: &Place| lit.binary_search(leaf).is_ok();
        let listed =
            leaves.iter().enumerate().filter(|&(number, leaf)| number < LISTED || lit.first() == Some(leaf));
        let view = |leaf: &Place| LeafView {
            thread: graph.lanes()[leaf.lane].thread,
            name: graph.lanes()[leaf.lane].name(),
            what: words::what(graph, *leaf),
            held: graph.node(*leaf).held.into(),
            lit: is_lit(leaf),
        };
        Self {
            sibling_closed: prefix.missing_siblings().is_empty(),
            leaves: listed.map(|(_, leaf)| view(leaf)).collect(),
            leaf_count: leaves.len(),
            sums: graph.sums(&leaves).into(),
            text: words::lemma(prefix, graph.sums(&leaves)),
        }
    }
}
