//! One moment of a run, and how one move changes it.

use std::collections::BTreeMap;

use super::moves::{Move, MoveError, Record};
use super::names::Names;
use super::values::Named;
use crate::annotated::{GhostStep, Ledger, Refusal, real_rule};
use crate::logic::Bundle;
use crate::semantics::program::{Cell, Op};
use crate::semantics::{Program, Rule, State, Step, Thread, ThreadId, Turn, Waits, mix};
use crate::signals::Owners;

#[derive(Clone)]
pub struct Snapshot {
    pub state: State,
    pub waits: Waits,
    pub names: Names,
    /// In an annotated run of a paper program.
    pub ledger: Option<Ledger>,
    /// In an annotated run of a memory program.
    pub owners: Option<Owners>,
    /// The last move, if it was a real step.
    pub last_step: Option<Step>,
    /// The thread that took that step, as it was before.
    pub last_thread: Option<Thread>,
    /// How many steps ran a `progress`.
    pub answers: u64,
    /// The threads that have made a move since they came to their position.
    pub(super) stays: BTreeMap<ThreadId, Stay>,
    /// A sum over threads and cells, so that a step updates it without reading the whole state.
    pub(super) fingerprint: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Stay {
    pub on_arrival: Bundle,
    pub moves: u64,
}

impl Snapshot {
    pub(super) fn new(program: &Program, ledger: Option<Ledger>, owners: Option<Owners>) -> Self {
        let state = State::new(program);
        let (waits, names) = (Waits::new(&state), Names::new(program, &state));
        Self {
            state,
            waits,
            names,
            ledger,
            owners,
            last_step: None,
            last_thread: None,
            answers: 0,
            stays: BTreeMap::new(),
            fingerprint: 0,
        }
    }

    /// The bundle of a thread, if it is in the pool of a run with a ledger.
    pub fn held(&self, thread: ThreadId) -> Option<Bundle> {
        self.ledger.as_ref()?.bundles.get(&thread).copied()
    }

    /// The variables that the last step read, each with whether the value came from the thread's own store buffer.
    pub fn last_reads<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = (Named, bool)> + 'a {
        self.last_step.iter().zip(&self.last_thread).flat_map(move |(step, thread)| {
            let from_memory =
                step.reads.iter().filter(|&&cell| !program.code.variable_of(cell).kind.is_ghost());
            let from_memory = from_memory.map(|&cell| {
                let written = step.writes.binary_search_by_key(&cell, |write| write.cell);
                (cell, written.map_or(self.state.memory[cell as usize], |at| step.writes[at].old), false)
            });
            let latest = |cell| thread.buffer.iter().rfind(|write| write.0 == cell);
            let from_buffer =
                step.forwarded.iter().filter_map(move |&cell| Some((cell, latest(cell)?.1, true)));
            from_memory
                .chain(from_buffer)
                .filter_map(|(cell, value, is_own)| Some((Named::cell(program, cell, value)?, is_own)))
        })
    }

    /// Whether both have the same threads and memory. Ghosts do not count, since no step depends on them.
    pub(super) fn is_same_state(&self, other: &Self, program: &Program) -> bool {
        let (this, that) = (&self.state, &other.state);
        let mut real = program.code.variables.iter().filter(|variable| !variable.kind.is_ghost());
        (&this.pool, this.outcome, &self.ledger) == (&that.pool, that.outcome, &other.ledger)
            && real.all(|variable| this.memory[variable.cells()] == that.memory[variable.cells()])
    }

    pub(super) fn take(&mut self, program: &Program, taken: Move) -> Result<Record, MoveError> {
        let id = taken.thread();
        if self.ledger.is_none() && (taken.ghost_step().is_some() || taken.share().is_some()) {
            return Err(MoveError::NoLedger);
        }
        let turn = taken.turn().unwrap_or(id.into());
        let before = self.state.scheduled(program, turn)?.clone();
        let (position, held) = (before.position, self.held(id).unwrap_or_default());
        let rule = match taken.ghost_step() {
            Some(ghost) => self.ghost_step(id, ghost)?,
            None => self.real_step(program, turn, &before, taken.share())?,
        };
        if self.ledger.is_some() && self.state.pool.get(&id).is_some_and(|thread| thread.position == position)
        {
            self.stays.entry(id).or_insert(Stay { on_arrival: held, moves: 0 }).moves += 1;
        } else {
            self.stays.remove(&id);
        }
        let step = self.last_step.as_ref();
        Ok(Record {
            taken,
            rule,
            position,
            held,
            forked: step.and_then(|step| step.forked),
            ends: step.is_some_and(|step| matches!(step.rule, Rule::Exit | Rule::ThreadTerm)),
            progress: step.is_some_and(|step| step.progress),
            entered: step.is_some_and(|step| step.entered),
            spins: step.is_some_and(|step| step.fault.is_none()) && self.state.pool.get(&id) == Some(&before),
            fingerprint: self.fingerprint,
        })
    }

    fn ghost_step(&mut self, id: ThreadId, ghost: GhostStep) -> Result<&'static str, MoveError> {
        let ledger = self.ledger.as_mut().ok_or(MoveError::NoLedger)?;
        ledger.ghost_step(id, ghost).map_err(|refusal| MoveError::Stuck(id, refusal))?;
        self.last_step = None;
        Ok(ghost.rule())
    }

    fn real_step(
        &mut self,
        program: &Program,
        turn: Turn,
        before: &Thread,
        share: Option<Bundle>,
    ) -> Result<&'static str, MoveError> {
        let op = &program.node(before.position).op;
        if share.is_some() && !matches!(op, Op::Fork(_)) {
            return Err(MoveError::NoFork(turn.thread));
        }
        let share = share.unwrap_or_default();
        if let Some(refusal) = self.held(turn.thread).and_then(|held| Refusal::of_real_step(op, held, share))
        {
            return Err(MoveError::Stuck(turn.thread, refusal));
        }
        let step = self.state.step(program, turn)?;
        self.waits.record(&step, &self.state);
        self.answers += u64::from(step.progress);
        self.names.record(program, &step, &self.state);
        self.update_fingerprint(program, before, &step);
        self.owners = self.owners.take().map(|owners| owners.after(program, &step, &self.state));
        let rule = match &mut self.ledger {
            Some(ledger) => {
                ledger.real_step(&step, share);
                real_rule(op)
            }
            None => step.rule.name(),
        };
        (self.last_step, self.last_thread) = (Some(step), Some(before.clone()));
        Ok(rule)
    }

    fn update_fingerprint(&mut self, program: &Program, before: &Thread, step: &Step) {
        let of_thread = |id: ThreadId, thread: &Thread| {
            let start = mix(u64::from(id) << 32 | u64::from(thread.position));
            let buffer = thread.buffer.iter().flat_map(|&(cell, value)| [cell.into(), value]);
            thread.locals.iter().copied().chain(buffer).fold(start, |sum, value| mix(sum ^ value as u64))
        };
        let of_cell = |cell: Cell, value: i64| mix(mix(!u64::from(cell)) ^ value as u64);
        let mut sum = self.fingerprint.wrapping_sub(of_thread(step.turn.thread, before));
        for id in [step.turn.thread].into_iter().chain(step.forked) {
            sum = sum.wrapping_add(self.state.pool.get(&id).map_or(0, |thread| of_thread(id, thread)));
        }
        for write in step.writes.iter().filter(|write| !program.code.variable_of(write.cell).kind.is_ghost())
        {
            sum =
                sum.wrapping_sub(of_cell(write.cell, write.old)).wrapping_add(of_cell(write.cell, write.new));
        }
        self.fingerprint = sum;
    }
}
