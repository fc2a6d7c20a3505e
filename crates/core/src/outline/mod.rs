//! The whole check of a memory program: its signals, its written assertions, and every value of its parameters.
//!
//! The crate `busywait-outline` finds and checks outlines. This module decides when to ask it, and adds what the
//! checks of single instances say.

mod instances;
mod prove;

use std::cell::Cell;

use busywait_outline::{Attempt, Settings, attempt, broken_assertion};
pub use busywait_outline::{Disturbance, FactLine, Line, Outline, Safety, Values, WaitLine};
pub use instances::{Wrong, set_values, values_in_words};
pub use prove::{Written, latex, prove, show, smt};

use crate::logic::{Mode, Provability};
use crate::needs;
use crate::semantics::Program;
use crate::signals::{self, Checked};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{DeclarationKind, MemoryModel};
use crate::words::{count, join};

/// What the check of a program with parameters says, beyond its result.
#[derive(Clone, Debug)]
pub struct Every {
    /// `every N ≥ 1`.
    pub scope: String,
    /// The values that were tried one by one and proved, if the proof for all of them failed.
    pub proved_for: Vec<Values>,
    /// The least values for which the proof is rejected.
    pub rejected_for: Option<Values>,
    /// The least values for which the program itself is wrong.
    pub wrong: Option<Wrong>,
}

impl Every {
    /// `proved for N = 1, 2, 3, but not for every N ≥ 1`.
    pub fn partly_proved(&self) -> String {
        let tried = match &self.proved_for[..] {
            [] => return format!("no proof was found for {}", self.scope),
            [first, ..] if first.len() == 1 => {
                let values: Vec<_> =
                    self.proved_for.iter().take(5).map(|values| values[0].1.to_string()).collect();
                format!("{} = {}", first[0].0, values.join(", "))
            }
            all => format!("{} of small values", count(all.len() as u64, "choice")),
        };
        format!("proved for {tried}, but not for {}", self.scope)
    }
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub checked: Checked,
    /// Present if an outline was checked, or should have been.
    pub safety: Option<Safety>,
    pub every: Option<Every>,
}

thread_local! {
    static ON_PROGRESS: Cell<fn(u64)> = const { Cell::new(|_| ()) };
}

/// The function is told how many conditions the present proof has asked so far.
pub fn on_progress(report: fn(u64)) {
    ON_PROGRESS.set(report);
}

fn try_outline(program: &Program, mode: Mode) -> Result<Attempt, Vec<Diagnostic>> {
    needs::solver();
    attempt(
        program,
        Settings { is_strict: mode == Mode::Strict, progress: &ON_PROGRESS.get(), ..Settings::default() },
    )
}

pub fn has_parameters(program: &Program) -> bool {
    program.code.constants.iter().any(|constant| constant.range.is_some())
}

/// Strict mode has always given such a program the result of its signals, and old links and scripts rely on that.
fn has_only_signals(program: &Program) -> bool {
    let annotations = &program.annotations;
    annotations.assertions.is_empty() && annotations.properties.is_empty() && !has_parameters(program)
}

fn plain(result: Provability, diagnostics: Vec<Diagnostic>) -> Checked {
    Checked { result, diagnostics, rejections: vec![], claim: None, views: 0 }
}

pub fn check(program: &Program, mode: Mode) -> Outcome {
    check_with(program, mode, signals::Options::default())
}

/// The options are for the checks of single instances.
pub fn check_with(program: &Program, mode: Mode, options: signals::Options) -> Outcome {
    if has_parameters(program) && !matches!(program.code.model, MemoryModel::Tso { .. }) {
        return for_every_value(program, mode, options);
    }
    let (mut checked, mut safety) = (signals::check_with(program, options), None);
    if mode == Mode::Strict && has_only_signals(program) {
        let message = "This program has no assertions, so strict mode has no outline to check. Only its signals were checked.";
        checked.diagnostics.push(Diagnostic::warning("no-outline", Default::default(), message));
        return Outcome { checked, safety, every: None };
    }
    let is_enough = mode == Mode::Default && program.annotations.assertions.is_empty();
    if is_enough || !checked.result.is_proved() {
        return Outcome { checked, safety, every: None };
    }
    needs::solver();
    let checked = match (mode == Mode::Default).then(|| broken_assertion(program)) {
        Some(Ok(None)) => checked,
        Some(Ok(Some(error))) => plain(Provability::Rejected, vec![error]),
        _ => match try_outline(program, mode) {
            Ok(attempt) if attempt.proves() => {
                safety = Some(attempt.safety());
                Checked {
                    diagnostics: attempt.warnings(),
                    claim: Some(claim(program, &attempt.safety())),
                    ..checked
                }
            }
            Ok(attempt) if attempt.errors().is_empty() => plain(Provability::Unknown, attempt.doubts()),
            Ok(attempt) => plain(Provability::Rejected, attempt.errors()),
            Err(errors) => plain(Provability::Unknown, errors),
        },
    };
    Outcome { checked, safety, every: None }
}

