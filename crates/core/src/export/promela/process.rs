//! The proctypes of a model: one for each body that runs from the start, and one for each fork.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::names;
use crate::semantics::program::{Fork, Node, Op, Origin, Slot};
use crate::semantics::{Position, Program, evaluate};

pub struct Process {
    pub name: String,
    pub entry: Position,
    /// Its threads among those that are there from the start.
    pub initial: Range<usize>,
    /// How many locals it gets from its parent, and how many it has in all.
    pub inherited: Slot,
    pub slots: Slot,
    /// How many threads run it at most, if the text says so.
    pub count: Option<usize>,
    /// Their process IDs, in a model that creates every process at the start.
    pub ids: Range<usize>,
    /// The positions at which it can rest, in the order of the text.
    pub rests: Vec<Position>,
    /// The value of `at` for each of them. It is never 0, and no other proctype has the same.
    pub numbers: BTreeMap<Position, usize>,
    /// The proctype that each of its forks starts.
    pub children: BTreeMap<Position, usize>,
}

impl Process {
    pub fn all(program: &Program) -> Vec<Self> {
        let (mut all, mut first) = (Vec::<Self>::new(), 0);
        for threads in program.code.threads.chunk_by(|one, other| one.position == other.position) {
            let entry = threads[0].position;
            let name = match program.code.bodies.get(program.node(entry).body as usize).map(|it| &it.origin) {
                Some(Origin::Declared { name, .. }) => {
                    format!("thread{}_{}", all.len(), names::identifier(name))
                }
                _ => "main_thread".into(),
            };
            let process = Self::new(program, name, entry, Some(threads.len()), all.last());
            all.push(Self { initial: first..first + threads.len(), ..process });
            first += threads.len();
        }
        let mut parent = 0;
        while let Some(process) = all.get(parent) {
            for position in process.rests.clone() {
                let node @ Node { op: Op::Fork(fork), .. } = program.node(position) else { continue };
                let count = all[parent].count.zip(repetitions(program, position, fork));
                let count = count.map(|(parents, each)| parents.saturating_mul(each));
                let (index, inherited) = (all.len(), node.slots.min(program.node(fork.child).slots));
                let child = Self::new(program, format!("child_{index}"), fork.child, count, all.last());
                all.push(Self { inherited, ..child });
                all[parent].children.insert(position, index);
            }
            parent += 1;
        }
        all
    }

    fn new(
        program: &Program,
        name: String,
        entry: Position,
        count: Option<usize>,
        last: Option<&Self>,
    ) -> Self {
        let (mut positions, mut waiting) = (BTreeSet::new(), vec![entry]);
        while let Some(position) = waiting.pop() {
            if positions.insert(position) {
                waiting.extend(successors(program.node(position)));
            }
        }
        let slots = positions.iter().map(|&it| held(program.node(it))).max().unwrap_or(0);
        let mut rests: Vec<Position> = positions.into_iter().filter(|&it| !program.node(it).silent).collect();
        rests
            .sort_by_key(|&it| (matches!(program.node(it).op, Op::Done { .. }), program.node(it).span.start));
        let numbers = rests.iter().copied().zip(last.map_or(0, Self::last_number) + 1..).collect();
        let (initial, ids, children) = (0..0, 0..0, BTreeMap::new());
        Self { name, entry, initial, inherited: 0, slots, count, ids, rests, numbers, children }
    }

    pub fn last_number(&self) -> usize {
        self.rests.last().map_or(0, |last| self.numbers[last])
    }
}

/// The nodes that may come after this one, also if its ghost code faults.
pub fn successors(node: &Node) -> Vec<Position> {
    let mut successors = Vec::from_iter(node.ghost);
    node.op.for_each_successor(|next| successors.push(next));
    successors
}

/// How many locals may be other than 0 once the node has run.
pub fn held(node: &Node) -> Slot {
    node.slots.max(match &node.op {
        Op::Bind { values, .. } => values.iter().map(|(slot, _)| slot + 1).max().unwrap_or(0),
        Op::Choose { slot, .. } => slot + 1,
        Op::ForStart { slot, .. } => slot + 2,
        _ => 0,
    })
}

/// How often one thread can run a fork, if only `for` loops with constant ends are around it.
fn repetitions(program: &Program, position: Position, fork: &Fork) -> Option<usize> {
    if fork.in_loop.is_some() || program.node(position).wait.is_some() {
        return None;
    }
    let mut outward = program.code.nodes[..position as usize].iter().rev();
    fork.for_slots.iter().rev().try_fold(1_usize, |count, wanted| {
        let [low, high] = outward
            .find_map(|node| match &node.op {
                Op::ForStart { slot, low, high, .. } if slot == wanted => Some([low, high]),
                _ => None,
            })?
            .map(|end| {
                end.is_constant()
                    .then(|| evaluate(&program.code, end, &mut vec![], &mut vec![], &mut 0).ok())?
            });
        let rounds = high?.saturating_sub(low?).saturating_add(1).max(0);
        Some(count.saturating_mul(rounds.try_into().ok()?))
    })
}
