//! Counts, levels and obligations, as terms.

use busywait_lang::semantics::Position;
use busywait_lang::semantics::program::{Assertion, Expr, Meaning, Owing, SignalLevel};
use busywait_lang::syntax::Span;
use busywait_solver::Term;

use super::Claim;
use super::system::{State, System};

#[derive(Clone)]
pub struct Signal {
    pub name: String,
    pub span: Span,
    /// The least and greatest value of each index.
    pub bounds: Vec<[Term; 2]>,
    /// The indices are its first locals, here and in the level.
    pub count: Expr,
    pub level: SignalLevel,
    /// Whether an assertion can name it.
    pub is_named: bool,
}

/// Levels compare like words in a dictionary. A written level `e` is `[0, e, 0, 0]`, which leaves room around it.
pub type Level = [Term; 4];

/// A level that is not written: its first three parts, and what the index is multiplied by for the fourth.
pub type Ranking = [i64; 4];

impl System {
    pub(super) fn declare_signals(&mut self) {
        for signal in &self.program.clone().annotations.signals {
            let bounds = signal
                .indices
                .iter()
                .map(|family| family.declared.each_ref().map(|end| self.declared(end, signal.span)))
                .collect();
            let count = match signal.meaning.clone() {
                Meaning::Never => 1.into(),
                Meaning::Means(set) => Expr::Not(Box::new(set)),
                Meaning::Counts(count) => count,
            };
            let is_named = signal
                .built_in
                .is_none_or(|variable| self.program.code.variables[variable as usize].kind.is_shown());
            self.signals.push(Signal {
                name: signal.name.clone(),
                span: signal.span,
                bounds,
                count,
                level: signal.level.clone(),
                is_named,
            });
            self.rankings.push([0; 4]);
        }
    }

    fn of_member(&mut self, expr: &Expr, member: &[Term], memory: &[Term]) -> (Term, Term) {
        self.evaluate(expr, &State { memory: memory.to_vec(), locals: member.to_vec(), ..State::default() })
    }

    pub fn count(&mut self, signal: usize, member: &[Term], memory: &[Term]) -> Term {
        self.of_member(&self.signals[signal].count.clone(), member, memory).0
    }

    pub fn is_unset(&mut self, signal: usize, member: &[Term], memory: &[Term]) -> Term {
        let count = self.count(signal, member, memory);
        self.truth(count)
    }

    pub fn level(&mut self, signal: usize, member: &[Term], memory: &[Term]) -> Level {
        match self.signals[signal].level.clone() {
            SignalLevel::Written(level) => {
                [Term::ZERO, self.of_member(&level, member, memory).0, Term::ZERO, Term::ZERO]
            }
            SignalLevel::Top => [2, 0, 0, 0].map(|part| self.terms.number(part)),
            SignalLevel::Found => {
                let [tier, base, rank, direction] = self.rankings[signal];
                let index = self.terms.sum(&[(member.first().copied().unwrap_or(Term::ZERO), direction)], 0);
                [self.terms.number(tier), self.terms.number(base), self.terms.number(rank), index]
            }
        }
    }

    pub fn is_below(&mut self, lower: Level, higher: Level) -> Term {
        lower.into_iter().zip(higher).rev().fold(Term::FALSE, |rest, (lower, higher)| {
            let (less, at_most) = (self.terms.less(lower, higher), self.terms.at_most(lower, higher));
            let tied = if rest == Term::TRUE { at_most } else { self.terms.and(&[at_most, rest]) };
            self.terms.or(&[less, tied])
        })
    }

    pub fn for_members(
        &mut self,
        signal: usize,
        formula: &mut dyn FnMut(&mut Self, &[Term]) -> Term,
    ) -> Term {
        self.for_all(&self.signals[signal].bounds.clone(), formula)
    }

    /// The formula holds for all members of all signals.
    pub fn for_signals(&mut self, formula: &mut dyn FnMut(&mut Self, usize, &[Term]) -> Term) -> Term {
        let all: Vec<_> = (0..self.signals.len())
            .map(|signal| self.for_members(signal, &mut |system, member| formula(system, signal, member)))
            .collect();
        self.terms.and(&all)
    }

    /// Each count has no fault, and nor has the level of an unset signal.
    pub(super) fn evaluates(&mut self, signal: usize, memory: &[Term]) -> Term {
        let Signal { count, level, .. } = self.signals[signal].clone();
        self.for_members(signal, &mut |system, member| {
            let count_is_safe = system.of_member(&count, member, memory).1;
            let SignalLevel::Written(level) = &level else { return count_is_safe };
            let (unset, safe) =
                (system.is_unset(signal, member, memory), system.of_member(level, member, memory).1);
            let level_is_safe = system.terms.implies(unset, safe);
            system.terms.and(&[count_is_safe, level_is_safe])
        })
    }

