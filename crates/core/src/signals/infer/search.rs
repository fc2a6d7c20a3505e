//! Chooses among the guesses. A signal that keeps the rules never spoils a proof, so it tries many at once,
//! drops those that break a rule, and at last those that are not needed.

use std::cell::Cell;

use busywait_kernel::certificate::Bag;

use super::candidates::Guesser;
use super::conditions::conditions;
use super::samples::Samples;
use super::{Annotated, levels, owing};
use crate::semantics::Program;
use crate::semantics::program::{
    Annotations, Expr, Meaning, Mentions, Options, Owing, Signal, SignalLevel, Type, Variable, VariableKind,
};
use crate::signals::views::budget::Budget;
use crate::signals::views::closure::{Abstraction, Views};
use crate::signals::views::decide::least_slice;
use crate::signals::views::loops::graph::Graph;
use crate::signals::views::meaning::{Annotation, Breach, Halt};
use crate::syntax::Span;
use crate::syntax::ast::MemoryModel;

/// A variable that no branch depends on is worth keeping only if it takes at most this many values.
const FEW_VALUES: u64 = 16;
/// Work that is not worth saving.
const SMALL_WORK: u64 = 500_000;

/// It also guesses from `ghosts`. `hopeless` is set to the last command that no guess could justify.
pub fn search(
    program: &Program,
    samples: &Samples,
    ghosts: &Bag,
    budget: &Budget,
    hopeless: &Cell<Option<Span>>,
) -> Option<Vec<Annotated>> {
    // With one access a step, a condition is in pieces. The declared variables are the same in every model.
    let model = if program.code.model == MemoryModel::Accesses {
        Some(MemoryModel::Statements)
    } else {
        program.options.model
    };
    let conditions = conditions(&program.lowered(Options { model, ..program.options.clone() }).ok()?);
    let code = &program.code;
    let guesser = Guesser { code, samples, conditions: &conditions };
    let fitter = owing::Fitter { program, samples, budget };
    let mut pool: Vec<Annotated> = own_signals(program)
        .filter_map(|own| if own.signal.built_in.is_some() { Some(own) } else { fitter.fit(own) })
        .collect();
    let mut tried: Vec<Signal> = program.annotations.signals.clone();
    let mut fitted = |signals: Vec<Signal>| -> Vec<Annotated> {
        let is_new = |signal: &Signal| {
            let is_new = tried.iter().all(|old| !is_same(old, signal));
            tried.extend(is_new.then(|| signal.clone()));
            is_new
        };
        signals
            .into_iter()
            .filter(is_new)
            .filter_map(|signal| fitter.fit(Annotated { signal, owing: vec![], original: None }))
            .collect()
    };
    let relevant = least_slice(program, Bag::default())?.variables;
    let mut search =
        Search { program, budget, hopeless, most_work: 0, tests: &[], variables: relevant.clone() };

    // The simplest proofs come first: each round adds guesses, or lets levels depend on more.
    for round in 0.. {
        let before = pool.len();
        let guesses = match round {
            0 => vec![],
            1 => guesser.of_conditions().into_iter().chain(fitter.exit()).collect(),
            2 => {
                [guesser.flags(&relevant, |ty| ty == Type::Boolean), guesser.counts(&relevant.union(ghosts))]
                    .concat()
            }
            3 => guesser.stages(&relevant.union(ghosts)),
            4 => guesser.of_pairs(&relevant),
            5 => {
                let guessed = pool.iter().position(|it| it.original.is_none()).unwrap_or(pool.len());
                pool.splice(guessed..guessed, fitter.turns());
                search.tests = &conditions;
                vec![]
            }
            6 => guesser.flags(&relevant, |ty| ty != Type::Boolean),
            7 if ghosts.is_empty() => {
                let is_narrow =
                    |it: &Variable| it.high.abs_diff(it.low) < FEW_VALUES || it.kind == VariableKind::Ghost;
                let narrow: Bag =
                    (0..).zip(&code.variables).filter(|(_, it)| is_narrow(it)).map(|(id, _)| id).collect();
                let more = Some(narrow.minus(&relevant)).filter(|more| !more.is_empty())?;
                search.variables = relevant.union(&more);
                [guesser.flags(&more, |_| true), guesser.counts(&more), guesser.stages(&more)].concat()
            }
            _ => break,
        };
        pool.extend(fitted(guesses));
        // Until counts bound the counters, the views may be far more than they need to be.
        search.most_work =
            budget.left() / if round < 2 && !program.annotations.has_written_signals() { 16 } else { 3 };
        let is_new = pool.len() > before || matches!(round, 5 | 7) || (round == 0 && !pool.is_empty());
        if !is_new || (round < 2 && !ghosts.is_empty()) {
            continue;
        }
        let start = budget.work();
        let proof = search.prove(pool.clone(), true);
        let work = budget.work() - start;
        match proof {
            Some(proof) => return Some(Search { most_work: 2 * work + SMALL_WORK, ..search }.trimmed(proof)),
            // More guesses would not make the views fewer.
            None if work >= search.most_work && round >= 2 => break,
            None => {}
        }
    }
    None
}

