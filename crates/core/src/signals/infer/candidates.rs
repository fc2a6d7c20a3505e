//! Guesses at signals, made from the program's conditions and from the variables that they read.

use busywait_kernel::certificate::Bag;

use super::conditions::{INDEX, can_be_named, has_index, negated, shifted};
use super::samples::Samples;
use crate::semantics::program::{
    Expr, Family, Meaning, Mentions, Op, Place, Signal, SignalLevel, Type, Variable, VariableId,
};
use crate::semantics::{Code, evaluate};
use crate::syntax::Span;
use crate::syntax::ast::BinaryOp::{self, *};

const MOST_MEMBERS: usize = 1_000;
const MOST_VARIABLES: usize = 12;
/// A variable with at most this many values may be the state of a protocol.
const STATES: u64 = 4;

pub struct Guesser<'a> {
    pub code: &'a Code,
    pub samples: &'a Samples,
    pub conditions: &'a [Expr],
}

/// A number that changes in the samples, with the least and the greatest value that it seems to take.
struct Counter<'a> {
    variable: &'a Variable,
    value: Expr,
    initial: Expr,
    bottom: Expr,
    top: Expr,
}

pub fn guess(name: String, indices: Vec<Family>, meaning: Meaning) -> Signal {
    let level = SignalLevel::Written(0.into());
    Signal { name, span: Span::default(), indices, level, meaning, built_in: None }
}

pub fn constant_value(code: &Code, expr: &Expr) -> Option<i64> {
    expr.is_constant().then(|| evaluate(code, expr, &mut vec![], &mut vec![], &mut 0).ok())?
}

/// A number, as the name of a constant if one has that value.
pub fn symbolic(code: &Code, value: i64) -> Expr {
    let named = code.constants.iter().position(|it| (it.ty, it.value) == (Type::Integer, value) && value > 1);
    named.map_or(value.into(), |id| Expr::Named(id as u32))
}

