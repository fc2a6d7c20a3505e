//! How many obligations each signal has in a memory, and at which level.

use std::cell::RefCell;
use std::fmt;
use std::ops::Range;

use busywait_kernel::certificate::Bag;
use smallvec::SmallVec;

use super::budget::{Budget, Exhausted};
use crate::semantics::program::{Expr, Meaning, Signal, SignalLevel};
use crate::semantics::{CopyOnWrite, Fault, Position, Program, Stop, evaluate};
use crate::syntax::Span;

/// One signal. They are numbered in the order of declaration, with a family's members in a row.
pub type Member = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// The second number is 0, except for a level that was found and has to lie between two written ones.
    At(i64, u32),
    /// The level of `signal exit`, above every other.
    Exit,
}

impl fmt::Display for Level {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::At(whole, 0) => write!(out, "{whole}"),
            Self::At(whole, part) => write!(out, "{whole}+{part}ε"),
            Self::Exit => write!(out, "top"),
        }
    }
}

/// A rule that one step breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breach {
    /// The step lowers a count by `amount`, which is more than the thread owes.
    SetsUnowed {
        member: Member,
        amount: u64,
    },
    /// `wanted` is empty if the clause names no member. The parent has only `left` to give.
    GivesUnowed {
        clause: Span,
        signal: u32,
        indices: Vec<(i64, i64)>,
        wanted: Bag,
        left: Bag,
    },
    EndsOwing(Bag),
    ForkInLoop(Position),
    Faults(Annotation, Fault),
    Negative(Annotation, i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotation {
    Meaning(Member),
    Level(Member),
    Owing(Span),
    GhostCode,
}

/// Why the search stops early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    Breach(Box<Breach>),
    Limit(Exhausted),
}

impl From<Exhausted> for Halt {
    fn from(limit: Exhausted) -> Self {
        Halt::Limit(limit)
    }
}

impl From<Breach> for Halt {
    fn from(breach: Breach) -> Self {
        Halt::Breach(Box::new(breach))
    }
}

pub struct Signals {
    pub program: Program,
    pub budget: Budget,
    /// Each declaration's first member, and then the number of members.
    starts: Vec<Member>,
    /// Kept between evaluations, to save an allocation in each.
    locals: RefCell<Vec<i64>>,
}

impl Signals {
    pub fn new(program: &Program, work: u64) -> Self {
        let mut starts = vec![0];
        for signal in &program.annotations.signals {
            starts.push(starts[starts.len() - 1] + signal.size() as u32);
        }
        Self { program: program.clone(), budget: Budget::new(work), starts, locals: RefCell::default() }
    }

    pub fn declarations(&self) -> &[Signal] {
        &self.program.annotations.signals
    }

    pub fn all(&self) -> Range<Member> {
        0..self.starts[self.starts.len() - 1]
    }

    pub fn members(&self, declaration: u32) -> Range<Member> {
        self.starts[declaration as usize]..self.starts[declaration as usize + 1]
    }

    pub fn declaration(&self, member: Member) -> u32 {
        self.starts.partition_point(|&start| start <= member) as u32 - 1
    }

    pub fn signal(&self, member: Member) -> &Signal {
        &self.declarations()[self.declaration(member) as usize]
    }

    /// A member's place in its family.
    pub fn indices(&self, member: Member) -> SmallVec<[i64; 2]> {
        let declaration = self.declaration(member) as usize;
        let (mut rest, mut indices) = (i64::from(member - self.starts[declaration]), SmallVec::new());
        for index in self.declarations()[declaration].indices.iter().rev() {
            indices.insert(0, index.low + rest % index.size() as i64);
            rest /= index.size() as i64;
        }
        indices
    }

    /// The members whose first indices lie in these ranges. `None` if a range leaves the family.
    pub fn named(&self, declaration: u32, ranges: &[(i64, i64)]) -> Option<Bag> {
        if ranges.iter().any(|(low, high)| low > high) {
            return Some(Bag::default());
        }
        let mut runs = vec![self.members(declaration)];
        (!runs[0].is_empty()).then_some(())?;
        for (&(low, high), index) in ranges.iter().zip(&self.declarations()[declaration as usize].indices) {
            (index.low <= low && high <= index.high).then_some(())?;
            let parts = |run: Range<Member>| {
                let width = run.len() as u32 / index.size() as u32;
                let start = move |value| run.start + (value - index.low) as u32 * width;
                (low..=high).map(move |value| start(value)..start(value) + width)
            };
            runs = runs.into_iter().flat_map(parts).collect();
        }
        Some(Bag::from_runs(runs.into_iter().map(|run| (run, 1))))
    }

    pub fn counts(&self, memory: &[i64]) -> Result<Bag, Halt> {
        let mut halt = None;
        let count = |member| match self.count(member, memory) {
            Ok(count) => Some((member..member + 1, count)),
            Err(error) => halt.replace(error).and(None),
        };
        let counts = Bag::from_runs(self.all().map_while(count));
        halt.map_or(Ok(counts), Err)
    }

    pub fn count(&self, member: Member, memory: &[i64]) -> Result<u64, Halt> {
        let (what, indices) = (Annotation::Meaning(member), self.indices(member));
        match &self.signal(member).meaning {
            Meaning::Never => Ok(1),
            Meaning::Means(set) => Ok((self.evaluate(what, set, &indices, memory)? == 0).into()),
            Meaning::Counts(count) => self.natural(what, count, &indices, memory),
        }
    }

    /// `None` for a level that is left to be found.
    pub fn level(&self, member: Member, memory: &[i64]) -> Result<Option<Level>, Halt> {
        Ok(match &self.signal(member).level {
            SignalLevel::Written(level) => Some(Level::At(
                self.evaluate(Annotation::Level(member), level, &self.indices(member), memory)?,
                0,
            )),
            SignalLevel::Top => Some(Level::Exit),
            SignalLevel::Found => None,
        })
    }

    pub fn natural(
        &self,
        what: Annotation,
        expr: &Expr,
        locals: &[i64],
        memory: &[i64],
    ) -> Result<u64, Halt> {
        let value = self.evaluate(what, expr, locals, memory)?;
        u64::try_from(value).map_err(|_| Breach::Negative(what, value).into())
    }

    pub fn evaluate(
        &self,
        what: Annotation,
        expr: &Expr,
        locals: &[i64],
        memory: &[i64],
    ) -> Result<i64, Halt> {
        let (mut work, mut copy) = (0, self.locals.borrow_mut());
        locals.clone_into(&mut copy);
        let value = evaluate(&self.program.code, expr, &mut copy, &mut CopyOnWrite::new(memory), &mut work);
        self.budget.spend(1 + work)?;
        value.map_err(|stop| match stop {
            Stop::Fault(fault) => Breach::Faults(what, fault).into(),
            Stop::Limit(_) => Exhausted::Step.into(),
        })
    }
}
