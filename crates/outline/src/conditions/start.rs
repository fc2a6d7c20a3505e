//! The state in which a run starts: the first memory, the threads that are there, and what each owes.

use busywait_lang::semantics::program::{BodyId, Indices, Origin, Owing};
use busywait_solver::{Node, Term};

use super::system::{State, System};
use super::{Condition, Kind};

/// A family of constant size is added up thread by thread, up to this size.
const MOST_ADDED: i64 = 64;

pub struct Start {
    pub memory: Vec<Term>,
    pub threads: Vec<Root>,
    pub rules: Vec<Condition>,
}

/// A thread that is there from the start, or any one thread of a family.
pub struct Root {
    pub body: BodyId,
    pub state: State,
    /// In a family, the least and greatest value of the first local.
    pub family: Option<[Term; 2]>,
}

impl System {
    /// The bodies of the threads that are there from the start. The main thread comes last, since it gets what is left.
    pub(super) fn roots(&self) -> Vec<BodyId> {
        let (code, all) = (&self.program.code, 0..self.program.code.bodies.len() as BodyId);
        let declared =
            all.clone().filter(|&body| matches!(code.bodies[body as usize].origin, Origin::Declared { .. }));
        declared
            .chain(all.filter(|&body| matches!(code.bodies[body as usize].origin, Origin::Main)))
            .collect()
    }

    pub fn start(&mut self) -> Start {
        let (program, mut rules) = (self.program.clone(), vec![]);
        let memory: Vec<_> =
            (0..self.shapes.len()).map(|variable| self.first_value(variable, &mut rules)).collect();
        let mut rest = State { memory: memory.clone(), ..State::default() };
        for signal in 0..self.signals.len() {
            let indices = self.indices;
            let count = self.count(signal, &indices[..self.signals[signal].bounds.len()], &memory);
            let goal = self.not_negative(signal, count);
            rules.push(self.at_start(Kind::SignalFaults(signal as u32), goal));
            rest.owed.push(count);
        }
        let mut threads = vec![];
        for body in self.roots() {
            let (start, mut state) = (program.code.bodies[body as usize].start, rest.clone());
            state.locals = vec![Term::ZERO; program.node(start).slots as usize];
            if program.node(start).silent {
                self.refuse(program.node(start).span, "this start of a thread");
            }
            let Origin::Declared { family, span, .. } = &program.code.bodies[body as usize].origin else {
                rest.owed.fill(Term::ZERO);
                threads.push(Root { body, state, family: None });
                continue;
            };
            // Lowering gives such a family no cells of its own, whatever the parameters are.
            if family.as_ref().is_some_and(|family| family.low > family.high) && !self.parameters.is_empty() {
                self.refuse(*span, "a family of threads that is empty for the value that is written");
            }
            let family =
                family.as_ref().map(|family| family.declared.each_ref().map(|end| self.declared(end, *span)));
            if family.is_some() {
                state.locals[0] = self.state(0, 0, Some(start)).locals[0];
            }
            let giver = state.clone();
            state.owed.fill(Term::ZERO);
            for owing in program.annotations.owing(body) {
                let (signal, (amount, valid)) = (owing.signal as usize, self.gift(owing, &giver));
                state.owed[signal] = self.terms.add(state.owed[signal], amount);
                let total = family.map_or(amount, |family| self.total(owing, amount, &giver, family));
                rest.owed[signal] = self.terms.subtract(rest.owed[signal], total);
                let exists =
                    family.map_or(Term::TRUE, |[low, high]| self.terms.between(low, giver.locals[0], high));
                let goal = [self.terms.implies(exists, valid), self.not_negative(signal, rest.owed[signal])];
                let goal = self.terms.and(&goal);
                rules.push(self.at_start(Kind::InitialOwing(body), goal));
            }
            threads.push(Root { body, state, family });
        }
        for signal in 0..self.signals.len() {
            let goal = self.same_shares(signal, rest.owed[signal], Term::ZERO);
            rules.push(self.at_start(Kind::Unowned(signal as u32), goal));
        }
        let valid =
            self.declarations.iter().map(|&(span, goal)| self.at_start(Kind::Declaration(span), goal));
        Start { memory, threads, rules: valid.chain(rules).collect() }
    }

