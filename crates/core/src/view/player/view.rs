//! All that the run pane shows.

use serde::Serialize;

use super::change::Change;
use super::last::LastMove;
use super::memory::{self, VariableView};
use super::threads::{self, ThreadView};
use super::timeline::Timeline;
use super::{Session, ShownPart};
use crate::annotated::Ledger;
use crate::run::values;
use crate::semantics::Scheduler;
use crate::wire::run::{Mode, Move, Share};

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct RunView {
    /// Plain, if an annotated run was refused.
    pub mode: Mode,
    /// Why it was.
    pub not_annotated: Option<String>,
    /// The cursor, as a number of moves.
    pub at: usize,
    /// How many moves are stored. The page's own are right up to there, but for `changed`.
    pub length: usize,
    /// These take the place of the page's moves from `changed_from` on.
    pub changed: Vec<Move>,
    pub changed_from: usize,
    /// Whether the action dropped moves that cannot be worked out again.
    pub lost_moves: bool,
    pub cycle_start: Option<usize>,
    #[cfg_attr(feature = "typescript", tsify(type = r#""running" | "exited" | "finished" | "faulted""#))]
    pub outcome: &'static str,
    /// The move that Step would take.
    pub next: Option<Move>,
    pub threads: Vec<ThreadView>,
    pub thread_count: usize,
    /// The first IDs of the pages of threads before and after this one.
    pub earlier_threads: Option<u32>,
    pub later_threads: Option<u32>,
    pub memory: Vec<VariableView>,
    /// How many variables there was no room for.
    pub more_variables: usize,
    pub ledger: Option<LedgerView>,
    /// How many `progress` steps have been taken, if the program has any.
    pub answers: Option<u64>,
    pub last: Option<LastMove>,
    /// The properties that this state breaks.
    pub broken: Vec<String>,
    pub repeat: Option<Repeat>,
    /// In a run by hand, after how many moves a bundle was first unsafe.
    pub lost_after: Option<usize>,
    pub timeline: Timeline,
    /// Why the request's move was not taken.
    pub problem: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct LedgerView {
    /// Over the pool, or over what it held when a thread exited.
    pub total: Share,
    pub dropped: u64,
    pub initial: Share,
}

/// A cycle that ends at the cursor.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Repeat {
    pub start: usize,
    pub fair: bool,
    #[cfg_attr(feature = "typescript", tsify(type = r#""quiet" | "good" | "bad""#))]
    pub tone: &'static str,
    pub text: String,
}

impl RunView {
    pub(super) fn of(
        session: &Session,
        scheduler: Scheduler,
        part: &ShownPart,
        change: Change,
        problem: Option<String>,
    ) -> Self {
        let (player, run) = (&session.player, session.run());
        let (program, now, at) = (run.program(), run.now(), run.past().len());
        let page = threads::page(session, part.first_thread);
        let (memory, more_variables) = memory::variables(run, part);
        Self {
            mode: run.mode().into(),
            not_annotated: player.refused().map(|why| why.message.clone()),
            at,
            length: run.records().len(),
            changed: run.records()[change.from..].iter().map(|record| record.taken.into()).collect(),
            changed_from: change.from,
            lost_moves: change.lost,
            cycle_start: player.cycle_start(),
            outcome: now.state.outcome.name(),
            next: player.next_move(scheduler).map(Into::into),
            threads: page.threads,
            thread_count: now.state.pool.len(),
            earlier_threads: page.earlier,
            later_threads: page.later,
            memory,
            more_variables,
            ledger: now.ledger.as_ref().map(LedgerView::of),
            answers: program.code.has_progress.then_some(now.answers),
            broken: values::broken_properties(program, &now.state),
            last: LastMove::of(session),
            repeat: player.cycle(scheduler).map(|cycle| Repeat {
                start: cycle.start,
                fair: cycle.fairness.is_fair(),
                tone: match cycle.is_bad(program) {
                    true => "bad",
                    false if cycle.fairness.is_fair() && cycle.fairness.progress => "good",
                    false => "quiet",
                },
                text: cycle.describe(run),
            }),
            lost_after: player.lost_after(),
            timeline: Timeline::of(run),
            problem,
        }
    }
}

impl LedgerView {
    fn of(ledger: &Ledger) -> Self {
        let total = ledger.at_exit.unwrap_or_else(|| ledger.total());
        Self { total: total.into(), dropped: ledger.dropped, initial: ledger.initial.into() }
    }
}
