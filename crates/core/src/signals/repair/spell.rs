//! A lowered condition as source text that a declaration can hold: no locals, and no writes.

use rustc_hash::FxHashMap;

use crate::semantics::program::{Expr, Place, Position, Program, Slot, Type};
use crate::syntax::ast::{BinaryOp, Quantifier};

/// What the expression would give if it wrote nothing, with `copies` in place of those locals.
pub fn without_writes(expr: &Expr, copies: &FxHashMap<Slot, &Expr>) -> Expr {
    let pure = |expr: &Expr| without_writes(expr, copies);
    let read = |place: &Place| {
        Expr::Read(Place { variable: place.variable, index: place.index.as_deref().map(pure).map(Box::new) })
    };
    match expr {
        Expr::Local(slot) => {
            copies.get(slot).map_or(expr.clone(), |copy| without_writes(copy, &FxHashMap::default()))
        }
        Expr::Constant(_) | Expr::Named(_) => expr.clone(),
        Expr::IndexOf(place) => place.index.as_deref().map_or(Expr::Constant(0), pure),
        Expr::Read(place) | Expr::Fetch(_, place, _) | Expr::Swap(place, _) => read(place),
        Expr::Cas(place, operands) => {
            Expr::Chain(read(place).into(), vec![(BinaryOp::Equal, pure(&operands[0]))])
        }
        Expr::Not(operand) => negated(pure(operand)),
        Expr::Negate(operand) => Expr::Negate(pure(operand).into()),
        Expr::Chain(first, rest) => {
            Expr::Chain(pure(first).into(), rest.iter().map(|(op, it)| (*op, pure(it))).collect())
        }
        Expr::Conditional(operands) => Expr::Conditional(operands.each_ref().map(pure).into()),
        Expr::Quantified(quantifier, slot, operands) => {
            Expr::Quantified(*quantifier, *slot, operands.each_ref().map(pure).into())
        }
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
            _ => Expr::Not(Expr::Chain(first, rest).into()),
        },
        _ => Expr::Not(expr.into()),
    }
}

/// The precedences below and above those of [`BinaryOp::precedence`].
const CONDITIONAL: u8 = 0;
const PREFIX: u8 = 7;

pub struct Speller<'a> {
    program: &'a Program,
    /// The command's source, for the names of the constants that lowering has replaced.
    command: &'a str,
    locals: FxHashMap<Slot, (Type, String)>,
    bound: usize,
}

impl<'a> Speller<'a> {
    pub fn new(program: &'a Program, position: Position) -> Self {
        Self {
            program,
            command: program.text(program.node(position).span),
            locals: FxHashMap::default(),
            bound: 0,
        }
    }

    /// Writes a local as this value.
    pub fn fix(&mut self, slot: Slot, ty: Type, value: i64) {
        self.locals.insert(slot, (ty, self.program.code.show(ty, value)));
    }

    /// Writes a local as a new index, whose name it gives.
    pub fn bind(&mut self, slot: Slot) -> String {
        let names =
            ["i", "j", "k"].map(String::from).into_iter().chain((1..).map(|number| format!("i{number}")));
        let mut free =
            names.filter(|name| self.program.source.ast.declarations.iter().all(|it| it.name.text != *name));
        let name = free.nth(self.bound).expect("the names do not end");
        self.bound += 1;
        self.locals.insert(slot, (Type::Integer, name.clone()));
        name
    }

    pub fn text(&mut self, expr: &Expr, ty: Type) -> String {
        self.operand(expr, ty, CONDITIONAL)
    }

    fn operand(&mut self, expr: &Expr, ty: Type, least: u8) -> String {
        let (text, own) = match expr {
            Expr::Constant(value) => (self.constant(ty, *value), PREFIX),
            Expr::Local(slot) => (self.locals.get(slot).map_or("0".into(), |it| it.1.clone()), PREFIX),
            Expr::Read(place) => {
                let index =
                    place.index.as_ref().map(|index| format!("[{}]", self.text(index, Type::Integer)));
                (
                    self.program.code.variables[place.variable as usize].name.clone()
                        + &index.unwrap_or_default(),
                    PREFIX,
                )
            }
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
                let condition = self.operand(&operands[0], Type::Boolean, CONDITIONAL + 1);
                (
                    format!(
                        "{condition} ? {} : {}",
                        self.text(&operands[1], ty),
                        self.text(&operands[2], ty)
                    ),
                    CONDITIONAL,
                )
            }
            Expr::Quantified(quantifier, slot, operands) => {
                let word = if *quantifier == Quantifier::All { "all" } else { "any" };
                let [low, high] =
                    [0, 1].map(|end| self.operand(&operands[end], Type::Integer, BinaryOp::Add.precedence()));
                let index = self.bind(*slot);
                (
                    format!("{word}({index} in {low}..{high}, {})", self.text(&operands[2], Type::Boolean)),
                    PREFIX,
                )
            }
            Expr::Named(index) => return self.program.code.constants[*index as usize].name.clone(),
            Expr::IndexOf(_) | Expr::Cas(..) | Expr::Fetch(..) | Expr::Swap(..) => {
                return self.operand(&without_writes(expr, &FxHashMap::default()), ty, least);
            }
        };
        if own < least { format!("({text})") } else { text }
    }

    fn chain(&mut self, first: &Expr, rest: &[(BinaryOp, Expr)]) -> (String, u8) {
        let Some((operator, second)) = rest.first() else {
            return (self.text(first, Type::Integer), CONDITIONAL);
        };
        let (own, ty) = match operator {
            BinaryOp::And | BinaryOp::Or => (operator.precedence(), Type::Boolean),
            // Comparisons of any kind take brackets inside one another.
            BinaryOp::Equal | BinaryOp::NotEqual => (
                BinaryOp::Less.precedence(),
                self.type_of(first).or(self.type_of(second)).unwrap_or(Type::Integer),
            ),
            _ => (operator.precedence(), Type::Integer),
        };
        let mut text = self.operand(first, ty, own + 1);
        for (operator, operand) in rest {
            text += &format!(" {} {}", operator.symbol(), self.operand(operand, ty, own + 1));
        }
        (text, own)
    }

    fn constant(&self, ty: Type, value: i64) -> String {
        let is_used = |name: &str| {
            self.command.split(|it: char| !it.is_alphanumeric() && it != '_').any(|word| word == name)
        };
        let named = self
            .program
            .code
            .constants
            .iter()
            .find(|it| (it.ty, it.value) == (ty, value) && is_used(&it.name));
        named.map_or(self.program.code.show(ty, value), |constant| constant.name.clone())
    }

    /// `None` for a constant, which may be of either type.
    fn type_of(&self, expr: &Expr) -> Option<Type> {
        match expr {
            Expr::Constant(_) | Expr::Named(_) => None,
            Expr::Local(slot) => self.locals.get(slot).map(|it| it.0),
            Expr::Read(place) | Expr::Fetch(_, place, _) | Expr::Swap(place, _) => {
                Some(self.program.code.variables[place.variable as usize].ty)
            }
            Expr::Not(_) | Expr::Quantified(..) | Expr::Cas(..) => Some(Type::Boolean),
            Expr::Negate(_) | Expr::IndexOf(_) => Some(Type::Integer),
            Expr::Chain(_, rest) => {
                let is_sum = rest.first()?.0.precedence() >= BinaryOp::Add.precedence();
                Some(if is_sum { Type::Integer } else { Type::Boolean })
            }
            Expr::Conditional(operands) => self.type_of(&operands[1]).or(self.type_of(&operands[2])),
        }
    }
}
