//! A program slice: the code without the variables and locals that no branch depends on.
//!
//! The sliced code takes the same steps, with the same values in all that is kept, and it faults only
//! where the original does. So each infinite run of the original is also one of the slice.

use busywait_lang::semantics::program::{Expr, Mentions, Op, Position, Slot};
use busywait_lang::semantics::{Code, Thread};
use busywait_lang::syntax::ast::BinaryOp;

use super::Bag;

/// What keeps its value. [`Slice::apply`] checks that this is enough.
#[derive(Clone, Debug, Default)]
pub struct Slice {
    pub variables: Bag,
    /// The locals that are kept just before each node.
    pub slots: Vec<Bag>,
}

impl Slice {
    /// `None` if a node needs something that is dropped.
    pub fn apply(&self, code: &Code) -> Option<Code> {
        (self.slots.len() == code.nodes.len()).then_some(())?;
        let mut sliced = code.clone();
        for (at, node) in (0..).zip(&mut sliced.nodes) {
            let (op, variables, slots) = self.node(code, at);
            (variables.fits_in(&self.variables) && slots.fits_in(&self.slots[at as usize])).then_some(())?;
            node.op = op;
        }
        Some(sliced)
    }

    /// Sets the dropped locals to 0, so that threads which differ only in those become equal.
    pub fn forget(&self, thread: &mut Thread) {
        let kept = &self.slots[thread.position as usize];
        (0..).zip(&mut thread.locals).filter(|(slot, _)| !kept.contains(*slot)).for_each(|(_, it)| *it = 0);
    }

    /// What is left of a node, and the variables and locals that must be kept before it.
    pub fn node(&self, code: &Code, at: Position) -> (Op, Bag, Bag) {
        let op = &code.node(at).op;
        // A forked body counts too, since the child copies the locals.
        let after = op.targets().into_iter().map(|next| &self.slots[next as usize]);
        let mut slots = after.fold(Bag::default(), |slots, next| slots.union(next));
        let mentions = Mentions::of_op(op);
        let nothing = |next| Op::Evaluate { value: Expr::Constant(0), next };
        let op = match *op {
            Op::Bind { ref values, next } => return self.bindings(values, next, slots),
            Op::Write { next, .. } | Op::Evaluate { next, .. } if !self.is_written(&mentions) => {
                nothing(next)
            }
            Op::Write { ref place, ref value, next, .. } if !self.variables.contains(place.variable) => {
                // The operands still write something that is kept. `==` evaluates both, and cannot fault.
                let index = place.index.clone().unwrap_or(Box::new(Expr::Constant(0)));
                Op::Evaluate { value: Expr::Chain(index, vec![(BinaryOp::Equal, value.clone())]), next }
            }
            // An assertion stays only if all that it reads is kept anyway.
            Op::Assert { next, .. } if !self.is_written(&mentions) => {
                let is_known = mentions.slots.iter().all(|&slot| slots.contains(slot))
                    && mentions.variables.iter().all(|&variable| self.variables.contains(variable));
                if is_known { op.clone() } else { nothing(next) }
            }
            Op::ForStart { slot, .. } => {
                slots = slots.minus(&Bag::of(slot..slot + 2, 1));
                op.clone()
            }
            Op::Choose { slot, .. } => {
                slots = slots.minus(&Bag::one(slot));
                op.clone()
            }
            _ => op.clone(),
        };
        let Mentions { variables, slots: read, .. } = Mentions::of_op(&op);
        (op, variables.into_iter().collect(), slots.union(&read.into_iter().collect()))
    }

    fn bindings(&self, values: &[(Slot, Expr)], next: Position, mut slots: Bag) -> (Op, Bag, Bag) {
        let (mut values, mut variables) = (values.to_vec(), Bag::default());
        for (slot, value) in values.iter_mut().rev() {
            let mentions = Mentions::of(value);
            if slots.contains(*slot) || self.is_written(&mentions) {
                slots = slots.minus(&Bag::one(*slot)).union(&mentions.slots.into_iter().collect());
                variables = variables.union(&mentions.variables.into_iter().collect());
            } else {
                *value = Expr::Constant(0);
            }
        }
        (Op::Bind { values, next }, variables, slots)
    }

    fn is_written(&self, mentions: &Mentions) -> bool {
        mentions.written.iter().any(|&variable| self.variables.contains(variable))
    }
}
