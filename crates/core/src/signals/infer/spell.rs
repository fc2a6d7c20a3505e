//! A lowered expression as source text.

use crate::semantics::Code;
use crate::semantics::program::{Expr, Place, Type, VariableKind};
use crate::syntax::ast::{BinaryOp, Quantifier};

use super::conditions::negated;

/// The precedences below and above those of [`BinaryOp::precedence`].
const CONDITIONAL: u8 = 0;
const PREFIX: u8 = u8::MAX;

/// For expressions that write nothing, and whose locals are integers.
pub struct Speller<'a> {
    pub code: &'a Code,
    /// The name of each local, by its slot. The variables of `all` and `any` need one too.
    pub locals: Vec<String>,
}

impl Speller<'_> {
    pub fn text(&self, expr: &Expr, ty: Type) -> String {
        self.operand(expr, ty, CONDITIONAL)
    }

    /// A number, in brackets if it is a choice.
    pub fn number(&self, expr: &Expr) -> String {
        self.operand(expr, Type::Integer, CONDITIONAL + 1)
    }

    /// A number, in brackets unless it is a single word.
    pub fn factor(&self, expr: &Expr) -> String {
        self.operand(expr, Type::Integer, PREFIX)
    }

    fn operand(&self, expr: &Expr, ty: Type, least: u8) -> String {
        let (text, own) = match expr {
            Expr::Constant(value) => (self.code.show(ty, *value), PREFIX),
            Expr::Named(id) => (self.code.constants[*id as usize].name.clone(), PREFIX),
            Expr::Local(slot) => (self.local(*slot), PREFIX),
            Expr::Read(place)
            | Expr::IndexOf(place)
            | Expr::Cas(place, _)
            | Expr::Fetch(_, place, _)
            | Expr::Swap(place, _) => (self.place(place), PREFIX),
            Expr::Not(operand) => (format!("!{}", self.operand(operand, Type::Boolean, PREFIX)), PREFIX),
            Expr::Negate(operand) => (format!("-({})", self.text(operand, Type::Integer)), PREFIX),
            Expr::Chain(first, rest) => match (self.type_of(first), &rest[..]) {
                (
                    Some(Type::Boolean),
                    [(operator @ (BinaryOp::Equal | BinaryOp::NotEqual), Expr::Constant(value))],
                ) => {
                    let is_plain = (*operator == BinaryOp::Equal) == (*value != 0);
                    let simpler = if is_plain { (**first).clone() } else { negated((**first).clone()) };
                    return self.operand(&simpler, ty, least);
                }
                _ => self.chain(first, rest),
            },
            Expr::Conditional(operands) => {
                let [condition, then, otherwise] = &**operands;
                let condition = self.operand(condition, Type::Boolean, CONDITIONAL + 1);
                (format!("{condition} ? {} : {}", self.text(then, ty), self.text(otherwise, ty)), CONDITIONAL)
            }
            Expr::Quantified(quantifier, slot, operands) => {
                let word = if *quantifier == Quantifier::All { "all" } else { "any" };
                let [low, high] =
                    [0, 1].map(|end| self.operand(&operands[end], Type::Integer, BinaryOp::Add.precedence()));
                let body = self.text(&operands[2], Type::Boolean);
                (format!("{word}({} in {low}..{high}, {body})", self.local(*slot)), PREFIX)
            }
        };
        if own < least { format!("({text})") } else { text }
    }

    fn local(&self, slot: u32) -> String {
        self.locals.get(slot as usize).cloned().unwrap_or_else(|| format!("i{slot}"))
    }

    fn place(&self, place: &Place) -> String {
        let variable = &self.code.variables[place.variable as usize];
        let index = place.index.as_ref().map(|index| format!("[{}]", self.text(index, Type::Integer)));
        let (name, field) = variable.name.split_at(variable.name.find('.').unwrap_or(variable.name.len()));
        let text = format!("{name}{}{field}", index.unwrap_or_default());
        if variable.kind == VariableKind::Condition { format!("waiting({text})") } else { text }
    }

    fn chain(&self, first: &Expr, rest: &[(BinaryOp, Expr)]) -> (String, u8) {
        let Some((operator, second)) = rest.first() else {
            return (self.text(first, Type::Integer), CONDITIONAL);
        };
        let own = if operator.is_comparison() { BinaryOp::Less.precedence() } else { operator.precedence() };
        let ty = match operator {
            BinaryOp::And | BinaryOp::Or => Type::Boolean,
            _ => self.type_of(first).or(self.type_of(second)).unwrap_or(Type::Integer),
        };
        // Comparisons of any kind take brackets inside one another.
        let mut text = self.operand(first, ty, own + u8::from(operator.is_comparison()));
        for (operator, operand) in rest {
            text += &format!(" {} {}", operator.symbol(), self.operand(operand, ty, own + 1));
        }
        (text, if operator.is_comparison() { operator.precedence() } else { own })
    }

    /// `None` for a plain constant, which may be of any type.
    fn type_of(&self, expr: &Expr) -> Option<Type> {
        match expr {
            Expr::Constant(_) => None,
            Expr::Not(_) | Expr::Quantified(..) => Some(Type::Boolean),
            Expr::Chain(_, rest) => match rest.first()?.0 {
                BinaryOp::And | BinaryOp::Or => Some(Type::Boolean),
                operator => Some(if operator.is_comparison() { Type::Boolean } else { Type::Integer }),
            },
            Expr::Conditional(operands) => self.type_of(&operands[1]).or(self.type_of(&operands[2])),
            _ => Some(
                expr.accessed()
                    .map_or(Type::Integer, |place| self.code.variables[place.variable as usize].ty),
            ),
        }
    }
}
