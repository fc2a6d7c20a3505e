//! A macro-step: steps of one thread that the search takes as one.
//!
//! It runs up to and including the first step that others could notice: one that touches a racy cell (see
//! [`super::races`]), fills or empties its store buffer, forks or exits. Then it takes the local steps that follow.
//! A local step touches no cell that can change, so it commutes with every step of another thread, and taking it at
//! once changes no answer. Once IDs are forgotten, that includes a fork, a write into the store buffer, and the end
//! of a thread that is not trying. A choice always starts a macro-step.
//!
//! The cells that a property reads count as racy, so a macro-step hides no state that a property could tell apart.

use super::loops::Loops;
use super::recorder::{Recorder, Tripwire};
use crate::explore::layout::Layout;
use crate::explore::search::budget::Cutoff;
use crate::explore::search::space::FLUSH;
use crate::limits;
use crate::semantics::program::Op;
use crate::semantics::{Code, PoolChange, Position, Stall, Stop, Thread, ThreadStep, step_thread};
use crate::syntax::ast::MemoryModel;

/// What a call of the stepper costs beyond its operations, in the search's units of work.
const STEP_COST: usize = 2;
const OPERATIONS_PER_UNIT: usize = 4;

/// What the rules for a macro-step need to know about the program.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub code: &'a Code,
    pub loops: &'a Loops,
    /// Whether it matters when exactly a thread starts trying: it or the program may end before it enters.
    pub notices_trying: bool,
    pub most_steps: usize,
}

#[derive(Default)]
pub struct MacroStep {
    /// The thread that began it, and then those forked in it. `None` once one has ended.
    pub threads: Vec<Option<Thread>>,
    pub steps: Vec<Part>,
    /// How many of the steps come before the local ones.
    pub essential: usize,
    pub progress: bool,
    /// Whether the first thread got past a wait.
    pub passed: bool,
    pub entered: bool,
    pub stalled: Option<Stall>,
    pub work: usize,
    /// Where the thread that is running has stepped.
    visited: Vec<Position>,
    trial: Vec<i64>,
}

/// One step of a macro-step. Threads are indices into [`MacroStep::threads`].
#[derive(Clone, Copy)]
pub struct Part {
    pub thread: u32,
    pub child: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    GoesOn,
    Exit,
    Fault,
    Refused(Cutoff),
}

pub fn is_choice(code: &Code, position: Position) -> bool {
    matches!(code.node(position).op, Op::Either { .. } | Op::Choose { .. })
}

impl MacroStep {
    /// The local steps with which the program begins.
    pub fn begin(&mut self, rules: Rules, layout: &Layout) {
        self.clear();
        self.threads.extend(rules.code.threads.iter().cloned().map(Some));
        if !self.threads.is_empty() {
            self.take_local_steps(rules, layout);
        }
    }

    pub fn take(&mut self, rules: Rules, mut thread: Thread, branch: u32, memory: &mut Recorder) -> Ending {
        self.clear();
        let (was_trying, buffered) = (rules.code.is_trying(&thread), thread.buffer.len());
        memory.reader = thread.locals.first().copied();
        let mut flush = (branch == FLUSH).then(|| thread.flush(memory));
        self.threads.push(Some(thread));
        while let Some(thread) = &mut self.threads[0] {
            let result = flush.take().map(Ok).unwrap_or_else(|| {
                self.visited.push(thread.position);
                step_thread(rules.code, thread, memory, branch)
            });
            let position = thread.position;
            let is_noticed = thread.buffer.len() != buffered
                || rules.notices_trying && result.is_ok() && rules.code.is_trying(thread) != was_trying;
            self.charge(operations(&result));
            self.essential += 1;
            let ending = match result {
                Ok(step) if step.effect != PoolChange::Exit => {
                    let is_noticed = is_noticed || step.entered || memory.has_raced();
                    let is_last = is_noticed || step.failed || is_choice(rules.code, position);
                    self.note(0, step);
                    if is_last
                        || self.threads.len() > 1
                        || self.is_long(rules)
                        || self.goes_round(rules, position, 0)
                    {
                        break;
                    }
                    continue;
                }
                Ok(_) => Ending::Exit,
                Err(Stop::Fault(_)) => Ending::Fault,
                Err(Stop::Limit(limit)) => Ending::Refused(Cutoff::Step(limit)),
            };
            self.steps.push(Part { thread: 0, child: None });
            return ending;
        }
        self.take_local_steps(rules, &memory.layout);
        Ending::GoesOn
    }

