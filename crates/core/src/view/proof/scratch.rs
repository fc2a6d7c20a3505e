//! The scratch pad's two questions: `A ⇛ B?` and `bundle ⊨ A?`.

use serde::Serialize;

use crate::limits::ASSERTION_NUMBER;
use crate::logic::{
    Assertion, ResourceBundle, ShiftRule, Unmet, rule_of_shifts, shift_steps, view_shift, why_no_shift,
};
use crate::syntax::ast::Conjunct;
use crate::syntax::parse_assertion;

/// Characters in one field.
const FIELD_LENGTH: usize = 500;
const STEPS_SHOWN: usize = 40;

/// A view shift that holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Shift {
    pub from: String,
    pub to: String,
    /// Only the first few if there are many, and then the last does not reach `to`.
    pub steps: Vec<PrimitiveShift>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct PrimitiveShift {
    pub rule: &'static str,
    /// What it does, in words.
    pub note: String,
    pub to: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "answer", rename_all = "camelCase")]
pub enum ScratchAnswer {
    Shifts {
        shift: Shift,
    },
    /// The part of the bundle that each conjunct takes, and the part that none does.
    Satisfies {
        bundle: String,
        parts: Vec<(String, String)>,
        spare: Option<String>,
    },
    No {
        reason: String,
    },
    /// Fields count from 0, in the order of the arguments.
    Unreadable {
        field: u32,
        reason: String,
    },
}

/// The shift along a chain whose links all hold, or `None` for an empty one.
pub(super) fn shift(chain: &[&Assertion]) -> Option<Shift> {
    let links = chain.windows(2).filter_map(|link| Some((link[0], shift_steps(link[0], link[1]).ok()?)));
    let steps = links.flat_map(|(from, steps)| {
        steps.map(|step| PrimitiveShift {
            rule: step.rule.name(),
            note: note(step.rule, from),
            to: step.to.to_string(),
        })
    });
    Some(Shift {
        from: chain.first()?.to_string(),
        to: chain.last()?.to_string(),
        steps: steps.take(STEPS_SHOWN).collect(),
    })
}

fn note(rule: ShiftRule, from: &Assertion) -> String {
    match rule {
        ShiftRule::Intro(1) => "make a pair".to_owned(),
        ShiftRule::Intro(pairs) => format!("make {pairs} pairs, one at a time"),
        ShiftRule::Cancel(1) => "cancel a pair".to_owned(),
        ShiftRule::Cancel(pairs) => format!("cancel {pairs} pairs, one at a time"),
        ShiftRule::SemImp if from.is_false() => "anything follows from false".to_owned(),
        ShiftRule::SemImp => "forget the rest".to_owned(),
    }
}

/// `from ⇛ to?`
pub fn ask_shift(from: &str, to: &str) -> ScratchAnswer {
    let answer = || {
        let from = Assertion::from_conjuncts(&conjuncts(from, 0)?);
        let to = Assertion::from_conjuncts(&conjuncts(to, 1)?);
        Ok(match view_shift(&from, &to) {
            Ok(()) => ScratchAnswer::Shifts { shift: shift(&[&from, &to]).expect("the chain has two ends") },
            Err(obstacle) => ScratchAnswer::No {
                reason: format!("{}. {}", why_no_shift(&from, &to), rule_of_shifts(obstacle)),
            },
        })
    };
    answer().unwrap_or_else(|unreadable| unreadable)
}

/// `({chunks}, credits) ⊨ assertion?`
pub fn ask_model(chunks: &str, credits: &str, assertion: &str) -> ScratchAnswer {
    let answer = || {
        let chunks = numbers(chunks, 0)?;
        let credits = match numbers(credits, 1)?[..] {
            [] => 0,
            [credits] => credits,
            _ => return Err(unreadable(1, "Write one number of credits.")),
        };
        let bundle = ResourceBundle { chunks, credits };
        Ok(match bundle.split(&conjuncts(assertion, 2)?) {
            Ok(split) => ScratchAnswer::Satisfies {
                bundle: bundle.to_string(),
                parts: split
                    .parts
                    .iter()
                    .map(|(conjunct, part)| (part.to_string(), conjunct.to_string()))
                    .collect(),
                spare: (split.spare != ResourceBundle::default()).then(|| split.spare.to_string()),
            },
            Err(unmet) => ScratchAnswer::No { reason: why_unmet(&bundle, &unmet) },
        })
    };
    answer().unwrap_or_else(|unreadable| unreadable)
}

fn why_unmet(bundle: &ResourceBundle, Unmet { conjunct, left }: &Unmet) -> String {
    let used_up = format!(
        "the conjuncts before `{conjunct}` leave only `{left}`. `∗` splits the bundle, so nothing counts twice."
    );
    match conjunct.chunks() {
        _ if conjunct.is_false() => "no bundle satisfies `false`.".to_owned(),
        [chunk] if !bundle.chunks.contains(chunk) => {
            format!(
                "`{bundle}` has no chunk of exactly {chunk}. `obs(n)` names a whole chunk, not a part of one."
            )
        }
        [] if bundle.credits < conjunct.credits() => {
            format!("`{bundle}` has too few credits for `{conjunct}`.")
        }
        _ => used_up,
    }
}

fn conjuncts(text: &str, field: u32) -> Result<Vec<Conjunct>, ScratchAnswer> {
    parse_assertion(short(text, field)?).map_err(|error| unreadable(field, error.message))
}

fn numbers(text: &str, field: u32) -> Result<Vec<u64>, ScratchAnswer> {
    let words = short(text, field)?.split(|c: char| c.is_whitespace() || ",{}".contains(c));
    let number = |word: &str| {
        let number = word.parse().ok().filter(|&number| number <= ASSERTION_NUMBER);
        number.ok_or_else(|| {
            unreadable(field, format!("`{word}` is not a number from 0 to {ASSERTION_NUMBER}."))
        })
    };
    words.filter(|word| !word.is_empty()).map(number).collect()
}

fn short(text: &str, field: u32) -> Result<&str, ScratchAnswer> {
    match text.chars().count() {
        ..=FIELD_LENGTH => Ok(text),
        _ => Err(unreadable(
            field,
            format!("A field of the scratch pad holds at most {FIELD_LENGTH} characters."),
        )),
    }
}

fn unreadable(field: u32, reason: impl Into<String>) -> ScratchAnswer {
    ScratchAnswer::Unreadable { field, reason: reason.into() }
}
