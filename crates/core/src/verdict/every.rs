//! The verdict on a program with parameters. The proof is about all their values, and the search about the written ones.

use super::explored::{explored, good_news, termination};
use super::{Check, Searched, Tone, Verdict, before_check, states_properties};
use crate::explore::Answer;
use crate::logic::Provability;
use crate::outline::{Every, Wrong, set_values, values_in_words};
use crate::semantics::Program;

/// `N = 3`.
fn written_values(program: &Program) -> String {
    let parameters = program.code.constants.iter().filter(|constant| constant.range.is_some());
    values_in_words(&parameters.map(|constant| (constant.name.clone(), constant.value)).collect())
}

pub fn combine(program: &Program, check: &Check, every: &Every, searched: Searched) -> Verdict {
    crate::needs::solver();
    let failed = match searched {
        Searched::Fully(found) => Some(found).filter(|found| found.failure().is_some()),
        _ => None,
    };
    let is_proved = check.result.proves(program);
    let mut verdict = match (&every.wrong, failed) {
        // The run has been replayed, so we trust it more than any proof.
        (_, Some(found)) if is_proved && termination(found) == Some(Answer::Fails) => {
            explored(program, found).detail("But the proof was accepted. This is a bug in busywait.")
        }
        (Some(wrong), _) => is_wrong(program, check, wrong),
        (None, Some(found)) => for_values(explored(program, found), &written_values(program)),
        (None, None) if is_proved => proved(program, check, every, searched),
        // Such a program is not meant to terminate, so the outline has only its safety to add.
        (None, None) if program.annotations.has_noncritical => {
            for_values(before_check(program, searched), &written_values(program))
        }
        (None, None) => not_proved(check, every),
    };
    verdict.details.splice(0..0, check.claim.clone().filter(|_| verdict.result == "proved"));
    verdict.details.extend(check.claim.clone().filter(|_| verdict.result != "proved"));
    if states_properties(program) {
        verdict
            .details
            .push(format!("The answers below come from the [[explorer]], for {}.", written_values(program)));
    }
    if !program.annotations.has_noncritical {
        verdict.diagnostics.clone_from(&check.diagnostics);
    }
    verdict
}

fn for_values(verdict: Verdict, values: &str) -> Verdict {
    Verdict { summary: format!("for {values}, {}", verdict.summary), ..verdict }
}

fn is_wrong(program: &Program, check: &Check, Wrong { values, program: instance, found }: &Wrong) -> Verdict {
    let mut verdict = for_values(explored(instance, found), &values_in_words(values));
    if check.result == Provability::Rejected && !program.annotations.has_noncritical {
        verdict.result = check.result.name();
    }
    verdict.offer = set_values(program, values);
    verdict
}

fn proved(program: &Program, check: &Check, every: &Every, searched: Searched) -> Verdict {
    let verdict = Verdict::new(
        "proved",
        Tone::Good,
        format!("for {}, the program {}.", every.scope, good_news(program)),
    );
    let is_whole = check.safety.as_ref().is_some_and(|safety| {
        safety.is_whole() && safety.invariants.len() == program.annotations.properties.len()
    });
    match searched {
        _ if is_whole => verdict,
        Searched::Fully(found) if found.result.is_good() && states_properties(program) => verdict,
        Searched::Fully(found) if found.result.is_good() => verdict.detail(format!(
            "For {}, the [[explorer]] tried every schedule, and found no fault.",
            written_values(program)
        )),
        Searched::NotYet => Verdict { tone: Tone::Pending, ..verdict },
        _ => Verdict { tone: Tone::Doubtful, ..verdict },
    }
}

fn not_proved(check: &Check, every: &Every) -> Verdict {
    let summary = match (&every.rejected_for, check.result) {
        (Some(values), _) => format!("the proof is not accepted for {}.", values_in_words(values)),
        (None, Provability::Rejected) => "the outline is not accepted.".into(),
        (None, _) => format!("{}.", every.partly_proved()),
    };
    let verdict = Verdict::new(check.result.name(), Tone::Doubtful, summary);
    if check.result == Provability::Unknown && every.proved_for.is_empty() {
        return verdict;
    }
    verdict.detail(
        "The [[explorer]] found nothing wrong with the program itself, for the small values that it tried.",
    )
}
