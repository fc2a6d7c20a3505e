//! The questions that a program asks, each as a goal for the search.

pub mod conditions;

use std::ops::Range;
use std::sync::Arc;

use super::result::Question;
use super::search::goal::Goal;
use crate::semantics::program::{Expr, Place, Property};
use crate::semantics::{Code, Memory, Program, Stop, evaluate};
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Formula};

/// One row of the result, before it has an answer.
#[derive(Clone, Debug)]
pub struct Asked {
    pub name: String,
    pub question: Question,
    pub span: Option<Span>,
    pub goal: Goal,
}

/// An expression over memory, for one member of a family or for a property that has no family.
#[derive(Clone, Debug)]
pub struct Condition {
    pub expr: Arc<Expr>,
    pub index: Option<i64>,
}

impl Condition {
    pub fn value(&self, code: &Code, memory: &mut impl Memory) -> Result<bool, Stop> {
        self.counted_value(code, memory, &mut 0)
    }

    /// The same, and adds the operations that it took to `work`.
    fn counted_value(&self, code: &Code, memory: &mut impl Memory, work: &mut usize) -> Result<bool, Stop> {
        Ok(evaluate(code, &self.expr, &mut self.index.into_iter().collect(), memory, work)? != 0)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Questions {
    pub rows: Vec<Asked>,
    /// The conditions that the goals name by number.
    pub conditions: Vec<Condition>,
}

impl Questions {
    pub fn new(program: &Program) -> Self {
        let (mut questions, annotations) = (Self::default(), &program.annotations);
        questions.ask("no faults", Question::NoFaults, Goal::NoFault);
        if let Some(cell) = annotations.critical {
            let variable = program.code.variables.iter().position(|variable| variable.first_cell == cell);
            let inside = Place::whole(variable.expect("the cell is a variable") as u32).read();
            let at_most_one = questions.add(&[&inside.with(BinaryOp::LessOrEqual, 1)], None);
            questions.ask("mutual exclusion", Question::MutualExclusion, Goal::Always(at_most_one));
        }
        if annotations.has_noncritical {
            questions.ask("deadlock freedom", Question::DeadlockFreedom, Goal::DeadlockFreedom);
            questions.ask("starvation freedom", Question::StarvationFreedom, Goal::StarvationFreedom);
        }
        annotations.properties.iter().for_each(|property| questions.ask_written(property));
        if program.code.has_progress {
            questions.ask("progress", Question::Progress, Goal::Progress);
        } else if !questions.goals().any(Goal::is_liveness) {
            questions.ask("termination", Question::Termination, Goal::Progress);
        }
        questions
    }

    fn ask(&mut self, name: &str, question: Question, goal: Goal) {
        self.rows.push(Asked { name: name.into(), question, span: None, goal });
    }

    fn ask_written(&mut self, property: &Property) {
        let family = property.family.as_ref().map(|family| (family.low, family.high));
        let (question, goal) = match &property.formula {
            Formula::Invariant(always) => (Question::Invariant, Goal::Always(self.add(&[always], family))),
            Formula::Finally(last) => (Question::Finally, Goal::Finally(self.add(&[last], family))),
            Formula::LeadsTo(cause, effect) => {
                (Question::Leadsto, Goal::Leadsto(self.add(&[cause, effect], family)))
            }
        };
        self.rows.push(Asked { name: property.name.clone(), question, span: Some(property.span), goal });
    }

    /// Adds the expressions once for each member of the family, and gives their numbers.
    fn add(&mut self, exprs: &[&Expr], family: Option<(i64, i64)>) -> Range<usize> {
        crate::needs::memory();
        let (first, (low, high)) = (self.conditions.len(), family.unwrap_or((0, 0)));
        let exprs: Vec<_> = exprs.iter().map(|&expr| Arc::new(expr.clone())).collect();
        for index in (low..=high).map(|index| family.map(|_| index)) {
            self.conditions.extend(exprs.iter().map(|expr| Condition { expr: expr.clone(), index }));
        }
        first..self.conditions.len()
    }

    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        self.rows.iter().map(|row| &row.goal)
    }

    /// The conditions that are looked at in every state, and not only at the end.
    pub fn watched(&self) -> impl Iterator<Item = usize> {
        self.goals().flat_map(|goal| match goal {
            Goal::Always(conditions) | Goal::Leadsto(conditions) => conditions.clone(),
            _ => 0..0,
        })
    }
}
