//! Locals that count without bound, and so make the states infinite.
//!
//! A counter that nothing else reads is left out of the state. The only thing that is lost is its overflow, which
//! takes more than 10¹⁵ steps. For any other counter, the search stops and names it.

use rustc_hash::FxHashSet;

use super::local_states::LocalState;
use crate::explore::search::budget::Counter;
use crate::semantics::program::{Expr, Op, Slot};
use crate::semantics::{Position, Program};
use crate::syntax::ast::BinaryOp;

/// A counter starts at a number up to this size, and changes by such numbers.
const SMALL: u64 = 1_000;

fn is_small(expr: &Expr) -> bool {
    matches!(expr, Expr::Constant(value) if value.unsigned_abs() <= SMALL)
}

fn is_increment(slot: Slot, value: &Expr) -> bool {
    let Expr::Chain(first, rest) = value else { return false };
    match &rest[..] {
        [(BinaryOp::Add | BinaryOp::Subtract, amount)] if **first == Expr::Local(slot) => is_small(amount),
        [(BinaryOp::Add, second)] => *second == Expr::Local(slot) && is_small(first),
        _ => false,
    }
}

/// The nodes such as `n := n + 1`, each with its slot, whose local is otherwise only set to small numbers.
pub fn counting_nodes(program: &Program) -> Vec<(Position, Slot)> {
    let binds = (0..).zip(&program.code.nodes).filter_map(|(position, node)| match &node.op {
        Op::Bind { values, next } => Some((position, values, *next)),
        _ => None,
    });
    let increments = binds.clone().filter_map(|(position, values, _)| match values[..] {
        [(slot, ref value)] if is_increment(slot, value) => Some((position, slot)),
        _ => None,
    });
    let mut counting: Vec<(Position, Slot)> = increments.collect();
    if counting.is_empty() {
        return counting;
    }
    // Locals of different scopes share a slot, so they are told apart by their number in the source map.
    let local = |position: Position, slot: Slot| {
        let outer = |&number: &u32| program.source.locals[number as usize].outer;
        let mut around = std::iter::successors(program.node(position).scope, outer);
        around.find(|&number| program.source.locals[number as usize].slot == slot)
    };
    let mut large = FxHashSet::default();
    for node in &program.code.nodes {
        if let Op::Choose { slot, next, .. } = node.op {
            large.extend(local(next, slot));
        }
    }
    for (_, values, next) in binds {
        let others = values.iter().filter(|(slot, value)| !is_small(value) && !is_increment(*slot, value));
        large.extend(others.filter_map(|(slot, _)| local(next, *slot)));
    }
    counting.retain(|&(position, slot)| local(position, slot).is_some_and(|local| !large.contains(&local)));
    counting
}

/// The numbers in a program's text, at which a loop that counts might stop.
pub struct Bounds {
    largest: u64,
    /// Whether it can make much larger numbers from them.
    multiplies: bool,
}

impl Bounds {
    pub fn new(program: &Program) -> Self {
        let mut bounds = Self { largest: 0, multiplies: false };
        for expr in program.code.nodes.iter().flat_map(|node| node.op.expressions()) {
            expr.walk(&mut |part| match part {
                Expr::Constant(value) => bounds.largest = bounds.largest.max(value.unsigned_abs()),
                Expr::Chain(_, rest) => {
                    bounds.multiplies |= rest.iter().any(|(it, _)| {
                        matches!(
                            it,
                            BinaryOp::Multiply
                                | BinaryOp::Divide
                                | BinaryOp::ShiftLeft
                                | BinaryOp::ShiftRight
                        )
                    });
                }
                _ => {}
            });
        }
        bounds
    }

    /// Takes the threads of two states with the same memory, in the same order. Finds a local that has grown past
    /// every number that could stop it, if the states differ only in such locals.
    pub fn counter(&self, memory: &[i64], earlier: &[LocalState], later: &[LocalState]) -> Option<Counter> {
        if earlier.len() != later.len() {
            return None;
        }
        let largest = memory.iter().fold(self.largest, |largest, value| largest.max(value.unsigned_abs()));
        let mut first = None;
        for (earlier, later) in earlier.iter().zip(later) {
            if (earlier.position, earlier.buffer) != (later.position, later.buffer) {
                return None;
            }
            let locals = (0..).zip(earlier.locals.iter().zip(later.locals));
            let locals = locals.map(|(slot, (&old, &new))| (slot, old as i64, new as i64));
            let unchanged = locals.clone().filter(|(_, old, new)| old == new);
            let largest = unchanged.fold(largest, |largest, (.., value)| largest.max(value.unsigned_abs()));
            let bound = (largest + 1).saturating_mul(if self.multiplies { largest.max(4) } else { 4 });
            for (slot, old, value) in locals.filter(|(_, old, new)| old != new) {
                if value.unsigned_abs() <= old.unsigned_abs().max(bound) {
                    return None;
                }
                first.get_or_insert(Counter { position: later.position, slot });
            }
        }
        first
    }
}
