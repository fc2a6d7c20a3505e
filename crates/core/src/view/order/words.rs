//! The graph, the lemma and the argument in words. Code stands between backticks, and terms in `[[ ]]`.

use crate::annotated::Refusal;
use crate::annotated::order::{Argument, Conclusion, Graph, Kind, Place, Prefix};
use crate::logic::Bundle;
use crate::run::bundle_in_words;
use crate::semantics::program::Op;

pub struct Stage {
    pub title: &'static str,
    pub text: String,
    pub lit: Vec<Place>,
    pub fails: bool,
}

fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

fn thread(graph: &Graph, place: Place) -> String {
    format!("thread {}", graph.lanes()[place.lane].name())
}

fn held(graph: &Graph, place: Place) -> String {
    bundle_in_words(graph.node(place).held)
}

fn op<'a>(graph: &Graph<'a>, place: Place) -> &'a Op {
    &graph.program().node(graph.node(place).position).op
}

/// `step 3`, or `thread 1's pending node`.
fn name(graph: &Graph, place: Place) -> String {
    match graph.node(place).step {
        Some(step) => format!("step {step}"),
        None => format!("the pending node of {}", thread(graph, place)),
    }
}

/// A node, where its thread is named beside it.
pub fn what(graph: &Graph, place: Place) -> String {
    if let (Some(step), Some(rule)) = (graph.node(place).step, graph.rule(place)) {
        return format!("step {step}, {rule}");
    }
    let next = match op(graph, place) {
        Op::Fork(_) => "`fork`",
        Op::Loop { .. } => "`loop skip`",
        Op::Exit => "`exit`",
        Op::Done { .. } => "`done`",
        _ => "a sequence",
    };
    format!("{} at {next}", if graph.exit().is_some() { "cut off" } else { "pending" })
}

/// A node or a fold, for a screen reader.
pub fn describe(graph: &Graph, place: Place, nodes: usize) -> String {
    let owner = graph.lanes()[place.lane].name();
    if nodes > 1 {
        return format!("Thread {owner}, {nodes} steps from {} on", name(graph, place));
    }
    format!("Thread {owner}, {}, holding {}", what(graph, place).replace('`', ""), held(graph, place))
}

/// Obligations minus credits, worked out.
fn difference(bundle: Bundle) -> String {
    let result = (-bundle.balance()).to_string().replace('-', "−");
    format!("{}\u{a0}−\u{a0}{}\u{a0}=\u{a0}{result}", bundle.obligations, bundle.credits)
}

/// What the leaf-sum lemma says of a prefix whose leaves have these sums.
pub fn lemma(prefix: &Prefix, sums: Bundle) -> String {
    let (graph, initial) = (prefix.graph(), prefix.graph().initial());
    let (leaves, root) = (difference(sums), difference(initial));
    let Some(&(fork, sibling)) = prefix.missing_siblings().first() else {
        return format!(
            "So the [[leaf-sum lemma]] applies. Obligations minus credits is {leaves} at the leaves, \
             as it was {root} at the root."
        );
    };
    let outcome = if sums.balance() == initial.balance() { "happens to agree with" } else { "differs from" };
    format!(
        "The fork in {} has only one of its two successors here: {}, which holds {}, is missing. So the \
         [[leaf-sum lemma]] does not apply, and {leaves} at the leaves {outcome} {root} at the root.",
        name(graph, fork),
        name(graph, sibling),
        held(graph, sibling),
    )
}

/// The argument as far as it goes on this run. If it stops short, its last stage says why.
pub fn stages(argument: &Argument) -> Vec<Stage> {
    let mut stages = vec![cut(argument)];
    if !argument.waiting.is_empty() {
        stages.extend([waiting(argument), sums(argument)]);
        if !argument.owing.is_empty() {
            stages.push(owing(argument));
        }
    }
    stages.push(conclusion(argument));
    stages
}

fn cut(argument: &Argument) -> Stage {
    let text = format!(
        "Could this run go on for ever and be [[fair]]? Follow each thread up to its first round of \
         `loop skip`. That is the largest [[sibling-closed]] [[prefix]] with no loop edge. It is finite even if \
         the run is infinite, because every other real step uses up some of the program. Here it has {} and {}.",
        count(argument.prefix.size(), "node", "nodes"),
        count(argument.leaves.len(), "[[leaf]]", "[[leaves|leaf]]"),
    );
    Stage { title: "Cut the graph at the loops", text, lit: vec![], fails: false }
}

fn waiting(argument: &Argument) -> Stage {
    let (graph, leaf) = (argument.prefix.graph(), argument.waiting[0]);
    let who = thread(graph, leaf);
    let fact = match graph.node(leaf).step {
        Some(step) => format!("Here {who} starts to wait in step {step}"),
        None => format!("Here {who} has come to its `loop skip`"),
    };
    let others = match argument.waiting.len() - 1 {
        0 => String::new(),
        more => format!(" The same is true of {}.", count(more, "more leaf", "more leaves")),
    };
    let text = format!(
        "A run can be infinite only if a thread busy-waits. {fact}. RA-ST-Loop needs a [[credit]] and no \
         [[obligation]], and this leaf holds {}.{others}",
        held(graph, leaf),
    );
    Stage { title: "A leaf that waits holds a credit", text, lit: argument.waiting.clone(), fails: false }
}

