//! True statements about functions, quantifiers, products and divisions, added where a model breaks them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Model;
use crate::term::{Function, Node, Term, Terms};
use crate::{Budget, GiveUp};

/// Instances bring new terms, which bring new instances, so both need an end.
const MOST_POINTS: usize = 96;
const DEEPEST_POINT: u32 = 1;
/// A product has endlessly many values to get wrong.
const MOST_CORRECTIONS: usize = 40;

/// A formula that holds always, or whenever the quantified formula does.
pub type Lemma = (Option<Term>, Term);

#[derive(Default)]
pub struct Lemmas {
    /// Where quantifiers are tried: the arguments of functions, and the values at which a comparison turns.
    points: Vec<Term>,
    /// Through how many instances each argument of a function has come.
    depths: FxHashMap<Term, u32>,
    /// For each quantifier, the `c` of each `f(j + c)` in it. It is also tried where that meets a point.
    offsets: FxHashMap<Term, Vec<Term>>,
    instances: FxHashSet<(Term, Term)>,
    corrections: usize,
    /// Each product, once for each order of its factors.
    products: Vec<[Term; 3]>,
    pub noted: Vec<Term>,
}

impl Lemmas {
    fn add_point(&mut self, point: Term) {
        let depth = *self.depths.entry(point).or_insert(0);
        if depth <= DEEPEST_POINT && self.points.len() < MOST_POINTS && !self.points.contains(&point) {
            self.points.push(point);
        }
    }

    pub fn meet_quantifier(&mut self, terms: &mut Terms, formula: Term) {
        let &Node::ForAll([variable, low, high, body]) = terms.node(formula) else { return };
        self.add_point(low);
        self.add_point(high);
        let inside = terms.subterms(&[body]);
        let binds =
            |&term: &Term| if let Node::ForAll(inner) = terms.node(term) { Some(inner[0]) } else { None };
        let bound: Vec<_> = inside.iter().filter_map(binds).chain([variable]).collect();
        for term in inside {
            for argument in if let Node::Apply(..) = terms.node(term) { terms.children(term) } else { vec![] }
            {
                let offset = terms.subtract(argument, variable);
                if offset != Term::ZERO && !terms.subterms(&[offset]).iter().any(|part| bound.contains(part))
                {
                    self.offsets.entry(formula).or_default().push(offset);
                }
            }
            let &Node::AtMost(form, limit) = terms.node(term) else { continue };
            let parts = terms.parts(form).0;
            let Some(&(_, sign @ (1 | -1))) = parts.iter().find(|part| part.0 == variable) else { continue };
            // The value of the variable at which the two sides are equal.
            let turn = terms.sum(&[(variable, 1), (form, -sign)], limit.saturating_mul(sign));
            if !terms.subterms(&[turn]).iter().any(|part| bound.contains(part)) {
                self.add_point(turn);
                self.add_point(terms.offset(turn, sign));
            }
        }
    }

    /// What it means for a quantified formula to fail: it fails at some value, which gets a new name.
    pub fn witness(&mut self, terms: &mut Terms, formula: Term) -> Term {
        let point = terms.variable("some");
        self.points.insert(0, point);
        self.depths.insert(point, 0);
        let instance = instance(terms, formula, point);
        let fails = terms.not(instance);
        self.noted.push(terms.or(&[formula, fails]));
        fails
    }

    /// Returns what is known from the start about a product or a division.
    pub fn meet_application(&mut self, terms: &mut Terms, term: Term) -> Option<Term> {
        let Node::Apply(function, arguments) = terms.node(term).clone() else { return None };
        let lemma = match function {
            Function::PRODUCT => {
                let mut laws = vec![product(terms, term, arguments[0], arguments[1])];
                let orders = [[term, arguments[0], arguments[1]], [term, arguments[1], arguments[0]]];
                for (new, &old) in
                    orders.iter().flat_map(|new| self.products.iter().map(move |old| (new, old)))
                {
                    if new[1] == old[1] {
                        laws.extend([grows(terms, *new, old), grows(terms, old, *new)]);
                    }
                }
                self.products.extend(orders);
                terms.and(&laws)
            }
            Function::QUOTIENT | Function::REMAINDER => division(terms, arguments[0], arguments[1]),
            _ => {
                arguments.iter().for_each(|&argument| self.add_point(argument));
                return None;
            }
        };
        self.noted.push(lemma);
        Some(lemma)
    }