/// The signals that the program has, each as if it were the only one.
pub fn own_signals(program: &Program) -> impl Iterator<Item = Annotated> {
    (0..).zip(&program.annotations.signals).map(|(number, signal)| {
        let clauses = program
            .annotations
            .handovers
            .iter()
            .flat_map(|(&body, all)| all.iter().map(move |it| (body, it)));
        let owing = clauses
            .filter(|(_, it)| it.signal == number)
            .map(|(body, it)| (body, Owing { signal: 0, ..it.clone() }));
        Annotated { signal: signal.clone(), owing: owing.collect(), original: Some(number) }
    })
}

fn is_same(left: &Signal, right: &Signal) -> bool {
    let ranges = |signal: &Signal| signal.indices.iter().map(|it| (it.low, it.high)).collect::<Vec<_>>();
    let is_exit = |signal: &Signal| matches!(signal.level, SignalLevel::Top);
    left.meaning == right.meaning
        && ranges(left) == ranges(right)
        && (left.meaning != Meaning::Never || is_exit(left) == is_exit(right))
}

struct Search<'a> {
    program: &'a Program,
    budget: &'a Budget,
    hopeless: &'a Cell<Option<Span>>,
    /// For one set of views.
    most_work: u64,
    /// What a level may depend on.
    tests: &'a [Expr],
    /// What the views keep.
    variables: Bag,
}

impl Search<'_> {
    /// The signals with levels that prove the program. With `may_drop` it leaves out those that break a rule.
    fn prove(&self, mut signals: Vec<Annotated>, may_drop: bool) -> Option<Vec<Annotated>> {
        loop {
            let mut views = self.views(&signals)?;
            let outcome = views.grow(u64::MAX).map(|_| self.levels(&views, &signals));
            self.budget.spend(views.signals.budget.work() as usize).ok()?;
            let culprit = match outcome {
                Ok(levels) => {
                    signals.iter_mut().zip(levels?).for_each(|(it, level)| it.signal.level = level);
                    return Some(signals);
                }
                Err((Halt::Breach(breach), _)) if may_drop => match *breach {
                    Breach::GivesUnowed { signal, .. } => signal,
                    Breach::EndsOwing(owed) => views.signals.declaration(owed.members().last()?),
                    Breach::SetsUnowed { member, .. }
                    | Breach::Faults(Annotation::Meaning(member) | Annotation::Level(member), _)
                    | Breach::Negative(Annotation::Meaning(member), _) => views.signals.declaration(member),
                    _ => return None,
                },
                Err(_) => return None,
            };
            signals.remove(culprit as usize).signal.built_in.is_none().then_some(())?;
        }
    }

    /// Tries to do without each guess, the least likely first.
    fn trimmed(&self, mut proof: Vec<Annotated>) -> Vec<Annotated> {
        for at in (0..proof.len()).rev() {
            if proof[at].original.is_none() {
                let mut fewer = proof.clone();
                fewer.remove(at);
                for it in &mut fewer {
                    if let Some(original) = it.original {
                        it.signal.level = self.program.annotations.signals[original as usize].level.clone();
                    } else if let SignalLevel::Written(level) = &mut it.signal.level {
                        *level = 0.into();
                    }
                }
                proof = self.prove(fewer, false).unwrap_or(proof);
            }
        }
        proof
    }

    fn views(&self, signals: &[Annotated]) -> Option<Views> {
        let mut annotations = Annotations::default();
        for (number, Annotated { signal, owing, .. }) in (0..).zip(signals) {
            annotations.signals.push(signal.clone());
            for (body, clause) in owing {
                annotations
                    .handovers
                    .entry(*body)
                    .or_default()
                    .push(Owing { signal: number, ..clause.clone() });
            }
        }
        let program = Program { annotations, ..self.program.clone() };
        self.budget.spend(200 * program.code.nodes.len()).ok()?;
        let tested: Bag = self.tests.iter().flat_map(|test| Mentions::of(test).variables).collect();
        let slice = least_slice(&program, self.variables.union(&tested))?;
        Views::new(
            &program,
            Abstraction { slice: Some(slice), shares_views: true },
            self.most_work.min(self.budget.left()),
        )
    }

    fn levels(&self, views: &Views, signals: &[Annotated]) -> Option<Vec<SignalLevel>> {
        let is_written = signals.iter().map(|it| it.original.is_some()).collect();
        let fitter = levels::Fitter { views, graph: &Graph::of(views).ok()?, tests: self.tests, is_written };
        let hopeless = fitter.hopeless();
        self.hopeless.set(hopeless.map(|view| self.program.node(views.private(view).thread.position).span));
        if hopeless.is_some() { None } else { fitter.fit() }
    }
}
