//! The kinds of goal.

use std::str::FromStr;

use super::document::one_line;
use crate::run::Mode;
use crate::semantics::Program;
use crate::syntax::ast::Formula;
use crate::syntax::suggest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// What `explore` says.
    Predict,
    /// What `check` says.
    PredictProof,
    RunExits,
    RunFaults,
    RunLoopsFairly,
    RunLoopsUnfairly,
    GhostSteps,
    Outline,
    Signals,
    Repair,
    /// Procedures, which the lecturer's tests call.
    Implement,
    /// A whole program with its proof.
    Write,
}

/// What the student hands in for a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Prediction,
    Run,
    Program,
}

impl Goal {
    pub const ALL: [Self; 12] = [
        Self::Predict,
        Self::PredictProof,
        Self::RunExits,
        Self::RunFaults,
        Self::RunLoopsFairly,
        Self::RunLoopsUnfairly,
        Self::GhostSteps,
        Self::Outline,
        Self::Signals,
        Self::Repair,
        Self::Implement,
        Self::Write,
    ];

    /// What stands after `goal:`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Predict => "predict",
            Self::PredictProof => "predict proof",
            Self::RunExits => "run exits",
            Self::RunFaults => "run faults",
            Self::RunLoopsFairly => "run loops fairly",
            Self::RunLoopsUnfairly => "run loops unfairly",
            Self::GhostSteps => "ghost steps",
            Self::Outline => "outline",
            Self::Signals => "signals",
            Self::Repair => "repair",
            Self::Implement => "implement",
            Self::Write => "write",
        }
    }

    /// What the student is asked, with terms of the glossary in double brackets.
    pub fn statement(self) -> &'static str {
        match self {
            Self::Predict => "Say what this program does under a [[fair]] scheduler.",
            Self::PredictProof => "Say what result the checker gives for this proof.",
            Self::RunExits => "Step the threads until one of them runs `exit`.",
            Self::RunFaults => "Step the threads in an order that ends in a [[fault]].",
            Self::RunLoopsFairly => {
                "Step the threads around a [[fair]] [[cycle]]: come back to an earlier state, with a step on the \
                 way by every thread that has not ended."
            }
            Self::RunLoopsUnfairly => {
                "Step the threads around a [[cycle]] that [[starves|starve]] one: come back to an earlier state, \
                 with some thread taking no step on the way."
            }
            Self::GhostSteps => {
                "Make the [[ghost steps|ghost step]] and choose each fork's [[share]], until every thread has ended \
                 or reached its `loop skip` or `exit`. Every [[bundle]] must stay [[safe]]."
            }
            Self::Outline => {
                "Add [[assertions|assertion]] until this is a [[strict]] proof [[outline]]. Keep the commands and the \
                 assertions that are there."
            }
            Self::Signals => {
                "Prove this program by changing only its [[signals|signal]] and `owing` clauses."
            }
            Self::Repair => "Repair the program by changing only the lines marked `// edit`.",
            Self::Implement => {
                "Write the procedures so that every test passes. You may declare variables of your own."
            }
            Self::Write => "Write a program of your own, together with a proof that it [[terminates]].",
        }
    }

    /// How the run is made, if the answer is a run.
    pub fn run_mode(self) -> Option<Mode> {
        match self {
            Self::RunExits | Self::RunFaults | Self::RunLoopsFairly | Self::RunLoopsUnfairly => {
                Some(Mode::Plain)
            }
            Self::GhostSteps => Some(Mode::ByHand),
            _ => None,
        }
    }

    pub fn edits_program(self) -> bool {
        matches!(self, Self::Outline | Self::Signals | Self::Repair) || self.is_free()
    }

    /// Whether the student writes all of the code. Sheets have these goals from format 2 on.
    pub fn is_free(self) -> bool {
        matches!(self, Self::Implement | Self::Write)
    }

    pub(super) fn form(self) -> Form {
        match self.run_mode() {
            Some(_) => Form::Run,
            None if self.edits_program() => Form::Program,
            None => Form::Prediction,
        }
    }
}

/// The explorer asks these in place of termination.
pub(super) fn has_liveness_properties(program: &Program) -> bool {
    let annotations = &program.annotations;
    annotations.has_noncritical
        || annotations.properties.iter().any(|property| matches!(property.formula, Formula::LeadsTo(..)))
}

impl FromStr for Goal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let name = one_line(&text.replace(['-', '_', '.', '`'], " ")).to_ascii_lowercase();
        Self::ALL.into_iter().find(|goal| goal.name() == name).ok_or_else(|| {
            let names = Self::ALL.map(Self::name);
            match suggest(&name, names) {
                Some(close) => format!("There is no goal `{text}`. Did you mean `{close}`?"),
                None => format!("There is no goal `{text}`. The goals are `{}`.", names.join("`, `")),
            }
        })
    }
}
