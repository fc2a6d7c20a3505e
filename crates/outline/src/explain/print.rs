//! Facts and states as a program would write them.

use busywait_lang::semantics::Program;
use busywait_lang::semantics::program::{Expr, Indices, Origin, Owing, Place, Type, VariableKind};
use busywait_lang::syntax::ast::{BinaryOp, Quantifier};

use crate::conditions::{Claim, Scope, System};
use crate::guess::views::{Member, View};

/// Tighter than any operator.
const OPERAND: u8 = u8::MAX;
/// An array is shown up to this length.
const MOST_ELEMENTS: usize = 12;

#[derive(Clone)]
pub struct Printer<'a> {
    system: &'a System,
    program: &'a Program,
    /// The name and type of each slot.
    locals: Vec<(String, Type)>,
}

impl<'a> Printer<'a> {
    pub fn new(system: &'a System, scope: Scope) -> Self {
        let locals = scope.map_or(vec![], |place| system.program.locals_at(place));
        let locals =
            locals.iter().map(|local| (local.name.clone().unwrap_or("_".into()), local.ty)).collect();
        Self { system, program: &system.program, locals }
    }

    fn type_of(&self, expr: &Expr) -> Option<Type> {
        match expr {
            Expr::Constant(_) => None,
            Expr::Named(constant) => Some(self.program.code.constants[*constant as usize].ty),
            Expr::Local(slot) => Some(self.locals[*slot as usize].1),
            Expr::Read(place) => Some(self.program.code.variables[place.variable as usize].ty),
            Expr::Not(_) | Expr::Quantified(..) => Some(Type::Boolean),
            Expr::Chain(_, rest) if rest[0].0.precedence() <= BinaryOp::Less.precedence() => {
                Some(Type::Boolean)
            }
            Expr::Conditional(operands) => self.type_of(&operands[1]).or(self.type_of(&operands[2])),
            _ => Some(Type::Integer),
        }
    }

    pub fn condition(&self, expr: &Expr) -> String {
        self.expr(expr, Type::Boolean, 0)
    }

    pub fn number(&self, expr: &Expr) -> String {
        self.expr(expr, Type::Integer, 0)
    }

    fn place(&self, place: &Place) -> String {
        let variable = &self.program.code.variables[place.variable as usize];
        let (name, rest) =
            variable.name.split_at(variable.name.find(['.', '@']).unwrap_or(variable.name.len()));
        // A label's cells count from 0, and its threads from the start of their family.
        let first = self.program.code.bodies.iter().find_map(|body| match &body.origin {
            Origin::Declared { name: own, family: Some(family), .. }
                if own == name && !variable.kind.is_shown() =>
            {
                Some(family.declared[0].clone())
            }
            _ => None,
        });
        let index = place.index.as_deref().map(|index| match (index, first) {
            (Expr::Chain(own, less), Some(first)) if less[..] == [(BinaryOp::Subtract, first.clone())] => {
                (**own).clone()
            }
            (_, first) => index.clone().with(BinaryOp::Add, first.unwrap_or(0.into())),
        });
        let text = format!(
            "{name}{}{rest}",
            index.map_or(String::new(), |index| format!("[{}]", self.number(&index)))
        );
        match variable.kind {
            VariableKind::Condition => format!("waiting({text})"),
            VariableKind::Running
                if self.program.code.bodies.iter().any(
                    |body| matches!(&body.origin, Origin::Declared { name: own, .. } if own == name),
                ) =>
            {
                format!("({text}@done ? 0 : 1)")
            }
            _ => text,
        }
    }

