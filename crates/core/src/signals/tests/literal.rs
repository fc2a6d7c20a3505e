//! The check as the manual states it, with no regard for speed, held against the real one.

use std::collections::{BTreeMap, BTreeSet};

use super::{NEVER_RESTART, generate, oracle, program};
use crate::semantics::program::{Expr, Meaning, SignalLevel};
use crate::semantics::{PoolChange, Position, Program, Thread, branches, evaluate, step_thread};
use crate::signals::for_proof;
use crate::signals::views::decide::{Finding, decide};

/// Where a thread and each of its ancestors started, with the values that tell it from others that start there.
type Path = Vec<(Position, Vec<i64>)>;
/// A declaration and its indices.
type Name = (usize, Vec<i64>);
/// With no entry of 0.
type Counts = BTreeMap<Name, i64>;
type Memory = Vec<i64>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct View {
    path: Path,
    position: Position,
    locals: Vec<i64>,
    owed: Counts,
    forked: BTreeSet<Path>,
    memory: Memory,
}

#[derive(Default)]
struct Graph {
    views: BTreeSet<View>,
    /// Its maker, what that owed, the memory before and after, and whether it is `progress`.
    effects: BTreeSet<(Path, Counts, Memory, Memory, bool)>,
    /// Those that are not `progress`, and whether each is an own step.
    edges: BTreeSet<(View, View, bool)>,
}

fn value(program: &Program, expr: &Expr, locals: &[i64], memory: &Memory) -> Option<i64> {
    evaluate(&program.code, expr, &mut locals.to_vec(), &mut memory.clone(), &mut 0).ok()
}

fn names(program: &Program) -> Vec<Name> {
    let mut all = vec![];
    for (number, signal) in program.annotations.signals.iter().enumerate() {
        let mut members = vec![vec![]];
        for index in &signal.indices {
            members = members
                .iter()
                .flat_map(|it| (index.low..=index.high).map(|last| [&it[..], &[last]].concat()))
                .collect();
        }
        all.extend(members.into_iter().map(|indices| (number, indices)));
    }
    all
}

/// The unset signals with their counts and levels. Here and below, `None` means that a rule is broken.
fn unset(program: &Program, memory: &Memory) -> Option<BTreeMap<Name, (i64, i128)>> {
    let mut unset = BTreeMap::new();
    for name in names(program) {
        let (signal, read) =
            (&program.annotations.signals[name.0], |expr| value(program, expr, &name.1, memory));
        let count = match &signal.meaning {
            Meaning::Never => 1,
            Meaning::Means(set) => 1 - read(set)?,
            Meaning::Counts(count) => read(count).filter(|&count| count >= 0)?,
        };
        if count > 0 {
            let level =
                if let SignalLevel::Written(level) = &signal.level { read(level)?.into() } else { 1 << 64 };
            unset.insert(name, (count, level));
        }
    }
    Some(unset)
}

fn counts(program: &Program, memory: &Memory) -> Option<Counts> {
    Some(unset(program, memory)?.into_iter().map(|(name, (count, _))| (name, count)).collect())
}

/// `left + sign * right`.
fn add(left: &Counts, sign: i64, right: &Counts) -> Option<Counts> {
    let mut sum = left.clone();
    right.iter().for_each(|(name, count)| *sum.entry(name.clone()).or_default() += sign * count);
    sum.retain(|_, count| *count != 0);
    sum.values().all(|&count| count > 0).then_some(sum)
}

/// Takes a new thread's share out of `owed`. The random programs have no ranges after `owing`.
fn start(program: &Program, path: Path, thread: Thread, owed: &mut Counts, memory: &Memory) -> Option<View> {
    let (whole, mut share) = (owed.clone(), Counts::new());
    for owing in program.annotations.owing(program.node(thread.position).body) {
        let (signal, read) = (&program.annotations.signals[owing.signal as usize], |expr| {
            value(program, expr, &thread.locals, memory)
        });
        let indices: Vec<i64> = owing.indices.iter().map(|it| read(it.low())).collect::<Option<_>>()?;
        let (count, is_counted) =
            (owing.count.as_ref().map_or(Some(1), read)?, matches!(signal.meaning, Meaning::Counts(_)));
        let from = if is_counted { owed.clone() } else { whole.clone() };
        let named: Vec<_> = from
            .iter()
            .filter(|(it, _)| it.0 == owing.signal as usize && it.1.starts_with(&indices))
            .collect();
        (!named.is_empty() && named.iter().all(|(_, has)| **has >= count)).then_some(())?;
        for (name, _) in
            named.into_iter().filter(|(name, _)| is_counted || !share.contains_key(name)).collect::<Vec<_>>()
        {
            let one = Counts::from([(name.clone(), count)]);
            (*owed, share) = (add(owed, -1, &one)?, add(&share, 1, &one)?);
        }
    }
    Some(View {
        path,
        position: thread.position,
        locals: thread.locals,
        owed: share,
        forked: BTreeSet::new(),
        memory: memory.clone(),
    })
}

