//! What could not be shown, with a state that shows why, and what to add.

use busywait_lang::semantics::Position;
use busywait_lang::semantics::program::{Meaning, Signal};
use busywait_lang::syntax::{Diagnostic, LineIndex, Severity, Span};
use busywait_solver::Model;

use super::print::Printer;
use crate::Attempt;
use crate::conditions::{Claim, Fault, Kind, System, Unsupported};
use crate::guess::views::{Broken, View};
use crate::guess::{Failure, Source, needs_assertion};

/// More messages than this help nobody.
const MOST_MESSAGES: usize = 6;

fn line(system: &System, place: Position) -> u32 {
    LineIndex::new(&system.program.source.text).line(system.program.node(place).span.start)
}

fn code(text: &str, otherwise: &str) -> String {
    if text.is_empty() { otherwise.into() } else { format!("`{text}`") }
}

/// Memory, and what each thread holds. `second` introduces the second thread.
fn describe(system: &System, views: &[View], [first, second]: [&str; 2]) -> String {
    let memory = views.first().map_or(String::new(), |view| Printer::new(system, None).memory(view));
    let threads = views.iter().filter(|view| view.scope.is_some()).zip([first, second]).map(|(view, who)| {
        let ([locals, owed], line) = (
            Printer::new(system, view.scope).thread(view),
            view.scope.map_or(0, |place| line(system, place)),
        );
        let has = if locals.is_empty() { String::new() } else { format!(" has `{locals}`, and") };
        format!(" {who}, at line {line},{has} owes {}.", code(&owed, "nothing"))
    });
    format!("{}.{}", code(&memory, "any memory"), threads.collect::<String>())
}

/// A written assertion or invariant that is not kept true. `is_real` says that the state is one of the program's views.
fn not_kept(
    system: &System,
    (span, place): (Span, Option<Position>),
    broken: &Broken,
    is_real: bool,
) -> Diagnostic {
    let program = &system.program;
    let noun = if place.is_some() { "assertion" } else { "invariant" };
    let what = match &broken.claim {
        Some(Claim::Owes(signal, _)) => {
            format!("what this `obs` says about `{}`", system.signals[*signal as usize].name)
        }
        Some(claim) => format!("`{}`", Printer::new(system, place).claim(claim)),
        None => format!("this {noun}"),
    };
    let (fails, people) = (
        if is_real { "does not always hold" } else { "does not follow" },
        ["This thread", "The other thread"],
    );
    let diagnostic = match broken.kind {
        Kind::Interference(step) => {
            let message = format!(
                "Another thread can break {what}, by running `{}` at line {}.",
                program.command(step),
                line(system, step)
            );
            Diagnostic::error("unstable", span, message)
                .label(program.node(step).span, "another thread takes this step")
        }
        Kind::Step(step) | Kind::Fork(step) => {
            let message =
                format!("After `{}` at line {}, {what} {fails}.", program.command(step), line(system, step));
            Diagnostic::error("not-established", span, message)
                .label(program.node(step).span, "after this step")
        }
        _ => Diagnostic::error(
            "not-established",
            span,
            format!("At the start of the program, {what} does not hold."),
        ),
    };
    let mut state = if broken.before.is_empty() {
        String::new()
    } else {
        format!("Before the step, take {}", describe(system, &broken.before, people))
    };
    if let Some(after) = &broken.after {
        let printer = Printer::new(system, after.scope);
        let [locals, owed] = printer.thread(after);
        let values = [printer.memory(after), locals]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(", ");
        let owes = if matches!(broken.claim, Some(Claim::Owes(..))) {
            format!(", and the thread owes {}", code(&owed, "nothing"))
        } else {
            String::new()
        };
        state += &format!(
            "{} {}{owes}.",
            if state.is_empty() { "There we have" } else { " After it we have" },
            code(&values, "no variables")
        );
    }
    let advice = match (broken.kind, is_real) {
        (Kind::Interference(_), true) => "An assertion must stay true while its thread stands still and others move. Say less, for example with `<=` in place of `==`.".into(),
        (Kind::Interference(_), false) => "If this state can occur, say less here. If it cannot, rule it out in one of the two threads' assertions, or with an `invariant`.".into(),
        (Kind::Start, _) | (_, true) => format!("Change the {noun} so that it holds in this state."),
        _ if matches!(broken.claim, Some(Claim::Owes(..))) => "If this state can occur, write in `obs` what the thread owes after the step. If it cannot, add a fact that rules it out to the assertion before the step.".into(),
        _ => "If this state can occur, say less here. If it cannot, rule it out in the assertion before the step, or with an `invariant`.".into(),
    };
    Diagnostic { hints: [state, advice].into_iter().filter(|hint| !hint.is_empty()).collect(), ..diagnostic }
}

