//! Replays a counterexample through the ordinary stepper, checks that it breaks its property, and says how.

use std::collections::BTreeSet;
use std::ops::Range;

use super::threads::{self, Wording};
use super::words;
use crate::explore::properties::{Asked, Condition, Questions};
use crate::explore::search::goal::Goal;
use crate::explore::{Question, Run, RunKind};
use crate::semantics::{CycleKind, Fairness, Lasso, Outcome, Program, State, Step, ThreadId, Turn};
use crate::words::{capital, large_count};

/// More than the steps of one macro-step.
const LAST_STEPS: usize = 1_024;

/// Panics if the run does not break the property.
pub fn explain(program: &Program, questions: &Questions, asked: &Asked, lasso: &Lasso) -> (Run, Wording) {
    crate::needs::mistakes();
    let mut replay = Replay { program, asked, lasso, state: State::new(program), taken: 0 };
    let conditions = |numbers: &Range<usize>| &questions.conditions[numbers.clone()];
    let (kind, wording) = match &asked.goal {
        Goal::NoFault => replay.fault(),
        Goal::Always(numbers) | Goal::Finally(numbers) => replay.violation(conditions(numbers)),
        Goal::Leadsto(numbers) => replay.unanswered(conditions(numbers)),
        Goal::DeadlockFreedom => replay.nobody_enters(),
        Goal::StarvationFreedom => replay.one_never_enters(),
        Goal::Progress => {
            while replay.step_of_stem().is_some() {}
            let without = if asked.question == Question::Progress { " without `progress`" } else { "" };
            replay.cycle(&format!("a fair run goes on for ever{without}"))
        }
    };
    (Run { kind, stem: lasso.stem[..replay.taken].to_vec(), cycle: lasso.cycle.clone() }, wording)
}

struct Replay<'a> {
    program: &'a Program,
    asked: &'a Asked,
    lasso: &'a Lasso,
    state: State,
    /// How many steps of the stem have been taken.
    taken: usize,
}

fn step(program: &Program, state: &mut State, turn: Turn) -> Step {
    state.step(program, turn).expect("a run that was found can be replayed")
}

