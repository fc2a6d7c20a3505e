//! The copies of a procedure's commands, one for each call. An assertion in the procedure has to serve them all.

use busywait_lang::semantics::program::{Expr, Slot};
use busywait_lang::semantics::{Position, Program};
use rustc_hash::FxHashMap;

use super::views::View;

/// One copy of a command: its position, the procedure's own locals there, and how many locals there are in all.
#[derive(Clone)]
pub struct Copy {
    pub place: Position,
    own: Vec<Slot>,
    slots: Slot,
}

/// For each place that has other copies, all of them.
#[derive(Clone, Default)]
pub struct Copies(FxHashMap<Position, Vec<Copy>>);

impl Copies {
    pub fn of(program: &Program, places: &[Position]) -> Self {
        let mut groups = FxHashMap::<_, Vec<_>>::default();
        for (place, command) in
            places.iter().filter_map(|&place| Some((place, program.annotations.command_at(place)?)))
        {
            let Some(mut own) = command.in_procedure.clone() else { continue };
            // A thread at this place may no longer hold all of the command's locals.
            own.retain(|&slot| slot < program.node(place).slots);
            let types: Vec<_> = own
                .iter()
                .map(|&slot| {
                    format!("{:?}", program.locals_at(place).get(slot as usize).map(|local| local.ty))
                })
                .collect();
            groups.entry((command.span, command.is_end, types)).or_default().push(Copy {
                place,
                own,
                slots: program.node(place).slots,
            });
        }
        let shared = groups.values().filter(|group| group.len() > 1);
        Self(shared.flat_map(|group| group.iter().map(|copy| (copy.place, group.clone()))).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The copy at a place, and all copies of its command.
    pub fn at(&self, place: Position) -> Option<(&Copy, &[Copy])> {
        let group = self.0.get(&place)?;
        Some((group.iter().find(|copy| copy.place == place)?, group))
    }
}

impl Copy {
    /// A view of another copy, as if it were one of this. The caller's locals are 0.
    pub fn adopt(&self, from: &Self, view: &View) -> View {
        let mut locals = vec![0; self.slots as usize];
        self.own
            .iter()
            .zip(&from.own)
            .for_each(|(&to, &from)| locals[to as usize] = view.locals[from as usize]);
        View { scope: Some(self.place), locals, ..view.clone() }
    }

    /// The same for a fact.
    pub fn translate(&self, from: &Self, expr: &Expr) -> Expr {
        let mut expr = expr.clone();
        if let Expr::Local(slot) | Expr::Quantified(_, slot, _) = &mut expr {
            let own = from.own.iter().position(|own| own == slot);
            *slot = own.map_or_else(|| *slot + self.slots - from.slots, |at| self.own[at]);
        }
        expr.operands_mut().into_iter().for_each(|operand| *operand = self.translate(from, operand));
        expr
    }
}
