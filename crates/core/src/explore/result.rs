//! What a search says about a program: one row for each property, and one result for all of them.

use super::search::budget::Cutoff;
use crate::semantics::{CycleKind, Turn};
use crate::syntax::Span;

#[derive(Clone, Debug)]
pub struct Exploration {
    pub result: Truth,
    /// `no faults` comes first, and `progress` or `termination` last.
    pub rows: Vec<Row>,
    /// The states stored, after the reductions.
    pub states: usize,
    /// Why part of the space was left out, unless that is only because a fault was found.
    pub limit: Option<Cutoff>,
    /// The size of a store buffer, if a write ever had to wait for room. Good answers then hold only for that size.
    pub buffer_limit: Option<u32>,
    /// This and the next three fields are those of the row that decides the result.
    pub stem: Vec<Turn>,
    pub cycle: Vec<Turn>,
    pub summary: String,
    pub places: Vec<(Span, String)>,
    /// Present if [`super::Options::final_memories`] asked for it.
    pub finals: Option<Finals>,
}

impl Exploration {
    /// The failed row that decides the result: the first that a finite run breaks, or else the first.
    pub fn failure(&self) -> Option<&Row> {
        failure(&self.rows)
    }

    pub fn row(&self, name: &str) -> Option<&Row> {
        self.rows.iter().find(|row| row.name == name)
    }
}

pub(super) fn failure(rows: &[Row]) -> Option<&Row> {
    let failed = rows.iter().filter_map(|row| Some((row, row.run.as_ref()?)));
    failed.min_by_key(|(_, run)| !run.kind.is_safety()).map(|(row, _)| row)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    Terminates,
    /// The good result of a program that is not asked to terminate.
    Live,
    Diverges,
    Faults,
    Unknown,
}

impl Truth {
    pub fn name(self) -> &'static str {
        match self {
            Self::Terminates => "terminates",
            Self::Live => "live",
            Self::Diverges => "diverges",
            Self::Faults => "faults",
            Self::Unknown => "unknown",
        }
    }

    pub fn is_good(self) -> bool {
        matches!(self, Self::Terminates | Self::Live)
    }
}

/// One property, or one family of them, with its answer.
#[derive(Clone, Debug)]
pub struct Row {
    pub name: String,
    pub question: Question,
    /// Where the program states it, if it does.
    pub span: Option<Span>,
    pub answer: Answer,
    /// A few sentences: what holds, what goes wrong, or which limit was reached. Code stands between backticks.
    pub summary: String,
    /// The commands that the summary speaks of, each with a label.
    pub places: Vec<(Span, String)>,
    /// Present exactly when it fails.
    pub run: Option<Run>,
}

impl Row {
    /// The summary, one sentence at a time. For a cycle, the first says what goes wrong and each of the others
    /// what some threads do.
    pub fn sentences(&self) -> impl Iterator<Item = &str> {
        let (mut in_code, mut after_stop) = (false, false);
        self.summary.split(move |letter| {
            in_code ^= letter == '`';
            std::mem::replace(&mut after_stop, letter == '.' && !in_code) && letter == ' '
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    NoFaults,
    Invariant,
    Finally,
    MutualExclusion,
    DeadlockFreedom,
    StarvationFreedom,
    Leadsto,
    Progress,
    Termination,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Holds,
    Fails,
    Unknown,
}

impl Answer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Unknown => "unknown",
        }
    }
}

/// A run that breaks a property. It has been replayed through the ordinary stepper.
#[derive(Clone, Debug)]
pub struct Run {
    pub kind: RunKind,
    pub stem: Vec<Turn>,
    /// The steps that repeat for ever after the stem. It is empty if the run is finite.
    pub cycle: Vec<Turn>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunKind {
    /// Its last step faults.
    Fault,
    /// It leads to a state in which the property is false.
    Violation,
    /// The program or a thread ends while something is still awaited.
    Ends,
    /// It goes on for ever, and is fair.
    Cycle(CycleKind),
}

impl RunKind {
    /// Whether something bad happens in it, rather than something good never happening.
    pub fn is_safety(self) -> bool {
        matches!(self, Self::Fault | Self::Violation)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Fault => "fault",
            Self::Violation => "violation",
            Self::Ends => "ends",
            Self::Cycle(kind) => kind.name(),
        }
    }
}

/// The memories with which the program can exit or finish. After a limit there may be more.
#[derive(Clone, Debug)]
pub struct Finals {
    pub count: usize,
    /// The first few that were found, in order of their values.
    pub listed: Vec<Final>,
}

#[derive(Clone, Debug)]
pub struct Final {
    pub memory: Vec<i64>,
    pub schedule: Vec<Turn>,
}