pub fn broken(system: &System, broken: &Broken, is_real: bool) -> Diagnostic {
    let assertion = &system.program.annotations.assertions[broken.assertion];
    let fact = assertion
        .facts
        .iter()
        .find(|fact| matches!(&broken.claim, Some(Claim::Holds(expr)) if *expr == fact.0));
    let span = fact.map_or(assertion.span, |fact| fact.1);
    let diagnostic = not_kept(system, (span, Some(assertion.position)), broken, is_real);
    let Some(Claim::Owes(number, _)) = broken.claim else { return diagnostic };
    let Signal { name, indices, .. } = &system.program.annotations.signals[number as usize];
    let mut owed = assertion.owed.iter().flatten();
    if indices.is_empty() || !owed.any(|owing| owing.signal == number && owing.indices.is_empty()) {
        return diagnostic;
    }
    diagnostic
        .hint(format!("With no index, `{name}` is the whole family. For one member, write `{name}[…]`."))
}

impl Attempt {
    /// The states in a failure's model: those of the threads, or else just memory.
    fn views_of(&self, failure: &Failure) -> Vec<View> {
        let Some(mut model) = failure.model.as_deref().cloned() else { return vec![] };
        let (known, system) = (&failure.condition.situation.known, &self.system);
        let states = known.iter().filter(|(scope, _)| scope.is_some() || known.len() == 1);
        states.filter_map(|(scope, state)| View::capture(system, &mut model, *scope, state)).collect()
    }

    fn diagnose(&self, failure: &Failure) -> Diagnostic {
        let (system, program, kind) = (&self.system, &self.system.program, failure.condition.kind);
        let capture =
            |scope, state| View::capture(system, &mut Model::clone(failure.model.as_ref()?), scope, state);
        let mut unkept =
            Broken { assertion: 0, claim: None, kind, before: self.views_of(failure), after: None };
        if let Some((fact, _, state)) = &failure.fact {
            (unkept.claim, unkept.after) = (Some(fact.claim.clone()), capture(fact.scope, state));
        }
        match (failure.fact.as_ref().map(|fact| fact.1), kind) {
            (Some(Source::Assertion(assertion)), _) => {
                return broken(system, &Broken { assertion, ..unkept }, false);
            }
            (Some(Source::Invariant(number)), _) => {
                return not_kept(system, (program.annotations.properties[number].span, None), &unkept, false);
            }
            (_, Kind::Passing(assertion)) => {
                let kind = unkept.before.first().and_then(|view| view.scope).map_or(Kind::Start, Kind::Step);
                return broken(system, &Broken { assertion, kind, ..unkept }, false);
            }
            _ => {}
        }
        let (code, span, claim) = self.statement(kind);
        let mut diagnostic =
            Diagnostic::error(code, span, format!("The outline does not show that {claim}."));
        if let Kind::Exclusion(_, second) = kind {
            diagnostic = diagnostic.label(program.node(second).span, "another thread may be here");
        }
        if unkept.before.is_empty() {
            let values = failure
                .model
                .as_ref()
                .and_then(|model| self.values(&mut Model::clone(model)))
                .unwrap_or_default();
            let values: Vec<_> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            return match failure.model {
                None => diagnostic.hint("The solver gave up on this condition. It knows little about products, divisions and bits."),
                Some(_) if values.is_empty() => diagnostic,
                Some(_) => diagnostic.hint(format!("Try `{}`.", values.join(", "))),
            };
        }
        let mut second = "Another thread";
        if let Kind::Waits(_) = kind {
            // The last state is the one whose obligations were compared.
            let last = unkept.before.pop().filter(|last| {
                unkept.before.first().is_none_or(|first| !last.owed.is_empty() && last.owed != first.owed)
            });
            unkept.before.truncate(1);
            unkept.before.extend(last);
            second = "Later in the loop the same thread";
        }
        let state =
            format!("It allows this state: {}", describe(system, &unkept.before, ["The thread", second]));
        diagnostic.hint(state).hint(match kind {
            Kind::Waits(_) if self.is_strict => "If that state cannot occur, rule it out in the loop's assertions or with an `invariant`. If it can, change the signals or their levels.",
            Kind::Waits(_) => "If that state cannot occur, say why in an assertion before the wait or in an `invariant`. A `ghost var` can record what the program's own variables do not. If it can occur, change the signals or their levels.",
            Kind::Fault(_, Fault::Range(_)) if !self.is_strict => "If that state cannot occur, rule it out with an assertion or an `invariant`. If each thread raises a counter once, a signal such as `signal left counts N - counter`, which each of them owes, does that.",
            _ if self.is_strict => "If that state cannot occur, the assertion before this step says too little. Add a fact that rules the state out, there or in an `invariant`.",
            _ => "If that state cannot occur, rule it out with an assertion or an `invariant`. A `ghost var` can record what the program's own variables do not.",
        })
    }