    /// `ty` is the type that a bare number has here. Operators that bind less tightly than `least` get parentheses.
    fn expr(&self, expr: &Expr, ty: Type, least: u8) -> String {
        let (text, precedence) = match expr {
            Expr::Constant(value) if matches!(ty, Type::Enum(number) if usize::try_from(*value).is_ok_and(|value| value < self.program.code.enums[number as usize].values.len())) => {
                (self.program.code.show(ty, *value), OPERAND)
            }
            Expr::Constant(value) => (
                self.program.code.show(if ty == Type::Boolean { ty } else { Type::Integer }, *value),
                OPERAND,
            ),
            Expr::Named(constant) => (self.program.code.constants[*constant as usize].name.clone(), OPERAND),
            Expr::Local(slot) => (self.locals[*slot as usize].0.clone(), OPERAND),
            Expr::Read(place) => (self.place(place), OPERAND),
            Expr::Not(operand) => (format!("!{}", self.expr(operand, Type::Boolean, OPERAND)), OPERAND),
            Expr::Negate(operand) => {
                (format!("-{}", self.expr(operand, Type::Integer, OPERAND)), OPERAND - 1)
            }
            Expr::Chain(first, rest) => {
                let precedence = rest[0].0.precedence();
                let ty = match rest[0].0 {
                    BinaryOp::And | BinaryOp::Or => Type::Boolean,
                    _ => self.type_of(first).or(self.type_of(&rest[0].1)).unwrap_or(Type::Integer),
                };
                // A comparison inside a comparison needs parentheses on either side.
                let inner =
                    if rest[0].0.is_comparison() { BinaryOp::Less.precedence() + 1 } else { precedence };
                let rest = rest.iter().map(|(operator, right)| {
                    format!(" {} {}", operator.symbol(), self.expr(right, ty, inner.max(precedence + 1)))
                });
                (self.expr(first, ty, inner) + &rest.collect::<String>(), precedence)
            }
            Expr::Conditional(operands) => {
                let ty = self.type_of(expr).unwrap_or(ty);
                let [condition, then, otherwise] =
                    [(0, Type::Boolean), (1, ty), (2, ty)].map(|(at, ty)| self.expr(&operands[at], ty, 1));
                (format!("{condition} ? {then} : {otherwise}"), 0)
            }
            Expr::Quantified(quantifier, slot, operands) => {
                let (name, mut inner) = (self.unused_name(), self.clone());
                inner.locals.resize(inner.locals.len().max(*slot as usize + 1), ("_".into(), Type::Integer));
                inner.locals[*slot as usize] = (name.clone(), Type::Integer);
                let word = if *quantifier == Quantifier::All { "all" } else { "any" };
                (
                    format!(
                        "{word}({name} in {}..{}, {})",
                        self.bound(&operands[0]),
                        self.bound(&operands[1]),
                        inner.condition(&operands[2])
                    ),
                    OPERAND,
                )
            }
            Expr::IndexOf(_) | Expr::Cas(..) | Expr::Fetch(..) | Expr::Swap(..) => {
                unreachable!("a fact only reads")
            }
        };
        if precedence < least { format!("({text})") } else { text }
    }

    fn bound(&self, end: &Expr) -> String {
        self.expr(end, Type::Integer, BinaryOp::Add.precedence())
    }

    fn unused_name(&self) -> String {
        let code = &self.program.code;
        let is_taken = |name: &String| {
            let globals = code
                .constants
                .iter()
                .map(|constant| &constant.name)
                .chain(code.variables.iter().map(|variable| &variable.name));
            globals.chain(self.locals.iter().map(|local| &local.0)).any(|taken| taken == name)
        };
        let names =
            ["j", "k", "n"].map(String::from).into_iter().chain((1..).map(|number| format!("j{number}")));
        names.into_iter().find(|name| !is_taken(name)).expect("there are endlessly many")
    }

    pub fn owing(&self, owing: &Owing) -> String {
        let count = owing
            .count
            .as_ref()
            .map_or(String::new(), |count| format!("{} * ", self.expr(count, Type::Integer, OPERAND)));
        let indices = owing.indices.iter().map(|indices| match indices {
            Indices::One(index) => self.number(index),
            Indices::Range(low, high) => format!("{}..{}", self.bound(low), self.bound(high)),
        });
        let indices = if owing.indices.is_empty() {
            String::new()
        } else {
            format!("[{}]", indices.collect::<Vec<_>>().join(", "))
        };
        format!("{count}{}{indices}", self.system.signals[owing.signal as usize].name)
    }

