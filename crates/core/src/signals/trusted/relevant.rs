//! Drops the variables that no branch, loop, signal or `owing` depends on.
//!
//! The reduced program takes the same steps with the same values in the variables that are kept, and
//! faults only where the original does. So each infinite run of the original is one of the reduced
//! program, and a proof for that is a proof for the original.

use super::set::Set;
use crate::semantics::program::{Expr, Op, Place, Position, Program, VariableId};
use crate::syntax::ast::BinaryOp;

pub struct Reduced {
    pub program: Program,
    pub dropped: Set,
    /// The locals that keep their values, at each position.
    pub slots: Vec<Set>,
}

/// `None` if there is nothing to drop.
pub fn reduce(program: &Program) -> Option<Reduced> {
    let needs = Needs::of(program)?;
    let changes: Vec<_> =
        (0..program.code.nodes.len()).filter_map(|at| Some((at, needs.reduced(at as Position)?))).collect();
    if changes.is_empty() {
        return None;
    }
    let mut program = program.clone();
    for (at, op) in changes {
        std::sync::Arc::make_mut(&mut program.code).nodes[at].op = op;
    }
    let dropped = Set::from(0..program.code.variables.len() as u32).minus(&needs.variables);
    Some(Reduced { program, dropped, slots: needs.slots })
}

/// What some expressions touch.
#[derive(Default)]
pub struct Mentions {
    pub slots: Set,
    pub variables: Set,
    /// Those of `variables` that may be written.
    pub written: Set,
}

impl Mentions {
    pub fn of(expr: &Expr) -> Self {
        let mut mentions = Self::default();
        mentions.add(expr);
        mentions
    }

    fn add(&mut self, expr: &Expr) {
        match expr {
            Expr::Constant(_) | Expr::Named(_) => {}
            Expr::Local(slot) => _ = self.slots.insert(*slot),
            Expr::Read(place) => self.read(place),
            Expr::IndexOf(place) => place.index.iter().for_each(|index| self.add(index)),
            Expr::Not(operand) | Expr::Negate(operand) => self.add(operand),
            Expr::Chain(first, rest) => {
                self.add(first);
                rest.iter().for_each(|(_, operand)| self.add(operand));
            }
            Expr::Conditional(operands) | Expr::Quantified(_, _, operands) => {
                operands.iter().for_each(|operand| self.add(operand));
            }
            Expr::Cas(place, operands) => {
                self.write(place);
                operands.iter().for_each(|operand| self.add(operand));
            }
            Expr::Fetch(_, place, operand) | Expr::Swap(place, operand) => {
                self.write(place);
                self.add(operand);
            }
        }
    }

    fn read(&mut self, place: &Place) {
        self.variables.insert(place.variable);
        place.index.iter().for_each(|index| self.add(index));
    }

    fn write(&mut self, place: &Place) {
        self.written.insert(place.variable);
        self.read(place);
    }

    pub fn of_op(op: &Op) -> Self {
        let mut mentions = Self::default();
        match op {
            Op::Write { place, value, .. } => {
                mentions.write(place);
                mentions.add(value);
            }
            Op::Bind { values, .. } => values.iter().for_each(|(_, value)| mentions.add(value)),
            Op::Evaluate { value: expr, .. }
            | Op::Branch { condition: expr, .. }
            | Op::Await { condition: expr, .. }
            | Op::Assert { condition: expr, .. } => mentions.add(expr),
            Op::ForStart { low, high, .. } | Op::Choose { low, high, .. } => {
                [low, high].iter().for_each(|end| mentions.add(end))
            }
            Op::ForNext { slot, .. } => mentions.slots = (*slot..slot + 2).into(),
            Op::Fork(fork) => fork.for_slots.iter().for_each(|&slot| _ = mentions.slots.insert(slot)),
            Op::Seq { .. } | Op::Loop { .. } | Op::Exit | Op::Done { .. } | Op::Atomic { .. } => {}
            Op::Either { .. } | Op::Progress { .. } | Op::Jump { .. } => {}
        }
        mentions
    }
}

/// The values that have to be exact.
struct Needs<'a> {
    program: &'a Program,
    variables: Set,
    /// The slots that are needed just before each node.
    slots: Vec<Set>,
}

/// A node as it has to be kept, and what that reads.
struct Kept {
    /// `None` if the node stays as it is.
    op: Option<Op>,
    variables: Set,
    slots: Set,
}

