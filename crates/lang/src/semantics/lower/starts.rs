//! Where threads start. Silent nodes are a part of the step before them, and a thread's first node has no such step.

use rustc_hash::FxHashMap;

use super::builder::Builder;
use crate::limits;
use crate::semantics::program::{Expr, Node, Op, Origin, Place, Position, Slot, VariableKind};
use crate::semantics::{Rule, Thread};

/// Moves a node's locals up by one from this slot on, so that it leaves the slot alone.
fn make_room(node: &mut Node, free: Slot) {
    fn in_expr(expr: &mut Expr, shift: &impl Fn(&mut Slot)) {
        if let Expr::Local(slot) | Expr::Quantified(_, slot, _) = expr {
            shift(slot);
        }
        expr.operands_mut().into_iter().for_each(|operand| in_expr(operand, shift));
    }
    let shift = |slot: &mut Slot| *slot += Slot::from(*slot >= free);
    node.slots += 1;
    node.op.expressions_mut().into_iter().for_each(|expr| in_expr(expr, &shift));
    match &mut node.op {
        Op::Bind { values, .. } => values.iter_mut().for_each(|(slot, _)| shift(slot)),
        Op::ForStart { slot, .. } | Op::ForNext { slot, .. } => shift(slot),
        _ => {}
    }
}

impl Builder<'_> {
    pub fn settle_starts(&mut self) {
        for body in 0..self.code.bodies.len() {
            let mut start = self.code.bodies[body].start;
            self.set_first_labels(start);
            loop {
                start = match self.code.node(start).op {
                    Op::Jump { next } => next,
                    Op::Write { next, .. } if self.label_written(start).is_some() => next,
                    _ => break,
                };
            }
            if self.code.node(start).silent {
                start = self.first_step(start);
            }
            self.code.bodies[body].start = start;
        }
        for position in 0..self.here() {
            let Op::Fork(fork) = &self.code.node(position).op else { continue };
            let start = self.code.body_at(fork.child).start;
            if let Op::Fork(fork) = &mut self.node(position).op {
                fork.child = start;
            }
        }
    }

    fn label_written(&self, position: Position) -> Option<usize> {
        let Op::Write { place: Place { variable, .. }, .. } = self.code.node(position).op else {
            return None;
        };
        Some(variable as usize).filter(|&variable| self.code.variables[variable].kind == VariableKind::Label)
    }

    /// A declared thread that begins at a label is there in the initial memory, even if ghost code comes first.
    fn set_first_labels(&mut self, mut position: Position) {
        while let Some(after) = self.after_ghost(position) {
            if let Some(label) = self.label_written(position) {
                let label = &mut self.code.variables[label];
                label.declared.initial = vec![1.into()];
                self.code.initial_memory[label.cells()].fill(1);
            }
            position = after;
        }
    }

    /// A node at which a thread can rest before the silent nodes at `start`.
    fn first_step(&mut self, start: Position) -> Position {
        let mut first = start;
        while let Some(after) = self.after_ghost(first) {
            first = after;
        }
        // Ghost code may not add a step, so it becomes a part of the first one.
        let node = self.code.node(first);
        if node.silent {
            return self.start_like(start, Rule::Skip, false, start);
        }
        if matches!(node.op, Op::Fork(_) | Op::Either { .. } | Op::Choose { .. }) {
            return self.run_ghosts_after(start, first);
        }
        let (rule, fenced, rest) = (node.rule(), node.fenced, self.copy(first));
        self.node(rest).silent = true;
        let ghosts = self.copy_ghosts(start, first, rest);
        self.start_like(first, rule, fenced, ghosts)
    }

    fn after_ghost(&self, position: Position) -> Option<Position> {
        match self.code.node(position) {
            Node { op: Op::Jump { next }, ghost: None, .. } => Some(*next),
            node => node.ghost,
        }
    }

    /// Whether a later node of the same thread leads back to the nodes from `start` to `first`.
    fn is_in_loop(&self, start: Position, first: Position) -> bool {
        let leads_back = |node: &Node| {
            node.op.targets().iter().any(|target| {
                let mut target = *target;
                while let Op::Jump { next } = self.code.node(target).op {
                    target = next;
                }
                (start..=first).contains(&target)
            })
        };
        self.code.nodes[first as usize..].iter().any(leads_back)
    }

    /// A fork or a choice cannot be silent. It changes no memory, so the ghost code can follow it instead.
    fn run_ghosts_after(&mut self, start: Position, first: Position) -> Position {
        let mut op = self.code.node(first).op.clone();
        match &mut op {
            Op::Fork(fork) => fork.next = self.copy_ghosts(start, first, fork.next),
            Op::Choose { slot, next, .. } => {
                let copies = self.here() as usize;
                *next = self.copy_ghosts(start, first, *next);
                self.code.nodes[copies..].iter_mut().for_each(|node| make_room(node, *slot));
            }
            choice => choice.for_each_target(|branch| *branch = self.copy_ghosts(start, first, *branch)),
        }
        // Later rounds of a loop have run the ghost code already.
        let head = if self.is_in_loop(start, first) { self.copy(first) } else { first };
        self.node(head).op = op;
        if let Some(owing) = self.annotations.handovers.get(&first) {
            self.annotations.handovers.insert(head, owing.clone());
        }
        head
    }

    /// A copy of the ghost code from `start` up to `end`, which leads to `next` instead.
    fn copy_ghosts(&mut self, start: Position, end: Position, next: Position) -> Position {
        let mut copies: FxHashMap<_, _> =
            (start..end).map(|position| (position, self.copy(position))).collect();
        let originals: Vec<_> = copies.values().copied().collect();
        copies.insert(end, next);
        for copy in originals {
            let redirect = |target: &mut Position| *target = copies.get(target).copied().unwrap_or(*target);
            let node = self.node(copy);
            node.op.for_each_target(redirect);
            node.ghost.iter_mut().for_each(redirect);
        }
        copies[&start]
    }

    fn copy(&mut self, position: Position) -> Position {
        self.code.nodes.push(self.code.node(position).clone());
        self.sites.push(self.sites[position as usize]);
        self.here() - 1
    }

    /// A node that looks like another, but only starts a step.
    fn start_like(&mut self, like: Position, rule: Rule, fenced: bool, next: Position) -> Position {
        let head = self.copy(like);
        let node = self.node(head);
        let Node { span, body, scope, slots, wait, .. } = *node;
        *node = Node {
            scope,
            slots,
            fenced,
            wait,
            rule: Some(rule),
            ..Node::new(Op::Atomic { next }, span, body)
        };
        head
    }

    /// Puts the main thread and the declared ones into the pool.
    pub fn fill_pool(&mut self) {
        for index in 0..self.code.bodies.len() {
            let body = &self.code.bodies[index];
            let (indices, span) = match &body.origin {
                Origin::Fork(_) => continue,
                Origin::Declared { family: Some(family), span, .. } => (family.low..=family.high, *span),
                Origin::Declared { family: None, span, .. } => (0..=0, *span),
                Origin::Main => (0..=0, self.ast.main.span),
            };
            let (start, slots) = (body.start, self.code.node(body.start).slots as usize);
            for index in indices {
                let count = self.code.threads.len() + 1;
                if count > limits::THREADS || count * slots > limits::POOL_LOCALS {
                    let message = format!("this passes the limit of {} threads", count - 1);
                    return self.give_up(span, message, "use a smaller range");
                }
                let mut locals = vec![index];
                locals.resize(slots, 0);
                self.code.threads.push(Thread::new(start, locals));
            }
        }
        self.code.entry = self.code.threads.first().map_or(0, |thread| thread.position);
    }
}