    /// The model that the search has found, and lemmas that it breaks. `value` gives each term that has a column.
    pub fn missing(
        &mut self,
        terms: &mut Terms,
        applications: &[Term],
        quantified: &[Term],
        value: &dyn Fn(Term) -> i64,
        budget: &mut Budget,
    ) -> Result<(Model, Vec<Lemma>), GiveUp> {
        budget.spend(4 * applications.len())?;
        let (mut model, mut missing, mut first) = (Model::default(), vec![], FxHashMap::default());
        for &term in applications {
            let Node::Apply(function, arguments) = terms.node(term).clone() else { continue };
            let values = arguments.iter().map(|&argument| {
                let (parts, constant) = terms.parts(argument);
                parts.iter().try_fold(constant, |sum, &(part, factor)| {
                    sum.checked_add(value(part).checked_mul(factor)?)
                })
            });
            let values = values.collect::<Option<Vec<_>>>().ok_or(GiveUp)?;
            model.set(function, &values, value(term));
            if values.is_empty() {
                continue;
            }
            missing.extend(self.correction(terms, term, &values, value(term)).map(|lemma| (None, lemma)));
            let earlier = *first.entry((function, values)).or_insert(term);
            if value(earlier) != value(term) {
                missing.push((None, congruence(terms, earlier, term)));
            }
        }
        if missing.is_empty() {
            let mut points: Vec<_> =
                self.points.iter().filter_map(|&point| Some((model.value(terms, point)?, point))).collect();
            let mut seen = FxHashSet::default();
            points.retain(|point| seen.insert(point.0));
            model.points = Some(points.iter().map(|point| point.0).collect());
            missing.extend(
                quantified
                    .iter()
                    .filter_map(|&formula| self.instantiate(terms, formula, &points, &mut model)),
            );
            budget.spend(std::mem::take(&mut model.work) / 2)?;
        }
        Ok((model, missing))
    }

    fn instantiate(
        &mut self,
        terms: &mut Terms,
        formula: Term,
        points: &[(i64, Term)],
        model: &mut Model,
    ) -> Option<Lemma> {
        let &Node::ForAll([variable, low, high, body]) = terms.node(formula) else { return None };
        let range = model.value(terms, low)?..=model.value(terms, high)?;
        let offsets = self.offsets.get(&formula).into_iter().flatten().copied();
        let (point, depth) = [Term::ZERO].into_iter().chain(offsets).find_map(|offset| {
            let shift = model.value(terms, offset)?;
            points.iter().find_map(|&(value, point)| {
                let value = value.checked_sub(shift).filter(|value| range.contains(value))?;
                model.value_at(terms, body, &[(variable, value)]).filter(|&holds| holds == 0)?;
                let shifted = terms.subtract(point, offset);
                self.instances.insert((formula, shifted)).then(|| (shifted, self.depths[&point] + 1))
            })
        })?;
        let instance = instance(terms, formula, point);
        for term in terms
            .subterms(&[instance])
            .into_iter()
            .filter(|&term| matches!(terms.node(term), Node::Apply(..)))
        {
            terms
                .children(term)
                .into_iter()
                .for_each(|argument| _ = self.depths.entry(argument).or_insert(depth));
        }
        self.noted.push(terms.implies(formula, instance));
        Some((Some(formula), instance))
    }

