//! What a run is made of.

use crate::annotated::{GhostStep, Refusal};
use crate::limits;
use crate::logic::Bundle;
use crate::semantics::{Action, Position, StepError, ThreadId, Turn};

/// For a memory program both annotated modes follow the signals, and there is nothing to choose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    Plain,
    /// Ghost steps and shares come from the proof.
    #[default]
    Guided,
    ByHand,
}

/// Links store these, so that a run replays the same whatever inference and schedulers do later.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Move {
    /// A real step. `share` is what the child of an annotated fork gets: nothing, if it is absent.
    Step {
        turn: Turn,
        share: Option<Bundle>,
    },
    Intro {
        thread: ThreadId,
    },
    Cancel {
        thread: ThreadId,
    },
}

/// A move that was taken, with as much as a picture of the whole run needs.
#[derive(Clone, Copy, Debug)]
pub struct Record {
    pub taken: Move,
    pub rule: &'static str,
    /// Where the thread stood before the move.
    pub position: Position,
    /// What it held before the move: nothing, unless the run has a ledger.
    pub held: Bundle,
    pub forked: Option<ThreadId>,
    /// Whether it was the thread's last move: `done` or `exit`.
    pub ends: bool,
    pub progress: bool,
    /// Whether the thread arrived in a critical section.
    pub entered: bool,
    /// Whether it was a real step that left the thread as it was.
    pub spins: bool,
    /// Of the pool and the memory afterwards, without the ghosts.
    pub(super) fingerprint: u64,
}

/// A move that was not taken. The run is as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum MoveError {
    /// The annotated semantics refuses it. Unlike the others, this is an outcome and not a mistake in the call.
    #[error("{}", super::explain_refusal(*.0, .1))]
    Stuck(ThreadId, Refusal),
    #[error(transparent)]
    Step(#[from] StepError),
    #[error("ghost steps and shares belong to an annotated run of a paper program")]
    NoLedger,
    #[error("thread {0} is not at a `fork`, so it has no share to give")]
    NoFork(ThreadId),
    #[error("the run has reached the limit of {} moves", limits::MOVES)]
    TooLong,
}

impl Move {
    pub fn thread(self) -> ThreadId {
        let (Self::Step { turn: Turn { thread, .. }, .. } | Self::Intro { thread } | Self::Cancel { thread }) =
            self;
        thread
    }

    /// What is left of it once the bundles are erased.
    pub fn turn(self) -> Option<Turn> {
        match self {
            Self::Step { turn, .. } => Some(turn),
            _ => None,
        }
    }

    pub fn is_flush(self) -> bool {
        self.turn().is_some_and(|turn| turn.action == Action::Flush)
    }

    pub fn ghost_step(self) -> Option<GhostStep> {
        match self {
            Self::Step { .. } => None,
            Self::Intro { .. } => Some(GhostStep::Intro),
            Self::Cancel { .. } => Some(GhostStep::Cancel),
        }
    }

    pub fn share(self) -> Option<Bundle> {
        match self {
            Self::Step { share, .. } => share,
            _ => None,
        }
    }
}

impl From<Turn> for Move {
    fn from(turn: Turn) -> Self {
        Self::Step { turn, share: None }
    }
}
