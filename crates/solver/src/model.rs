//! Values for variables and functions, and the value of a term under them.

use crate::term::{Function, Node, Term, Terms};
use rustc_hash::FxHashMap;

/// One evaluation visits at most this many nodes.
const MOST_WORK: usize = 200_000;

/// Whatever has no value here is 0.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// Functions have at most two arguments, and missing ones count as 0.
    values: FxHashMap<(Function, [i64; 2]), i64>,
    /// The only values at which a quantifier is tried. With `None` it is tried on its whole range.
    pub points: Option<Vec<i64>>,
    /// The nodes visited so far.
    pub work: usize,
    bound: Vec<(Term, i64)>,
}

fn key(function: Function, arguments: &[i64]) -> (Function, [i64; 2]) {
    (function, [0, 1].map(|at| arguments.get(at).copied().unwrap_or(0)))
}

impl Model {
    pub(crate) fn set(&mut self, function: Function, arguments: &[i64], value: i64) {
        self.values.insert(key(function, arguments), value);
    }

    /// Sets the variable or function that a term applies.
    pub fn assign(&mut self, terms: &Terms, application: Term, arguments: &[i64], value: i64) {
        if let Node::Apply(function, _) = terms.node(application) {
            self.set(*function, arguments, value);
        }
    }

    /// A formula gives 0 or 1. `None` means an overflow, or too much work.
    pub fn value(&mut self, terms: &Terms, term: Term) -> Option<i64> {
        self.value_at(terms, term, &[])
    }

    /// The same, with other values for some variables.
    pub fn value_at(&mut self, terms: &Terms, term: Term, variables: &[(Term, i64)]) -> Option<i64> {
        self.bound.clear();
        self.bound.extend_from_slice(variables);
        self.evaluate(terms, term, self.work + MOST_WORK)
    }

    fn evaluate(&mut self, terms: &Terms, term: Term, limit: usize) -> Option<i64> {
        self.work += 1;
        if self.work > limit {
            return None;
        }
        Some(match terms.node(term) {
            Node::Sum(parts, constant) => {
                let mut sum = *constant;
                for &(part, factor) in parts.iter() {
                    sum = sum.checked_add(self.evaluate(terms, part, limit)?.checked_mul(factor)?)?;
                }
                sum
            }
            Node::Apply(function, arguments) => {
                if let Some(&(_, value)) = self.bound.iter().rfind(|bound| bound.0 == term) {
                    return Some(value);
                }
                let mut values = [0; 2];
                for (value, &argument) in values.iter_mut().zip(arguments.iter()) {
                    *value = self.evaluate(terms, argument, limit)?;
                }
                let exact = || terms.functions[function.0 as usize].1?(values[0], values[1]);
                self.values.get(&(*function, values)).copied().or_else(exact).unwrap_or(0)
            }
            &Node::If(condition, then, otherwise) => {
                let chosen = if self.evaluate(terms, condition, limit)? == 1 { then } else { otherwise };
                self.evaluate(terms, chosen, limit)?
            }
            &Node::AtMost(form, bound) => i64::from(self.evaluate(terms, form, limit)? <= bound),
            &Node::Not(opposite) => 1 - self.evaluate(terms, opposite, limit)?,
            Node::And(parts) => {
                for &part in parts.iter() {
                    if self.evaluate(terms, part, limit)? == 0 {
                        return Some(0);
                    }
                }
                1
            }
            &Node::ForAll([variable, low, high, body]) => {
                let range = self.evaluate(terms, low, limit)?..=self.evaluate(terms, high, limit)?;
                let values: Box<dyn Iterator<Item = i64>> = match self.points.clone() {
                    Some(points) => Box::new(points.into_iter().filter(move |point| range.contains(point))),
                    None => Box::new(range),
                };
                for value in values {
                    self.bound.push((variable, value));
                    let holds = self.evaluate(terms, body, limit)?;
                    self.bound.pop();
                    if holds == 0 {
                        return Some(0);
                    }
                }
                1
            }
        })
    }
}
