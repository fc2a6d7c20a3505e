//! The reduced state space: packed memory, and the multiset of the threads' local states.
//!
//! A local state is a position with the locals that are live there. Threads in the same one are
//! interchangeable, so the actors are local states. That keeps fairness: if each local state that stays
//! occupied is left or spun in again and again, its threads can take turns.

use super::live_variables::LiveVariables;
use super::loops::Loops;
use super::macro_step::{Ending, MacroStep};
use super::merge_equivalent::merge_equivalent;
use super::races::{Cells, Footprint, Races};
use super::recorder::Recorder;
use super::thread_multiset::{self, Local, NOBODY};
use super::transition_cache::{Kind, NewTransition, TransitionCache, Write};
use crate::explore::layout::Layout;
use crate::explore::search::budget::{Cutoff, DISTINCT_THREADS};
use crate::explore::search::scc::Actor;
use crate::explore::search::space::{Arc, Batch, Choice, Space, Target};
use crate::explore::search::store::Store;
use crate::limits;
use crate::semantics::program::Op;
use crate::semantics::{self, Program, Thread};

/// In the search's units of work.
const LEARNING_COST: usize = 16;

pub struct Reduced {
    /// Where there is one, it stands in for the program.
    folded: Option<Program>,
    most_members: usize,
    usage: LiveVariables,
    loops: Loops,
    memory: Recorder,
    /// Each is a position and then locals. The first is empty, and stands for `NOBODY`.
    locals: Store,
    facts: Vec<Facts>,
    steps: TransitionCache,
    /// Whether to keep the states after `exit`.
    wants_ends: bool,
    /// The last stride taken.
    pub stride: MacroStep,
    scratch: Scratch,
}

#[derive(Clone, Copy, Default)]
struct Facts {
    /// It has a tree in [`TransitionCache`] for each branch.
    first_tree: u32,
    branches: u32,
    /// If not, no fair cycle passes through a state that holds it.
    can_recur: bool,
}

#[derive(Default)]
struct Scratch {
    members: Vec<(Local, u32)>,
    string: Vec<u64>,
    writes: Vec<Write>,
    children: Vec<Local>,
}

