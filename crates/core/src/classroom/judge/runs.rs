//! Goals whose answer is a run. Its moves are replayed on the exercise's own program.

use std::rc::Rc;

use super::{Judged, search, wrong};
use crate::classroom::Goal;
use crate::explore::diagram::Diagram;
use crate::explore::{Options, Truth};
use crate::logic::needs;
use crate::run::{Mode, Move, Run, bundle_in_words};
use crate::semantics::program::Op;
use crate::semantics::{Fairness, Outcome, Program, Scheduler, State, ThreadId};
use crate::words::{brief_list, count, sentence, thousands, threads_in_words};

const MOST_MOVES: usize = 5_000;
/// How many of a run's cycles are judged, besides the longest ones.
const SHORTEST_CYCLES: usize = 32;
/// How far [`nudge`] looks.
const NUDGE_STATES: usize = 2_000;
/// How far [`review`] follows the round-robin scheduler.
const PLAYED: usize = 200;

pub fn judge(goal: Goal, program: &Rc<Program>, moves: &[Move]) -> Judged {
    if moves.len() > MOST_MOVES {
        return Err(wrong(format!(
            "The run is over the limit of {} moves for an answer.",
            thousands(MOST_MOVES)
        )));
    }
    if goal == Goal::GhostSteps {
        return ghost_steps(program, moves);
    }
    let mut run = start(program, Mode::Plain)?;
    moves.iter().try_for_each(|&next| take(&mut run, next))?;
    let reason = match (goal, run.now().state.outcome) {
        (Goal::RunExits, Outcome::Exited) | (Goal::RunFaults, Outcome::Faulted) => return Ok(()),
        (Goal::RunLoopsFairly | Goal::RunLoopsUnfairly, Outcome::Running) => return loops(goal, &run),
        (Goal::RunExits, Outcome::Running) => "No thread has run `exit` yet.",
        (_, Outcome::Running) => {
            return Err(wrong(format!("No step has faulted yet. {}", nudge(&run)).trim_end()));
        }
        (Goal::RunFaults, _) => {
            return Err(wrong(format!("This run has ended without a fault. {}", nudge(&run)).trim_end()));
        }
        (_, Outcome::Exited) => "This run has ended with `exit`. Go back and try another order.",
        (_, Outcome::Faulted) => "This run has ended in a fault. Go back and try another order.",
        (_, Outcome::Finished) => "In this run every thread has ended. Go back and try another order.",
    };
    Err(wrong(reason))
}

/// Says whether a fault can still happen, and if not, from where it could. It says nothing if that is hard to tell.
fn nudge(run: &Run) -> String {
    let program = run.program();
    let mut states = vec![State::new(program)];
    for turn in run.past().iter().filter_map(|record| record.taken.turn()) {
        let mut state = states[states.len() - 1].clone();
        state.step(program, turn).expect("the run has taken this step");
        states.push(state);
    }
    // `Err` says whether all states were seen.
    let steps_to_fault = |state: &State| {
        let diagram = Diagram::new(program, state.clone(), NUDGE_STATES);
        let fault = diagram.nodes.iter().position(|node| node.state.outcome == Outcome::Faulted);
        fault.map(|node| diagram.path_to(node).len()).ok_or(diagram.is_whole())
    };
    match steps_to_fault(&run.now().state) {
        Ok(steps) => format!(
            "A fault is still possible: the shortest way from here takes {}.",
            count(steps as u64, "more step")
        ),
        Err(false) => String::new(),
        Err(true) => {
            let too_late = states.partition_point(|state| steps_to_fault(state) != Err(true));
            let back = count((states.len() - too_late.max(1)) as u64, "step");
            format!(
                "No order of steps from here leads to one. Go back at least {back}, and try another order."
            )
        }
    }
}

fn start(program: &Rc<Program>, mode: Mode) -> Judged<Run> {
    Run::new(program.clone(), mode).map_err(|refusal| wrong(refusal.message))
}

fn take(run: &mut Run, next: Move) -> Judged {
    let step = run.past().len();
    run.take(next).map_err(|error| wrong(sentence(&format!("step {step} cannot be taken: {error}"))))
}

/// Each earlier visit to the last state begins a cycle, and any of them may be the one that is meant.
fn loops(goal: Goal, run: &Run) -> Judged {
    let (program, last) = (run.program(), &run.now().state);
    let steps = run.past().iter().filter_map(|record| Some((record.taken.turn()?, record.progress)));
    let (turns, progress): (Vec<_>, Vec<_>) = steps.unzip();
    // States are compared whole: a run's fingerprints could be made to collide.
    let (mut state, mut visits) = (State::new(program), vec![]);
    for (index, &turn) in turns.iter().enumerate() {
        visits.extend((state == *last).then_some(index));
        state.step(program, turn).expect("the run has taken this step");
    }
    // A short cycle is the most likely to be unfair, and the longest without `progress` to be fair.
    let last_progress = progress.iter().rposition(|&is_progress| is_progress);
    let longest = visits.iter().find(|&&visit| Some(visit) > last_progress);
    let mut reason = "The run has not been in its present state before, so there is no cycle yet.".to_owned();
    for &start in visits.iter().rev().take(SHORTEST_CYCLES).chain(longest).chain(visits.first()) {
        let cycle = Fairness::of_cycle(program, last, &turns[start..]).expect("the run has taken this cycle");
        reason = match (goal == Goal::RunLoopsFairly, cycle.is_fair()) {
            (false, false) => return Ok(()),
            (false, true) => "This cycle is fair: every thread takes a step in it.".into(),
            (true, true) if !cycle.progress => return Ok(()),
            (true, true) => "This cycle is fair, but it runs a `progress`.".into(),
            (true, false) => {
                let why = why_unfair(program, last, &cycle);
                format!("This state has occurred before, but the cycle is unfair: {why}.")
            }
        };
    }
    Err(wrong(reason))
}

