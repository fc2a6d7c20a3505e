//! Completes the views and checks their loops. Where the views grow many, it tries again with less detail.

use busywait_kernel::certificate::{Bag, Slice};

use super::budget::Exhausted;
use super::closure::{Abstraction, ViewId, Views};
use super::loops::graph::Graph;
use super::loops::ranks::{Levels, Ranks, rank};
use super::meaning::{Breach, Halt};
use crate::semantics::program::{Mentions, Op, Position};
use crate::semantics::{Code, Program};

pub enum Finding {
    /// Every step keeps the rules. The views are complete, unless some loop is unjustified.
    Loops(Box<Loops>),
    /// With the view whose step breaks the rule. There is none if the start does.
    Breach(Breach, Option<ViewId>),
    Unknown(Exhausted),
}

pub struct Loops {
    pub graph: Graph,
    pub levels: Levels,
    pub ranks: Ranks,
}

pub struct Decision {
    pub finding: Finding,
    pub views: Views,
}

impl Decision {
    /// The levels and ranks, if every rule holds.
    pub fn justified(&self) -> Option<&Loops> {
        match &self.finding {
            Finding::Loops(loops) if loops.ranks.unjustified.is_empty() => Some(loops),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Effort {
    /// The work after which to start again with a slice of the program.
    pub restart: u64,
    pub work: u64,
}

impl Effort {
    pub fn up_to(work: u64) -> Self {
        Self { restart: (work / 16).min(500_000), work }
    }
}

pub fn decide(program: &Program, effort: Effort) -> Decision {
    let mut exact = Views::new(program, Abstraction::default(), effort.work).expect("nothing is dropped");
    if let Some(finding) = conclude(&mut exact, effort.restart) {
        return Decision { finding, views: exact };
    }
    // More views cannot justify a loop, so a program that needs signals and has none is rejected at once.
    if !program.annotations.has_written_signals()
        && let Ok(loops) = loops_of(&exact)
        && !loops.ranks.unjustified.is_empty()
    {
        return Decision { finding: Finding::Loops(loops), views: exact };
    }
    let slice = least_slice(program, Bag::default());
    let sliced = |shares_views, work| {
        Views::new(program, Abstraction { slice: Some(slice.clone()?), shares_views }, work).map(finish)
    };
    let Some(mut decision) = sliced(true, effort.work) else { return finish(exact) };
    if decision.justified().is_some() {
        return decision;
    }
    // Threads that share views disturb each other, which is too cautious where a class has only one.
    let classes = decision.views.identities.families.iter().filter(|family| family.is_class);
    if let Some(fewest) = classes.map(|class| class.copies).min() {
        let work = if fewest == 1 { effort.work } else { effort.work / 16 };
        let unshared = sliced(false, work).filter(|it| !matches!(it.finding, Finding::Unknown(_)));
        decision = unshared.unwrap_or(decision);
    }
    // A program that ends only by a fault in a dropped variable has a proof that its slice lacks.
    if decision.justified().is_none()
        && !matches!(decision.finding, Finding::Unknown(_))
        && let Some(finding) = conclude(&mut exact, effort.work / 16)
        && !matches!(finding, Finding::Unknown(_))
    {
        return Decision { finding, views: exact };
    }
    decision
}

fn finish(mut views: Views) -> Decision {
    Decision { finding: conclude(&mut views, u64::MAX).unwrap_or(Finding::Unknown(Exhausted::Work)), views }
}

/// `None` if the views are not complete after `pause` work.
fn conclude(views: &mut Views, pause: u64) -> Option<Finding> {
    Some(match views.grow(pause) {
        Ok(false) => return None,
        Ok(true) => loops_of(views).map_or_else(Finding::Unknown, Finding::Loops),
        Err((Halt::Breach(breach), view)) => Finding::Breach(*breach, view),
        Err((Halt::Limit(limit), _)) => Finding::Unknown(limit),
    })
}

fn loops_of(views: &Views) -> Result<Box<Loops>, Exhausted> {
    let graph = Graph::of(views)?;
    let levels = Levels::of(views, &graph)?;
    Ok(Box::new(Loops { ranks: rank(views, &graph, &levels)?, graph, levels }))
}

/// The least slice that keeps these variables, and all that branches and annotations depend on. `None` if
/// finding it takes too long to be worth it.
pub fn least_slice(program: &Program, variables: Bag) -> Option<Slice> {
    let (code, annotations): (&Code, _) = (&program.code, &program.annotations);
    let count = code.nodes.len();
    let mut slice = Slice { variables, slots: vec![Bag::default(); count] };
    let (mut predecessors, mut writers) = (vec![vec![]; count], vec![vec![]; code.variables.len()]);
    let mut annotated = Mentions::default();
    annotations.signals.iter().flat_map(|signal| signal.expressions()).for_each(|expr| annotated.add(expr));
    for (at, node) in (0..).zip(&code.nodes) {
        node.op.targets().into_iter().for_each(|next| predecessors[next as usize].push(at));
        Mentions::of_op(&node.op).written.into_iter().for_each(|written| writers[written as usize].push(at));
        if let Op::Fork(fork) = &node.op {
            let mut handed = Mentions::default();
            annotations
                .owing(code.node(fork.child).body)
                .iter()
                .flat_map(|it| it.expressions())
                .for_each(|expr| handed.add(expr));
            annotated.variables.extend(handed.variables);
            slice.slots[at as usize] =
                handed.slots.into_iter().chain(fork.for_slots.iter().copied()).collect();
        }
    }
    slice.variables = slice.variables.union(&annotated.variables.into_iter().collect());

    let (mut stale, mut is_stale): (Vec<Position>, _) = ((0..count as u32).collect(), vec![true; count]);
    for _ in 0..8 * count + 10_000 {
        let Some(at) = stale.pop() else { return Some(slice) };
        is_stale[at as usize] = false;
        let (_, variables, slots) = slice.node(code, at);
        let added = variables.minus(&slice.variables);
        let mut affected: Vec<Position> =
            added.members().flat_map(|it| &writers[it as usize]).copied().collect();
        slice.variables = slice.variables.union(&added);
        if !slots.fits_in(&slice.slots[at as usize]) {
            slice.slots[at as usize] = slice.slots[at as usize].union(&slots);
            affected.extend(&predecessors[at as usize]);
        }
        stale.extend(affected.into_iter().filter(|&at| !std::mem::replace(&mut is_stale[at as usize], true)));
    }
    None
}
