//! The reduced state space: packed memory, and the multiset of the threads' local states.
//!
//! Threads in the same local state are interchangeable, so the actors are local states. That keeps fairness: if each
//! local state that stays occupied takes a step again and again, then its threads can take turns.

use super::counters::Bounds;
use super::merge_equivalent::merge_equivalent;
use super::races::{Cells, Footprint, Races};
use super::thread_multiset::{self, Local, NOBODY};
use super::transition_cache::{Kind, Summary};
use super::transitions::{Transitions, live_variables};
use crate::explore::Options;
use crate::explore::layout::{Layout, Packed};
use crate::explore::properties::Questions;
use crate::explore::properties::conditions::Conditions;
use crate::explore::search::budget::{Cutoff, DISTINCT_THREADS};
use crate::explore::search::goal::Goal;
use crate::explore::search::space::{Actor, Arc, Batch, Choice, FLUSH, Labels, Member, Space, Target};
use crate::limits;
use crate::semantics::program::Op;
use crate::semantics::{Limit, Program, could_pass};

pub struct Reduced {
    /// The program as it was given, in which runs are replayed.
    pub program: Program,
    pub transitions: Transitions,
    /// Whether the states leave out a counter that nothing reads.
    pub has_dropped_counters: bool,
    conditions: Conditions,
    bounds: Bounds,
    most_members: usize,
    /// Whether to give the states after `exit`.
    keeps_ends: bool,
    /// Whether to give every step that changes nothing, and not only those that can recur.
    keeps_spins: bool,
    /// Whether any state that was expanded has two threads in one local state.
    has_twins: bool,
    members: Vec<(Local, u32)>,
}

impl Reduced {
    pub fn new(program: &Program, questions: &Questions, options: &Options, drops_counters: bool) -> Self {
        let merged = merge_equivalent(program).unwrap_or_else(|| program.clone());
        let has = |wanted: fn(&Op) -> bool| program.code.nodes.iter().any(|node| wanted(&node.op));
        let forks_in_loop = has(|op| matches!(op, Op::Fork(fork) if fork.in_loop.is_some()));
        let keeps_ends = options.final_memories || questions.goals().any(Goal::needs_ends);
        let (live, has_dropped_counters) = live_variables(&merged, options.tuning, drops_counters);
        let layout = Layout::new(program, |variable| live.written[variable]);
        let conditions = Conditions::new(&program.code, &layout, questions);
        // An `exit` shows how far each thread has come, and under strong fairness it matters how long a wait is
        // open. In both cases no step can be put off.
        let all_racy = keeps_ends && has(|op| matches!(op, Op::Exit)) || program.annotations.strong_fairness;
        let is_racy = |variable: usize| conditions.watched_variables[variable];
        let mut races = Races::new(program, &live.written, is_racy, options.tuning.race_bits);
        if all_racy {
            races.racy = Cells::MAX;
        }
        Self {
            program: program.clone(),
            transitions: Transitions::new(merged, live, layout, races, options.tuning),
            has_dropped_counters,
            conditions,
            bounds: Bounds::new(program),
            most_members: if forks_in_loop { DISTINCT_THREADS } else { usize::MAX },
            keeps_ends,
            keeps_spins: questions.goals().any(Goal::needs_every_step),
            has_twins: false,
            members: vec![],
        }
    }

    #[inline]
    pub fn layout(&self) -> &Layout {
        &self.transitions.memory.layout
    }

    fn threads<'a>(&self, state: &'a [u64]) -> &'a [u64] {
        &state[self.layout().words..]
    }

    #[cold]
    fn note_race(&mut self, actor: Local, branches: u32, memory: &[u64], others: Footprint) {
        let transitions = &mut self.transitions;
        for branch in (0..branches).chain(transitions.facts[actor as usize].buffered.then_some(FLUSH)) {
            if !transitions.memory.races.has_new() {
                transitions.take(Choice { actor, branch }, memory);
                transitions.memory.races.seen = transitions.memory.first_race(others);
            }
        }
    }

    /// Adds the arc for one choice, unless no goal needs it. Gives the cells that it touches.
    #[inline(always)]
    fn add_arc(&mut self, choice: Choice, can_recur: bool, state: &[u64], batch: &mut Batch) -> Footprint {
        let (memory, threads) = state.split_at(self.layout().words);
        let number = self.transitions.find(choice, memory, batch);
        let cache = &self.transitions.cache;
        let transition = cache.transition(number);
        let Summary { kind, next, label, footprint, .. } = transition.summary;
        let (start, recurs) = (batch.words.len(), can_recur && transition.summary.recurs);
        let target = match kind {
            Kind::Spin if recurs || self.keeps_spins => Target::Same,
            Kind::Spin => return footprint,
            Kind::Exit if !self.keeps_ends => return footprint,
            Kind::Fault => Target::Fault,
            Kind::Limit => batch.refuse(cache.cutoff.expect("it was noted with the transition")),
            Kind::Move => {
                memory.iter().for_each(|&word| batch.words.push(word));
                transition.write.apply(&mut batch.words[start..]);
                thread_multiset::push_moved(threads, choice.actor, next, &mut batch.words);
                batch.seal(start)
            }
            Kind::General | Kind::Exit => {
                batch.words.extend_from_slice(memory);
                for write in std::iter::once(&transition.write).chain(cache.more_writes(transition)) {
                    write.apply(&mut batch.words[start..]);
                }
                match (kind, cache.children(transition)) {
                    (Kind::Exit, _) => batch.seal(start),
                    (_, []) => {
                        thread_multiset::push_moved(threads, choice.actor, next, &mut batch.words);
                        batch.seal(start)
                    }
                    (_, children) if thread_multiset::size(threads) + children.len() > limits::THREADS => {
                        batch.refuse(Cutoff::Step(Limit::Threads))
                    }
                    (_, children) => {
                        let added = &[children, &[next]].concat();
                        thread_multiset::push_changed(threads, choice.actor, added, &mut batch.words);
                        batch.seal(start)
                    }
                }
            }
        };
        batch.arcs.push(Arc { choice, label, recurs, target });
        footprint
    }
}

