//! Finds an outline. Nothing here is trusted: [`crate::conditions::check`] has the last word.

mod clauses;
mod columns;
mod copies;
mod levels;
mod owed;
mod pool;
mod rounds;
mod samples;
pub mod views;

use std::rc::Rc;

use busywait_lang::semantics::program::{Expr, Op, Property};
use busywait_lang::semantics::{Position, Program};
use busywait_lang::syntax::ast::{BinaryOp, Formula, Quantifier};
use busywait_solver::Model;

use crate::Settings;
use crate::conditions::{Claim, Condition, Fact, Kind, Loops, Oracle, Scope, State, System};
use copies::Copies;
use pool::Pool;
pub use pool::Source;
use views::Views;

/// A condition that could not be shown.
#[derive(Clone)]
pub struct Failure {
    pub condition: Condition,
    /// The fact that it is about, and the state in which that fails.
    pub fact: Option<(Fact, Source, State)>,
    /// A state that breaks it, unless the solver gave up.
    pub model: Option<Rc<Model>>,
}

/// An outline, and what it leaves unshown.
#[derive(Default)]
pub struct Guess {
    pub facts: Vec<(Fact, Source)>,
    /// Written assertions and rules. With any of these, the outline shows nothing.
    pub failures: Vec<Failure>,
    /// Loops, faults, invariants and mutual exclusion.
    pub open: Vec<Failure>,
    pub is_out_of_work: bool,
    pub work: u64,
}

/// What a written `invariant` says.
pub fn invariant(property: &Property) -> Option<Fact> {
    let Formula::Invariant(mut expr) = property.formula.clone() else { return None };
    if let Some([low, high]) = property.family.as_ref().map(|family| family.declared.clone()) {
        expr = Expr::Quantified(Quantifier::All, 0, Box::new([low, high, expr]));
    }
    Some(Fact { scope: None, claim: Claim::Holds(expr) })
}

/// Whether strict mode wants an assertion at this place. It wants none where none can be written, or need be.
pub fn needs_assertion(program: &Program, place: Position) -> bool {
    program
        .annotations
        .command_at(place)
        .is_some_and(|command| command.in_procedure.is_none() && !command.is_end)
}

struct Guesser<'a> {
    system: &'a mut System,
    pool: Pool<'a>,
    is_strict: bool,
    rules: Vec<Condition>,
    safety: Vec<Condition>,
    /// The written invariants that had to be given up.
    lost: Vec<Failure>,
    /// Guesses that stay although no condition needs them, since a reader expects them.
    pinned: Vec<usize>,
}

pub fn guess(system: &mut System, instances: &[Views], settings: Settings) -> Guess {
    levels::rank(system, instances);
    let copies =
        if settings.is_strict { Copies::default() } else { Copies::of(&system.program, &system.places) };
    let is_shared = !copies.is_empty();
    let shared = guess_with(system, instances, copies, settings);
    if !is_shared || shared.is_out_of_work || (shared.failures.is_empty() && shared.open.is_empty()) {
        return shared;
    }
    // Facts that suit only one call of a procedure cannot be written into it, but they may show more.
    let separate = guess_with(system, instances, Copies::default(), settings);
    let gaps = |guess: &Guess| {
        let loops = guess.open.iter().filter(|failure| matches!(failure.condition.kind, Kind::Waits(_)));
        (guess.is_out_of_work, !guess.failures.is_empty(), loops.count(), guess.open.len())
    };
    if gaps(&separate) < gaps(&shared) || !shared.failures.is_empty() { separate } else { shared }
}

