//! What the program's text says about its data: which locals are live where, and which variables change.

use crate::semantics::program::{Expr, Op, Place, Slot};
use crate::semantics::{Position, Program, Thread};

/// One bit for each of the first 64 slots. Later slots always count as live.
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
    pub fn new(program: &Program) -> Self {
        let mut usage = Self { live: vec![], written: vec![false; program.code.variables.len()] };
        let transfers: Vec<Transfer> =
            program.code.nodes.iter().map(|node| usage.transfer(&node.op)).collect();
        usage.live = transfers.iter().map(|transfer| transfer.reads).collect();

        // A child starts with a copy of the locals, so a fork leads to its child too.
        let mut arrivals: Vec<(Position, Position)> = vec![];
        for (from, node) in (0..).zip(&program.code.nodes) {
            arrivals.extend(node.op.targets().into_iter().map(|to| (to, from)));
        }
        arrivals.sort_unstable();
        let mut changed: Vec<Position> =
            (0..).zip(&usage.live).filter(|it| *it.1 != 0).map(|it| it.0).collect();
        while let Some(to) = changed.pop() {
            let first = arrivals.partition_point(|arrival| arrival.0 < to);
            for &(_, from) in arrivals[first..].iter().take_while(|arrival| arrival.0 == to) {
                let needed = usage.live[to as usize] & !transfers[from as usize].sets;
                if needed & !usage.live[from as usize] != 0 {
                    usage.live[from as usize] |= needed;
                    changed.push(from);
                }
            }
        }
        usage
    }

    /// The thread's locals, with 0 for those that it will never read again.
    pub fn live_locals<'a>(&self, thread: &'a Thread) -> impl Iterator<Item = i64> + use<'a> {
        let dead = !self.live[thread.position as usize];
        (0..).zip(&thread.locals).map(move |(slot, &value)| if dead & bit(slot) == 0 { value } else { 0 })
    }

    fn transfer(&mut self, op: &Op) -> Transfer {
        let reading = |reads| Transfer { reads, sets: 0 };
        match op {
            Op::Write { place, value, .. } => reading(self.write(place) | self.reads(value)),
            Op::Bind { values, .. } => {
                values.iter().fold(Transfer::default(), |before, (slot, value)| Transfer {
                    reads: before.reads | (self.reads(value) & !before.sets),
                    sets: before.sets | bit(*slot),
                })
            }
            Op::Evaluate { value, .. } => reading(self.reads(value)),
            Op::Branch { condition, .. } | Op::Await { condition, .. } | Op::Assert { condition, .. } => {
                reading(self.reads(condition))
            }
            Op::ForStart { slot, low, high, .. } => {
                Transfer { reads: self.reads(low) | self.reads(high), sets: bit(*slot) | bit(slot + 1) }
            }
            Op::Choose { slot, low, high, .. } => {
                Transfer { reads: self.reads(low) | self.reads(high), sets: bit(*slot) }
            }
            Op::ForNext { slot, .. } => reading(bit(*slot) | bit(slot + 1)),
            Op::Seq { .. }
            | Op::Fork(_)
            | Op::Loop { .. }
            | Op::Exit
            | Op::Done { .. }
            | Op::Atomic { .. }
            | Op::Either { .. }
            | Op::Progress { .. }
            | Op::Jump { .. } => Transfer::default(),
        }
    }

    /// The locals that an expression may read. The variables that it may write are noted on the way.
    fn reads(&mut self, expr: &Expr) -> Slots {
        match expr {
            Expr::Constant(_) | Expr::Named(_) => 0,
            Expr::Local(slot) => bit(*slot),
            Expr::Read(place) | Expr::IndexOf(place) => self.reads_all(place.index.as_deref()),
            Expr::Not(operand) | Expr::Negate(operand) => self.reads(operand),
            Expr::Chain(first, rest) => self.reads(first) | self.reads_all(rest.iter().map(|link| &link.1)),
            Expr::Conditional(operands) => self.reads_all(&**operands),
            Expr::Quantified(_, slot, operands) => {
                self.reads_all(&operands[..2]) | (self.reads(&operands[2]) & !bit(*slot))
            }
            Expr::Cas(place, operands) => self.write(place) | self.reads_all(&**operands),
            Expr::Fetch(_, place, operand) | Expr::Swap(place, operand) => {
                self.write(place) | self.reads(operand)
            }
        }
    }

    fn reads_all<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) -> Slots {
        exprs.into_iter().fold(0, |slots, expr| slots | self.reads(expr))
    }

    fn write(&mut self, place: &Place) -> Slots {
        self.written[place.variable as usize] = true;
        self.reads_all(place.index.as_deref())
    }
}