    fn is_long(&self, rules: Rules) -> bool {
        self.steps.len() >= rules.most_steps || self.work >= rules.most_steps * rules.most_steps
    }

    /// Going round a loop within one macro-step would make the cycles that pass through it longer.
    fn goes_round(&self, rules: Rules, position: Position, first_visit: usize) -> bool {
        (self.progress || rules.loops.returns_to(position)) && self.visited[first_visit..].contains(&position)
    }

    fn clear(&mut self) {
        self.threads.clear();
        self.steps.clear();
        self.visited.clear();
        (self.essential, self.work, self.stalled) = (0, 0, None);
        (self.progress, self.passed, self.entered) = (false, false, false);
    }

    fn charge(&mut self, operations: usize) {
        self.work += STEP_COST + operations / OPERATIONS_PER_UNIT;
    }

    fn note(&mut self, index: usize, step: ThreadStep) {
        let mut part = Part { thread: index as u32, child: None };
        self.progress |= step.progress;
        self.passed |= step.passed && index == 0;
        self.entered |= step.entered;
        self.stalled = self.stalled.or(step.stalled);
        match step.effect {
            PoolChange::Fork(child) => {
                part.child = Some(self.threads.len() as u32);
                self.threads.push(Some(child));
            }
            PoolChange::End => self.threads[index] = None,
            PoolChange::None | PoolChange::Exit => {}
        }
        self.steps.push(part);
    }

    /// Each child runs as soon as it is forked, so that the cap on steps stops few of them halfway.
    fn take_local_steps(&mut self, rules: Rules, layout: &Layout) {
        let mut running: Vec<(usize, usize)> = vec![];
        let (mut index, mut first_visit, mut started) = (0, 0, 1);
        while !self.is_long(rules) {
            if started < self.threads.len() {
                running.push((index, first_visit));
                (index, first_visit, started) = (started, self.visited.len(), started + 1);
            } else if !self.step_if_local(rules, layout, index, first_visit) {
                self.visited.truncate(first_visit);
                let Some(parent) = running.pop() else { return };
                (index, first_visit) = parent;
            }
        }
    }

    fn step_if_local(&mut self, rules: Rules, layout: &Layout, index: usize, first_visit: usize) -> bool {
        let Some(Thread { position, .. }) = self.threads[index] else { return false };
        match &rules.code.node(position).op {
            Op::Either { .. } | Op::Choose { .. } | Op::Exit => return false,
            Op::Write { .. } if !matches!(rules.code.model, MemoryModel::Tso { .. }) => return false,
            // Taking it at once would only make more and more threads.
            Op::Fork(fork) if fork.in_loop.is_some() => return false,
            _ => {}
        }
        if self.goes_round(rules, position, first_visit) {
            return false;
        }
        let Some(thread) = &mut self.threads[index] else { return false };
        let mut trial =
            Thread { position, locals: std::mem::take(&mut self.trial), buffer: thread.buffer.clone() };
        trial.locals.clone_from(&thread.locals);
        let mut memory = Tripwire { layout, tripped: false };
        let result = step_thread(rules.code, &mut trial, &mut memory, 0);
        let operations = operations(&result);
        let step = result.ok().filter(|step| {
            let is_noticed = match step.effect {
                PoolChange::None => trial == *thread,
                PoolChange::Fork(_) => false,
                PoolChange::End => rules.code.is_trying(thread),
                PoolChange::Exit => true,
            };
            !memory.tripped && !is_noticed
        });
        if step.is_some() {
            std::mem::swap(thread, &mut trial);
        }
        self.trial = trial.locals;
        self.charge(operations);
        let Some(step) = step else { return false };
        self.visited.push(position);
        self.note(index, step);
        true
    }
}

fn operations(result: &Result<ThreadStep, Stop>) -> usize {
    match result {
        Ok(step) => step.work,
        Err(Stop::Fault(fault)) => fault.work,
        Err(Stop::Limit(_)) => limits::STEP_WORK,
    }
}
