//! What is plain from a `for` loop's head. These facts are checked like any other, but never shown or asked for.

use busywait_lang::semantics::program::{Expr, Op, Origin, Slot};
use busywait_lang::semantics::{Position, Program};
use busywait_lang::syntax::ast::BinaryOp;

/// The `for` loops around a position, those of the thread's ancestors included: each variable's slot and its two ends.
pub fn loops_at(program: &Program, place: Position) -> Vec<(Slot, &Expr, &Expr)> {
    let (here, nodes) = (program.locals_at(place), || (0..).zip(&program.code.nodes));
    let heads = nodes().filter_map(|(at, next)| {
        let Op::ForNext { slot, body, .. } = next.op else { return None };
        here.get(slot as usize)
            .filter(|&&local| std::ptr::eq(local, program.locals_at(at)[slot as usize]))?;
        nodes().find_map(|(_, start)| match &start.op {
            Op::ForStart { slot: first, low, high, body: same, .. } if (*first, *same) == (slot, body) => {
                Some((slot, low, high))
            }
            _ => None,
        })
    });
    heads.collect()
}

pub fn facts(program: &Program, place: Position) -> Vec<Expr> {
    let mut facts = vec![];
    for (slot, low, high) in loops_at(program, place) {
        let (index, end) = (Expr::Local(slot), Expr::Local(slot + 1));
        facts.push(index.clone().with(BinaryOp::LessOrEqual, end.clone()));
        facts.extend((!low.uses_memory()).then(|| low.clone().with(BinaryOp::LessOrEqual, index)));
        facts.extend((!high.uses_memory()).then(|| end.with(BinaryOp::Equal, high.clone())));
    }
    let mut origin = &program.code.body_at(place).origin;
    while let Origin::Fork(fork) = origin {
        origin = &program.code.body_at(*fork).origin;
    }
    if let Origin::Declared { family: Some(family), .. } = origin {
        let [low, high] = family.declared.clone();
        facts.extend([
            low.with(BinaryOp::LessOrEqual, Expr::Local(0)),
            Expr::Local(0).with(BinaryOp::LessOrEqual, high),
        ]);
    }
    facts
}
