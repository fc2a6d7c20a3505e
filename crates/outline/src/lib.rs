//! Proof outlines of memory programs, for every value of their parameters.
//!
//! `guess` finds an outline, `conditions` checks it, and `explain` puts both into words. Only `conditions` and the
//! solver are trusted. `docs/outlines.md` describes the method.

mod conditions;
mod explain;
mod guess;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use busywait_lang::semantics::program::Place;
use busywait_lang::semantics::{Options, Program};
use busywait_lang::syntax::Diagnostic;
use busywait_solver::Model;

use conditions::{Checked, Claim, Fact, Kind, System};
pub use explain::{Disturbance, FactLine, Line, Outline, Row, WaitLine};
use guess::views::{self, Views};
use guess::{Failure, Guess, Source};

/// The views that are sampled of one instance, and how many instances there are at most.
const MOST_SAMPLES: usize = 3000;
const MOST_INSTANCES: usize = 12;
/// The written assertions of a program without parameters are tried on this many views, before the solver is asked.
const MOST_VIEWS: usize = 100_000;

/// A value for each parameter.
pub type Values = Vec<(String, i64)>;

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// Whether only the written assertions may be used.
    pub is_strict: bool,
    /// The limit on work, in the solver's units.
    pub work: u64,
    /// Is told how many conditions have been asked so far.
    pub progress: &'a dyn Fn(u64),
}

impl Default for Settings<'_> {
    fn default() -> Self {
        Self { is_strict: false, work: 300_000_000, progress: &|_| () }
    }
}

/// An outline, whole or not, and what it shows.
pub struct Attempt {
    system: System,
    is_strict: bool,
    /// Whether a lock of the program serves its waiters in some order. The outline is about plain locks.
    has_queues: bool,
    instances: Vec<Views>,
    guess: Guess,
    /// Present if the outline holds in every run, for all values of the parameters.
    checked: Option<Checked>,
}

/// What else an outline rules out, besides running for ever.
#[derive(Clone, Debug, Default)]
pub struct Safety {
    pub no_faults: bool,
    /// `None` if the program has no critical section.
    pub mutual_exclusion: Option<bool>,
    /// Each written invariant's name, and whether it was shown.
    pub invariants: Vec<(String, bool)>,
}

impl Safety {
    pub fn is_whole(&self) -> bool {
        self.no_faults
            && self.mutual_exclusion != Some(false)
            && self.invariants.iter().all(|invariant| invariant.1)
    }
}

fn system_of(program: &Program) -> Result<System, Vec<Diagnostic>> {
    Ok(System::new(Rc::new(
        program.lowered(Options { named_constants: true, ..program.options.for_proof() })?,
    )))
}

/// The written assertion that fails in some view of a program without parameters. `Err` if there are too many to tell.
pub fn broken_assertion(program: &Program) -> Result<Option<Diagnostic>, TooManyViews> {
    let mut system =
        system_of(program).ok().filter(|system| system.unsupported.is_none()).ok_or(TooManyViews)?;
    let views = views::views(&mut system, Model::default(), MOST_VIEWS);
    match &views.broken {
        Some(broken) => Ok(Some(explain::broken(&system, broken, true))),
        None => views.is_complete.then_some(None).ok_or(TooManyViews),
    }
}

#[derive(Clone, Copy, Debug)]
pub struct TooManyViews;