    /// `obs(…)`, if the claims say what is owed of each signal that has a name.
    pub fn obs(&self, claims: &[Claim]) -> Option<String> {
        let named = (0..self.system.signals.len() as u32)
            .filter(|&signal| self.system.signals[signal as usize].is_named);
        let lists = named.map(|signal| {
            claims.iter().find_map(|claim| match claim {
                Claim::Owes(own, list) if *own == signal => Some(list),
                _ => None,
            })
        });
        let all: Vec<_> =
            lists.collect::<Option<Vec<_>>>()?.into_iter().flatten().map(|owing| self.owing(owing)).collect();
        Some(format!("obs({})", all.join(", ")))
    }

    /// A whole assertion, without its braces.
    pub fn assertion(&self, claims: &[Claim]) -> String {
        let facts: Vec<_> = claims
            .iter()
            .filter_map(|claim| if let Claim::Holds(expr) = claim { Some(expr) } else { None })
            .collect();
        let facts: Vec<_> =
            facts.iter().map(|fact| self.expr(fact, Type::Boolean, BinaryOp::And.precedence())).collect();
        let head = self.obs(claims).unwrap_or("true".into());
        if facts.is_empty() { head } else { format!("{head} * {}", facts.join(" && ")) }
    }

    pub fn claim(&self, claim: &Claim) -> String {
        match claim {
            Claim::Holds(expr) => self.condition(expr),
            Claim::Owes(_, list) => {
                format!("obs({})", list.iter().map(|owing| self.owing(owing)).collect::<Vec<_>>().join(", "))
            }
        }
    }

    fn show(&self, ty: Type, value: i64) -> String {
        self.expr(&Expr::Constant(value), ty, 0)
    }

    /// `N = 2, x = 1, a = [0, 1]`.
    pub fn memory(&self, view: &View) -> String {
        let code = &self.program.code;
        let parameters =
            code.constants.iter().zip(view.constants.iter()).filter(|(constant, _)| constant.range.is_some());
        let variables = code
            .variables
            .iter()
            .zip(view.memory.iter())
            .filter(|(variable, _)| variable.kind.is_shown() || variable.kind == VariableKind::Label);
        let variables = variables.map(|(variable, values)| {
            let mut shown: Vec<_> =
                values.iter().take(MOST_ELEMENTS).map(|&value| self.show(variable.ty, value)).collect();
            shown.extend((values.len() > MOST_ELEMENTS).then(|| "…".into()));
            let shown = shown.join(", ");
            if variable.length.is_some() {
                format!("{} = [{shown}]", variable.name)
            } else {
                format!("{} = {shown}", variable.name)
            }
        });
        parameters
            .map(|(constant, value)| format!("{} = {value}", constant.name))
            .chain(variables)
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn member(&self, (signal, indices): Member) -> String {
        let indices = indices[..self.system.signals[signal].bounds.len()]
            .iter()
            .map(|&index| Indices::One(index.into()))
            .collect();
        self.owing(&Owing { signal: signal as u32, count: None, indices, span: Default::default() })
    }

    /// `i = 1, ticket = 0`, and `2 * s, t[0]`.
    pub fn thread(&self, view: &View) -> [String; 2] {
        let locals = self.locals.iter().zip(&view.locals).filter(|(local, _)| local.0 != "_");
        let locals: Vec<_> =
            locals.map(|((name, ty), &value)| format!("{name} = {}", self.show(*ty, value))).collect();
        let times = |share: i64| if share == 1 { String::new() } else { format!("{share} * ") };
        let mut owed: Vec<_> = view
            .owed
            .iter()
            .take(MOST_ELEMENTS)
            .map(|&(member, share)| times(share) + &self.member(member))
            .collect();
        owed.extend((view.owed.len() > MOST_ELEMENTS).then(|| "…".into()));
        [locals.join(", "), owed.join(", ")]
    }

    pub fn whole_view(&self, view: &View) -> Vec<String> {
        let [locals, owed] = self.thread(view);
        [format!("obs({owed})"), locals, self.memory(view)]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect()
    }
}
