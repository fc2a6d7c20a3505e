//! The offer to split an assignment into a read and a write.

use serde::Serialize;

use crate::semantics::compile;
use crate::wire::diagnostic::{Locator, Range};

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Indivisible {
    pub assignments: Vec<Range>,
}

pub fn indivisible(source: &str) -> Indivisible {
    let (spans, locator) =
        (compile(source).map(|program| program.indivisible_assignments()), Locator::new(source));
    Indivisible {
        assignments: spans.unwrap_or_default().into_iter().map(|span| locator.range(span)).collect(),
    }
}

/// The text with one of those assignments split.
pub fn split(source: &str, assignment: Range) -> Option<String> {
    let (program, locator) = (compile(source).ok()?, Locator::new(source));
    let span =
        program.indivisible_assignments().into_iter().find(|&span| locator.range(span) == assignment)?;
    Some(program.split(span)?.apply(source))
}