fn guess_with(system: &mut System, instances: &[Views], copies: Copies, settings: Settings) -> Guess {
    let program = system.program.clone();
    let written =
        |place| program.annotations.assertions.iter().filter(move |assertion| assertion.position == place);
    let is_open = |scope: &Scope| {
        !settings.is_strict
            || scope.is_some_and(|place| written(place).next().is_none() && !needs_assertion(&program, place))
    };
    let scopes = system.places.iter().map(|&place| Some(place)).chain([None]).filter(is_open).collect();
    let mut pool = Pool::new(instances, copies, scopes, settings.work, settings.progress);
    for (number, property) in program.annotations.properties.iter().enumerate() {
        if let Some(fact) = invariant(property) {
            pool.add(fact, Source::Invariant(number), 0);
        }
    }
    for (number, assertion) in program
        .annotations
        .assertions
        .iter()
        .enumerate()
        .filter(|(_, one)| system.places.contains(&one.position))
    {
        for claim in system.claims(assertion) {
            pool.add(Fact { scope: Some(assertion.position), claim }, Source::Assertion(number), 0);
        }
    }
    for place in system.places.clone() {
        for expr in rounds::facts(&program, place) {
            pool.add(Fact { scope: Some(place), claim: Claim::Holds(expr) }, Source::Round, 0);
        }
        let says_what_is_owed = written(place).any(|assertion| assertion.owed.is_some());
        for signal in 0..system.signals.len() {
            if !system.signals[signal].is_named || (!says_what_is_owed && is_open(&Some(place))) {
                pool.guess_owed(system, Some(place), signal);
            }
        }
    }
    let (rules, safety) = (system.rules(), system.safety());
    let mut guesser =
        Guesser { system, pool, is_strict: settings.is_strict, rules, safety, lost: vec![], pinned: vec![] };
    let mut guess = loop {
        if let Some(guess) = guesser.round() {
            break guess;
        }
    };
    guess.is_out_of_work = guesser.pool.work > settings.work;
    if guess.failures.is_empty() && !guess.is_out_of_work {
        guesser.prune(&mut guess);
    }
    guess.work = guesser.pool.work;
    guess.open.extend(guesser.lost);
    guess
}

/// What is owed in all these views of one place, and the plainest facts that hold in them. None of it is checked.
pub fn common_facts(system: &mut System, place: Position, views: &[&views::View]) -> Vec<Claim> {
    let samples = samples::Samples::new(system, Some(place), views, usize::MAX, false);
    let owed = (0..system.signals.len()).filter_map(|signal| {
        Some(Claim::Owes(signal as u32, owed::fit(&samples, signal, system.signals[signal].bounds.len())?))
    });
    let (table, mut said) = (&samples.table, vec![]);
    let facts = table.literals.iter().filter(|literal| {
        let is_plain = literal.operator == BinaryOp::Equal && literal.right == 0
            || literal.is_test && literal.left.min(literal.right) > 0;
        let pair = (literal.left.min(literal.right), literal.left.max(literal.right));
        let is_new = is_plain
            && !said.contains(&pair)
            && !literal.expr(&table.columns).is_constant()
            && table.rows.iter().all(|row| literal.holds(row));
        said.extend(is_new.then_some(pair));
        is_new
    });
    owed.chain(facts.take(6).map(|literal| Claim::Holds(literal.expr(&table.columns)))).collect()
}

