//! The check as the manual states it, with no regard for speed, held against the real one.

use std::collections::{BTreeMap, BTreeSet};

use super::{NEVER_RESTART, generate, oracle, program};
use crate::semantics::program::{Expr, Op};
use crate::semantics::{Effect, Position, Program, Thread, evaluate, step_thread};
use crate::signals::trusted::decide::{Finding, decide};

/// The forks that made a thread, each with the values of the `for` variables around it.
type Path = Vec<(Position, Vec<i64>)>;
/// A declaration and an index.
type Name = (usize, i64);
type Memory = Vec<i64>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct View {
    path: Path,
    position: Position,
    locals: Vec<i64>,
    owed: BTreeSet<Name>,
    forked: BTreeSet<Path>,
    memory: Memory,
}

#[derive(Default)]
struct Graph {
    views: BTreeSet<View>,
    /// Author, before, after, and whether it is `progress`.
    effects: BTreeSet<(Path, Memory, Memory, bool)>,
    /// Those that are not `progress`, and whether each is an own step.
    edges: BTreeSet<(View, View, bool)>,
}

fn value(program: &Program, expr: &Expr, locals: &[i64], memory: &Memory) -> Option<i64> {
    evaluate(&program.code, expr, &mut locals.to_vec(), &mut memory.clone(), &mut 0).ok()
}

/// The unset signals with their levels. Here and below, `None` means that a rule is broken.
fn unset(program: &Program, memory: &Memory) -> Option<BTreeMap<Name, i128>> {
    let mut unset = BTreeMap::new();
    for (number, signal) in program.annotations.signals.iter().enumerate() {
        let (low, high) = signal.family.unwrap_or((0, 0));
        for index in low..=high {
            let read = |expr| value(program, expr, &[index], memory);
            if signal.means.as_ref().map_or(Some(0), read)? == 0 {
                unset.insert(
                    (number, index),
                    signal.level.as_ref().map_or(Some(1 << 64), |it| read(it).map(i128::from))?,
                );
            }
        }
    }
    Some(unset)
}

fn step(program: &Program, graph: &mut Graph, view: &View, branch: u32) -> Option<()> {
    let (mut thread, mut memory) = (Thread::new(view.position, view.locals.clone()), view.memory.clone());
    let Ok(step) = step_thread(&program.code, &mut thread, &mut memory, branch) else { return Some(()) };
    match step.effect {
        Effect::Exit => return Some(()),
        Effect::End => return view.owed.is_empty().then_some(()),
        _ => {}
    }
    let (before, after) = (unset(program, &view.memory)?, unset(program, &memory)?);
    let mut next = View { position: thread.position, locals: thread.locals, memory, ..view.clone() };
    for set in before.keys().filter(|name| !after.contains_key(name)) {
        next.owed.take(set)?;
    }
    next.owed.extend(after.keys().filter(|name| !before.contains_key(name)));
    if let (Op::Fork(fork), Effect::Fork(child)) = (&program.node(view.position).op, step.effect) {
        fork.in_loop.is_none().then_some(())?;
        let mut owed = BTreeSet::new();
        for owing in program.annotations.owing(view.position) {
            let index = owing
                .index
                .as_ref()
                .map_or(Some(None), |it| value(program, it, &view.locals, &view.memory).map(Some))?;
            let is_named =
                |name: &&Name| name.0 == owing.signal as usize && index.is_none_or(|index| index == name.1);
            view.owed.iter().find(is_named)?;
            owed.extend(view.owed.iter().filter(is_named));
        }
        let rounds = fork.for_slots.iter().map(|&slot| view.locals[slot as usize]).collect();
        let path = [view.path.clone(), vec![(view.position, rounds)]].concat();
        next.owed.retain(|name| !owed.contains(name));
        next.forked.insert(path.clone());
        let (position, locals, memory) = (child.position, child.locals, view.memory.clone());
        graph.views.insert(View { path, position, locals, owed, forked: BTreeSet::new(), memory });
    }
    if next.memory != view.memory {
        graph.effects.insert((view.path.clone(), view.memory.clone(), next.memory.clone(), step.progress));
    }
    graph.edges.extend((!step.progress).then(|| (view.clone(), next.clone(), true)));
    graph.views.insert(next);
    Some(())
}

