//! Turns routes through a state space into schedules for the ordinary stepper.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::explore::exact::Exact;
use crate::explore::reduce::macro_step::Ending;
use crate::explore::reduce::space::Reduced;
use crate::explore::reduce::thread_multiset::{Local, NOBODY};
use crate::explore::search::budget::{Counter, Cutoff, RUN_LENGTH};
use crate::explore::search::space::{Choice, FLUSH, Space};
use crate::explore::search::state_graph::Route;
use crate::semantics::{Fairness, Lasso, Program, State, StepError, ThreadId, Turn, mix};

/// A space of a program's states.
pub trait Concretize: Space {
    fn memory(&self, state: &[u64]) -> Vec<i64>;

    /// Whether a write had to wait for room in a store buffer.
    fn filled_a_buffer(&self) -> bool;

    fn schedule(&mut self, path: &[Choice]) -> Result<Vec<Turn>, Cutoff>;

    /// The route must have a cycle.
    fn lasso(&mut self, route: &Route) -> Result<Lasso, Cutoff>;

    /// The cycle is empty if the route's is.
    #[inline(never)]
    fn run(&mut self, route: &Route) -> Result<Lasso, Cutoff> {
        if route.cycle.is_empty() {
            Ok(Lasso { stem: self.schedule(&route.stem)?, cycle: vec![] })
        } else {
            self.lasso(route)
        }
    }
}

impl Concretize for Exact {
    fn memory(&self, state: &[u64]) -> Vec<i64> {
        self.layout.unpack(state)
    }

    fn filled_a_buffer(&self) -> bool {
        self.filled_a_buffer
    }

    fn schedule(&mut self, path: &[Choice]) -> Result<Vec<Turn>, Cutoff> {
        let mut run = Runner::new(&self.program);
        for &Choice { actor, branch } in path {
            run.step(&self.program, actor, branch)?;
        }
        Ok(run.turns)
    }

    fn lasso(&mut self, route: &Route) -> Result<Lasso, Cutoff> {
        let path: Vec<Choice> =
            route.stem.iter().chain(route.cycle.iter().map(|(choice, _)| choice)).copied().collect();
        let mut turns = self.schedule(&path)?;
        Ok(Lasso { cycle: turns.split_off(route.stem.len()), stem: turns })
    }
}

impl Concretize for Reduced {
    fn memory(&self, state: &[u64]) -> Vec<i64> {
        self.layout().unpack(state)
    }

    fn filled_a_buffer(&self) -> bool {
        self.transitions.filled_a_buffer
    }

    fn schedule(&mut self, path: &[Choice]) -> Result<Vec<Turn>, Cutoff> {
        let script = Script::along(self, path)?;
        if !script.goes_on {
            // If the ends of threads are left out, the pool could pass its limit.
            let mut run = Runner::new(&self.program);
            if run.perform(&self.program, &script.needed_lines()).is_ok() {
                return Ok(run.turns);
            }
        }
        let mut run = Runner::new(&self.program);
        run.perform(&self.program, &script.lines)?;
        Ok(run.turns)
    }

    /// One round of the cycle may leave threads in each other's places, and dead locals changed. So it goes
    /// round until the whole state is one seen before, and the steps since then are fair.
    fn lasso(&mut self, route: &Route) -> Result<Lasso, Cutoff> {
        const MOST_ROUNDS: u64 = 4_096;
        const MOST_WORDS_KEPT: usize = 8 << 20;
        const MOST_UNFAIR: usize = 200;
        let (mut script, mut run) = (Script::along(self, &route.stem)?, Runner::new(&self.program));
        script.starving = route.starving.map(|actor| script.next_thread(actor));
        let (mut seen, mut words_kept, mut unfair) = (FxHashMap::default(), 0, 0);
        for round in 0..MOST_ROUNDS {
            run.perform(&self.program, &std::mem::take(&mut script.lines))?;
            let start = *seen.entry(run.state.clone()).or_insert(run.turns.len());
            if run.state.pool.keys().all(|id| run.last_steps.get(id).is_some_and(|&last| last >= start)) {
                if Fairness::of_cycle(&self.program, &run.state, &run.turns[start..])
                    .is_ok_and(|it| it.is_fair())
                {
                    return Ok(Lasso { cycle: run.turns.split_off(start), stem: run.turns });
                }
                // Taking turns in order gives each flush or each pass to the same thread, so we try other orders.
                (unfair, script.shuffle) = (unfair + 1, Some(round));
            }
            words_kept +=
                run.state.memory.len() + run.state.pool.len() * (8 + self.program.code.most_slots as usize);
            if words_kept > MOST_WORDS_KEPT || unfair > MOST_UNFAIR {
                break;
            }
            for &(choice, is_starving) in &route.cycle {
                if script.take(self, choice, is_starving)? == Taken::Spin && !is_starving {
                    for _ in 1..script.waiting[&choice.actor].len() {
                        script.take(self, choice, false)?;
                    }
                }
            }
        }
        let counter =
            seen.iter().min_by_key(|(_, start)| **start).and_then(|(first, _)| counter(first, &run.state));
        Err(if unfair > 0 {
            Cutoff::AlikeThreads
        } else {
            counter.map_or(Cutoff::GrowingIds, Cutoff::Counter)
        })
    }
}