impl Reduced {
    pub fn new(program: &Program, wants_ends: bool) -> Self {
        let folded = merge_equivalent(program);
        let program = folded.as_ref().unwrap_or(program);
        let has = |wanted: fn(&Op) -> bool| program.code.nodes.iter().any(|node| wanted(&node.op));
        let forks_in_loop = has(|op| matches!(op, Op::Fork(fork) if fork.in_loop.is_some()));
        // An `exit` shows how far each thread has come, so for final memories no write can be put off.
        let racy = if wants_ends && has(|op| matches!(op, Op::Exit)) { Cells::MAX } else { 0 };
        let usage = LiveVariables::new(program);
        let layout = Layout::new(program, |variable| usage.written[variable]);
        let memory = Recorder::new(layout, Races::new(program, &usage.written, racy));
        let mut locals = Store::new();
        locals.intern(&[]);
        Self {
            usage,
            loops: Loops::new(program),
            folded,
            most_members: if forks_in_loop { DISTINCT_THREADS } else { usize::MAX },
            memory,
            locals,
            facts: vec![Facts::default()],
            steps: TransitionCache::default(),
            wants_ends,
            stride: MacroStep::default(),
            scratch: Scratch::default(),
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.memory.layout
    }

    /// Leaves in `stride` the local steps with which the program begins.
    pub fn begin(&mut self, program: &Program) {
        self.stride.begin(self.folded.as_ref().unwrap_or(program), &self.memory.layout, &self.loops);
    }

    /// Leaves the choice's stride in `stride`, and gives the memory after it.
    pub fn take(&mut self, program: &Program, choice: Choice, memory: &[u64]) -> (Ending, &[u64]) {
        self.memory.start(memory);
        let thread = self.thread(choice.actor);
        let program = self.folded.as_ref().unwrap_or(program);
        let ending = self.stride.take(program, &self.loops, thread, choice.branch, &mut self.memory);
        (ending, &self.memory.words)
    }

    /// The local state of one of the last stride's threads.
    pub fn local(&mut self, program: &Program, participant: usize) -> Local {
        let Some(thread) = &self.stride.threads[participant] else { return NOBODY };
        let string = &mut self.scratch.string;
        string.clear();
        string.push(u64::from(thread.position));
        string.extend(self.usage.live_locals(thread).map(|value| value as u64));
        let local = self.locals.intern(string);
        if local as usize == self.facts.len() {
            let branches = program.branches(thread.position).unwrap_or(1);
            let can_recur = self.loops.contains(thread.position);
            self.facts.push(Facts { first_tree: self.steps.add_trees(branches), branches, can_recur });
        }
        local
    }

    fn thread(&self, local: Local) -> Thread {
        let string = self.locals.get(local);
        Thread::new(string[0] as u32, string[1..].iter().map(|&value| value as i64).collect())
    }

    /// Asks the stepper, and gives the number of the effect.
    #[cold]
    fn learn(&mut self, program: &Program, choice: Choice, memory: &[u64], batch: &mut Batch) -> u32 {
        let (ending, _) = self.take(program, choice, memory);
        batch.extra_work += LEARNING_COST + self.stride.work + memory.len();
        let (mut writes, mut children) =
            (std::mem::take(&mut self.scratch.writes), std::mem::take(&mut self.scratch.children));
        writes.clear();
        children.clear();
        self.memory.writes(memory, &mut writes);
        let (mut next, mut recurs) = (NOBODY, false);
        let kind = match ending {
            Ending::Fault => Kind::Fault,
            Ending::Exit => Kind::Exit,
            Ending::Limit(limit) => {
                self.steps.limit.get_or_insert(limit);
                Kind::Limit
            }
            Ending::GoesOn => {
                next = self.local(program, 0);
                children.extend((1..self.stride.threads.len()).map(|child| self.local(program, child)));
                children.retain(|&child| child != NOBODY);
                let (before, after) = (self.locals.get(choice.actor), self.locals.get(next));
                recurs = !self.stride.progress && self.loops.recurs(before, after);
                match (writes.len(), children.len()) {
                    (0, 0) if next == choice.actor => Kind::Spin,
                    (0 | 1, 0) => Kind::Move,
                    _ => Kind::General,
                }
            }
        };
        let tree = self.facts[choice.actor as usize].first_tree + choice.branch;
        let transition = NewTransition {
            kind,
            recurs,
            next,
            footprint: self.memory.footprint,
            writes: &writes,
            children: &children,
        };
        let effect = self.steps.learn(tree, &self.memory.reads, memory, transition);
        (self.scratch.writes, self.scratch.children) = (writes, children);
        effect
    }

    #[cold]
    fn note_race(&mut self, program: &Program, actor: Local, memory: &[u64], others: Footprint) {
        for branch in 0..self.facts[actor as usize].branches {
            if !self.memory.races.has_new() {
                self.take(program, Choice { actor, branch }, memory);
                self.memory.races.seen = self.memory.first_race(others);
            }
        }
    }

    /// Adds the arc for one effect, unless nothing could come of it.
    #[inline]
    fn add_arc(&self, choice: Choice, effect: u32, can_recur: bool, state: &[u64], batch: &mut Batch) {
        let effect = self.steps.effect(effect);
        let (memory, threads) = state.split_at(self.memory.layout.words);
        let (start, recurs) = (batch.words.len(), can_recur && effect.recurs);
        let target = match effect.kind {
            Kind::Spin if recurs => Target::Same,
            Kind::Spin => return,
            Kind::Exit if !self.wants_ends => return,
            Kind::Fault => Target::Fault,
            Kind::Limit => batch.refuse(self.steps.limit.expect("it was noted with the effect")),
            Kind::Move => {
                memory.iter().for_each(|&word| batch.words.push(word));
                effect.write.apply(&mut batch.words[start..]);
                thread_multiset::push_moved(threads, choice.actor, effect.next, &mut batch.words);
                batch.seal(start)
            }
            Kind::General | Kind::Exit => {
                batch.words.extend_from_slice(memory);
                for write in std::iter::once(&effect.write).chain(self.steps.more_writes(effect)) {
                    write.apply(&mut batch.words[start..]);
                }
                match (effect.kind, self.steps.children(effect)) {
                    (Kind::Exit, _) => batch.seal(start),
                    (_, []) => {
                        thread_multiset::push_moved(threads, choice.actor, effect.next, &mut batch.words);
                        batch.seal(start)
                    }
                    (_, children) if thread_multiset::size(threads) + children.len() > limits::THREADS => {
                        batch.refuse(Cutoff::Step(semantics::Limit::Threads))
                    }
                    (_, children) => {
                        let added = &[children, &[effect.next]].concat();
                        thread_multiset::push_changed(threads, choice.actor, added, &mut batch.words);
                        batch.seal(start)
                    }
                }
            }
        };
        batch.arcs.push(Arc { choice, recurs, target });
    }
}

impl Space for Reduced {
    type Model = Program;