/// Looks for an outline of a memory program, and checks it. The errors are those of lowering it for a proof.
pub fn attempt(program: &Program, settings: Settings) -> Result<Attempt, Vec<Diagnostic>> {
    let system = system_of(program)?;
    let mut attempt = Attempt {
        system,
        is_strict: settings.is_strict,
        has_queues: !program.code.queues.is_empty(),
        instances: vec![],
        guess: Guess::default(),
        checked: None,
    };
    if attempt.system.unsupported.is_some() {
        return Ok(attempt);
    }
    let models = views::small_instances(&attempt.system, 3, MOST_INSTANCES);
    let most = if models.len() == 1 { 6 * MOST_SAMPLES } else { MOST_SAMPLES };
    attempt.instances =
        models.into_iter().map(|model| views::views(&mut attempt.system, model, most)).collect();
    if !settings.is_strict && attempt.instances.iter().any(|views| views.broken.is_some()) {
        return Ok(attempt);
    }
    attempt.guess = guess::guess(&mut attempt.system, &attempt.instances, settings);
    if attempt.guess.failures.is_empty() && !attempt.guess.is_out_of_work {
        let facts: Vec<Fact> = attempt.guess.facts.iter().map(|fact| fact.0.clone()).collect();
        match conditions::check(&mut attempt.system, &facts) {
            Ok(checked) => attempt.checked = Some(checked),
            Err(condition) => attempt.guess.failures.push(Failure { condition, fact: None, model: None }),
        }
    }
    // A written assertion may fail only in an instance that was not sampled.
    let is_written = |failure: &&Failure| {
        matches!(failure.fact, Some((_, Source::Assertion(_), _)))
            || matches!(failure.condition.kind, Kind::Passing(_))
    };
    if let Some(model) =
        attempt.guess.failures.iter().filter(is_written).find_map(|failure| failure.model.clone())
        && !settings.is_strict
        && !attempt.system.parameters.is_empty()
    {
        let mut model = Model::clone(&model);
        model.points = None;
        attempt.instances.push(views::views(&mut attempt.system, model, 4 * MOST_SAMPLES));
    }
    Ok(attempt)
}

impl Attempt {
    /// Whether every fair run ends or keeps making progress, for all values of the parameters.
    pub fn proves(&self) -> bool {
        self.checked.as_ref().is_some_and(Checked::terminates)
    }

    /// It needs the outline to hold, but not that the program terminates.
    pub fn safety(&self) -> Safety {
        let annotations = &self.system.program.annotations;
        let rules_out = |is_kind: fn(&Kind) -> bool| {
            self.checked.as_ref().is_some_and(|checked| !checked.open().iter().any(is_kind))
        };
        let invariants = annotations.properties.iter().filter_map(|property| {
            let fact = guess::invariant(property)?;
            // A lock that is handed straight to a waiter has states that a plain one has not.
            let is_lock = |place: &Place| self.system.program.code.variables[place.variable as usize].kind.is_lock();
            if self.has_queues && matches!(&fact.claim, Claim::Holds(expr) if expr.contains(&|part| part.accessed().is_some_and(is_lock))) {
                return Some((property.name.clone(), false));
            }
            Some((
                property.name.clone(),
                self.checked.is_some() && self.guess.facts.iter().any(|kept| kept.0 == fact),
            ))
        });
        Safety {
            no_faults: rules_out(|kind| matches!(kind, Kind::Fault(..))),
            mutual_exclusion: annotations
                .critical
                .map(|_| rules_out(|kind| matches!(kind, Kind::Exclusion(..)))),
            invariants: invariants.collect(),
        }
    }

    /// The values of the parameters in the states that broke a condition. The program may really be wrong for these.
    pub fn suspects(&self) -> Vec<Values> {
        let models =
            self.guess.failures.iter().chain(&self.guess.open).filter_map(|failure| failure.model.as_deref());
        models.filter_map(|model| self.values(&mut model.clone())).collect()
    }

    /// Values of the parameters, each at most `width - 1` above its least, the smallest first.
    pub fn least_values(&self, width: i64, most: usize) -> Vec<Values> {
        views::small_instances(&self.system, width, most)
            .iter_mut()
            .filter_map(|model| self.values(model))
            .collect()
    }

    fn values(&self, model: &mut Model) -> Option<Values> {
        let constants = self.system.program.code.constants.iter().zip(&self.system.constants);
        let parameters = constants.filter(|(constant, _)| constant.range.is_some());
        parameters
            .map(|(constant, &term)| Some((constant.name.clone(), model.value(&self.system.terms, term)?)))
            .collect()
    }

    /// The work that guessing took, in the solver's units.
    pub fn work(&self) -> u64 {
        self.guess.work
    }
}
