//! Runs and moves as links store them, and states as `run --json` prints them.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::logic::Bundle;
use crate::run::{self, MoveError, Run};
use crate::semantics::program::{Cell, Origin, Type};
use crate::semantics::{Dialect, Program, Thread, ThreadId, Turn, compile};
use crate::syntax::Diagnostic;
use crate::syntax::ast::MemoryModel;

/// Past about this many bytes a continuation ends in `…`.
const CONTINUATION_ROOM: usize = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub enum Mode {
    #[default]
    Plain,
    Guided,
    ByHand,
}

/// A real step of a thread, or with `ghost` a ghost step, or with `flush` a step of its store buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Move {
    pub thread: u32,
    /// At a choice, from 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub branch: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ghost: Option<Ghost>,
    /// What the child of an annotated fork gets.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share: Option<Share>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub flush: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub enum Ghost {
    Intro,
    Cancel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Share {
    pub obligations: u64,
    pub credits: u64,
}

/// A program and the moves made so far.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct RunSoFar {
    pub source: String,
    /// Plain unless given.
    #[serde(default)]
    pub mode: Mode,
    #[serde(default)]
    pub moves: Vec<Move>,
}

/// A move and the state after it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(hashmap_as_object))]
pub struct Line {
    /// From 0, counting ghost steps.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thread: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub branch: Option<u32>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub flush: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", tsify(type = "string"))]
    pub rule: Option<&'static str>,
    pub pool: Vec<PoolEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(
        feature = "typescript",
        tsify(type = "Record<string, number | boolean | string | number[] | boolean[] | string[]>")
    )]
    pub memory: Option<Values>,
    /// Only from `step`: the command line gives it a last line of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(
        feature = "typescript",
        tsify(type = r#""running" | "exited" | "finished" | "faulted" | "stuck""#)
    )]
    pub outcome: Option<&'static str>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct PoolEntry {
    pub id: u32,
    /// Of a declared thread, such as `P[1]`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub continuation: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub obligations: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub credits: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owes: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", tsify(type = "Record<string, number | boolean | string>"))]
    pub locals: Option<Values>,
    /// Under `tso`, the writes that have not reached memory, oldest first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer: Option<Vec<BufferedWrite>>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct BufferedWrite {
    /// `x` or `a[2]`.
    pub variable: String,
    #[cfg_attr(feature = "typescript", tsify(type = "number | boolean | string"))]
    pub value: Value,
}

/// Names with their values, in order of declaration.
#[derive(Clone, Debug)]
pub struct Values(pub Vec<(String, Value)>);

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Value {
    Boolean(bool),
    Integer(i64),
    /// What JavaScript makes of an integer beyond 2^53.
    Rounded(f64),
    /// A value of an enum.
    Name(String),
    List(Vec<Value>),
}

impl Serialize for Values {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl Value {
    fn new(program: &Program, ty: Type, value: i64) -> Self {
        match ty {
            Type::Boolean => Self::Boolean(value != 0),
            Type::Enum(_) => Self::Name(program.code.show(ty, value)),
            _ if cfg!(target_arch = "wasm32") && value.unsigned_abs() >= 1 << 53 => {
                Self::Rounded(value as f64)
            }
            Type::Integer => Self::Integer(value),
        }
    }
}

impl Values {
    pub fn of_memory(program: &Program, memory: &[i64]) -> Self {
        let values =
            program.code.variables.iter().filter(|variable| variable.kind.is_shown()).map(|variable| {
                let cell = |index: u32| {
                    Value::new(program, variable.ty, memory[(variable.first_cell + index) as usize])
                };
                let list = variable.length.map(|length| Value::List((0..length).map(cell).collect()));
                (variable.name.clone(), list.unwrap_or_else(|| cell(0)))
            });
        Self(values.collect())
    }

