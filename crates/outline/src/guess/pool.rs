//! The facts that are still believed, and an oracle that takes from them only what a condition needs.
//!
//! This is Houdini's algorithm turned round. No list of candidates is made. When the solver finds a state that breaks
//! a condition, the samples give the simplest fact that rules that state out.

use std::rc::Rc;

use busywait_lang::semantics::program::Expr;
use busywait_solver::{Answer, Model, Solver, Term};
use rustc_hash::FxHashMap;

use super::copies::Copies;
use super::owed;
use super::samples::{STAGES, Samples};
use super::views::{View, Views};
use crate::conditions::{
    Claim, Condition, Fact, Oracle, QUERY_WORK, Scope, Situation, State, System, Transfer, waived,
};

/// One condition is given up after so many made-up states.
const MOST_ROUNDS: usize = 120;
/// A table starts with at most this many rows. A wrong guess that the others would have ruled out adds one.
const MOST_ROWS: usize = 700;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The number of a written assertion.
    Assertion(usize),
    /// The number of a written property.
    Invariant(usize),
    /// The range of a `for` variable, or of a thread's index.
    Round,
    Owed,
    Guess,
}

pub struct Entry {
    pub fact: Fact,
    pub source: Source,
    pub cost: u32,
    pub is_believed: bool,
    /// Whether it is offered to every condition of its scope. A guess is, once some condition has needed it.
    pub is_adopted: bool,
}

#[derive(Default)]
struct Answers {
    /// Sets of facts that are each enough.
    cores: Vec<Vec<usize>>,
    /// A state that breaks the condition although all guesses hold in it. It is `Some(None)` if the solver gave up.
    refuted: Option<Option<Rc<Model>>>,
}

pub struct Pool<'a> {
    pub entries: Vec<Entry>,
    numbers: FxHashMap<Fact, usize>,
    by_scope: FxHashMap<Scope, Vec<usize>>,
    instances: &'a [Views],
    /// The places whose guesses have to be the same.
    copies: Copies,
    samples: FxHashMap<Scope, Samples>,
    /// The scopes in which new facts may be guessed.
    pub open_scopes: Vec<Scope>,
    answers: FxHashMap<(Rc<Situation>, Term), Answers>,
    meanings: FxHashMap<(usize, State), Term>,
    conditions: FxHashMap<(usize, *const Transfer), Condition>,
    /// The facts that conditions have needed, in order.
    pub used: Vec<usize>,
    /// The state that broke the last condition that failed.
    pub counterexample: Option<Rc<Model>>,
    pub work: u64,
    pub most_work: u64,
    pub progress: &'a dyn Fn(u64),
    /// Whether facts are only being left out for a try, so that a failure is not final.
    pub is_pruning: bool,
    queries: u64,
}

impl<'a> Pool<'a> {
    pub fn new(
        instances: &'a [Views],
        copies: Copies,
        open_scopes: Vec<Scope>,
        most_work: u64,
        progress: &'a dyn Fn(u64),
    ) -> Self {
        let (entries, numbers, by_scope, samples, answers, meanings, conditions, used) = Default::default();
        Self {
            entries,
            numbers,
            by_scope,
            instances,
            copies,
            samples,
            open_scopes,
            answers,
            meanings,
            conditions,
            used,
            counterexample: None,
            work: 0,
            most_work,
            progress,
            is_pruning: false,
            queries: 0,
        }
    }

    pub fn add(&mut self, fact: Fact, source: Source, cost: u32) -> usize {
        *self.numbers.entry(fact).or_insert_with_key(|fact| {
            self.by_scope.entry(fact.scope).or_default().push(self.entries.len());
            self.entries.push(Entry {
                fact: fact.clone(),
                source,
                cost,
                is_believed: true,
                is_adopted: source != Source::Guess,
            });
            self.entries.len() - 1
        })
    }

    /// A fact, and if it is a guess in a procedure, the same guess for its other calls.
    pub fn twins(&mut self, fact: usize) -> Vec<usize> {
        let Entry {
            fact: Fact { scope: Some(place), claim: Claim::Holds(expr) },
            source: Source::Guess,
            cost,
            ..
        } = &self.entries[fact]
        else {
            return vec![fact];
        };
        let Some((own, group)) = self.copies.at(*place) else { return vec![fact] };
        let twins: Vec<_> = group
            .iter()
            .map(|copy| {
                (Fact { scope: Some(copy.place), claim: Claim::Holds(copy.translate(own, expr)) }, *cost)
            })
            .collect();
        twins.into_iter().map(|(twin, cost)| self.add(twin, Source::Guess, cost)).collect()
    }

