//! Which signals are unset in a memory, and at which levels.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;

use super::budget::{Budget, Limit};
use super::rules::{Annotation, Breach, Halt};
use super::set::Set;
use crate::semantics::program::{Cell, Expr, Signal};
use crate::semantics::{Memory, Program, Stop, evaluate};

/// One signal. They are numbered in the order of declaration, a family's members in a row.
pub type Member = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    At(i64),
    /// The level of `signal exit`, above every other.
    Exit,
}

/// A signal with its level in some memory. They order by level.
pub type Ranked = (Level, Member);

/// The signals in one memory.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub unset: Set,
    /// An unset signal of least level.
    pub lowest: Option<Ranked>,
}

pub struct Signals<'a> {
    pub program: &'a Program,
    pub budget: &'a Budget,
    /// Each declaration's first member, and then the number of members.
    starts: Vec<Member>,
    /// Kept between evaluations, to spare an allocation in each.
    locals: RefCell<Vec<i64>>,
}

/// A memory that is copied only when something changes it.
pub struct Scratch<'a>(pub Cow<'a, [i64]>);

impl Memory for Scratch<'_> {
    fn read(&mut self, cell: Cell) -> i64 {
        self.0[cell as usize]
    }

    fn write(&mut self, cell: Cell, value: i64) {
        if self.0[cell as usize] != value {
            self.0.to_mut()[cell as usize] = value;
        }
    }
}

impl<'a> Signals<'a> {
    pub fn new(program: &'a Program, budget: &'a Budget) -> Self {
        let mut starts = vec![0];
        for signal in &program.annotations.signals {
            let size = signal.family.map_or(1, |(low, high)| if high < low { 0 } else { high - low + 1 });
            starts.push(starts[starts.len() - 1] + size as u32);
        }
        Self { program, budget, starts, locals: RefCell::default() }
    }

    pub fn count(&self) -> u32 {
        self.starts[self.starts.len() - 1]
    }

    pub fn members(&self, declaration: u32) -> Range<Member> {
        self.starts[declaration as usize]..self.starts[declaration as usize + 1]
    }

    pub fn declaration(&self, member: Member) -> u32 {
        self.starts.partition_point(|&start| start <= member) as u32 - 1
    }

    /// A member's declaration, and its index if that is a family.
    pub fn describe(&self, member: Member) -> (&'a Signal, Option<i64>) {
        let declaration = self.declaration(member) as usize;
        let signal = &self.program.annotations.signals[declaration];
        (signal, signal.family.map(|(low, _)| low + i64::from(member - self.starts[declaration])))
    }

    /// What `s` or `s[index]` stands for: nothing, if the index is outside the family.
    pub fn named(&self, declaration: u32, index: Option<i64>) -> Set {
        let members = self.members(declaration);
        match (index, self.program.annotations.signals[declaration as usize].family) {
            (None, _) => members.into(),
            (Some(index), Some((low, high))) if (low..=high).contains(&index) => {
                let member = members.start + (index - low) as u32;
                (member..member + 1).into()
            }
            (Some(_), _) => Set::default(),
        }
    }

    /// Evaluates every meaning, and the level of every unset signal.
    pub fn read(&self, memory: &[i64]) -> Result<Reading, Halt> {
        let mut unset = Set::default();
        for member in 0..self.count() {
            if !self.is_set(member, memory)? {
                unset.insert(member);
            }
        }
        Ok(Reading { lowest: self.lowest(&unset, memory)?, unset })
    }

    pub fn is_set(&self, member: Member, memory: &[i64]) -> Result<bool, Halt> {
        let (signal, index) = self.describe(member);
        let Some(means) = &signal.means else { return Ok(false) };
        Ok(self.evaluate(Annotation::Meaning(member), means, index.as_slice(), memory)? != 0)
    }

    pub fn level(&self, member: Member, memory: &[i64]) -> Result<Level, Halt> {
        let (signal, index) = self.describe(member);
        let Some(level) = &signal.level else { return Ok(Level::Exit) };
        self.evaluate(Annotation::Level(member), level, index.as_slice(), memory).map(Level::At)
    }

    /// The least of some unset signals.
    pub fn lowest(&self, unset: &Set, memory: &[i64]) -> Result<Option<Ranked>, Halt> {
        let mut lowest = None;
        for member in unset.iter() {
            let ranked = (self.level(member, memory)?, member);
            lowest = Some(lowest.map_or(ranked, |lowest| ranked.min(lowest)));
        }
        Ok(lowest)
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
        let value = evaluate(&self.program.code, expr, &mut copy, &mut Scratch(memory.into()), &mut work);
        self.budget.spend(1 + work)?;
        value.map_err(|stop| match stop {
            Stop::Fault(fault) => Halt::Breach(Breach::SignalFaults(what, fault)),
            Stop::Limit(_) => Halt::Limit(Limit::Step),
        })
    }
}