impl Replay<'_> {
    fn step_of_stem(&mut self) -> Option<Step> {
        let turn = *self.lasso.stem.get(self.taken)?;
        self.taken += 1;
        Some(step(self.program, &mut self.state, turn))
    }

    /// Each step of the cycle with the state after it. The stem must have been taken.
    fn go_round(&self, mut visit: impl FnMut(&Step, &mut State)) {
        let mut state = self.state.clone();
        self.lasso.cycle.iter().for_each(|&turn| visit(&step(self.program, &mut state, turn), &mut state));
    }

    fn has_ended(&self) -> bool {
        matches!(self.state.outcome, Outcome::Exited | Outcome::Finished)
    }

    fn after_steps(&self) -> String {
        if self.taken == 0 {
            "At the start".into()
        } else {
            format!("After {}", large_count(self.taken, "step"))
        }
    }

    fn trying(&self) -> Vec<ThreadId> {
        self.state
            .pool
            .iter()
            .filter(|(_, thread)| self.program.code.is_trying(thread))
            .map(|it| *it.0)
            .collect()
    }

    fn fault(&mut self) -> (RunKind, Wording) {
        let last = std::iter::from_fn(|| self.step_of_stem()).last().expect("a fault takes a step");
        (RunKind::Fault, threads::fault(self.program, &self.state, &last, self.taken))
    }

    fn violation(&mut self, conditions: &[Condition]) -> (RunKind, Wording) {
        let (program, is_final) = (self.program, self.asked.question == Question::Finally);
        let broken = loop {
            let is_judged = !is_final || self.has_ended();
            let is_wrong = |it: &&Condition| it.value(&program.code, &mut self.state.memory) != Ok(true);
            if is_judged && let Some(broken) = conditions.iter().find(is_wrong) {
                break broken;
            }
            self.step_of_stem().filter(|step| step.fault.is_none()).expect("the run breaks the property");
        };
        if self.asked.question != Question::MutualExclusion {
            let when = if is_final {
                format!("{} the program ends, and", self.after_steps())
            } else {
                self.after_steps()
            };
            return (
                RunKind::Violation,
                words::violation(program, self.asked, &when, broken, &self.state.memory),
            );
        }
        (RunKind::Violation, threads::in_critical(program, &self.state, &self.after_steps()))
    }

    /// The conditions come in pairs, and the first of each pair should lead to the second.
    fn unanswered(&mut self, conditions: &[Condition]) -> (RunKind, Wording) {
        let (program, mut is_pending) = (self.program, vec![false; conditions.len() / 2]);
        loop {
            for (pair, is_pending) in conditions.chunks(2).zip(&mut is_pending) {
                match [0, 1].map(|side| pair[side].value(&program.code, &mut self.state.memory)) {
                    [Ok(cause), Ok(effect)] => *is_pending = (*is_pending || cause) && !effect,
                    [cause, _] => {
                        let (when, broken) = (self.after_steps(), &pair[usize::from(cause.is_ok())]);
                        let wording =
                            words::violation(program, self.asked, &when, broken, &self.state.memory);
                        return (RunKind::Violation, wording);
                    }
                }
            }
            if self.step_of_stem().is_none() {
                break;
            }
        }
        self.go_round(|_, state| {
            for (pair, is_pending) in conditions.chunks(2).zip(&mut is_pending) {
                *is_pending &= pair[1].value(&program.code, &mut state.memory) == Ok(false);
            }
        });
        let broken =
            is_pending.iter().position(|&is_pending| is_pending).expect("the run breaks the property");
        let (cause, effect) = words::leadsto_sides(program, self.asked, conditions[2 * broken].index);
        match self.lasso.cycle.is_empty() {
            true => self.ends(&format!("{cause} at some point, but the program ends before {effect} holds")),
            false => self.cycle(&format!("{cause} at some point, but {effect} never holds from then on")),
        }
    }

    fn nobody_enters(&mut self) -> (RunKind, Wording) {
        let mut is_pending = false;
        while let Some(step) = self.step_of_stem() {
            let tries = |thread| self.program.code.is_trying(thread);
            is_pending = match step.entered {
                true => self.state.pool.values().any(tries),
                false => is_pending || self.state.pool.get(&step.turn.thread).is_some_and(tries),
            };
        }
        self.go_round(|step, _| is_pending &= !step.entered);
        assert!(is_pending, "the run breaks deadlock freedom");
        if self.lasso.cycle.is_empty() {
            return self.ends(
                "a thread tries to enter the critical section, but the program ends before any thread enters",
            );
        }
        let who = match &self.trying()[..] {
            [] => "a thread was".into(),
            ids => format!(
                "{} {}",
                threads::names(self.program, &self.state, ids),
                threads::verb(ids, "is", "are")
            ),
        };
        self.cycle(&format!(
            "{who} trying to enter the critical section, but from then on no thread ever enters"
        ))
    }

    fn one_never_enters(&mut self) -> (RunKind, Wording) {
        let is_finite = self.lasso.cycle.is_empty();
        // A finite run's last macro-step ends the thread or the program.
        while let Some(&turn) = self.lasso.stem.get(self.taken) {
            let may_end = is_finite && self.lasso.stem.len() - self.taken <= LAST_STEPS;
            let before = may_end.then(|| (self.state.clone(), self.trying()));
            let step = self.step_of_stem().expect("there is a turn");
            let Some((before, mut trying)) = before else { continue };
            trying.retain(|&id| !(self.state.pool.contains_key(&id) || step.entered && id == turn.thread));
            if !trying.is_empty() {
                let (who, is) =
                    (threads::names(self.program, &before, &trying), threads::verb(&trying, "is", "are"));
                let ends =
                    if self.state.outcome == Outcome::Exited { "the program exits" } else { "it ends" };
                let summary = format!(
                    "{} {who} {is} still trying to enter the critical section, but {ends}.",
                    self.after_steps()
                );
                return (
                    RunKind::Ends,
                    (summary, vec![(self.program.node(step.position).span, ends.into())]),
                );
            }
        }
        let mut starving: BTreeSet<ThreadId> = self.trying().into_iter().collect();
        self.go_round(|step, _| _ = step.entered && starving.remove(&step.turn.thread));
        assert!(!starving.is_empty() && !is_finite, "the run breaks starvation freedom");
        let ids = Vec::from_iter(starving);
        let (who, is) = (threads::names(self.program, &self.state, &ids), threads::verb(&ids, "is", "are"));
        let enters = threads::verb(&ids, "enters", "enter");
        self.cycle(&format!("{who} {is} trying, but never {enters} the critical section"))
    }

    fn ends(&self, what: &str) -> (RunKind, Wording) {
        assert!(self.has_ended(), "the run ends the program");
        let places = self.asked.span.map(|span| (span, "the program ends too soon for this".into()));
        let summary = format!("In a run of {}, {what}.", large_count(self.taken, "step"));
        (RunKind::Ends, (summary, places.into_iter().collect()))
    }

    fn cycle(&self, what: &str) -> (RunKind, Wording) {
        let Self { program, state, lasso, asked, .. } = self;
        let fairness = Fairness::of_cycle(program, state, &lasso.cycle).expect("a counterexample is a cycle");
        assert!(fairness.is_fair(), "a counterexample is fair");
        assert!(asked.goal != Goal::Progress || !fairness.progress, "a counterexample makes no progress");
        let (sentences, places) = threads::in_cycle(program, state, &lasso.cycle);
        let mut summary = format!("{}: {what}. {sentences}", capital(fairness.kind.name()));
        if fairness.kind != CycleKind::Starvation
            && self.trying().len() == 1
            && threads::one_stays_out(program, state)
        {
            summary += " A thread may stay in its noncritical section for ever, so the others must not need it to move.";
        }
        (RunKind::Cycle(fairness.kind), (summary, places))
    }
}