    /// What the threads owe together is at most the count.
    pub fn fits(&mut self, memory: &[Term], threads: &[&State]) -> Term {
        self.for_signals(&mut |system, signal, member| {
            let shares: Vec<_> =
                threads.iter().map(|thread| (system.at(thread.owed[signal], member), 1)).collect();
            let (together, count) = (system.terms.sum(&shares, 0), system.count(signal, member, memory));
            system.terms.at_most(together, count)
        })
    }

    pub(super) fn not_negative(&mut self, signal: usize, owed: Term) -> Term {
        self.for_members(signal, &mut |system, member| {
            let share = system.at(owed, member);
            system.terms.at_most(Term::ZERO, share)
        })
    }

    pub(super) fn same_shares(&mut self, signal: usize, left: Term, right: Term) -> Term {
        self.for_members(signal, &mut |system, member| {
            let (left, right) = (system.at(left, member), system.at(right, member));
            system.terms.equal(left, right)
        })
    }

    /// How much of each member `2 * s[i..N]` stands for, and whether it is well formed. A bare name is the whole family.
    pub(super) fn amount(&mut self, owing: &Owing, state: &State) -> (Term, Term) {
        let (times, safe) =
            owing.count.as_ref().map_or((Term::ONE, Term::TRUE), |count| self.evaluate(count, state));
        let (mut named, mut inside, mut filled) = (vec![], vec![], vec![self.truth(times)]);
        for (dimension, indices) in owing.indices.iter().enumerate() {
            let (low, high) = (indices.low(), indices.high());
            let ((low, low_is_safe), (high, high_is_safe)) =
                (self.evaluate(low, state), self.evaluate(high, state));
            let [least, greatest] = self.signals[owing.signal as usize].bounds[dimension];
            named.push(self.terms.between(low, self.indices[dimension], high));
            filled.push(self.terms.at_most(low, high));
            inside.extend([
                low_is_safe,
                high_is_safe,
                self.terms.at_most(least, low),
                self.terms.at_most(high, greatest),
            ]);
        }
        let [named, inside, filled] = [named, inside, filled].map(|all| self.terms.and(&all));
        let valid = [safe, self.terms.at_most(Term::ZERO, times), self.terms.implies(filled, inside)];
        (self.terms.choose(named, times, Term::ZERO), self.terms.and(&valid))
    }

    /// The same for `owing`, where a bare name stands for the members that the giver owes, and it must owe one.
    pub(super) fn gift(&mut self, owing: &Owing, giver: &State) -> (Term, Term) {
        let (signal, (amount, valid)) = (owing.signal as usize, self.amount(owing, giver));
        if self.signals[signal].is_named && self.program.annotations.signals[signal].built_in.is_some() {
            self.refuse(owing.span, "a mutex after `owing`");
        }
        if owing.indices.len() == self.signals[signal].bounds.len() {
            return (amount, valid);
        }
        let owes = self.truth(giver.owed[signal]);
        let amount = self.terms.choose(owes, amount, Term::ZERO);
        let nothing = self.same_shares(signal, amount, Term::ZERO);
        let something = self.terms.not(nothing);
        (amount, self.terms.and(&[valid, something]))
    }

    /// What a child owes at its start, and whether that is well formed.
    pub(super) fn handed_over(&mut self, fork: Position, child: &State, parent: &State) -> (Vec<Term>, Term) {
        let program = self.program.clone();
        let (mut handed, mut valid) = (vec![Term::ZERO; self.signals.len()], vec![]);
        let body = program.node(program.node(fork).op.targets()[0]).body;
        let mut giver = parent.clone();
        giver.locals.extend(child.locals.iter().skip(parent.locals.len()));
        for owing in program.annotations.owing(body) {
            let (signal, (amount, is_valid)) = (owing.signal as usize, self.gift(owing, &giver));
            handed[signal] = self.terms.add(handed[signal], amount);
            valid.push(is_valid);
        }
        (handed, self.terms.and(&valid))
    }

    pub fn meaning(&mut self, claim: &Claim, state: &State) -> Term {
        match claim {
            Claim::Holds(expr) => {
                let (value, safe) = self.evaluate(expr, state);
                let holds = self.truth(value);
                self.terms.and(&[safe, holds])
            }
            Claim::Owes(signal, list) => {
                let (amounts, mut parts): (Vec<_>, Vec<_>) =
                    list.iter().map(|owing| self.amount(owing, state)).unzip();
                let total =
                    amounts.into_iter().fold(Term::ZERO, |total, amount| self.terms.add(total, amount));
                parts.push(self.same_shares(*signal as usize, state.owed[*signal as usize], total));
                self.terms.and(&parts)
            }
        }
    }

    /// What a written assertion says.
    pub fn claims(&self, assertion: &Assertion) -> Vec<Claim> {
        let named = (0..self.signals.len() as u32).filter(|&signal| self.signals[signal as usize].is_named);
        let owes = named.filter_map(|signal| {
            Some(Claim::Owes(
                signal,
                assertion.owed.as_ref()?.iter().filter(|owing| owing.signal == signal).cloned().collect(),
            ))
        });
        owes.chain(assertion.facts.iter().map(|fact| Claim::Holds(fact.0.clone()))).collect()
    }
}
