//! What each local state does next. It asks the stepper once, and then remembers the answer.

use super::Tuning;
use super::counters::counting_nodes;
use super::live_variables::LiveVariables;
use super::local_states::LocalStates;
use super::loops::Loops;
use super::macro_step::{Ending, MacroStep, Rules};
use super::races::Races;
use super::recorder::Recorder;
use super::thread_multiset::{Local, NOBODY};
use super::transition_cache::{Kind, NewTransition, Summary, TransitionCache, Write};
use crate::explore::exact::member;
use crate::explore::layout::Layout;
use crate::explore::search::space::{Batch, Choice, FLUSH, Label, Labels, Member};
use crate::semantics::program::Op;
use crate::semantics::{Code, Position, Program, Rule, Stall, branches};

/// In the search's units of work.
const STEPPER_COST: usize = 16;

pub struct Transitions {
    /// The program, with equivalent positions merged.
    pub program: Program,
    pub memory: Recorder,
    pub locals: LocalStates,
    /// One for each local state.
    pub facts: Vec<Facts>,
    pub cache: TransitionCache,
    pub labels: Labels,
    /// The last macro-step taken.
    pub last: MacroStep,
    /// Whether a write had to wait for room in a store buffer.
    pub filled_a_buffer: bool,
    live: LiveVariables,
    loops: Loops,
    notices_trying: bool,
    most_steps: usize,
    writes: Vec<Write>,
    children: Vec<Local>,
}

#[derive(Clone, Copy, Default)]
pub struct Facts {
    /// It has a tree in the cache for each branch, and one before those if it can flush.
    first_tree: u32,
    trees: u32,
    /// Whether the number of its branches depends on memory.
    chooses: bool,
    /// If not, no fair cycle without `progress` passes through a state that holds it.
    pub can_recur: bool,
    pub buffered: bool,
    waiting: bool,
    trying: bool,
}

impl Facts {
    pub fn member(self, actor: Local, count: u32) -> Member {
        Member { actor, count, buffered: self.buffered, waiting: self.waiting, trying: self.trying }
    }

    /// [`FLUSH`] wraps round to the tree before the first.
    #[inline]
    fn tree(&self, branch: u32) -> u32 {
        self.first_tree.wrapping_add(branch)
    }
}

/// The live variables, and whether that leaves out a counter that is only ever counted.
pub fn live_variables(program: &Program, tuning: Tuning, drops_counters: bool) -> (LiveVariables, bool) {
    let counting = if drops_counters { counting_nodes(program) } else { vec![] };
    let positions: Vec<_> = counting.iter().map(|&(position, _)| position).collect();
    let live = LiveVariables::new(&program.code, tuning.tracked_slots, &positions);
    let has_dropped = counting.iter().any(|&(position, slot)| !live.is_live(position, slot));
    (live, has_dropped)
}

impl Transitions {
    pub fn new(program: Program, live: LiveVariables, layout: Layout, races: Races, tuning: Tuning) -> Self {
        let (labels, last, writes, children) = Default::default();
        Self {
            memory: Recorder::new(layout, races),
            locals: LocalStates::new(),
            facts: vec![Facts::default()],
            cache: TransitionCache::new(tuning),
            labels,
            last,
            filled_a_buffer: false,
            live,
            loops: Loops::new(&program),
            notices_trying: may_end_while_trying(&program.code),
            most_steps: tuning.macro_step_length,
            writes,
            children,
            program,
        }
    }

    pub fn bytes(&self) -> usize {
        self.locals.bytes()
            + size_of::<Facts>() * self.facts.capacity()
            + self.cache.bytes()
            + self.labels.bytes()
    }

    /// Leaves in `last` the local steps with which the program begins.
    pub fn begin(&mut self) {
        let Self { notices_trying, most_steps, .. } = *self;
        let rules = Rules { code: &self.program.code, loops: &self.loops, notices_trying, most_steps };
        self.last.begin(rules, &self.memory.layout);
    }

    /// Leaves the choice's macro-step in `last`, and the memory after it in `memory`.
    pub fn take(&mut self, choice: Choice, memory: &[u64]) -> Ending {
        self.memory.start(memory);
        let Self { notices_trying, most_steps, .. } = *self;
        let rules = Rules { code: &self.program.code, loops: &self.loops, notices_trying, most_steps };
        self.last.take(rules, self.locals.thread(choice.actor), choice.branch, &mut self.memory)
    }

