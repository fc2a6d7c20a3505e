//! A run that someone steps through: what Step, Back and the other controls do to it.

use std::rc::Rc;

use super::cycle::Cycle;
use super::history::Run;
use super::moves::{Mode, Move, MoveError, Record};
use crate::logic::{Bundle, Needs, needs};
use crate::semantics::program::Op;
use crate::semantics::{Program, Scheduler, ThreadId, Turn};
use crate::syntax::Diagnostic;

pub struct Player {
    run: Run,
    /// Where the stored moves become a cycle that repeats for ever.
    cycle_start: Option<usize>,
    /// Why the run is plain, though an annotated one was asked for.
    refused: Option<Diagnostic>,
    needs: Option<Needs>,
}

impl Player {
    pub fn new(program: Rc<Program>, mode: Mode) -> Self {
        let (run, refused) = match Run::new(program.clone(), mode) {
            Ok(run) => (run, None),
            Err(why) => {
                (Run::new(program.clone(), Mode::Plain).expect("a plain run is never refused"), Some(why))
            }
        };
        let needs = (run.mode() == Mode::ByHand && run.guide().is_some()).then(|| needs(&program));
        Self { run, cycle_start: None, refused, needs }
    }

    pub fn run(&self) -> &Run {
        &self.run
    }

    pub fn cycle_start(&self) -> Option<usize> {
        self.cycle_start
    }

    pub fn refused(&self) -> Option<&Diagnostic> {
        self.refused.as_ref()
    }

    /// Takes stored moves, as far as they go. A cycle counts only if it ends in the state in which it began.
    pub fn load(
        &mut self,
        moves: impl IntoIterator<Item = Move>,
        cycle_start: Option<usize>,
    ) -> Result<(), MoveError> {
        moves.into_iter().try_for_each(|next| self.run.take(next))?;
        let end = self.run.past().len();
        if let Some(start) = cycle_start.filter(|&start| start < end) {
            let last = self.run.now().clone();
            self.run.seek(start);
            self.cycle_start = self.run.now().is_same_state(&last, self.run.program()).then_some(start);
            self.run.seek(end);
        }
        Ok(())
    }

    pub fn seek(&mut self, at: usize) {
        self.run.seek(at);
    }

    pub fn forget_future(&mut self) {
        self.run.forget_future();
        self.cycle_start = None;
    }

    /// The stored move that Step would take.
    fn stored_next(&self) -> Option<(usize, Move)> {
        let (at, records) = (self.run.past().len(), self.run.records());
        let at = if at == records.len() { self.cycle_start? } else { at };
        Some((at, records[at].taken))
    }

    /// The move that Step would take.
    pub fn next_move(&self, scheduler: Scheduler) -> Option<Move> {
        let stored = self.stored_next().map(|(_, next)| next);
        stored.or_else(|| Some(self.run.propose(self.run.scheduled(scheduler)?)))
    }

    /// Goes along the stored moves, round their cycle, or else on by the scheduler.
    pub fn step(&mut self, scheduler: Scheduler) -> Result<(), MoveError> {
        if let Some((at, _)) = self.stored_next() {
            self.run.seek(at + 1);
            return Ok(());
        }
        self.run.scheduled(scheduler).map_or(Ok(()), |turn| self.step_thread(turn, None))
    }

    /// The cycle that ends at the cursor. Part of a fair cycle can be unfair, so a stored one is judged only whole.
    pub fn cycle(&self, scheduler: Scheduler) -> Option<Cycle> {
        let is_at_end = self.run.past().len() == self.run.records().len();
        match self.cycle_start {
            Some(start) => is_at_end.then(|| self.run.cycle_from(start)),
            // The scheduler has no say while there are stored moves ahead.
            None => self.run.present_cycle(if is_at_end { scheduler } else { Scheduler::RoundRobin }),
        }
    }

    /// `share` counts only at a fork of a run by hand.
    pub fn step_thread(&mut self, turn: Turn, share: Option<Bundle>) -> Result<(), MoveError> {
        let position = self.run.now().state.pool.get(&turn.thread).map(|thread| thread.position);
        let forks =
            position.is_some_and(|position| matches!(self.run.program().node(position).op, Op::Fork(_)));
        if forks && self.needs.is_some() {
            return self.take(Move::Step { turn, share: Some(share.unwrap_or_default()) });
        }
        self.take(self.run.propose(turn))
    }

    pub fn take(&mut self, next: Move) -> Result<(), MoveError> {
        let stored = self.run.records().get(self.run.past().len()).map(|record| record.taken);
        self.run.take(next)?;
        if stored != Some(next) {
            self.cycle_start = None;
        }
        Ok(())
    }

    /// The same schedule in another mode, as far as that mode allows it.
    pub fn in_mode(&self, mode: Mode) -> (Self, Result<(), MoveError>) {
        let mut player = Self::new(self.run.program().clone(), mode);
        let has_no_ghost_steps = self.run.guide().is_none() && player.run.guide().is_none();
        let same_moves = has_no_ghost_steps || (mode == Mode::ByHand && self.run.mode() == Mode::Guided);
        let result = if same_moves {
            let result = player.load(self.run.records().iter().map(|record| record.taken), self.cycle_start);
            player.seek(self.run.past().len());
            result
        } else if mode == Mode::ByHand {
            // The point of this mode is to make the choices, and a plain run has made none.
            Ok(())
        } else {
            player.follow_turns(self)
        };
        (player, result)
    }

    /// Takes the other's real steps. Those beyond its cursor stay stored, as a lecture's prepared run must.
    fn follow_turns(&mut self, other: &Self) -> Result<(), MoveError> {
        let (mut at, mut cycle_start) = (None, None);
        for (index, record) in other.run.records().iter().enumerate() {
            let here = self.run.past().len();
            at = at.or((index == other.run.past().len()).then_some(here));
            cycle_start = cycle_start.or((Some(index) == other.cycle_start).then_some(here));
            if let Some(Err(error)) = record.taken.turn().map(|turn| self.run.take_turn(turn)) {
                self.seek(at.ok_or(error)?);
                return Ok(());
            }
        }
        self.load([], cycle_start)?;
        self.seek(at.unwrap_or(usize::MAX));
        Ok(())
    }

    /// In a run by hand, whether ghost steps and splits exist that keep the thread from getting stuck.
    pub fn is_safe(&self, thread: ThreadId) -> Option<bool> {
        let position = self.run.now().state.pool.get(&thread)?.position;
        Some(self.needs.as_ref()?.is_safe(position, self.run.now().held(thread)?))
    }

    /// In a run by hand, after how many moves a bundle was first unsafe. Only a fork can change that.
    pub fn lost_after(&self) -> Option<usize> {
        let (needs, program) = (self.needs.as_ref()?, self.run.program());
        if !needs.is_safe(program.code.entry, self.run.now().ledger.as_ref()?.initial) {
            return Some(0);
        }
        let loses = |record: &Record| {
            let (Op::Fork(fork), Some(_)) = (&program.node(record.position).op, record.forked) else {
                return false;
            };
            let share = record.taken.share().unwrap_or_default();
            !needs.is_safe(fork.child, share)
                || !needs.is_safe(fork.next, crate::annotated::kept(record.held, share))
        };
        self.run.past().iter().position(loses).map(|index| index + 1)
    }
}