impl Guesser<'_> {
    /// Each condition as it stands.
    pub fn of_conditions(&self) -> Vec<Signal> {
        let mut signals = vec![];
        // In `wants[1 - me]` the element is what matters, and `flags` has that.
        let is_roundabout = |part: &Expr| {
            part.accessed()
                .and_then(|it| it.index.as_deref())
                .is_some_and(|index| *index != INDEX && has_index(index))
        };
        for condition in self.conditions.iter().filter(|it| !it.contains(&is_roundabout)) {
            let variable =
                Mentions::of(condition).variables.first().map(|&id| &self.code.variables[id as usize]);
            let word = match condition {
                Expr::Read(_) => "set",
                Expr::Not(operand) if matches!(**operand, Expr::Read(_)) => "clear",
                _ => "ready",
            };
            let families = if has_index(condition) { self.families_for(condition) } else { vec![vec![]] };
            let signal =
                |indices| Some(guess(name(variable?, word), indices, Meaning::Means(condition.clone())));
            signals.extend(families.into_iter().filter_map(signal));
        }
        signals
    }

    /// Whether each variable of a type has its first value, and the opposite.
    pub fn flags(&self, among: &Bag, is_wanted: fn(Type) -> bool) -> Vec<Signal> {
        let mut signals = vec![];
        for (id, variable) in self.changing(among).into_iter().filter(|(_, it)| is_wanted(it.ty)) {
            let (indices, value) = match self.whole(variable) {
                Some(family) => (vec![family], Place::element(id, INDEX).read()),
                None => (vec![], Place::whole(id).read()),
            };
            let untouched = match (variable.ty, &variable.declared.initial[..]) {
                (Type::Boolean, _) => !value.clone(),
                (_, [initial]) => value.clone().with(Equal, initial.clone()),
                _ => continue,
            };
            signals.push(guess(name(variable, "clear"), indices.clone(), Meaning::Means(untouched.clone())));
            signals.push(guess(name(variable, "set"), indices.clone(), Meaning::Means(negated(untouched))));
            // A state such as "busy" is owed by the thread that enters it.
            let (least, most) = self.samples.extremes(variable.first_cell);
            for state in
                (least..=most).filter(|_| variable.ty != Type::Boolean && most.abs_diff(least) < STATES)
            {
                let means = Meaning::Means(value.clone().with(NotEqual, state));
                signals.push(guess(name(variable, "moved_on"), indices.clone(), means));
            }
        }
        signals
    }

    /// A member for each value that a counter reaches.
    pub fn stages(&self, among: &Bag) -> Vec<Signal> {
        let mut signals = vec![];
        for Counter { variable, value, initial, bottom, top } in self.counters(among) {
            let rising = (self.family(shifted(&initial, 1), top), GreaterOrEqual);
            let falling = (self.family(bottom, shifted(&initial, -1)), LessOrEqual);
            for (family, operator) in [rising, falling] {
                let means = Meaning::Means(value.clone().with(operator, INDEX));
                signals.extend(family.map(|family| guess(name(variable, "reached"), vec![family], means)));
            }
        }
        signals
    }

    /// Tickets and rounds, which take two counters.
    pub fn of_pairs(&self, among: &Bag) -> Vec<Signal> {
        let counters = self.counters(among);
        let pairs = counters.iter().flat_map(|first| counters.iter().map(move |second| (first, second)));
        pairs
            .filter(|(first, second)| first.value != second.value)
            .flat_map(|(first, second)| self.pairs(first, second))
            .collect()
    }

    /// How far each counter is from where it starts or ends.
    pub fn counts(&self, among: &Bag) -> Vec<Signal> {
        self.counters(among).iter().flat_map(|counter| self.distances(counter)).collect()
    }

    fn distances(&self, counter: &Counter) -> Vec<Signal> {
        let Counter { variable, value, initial, bottom, top } = counter;
        let counts = |word, count| guess(name(variable, word), vec![], Meaning::Counts(count));
        let awaited = self.compared_with(value);
        let ends = awaited.iter().chain([top]).filter(|&end| end != initial);
        let mut signals: Vec<_> =
            ends.map(|end| counts("missing", end.clone().with(Subtract, value.clone()))).collect();
        signals.push(counts("taken", initial.clone().with(Subtract, value.clone())));
        for end in awaited.iter().chain([initial, bottom]) {
            signals.push(counts(
                if end == initial { "held" } else { "remaining" },
                value.clone().with(Subtract, end.clone()),
            ));
        }
        signals
    }

    /// `first` serves the tickets that `second` hands out, or counts the rounds in which `second` fills up.
    fn pairs(&self, first: &Counter, second: &Counter) -> Vec<Signal> {
        let Some(family) = self.family(first.initial.clone(), shifted(&first.top, -1)) else { return vec![] };
        let (now, other) = (|| first.value.clone(), || second.value.clone());
        let is_past = INDEX.with(Less, now());
        let passed = is_past.clone().with(Or, other().with(LessOrEqual, INDEX));
        let this_round =
            [INDEX.with(Equal, now()), second.top.clone().with(Subtract, other()), second.top.clone()];
        let missing = Expr::Conditional([is_past, 0.into(), Expr::Conditional(this_round.into())].into());
        vec![
            guess(name(first.variable, "passed"), vec![family.clone()], Meaning::Means(passed)),
            guess(name(second.variable, "missing"), vec![family], Meaning::Counts(missing)),
            guess(name(first.variable, "behind"), vec![], Meaning::Counts(other().with(Subtract, now()))),
        ]
    }

    fn changing(&self, among: &Bag) -> Vec<(VariableId, &Variable)> {
        let memories = self.samples.memories.values();
        let changes =
            |it: &Variable| memories.iter().any(|memory| memory[it.cells()] != memories[0][it.cells()]);
        let variables = among.members().map(|id| (id, &self.code.variables[id as usize]));
        variables.filter(|(_, it)| can_be_named(it.kind) && changes(it)).take(MOST_VARIABLES).collect()
    }

    fn counters<'a>(&'a self, among: &Bag) -> Vec<Counter<'a>> {
        let numbers =
            self.changing(among).into_iter().filter(|(_, it)| it.ty == Type::Integer && it.length.is_none());
        let counter = |(id, variable): (VariableId, &'a Variable)| {
            let Variable { low, high, first_cell, declared, .. } = variable;
            let (least, most) = self.samples.extremes(*first_cell);
            // A range that is far wider than the values says nothing about them.
            let end = |declared: Option<&Expr>, limit: i64, seen: i64| match declared {
                Some(declared) if limit.abs_diff(seen) <= most.abs_diff(least).max(4) => declared.clone(),
                _ => symbolic(self.code, seen),
            };
            Counter {
                variable,
                value: Place::whole(id).read(),
                initial: declared.initial[0].clone(),
                bottom: end(declared.range.as_ref().map(|it| &it[0]), *low, least),
                top: end(declared.range.as_ref().map(|it| &it[1]), *high, most),
            }
        };
        numbers.map(counter).collect()
    }

    /// The constants that conditions compare a value with.
    fn compared_with(&self, value: &Expr) -> Vec<Expr> {
        let other_side = |condition: &Expr| {
            let Expr::Chain(left, rest) = condition else { return None };
            let [(operator, right)] = &rest[..] else { return None };
            let other = if **left == *value { right } else { (right == value).then_some(&**left)? };
            (BinaryOp::is_comparison(*operator) && other.is_constant()).then(|| other.clone())
        };
        self.conditions.iter().filter_map(other_side).collect()
    }

    /// The array that a condition indexes, or else the ranges of `for` loops and of declared threads.
    fn families_for(&self, condition: &Expr) -> Vec<Vec<Family>> {
        let mut families = vec![];
        condition.walk(&mut |part| {
            let element = part.accessed().filter(|place| place.index.as_deref() == Some(&INDEX));
            families
                .extend(element.and_then(|place| self.whole(&self.code.variables[place.variable as usize])));
        });
        families.extend(self.code.bodies.iter().filter_map(|body| body.family().cloned()));
        families.extend(self.code.nodes.iter().filter_map(|node| match &node.op {
            Op::ForStart { low, high, .. } => self.family(low.clone(), high.clone()),
            _ => None,
        }));
        let mut distinct: Vec<Vec<Family>> = vec![];
        for family in families.into_iter().filter(|family| family.size() <= MOST_MEMBERS) {
            if distinct.len() < 3
                && distinct.iter().all(|it| (it[0].low, it[0].high) != (family.low, family.high))
            {
                distinct.push(vec![family]);
            }
        }
        distinct
    }

    fn whole(&self, array: &Variable) -> Option<Family> {
        let last = shifted(array.declared.length.as_ref()?, -1);
        Some(Family { low: 0, high: i64::from(array.length?) - 1, declared: [0.into(), last] })
    }

    fn family(&self, low: Expr, high: Expr) -> Option<Family> {
        let family = Family {
            low: constant_value(self.code, &low)?,
            high: constant_value(self.code, &high)?,
            declared: [low, high],
        };
        (1..=MOST_MEMBERS).contains(&family.size()).then_some(family)
    }
}

/// `flag_set`, `locked_clear` or `count_missing`.
fn name(variable: &Variable, word: &str) -> String {
    format!("{}_{}", variable.name.replace('.', "_"), if variable.name == word { "now" } else { word })
}
