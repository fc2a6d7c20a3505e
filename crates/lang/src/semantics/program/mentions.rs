//! What some code reads and writes.

use std::collections::BTreeSet;

use super::{Expr, Op, Slot, VariableId};

#[derive(Default)]
pub struct Mentions {
    /// The locals that it reads, the variables of `all` and `any` included.
    pub slots: BTreeSet<Slot>,
    pub variables: BTreeSet<VariableId>,
    /// Those of `variables` that may be written.
    pub written: BTreeSet<VariableId>,
}

impl Mentions {
    pub fn of(expr: &Expr) -> Self {
        let mut mentions = Self::default();
        mentions.add(expr);
        mentions
    }

    pub fn of_op(op: &Op) -> Self {
        let mut mentions = Self::default();
        op.expressions().into_iter().for_each(|expr| mentions.add(expr));
        match op {
            Op::Write { place, .. } => {
                mentions.variables.insert(place.variable);
                mentions.written.insert(place.variable);
            }
            Op::ForNext { slot, .. } => mentions.slots.extend([*slot, slot + 1]),
            _ => {}
        }
        mentions
    }

    pub fn add(&mut self, expr: &Expr) {
        expr.walk(&mut |part| {
            if let Expr::Local(slot) = part {
                self.slots.insert(*slot);
            }
            let variable = part.accessed().map(|place| place.variable);
            self.variables.extend(variable);
            self.written.extend(variable.filter(|_| part.is_update()));
        });
    }
}