/// A local that has moved far during the rounds of a cycle.
fn counter(first: &State, last: &State) -> Option<Counter> {
    const FAR: u64 = 100;
    last.pool.iter().find_map(|(id, thread)| {
        let (position, before) =
            (thread.position, first.pool.get(id).filter(|it| it.position == thread.position)?);
        let mut locals = (0..).zip(&thread.locals).zip(&before.locals);
        locals
            .find(|((_, new), old)| new.abs_diff(**old) > FAR)
            .map(|((slot, _), _)| Counter { position, slot })
    })
}

/// Threads in the order in which they start. Unlike an ID, it is never used again and does not depend on the pool.
type Identity = u32;

#[derive(Clone, Copy)]
struct Line {
    thread: Identity,
    /// It counts only at a choice or for a flush.
    branch: u32,
    child: Option<Identity>,
    /// Whether it is a local step that was merged into a macro-step.
    merged: bool,
}

/// Follows a route of macro-steps, and says which thread takes each step.
struct Script {
    lines: Vec<Line>,
    memory: Vec<u64>,
    /// The threads in each local state, the one that has waited longest first.
    waiting: FxHashMap<Local, VecDeque<Identity>>,
    /// The thread that starves. It is not among those.
    starving: Option<Identity>,
    /// With a seed, any of the threads in a local state may be next.
    shuffle: Option<u64>,
    started: Identity,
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
    fn along(space: &mut Reduced, path: &[Choice]) -> Result<Self, Cutoff> {
        let (memory, waiting) = (vec![0; space.layout().words], FxHashMap::default());
        let mut script =
            Self { lines: vec![], memory, waiting, starving: None, shuffle: None, started: 1, goes_on: true };
        space.transitions.begin();
        script.write(space, 0, 0);
        for &choice in path {
            script.take(space, choice, false)?;
        }
        Ok(script)
    }

    fn next_thread(&mut self, actor: Local) -> Identity {
        let threads = self.waiting.get_mut(&actor).expect("a route moves only threads that are there");
        self.shuffle = self.shuffle.map(mix);
        let index = self.shuffle.map_or(0, |seed| seed as usize % threads.len());
        threads.remove(index).expect("a route moves only threads that are there")
    }

    fn take(&mut self, space: &mut Reduced, choice: Choice, is_starving: bool) -> Result<Taken, Cutoff> {
        if self.lines.len() > RUN_LENGTH {
            return Err(Cutoff::RunLength);
        }
        let thread = self.starving.filter(|_| is_starving).unwrap_or_else(|| self.next_thread(choice.actor));
        self.goes_on = space.transitions.take(choice, &self.memory) == Ending::GoesOn;
        let unchanged = space.transitions.memory.words == self.memory;
        self.memory.copy_from_slice(&space.transitions.memory.words);
        self.write(space, thread, choice.branch);
        let is_alone = self.goes_on && space.transitions.last.threads.len() == 1;
        Ok(if unchanged && is_alone && space.transitions.local(0) == choice.actor {
            Taken::Spin
        } else {
            Taken::Move
        })
    }

    /// Notes the space's last macro-step.
    fn write(&mut self, space: &mut Reduced, first: Identity, branch: u32) {
        let (started, last) = (self.started, &space.transitions.last);
        let identity = |index: u32| if index == 0 { first } else { started + index - 1 };
        self.lines.extend(last.steps.iter().enumerate().map(|(number, part)| Line {
            thread: identity(part.thread),
            branch: if number == 0 { branch } else { 0 },
            child: part.child.map(identity),
            merged: number >= last.essential,
        }));
        let threads = last.threads.len() as u32;
        self.started += threads.saturating_sub(1);
        for index in (0..threads).filter(|&index| self.goes_on && Some(identity(index)) != self.starving) {
            match space.transitions.local(index as usize) {
                NOBODY => {}
                local => self.waiting.entry(local).or_default().push_back(identity(index)),
            }
        }
    }

    /// The lines without the merged steps that have no effect on the others.
    fn needed_lines(&self) -> Vec<Line> {
        let mut needed = vec![false; self.started as usize];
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
        let state = State::new(program);
        let ids = state.pool.keys().map(|&id| (id, id)).collect();
        Self { state, turns: vec![], ids, last_steps: FxHashMap::default() }
    }

    fn perform(&mut self, program: &Program, lines: &[Line]) -> Result<(), Cutoff> {
        for line in lines {
            let forked = self.step(program, self.ids[&line.thread], line.branch)?;
            self.ids.extend(line.child.zip(forked));
        }
        Ok(())
    }

    /// Gives the child's ID after a fork.
    fn step(&mut self, program: &Program, id: ThreadId, branch: u32) -> Result<Option<ThreadId>, Cutoff> {
        if self.turns.len() >= RUN_LENGTH {
            return Err(Cutoff::RunLength);
        }
        let turn = match branch {
            FLUSH => Turn::flush(id),
            _ => Turn::step(id, self.state.branches(program, &self.state.pool[&id]).map(|_| branch)),
        };
        self.last_steps.insert(id, self.turns.len());
        self.turns.push(turn);
        match self.state.step(program, turn) {
            Ok(step) => Ok(step.forked),
            Err(StepError::Limit(limit)) => Err(Cutoff::Step(limit)),
            Err(error) => unreachable!("a route takes only possible steps: {error}"),
        }
    }
}
