//! Terms. Each is stored once and simplified as it is built, so that equal terms have equal numbers.

use std::rc::Rc;

use rustc_hash::FxHashMap;

/// A number or a formula in some [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub(crate) u32);

/// A function from integers to integers. One with no arguments is a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Function(pub(crate) u32);

/// Computes a function of two arguments, where it is defined.
pub type Exact = fn(i64, i64) -> Option<i64>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// A sum of multiples of terms that are not sums, in order, and a constant.
    Sum(Rc<[(Term, i64)]>, i64),
    Apply(Function, Rc<[Term]>),
    /// A choice between two numbers.
    If(Term, Term, Term),
    /// The first coefficient of the term is positive, they have no common factor, and it has no constant.
    AtMost(Term, i64),
    Not(Term),
    And(Rc<[Term]>),
    /// A variable, its least and greatest value, and a formula.
    ForAll([Term; 4]),
}

impl Term {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const ONE: Self = Self(3);
}

impl From<bool> for Term {
    fn from(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }
}

impl Function {
    pub(crate) const PRODUCT: Self = Self(0);
    pub(crate) const QUOTIENT: Self = Self(1);
    pub(crate) const REMAINDER: Self = Self(2);
}

pub struct Terms {
    nodes: Vec<Node>,
    numbers: FxHashMap<Node, Term>,
    pub(crate) functions: Vec<(String, Option<Exact>)>,
    /// Set for good once a constant has overflowed. Nothing is unsatisfiable after that.
    pub(crate) overflowed: bool,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms =
            Self { nodes: vec![], numbers: FxHashMap::default(), functions: vec![], overflowed: false };
        terms.add_node(Node::And([].into()));
        terms.add_node(Node::Not(Term::TRUE));
        terms.number(0);
        terms.number(1);
        terms.function("*", Some(i64::checked_mul));
        terms.function("div", Some(i64::checked_div_euclid));
        terms.function("mod", Some(i64::checked_rem_euclid));
        terms
    }
}

impl Terms {
    pub fn node(&self, term: Term) -> &Node {
        &self.nodes[term.0 as usize]
    }