    /// The code of a broken condition, its place, and what it says.
    pub(super) fn statement(&self, kind: Kind) -> (&'static str, Span, String) {
        let program = &self.system.program;
        let (at, signal) =
            (|place| program.node(place).span, |signal: u32| &self.system.signals[signal as usize]);
        let variable = |variable: u32| &program.code.variables[variable as usize].name;
        match kind {
            Kind::Declaration(span) => ("bad-range", span, "this size, range and first value are always valid".into()),
            Kind::Start => ("not-established", Span::default(), "it holds at the start".into()),
            Kind::Step(place) => ("not-established", at(place), "it holds after this step".into()),
            Kind::Fork(place) => ("not-established", at(place), "it holds in the new thread".into()),
            Kind::Interference(place) => ("unstable", at(place), "it survives this step of another thread".into()),
            Kind::Passing(number) => ("not-established", program.annotations.assertions[number].span, "this assertion holds".into()),
            Kind::InitialOwing(body) => {
                let span = program.annotations.owing(body).first().map(|owing| owing.span).unwrap_or_default();
                ("gives-unowed", span, "there are enough obligations at the start for this `owing`".into())
            }
            Kind::Unowned(number) => ("ends-owing", signal(number).span, format!("all of `{}` is owed by some thread at the start", signal(number).name)),
            Kind::SignalFaults(number) => ("signal-faults", signal(number).span, format!("`{}` never faults, and never has a count below 0", signal(number).name)),
            Kind::GhostFault(place) => ("signal-faults", at(place), "this ghost code never faults".into()),
            Kind::SetsUnowed(place, number) => {
                let Signal { name, indices, meaning, .. } = &program.annotations.signals[number as usize];
                let owed = match meaning {
                    Meaning::Means(_) if indices.is_empty() => format!("`{name}` whenever this step sets it"),
                    Meaning::Means(_) => format!("each member of `{name}` that this step sets"),
                    _ => format!("each obligation of `{name}` that this step uses up"),
                };
                ("sets-unowed", at(place), format!("the thread owes {owed}"))
            }
            Kind::GivesUnowed(place) => ("gives-unowed", at(place), "this fork hands over only what its thread owes".into()),
            Kind::EndsOwing(place, number) => ("ends-owing", at(place), format!("the thread owes nothing of `{}` when it ends", signal(number).name)),
            Kind::ForkInLoop(place) => ("fork-in-loop", at(place), "this fork, which is in a loop, is never reached".into()),
            Kind::Fault(place, fault) => ("fault-not-ruled-out", at(place), match fault {
                Fault::Assertion if program.node(place).rule.is_some() => "the mutex is held here".into(),
                Fault::Assertion => "this `assert` holds".into(),
                Fault::Index(array) if !program.code.variables[array as usize].kind.is_shown() => "this thread exists".into(),
                Fault::Index(array) => format!("the index stays inside `{}`", variable(array)),
                Fault::Range(cell) => format!("`{}` stays in its range", variable(cell)),
                Fault::Division => "this never divides by 0".into(),
                Fault::Shift => "this shifts by 0 to 63 places".into(),
                Fault::EmptyChoice => "there is always something to choose from".into(),
            }),
            Kind::Exclusion(place, _) => ("exclusion-not-shown", at(place), "no other thread is in a critical section while one is here".into()),
            Kind::Monotone(place) => ("unjustified-loop", at(place), "this step moves a variable only one way, towards a bound".into()),
            Kind::Impossible(place) => ("unjustified-loop", at(place), "this step cannot be repeated for ever".into()),
            Kind::Waits(place) => ("unjustified-loop", at(place), "this loop goes on only while a signal is unset whose level is below all that the thread owes".into()),
        }
    }