    fn first_value(&mut self, number: usize, rules: &mut Vec<Condition>) -> Term {
        let program = self.program.clone();
        let variable = &program.code.variables[number];
        let values: Vec<_> =
            variable.declared.initial.iter().map(|value| self.declared(value, variable.span)).collect();
        let mut value = values[0];
        for (index, &element) in values.iter().enumerate().skip(1) {
            let index = self.terms.number(index as i64);
            let is_there = self.terms.equal(self.indices[0], index);
            value = self.terms.choose(is_there, element, value);
        }
        let mut valid = vec![self.in_range(number, &vec![value; number + 1])];
        if let Some(last) = self.shapes[number].last.filter(|_| variable.kind.is_shown()) {
            let listed = self.terms.number(values.len() as i64 - 1);
            valid.push(if values.len() > 1 {
                self.terms.equal(last, listed)
            } else {
                self.terms.at_most(Term::ZERO, last)
            });
        }
        let goal = self.terms.and(&valid);
        rules.push(self.at_start(Kind::Declaration(variable.span), goal));
        value
    }

    /// What all threads of a family take together, if the one whose index is the first local takes `amount`.
    fn total(&mut self, owing: &Owing, amount: Term, giver: &State, [low, high]: [Term; 2]) -> Term {
        let index = giver.locals[0];
        let mentions = |system: &Self, term| system.terms.subterms(&[term]).contains(&index);
        if !mentions(self, amount) {
            let size = self.terms.sum(&[(high, 1), (low, -1)], 1);
            let (exists, total) = (self.truth(size), self.terms.multiply(size, amount));
            return self.terms.choose(exists, total, Term::ZERO);
        }
        for (dimension, indices) in owing.indices.iter().enumerate() {
            let Indices::One(expr) = indices else { continue };
            let (named, member) = (self.evaluate(expr, giver).0, self.indices[dimension]);
            // A member can be named only by these threads: one for `i + c`, and one in each lap for `(i + c) % n`.
            let (named, modulus) = match self.terms.node(named).clone() {
                Node::Apply(_, parts)
                    if parts.len() == 2 && self.terms.remainder(parts[0], parts[1]) == named =>
                {
                    (parts[0], Some(parts[1]))
                }
                _ => (named, None),
            };
            let Some(&(_, sign @ (1 | -1))) = self.terms.parts(named).0.iter().find(|part| part.0 == index)
            else {
                continue;
            };
            let mut owner = self.terms.sum(&[(index, 1), (named, -sign), (member, sign)], 0);
            if let Some(modulus) = modulus {
                let (distance, size) =
                    (self.terms.subtract(owner, low), self.terms.sum(&[(high, 1), (low, -1)], 1));
                let within = self.terms.remainder(distance, modulus);
                owner = if size == modulus { self.terms.add(low, within) } else { index };
            }
            if !mentions(self, owner) {
                let (exists, taken) =
                    (self.terms.between(low, owner, high), self.terms.substitute(amount, &[(index, owner)]));
                return self.terms.choose(exists, taken, Term::ZERO);
            }
        }
        let ends = self.terms.constant(low).zip(self.terms.constant(high));
        let Some((low, high)) = ends.filter(|(low, high)| high.saturating_sub(*low) < MOST_ADDED) else {
            self.refuse(owing.span, "this `owing` for a family of threads: give each thread `s[i]` or `s[i + 1]`, or the same amount");
            return Term::ZERO;
        };
        (low..=high).fold(Term::ZERO, |total, value| {
            let value = self.terms.number(value);
            let taken = self.terms.substitute(amount, &[(index, value)]);
            self.terms.add(total, taken)
        })
    }
}
