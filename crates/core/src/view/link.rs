//! Share links, as the page makes and opens them.

use serde::{Deserialize, Serialize};

use super::player::SchedulerChoice;
use crate::link::{self, Kind, LinkError, Playground};
use crate::semantics::Scheduler;
use crate::wire::run::{Mode, Move};

/// See [`Playground`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct SharedProgram {
    pub source: String,
    pub view: Option<String>,
    pub mode: Mode,
    pub moves: Vec<Move>,
    pub at: Option<usize>,
    pub cycle_start: Option<usize>,
    pub scheduler: SchedulerChoice,
    pub strict: bool,
    pub lecture: bool,
    pub verdict_hidden: bool,
    pub guided_on_reveal: bool,
}

/// Sheets and answers are read by the screens that show them.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OpenedLink {
    #[cfg_attr(feature = "typescript", tsify(type = r#""playground" | "sheet" | "answers""#))]
    pub kind: &'static str,
    pub program: Option<SharedProgram>,
}

pub fn open(text: &str) -> Result<OpenedLink, LinkError> {
    let envelope = link::open(text)?;
    let (kind, program) = match envelope.kind {
        Kind::Playground => ("playground", Some(Playground::from_envelope(&envelope)?.into())),
        Kind::Sheet => ("sheet", None),
        Kind::Answers => ("answers", None),
    };
    Ok(OpenedLink { kind, program })
}

impl From<Playground> for SharedProgram {
    fn from(link: Playground) -> Self {
        Self {
            source: link.source,
            view: link.view,
            mode: link.mode.into(),
            moves: link.moves.into_iter().map(Move::from).collect(),
            at: link.at,
            cycle_start: link.cycle_start,
            scheduler: match link.scheduler {
                None | Some(Scheduler::RoundRobin) => SchedulerChoice::RoundRobin,
                Some(Scheduler::Random { seed }) => SchedulerChoice::Random(seed as u32),
                Some(Scheduler::Starve(thread)) => SchedulerChoice::Starve(thread),
            },
            strict: link.strict,
            lecture: link.lecture,
            verdict_hidden: link.verdict_hidden,
            guided_on_reveal: link.guided_on_reveal,
        }
    }
}

impl From<SharedProgram> for Playground {
    fn from(shared: SharedProgram) -> Self {
        Self {
            source: shared.source,
            view: shared.view,
            mode: shared.mode.into(),
            at: shared.at.filter(|&at| at < shared.moves.len()),
            moves: shared.moves.into_iter().map(Into::into).collect(),
            cycle_start: shared.cycle_start,
            scheduler: Some(shared.scheduler.into()).filter(|&chosen| chosen != Scheduler::RoundRobin),
            strict: shared.strict,
            lecture: shared.lecture,
            verdict_hidden: shared.verdict_hidden,
            guided_on_reveal: shared.guided_on_reveal,
        }
    }
}
