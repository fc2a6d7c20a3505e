//! Merges positions that behave alike, so that threads that run two copies of one procedure are symmetric.

use rustc_hash::FxHashMap;

use crate::semantics::program::{Node, Op};
use crate::semantics::{Code, Position, Program};

/// Copying a larger program, or refining its classes for longer, would cost more than it is likely to save.
const MOST_NODES: usize = 10_000;
const MOST_ROUNDS: usize = 200;

/// A program with the same runs whose edges lead only to the first of alike nodes, if any are alike.
pub fn merge_equivalent(program: &Program) -> Option<Program> {
    // Strong fairness asks where each wait begins, which merging would mix up.
    if program.code.nodes.len() > MOST_NODES || program.annotations.strong_fairness {
        return None;
    }
    let (shapes, targets): (Vec<_>, Vec<_>) =
        program.code.nodes.iter().map(|node| split(&program.code, node)).unzip();
    let mut firsts = first_of_each(shapes);
    // Two nodes stay alike while their targets are.
    for _ in 0..MOST_ROUNDS {
        let class = |position: &Position| firsts[*position as usize];
        let signature =
            |(position, targets): (Position, &Vec<_>)| [position].iter().chain(targets).map(class).collect();
        let finer = first_of_each::<Vec<Position>>((0..).zip(&targets).map(signature).collect());
        if finer == firsts {
            return redirect(program, &firsts);
        }
        firsts = finer;
    }
    None
}

/// All that bears on what a node does, apart from where it leads; and where it leads.
fn split(code: &Code, node: &Node) -> (impl Eq + std::hash::Hash + use<>, Vec<Position>) {
    let Node { silent, slots, rule, ghost, fenced, decides, .. } = *node;
    let (mut op, mut targets) = (node.op.clone(), Vec::from_iter(ghost));
    op.for_each_target(|target| targets.push(std::mem::take(target)));
    match &mut op {
        Op::Done { fork } => *fork = None,
        Op::Fork(fork) => fork.in_loop = fork.in_loop.map(|_| Default::default()),
        _ => {}
    }
    let trying = code.bodies[node.body as usize].trying;
    ((op, silent, slots, rule, ghost.is_some(), fenced, decides, trying), targets)
}

/// For each key, the index of the first that is equal to it.
fn first_of_each<K: Eq + std::hash::Hash>(keys: Vec<K>) -> Vec<Position> {
    let mut firsts = FxHashMap::default();
    (0..).zip(keys).map(|(index, key)| *firsts.entry(key).or_insert(index)).collect()
}

fn redirect(program: &Program, firsts: &[Position]) -> Option<Program> {
    let is_copy = |((position, &first), node): ((Position, _), &Node)| {
        position != first && !matches!(node.op, Op::Done { .. })
    };
    let mut merged = (0..).zip(firsts).zip(&program.code.nodes).any(is_copy).then(|| program.clone())?;
    let code = std::sync::Arc::make_mut(&mut merged.code);
    let redirect = |target: &mut Position| *target = firsts[*target as usize];
    code.threads.iter_mut().for_each(|thread| redirect(&mut thread.position));
    for node in &mut code.nodes {
        node.op.for_each_target(redirect);
        node.ghost.iter_mut().for_each(redirect);
    }
    Some(merged)
}