    /// The local state of one of the last macro-step's threads.
    pub fn local(&mut self, participant: usize) -> Local {
        let Some(thread) = &self.last.threads[participant] else { return NOBODY };
        let local = self.locals.number(thread, &self.live);
        if local as usize == self.facts.len() {
            let Member { buffered, waiting, trying, .. } = member(&self.program, local, thread);
            let op = &self.program.node(thread.position).op;
            let trees = if let Op::Either { branches } = op { branches.len() as u32 } else { 1 };
            let first_tree = self.cache.add_trees(trees + u32::from(buffered)) + u32::from(buffered);
            let (chooses, can_recur) =
                (matches!(op, Op::Choose { .. }), self.loops.contains(thread.position));
            self.facts.push(Facts { first_tree, trees, chooses, can_recur, buffered, waiting, trying });
        }
        local
    }

    /// How many branches an actor has in this memory.
    #[inline]
    pub fn branches(&mut self, actor: Local, memory: &[u64], batch: &mut Batch) -> u32 {
        let Facts { trees, chooses, buffered, .. } = self.facts[actor as usize];
        if !chooses {
            return trees;
        }
        // Each branch reads the cells that the ends of the range depend on, so the first can remember the count.
        let first = self.find(Choice { actor, branch: 0 }, memory, batch);
        let count = self.cache.transition(first).summary.branches;
        if count > trees {
            let (facts, trees) = (&mut self.facts[actor as usize], count.max(2 * trees));
            facts.first_tree = self.cache.add_trees(trees + u32::from(buffered)) + u32::from(buffered);
            facts.trees = trees;
        }
        count
    }

    /// The number of the choice's transition in the cache, good until the next call.
    #[inline(always)]
    pub fn find(&mut self, choice: Choice, memory: &[u64], batch: &mut Batch) -> u32 {
        let tree = self.facts[choice.actor as usize].tree(choice.branch);
        self.cache.find(tree, memory).unwrap_or_else(|| self.ask_stepper(choice, memory, batch))
    }

    #[cold]
    fn ask_stepper(&mut self, choice: Choice, memory: &[u64], batch: &mut Batch) -> u32 {
        let (Choice { actor, branch }, facts) = (choice, self.facts[choice.actor as usize]);
        let mut count = 1;
        if facts.chooses {
            self.memory.start(memory);
            count = branches(&self.program.code, &self.locals.thread(actor), &mut self.memory).unwrap_or(1);
        }
        let ending = self.take(choice, memory);
        batch.extra_work += STEPPER_COST + self.last.work + memory.len();
        self.filled_a_buffer |= self.last.stalled == Some(Stall::Full);
        self.writes.clear();
        self.children.clear();
        self.memory.writes(memory, &mut self.writes);
        let (mut next, mut recurs) = (None, false);
        let kind = match ending {
            Ending::Fault => Kind::Fault,
            Ending::Exit => Kind::Exit,
            Ending::Refused(cutoff) => {
                self.cache.cutoff.get_or_insert(cutoff);
                Kind::Limit
            }
            Ending::GoesOn => {
                next = Some(self.local(0)).filter(|&next| next != NOBODY);
                for child in 1..self.last.threads.len() {
                    let child = self.local(child);
                    self.children.extend(Some(child).filter(|&child| child != NOBODY));
                }
                let after = next.map(|next| self.locals.get(next));
                recurs = !self.last.progress && self.loops.recurs(self.locals.get(actor), after);
                match (self.writes.len(), self.children.len()) {
                    (0, 0) if next == Some(actor) => Kind::Spin,
                    (0 | 1, 0) => Kind::Move,
                    _ => Kind::General,
                }
            }
        };
        let MacroStep { progress, passed, entered, .. } = self.last;
        let label =
            Label { actor, next, flush: branch == FLUSH, progress, passed, entered, trying: facts.trying };
        let (next, label, footprint) =
            (next.unwrap_or(NOBODY), self.labels.number(label), self.memory.footprint);
        let summary = Summary { kind, recurs, next, label, branches: count, footprint };
        let new = NewTransition { summary, writes: &self.writes, children: &self.children };
        self.cache.insert(facts.tree(branch), &self.memory.reads, memory, new)
    }
}

/// Whether the text lets the program exit, or lets a thread end between `noncritical` and `critical`.
fn may_end_while_trying(code: &Code) -> bool {
    let starts = (0..).zip(&code.nodes).filter(|(_, node)| node.rule == Some(Rule::Noncritical));
    let mut waiting: Vec<Position> = starts.map(|(position, _)| position).collect();
    if waiting.is_empty() {
        return false;
    }
    let mut is_reached = vec![false; code.nodes.len()];
    while let Some(position) = waiting.pop() {
        let node = code.node(position);
        if node.rule != Some(Rule::Enter) && !std::mem::replace(&mut is_reached[position as usize], true) {
            node.op.for_each_successor(|next| waiting.push(next));
        }
    }
    let mut nodes = code.nodes.iter().zip(is_reached);
    nodes.any(|(node, is_reached)| node.op == Op::Exit || is_reached && matches!(node.op, Op::Done { .. }))
}
