//! Which steps can lie on a cycle of states, judged from the program's text.
//!
//! The search keeps only those steps for its components. A `for` is no cycle by itself, since its counter
//! only goes up, so a program that waits only by `await` has none to keep.

use rustc_hash::FxHashSet;

use super::local_states::LocalState;
use crate::explore::search::scc::{Edge, Graph};
use crate::semantics::program::{Op, Slot};
use crate::semantics::{Position, Program};

/// Each pass sees through one more level of `for`. Deeper ones count as cycles, which only costs memory.
const PASSES: usize = 8;

pub struct Loops {
    /// For each node on a cycle of the control graph, the number of its component.
    components: Vec<Option<u32>>,
    /// The slots that a thread can change, and change back, within each component.
    unstable: FxHashSet<(u32, Slot)>,
    /// Nodes of threads whose fork can be on a cycle. Another thread can repeat their steps.
    forked_in_cycle: Vec<bool>,
}

impl Loops {
    /// Only cycles without a `progress` step count.
    pub fn new(program: &Program) -> Self {
        // The ends of those `for` loops that cannot go round on a cycle.
        let mut counted = vec![false; program.code.nodes.len()];
        let mut components = cyclic_components(program, &counted);
        for _ in 0..PASSES {
            if !mark_counted(program, &components, &mut counted) {
                break;
            }
            components = cyclic_components(program, &counted);
        }
        let mut unstable = FxHashSet::default();
        for ((node, &component), &counted) in program.code.nodes.iter().zip(&components).zip(&counted) {
            let Some(component) = component else { continue };
            match node.op {
                Op::Bind { ref values, .. } => {
                    unstable.extend(values.iter().map(|value| (component, value.0)))
                }
                Op::Choose { slot, .. } => unstable.extend([(component, slot)]),
                Op::ForStart { slot, .. } => unstable.extend([(component, slot), (component, slot + 1)]),
                Op::ForNext { slot, .. } if !counted => unstable.extend([(component, slot)]),
                _ => {}
            }
        }
        let forked_in_cycle = forked_in_cycle(program, &components);
        Self { components, unstable, forked_in_cycle }
    }

    /// Whether any step from here can be on a cycle.
    pub fn contains(&self, position: Position) -> bool {
        self.components[position as usize].is_some() || self.forked_in_cycle[position as usize]
    }

    /// Whether a thread can come back here without ending.
    pub fn returns_to(&self, position: Position) -> bool {
        self.components[position as usize].is_some()
    }

    /// Whether a step between two local states can be on a cycle. Dead locals are 0, and `after` is
    /// `None` if the thread ends.
    pub fn recurs(&self, before: LocalState, after: Option<LocalState>) -> bool {
        if self.forked_in_cycle[before.position as usize] {
            return true;
        }
        let (Some(component), Some(after)) = (self.components[before.position as usize], after) else {
            return false;
        };
        let mut locals = (0..).zip(before.locals.iter().zip(after.locals));
        self.components[after.position as usize] == Some(component)
            && locals.all(|(slot, (old, new))| old == new || self.unstable.contains(&(component, slot)))
    }
}

fn cyclic_components(program: &Program, counted: &[bool]) -> Vec<Option<u32>> {
    let mut graph = Graph::default();
    for (from, node) in (0..).zip(&program.code.nodes) {
        let mut add = |target| graph.add(from, Edge { label: 0, target });
        node.ghost.into_iter().for_each(&mut add);
        match node.op {
            Op::Progress { .. } => {}
            Op::ForNext { after, .. } if counted[from as usize] => add(after),
            _ => node.op.for_each_successor(add),
        }
    }
    let mut components = vec![None; program.code.nodes.len()];
    graph.components(|component| {
        for &member in component.members {
            components[member as usize] = Some(component.members[0]);
        }
    });
    components
}

/// To count up on a cycle, a counter must also be reset on it. Says whether it marked any more.
fn mark_counted(program: &Program, components: &[Option<u32>], counted: &mut [bool]) -> bool {
    let mut resets = FxHashSet::default();
    for (node, &component) in program.code.nodes.iter().zip(components) {
        if let (&Op::ForStart { slot, .. }, Some(component)) = (&node.op, component) {
            resets.insert((component, slot));
        }
    }
    let mut marked = false;
    for ((node, &component), counted) in program.code.nodes.iter().zip(components).zip(counted) {
        if let (&Op::ForNext { slot, .. }, Some(component)) = (&node.op, component)
            && !resets.contains(&(component, slot))
        {
            marked |= !std::mem::replace(counted, true);
        }
    }
    marked
}

fn forked_in_cycle(program: &Program, components: &[Option<u32>]) -> Vec<bool> {
    let child = |op: &Op| if let Op::Fork(fork) = op { Some(fork.child) } else { None };
    let cyclic = program.code.nodes.iter().zip(components).filter(|(_, component)| component.is_some());
    let mut waiting: Vec<Position> = cyclic.filter_map(|(node, _)| child(&node.op)).collect();
    let mut forked_in_cycle = vec![false; program.code.nodes.len()];
    while let Some(position) = waiting.pop() {
        if !std::mem::replace(&mut forked_in_cycle[position as usize], true) {
            waiting.extend(program.node(position).op.targets());
        }
    }
    forked_in_cycle
}