    fn need(&mut self, fact: usize) {
        if !self.used.contains(&fact) {
            for twin in self.twins(fact) {
                self.entries[twin].is_adopted = true;
                self.used.extend((!self.used.contains(&twin)).then_some(twin));
            }
        }
    }

    fn samples(&mut self, system: &mut System, scope: Scope) -> &mut Samples {
        self.samples.entry(scope).or_insert_with(|| {
            let views = || self.instances.iter().flat_map(|instance| &instance.views);
            let Some((own, group)) = scope.and_then(|place| self.copies.at(place)) else {
                let here: Vec<_> = views().filter(|view| scope.is_none() || view.scope == scope).collect();
                return Samples::new(system, scope, &here, MOST_ROWS, false);
            };
            let adopt = |view: &View| {
                Some(own.adopt(group.iter().find(|copy| view.scope == Some(copy.place))?, view))
            };
            let all: Vec<_> = views().filter_map(adopt).collect();
            Samples::new(system, scope, &all.iter().collect::<Vec<_>>(), MOST_ROWS, true)
        })
    }

    /// Guesses what a thread owes of a signal. Returns whether that is a new guess.
    pub fn guess_owed(&mut self, system: &mut System, scope: Scope, signal: usize) -> bool {
        let (dimensions, known) = (system.signals[signal].bounds.len(), self.entries.len());
        let Some(list) = owed::fit(self.samples(system, scope), signal, dimensions) else { return false };
        self.add(Fact { scope, claim: Claim::Owes(signal as u32, list) }, Source::Owed, 0) >= known
    }

    /// Gives up a fact that does not hold in `state`, which becomes a sample that rules out others like it.
    pub fn refute(&mut self, system: &mut System, fact: usize, state: &State) {
        for twin in self.twins(fact) {
            self.entries[twin].is_believed = false;
        }
        let Fact { scope, claim } = self.entries[fact].fact.clone();
        let view = self
            .counterexample
            .as_ref()
            .and_then(|model| View::capture(system, &mut Model::clone(model), scope, state));
        if let Some(view) = view.filter(|view| view.owed.iter().all(|owed| owed.1 > 0)) {
            self.samples(system, scope).add(system, &view);
        }
        if let Claim::Owes(signal, _) = claim
            && self.guess_owed(system, scope, signal as usize)
        {
            self.answers.values_mut().for_each(|answers| answers.refuted = None);
        }
    }

    /// The condition that a transfer keeps a fact true. It is asked for in every round, so it is kept.
    pub fn condition(&mut self, system: &mut System, fact: usize, transfer: &Transfer) -> Condition {
        let key = (fact, std::ptr::from_ref(transfer));
        self.conditions
            .entry(key)
            .or_insert_with(|| transfer.condition(system, &self.entries[fact].fact.claim))
            .clone()
    }

    fn meaning(&mut self, system: &mut System, fact: usize, state: &State) -> Term {
        *self
            .meanings
            .entry((fact, state.clone()))
            .or_insert_with(|| system.meaning(&self.entries[fact].fact.claim, state))
    }

    /// A new fact that fails in the model, with the entry of the situation that it is about.
    fn guess(
        &mut self,
        system: &mut System,
        situation: &Situation,
        model: &mut Model,
        assumed: &[(usize, usize)],
    ) -> Option<(usize, usize)> {
        for stage in 0..STAGES {
            let mut found = vec![];
            for (entry, (scope, state)) in situation
                .known
                .iter()
                .enumerate()
                .filter(|(_, known)| self.open_scopes.contains(&known.0))
                .collect::<Vec<_>>()
            {
                self.samples(system, *scope);
                let is_new = |expr: &Expr| {
                    let known = self.numbers.get(&Fact { scope: *scope, claim: Claim::Holds(expr.clone()) });
                    known.is_none_or(|&fact| {
                        self.entries[fact].is_believed && !assumed.contains(&(fact, entry))
                    })
                };
                let samples = self.samples.get_mut(scope).expect("made above");
                let fact = samples.separate(system, stage, (state, model), &is_new, &mut self.work);
                // What holds everywhere is said once.
                found.extend(
                    fact.map(|(expr, cost)| (cost + u32::from(scope.is_some()), entry, *scope, expr)),
                );
            }
            if let Some((cost, entry, scope, expr)) = found.into_iter().min_by_key(|found| (found.0, found.1))
            {
                return Some((
                    self.add(
                        Fact { scope, claim: Claim::Holds(expr) },
                        Source::Guess,
                        cost + 8 * stage as u32,
                    ),
                    entry,
                ));
            }
        }
        None
    }

