//! What the program's text says about its data: which locals are live where, and which variables change.

use crate::semantics::program::{Expr, Node, Op, Slot};
use crate::semantics::{Code, Position, Thread};

/// One bit for each of the first slots. Later slots always count as live.
type Slots = u64;

fn bit(slot: Slot) -> Slots {
    1_u64.checked_shl(slot).unwrap_or(0)
}

pub struct LiveVariables {
    live: Vec<Slots>,
    /// For each variable, whether any command may write it.
    pub written: Vec<bool>,
}

/// The locals that a node may read before it sets them, and those that it always sets.
#[derive(Clone, Copy, Default)]
struct Transfer {
    reads: Slots,
    sets: Slots,
}

impl LiveVariables {
    /// The nodes in `counting` only count (see [`super::counters`]), which does not make their local live.
    pub fn new(code: &Code, tracked_slots: u32, counting: &[Position]) -> Self {
        let mut this = Self { live: vec![], written: vec![false; code.variables.len()] };
        let mut transfers: Vec<Transfer> = code.nodes.iter().map(|node| this.transfer(node)).collect();
        counting.iter().for_each(|&position| transfers[position as usize] = Transfer::default());
        this.live = transfers.iter().map(|transfer| transfer.reads).collect();

        // A child starts with a copy of the locals, so a fork leads to its child too.
        let mut arrivals: Vec<(Position, Position)> = vec![];
        for (from, node) in (0..).zip(&code.nodes) {
            arrivals.extend(node.op.targets().into_iter().chain(node.ghost).map(|to| (to, from)));
        }
        arrivals.sort_unstable();
        let mut changed: Vec<Position> =
            (0..).zip(&this.live).filter(|it| *it.1 != 0).map(|it| it.0).collect();
        while let Some(to) = changed.pop() {
            let first = arrivals.partition_point(|arrival| arrival.0 < to);
            for &(_, from) in arrivals[first..].iter().take_while(|arrival| arrival.0 == to) {
                let needed = this.live[to as usize] & !transfers[from as usize].sets;
                if needed & !this.live[from as usize] != 0 {
                    this.live[from as usize] |= needed;
                    changed.push(from);
                }
            }
        }
        // No command reads whether a thread is trying, but the properties do.
        let untracked = Slots::MAX.checked_shl(tracked_slots).unwrap_or(0);
        for (position, live) in (0..).zip(&mut this.live) {
            *live |= untracked | code.body_at(position).trying.map_or(0, bit);
        }
        this
    }

    pub fn is_live(&self, position: Position, slot: Slot) -> bool {
        !self.live[position as usize] & bit(slot) == 0
    }

    /// The thread's locals, with 0 for those that it will never read again.
    pub fn live_locals<'a>(&self, thread: &'a Thread) -> impl Iterator<Item = i64> + use<'a> {
        let dead = !self.live[thread.position as usize];
        (0..).zip(&thread.locals).map(move |(slot, &value)| if dead & bit(slot) == 0 { value } else { 0 })
    }

    fn transfer(&mut self, node: &Node) -> Transfer {
        let reads = self.reads_all(node.op.expressions());
        let transfer = match &node.op {
            Op::Write { place, .. } => {
                self.written[place.variable as usize] = true;
                Transfer { reads, sets: 0 }
            }
            Op::Bind { values, .. } => {
                values.iter().fold(Transfer::default(), |before, (slot, value)| Transfer {
                    reads: before.reads | (self.reads(value) & !before.sets),
                    sets: before.sets | bit(*slot),
                })
            }
            Op::Choose { slot, .. } => Transfer { reads, sets: bit(*slot) },
            Op::ForStart { slot, .. } => Transfer { reads, sets: bit(*slot) | bit(slot + 1) },
            Op::ForNext { slot, .. } => Transfer { reads: bit(*slot) | bit(slot + 1), sets: 0 },
            _ => Transfer { reads, sets: 0 },
        };
        // Ghost code that faults is skipped, so it may set nothing.
        if node.ghost.is_some() { Transfer { reads: transfer.reads, sets: 0 } } else { transfer }
    }

    /// The locals that an expression may read. The variables that it may write are noted on the way.
    fn reads(&mut self, expr: &Expr) -> Slots {
        if let Some(place) = expr.accessed().filter(|_| expr.is_update()) {
            self.written[place.variable as usize] = true;
        }
        match expr {
            Expr::Local(slot) => bit(*slot),
            Expr::Quantified(_, slot, operands) => {
                self.reads_all(&operands[..2]) | (self.reads(&operands[2]) & !bit(*slot))
            }
            _ => self.reads_all(expr.operands()),
        }
    }

    fn reads_all<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) -> Slots {
        exprs.into_iter().fold(0, |slots, expr| slots | self.reads(expr))
    }
}
