//! The program's conditions, in a form that a signal can hold: they write nothing, and have no local but
//! a family's index.

use crate::semantics::program::{Expr, Mentions, Op, Position, Slot, Type, VariableKind};
use crate::semantics::{Code, Program};
use crate::syntax::ast::BinaryOp;

const MOST: usize = 24;
/// How many nodes back to look for the read that gave a local its value.
const LOOK_BACK: u32 = 12;

/// A family's index, in a signal's meaning and level.
pub const INDEX: Expr = Expr::Local(0);

/// Each in the form that ends a wait, as far as that is known. Whole conditions come before their parts.
pub fn conditions(program: &Program) -> Vec<Expr> {
    let (mut waits, mut tests) = (vec![], vec![]);
    for (at, node) in (0..).zip(&program.code.nodes).filter(|(_, node)| node.ghost.is_none()) {
        match &node.op {
            Op::Await { condition, .. } => waits.push((at, condition.clone())),
            Op::Branch { condition, .. } if node.decides => waits.push((at, !condition.clone())),
            Op::Branch { condition, .. } => tests.extend([(at, !condition.clone()), (at, condition.clone())]),
            _ => {}
        }
    }
    let mut whole: Vec<(Position, Expr)> = vec![];
    for (at, condition) in waits.into_iter().chain(tests).take(16 * MOST) {
        whole.push((at, pure(&program.code, at, &condition)));
    }
    let parts: Vec<_> =
        whole.iter().flat_map(|(at, it)| parts(it).into_iter().map(|part| (*at, part.clone()))).collect();
    let mut found = vec![];
    for (at, mut condition) in whole.into_iter().chain(parts) {
        let is_usable = condition.uses_memory()
            && Mentions::of(&condition)
                .variables
                .iter()
                .all(|&it| can_be_named(program.code.variables[it as usize].kind))
            && with_index(program, at, &mut condition, &mut vec![]);
        if is_usable && found.len() < MOST && !found.contains(&condition) {
            found.push(condition);
        }
    }
    found
}

pub fn can_be_named(kind: VariableKind) -> bool {
    kind.is_shown() && kind != VariableKind::Mutex
}

pub fn has_index(expr: &Expr) -> bool {
    expr.contains(&|part| *part == INDEX)
}

/// The operands of `&&` and `||`.
fn parts(condition: &Expr) -> Vec<&Expr> {
    match condition {
        Expr::Chain(_, rest) if matches!(rest[..], [(BinaryOp::And | BinaryOp::Or, _), ..]) => {
            condition.operands().into_iter().flat_map(parts).collect()
        }
        _ => vec![condition],
    }
}

/// What the expression would give if it wrote nothing. In `while !seen { seen := flag }` the local stands for
/// what it was read from.
fn pure(code: &Code, at: Position, expr: &Expr) -> Expr {
    let mut expr = expr.clone();
    expr.operands_mut().into_iter().for_each(|operand| *operand = pure(code, at, operand));
    match expr {
        Expr::Local(slot) if slot < code.node(at).slots => read_into(code, at, slot).unwrap_or(expr),
        Expr::IndexOf(place) => place.index.map_or(0.into(), |index| *index),
        Expr::Fetch(_, place, _) | Expr::Swap(place, _) => place.read(),
        Expr::Cas(place, operands) => {
            let [old, _] = *operands;
            match (code.variables[place.variable as usize].ty, old) {
                (Type::Boolean, Expr::Constant(0)) => !place.read(),
                (Type::Boolean, Expr::Constant(_)) => place.read(),
                (_, old) => place.read().with(BinaryOp::Equal, old),
            }
        }
        Expr::Not(operand) => negated(*operand),
        _ => expr,
    }
}

/// What was last read into a local just before a node, or else just after it.
fn read_into(code: &Code, at: Position, slot: Slot) -> Option<Expr> {
    let near =
        (at.saturating_sub(LOOK_BACK)..at).rev().chain(at..(at + LOOK_BACK).min(code.nodes.len() as u32));
    let mut near = near.map(|it| code.node(it)).filter(|node| node.body == code.node(at).body);
    near.find_map(|node| {
        let Op::Bind { values, .. } = &node.op else { return None };
        let is_read = |value: &Expr| value.uses_memory() && !value.contains(&Expr::is_update);
        values.iter().find(|(it, value)| *it == slot && is_read(value)).map(|(_, value)| value.clone())
    })
}

/// Puts the index in place of each local, and gives the variables of `all` and `any` the slots after it.
/// Says whether that was possible.
fn with_index(program: &Program, at: Position, expr: &mut Expr, bound: &mut Vec<Slot>) -> bool {
    match expr {
        Expr::Local(slot) => match bound.iter().rposition(|it| it == slot) {
            Some(depth) => {
                *slot = depth as Slot + 1;
                true
            }
            None => {
                let old = std::mem::replace(slot, 0);
                program.locals_at(at).iter().any(|local| local.slot == old && local.ty == Type::Integer)
            }
        },
        Expr::Quantified(_, slot, operands) => {
            let [low, high, body] = &mut **operands;
            let has_ends = with_index(program, at, low, bound) && with_index(program, at, high, bound);
            bound.push(std::mem::replace(slot, bound.len() as Slot + 1));
            let has_body = with_index(program, at, body, bound);
            bound.pop();
            has_ends && has_body
        }
        _ => expr.operands_mut().into_iter().all(|operand| with_index(program, at, operand, bound)),
    }
}

pub fn negated(expr: Expr) -> Expr {
    use BinaryOp::*;
    let opposite = |operator| {
        let pairs = [(Equal, NotEqual), (Less, GreaterOrEqual), (Greater, LessOrEqual), (And, Or)];
        pairs
            .into_iter()
            .flat_map(|(a, b)| [(a, b), (b, a)])
            .find(|pair| pair.0 == operator)
            .map(|pair| pair.1)
    };
    match expr {
        Expr::Not(operand) => *operand,
        Expr::Chain(first, rest) => match rest.first().and_then(|(operator, _)| opposite(*operator)) {
            Some(dual @ (And | Or)) => Expr::Chain(
                negated(*first).into(),
                rest.into_iter().map(|(_, it)| (dual, negated(it))).collect(),
            ),
            Some(operator) if rest.len() == 1 => {
                Expr::Chain(first, rest.into_iter().map(|(_, it)| (operator, it)).collect())
            }
            _ => !Expr::Chain(first, rest),
        },
        _ => !expr,
    }
}

/// `expr + amount`, where `N - 1 + 1` is `N`.
pub fn shifted(expr: &Expr, amount: i64) -> Expr {
    let (base, amount) = match expr {
        Expr::Chain(first, rest) => match rest[..] {
            [(BinaryOp::Add, Expr::Constant(old))] => (&**first, amount.saturating_add(old)),
            [(BinaryOp::Subtract, Expr::Constant(old))] => (&**first, amount.saturating_sub(old)),
            _ => (expr, amount),
        },
        _ => (expr, amount),
    };
    base.clone().with(if amount < 0 { BinaryOp::Subtract } else { BinaryOp::Add }, amount.saturating_abs())
}
