//! Turns routes through a state space into schedules for the ordinary stepper.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::explore::exact::{self, Exact};
use crate::explore::reduce::macro_step::Ending;
use crate::explore::reduce::space::Reduced;
use crate::explore::reduce::thread_multiset::{Local, NOBODY};
use crate::explore::search::budget::{Cutoff, RUN_LENGTH};
use crate::explore::search::space::{Choice, Space};
use crate::semantics::{Lasso, Program, State, StepError, ThreadId, Turn};

/// A space of a program's states.
pub trait Concretize: Space<Model = Program> {
    fn memory(&self, state: &[u64]) -> Vec<i64>;

    /// A schedule for a route that ends the program, by a fault or otherwise.
    fn schedule(&mut self, program: &Program, route: &[Choice]) -> Result<Vec<Turn>, Cutoff>;

    fn lasso(&mut self, program: &Program, stem: &[Choice], cycle: &[Choice]) -> Result<Lasso, Cutoff>;
}

impl Concretize for Exact {
    fn memory(&self, state: &[u64]) -> Vec<i64> {
        self.layout.unpack(state)
    }

    fn schedule(&mut self, program: &Program, route: &[Choice]) -> Result<Vec<Turn>, Cutoff> {
        let mut run = Runner::new(program);
        for &choice in route {
            run.step(program, exact::turn(program, &run.state, choice))?;
        }
        Ok(run.turns)
    }

    fn lasso(&mut self, program: &Program, stem: &[Choice], cycle: &[Choice]) -> Result<Lasso, Cutoff> {
        let mut turns = self.schedule(program, &[stem, cycle].concat())?;
        Ok(Lasso { cycle: turns.split_off(stem.len()), stem: turns })
    }
}

impl Concretize for Reduced {
    fn memory(&self, state: &[u64]) -> Vec<i64> {
        self.layout().unpack(state)
    }

    fn schedule(&mut self, program: &Program, route: &[Choice]) -> Result<Vec<Turn>, Cutoff> {
        let mut script = Script::new(program, self);
        for &choice in route {
            script.take(program, self, choice)?;
        }
        if !script.goes_on {
            // Left out, the ends of threads could take the pool past its limit.
            let mut run = Runner::new(program);
            if run.perform(program, &script.needed_lines()).is_ok() {
                return Ok(run.turns);
            }
        }
        let mut run = Runner::new(program);
        run.perform(program, &script.lines)?;
        Ok(run.turns)
    }

    /// One round of the cycle may leave threads in each other's places, and dead locals changed. So it goes
    /// round until the whole state is one seen before, and every thread has stepped since.
    fn lasso(&mut self, program: &Program, stem: &[Choice], cycle: &[Choice]) -> Result<Lasso, Cutoff> {
        const MOST_ROUNDS: usize = 4_096;
        const MOST_WORDS_KEPT: usize = 8 << 20;
        let (mut script, mut run) = (Script::new(program, self), Runner::new(program));
        for &choice in stem {
            script.take(program, self, choice)?;
        }
        let (mut seen, mut words_kept) = (FxHashMap::default(), 0);
        for _ in 0..MOST_ROUNDS {
            run.perform(program, &std::mem::take(&mut script.lines))?;
            let start = *seen.entry(run.state.clone()).or_insert(run.turns.len());
            if run.state.pool.keys().all(|id| run.last_steps.get(id).is_some_and(|&last| last >= start)) {
                return Ok(Lasso { cycle: run.turns.split_off(start), stem: run.turns });
            }
            words_kept +=
                run.state.memory.len() + run.state.pool.len() * (8 + program.code.most_slots as usize);
            if words_kept > MOST_WORDS_KEPT {
                break;
            }
            for &choice in cycle {
                if script.take(program, self, choice)? == Taken::Spin {
                    for _ in 1..script.waiting[&choice.actor].len() {
                        script.take(program, self, choice)?;
                    }
                }
            }
        }
        Err(Cutoff::GrowingIds)
    }
}

/// Threads in order of birth. Unlike an ID, it is never used again and does not depend on the pool.
type Identity = u32;

#[derive(Clone, Copy)]
struct Line {
    thread: Identity,
    /// It counts only at a choice.
    branch: u32,
    child: Option<Identity>,
    /// Whether it is a local step that was merged into a stride.
    merged: bool,
}