fn step(program: &Program, graph: &mut Graph, view: &View, branch: u32) -> Option<()> {
    let (mut thread, mut memory) = (Thread::new(view.position, view.locals.clone()), view.memory.clone());
    let Ok(step) = step_thread(&program.code, &mut thread, &mut memory, branch) else { return Some(()) };
    step.ghost_fault.is_none().then_some(())?;
    if step.effect == PoolChange::Exit {
        return Some(());
    }
    let owed = add(&add(&view.owed, 1, &counts(program, &memory)?)?, -1, &counts(program, &view.memory)?)?;
    let mut next = View { position: thread.position, locals: thread.locals, memory, owed, ..view.clone() };
    if next.memory != view.memory {
        graph.effects.insert((
            view.path.clone(),
            view.owed.clone(),
            view.memory.clone(),
            next.memory.clone(),
            step.progress,
        ));
    }
    match step.effect {
        PoolChange::End => return next.owed.is_empty().then_some(()),
        PoolChange::Fork(child) => {
            let (_, fork) =
                program.code.fork_of(child.position).filter(|(_, fork)| fork.in_loop.is_none())?;
            let rounds = fork.for_slots.iter().map(|&slot| view.locals[slot as usize]).collect();
            let path = [view.path.clone(), vec![(child.position, rounds)]].concat();
            next.forked.insert(path.clone());
            graph.views.insert(start(program, path, child, &mut next.owed, &next.memory)?);
        }
        _ => {}
    }
    graph.edges.extend((!step.progress).then(|| (view.clone(), next.clone(), true)));
    graph.views.insert(next);
    Some(())
}

fn interfere(program: &Program, graph: &mut Graph, view: &View) -> Option<()> {
    for (maker, owed, _, after, is_progress) in
        graph.effects.iter().filter(|it| it.2 == view.memory && it.0 != view.path)
    {
        let is_unborn = maker.starts_with(&view.path) && !view.forked.contains(&maker[..=view.path.len()]);
        if !is_unborn && add(&counts(program, &view.memory)?, -1, &add(owed, 1, &view.owed)?).is_some() {
            let next = View { memory: after.clone(), ..view.clone() };
            graph.edges.extend((!is_progress).then(|| (view.clone(), next.clone(), false)));
            graph.views.insert(next);
        }
    }
    Some(())
}

fn all_views(program: &Program) -> Option<Graph> {
    let (memory, mut first) = (&program.code.initial_memory, vec![]);
    let mut rest = counts(program, memory)?;
    for thread in &program.code.threads {
        first.push(start(
            program,
            vec![(thread.position, thread.locals.clone())],
            thread.clone(),
            &mut rest,
            memory,
        )?);
    }
    (program.code.has_main() || rest.is_empty()).then_some(())?;
    first[0].owed.extend(rest);
    let mut graph = Graph { views: first.into_iter().collect(), ..Graph::default() };
    loop {
        let size = graph.views.len() + graph.effects.len();
        for view in graph.views.clone() {
            let choices = branches(
                &program.code,
                &Thread::new(view.position, view.locals.clone()),
                &mut view.memory.clone(),
            );
            (0..choices.unwrap_or(1)).try_for_each(|branch| step(program, &mut graph, &view, branch))?;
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
        let low = inside.iter().flat_map(|view| view.owed.keys().map(|name| levels(view)[name].1)).min();
        let is_waiting =
            |view: &View| levels(view).into_values().any(|(_, level)| low.is_none_or(|low| level < low));
        let rest: Vec<&View> = inside.iter().copied().filter(|view| !is_waiting(view)).collect();
        rest.len() < inside.len() && is_justified(program, graph, &rest)
    })
}

#[test]
fn the_check_has_the_views_and_the_verdict_that_its_definition_gives() {
    let mut seen = [0; 3];
    for seed in 1_000_000..1_000_700 {
        let source = generate::source(seed);
        let program = for_proof(&program(&source)).unwrap();
        let decision = decide(&program, NEVER_RESTART);
        let verdict =
            (!matches!(decision.finding, Finding::Breach(..))).then(|| decision.justified().is_some());
        let count = decision.views.views.count() as usize;
        if count > 200 || program.annotations.signals.iter().any(|signal| signal.has_found_level()) {
            continue;
        }
        let literal = all_views(&program)
            .map(|it| (is_justified(&program, &it, &Vec::from_iter(&it.views)), it.views.len()));
        assert_eq!(verdict.map(|proved| (proved, count)), literal, "seed {seed}:\n{source}");
        seen[verdict.map_or(0, |proved| 1 + usize::from(proved))] += 1;
    }
    assert!(seen.iter().all(|&count| count > 30), "{seen:?}");
}
