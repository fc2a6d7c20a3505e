//! Predictions: of the explorer's result, of one property, or of the checker's result.

use super::{Flaw, Judged, Judgement, row_named, search, search_rows, shortened, too_large, wrong};
use crate::classroom::goal::{Goal, has_liveness_properties};
use crate::explore::{Answer, Options};
use crate::logic::{Mode, Provability};
use crate::semantics::{Dialect, Lasso, Program};
use crate::syntax::LineIndex;
use crate::verdict;
use crate::words::sentence;

pub struct Prediction {
    /// Each result with its meaning.
    pub choices: Vec<(&'static str, &'static str)>,
    pub right: &'static str,
    /// What goes wrong in the program or its proof, if anything does.
    trouble: Option<String>,
    run: Option<Lasso>,
}

impl Prediction {
    pub fn new(goal: Goal, property: Option<&str>, program: &Program) -> Result<Self, Flaw> {
        let mut prediction = match property {
            Some(name) => Self::of_property(name, program)?,
            None if goal == Goal::Predict => Self::of_result(program)?,
            None => Self::of_proof(program)?,
        };
        prediction
            .choices
            .retain(|(result, _)| program.dialect == Dialect::Paper || *result != "conditional");
        Ok(prediction)
    }

    fn of_property(name: &str, program: &Program) -> Result<Self, Flaw> {
        let row = search_rows(program, &[row_named(program, name)?]).rows.remove(0);
        if row.answer == Answer::Unknown {
            return Err(too_large());
        }
        Ok(Self {
            choices: vec![("holds", "no run breaks it"), ("fails", "some run breaks it")],
            right: row.answer.name(),
            trouble: row.run.is_some().then_some(row.summary),
            run: row.run.map(|run| Lasso { stem: run.stem, cycle: run.cycle }),
        })
    }

    fn of_result(program: &Program) -> Result<Self, Flaw> {
        let found = search(program, Options::default()).ok_or_else(too_large)?;
        let choices = if has_liveness_properties(program) {
            vec![
                ("live", "every property holds"),
                ("diverges", "on some fair run, something that must happen never does"),
                ("faults", "some run faults, or reaches a state that a property forbids"),
            ]
        } else if program.code.has_progress {
            vec![
                ("live", "no fair run goes on for ever without `progress`"),
                ("diverges", "some fair run goes on for ever without `progress`"),
                ("faults", "some run faults"),
            ]
        } else if program.dialect == Dialect::Paper {
            vec![("terminates", "every fair run ends"), ("diverges", "some fair run goes on for ever")]
        } else {
            vec![
                ("terminates", "every fair run ends, and no run faults"),
                ("diverges", "some fair run goes on for ever, and no run faults"),
                ("faults", "some run faults"),
            ]
        };
        let is_bad = !found.result.is_good();
        let run = is_bad.then_some(Lasso { stem: found.stem, cycle: found.cycle });
        Ok(Self { choices, right: found.result.name(), trouble: is_bad.then_some(found.summary), run })
    }

    fn of_proof(program: &Program) -> Result<Self, Flaw> {
        let checked = verdict::check(program, Mode::Default);
        if checked.result == Provability::Unknown {
            return Err(too_large());
        }
        let trouble = checked.diagnostics.first().filter(|_| !checked.result.is_proved()).map(|first| {
            let line = LineIndex::new(&program.source.text).line(first.span.start);
            format!("Look at line {line}. {}", sentence(&first.message))
        });
        let choices = vec![
            ("proved", "it shows that the program terminates"),
            ("conditional", "it follows the rules, but shows nothing about termination"),
            ("rejected", "it breaks a rule"),
        ];
        Ok(Self { choices, right: checked.result.name(), trouble, run: None })
    }

    pub fn judge(&self, predicted: &str) -> Judged {
        if predicted == self.right {
            return Ok(());
        }
        let why = self.trouble.as_deref().unwrap_or(match predicted {
            "diverges" => {
                "That needs a cycle in which every thread takes a step. Step the threads and try to make one: what gets in the way?"
            }
            "faults" => "No order of steps leads to a fault. Step the threads and try it: what stops the last step?",
            "fails" => "No run breaks this property. Step the threads and try it: what gets in the way?",
            "rejected" => "No rule is broken. Check each command against what stands before and after it.",
            "conditional" => "A proof is conditional only if it starts with a credit or ends with an obligation. Read its first and last assertion.",
            _ => "",
        });
        let reason = format!("The answer is not “{}”. {why}", shortened(predicted));
        Err(Box::new(Judgement { run: self.run.clone(), ..*wrong(reason.trim_end()) }))
    }
}