fn sums(argument: &Argument) -> Stage {
    let graph = argument.prefix.graph();
    let start = match graph.initial().balance() {
        0 => "So the two sums are equal.",
        ..0 => {
            "This run began with obligations, so the sums are not equal. There are more obligations than credits, which only helps."
        }
        _ => "This run began with an extra credit, which the soundness theorem does not allow.",
    };
    let text = format!(
        "Ghost steps make and cancel pairs, and a fork only divides a bundle. So, by the [[leaf-sum lemma]], \
         obligations minus credits is the same at the leaves, {}, as at the root, {}. {start}",
        difference(graph.sums(&argument.leaves)),
        difference(graph.initial()),
    );
    Stage { title: "The leaves add up", text, lit: argument.leaves.clone(), fails: false }
}

fn owing(argument: &Argument) -> Stage {
    let graph = argument.prefix.graph();
    let leaf = match argument.conclusion {
        Conclusion::WillExit(leaf) => leaf,
        Conclusion::Exited(exit) if argument.owing.contains(&exit) => exit,
        _ => argument.owing[0],
    };
    let reason = if graph.sums(&argument.waiting).balance() > graph.initial().balance() {
        "So another leaf must owe more than it can cancel"
    } else {
        "The assumed credit would be enough, but in this run another leaf owes more than it can cancel"
    };
    let text = format!(
        "{reason}: {} holds {}. In a fair run that never ends, every thread gets as far as its first loop step \
         or its end, so every leaf is one of those. But RA-ST-Loop and RA-TP-ThreadTerm both forbid an \
         obligation. So this annotated run cannot be both fair and infinite.",
        thread(graph, leaf),
        held(graph, leaf),
    );
    Stage { title: "Another leaf owes", text, lit: vec![leaf], fails: false }
}

fn conclusion(argument: &Argument) -> Stage {
    let graph = argument.prefix.graph();
    let stage =
        |title, text: &str, lit: &[Place], fails| Stage { title, text: text.into(), lit: lit.into(), fails };
    match argument.conclusion {
        Conclusion::NobodyWaited => stage(
            "No thread waited",
            "This run ended before any thread could busy-wait, so it is finite and there is nothing to prove. \
             To see the argument, go back and step a thread up to a `loop skip`, if the program has one.",
            &[],
            true,
        ),
        Conclusion::NobodyWaitsYet => stage(
            "No thread waits yet",
            "A run can be infinite only if a thread busy-waits, and no thread is ready to wait yet. Step the run until \
             a thread is at `loop skip` with a credit, and the argument goes on from there.",
            &[],
            true,
        ),
        Conclusion::Assumed => stage(
            "The credit was assumed",
            "No leaf holds an obligation for that credit, because the credit came from the precondition. So there is no contradiction, \
             and this run may wait for ever. That is why the theorem starts from `obs(n)` with no credit, \
             and why a proof from more is only [[conditional]].",
            &argument.waiting,
            true,
        ),
        Conclusion::Exited(exit) => {
            let how = if argument.owing.contains(&exit) {
                "RA-TP-Exit is the one rule that lets a leaf keep its obligation"
            } else {
                "It exited before the thread with the obligation could, which has the same effect"
            };
            let text = format!(
                "And this run was not infinite: {} exited in {}, which ended the waiting too. {how}.",
                thread(graph, exit),
                name(graph, exit),
            );
            stage("The obligation was met", &text, &[exit], false)
        }
        Conclusion::WillExit(leaf) => {
            let text = format!(
                "So {} has only one way to go on: an `exit` lies ahead of it, or of a thread that it will fork. \
                 Only a scheduler that [[starves|starve]] them can delay that for ever.{}",
                thread(graph, leaf),
                argument.lost.first().map_or(String::new(), |&lost| also_lost(graph, lost)),
            );
            stage("The thread that owes is on its way to exit", &text, &[leaf], false)
        }
        Conclusion::Sticks(leaf) => {
            stage("This annotated run gets stuck", &sticks(graph, leaf), &[leaf], true)
        }
    }
}

fn also_lost(graph: &Graph, leaf: Place) -> String {
    format!(
        " But the bundle of {} is not [[safe]], so a thread may get [[stuck]] first: these ghost steps and shares \
         are not those of a proof.",
        thread(graph, leaf),
    )
}

fn sticks(graph: &Graph, leaf: Place) -> String {
    let node = graph.node(leaf);
    let fate = match Refusal::of_real_step(op(graph, leaf), node.held, Bundle::default()) {
        Some(refusal) if node.kind == Kind::Pending => {
            format!("{} refuses its next step, and no ghost step can free it", refusal.rule)
        }
        _ => "it has no `exit` ahead, and it or a thread that it forks will come to a step that is refused"
            .into(),
    };
    format!(
        "With {}, {} is not [[safe]]: {fate}. The plain run would go on, so this says nothing about whether the \
         program terminates. The argument needs an annotated run that never gets [[stuck]], and that is what a \
         proof provides.",
        held(graph, leaf),
        thread(graph, leaf),
    )
}
