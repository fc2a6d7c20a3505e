//! A stride: steps of one thread that the search takes as one.
//!
//! It runs up to and including the first step that others could notice: one that touches a racy cell (see
//! [`super::races`]), forks or exits. Then it takes the local steps that follow. A local step touches no cell
//! that can change, so it commutes with every step of another thread, and taking it at once loses no fault,
//! final memory or fair cycle. Once IDs are forgotten, that includes a fork and the end of a thread. A choice
//! always starts a stride.

use super::loops::Loops;
use super::recorder::{Recorder, Tripwire};
use crate::explore::layout::Layout;
use crate::explore::search::budget::Cutoff;
use crate::limits;
use crate::semantics::program::Op;
use crate::semantics::{Effect, Position, Program, Stop, Thread, ThreadStep, step_thread};

/// Local steps beyond these wait for the next stride.
const MOST_STEPS: usize = 256;
/// What a call of the stepper costs beyond its operations, in the search's units of work.
const STEP_COST: usize = 2;
const OPERATIONS_PER_UNIT: usize = 4;

#[derive(Default)]
pub struct MacroStep {
    /// The thread that began it, and then those forked in it. `None` once one has ended.
    pub threads: Vec<Option<Thread>>,
    pub steps: Vec<Part>,
    /// How many of the steps come before the local ones.
    pub essential: usize,
    pub progress: bool,
    pub work: usize,
    /// Where the thread that is running has stepped.
    visited: Vec<Position>,
    trial: Vec<i64>,
}

/// One step of a stride. Threads are indices into [`MacroStep::threads`].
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
    Limit(Cutoff),
}

impl MacroStep {
    /// The local steps with which the program begins.
    pub fn begin(&mut self, program: &Program, layout: &Layout, loops: &Loops) {
        self.clear();
        self.threads.push(Some(program.code.threads[0].clone()));
        self.settle(program, layout, loops);
    }

    pub fn take(
        &mut self,
        program: &Program,
        loops: &Loops,
        thread: Thread,
        branch: u32,
        memory: &mut Recorder,
    ) -> Ending {
        self.clear();
        self.threads.push(Some(thread));
        while let Some(thread) = &mut self.threads[0] {
            self.visited.push(thread.position);
            let result = step_thread(&program.code, thread, memory, branch);
            let position = thread.position;
            self.charge(operations(&result));
            self.essential += 1;
            let ending = match result {
                Ok(step) if step.effect != Effect::Exit => {
                    self.note(0, step);
                    let is_noticed = memory.has_raced() || self.threads.len() > 1;
                    let chooses = program.branches(position).is_some();
                    if is_noticed || chooses || self.is_long() || self.goes_round(loops, position, 0) {
                        break;
                    }
                    continue;
                }
                Ok(_) => Ending::Exit,
                Err(Stop::Fault(_)) => Ending::Fault,
                Err(Stop::Limit(limit)) => Ending::Limit(Cutoff::Step(limit)),
            };
            self.steps.push(Part { thread: 0, child: None });
            return ending;
        }
        self.settle(program, &memory.layout, loops);
        Ending::GoesOn
    }

    fn is_long(&self) -> bool {
        self.steps.len() >= MOST_STEPS || self.work >= MOST_STEPS * MOST_STEPS
    }

    /// Going round a loop within one stride would stretch the cycles that pass through it.
    fn goes_round(&self, loops: &Loops, position: Position, first_visit: usize) -> bool {
        (self.progress || loops.returns_to(position)) && self.visited[first_visit..].contains(&position)
    }

    fn clear(&mut self) {
        self.threads.clear();
        self.steps.clear();
        self.visited.clear();
        (self.essential, self.progress, self.work) = (0, false, 0);
    }

    fn charge(&mut self, operations: usize) {
        self.work += STEP_COST + operations / OPERATIONS_PER_UNIT;
    }

    fn note(&mut self, index: usize, step: ThreadStep) {
        let mut part = Part { thread: index as u32, child: None };
        self.progress |= step.progress;
        match step.effect {
            Effect::Fork(child) => {
                part.child = Some(self.threads.len() as u32);
                self.threads.push(Some(child));
            }
            Effect::End => self.threads[index] = None,
            Effect::None | Effect::Exit => {}
        }
        self.steps.push(part);
    }

    /// Each child is settled as soon as it is forked, so that the cap on steps cuts few of them short.
    fn settle(&mut self, program: &Program, layout: &Layout, loops: &Loops) {
        let mut running: Vec<(usize, usize)> = vec![];
        let (mut index, mut first_visit, mut settled) = (0, 0, 1);
        while !self.is_long() {
            if settled < self.threads.len() {
                running.push((index, first_visit));
                (index, first_visit, settled) = (settled, self.visited.len(), settled + 1);
            } else if !self.step_if_local(program, layout, loops, index, first_visit) {
                self.visited.truncate(first_visit);
                let Some(parent) = running.pop() else { return };
                (index, first_visit) = parent;
            }
        }
    }

    fn step_if_local(
        &mut self,
        program: &Program,
        layout: &Layout,
        loops: &Loops,
        index: usize,
        first_visit: usize,
    ) -> bool {
        let Some(Thread { position, .. }) = self.threads[index] else { return false };
        match &program.node(position).op {
            Op::Either { .. } | Op::Exit | Op::Write { .. } => return false,
            // Taken at once, it would only heap threads up.
            Op::Fork(fork) if fork.in_loop.is_some() => return false,
            _ => {}
        }
        if self.goes_round(loops, position, first_visit) {
            return false;
        }
        let Some(thread) = &mut self.threads[index] else { return false };
        let mut trial = Thread::new(position, std::mem::take(&mut self.trial));
        trial.locals.clone_from(&thread.locals);
        let mut memory = Tripwire { layout, tripped: false };
        let result = step_thread(&program.code, &mut trial, &mut memory, 0);
        let operations = operations(&result);
        let step = result.ok().filter(|step| {
            let idles = trial == *thread && step.effect == Effect::None;
            !memory.tripped && !idles && step.effect != Effect::Exit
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