impl<'a> Needs<'a> {
    /// The least solution, or `None` if finding it takes too long to be worth it.
    fn of(program: &'a Program) -> Option<Self> {
        let count = program.code.nodes.len();
        let mut predecessors = vec![vec![]; count];
        let mut writers = vec![vec![]; program.code.variables.len()];
        for (at, node) in (0..).zip(&program.code.nodes) {
            node.op.targets().into_iter().for_each(|next| predecessors[next as usize].push(at));
            Mentions::of_op(&node.op).written.iter().for_each(|written| writers[written as usize].push(at));
        }
        let mut annotations = Mentions::default();
        for signal in &program.annotations.signals {
            signal.level.iter().chain(&signal.means).for_each(|expr| annotations.add(expr));
        }
        let mut needs =
            Needs { program, variables: annotations.variables, slots: vec![Set::default(); count] };
        let (mut stale, mut is_stale): (Vec<Position>, _) = ((0..count as u32).collect(), vec![true; count]);
        for _ in 0..8 * count + 10_000 {
            let Some(at) = stale.pop() else { return Some(needs) };
            is_stale[at as usize] = false;
            let Kept { variables, slots, .. } = needs.keep(at);
            let mut affected: Vec<Position> = vec![];
            for variable in variables.iter() {
                if needs.variables.insert(variable) {
                    affected.extend(&writers[variable as usize]);
                }
            }
            if slots != needs.slots[at as usize] {
                needs.slots[at as usize] = slots;
                affected.extend(&predecessors[at as usize]);
            }
            stale.extend(
                affected.into_iter().filter(|&at| !std::mem::replace(&mut is_stale[at as usize], true)),
            );
        }
        None
    }

    fn reduced(&self, at: Position) -> Option<Op> {
        self.keep(at).op
    }

    fn keep(&self, at: Position) -> Kept {
        let op = &self.program.code.nodes[at as usize].op;
        // A forked body counts too, since the child copies the locals.
        let after = op.targets().into_iter().map(|next| &self.slots[next as usize]);
        let mut slots = after.fold(Set::default(), |slots, next| slots.union(next));
        let mentions = Mentions::of_op(op);
        let matters = mentions.written.meets(&self.variables);
        let nothing = |next| Some(Op::Evaluate { value: Expr::Constant(0), next });
        let reduced = match *op {
            Op::Bind { ref values, next } => return self.keep_bindings(values, next, slots),
            Op::Write { next, .. } | Op::Evaluate { next, .. } if !matters => nothing(next),
            Op::Write { ref place, ref value, next, .. } if !self.needs(place.variable) => {
                // The operands still write something that is needed. `==` evaluates both, and cannot fault.
                let index = place.index.clone().unwrap_or(Box::new(Expr::Constant(0)));
                Some(Op::Evaluate { value: Expr::Chain(index, vec![(BinaryOp::Equal, value.clone())]), next })
            }
            // An assertion makes nothing needed, but it cuts off views where all that it reads is there anyway.
            Op::Assert { next, .. } if !matters => {
                let is_known = mentions.slots.minus(&slots).is_empty()
                    && mentions.variables.iter().all(|variable| self.needs(variable));
                return Kept {
                    op: if is_known { None } else { nothing(next) },
                    variables: Set::default(),
                    slots,
                };
            }
            Op::ForStart { slot, .. } => {
                slots = slots.minus(&(slot..slot + 2).into());
                None
            }
            _ => None,
        };
        let mut mentions = reduced.as_ref().map_or(mentions, Mentions::of_op);
        let owing = self.program.annotations.owing(at);
        owing.iter().flat_map(|owing| &owing.index).for_each(|index| mentions.add(index));
        Kept { op: reduced, variables: mentions.variables, slots: slots.union(&mentions.slots) }
    }

    fn keep_bindings(&self, values: &[(u32, Expr)], next: Position, mut slots: Set) -> Kept {
        let (mut variables, mut unneeded) = (Set::default(), vec![]);
        for (number, (slot, value)) in values.iter().enumerate().rev() {
            let mentions = Mentions::of(value);
            if slots.contains(*slot) || mentions.written.meets(&self.variables) {
                slots = slots.minus(&(*slot..slot + 1).into()).union(&mentions.slots);
                variables = variables.union(&mentions.variables);
            } else if !matches!(value, Expr::Constant(_)) {
                unneeded.push(number);
            }
        }
        let op = (!unneeded.is_empty()).then(|| {
            let mut values = values.to_vec();
            unneeded.into_iter().for_each(|number| values[number].1 = Expr::Constant(0));
            Op::Bind { values, next }
        });
        Kept { op, variables, slots }
    }

    fn needs(&self, variable: VariableId) -> bool {
        self.variables.contains(variable)
    }
}
