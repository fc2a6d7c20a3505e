//! Tries the weaker memory models, so that a good answer does not hide what it assumes.

use std::collections::BTreeMap;

use crate::explore::{Answer, Exploration, Options, Question, Row, Run, explore};
use crate::semantics::{self, Dialect, Position, Program, State, ThreadId};
use crate::syntax::ast::MemoryModel;
use crate::words::{capital, join};

/// The work for each model that is enough for a program of class size: about 30 ms.
pub const WEAKER_WORK: u64 = 800_000;

/// With more states, no weaker model can be searched in full, so only the failures near the start are looked for.
const LARGE: usize = 100_000;

/// The answers in one weaker model.
#[derive(Clone, Debug)]
pub struct Weaker {
    pub model: MemoryModel,
    /// The program in that model. The runs in `found` are runs of this one.
    pub program: Program,
    pub found: Exploration,
    /// The rows that fail here, although they hold in the chosen model and fail in no model in between.
    pub broken: Vec<usize>,
    /// One plain line for the user, if there are such rows.
    pub line: Option<String>,
}

impl Weaker {
    /// The row whose run shows what the line says.
    pub fn failure(&self) -> Option<&Row> {
        let rows = self.broken.iter().map(|&row| &self.found.rows[row]);
        rows.min_by_key(|row| !row.run.as_ref().is_some_and(|run| run.kind.is_safety()))
    }
}

/// The program in another model.
pub(super) fn in_model(program: &Program, model: MemoryModel) -> Option<Program> {
    program.lowered(semantics::Options { model: Some(model), ..program.options.clone() }).ok()
}

/// Searches each model that is weaker than the program's, with at most about `work` for each. `found` is the
/// program's own result. If none of its rows holds, there is nothing to warn of, and no model is tried.
pub fn weaker(program: &Program, found: &Exploration, work: u64) -> Vec<Weaker> {
    let mut holding: Vec<usize> =
        (0..found.rows.len()).filter(|&row| found.rows[row].answer == Answer::Holds).collect();
    let models: &[MemoryModel] = match (program.dialect, program.code.model) {
        (Dialect::Paper, _) | (_, MemoryModel::Tso { .. }) => &[],
        _ if holding.is_empty() => &[],
        (_, MemoryModel::Statements) => &[MemoryModel::Accesses, MemoryModel::TSO],
        (_, MemoryModel::Accesses) => &[MemoryModel::TSO],
    };
    let work = if found.states > LARGE { work / 8 } else { work };
    let search = |&model: &MemoryModel| {
        let program = in_model(program, model)?;
        let found = explore(&program, Options { max_work: Some(work), ..Options::default() });
        let broken: Vec<usize> =
            holding.extract_if(.., |&mut row| found.rows[row].answer == Answer::Fails).collect();
        let mut weaker = Weaker { model, program, found, broken, line: None };
        weaker.line = line(&weaker);
        Some(weaker)
    };
    models.iter().filter_map(search).collect()
}

fn line(weaker: &Weaker) -> Option<String> {
    let run = weaker.failure()?.run.as_ref()?;
    let name = |&row: &usize| match &weaker.found.rows[row] {
        Row { question: Question::NoFaults, .. } => "freedom from faults".into(),
        Row { name, span: Some(_), .. } => format!("`{name}`"),
        Row { name, .. } => name.clone(),
    };
    let names: Vec<String> = weaker.broken.iter().map(name).collect();
    let (holds, it) = if names.len() == 1 { ("holds", "it") } else { ("hold", "they") };
    let (because, elsewhere) = match weaker.model {
        MemoryModel::Tso { .. } => (
            "other threads see each write at once".into(),
            "On x86, where a write can wait in a store buffer,",
        ),
        _ => {
            let command =
                interrupted(&weaker.program, run).map(|it| format!("`{}`", weaker.program.command(it)));
            (format!("{} is one step", command.unwrap_or("each command".into())), "In Java or C")
        }
    };
    let names = capital(&join(&names, " and "));
    Some(format!("{names} {holds} only because {because} here. {elsewhere} {it} can fail."))
}

/// The command that is most to blame: another thread changes memory between two of its accesses, if possible a
/// cell that the command has read.
fn interrupted(program: &Program, run: &Run) -> Option<Position> {
    let (mut state, mut fallback) = (State::new(program), None);
    // For each thread that is in the middle of a command, the command and the cells that it has read.
    let mut halfway = BTreeMap::<ThreadId, (Position, Vec<_>)>::new();
    for &turn in run.stem.iter().chain(&run.cycle) {
        let step = state.step(program, turn).ok()?;
        for write in step.writes.iter().filter(|write| write.old != write.new) {
            for (_, (position, reads)) in halfway.iter().filter(|(id, _)| **id != turn.thread) {
                if reads.contains(&write.cell) {
                    return Some(*position);
                }
                fallback.get_or_insert(*position);
            }
        }
        let (_, mut reads) = halfway.remove(&turn.thread).unwrap_or_default();
        let holds_a_read =
            |position: Position| program.locals_at(position).iter().any(|local| local.read.is_some());
        let is_halfway = |next: Position| {
            next > step.position
                && (holds_a_read(next) || program.node(next).span == program.node(step.position).span)
        };
        if !step.reads.is_empty()
            && state.pool.get(&turn.thread).is_some_and(|thread| is_halfway(thread.position))
        {
            reads.extend(step.reads);
            halfway.insert(turn.thread, (step.position, reads));
        }
    }
    fallback
}