    fn of_locals(program: &Program, thread: &Thread) -> Self {
        Self(
            named_locals(program, thread)
                .into_iter()
                .map(|(name, ty, value)| (name, Value::new(program, ty, value)))
                .collect(),
        )
    }
}

/// A thread's named locals. One that a later local hides gets a prime, so that the names differ.
fn named_locals(program: &Program, thread: &Thread) -> Vec<(String, Type, i64)> {
    let mut hidden = rustc_hash::FxHashMap::default();
    let locals = program.locals_at(thread.position).into_iter().rev().filter_map(|local| {
        let name = local.name.as_ref()?;
        let primes = hidden.entry(name).and_modify(|primes| *primes += 1).or_insert(0);
        Some((format!("{name}{}", "'".repeat(*primes)), local.ty, thread.locals[local.slot as usize]))
    });
    let mut locals: Vec<_> = locals.collect();
    locals.reverse();
    locals
}

impl Line {
    /// The move before the cursor, if there is one, and the state there.
    pub fn of(run: &Run) -> Self {
        let (program, now, last) = (run.program(), run.now(), run.past().last());
        let has_memory = program.dialect == Dialect::Memory;
        let buffered = |&(cell, value): &(Cell, i64)| BufferedWrite {
            variable: program.code.cell_name(cell),
            value: Value::new(program, program.code.variable_of(cell).ty, value),
        };
        let entry = |(&id, thread): (&ThreadId, &Thread)| PoolEntry {
            id,
            name: program
                .thread_name(thread)
                .filter(|_| matches!(program.code.body_at(thread.position).origin, Origin::Declared { .. })),
            buffer: matches!(program.code.model, MemoryModel::Tso { .. })
                .then(|| thread.buffer.iter().map(buffered).collect()),
            continuation: program.continuation(thread.position, CONTINUATION_ROOM),
            obligations: now.held(id).map(|held| held.obligations),
            credits: now.held(id).map(|held| held.credits),
            owes: now.owners.as_ref().map(|owners| owners.owes(program, id)),
            locals: has_memory.then(|| Values::of_locals(program, thread)),
        };
        Self {
            step: run.past().len().checked_sub(1),
            thread: last.map(|record| record.taken.thread()),
            branch: last.and_then(|record| record.taken.turn()?.branch()),
            flush: last.is_some_and(|record| record.taken.is_flush()),
            rule: last.map(|record| record.rule),
            pool: now.state.pool.iter().map(entry).collect(),
            memory: has_memory.then(|| Values::of_memory(program, &now.state.memory)),
            outcome: None,
        }
    }
}

/// The first of a text's errors, for a caller that was to give a program.
pub(crate) fn program(source: &str) -> Result<Rc<Program>, String> {
    compile(source).map(Rc::new).map_err(|diagnostics| {
        let first = diagnostics.into_iter().find(Diagnostic::is_error).map(|error| error.message);
        format!("this is not a program: {}", first.unwrap_or_default())
    })
}

/// The state after one more move. If the annotated semantics refuses that, it is the state before, as `stuck`.
pub fn step(so_far: &RunSoFar, next: Option<Move>) -> Result<Line, String> {
    let mut run = Run::new(program(&so_far.source)?, so_far.mode.into()).map_err(|why| why.message)?;
    for (index, &earlier) in so_far.moves.iter().enumerate() {
        run.take(earlier.into()).map_err(|error| format!("move {index} cannot be taken: {error}"))?;
    }
    let outcome = match next.map_or(Ok(()), |next| run.take(next.into())) {
        Ok(()) => run.now().state.outcome.name(),
        Err(MoveError::Stuck(..)) => "stuck",
        Err(error) => return Err(error.to_string()),
    };
    Ok(Line { outcome: Some(outcome), ..Line::of(&run) })
}

impl From<Move> for run::Move {
    fn from(Move { thread, branch, ghost, share, flush }: Move) -> Self {
        match ghost {
            Some(Ghost::Intro) => Self::Intro { thread },
            Some(Ghost::Cancel) => Self::Cancel { thread },
            None if flush => Turn::flush(thread).into(),
            None => Self::Step { turn: Turn::step(thread, branch), share: share.map(Into::into) },
        }
    }
}

impl From<run::Move> for Move {
    fn from(taken: run::Move) -> Self {
        let ghost = match taken {
            run::Move::Step { .. } => None,
            run::Move::Intro { .. } => Some(Ghost::Intro),
            run::Move::Cancel { .. } => Some(Ghost::Cancel),
        };
        let branch = taken.turn().and_then(|turn| turn.branch());
        Self {
            thread: taken.thread(),
            branch,
            ghost,
            share: taken.share().map(Into::into),
            flush: taken.is_flush(),
        }
    }
}

impl From<Turn> for Move {
    fn from(turn: Turn) -> Self {
        run::Move::from(turn).into()
    }
}

impl From<Share> for Bundle {
    fn from(Share { obligations, credits }: Share) -> Self {
        Self { obligations, credits }
    }
}

impl From<Bundle> for Share {
    fn from(Bundle { obligations, credits }: Bundle) -> Self {
        Self { obligations, credits }
    }
}

impl From<Mode> for run::Mode {
    fn from(mode: Mode) -> Self {
        match mode {
            Mode::Plain => Self::Plain,
            Mode::Guided => Self::Guided,
            Mode::ByHand => Self::ByHand,
        }
    }
}

impl From<run::Mode> for Mode {
    fn from(mode: run::Mode) -> Self {
        match mode {
            run::Mode::Plain => Self::Plain,
            run::Mode::Guided => Self::Guided,
            run::Mode::ByHand => Self::ByHand,
        }
    }
}