impl Guesser<'_> {
    fn failure(&mut self, condition: &Condition) -> Option<Failure> {
        let holds = self.pool.holds(self.system, condition);
        (!holds).then(|| Failure {
            condition: condition.clone(),
            fact: None,
            model: self.pool.counterexample.clone(),
        })
    }

    /// Asks every condition, and then whether the facts that they need are kept true. `None` if one had to be dropped.
    fn round(&mut self) -> Option<Guess> {
        let is_kept =
            |entry: &pool::Entry| entry.is_believed && !matches!(entry.source, Source::Guess | Source::Round);
        self.pool.used = (0..self.pool.entries.len())
            .filter(|&fact| is_kept(&self.pool.entries[fact]) || self.pinned.contains(&fact))
            .collect();
        let (mut guess, mut next) = (Guess::default(), 0);
        // What is owed comes first, since all else rests on it.
        self.keep_true(&mut next, &mut guess)?;
        guess.failures.extend(self.rules.clone().iter().filter_map(|rule| self.failure(rule)));
        self.keep_true(&mut next, &mut guess)?;
        if guess.failures.is_empty() {
            let unjustified = Loops::examine(self.system, &mut self.pool).unjustified;
            guess.open.extend(unjustified.iter().filter_map(|condition| self.failure(condition)));
            guess.open.extend(self.safety.clone().iter().filter_map(|goal| self.failure(goal)));
            self.keep_true(&mut next, &mut guess)?;
        }
        let mut used = self.pool.used.clone();
        used.sort_by_key(|&fact| (self.pool.entries[fact].cost, fact));
        guess.facts = used
            .into_iter()
            .map(|fact| (self.pool.entries[fact].fact.clone(), self.pool.entries[fact].source))
            .collect();
        Some(guess)
    }

    /// Goes through the used facts from `next` on, which may make it use more.
    fn keep_true(&mut self, next: &mut usize, guess: &mut Guess) -> Option<()> {
        let mut all_hold = true;
        while let Some(&number) = self.pool.used.get(*next) {
            *next += 1;
            let (fact, source) = (self.pool.entries[number].fact.clone(), self.pool.entries[number].source);
            let transfers = self.system.transfers(fact.scope);
            let broken = transfers.iter().find_map(|transfer| {
                let condition = self.pool.condition(self.system, number, transfer);
                Some(Failure {
                    fact: Some((fact.clone(), source, transfer.after.clone())),
                    ..self.failure(&condition)?
                })
            });
            let Some(failure) = broken else { continue };
            match source {
                _ if self.pool.is_pruning => return None,
                Source::Assertion(_) => guess.failures.push(failure),
                Source::Invariant(_) if self.is_strict => guess.failures.push(failure),
                _ => {
                    all_hold = false;
                    self.pool.refute(self.system, number, &failure.fact.as_ref()?.2);
                    self.lost.extend(matches!(source, Source::Invariant(_)).then_some(failure));
                }
            }
        }
        all_hold.then_some(())
    }

    /// Takes the outline that is left without one fact or with another, if that shows as much.
    fn try_without(&mut self, dropped: Option<usize>, guess: &mut Guess) -> bool {
        let (used, dropped) = (self.pool.used.clone(), dropped.map_or(vec![], |fact| self.pool.twins(fact)));
        for (number, entry) in
            self.pool.entries.iter_mut().enumerate().filter(|(_, entry)| entry.source == Source::Guess)
        {
            entry.is_believed =
                (used.contains(&number) || self.pinned.contains(&number)) && !dropped.contains(&number);
        }
        let shorter = self
            .round()
            .filter(|shorter| shorter.failures.is_empty() && shorter.open.len() <= guess.open.len());
        let is_better = shorter.is_some();
        match shorter {
            Some(shorter) => *guess = shorter,
            None => self.pool.used = used,
        }
        is_better
    }

    /// Drops each guess that the proof can do without, the least readable first.
    fn prune(&mut self, guess: &mut Guess) {
        let scopes = std::mem::take(&mut self.pool.open_scopes);
        self.pool.is_pruning = true;
        let mut guesses: Vec<_> = self
            .pool
            .used
            .iter()
            .copied()
            .filter(|&fact| self.pool.entries[fact].source == Source::Guess)
            .collect();
        guesses.sort_by_key(|&fact| std::cmp::Reverse((self.pool.entries[fact].cost, fact)));
        for fact in guesses {
            if self.pool.used.contains(&fact) && self.pool.work < self.pool.most_work {
                self.try_without(Some(fact), guess);
            }
        }
        if scopes.contains(&None) {
            self.pin_waits(guess);
        }
    }

    /// Before a wait for `a == b`, a reader wants to know how `a` and `b` stand, even if the obligations imply it.
    fn pin_waits(&mut self, guess: &mut Guess) {
        for place in self.system.places.clone() {
            let Op::Await { condition: Expr::Chain(left, rest), .. } =
                &self.system.program.clone().node(place).op.clone()
            else {
                continue;
            };
            let [(BinaryOp::Equal, right)] = &rest[..] else { continue };
            let is_said = guess.facts.iter().any(|(fact, source)| {
                fact.scope == Some(place) && matches!(source, Source::Guess | Source::Assertion(_))
            });
            if is_said
                || self
                    .system
                    .program
                    .annotations
                    .command_at(place)
                    .is_none_or(|command| command.in_procedure.is_some())
                || !matches!(
                    (&**left, right),
                    (Expr::Read(_), Expr::Local(_)) | (Expr::Local(_), Expr::Read(_))
                )
            {
                continue;
            }
            for (low, high) in [(&**left, right), (right, &**left)] {
                let fact = Fact {
                    scope: Some(place),
                    claim: Claim::Holds(clauses::compare(low.clone(), BinaryOp::LessOrEqual, high.clone())),
                };
                let number = self.pool.add(fact, Source::Guess, 0);
                self.pool.entries[number].is_adopted = true;
                self.pinned.push(number);
                if self.try_without(None, guess) {
                    break;
                }
                self.pinned.pop();
            }
        }
    }
}