    /// How many terms there are.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn has_overflowed(&self) -> bool {
        self.overflowed
    }

    fn add_node(&mut self, node: Node) -> Term {
        *self.numbers.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Term(self.nodes.len() as u32 - 1)
        })
    }

    fn fit(&mut self, value: i128) -> i64 {
        let fitting = i64::try_from(value).ok().filter(|&value| value != i64::MIN);
        self.overflowed |= fitting.is_none();
        fitting.unwrap_or(1)
    }

    /// A new function, which differs from all others whatever its name.
    pub fn function(&mut self, name: &str, exact: Option<Exact>) -> Function {
        self.functions.push((name.into(), exact));
        Function(self.functions.len() as u32 - 1)
    }

    /// A new variable.
    pub fn variable(&mut self, name: &str) -> Term {
        let function = self.function(name, None);
        self.apply(function, &[])
    }

    pub fn apply(&mut self, function: Function, arguments: &[Term]) -> Term {
        if let (Some(exact), &[left, right]) = (self.functions[function.0 as usize].1, arguments)
            && let (Some(left), Some(right)) = (self.constant(left), self.constant(right))
            && let Some(value) = exact(left, right)
        {
            return self.number(value);
        }
        self.add_node(Node::Apply(function, arguments.into()))
    }

    pub fn number(&mut self, value: i64) -> Term {
        self.sum(&[], value)
    }

    pub fn constant(&self, term: Term) -> Option<i64> {
        match self.node(term) {
            Node::Sum(parts, constant) if parts.is_empty() => Some(*constant),
            _ => None,
        }
    }

    /// A number as multiples of terms that are not sums, and a constant.
    pub fn parts(&self, term: Term) -> (Rc<[(Term, i64)]>, i64) {
        match self.node(term) {
            Node::Sum(parts, constant) => (parts.clone(), *constant),
            _ => ([(term, 1)].into(), 0),
        }
    }

    pub fn sum(&mut self, multiples: &[(Term, i64)], constant: i64) -> Term {
        let (mut flat, mut constant) = (vec![], self.fit(constant.into()));
        for &(term, factor) in multiples {
            let (parts, offset) = self.parts(term);
            constant = self.fit(i128::from(constant) + i128::from(offset) * i128::from(factor));
            flat.extend(
                parts.iter().map(|&(part, times)| (part, self.fit(i128::from(times) * i128::from(factor)))),
            );
        }
        flat.sort_unstable();
        flat.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 = self.fit(i128::from(kept.1) + i128::from(next.1));
            }
            next.0 == kept.0
        });
        flat.retain(|&(_, factor)| factor != 0);
        match (&flat[..], constant) {
            (&[(term, 1)], 0) => term,
            _ => self.add_node(Node::Sum(flat.into(), constant)),
        }
    }

    pub fn add(&mut self, left: Term, right: Term) -> Term {
        self.sum(&[(left, 1), (right, 1)], 0)
    }

    pub fn subtract(&mut self, left: Term, right: Term) -> Term {
        self.sum(&[(left, 1), (right, -1)], 0)
    }

    pub fn offset(&mut self, term: Term, by: i64) -> Term {
        self.sum(&[(term, 1)], by)
    }

    /// Multiplies out, so that `(r + 1) * N` is seen to be `r * N + N`.
    pub fn multiply(&mut self, left: Term, right: Term) -> Term {
        let ((lefts, left_constant), (rights, right_constant)) = (self.parts(left), self.parts(right));
        let mut multiples = vec![(right, left_constant)];
        for &(a, a_times) in lefts.iter() {
            multiples.push((a, self.fit(i128::from(a_times) * i128::from(right_constant))));
            for &(b, b_times) in rights.iter() {
                let product = match (self.choice_of_constants(a), self.choice_of_constants(b)) {
                    (Some(choice), _) => self.scale_choice(choice, b),
                    (_, Some(choice)) => self.scale_choice(choice, a),
                    _ => self.apply(Function::PRODUCT, &[a.min(b), a.max(b)]),
                };
                multiples.push((product, self.fit(i128::from(a_times) * i128::from(b_times))));
            }
        }
        self.sum(&multiples, 0)
    }

    fn choice_of_constants(&self, term: Term) -> Option<(Term, [i64; 2])> {
        let &Node::If(condition, then, otherwise) = self.node(term) else { return None };
        Some((condition, [self.constant(then)?, self.constant(otherwise)?]))
    }

    fn scale_choice(&mut self, (condition, factors): (Term, [i64; 2]), term: Term) -> Term {
        let [then, otherwise] = factors.map(|factor| self.sum(&[(term, factor)], 0));
        self.choose(condition, then, otherwise)
    }

    /// Euclidean, as in SMT-LIB. Nothing is known of a division by 0.
    pub fn quotient(&mut self, left: Term, right: Term) -> Term {
        self.apply(Function::QUOTIENT, &[left, right])
    }

    pub fn remainder(&mut self, left: Term, right: Term) -> Term {
        self.apply(Function::REMAINDER, &[left, right])
    }

    /// `condition ? then : otherwise`, for numbers.
    pub fn choose(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        match self.node(condition) {
            _ if condition == Term::TRUE || then == otherwise => then,
            &Node::Not(opposite) => self.choose(opposite, otherwise, then),
            _ => self.add_node(Node::If(condition, then, otherwise)),
        }
    }

    pub fn at_most(&mut self, left: Term, right: Term) -> Term {
        let difference = self.subtract(left, right);
        let (parts, constant) = self.parts(difference);
        if let [(only, factor)] = parts[..]
            && let Some((condition, values)) = self.choice_of_constants(only)
        {
            return match values
                .map(|value| i128::from(value) * i128::from(factor) + i128::from(constant) <= 0)
            {
                [true, false] => condition,
                [false, true] => self.not(condition),
                [both, _] => Term::from(both),
            };
        }
        self.not_positive(difference)
    }

    /// `term <= 0`, without looking inside a choice.
    pub(crate) fn not_positive(&mut self, term: Term) -> Term {
        let (parts, constant) = self.parts(term);
        let Some(&(_, first_factor)) = parts.first() else { return Term::from(constant <= 0) };
        // Over the integers, `2x <= 3` is `x <= 1`, and `-x <= c` is the opposite of `x <= -c - 1`.
        let divisor =
            parts.iter().fold(0, |divisor, part| crate::rational::gcd(divisor, part.1.into())) as i64;
        let bound = (-constant).div_euclid(divisor);
        let scaled: Vec<_> =
            parts.iter().map(|&(part, factor)| (part, factor / divisor * first_factor.signum())).collect();
        let form = self.sum(&scaled, 0);
        if first_factor > 0 {
            return self.add_node(Node::AtMost(form, bound));
        }
        let opposite = self.add_node(Node::AtMost(form, -1 - bound));
        self.not(opposite)
    }

    pub fn less(&mut self, left: Term, right: Term) -> Term {
        let opposite = self.at_most(right, left);
        self.not(opposite)
    }

    pub fn equal(&mut self, left: Term, right: Term) -> Term {
        self.between(right, left, right)
    }

    /// `low <= term <= high`.
    pub fn between(&mut self, low: Term, term: Term, high: Term) -> Term {
        let both = [self.at_most(low, term), self.at_most(term, high)];
        self.and(&both)
    }

    pub fn not(&mut self, formula: Term) -> Term {
        match self.node(formula) {
            &Node::Not(opposite) => opposite,
            _ => self.add_node(Node::Not(formula)),
        }
    }

    pub fn and(&mut self, formulas: &[Term]) -> Term {
        let mut flat = vec![];
        for &formula in formulas {
            match self.node(formula) {
                Node::And(inner) => flat.extend_from_slice(inner),
                _ => flat.push(formula),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        let contradicts = |&formula: &Term| matches!(self.node(formula), Node::Not(opposite) if flat.binary_search(opposite).is_ok());
        match flat[..] {
            _ if flat.contains(&Term::FALSE) || flat.iter().any(contradicts) => Term::FALSE,
            [only] => only,
            _ => self.add_node(Node::And(flat.into())),
        }
    }

    pub fn or(&mut self, formulas: &[Term]) -> Term {
        let opposites: Vec<_> = formulas.iter().map(|&formula| self.not(formula)).collect();
        let none = self.and(&opposites);
        self.not(none)
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        let opposite = self.not(premise);
        self.or(&[opposite, conclusion])
    }

    /// The ends must not mention the variable.
    pub fn for_all(&mut self, variable: Term, low: Term, high: Term, body: Term) -> Term {
        if body == Term::TRUE { body } else { self.add_node(Node::ForAll([variable, low, high, body])) }
    }

    /// What a term is directly made of.
    pub fn children(&self, term: Term) -> Vec<Term> {
        match self.node(term) {
            Node::Sum(parts, _) => parts.iter().map(|part| part.0).collect(),
            Node::Apply(_, terms) | Node::And(terms) => terms.to_vec(),
            &Node::If(condition, then, otherwise) => vec![condition, then, otherwise],
            &Node::AtMost(inner, _) | &Node::Not(inner) => vec![inner],
            Node::ForAll(terms) => terms[1..].to_vec(),
        }
    }

    /// The term and all that it is made of, each once.
    pub fn subterms(&self, roots: &[Term]) -> Vec<Term> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut found: Vec<_> = roots.iter().copied().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            found.extend(self.children(term).into_iter().filter(|&child| seen.insert(child)));
            next += 1;
        }
        found
    }

    /// Replaces variables by terms, all at once.
    pub fn substitute(&mut self, term: Term, pairs: &[(Term, Term)]) -> Term {
        self.replace(term, pairs, &mut pairs.iter().copied().collect())
    }

    fn replace(&mut self, term: Term, pairs: &[(Term, Term)], done: &mut FxHashMap<Term, Term>) -> Term {
        // A term is made after its parts, so an older one cannot mention the variables.
        if pairs.iter().all(|pair| term < pair.0) {
            return term;
        }
        if let Some(&known) = done.get(&term) {
            return known;
        }
        if let &Node::ForAll([variable, low, high, body]) = self.node(term)
            && self
                .subterms(&pairs.iter().flat_map(|pair| [pair.0, pair.1]).collect::<Vec<_>>())
                .contains(&variable)
        {
            // The quantifier would hide or capture a variable, so it takes a new one.
            let renamed = self.variable("j");
            let body = self.substitute(body, &[(variable, renamed)]);
            let same = self.for_all(renamed, low, high, body);
            return self.replace(same, pairs, done);
        }
        let old = self.children(term);
        let new: Vec<_> = old.iter().map(|&child| self.replace(child, pairs, done)).collect();
        let replaced = match self.node(term).clone() {
            _ if new == old => term,
            Node::Sum(parts, constant) => {
                let parts: Vec<_> = new.iter().zip(parts.iter()).map(|(&new, old)| (new, old.1)).collect();
                self.sum(&parts, constant)
            }
            Node::Apply(Function::PRODUCT, _) => self.multiply(new[0], new[1]),
            Node::Apply(function, _) => self.apply(function, &new),
            Node::If(..) => self.choose(new[0], new[1], new[2]),
            Node::AtMost(_, bound) => {
                let bound = self.number(bound);
                self.at_most(new[0], bound)
            }
            Node::Not(_) => self.not(new[0]),
            Node::And(_) => self.and(&new),
            Node::ForAll([variable, ..]) => self.for_all(variable, new[0], new[1], new[2]),
        };
        done.insert(term, replaced);
        replaced
    }
}