fn for_every_value(program: &Program, mode: Mode, options: signals::Options) -> Outcome {
    let mut every = Every { scope: scope(program), proved_for: vec![], rejected_for: None, wrong: None };
    let attempt = match try_outline(program, mode) {
        Ok(attempt) => attempt,
        Err(errors) => {
            return Outcome {
                checked: plain(Provability::Unknown, errors),
                safety: Some(Safety::default()),
                every: Some(every),
            };
        }
    };
    let safety = attempt.safety();
    let mut checked = if attempt.proves() {
        // Only the kernel can say "proved". It does so for the least values, which is also a second opinion.
        let least =
            attempt.least_values(1, 1).pop().and_then(|values| instances::instance(program, &values).ok());
        let checked = signals::check_with(
            least.as_ref().unwrap_or(program),
            signals::Options { advise: false, ..options },
        );
        if checked.result.is_proved() {
            Checked { diagnostics: attempt.warnings(), ..checked }
        } else {
            checked
        }
    } else {
        match (instances::first_rejected(program, &attempt, options, &mut every), attempt.errors()) {
            (Some(rejected), _) => rejected,
            (None, errors) if errors.is_empty() => plain(Provability::Unknown, attempt.doubts()),
            (None, errors) => plain(Provability::Rejected, errors),
        }
    };
    if !checked.result.is_proved() || !safety.is_whole() {
        every.wrong = instances::first_wrong(program, &attempt, every.rejected_for.as_ref());
    }
    // Only a bug can bring this about, and then the run is believed and the proof is not.
    if checked.result.is_proved() && every.wrong.as_ref().is_some_and(Wrong::refutes_proofs) {
        checked = plain(Provability::Unknown, vec![]);
    }
    // The search may have found a value that the solver's states did not point to.
    if checked.result == Provability::Unknown && every.wrong.as_ref().is_some_and(Wrong::diverges) {
        checked = instances::first_rejected(program, &attempt, options, &mut every).unwrap_or(checked);
    }
    if options.advise && every.rejected_for.is_some() && !every.wrong.as_ref().is_some_and(Wrong::diverges) {
        let offer = prove::signals_for_every_value(program, &attempt);
        checked.diagnostics.iter_mut().take(1).for_each(|first| first.fixes.extend(offer.clone()));
    }
    checked.claim = if checked.result.is_proved() {
        Some(claim(program, &safety))
    } else {
        safety_in_words(&safety, &every.scope)
    };
    Outcome { checked, safety: Some(safety), every: Some(every) }
}

/// `every N ≥ 1 and every K from 1 to N`.
fn scope(program: &Program) -> String {
    let parameters = program.source.ast.declarations.iter().filter_map(|declaration| {
        let DeclarationKind::Const { range: Some((low, high)), .. } = &declaration.kind else { return None };
        let (name, low) = (&declaration.name.text, program.one_line(low.span));
        Some(high.as_ref().map_or(format!("every {name} ≥ {low}"), |high| {
            format!("every {name} from {low} to {}", program.one_line(high.span))
        }))
    });
    join(&parameters.collect::<Vec<_>>(), " and ")
}

/// The properties that were shown, or those that were not.
fn properties(safety: &Safety, is_shown: bool) -> Vec<String> {
    let exclusion =
        safety.mutual_exclusion.filter(|&shown| shown == is_shown).map(|_| "mutual exclusion".to_string());
    let invariants = safety.invariants.iter().filter(|invariant| invariant.1 == is_shown);
    exclusion
        .into_iter()
        .chain(
            invariants
                .map(|invariant| format!("the invariant `{}`", invariant.0.trim_start_matches("invariant "))),
        )
        .collect()
}

/// What an outline shows of a program whose termination it does not show.
fn safety_in_words(safety: &Safety, scope: &str) -> Option<String> {
    let shown = properties(safety, true);
    (!shown.is_empty()).then(|| format!("The outline does show {}, for {scope}.", join(&shown, " and ")))
}

/// Just what a checked outline shows.
fn claim(program: &Program, safety: &Safety) -> String {
    let without = if program.code.has_progress { " without `progress`" } else { "" };
    let fixed = program.code.constants.iter().filter(|constant| constant.range.is_none());
    let fixed: Vec<_> = fixed
        .map(|constant| format!("{} = {}", constant.name, program.code.show(constant.ty, constant.value)))
        .collect();
    let start = match has_parameters(program) {
        true => format!("For {}, no", scope(program)),
        false if fixed.is_empty() => "No".into(),
        false => format!("For {}, no", join(&fixed, " and ")),
    };
    let mut text = format!("{start} fair run goes on for ever{without}");
    text += if safety.no_faults {
        ", and no run faults."
    } else {
        ". A fault also ends a run, and the proof does not rule out every fault."
    };
    let (shown, open) = (properties(safety, true), properties(safety, false));
    if !shown.is_empty() {
        text += &format!(" The proof also shows {}.", join(&shown, " and "));
    }
    if !open.is_empty() {
        text += &format!(" It does not show {}.", join(&open, " or "));
    }
    if program.annotations.properties.len() > safety.invariants.len() {
        text += " It says nothing about `finally` or `leadsto`.";
    }
    text
}
