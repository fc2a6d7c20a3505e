//! What an action did to the stored moves, so that the page can update its copy of them.

use super::RunAction;
use crate::run::{Mode, Move, Run};

pub(super) struct Change {
    /// The moves before this one are as they were.
    pub from: usize,
    /// Whether moves were dropped that cannot be worked out again.
    pub lost: bool,
}

/// As much of the run before an action as is needed to tell.
pub(super) struct Before {
    at: usize,
    length: usize,
    next: Option<Move>,
    /// Counted only for a change of mode, since that takes time.
    real_steps: usize,
    by_hand: bool,
}

fn move_at(run: &Run, at: usize) -> Option<Move> {
    run.records().get(at).map(|record| record.taken)
}

fn real_steps(run: &Run) -> usize {
    run.records().iter().filter_map(|record| record.taken.turn()).count()
}

impl Before {
    pub fn of(run: &Run, action: RunAction) -> Self {
        let (at, length) = (run.past().len(), run.records().len());
        let by_hand = run.mode() == Mode::ByHand && run.now().ledger.is_some();
        let real_steps = if matches!(action, RunAction::SwitchTo(_)) { real_steps(run) } else { 0 };
        Self { at, length, next: move_at(run, at), real_steps, by_hand }
    }

    pub fn change(&self, run: &Run, action: RunAction) -> Change {
        let length = run.records().len();
        match action {
            RunAction::SwitchTo(_) => {
                Change { from: 0, lost: self.by_hand || real_steps(run) < self.real_steps }
            }
            _ if length < self.length || move_at(run, self.at) != self.next => {
                Change { from: self.at.min(length), lost: self.next.is_some() || length < self.length }
            }
            _ => Change { from: length, lost: false },
        }
    }
}
