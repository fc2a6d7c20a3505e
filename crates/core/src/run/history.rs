//! A run with a cursor. Going back replays from a checkpoint, through the one stepper.

use std::rc::Rc;

use super::moves::{Mode, Move, MoveError, Record};
use super::snapshot::Snapshot;
use crate::annotated::{GhostStep, Ledger};
use crate::limits;
use crate::logic::{Bundle, Ghosts, Guide};
use crate::semantics::program::{Op, VariableKind};
use crate::semantics::{Dialect, Options, Program, Scheduler, ThreadId, Turn};
use crate::signals::Owners;
use crate::syntax::Diagnostic;

/// Checkpoints are at least this many moves apart, and further where a state is large.
const CHECKPOINT_GAP: usize = 64;

pub struct Run {
    program: Rc<Program>,
    mode: Mode,
    guide: Option<Guide>,
    /// All moves, those beyond the cursor included.
    records: Vec<Record>,
    at: usize,
    now: Snapshot,
    checkpoints: Vec<(usize, Snapshot)>,
    /// The forks whose child has a name, by the index of their move.
    named_children: Vec<(usize, Rc<str>)>,
}

/// A run shows every ghost, also those that the explorer leaves out. Its schedules are the same.
fn with_ghosts(program: Rc<Program>) -> Rc<Program> {
    if program.options.ghosts || program.code.variables.iter().all(|it| it.kind != VariableKind::Erased) {
        return program;
    }
    program.lowered(Options { ghosts: true, ..program.options.clone() }).map_or(program, Rc::new)
}

impl Run {
    /// An annotated run of a paper program is refused if no thread can hold its precondition.
    pub fn new(program: Rc<Program>, mode: Mode) -> Result<Self, Diagnostic> {
        let program = with_ghosts(program);
        let (guide, owners) = match program.dialect {
            _ if mode == Mode::Plain => (None, None),
            Dialect::Paper => (Some(Guide::new(&program)?), None),
            Dialect::Memory => (None, Some(Owners::new(&program))),
        };
        let ledger = guide.as_ref().map(|guide| Ledger::new(guide.initial()));
        let now = Snapshot::new(&program, ledger, owners);
        Ok(Self {
            program,
            mode,
            guide,
            records: vec![],
            named_children: vec![],
            at: 0,
            checkpoints: vec![(0, now.clone())],
            now,
        })
    }

    pub fn program(&self) -> &Rc<Program> {
        &self.program
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn guide(&self) -> Option<&Guide> {
        self.guide.as_ref()
    }

    pub fn now(&self) -> &Snapshot {
        &self.now
    }

    /// The moves up to the cursor.
    pub fn past(&self) -> &[Record] {
        &self.records[..self.at]
    }

    /// Those and the moves beyond it.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// Takes a move. The moves beyond the cursor are kept only if it is the first of them.
    pub fn take(&mut self, taken: Move) -> Result<(), MoveError> {
        if self.at >= limits::MOVES {
            return Err(MoveError::TooLong);
        }
        let record = self.now.take(&self.program, taken)?;
        if self.records.get(self.at).is_none_or(|next| next.taken != taken) {
            self.forget_future();
            let name = record.forked.and_then(|child| self.now.names.given(child));
            self.named_children.extend(name.map(|name| (self.at, name.clone())));
            self.records.push(record);
        }
        self.at += 1;
        let state = &self.now.state;
        let size =
            state.pool.len() * (1 + self.program.code.most_slots as usize / 8) + state.memory.len() / 8;
        if self.checkpoints.last().is_some_and(|(last, _)| self.at >= last + size.max(CHECKPOINT_GAP)) {
            self.checkpoints.push((self.at, self.now.clone()));
        }
        Ok(())
    }

    /// Takes a real step, after the ghost steps that a guided run puts before it.
    pub fn take_turn(&mut self, turn: Turn) -> Result<(), MoveError> {
        loop {
            let next = self.propose(turn);
            self.take(next)?;
            if next.turn().is_some() {
                return Ok(());
            }
        }
    }

    /// Moves the cursor to just after that many moves, or to the end.
    pub fn seek(&mut self, at: usize) {
        let at = at.min(self.records.len());
        let (start, snapshot) =
            &self.checkpoints[self.checkpoints.partition_point(|(start, _)| *start <= at) - 1];
        if !(*start..=at).contains(&self.at) {
            (self.at, self.now) = (*start, snapshot.clone());
        }
        for record in &self.records[self.at..at] {
            self.now
                .take(&self.program, record.taken)
                .expect("a move that was taken once can be taken again");
        }
        self.at = at;
    }

    /// The moment after that many moves, as a plain run has it. The cursor stays where it is.
    pub(super) fn snapshot_at(&self, at: usize) -> Snapshot {
        let (start, checkpoint) =
            &self.checkpoints[self.checkpoints.partition_point(|(start, _)| *start <= at) - 1];
        let mut snapshot = checkpoint.clone();
        snapshot.owners = None;
        for record in &self.records[*start..at] {
            snapshot
                .take(&self.program, record.taken)
                .expect("a move that was taken once can be taken again");
        }
        snapshot
    }

    /// The name of the thread that got this ID after that many moves, if it has one.
    pub fn name_of(&self, thread: ThreadId, born: usize) -> Option<&str> {
        let Some(fork) = born.checked_sub(1) else { return Some(self.checkpoints[0].1.names.given(thread)?) };
        let found = self.named_children.binary_search_by_key(&fork, |(index, _)| *index).ok()?;
        Some(&self.named_children[found].1)
    }

    pub fn forget_future(&mut self) {
        self.records.truncate(self.at);
        self.named_children.truncate(self.named_children.partition_point(|(index, _)| *index < self.at));
        self.checkpoints.truncate(self.checkpoints.partition_point(|(start, _)| *start <= self.at));
    }

    pub fn scheduled(&self, scheduler: Scheduler) -> Option<Turn> {
        scheduler.next(&self.program, &self.now.state, &self.now.waits)
    }

    /// The next move towards a turn: in a guided run, a ghost step or a fork's share that the proof asks for.
    pub fn propose(&self, turn: Turn) -> Move {
        let thread = turn.thread;
        let (Mode::Guided, Some(guide), Some(held)) = (self.mode, &self.guide, self.now.held(thread)) else {
            return turn.into();
        };
        let position = self.now.state.pool[&thread].position;
        match self.pending_ghost_step(guide, thread, held) {
            Some(GhostStep::Intro) => Move::Intro { thread },
            Some(GhostStep::Cancel) => Move::Cancel { thread },
            None => {
                let forks = matches!(self.program.node(position).op, Op::Fork(_));
                Move::Step { turn, share: forks.then(|| guide.share(position, held)) }
            }
        }
    }

    fn pending_ghost_step(&self, guide: &Guide, thread: ThreadId, held: Bundle) -> Option<GhostStep> {
        let (on_arrival, mut made) =
            self.now.stays.get(&thread).map_or((held, 0), |stay| (stay.on_arrival, stay.moves));
        for ghosts in guide.ghost_steps(self.now.state.pool[&thread].position, on_arrival) {
            let (step, count) = match ghosts {
                Ghosts::Intro(count) => (GhostStep::Intro, count),
                Ghosts::Cancel(count) => (GhostStep::Cancel, count),
            };
            if made < count {
                // The moves so far may have come from a link, and need not be the guide's own.
                return step.apply(held).is_ok().then_some(step);
            }
            made -= count;
        }
        None
    }
}
