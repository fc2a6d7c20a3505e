//! The page's run. The page owns the moves; a session is a cache, so that they are not replayed at each step.

mod change;
mod choice;
mod last;
mod memory;
mod threads;
mod timeline;
mod view;
mod waiting;

use change::Before;
use serde::Deserialize;
pub use view::RunView;

use crate::run::{self, MoveError, Player, Run, Trace};
use crate::semantics::Scheduler;
use crate::wire::diagnostic::Locator;
use crate::wire::run::{Mode, Move, program};

/// A saved table leaves out the middle of a longer run.
const SAVED_ROWS: usize = 2_000;

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct RunRequest {
    /// The page's count of its requests. A session answers only the one after its last, unless `stored` is given.
    pub number: u32,
    #[serde(default)]
    pub stored: Option<StoredRun>,
    pub action: RunAction,
    pub scheduler: SchedulerChoice,
    pub part: ShownPart,
}

/// What to show, where the pool or the memory is too large for one page.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct ShownPart {
    /// The least ID to show.
    pub first_thread: u32,
    /// Arrays by name, each with an index whose page is to be shown.
    pub arrays: Vec<(String, u32)>,
    pub all_variables: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct StoredRun {
    pub source: String,
    pub mode: Mode,
    pub moves: Vec<Move>,
    pub at: usize,
    #[serde(default)]
    pub cycle_start: Option<usize>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum RunAction {
    Show,
    Back,
    Reset,
    ForgetFuture,
    Seek(usize),
    Step,
    /// In a guided run a real step may first become the ghost step that the proof puts before it.
    Take(Move),
    SwitchTo(Mode),
}

#[derive(Clone, Copy, Debug, serde::Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum SchedulerChoice {
    RoundRobin,
    Random(u32),
    Starve(u32),
}

impl From<SchedulerChoice> for Scheduler {
    fn from(choice: SchedulerChoice) -> Self {
        match choice {
            SchedulerChoice::RoundRobin => Self::RoundRobin,
            SchedulerChoice::Random(seed) => Self::Random { seed: seed.into() },
            SchedulerChoice::Starve(thread) => Self::Starve(thread),
        }
    }
}

pub struct Session {
    number: u32,
    player: Player,
    locator: Locator,
}

impl Session {
    pub fn run(&self) -> &Run {
        self.player.run()
    }

    /// The table of the steps round the cursor. With `past_only` it tells nothing of the steps to come.
    pub fn trace(&self, past_only: bool) -> Trace {
        let (run, (length, cycle_start)) = (self.run(), self.extent(past_only));
        let stretch = timeline::stretch(run.past().len(), length);
        Trace::new(run, Some(stretch), cycle_start)
    }

    /// The same of the whole run, to be saved.
    pub fn whole_trace(&self, past_only: bool) -> Trace {
        let (length, cycle_start) = self.extent(past_only);
        Trace::shortened(self.run(), length, cycle_start, SAVED_ROWS)
    }

    fn extent(&self, past_only: bool) -> (usize, Option<usize>) {
        match past_only {
            true => (self.run().past().len(), None),
            false => (self.run().records().len(), self.player.cycle_start()),
        }
    }

    /// Answers a request. `None` asks for it again with the stored run.
    pub fn answer(session: &mut Option<Self>, request: RunRequest) -> Result<Option<RunView>, String> {
        let mut loaded = Ok(());
        if let Some(stored) = &request.stored {
            let same = session.take().filter(|old| old.run().program().source.text == stored.source);
            let program =
                same.map_or_else(|| program(&stored.source), |old| Ok(old.run().program().clone()))?;
            let mut player = Player::new(program, stored.mode.into());
            loaded = player.load(stored.moves.iter().map(|&next| next.into()), stored.cycle_start);
            player.seek(stored.at);
            *session = Some(Self { number: request.number, player, locator: Locator::new(&stored.source) });
        }
        let current = |session: &&mut Self| request.stored.is_some() || session.number + 1 == request.number;
        let Some(session) = session.as_mut().filter(current) else { return Ok(None) };
        session.number = request.number;
        let scheduler = request.scheduler.into();
        let before = Before::of(session.run(), request.action);
        let acted = session.act(request.action, scheduler);
        let change = before.change(session.run(), request.action);
        let problem = match (loaded, acted) {
            (Err(error), _) => Some(format!("The rest of the stored run cannot be replayed: {error}.")),
            (_, Err(error @ MoveError::Stuck(..))) => Some(format!("Refused: {error}.")),
            (_, Err(error)) => Some(format!("This step cannot be taken: {error}.")),
            _ => None,
        };
        Ok(Some(RunView::of(session, scheduler, &request.part, change, problem)))
    }

    fn act(&mut self, action: RunAction, scheduler: Scheduler) -> Result<(), MoveError> {
        let player = &mut self.player;
        match action {
            RunAction::Show => {}
            RunAction::Back => player.seek(player.run().past().len().saturating_sub(1)),
            RunAction::Reset => {
                player.seek(0);
                player.forget_future();
            }
            RunAction::ForgetFuture => player.forget_future(),
            RunAction::Seek(at) => player.seek(at),
            RunAction::Step => player.step(scheduler)?,
            RunAction::Take(next) => match next.into() {
                run::Move::Step { turn, share } => player.step_thread(turn, share)?,
                ghost_step => player.take(ghost_step)?,
            },
            RunAction::SwitchTo(mode) => {
                let result;
                (*player, result) = player.in_mode(mode.into());
                result?;
            }
        }
        Ok(())
    }
}