/// Follows a route of strides, and says which thread takes each step.
struct Script {
    lines: Vec<Line>,
    memory: Vec<u64>,
    /// The threads in each local state, the one that has waited longest first.
    waiting: FxHashMap<Local, VecDeque<Identity>>,
    born: Identity,
    /// False after an `exit` or a fault.
    goes_on: bool,
}

#[derive(PartialEq)]
enum Taken {
    /// It changed nothing.
    Spin,
    Move,
}

impl Script {
    fn new(program: &Program, space: &mut Reduced) -> Self {
        let memory = vec![0; space.layout().words];
        let mut script =
            Self { lines: vec![], memory, waiting: FxHashMap::default(), born: 1, goes_on: true };
        space.begin(program);
        script.write(program, space, 0, 0);
        script
    }

    fn take(&mut self, program: &Program, space: &mut Reduced, choice: Choice) -> Result<Taken, Cutoff> {
        if self.lines.len() > RUN_LENGTH {
            return Err(Cutoff::RunLength);
        }
        let thread = self.waiting.get_mut(&choice.actor).and_then(VecDeque::pop_front);
        let thread = thread.expect("a route moves only threads that are there");
        let (ending, memory) = space.take(program, choice, &self.memory);
        let unchanged = memory == self.memory;
        self.memory.copy_from_slice(memory);
        self.goes_on = ending == Ending::GoesOn;
        self.write(program, space, thread, choice.branch);
        let spins = unchanged && space.stride.threads.len() == 1 && space.local(program, 0) == choice.actor;
        Ok(if spins { Taken::Spin } else { Taken::Move })
    }

    /// Notes the space's last stride.
    fn write(&mut self, program: &Program, space: &mut Reduced, first: Identity, branch: u32) {
        let born = self.born;
        let identity = |index: u32| if index == 0 { first } else { born + index - 1 };
        self.lines.extend(space.stride.steps.iter().enumerate().map(|(number, part)| Line {
            thread: identity(part.thread),
            branch,
            child: part.child.map(identity),
            merged: number >= space.stride.essential,
        }));
        let threads = space.stride.threads.len() as u32;
        self.born += threads - 1;
        for index in (0..threads).filter(|_| self.goes_on) {
            match space.local(program, index as usize) {
                NOBODY => {}
                local => self.waiting.entry(local).or_default().push_back(identity(index)),
            }
        }
    }

    /// The lines without the merged steps that nothing comes of.
    fn needed_lines(&self) -> Vec<Line> {
        let mut needed = vec![false; self.born as usize];
        let is_needed = |line: &Line| {
            let forks_needed = line.child.is_some_and(|child| needed[child as usize]);
            needed[line.thread as usize] |= !line.merged || forks_needed;
            needed[line.thread as usize]
        };
        let mut lines: Vec<Line> = self.lines.iter().rev().copied().filter(is_needed).collect();
        lines.reverse();
        lines
    }
}

/// A run on the ordinary stepper.
struct Runner {
    state: State,
    turns: Vec<Turn>,
    ids: FxHashMap<Identity, ThreadId>,
    /// For each ID, the index of its last turn.
    last_steps: FxHashMap<ThreadId, usize>,
}

impl Runner {
    fn new(program: &Program) -> Self {
        let ids = FxHashMap::from_iter([(0, 0)]);
        Self { state: State::new(program), turns: vec![], ids, last_steps: FxHashMap::default() }
    }

    fn perform(&mut self, program: &Program, lines: &[Line]) -> Result<(), Cutoff> {
        for line in lines {
            let choice = Choice { actor: self.ids[&line.thread], branch: line.branch };
            let forked = self.step(program, exact::turn(program, &self.state, choice))?;
            self.ids.extend(line.child.zip(forked));
        }
        Ok(())
    }

    /// Gives the child's ID after a fork.
    fn step(&mut self, program: &Program, turn: Turn) -> Result<Option<ThreadId>, Cutoff> {
        if self.turns.len() >= RUN_LENGTH {
            return Err(Cutoff::RunLength);
        }
        self.last_steps.insert(turn.thread, self.turns.len());
        self.turns.push(turn);
        match self.state.step(program, turn) {
            Ok(step) => Ok(step.forked),
            Err(StepError::Limit(limit)) => Err(Cutoff::Step(limit)),
            Err(error) => unreachable!("a route takes only possible steps: {error}"),
        }
    }
}