    fn initial(&mut self, program: &Program) -> Vec<u64> {
        self.begin(program);
        let mut state = vec![0; self.memory.layout.words];
        let threads: Vec<Local> =
            (0..self.stride.threads.len()).map(|thread| self.local(program, thread)).collect();
        thread_multiset::push_changed(&[], NOBODY, &threads, &mut state);
        state
    }

    fn expand(&mut self, program: &Program, state: &[u64], batch: &mut Batch) {
        let (memory, threads) = state.split_at(self.memory.layout.words);
        let mut members = std::mem::take(&mut self.scratch.members);
        members.clear();
        thread_multiset::members(threads, |local, count| members.push((local, count)));
        let can_recur =
            members.iter().fold(true, |all, &(local, _)| all & self.facts[local as usize].can_recur);
        if members.len() > self.most_members {
            let choice = Choice { actor: members[0].0, branch: 0 };
            let target = batch.refuse(Cutoff::DistinctThreads);
            batch.arcs.push(Arc { choice, recurs: false, target });
            members.clear();
        }
        let mut others = Footprint::default();
        'threads: for &(actor, count) in members.iter().rev() {
            let mut own = Footprint::default();
            let Facts { first_tree, branches, .. } = self.facts[actor as usize];
            for branch in 0..branches {
                let choice = Choice { actor, branch };
                let effect = match self.steps.find(first_tree + branch, memory) {
                    Some(effect) => effect,
                    None => self.learn(program, choice, memory, batch),
                };
                own.add(self.steps.effect(effect).footprint);
                self.add_arc(choice, effect, can_recur, state, batch);
                if batch.is_full() {
                    break 'threads;
                }
            }
            if count > 1 {
                others.add(own);
            }
            if own.conflicts(others) & !self.memory.races.racy != 0 {
                self.note_race(program, actor, memory, others);
            }
            others.add(own);
        }
        batch.extra_work += members.len() / 4;
        self.scratch.members = members;
    }

    fn actors(&self, state: &[u64]) -> Vec<Actor> {
        let mut actors = vec![];
        thread_multiset::members(&state[self.memory.layout.words..], |local, _| actors.push(local));
        actors.reverse();
        actors
    }

    fn bytes(&self) -> usize {
        self.locals.bytes() + size_of::<Facts>() * self.facts.capacity() + self.steps.bytes()
    }

    fn is_outdated(&self) -> bool {
        self.memory.races.has_new()
    }

    fn refine(&mut self, states: usize) {
        self.memory.races.admit_new(states);
        self.steps.forget();
    }

    /// The same memory and more threads: those that were there before can do it all again.
    fn grows(&self, earlier: &[u64], later: &[u64]) -> bool {
        let words = self.memory.layout.words;
        earlier[..words] == later[..words]
            && earlier != later
            && thread_multiset::includes(&later[words..], &earlier[words..])
    }
}