fn interfere(program: &Program, graph: &mut Graph, view: &View) -> Option<()> {
    for (author, _, after, is_progress) in
        graph.effects.iter().filter(|it| it.1 == view.memory && it.0 != view.path)
    {
        let is_unborn = author.starts_with(&view.path) && !view.forked.contains(&author[..=view.path.len()]);
        let unset = unset(program, after)?;
        if !is_unborn && view.owed.iter().all(|name| unset.contains_key(name)) {
            let next = View { memory: after.clone(), ..view.clone() };
            graph.edges.extend((!is_progress).then(|| (view.clone(), next.clone(), false)));
            graph.views.insert(next);
        }
    }
    Some(())
}

fn all_views(program: &Program) -> Option<Graph> {
    let memory = program.code.initial_memory.clone();
    let owed = unset(program, &memory)?.into_keys().collect();
    let main = View {
        path: vec![],
        position: program.code.entry,
        locals: vec![],
        owed,
        forked: BTreeSet::new(),
        memory,
    };
    let mut graph = Graph { views: [main].into(), ..Graph::default() };
    loop {
        let size = graph.views.len() + graph.effects.len();
        for view in graph.views.clone() {
            (0..program.branches(view.position).unwrap_or(1))
                .try_for_each(|branch| step(program, &mut graph, &view, branch))?;
            interfere(program, &mut graph, &view)?;
        }
        if graph.views.len() + graph.effects.len() == size {
            return Some(graph);
        }
    }
}

/// `views` is sorted.
fn is_justified(program: &Program, graph: &Graph, views: &[&View]) -> bool {
    let number = |view: &View| views.binary_search(&view).ok();
    let edges: Vec<_> = graph
        .edges
        .iter()
        .filter_map(|(from, to, is_own)| Some((number(from)?, number(to)?, *is_own)))
        .collect();
    let mut successors = vec![vec![]; views.len()];
    edges.iter().for_each(|&(from, to, _)| successors[from].push(to));
    let component = oracle::components(&successors);
    let inner = edges.iter().filter(|&&(from, to, is_own)| is_own && component[from] == component[to]);
    inner.map(|edge| component[edge.0]).collect::<BTreeSet<_>>().into_iter().all(|root| {
        let inside: Vec<&View> =
            views.iter().zip(&component).filter(|it| *it.1 == root).map(|it| *it.0).collect();
        let levels = |view: &View| unset(program, &view.memory).unwrap();
        let low = inside.iter().flat_map(|view| view.owed.iter().map(|name| levels(view)[name])).min();
        let is_waiting =
            |view: &View| levels(view).into_values().any(|level| low.is_none_or(|low| level < low));
        let rest: Vec<&View> = inside.iter().copied().filter(|view| !is_waiting(view)).collect();
        rest.len() < inside.len() && is_justified(program, graph, &rest)
    })
}

#[test]
fn the_check_has_the_views_and_the_verdict_that_its_definition_gives() {
    let mut seen = [0; 3];
    for seed in 1_000_000..1_000_700 {
        let source = generate::source(seed);
        let program = program(&source);
        let (verdict, count) = decide(&program, NEVER_RESTART, |decision| {
            let verdict = match decision.finding {
                Finding::Breach(..) => None,
                finding => Some(matches!(finding, Finding::Proved)),
            };
            (verdict, decision.views.views.count() as usize)
        });
        if count > 200 {
            continue;
        }
        let literal = all_views(&program)
            .map(|it| (is_justified(&program, &it, &Vec::from_iter(&it.views)), it.views.len()));
        assert_eq!(verdict.map(|proved| (proved, count)), literal, "seed {seed}:\n{source}");
        seen[verdict.map_or(0, |proved| 1 + usize::from(proved))] += 1;
    }
    assert!(seen.iter().all(|&count| count > 50), "{seen:?}");
}