impl Space for Reduced {
    fn initial(&mut self) -> Vec<u64> {
        self.transitions.begin();
        let mut state = vec![0; self.layout().words];
        let threads = 0..self.transitions.last.threads.len();
        let threads: Vec<Local> = threads.map(|thread| self.transitions.local(thread)).collect();
        thread_multiset::push_changed(&[], NOBODY, &threads, &mut state);
        state
    }

    fn expand(&mut self, state: &[u64], batch: &mut Batch) {
        let (memory, threads) = state.split_at(self.layout().words);
        let mut members = std::mem::take(&mut self.members);
        members.clear();
        thread_multiset::members(threads, |local, count| members.push((local, count)));
        let facts = &self.transitions.facts;
        let can_recur = members.iter().fold(true, |all, &(local, _)| all & facts[local as usize].can_recur);
        if members.len() > self.most_members {
            batch.leave_out(members[0].0, Cutoff::DistinctThreads);
            members.clear();
        }
        let mut others = Footprint::default();
        'threads: for &(actor, count) in members.iter().rev() {
            let mut own = Footprint::default();
            let branches = self.transitions.branches(actor, memory, batch);
            let flushes = u32::from(self.transitions.facts[actor as usize].buffered);
            for branch in 0..branches + flushes {
                let branch = if branch == branches { FLUSH } else { branch };
                own.add(self.add_arc(Choice { actor, branch }, can_recur, state, batch));
                if batch.is_full() {
                    break 'threads;
                }
            }
            if count > 1 {
                self.has_twins = true;
                others.add(own);
            }
            if own.conflicts(others) & !self.transitions.memory.races.racy != 0 {
                self.note_race(actor, branches, memory, others);
            }
            others.add(own);
        }
        batch.extra_work += members.len() / 4 + self.conditions.take_work();
        self.members = members;
    }

    #[inline]
    fn labels(&self) -> &Labels {
        &self.transitions.labels
    }

    fn members(&self, state: &[u64]) -> Vec<Member> {
        let (mut members, facts) = (vec![], &self.transitions.facts);
        thread_multiset::members(self.threads(state), |local, count| {
            members.push(facts[local as usize].member(local, count));
        });
        members.reverse();
        members
    }

    fn count(&self, state: &[u64], actor: Actor) -> u32 {
        if !self.has_twins {
            return 1;
        }
        let mut found = 0;
        thread_multiset::members(self.threads(state), |local, count| {
            found += if local == actor { count } else { 0 }
        });
        found
    }

    fn may_fork(&self) -> bool {
        self.program.code.nodes.iter().any(|node| matches!(node.op, Op::Fork(_)))
    }

    fn is_end(&self, state: &[u64]) -> bool {
        self.threads(state).is_empty()
    }

    fn holds(&mut self, state: &[u64], condition: usize) -> Option<bool> {
        self.conditions.holds(&self.program.code, &self.transitions.memory.layout, state, condition)
    }

    fn could_pass(&mut self, state: &[u64], actor: Actor) -> bool {
        let memory = &mut Packed { layout: self.layout(), words: state };
        could_pass(&self.program.code, &self.transitions.locals.thread(actor), memory)
    }

    fn bytes(&self) -> usize {
        self.transitions.bytes() + self.conditions.bytes()
    }

    fn is_outdated(&self) -> bool {
        self.transitions.memory.races.has_new()
    }

    fn refine(&mut self, states: usize) {
        self.transitions.memory.races.admit_new(states);
        self.transitions.cache.clear();
    }

    /// The memory is the same. If there are more threads, those that were there before can do it all again.
    fn grows(&self, earlier: &[u64], later: &[u64]) -> Option<Cutoff> {
        let words = self.layout().words;
        if earlier[..words] != later[..words] {
            return None;
        }
        let [old, new] = [earlier, later].map(|state| thread_multiset::size(self.threads(state)));
        if old != new {
            return thread_multiset::includes(self.threads(later), self.threads(earlier))
                .then_some(Cutoff::Infinite);
        }
        let [old, new] = [earlier, later].map(|state| {
            let members = self.members(state).into_iter();
            let mut threads: Vec<_> =
                members.map(|member| self.transitions.locals.get(member.actor)).collect();
            threads.sort_by_key(|thread| (thread.position, thread.locals));
            threads
        });
        self.bounds.counter(&self.layout().unpack(later), &old, &new).map(Cutoff::Counter)
    }
}