    fn solve(&mut self, system: &mut System, condition: &Condition) -> Result<Vec<usize>, Option<Rc<Model>>> {
        let (situation, mut solver) = (&condition.situation, Solver::new(QUERY_WORK));
        situation.given.iter().for_each(|given| solver.assume(given.1));
        solver.assume(system.terms.not(condition.goal));
        let mut offered = vec![];
        for (entry, (scope, state)) in situation.known.iter().enumerate() {
            for fact in self.by_scope.get(scope).cloned().unwrap_or_default() {
                if self.entries[fact].is_believed && self.entries[fact].is_adopted {
                    offered.push(((fact, entry), self.meaning(system, fact, state)));
                }
            }
        }
        // The cheapest come first, so that a proof uses them if it can.
        offered.sort_by_key(|&((fact, _), _)| self.entries[fact].cost);
        let mut next: Vec<_> = offered
            .iter()
            .map(|offer| offer.0)
            .filter(|&(fact, _)| self.entries[fact].source != Source::Guess)
            .collect();
        let (mut assumed, mut result) = (vec![], Err(None));
        for _ in 0..MOST_ROUNDS {
            for (fact, entry) in next {
                solver.track(self.meaning(system, fact, &situation.known[entry].1));
                assumed.push((fact, entry));
            }
            let mut model = match solver.check(&mut system.terms) {
                Answer::Unsatisfiable(core) => {
                    #[cfg(test)]
                    {
                        let used: Vec<_> = core
                            .iter()
                            .map(|&at| self.meaning(system, assumed[at].0, &situation.known[assumed[at].1].1))
                            .collect();
                        crate::tests::note_query(system, condition, &used, solver.lemmas());
                    }
                    result = Ok(core.into_iter().map(|at| assumed[at].0).collect());
                    break;
                }
                Answer::Satisfiable(model) => model,
                Answer::Unknown => break,
            };
            let broken = offered.iter().find(|(offer, meaning)| {
                !assumed.contains(offer) && model.value(&system.terms, *meaning) != Some(1)
            });
            next = broken
                .map(|offer| offer.0)
                .or_else(|| self.guess(system, situation, &mut model, &assumed))
                .into_iter()
                .collect();
            if next.is_empty() {
                result = Err(Some(Rc::new(model)));
                break;
            }
        }
        self.work += 500 + QUERY_WORK - solver.work_left();
        result
    }
}

impl Oracle for Pool<'_> {
    fn holds(&mut self, system: &mut System, condition: &Condition) -> bool {
        if condition.goal == Term::TRUE || waived(condition.kind) {
            return true;
        }
        self.work += 50;
        let key = (condition.situation.clone(), condition.goal);
        let answers = self.answers.entry(key.clone()).or_default();
        let core = answers.cores.iter().find(|core| core.iter().all(|&fact| self.entries[fact].is_believed));
        let result = match (core, &answers.refuted) {
            (Some(core), _) => Ok(core.clone()),
            (None, Some(model)) => Err(model.clone()),
            (None, None) if self.work > self.most_work => Err(None),
            (None, None) => {
                self.queries += 1;
                (self.progress)(self.queries);
                let (result, answers) = (self.solve(system, condition), self.answers.entry(key).or_default());
                match &result {
                    Ok(core) => answers.cores.push(core.clone()),
                    Err(model) if !self.is_pruning => answers.refuted = Some(model.clone()),
                    Err(_) => {}
                }
                result
            }
        };
        for &fact in result.iter().flatten() {
            self.need(fact);
        }
        self.counterexample = result.as_ref().err().cloned().flatten();
        result.is_ok()
    }
}
