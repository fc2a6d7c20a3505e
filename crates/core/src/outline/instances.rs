//! Single values of the parameters: the least for which the proof is rejected, and the least for which the program is wrong.

use busywait_outline::{Attempt, Values};

use super::{Every, plain};
use crate::explore::{self, Answer, Exploration, Question, Row, Truth};
use crate::logic::Provability;
use crate::semantics::{Options, Program};
use crate::signals::{self, Checked};
use crate::syntax::ast::DeclarationKind;
use crate::syntax::{Diagnostic, Edit, Fix};

/// So many of the least values are always tried, as long as that stays quick.
const LEAST: i64 = 3;
/// The solver's states need not point to the values at which a run goes wrong, so the explorer tries more.
const LEAST_SEARCHED: i64 = 8;
const MOST_INSTANCES: usize = 40;
/// One instance may take this much work, and all of them this many views or states.
const WORK: u64 = 20_000_000;
const VIEWS: usize = 60_000;
const STATES: usize = 150_000;

/// An instance in which some property fails.
#[derive(Clone, Debug)]
pub struct Wrong {
    pub values: Values,
    pub program: Program,
    pub found: Exploration,
}

impl Wrong {
    pub fn diverges(&self) -> bool {
        self.found.result == Truth::Diverges
    }

    /// Whether it has a run of the kind that `proved` rules out. A thread may starve in a proved program.
    pub(super) fn refutes_proofs(&self) -> bool {
        let is_claimed = |row: &&Row| matches!(row.question, Question::Termination | Question::Progress);
        self.found.rows.iter().filter(is_claimed).any(|row| row.answer == Answer::Fails)
    }
}

/// `N = 2, K = 1`.
pub fn values_in_words(values: &Values) -> String {
    values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

/// Writes the values into the program's text, unless they stand there already.
pub fn set_values(program: &Program, values: &Values) -> Option<Fix> {
    let edits = program.source.ast.declarations.iter().filter_map(|declaration| {
        let DeclarationKind::Const { range: Some(_), value: written } = &declaration.kind else {
            return None;
        };
        let text = values.iter().find(|(name, _)| *name == declaration.name.text)?.1.to_string();
        (program.text(written.span) != text).then_some(Edit { span: written.span, text })
    });
    Some(Fix { label: format!("Try {}", values_in_words(values)), edits: edits.collect() })
        .filter(|fix| !fix.edits.is_empty())
}

pub(super) fn instance(program: &Program, values: &Values) -> Result<Program, Vec<Diagnostic>> {
    program.lowered(Options { values: values.clone(), ..program.options.clone() })
}

fn size(values: &Values) -> i128 {
    values.iter().map(|value| i128::from(value.1)).sum()
}

/// The values to try, the smallest first, each with whether it is tried whatever the smaller ones have cost.
fn candidates(attempt: &Attempt, also: Option<&Values>, at_least: i64) -> Vec<(Values, bool)> {
    let suspects: Vec<_> = attempt.suspects().into_iter().take(4).chain(also.cloned()).collect();
    let least = attempt.least_values(1, 1).first().map_or(0, size);
    // All values below a suspect are tried first, so that the one that is reported is the least.
    let farthest = suspects.iter().map(|values| size(values) - least + 1).max().unwrap_or(0);
    let width = farthest.clamp(at_least.into(), MOST_INSTANCES as i128) as i64;
    let mut all: Vec<_> = attempt
        .least_values(width, MOST_INSTANCES)
        .into_iter()
        .filter(|values| !suspects.contains(values))
        .map(|values| (values, false))
        .collect();
    all.extend(suspects.into_iter().map(|values| (values, true)));
    all.sort_by_key(|(values, _)| (size(values), values.clone()));
    all.dedup();
    all
}

pub(super) fn first_rejected(
    program: &Program,
    attempt: &Attempt,
    options: signals::Options,
    every: &mut Every,
) -> Option<Checked> {
    let (mut views, quick) = (0, signals::Options { work: options.work.min(WORK), advise: false });
    every.proved_for.clear();
    for (values, is_suspect) in candidates(attempt, every.wrong.as_ref().map(|wrong| &wrong.values), LEAST) {
        if views > VIEWS && !is_suspect {
            continue;
        }
        let mut checked = match instance(program, &values) {
            Ok(instance) => signals::check_with(&instance, quick),
            Err(errors) if errors.iter().any(|error| error.code == "limit") => continue,
            Err(errors) => {
                plain(Provability::Rejected, errors.into_iter().filter(Diagnostic::is_error).collect())
            }
        };
        views += checked.views;
        match checked.result {
            Provability::Proved(_) => every.proved_for.push(values),
            Provability::Rejected => {
                for error in &mut checked.diagnostics {
                    error.message = format!("For {}: {}", values_in_words(&values), error.message);
                    error.fixes.clear();
                }
                every.rejected_for = Some(values);
                return Some(checked);
            }
            _ => views = usize::MAX / 2,
        }
    }
    None
}

pub(super) fn first_wrong(program: &Program, attempt: &Attempt, rejected: Option<&Values>) -> Option<Wrong> {
    let mut states = 0;
    candidates(attempt, rejected, LEAST_SEARCHED).into_iter().find_map(|(values, is_suspect)| {
        let room = if is_suspect { STATES / 3 } else { STATES.checked_sub(states)? / 3 };
        let room = if rejected == Some(&values) { STATES } else { room };
        let program = instance(program, &values).ok()?;
        let found = explore::explore(
            &program,
            explore::Options { max_states: Some(room.max(1)), ..Default::default() },
        );
        states += if found.result == Truth::Unknown { STATES + 1 } else { found.states };
        matches!(found.result, Truth::Diverges | Truth::Faults).then_some(Wrong { values, program, found })
    })
}
