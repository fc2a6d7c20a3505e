//! Everything that is so at one moment of a run, and how one move changes it.

use std::collections::BTreeMap;

use super::moves::{Move, MoveError, Record};
use crate::annotated::{GhostStep, Ledger, Refusal, real_rule};
use crate::logic::Bundle;
use crate::semantics::program::{Cell, Op};
use crate::semantics::{Program, Rule, State, Step, Thread, ThreadId, Turn, Waits, mix};
use crate::signals::Owners;

#[derive(Clone)]
pub struct Snapshot {
    pub state: State,
    pub waits: Waits,
    /// In an annotated run of a paper program.
    pub ledger: Option<Ledger>,
    /// In an annotated run of a memory program.
    pub owners: Option<Owners>,
    /// The last move, if it was a real step.
    pub last_step: Option<Step>,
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
        let (waits, stays) = (Waits::new(&state), BTreeMap::new());
        Self { state, waits, ledger, owners, last_step: None, answers: 0, stays, fingerprint: 0 }
    }

    /// The bundle of a thread, if it is in the pool of a run with a ledger.
    pub fn held(&self, thread: ThreadId) -> Option<Bundle> {
        self.ledger.as_ref()?.bundles.get(&thread).copied()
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
        self.update_fingerprint(before, &step);
        self.owners = self.owners.take().map(|owners| owners.after(program, before, &step, &self.state));
        let rule = match &mut self.ledger {
            Some(ledger) => {
                ledger.real_step(&step, share);
                real_rule(op)
            }
            None => step.rule.name(),
        };
        self.last_step = Some(step);
        Ok(rule)
    }

    fn update_fingerprint(&mut self, before: &Thread, step: &Step) {
        let of_thread = |id: ThreadId, thread: &Thread| {
            let start = mix(u64::from(id) << 32 | u64::from(thread.position));
            thread.locals.iter().fold(start, |sum, &local| mix(sum ^ local as u64))
        };
        let of_cell = |cell: Cell, value: i64| mix(mix(!u64::from(cell)) ^ value as u64);
        let mut sum = self.fingerprint.wrapping_sub(of_thread(step.turn.thread, before));
        for id in [step.turn.thread].into_iter().chain(step.forked) {
            sum = sum.wrapping_add(self.state.pool.get(&id).map_or(0, |thread| of_thread(id, thread)));
        }
        for write in &step.writes {
            sum =
                sum.wrapping_sub(of_cell(write.cell, write.old)).wrapping_add(of_cell(write.cell, write.new));
        }
        self.fingerprint = sum;
    }
}