fn why_unfair(program: &Program, state: &State, cycle: &Fairness) -> String {
    let Fairness { starved, unflushed, overtaken, .. } = cycle;
    let threads_in_words = |ids: &[ThreadId]| {
        let names = ids.iter().map(|id| Some(format!("`{}`", program.thread_name(state.pool.get(id)?)?)));
        names
            .collect::<Option<Vec<_>>>()
            .map_or_else(|| threads_in_words(ids), |all| brief_list(&all, "more"))
    };
    let is_done =
        |id| state.pool.get(id).is_some_and(|it| matches!(program.node(it.position).op, Op::Done { .. }));
    if !starved.is_empty() {
        let advice =
            if starved.iter().any(is_done) { ". A thread at `done` needs one more step to end" } else { "" };
        format!("it has no step of {}{advice}", threads_in_words(starved))
    } else if !unflushed.is_empty() {
        format!("it never flushes the store buffer of {}", threads_in_words(unflushed))
    } else {
        format!("under strong fairness, {} must get past the wait", threads_in_words(overtaken))
    }
}

fn ghost_steps(program: &Rc<Program>, moves: &[Move]) -> Judged {
    let (mut run, needs) = (start(program, Mode::ByHand)?, needs(program));
    let under_way = |run: &Run| -> Vec<ThreadId> {
        let is_settled = |position| matches!(program.node(position).op, Op::Loop { .. } | Op::Exit);
        let pool = run.now().state.pool.iter();
        pool.filter(|(_, thread)| !is_settled(thread.position)).map(|(&id, _)| id).take(8).collect()
    };
    for (step, &next) in moves.iter().enumerate() {
        let left = under_way(&run);
        take(&mut run, next)?;
        let now = run.now();
        if now.state.outcome == Outcome::Exited && !left.is_empty() {
            let left = threads_in_words(&left);
            return Err(wrong(format!(
                "The `exit` at step {step} came too soon: it stopped {left}. Go back, and move the others first."
            )));
        }
        for id in [next.thread()].into_iter().chain(run.past()[step].forked) {
            let (Some(thread), Some(held)) = (now.state.pool.get(&id), now.held(id)) else { continue };
            if !needs.is_safe(thread.position, held) {
                let held = bundle_in_words(held);
                return Err(wrong(format!(
                    "Step {step} left thread {id} with {held}, which is not safe: it, or a thread that it forks, \
                     will be stuck for ever. Go back to before that step."
                )));
            }
        }
    }
    match &under_way(&run)[..] {
        [] => Ok(()),
        left => Err(wrong(format!("So far every bundle is safe. Continue with {}.", threads_in_words(left)))),
    }
}

pub fn review(goal: Goal, program: &Rc<Program>) -> Result<Vec<String>, String> {
    if let Some(why) = impossibility(goal, program) {
        return Err(format!("This goal cannot be met: {why}"));
    }
    let Ok(mut run) = start(program, Mode::Plain) else { return Ok(vec![]) };
    let mut moves = vec![];
    while let Some(turn) = run.scheduled(Scheduler::RoundRobin).filter(|_| moves.len() < PLAYED) {
        moves.push(turn.into());
        if run.take_turn(turn).is_err() {
            break;
        }
        if judge(goal, program, &moves).is_ok() {
            return Ok(vec![
                "Pressing Step again and again meets this goal, so students need to choose nothing.".into(),
            ]);
        }
    }
    Ok(vec![])
}

/// Why no run meets the goal, where that is easy to see.
fn impossibility(goal: Goal, program: &Rc<Program>) -> Option<String> {
    let lacks = |wanted: fn(&Op) -> bool| !program.code.nodes.iter().any(|node| wanted(&node.op));
    let is_not = |truth, options| search(program, options).is_some_and(|found| found.result != truth);
    let why = match goal {
        Goal::RunExits if lacks(|op| matches!(op, Op::Exit)) => "the program has no `exit`.",
        Goal::RunExits => {
            let found =
                search(program, Options { final_memories: true, cycles_only: true, ..Options::default() })?;
            (found.limit.is_none() && found.finals?.count == 0).then_some("no run reaches an `exit`.")?
        }
        Goal::RunFaults if is_not(Truth::Faults, Options::default()) => "no run of the program faults.",
        Goal::RunLoopsFairly
            if is_not(Truth::Diverges, Options { cycles_only: true, ..Options::default() }) =>
        {
            "no fair run of the program goes on for ever."
        }
        Goal::RunLoopsUnfairly if lacks(|op| matches!(op, Op::Fork(_))) => {
            "one thread alone cannot be starved."
        }
        Goal::GhostSteps => match Run::new(program.clone(), Mode::ByHand) {
            Err(refusal) => return Some(refusal.message),
            Ok(run) if needs(program).is_safe(program.code.entry, run.now().held(0)?) => return None,
            Ok(_) => "the first bundle is not safe, whatever is chosen.",
        },
        _ => return None,
    };
    Some(why.into())
}