    fn diagnose_all<'a>(
        &self,
        failures: impl Iterator<Item = &'a Failure>,
        severity: Severity,
    ) -> Vec<Diagnostic> {
        let mut diagnostics: Vec<Diagnostic> = vec![];
        for diagnostic in failures.map(|failure| Diagnostic { severity, ..self.diagnose(failure) }) {
            let is_repeated = diagnostics.iter().any(|seen| {
                seen.span == diagnostic.span
                    && (seen.message == diagnostic.message || severity == Severity::Error)
            });
            diagnostics.extend((!is_repeated).then_some(diagnostic));
        }
        diagnostics
    }

    fn is_about_safety(&self, failure: &Failure) -> bool {
        let is_invariant = matches!(failure.fact, Some((_, Source::Invariant(_), _)));
        matches!(failure.condition.kind, Kind::Fault(..) | Kind::Exclusion(..))
            || (is_invariant && !self.is_strict)
    }

    fn obstacles(&self) -> impl Iterator<Item = &Failure> {
        self.guess.failures.iter().chain(&self.guess.open).filter(|failure| !self.is_about_safety(failure))
    }

    /// What is certainly wrong with the written outline: an assertion that fails in a view, or any gap in strict mode.
    pub fn errors(&self) -> Vec<Diagnostic> {
        if !self.is_strict {
            return self
                .instances
                .iter()
                .find_map(|views| Some(broken(&self.system, views.broken.as_ref()?, true)))
                .into_iter()
                .collect();
        }
        let (program, failures) =
            (&self.system.program, || self.obstacles().filter(|failure| failure.model.is_some()));
        let is_missing = |&place: &Position| {
            needs_assertion(program, place)
                && program.annotations.assertions.iter().all(|one| one.position != place)
        };
        let mut missing: Vec<_> = failures()
            .flat_map(|failure| &failure.condition.situation.known)
            .filter_map(|known| known.0)
            .filter(is_missing)
            .collect();
        // A gap that no condition has met yet would be the next error.
        if !missing.is_empty() {
            missing.extend(self.system.places.iter().copied().filter(is_missing));
        }
        missing.sort_unstable();
        missing.dedup();
        let missing = missing.into_iter().map(|place| {
            Diagnostic::error("missing-assertion", program.node(place).span, "This command has no assertion before it, so a strict proof knows nothing here.")
                .hint("Write what the thread owes and knows, as in `{obs(s) * x == 0}`. If it owes nothing, write `{obs()}`.")
        });
        let explained = failures().filter(|failure| {
            !failure
                .condition
                .situation
                .known
                .iter()
                .filter_map(|known| known.0)
                .any(|place| is_missing(&place))
        });
        // A mistake at one step spoils the later ones, and a broken rule spoils the assertion after its step.
        let mut explained: Vec<_> = explained.collect();
        explained
            .sort_by_key(|failure| (self.statement(failure.condition.kind).1.start, failure.fact.is_some()));
        let mut errors: Vec<_> =
            self.diagnose_all(explained.into_iter(), Severity::Error).into_iter().chain(missing).collect();
        errors.truncate(MOST_MESSAGES);
        errors
    }

    /// Why termination was not shown, as warnings. It is empty if it was.
    pub fn doubts(&self) -> Vec<Diagnostic> {
        if let Some(Unsupported(span, what)) = self.system.unsupported {
            return vec![Diagnostic::warning("limit", span, format!("An outline cannot yet follow {what}."))];
        }
        let mut doubts = if self.guess.is_out_of_work {
            vec![]
        } else {
            self.diagnose_all(self.obstacles().take(MOST_MESSAGES), Severity::Warning)
        };
        if doubts.is_empty() && !self.proves() {
            let warning = Diagnostic::warning(
                "limit",
                Span::default(),
                "The search for an outline reached its limit on work.",
            );
            doubts.push(warning.hint("Written assertions and invariants leave less to search for."));
        }
        doubts.retain(|_| !self.proves());
        doubts
    }

    /// A warning for each fault, invariant and critical section that a checked outline leaves open.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let Some(checked) = &self.checked else { return vec![] };
        let model =
            |kind: Kind| self.guess.open.iter().find(|failure| failure.condition.kind == kind).cloned();
        let blank = |kind| Failure {
            condition: crate::conditions::Condition {
                kind,
                situation: Default::default(),
                goal: false.into(),
            },
            fact: None,
            model: None,
        };
        let mut open: Vec<_> =
            checked.open().iter().map(|&kind| model(kind).unwrap_or_else(|| blank(kind))).collect();
        open.extend(self.guess.open.iter().filter(|failure| failure.fact.is_some()).cloned());
        self.diagnose_all(open.iter(), Severity::Warning)
    }
}