    /// Says what a known function gives for these arguments, if the model has it wrong.
    fn correction(&mut self, terms: &mut Terms, term: Term, values: &[i64], found: i64) -> Option<Term> {
        let Node::Apply(function, arguments) = terms.node(term).clone() else { return None };
        let (exact, &[left, right]) = (terms.functions[function.0 as usize].1?, values) else { return None };
        if exact(left, right)? == found || self.corrections == MOST_CORRECTIONS {
            return None;
        }
        self.corrections += 1;
        let [left, right] = [left, right].map(|value| terms.number(value));
        let (is_left, is_right) = (terms.equal(arguments[0], left), terms.equal(arguments[1], right));
        let cases = match function {
            Function::PRODUCT => vec![
                (is_left, terms.multiply(left, arguments[1])),
                (is_right, terms.multiply(arguments[0], right)),
            ],
            Function::QUOTIENT | Function::REMAINDER => {
                vec![(is_right, terms.apply(function, &[arguments[0], right]))]
            }
            _ => vec![(terms.and(&[is_left, is_right]), terms.apply(function, &[left, right]))],
        };
        let lemmas: Vec<_> =
            cases.into_iter().map(|(case, value)| equal_if(terms, case, term, value)).collect();
        let lemma = terms.and(&lemmas);
        self.noted.push(lemma);
        Some(lemma)
    }
}

fn equal_if(terms: &mut Terms, case: Term, left: Term, right: Term) -> Term {
    let equal = terms.equal(left, right);
    terms.implies(case, equal)
}

/// What a quantified formula says of one value.
fn instance(terms: &mut Terms, formula: Term, point: Term) -> Term {
    let &Node::ForAll([variable, low, high, body]) = terms.node(formula) else {
        unreachable!("only quantifiers have instances")
    };
    let (inside, holds) = (terms.between(low, point, high), terms.substitute(body, &[(variable, point)]));
    terms.implies(inside, holds)
}

/// Equal arguments give equal results (Ackermann's reduction).
fn congruence(terms: &mut Terms, left: Term, right: Term) -> Term {
    let pairs = terms.children(left).into_iter().zip(terms.children(right));
    let equal: Vec<_> = pairs.map(|(left, right)| terms.equal(left, right)).collect();
    let same = terms.and(&equal);
    equal_if(terms, same, left, right)
}

fn product(terms: &mut Terms, product: Term, left: Term, right: Term) -> Term {
    let mut lemmas = vec![];
    for factor in [left, right] {
        let is_zero = terms.equal(factor, Term::ZERO);
        lemmas.push(equal_if(terms, is_zero, product, Term::ZERO));
    }
    // `(left - 1) * (right - 1)` is not negative where both are at least 1.
    let both = [terms.at_most(Term::ONE, left), terms.at_most(Term::ONE, right)];
    let (both, least) = (terms.and(&both), terms.sum(&[(left, 1), (right, 1)], -1));
    let large = terms.at_most(least, product);
    lemmas.push(terms.implies(both, large));
    terms.and(&lemmas)
}

/// If `c >= 0` and `a < b`, then `c * a + c <= c * b`.
fn grows(terms: &mut Terms, [smaller, c, a]: [Term; 3], [greater, _, b]: [Term; 3]) -> Term {
    let both = [terms.at_most(Term::ZERO, c), terms.less(a, b)];
    let (both, next) = (terms.and(&both), terms.add(smaller, c));
    let grows = terms.at_most(next, greater);
    terms.implies(both, grows)
}

fn division(terms: &mut Terms, dividend: Term, divisor: Term) -> Term {
    let (quotient, remainder) = (terms.quotient(dividend, divisor), terms.remainder(dividend, divisor));
    if let Some(constant) = terms.constant(divisor).filter(|&constant| constant != 0) {
        let (whole, most) =
            (terms.sum(&[(quotient, constant), (remainder, 1)], 0), terms.number(constant.abs() - 1));
        let both = [terms.equal(dividend, whole), terms.between(Term::ZERO, remainder, most)];
        return terms.and(&both);
    }
    let most = terms.offset(divisor, -1);
    let (natural, smaller) =
        (terms.at_most(Term::ZERO, dividend), terms.between(Term::ZERO, quotient, dividend));
    let mut lemmas = vec![terms.between(Term::ZERO, remainder, most), terms.implies(natural, smaller)];
    for times in [-1, 0, 1] {
        let (rest, times) = (terms.sum(&[(dividend, 1), (divisor, -times)], 0), terms.number(times));
        let case = terms.between(Term::ZERO, rest, most);
        lemmas.extend([equal_if(terms, case, remainder, rest), equal_if(terms, case, quotient, times)]);
    }
    let (positive, all) = (terms.at_most(Term::ONE, divisor), terms.and(&lemmas));
    terms.implies(positive, all)
}
