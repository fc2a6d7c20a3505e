//! The editor's colours.

use crate::limits;
use crate::syntax::{self, Highlight};
use crate::wire::diagnostic::Locator;

/// The tokens to colour, as three numbers each: from, to, and 0 to 3 for keyword, ghost, literal or comment.
pub fn highlight(source: &str) -> Vec<u32> {
    if source.len() > limits::SOURCE_BYTES {
        return vec![];
    }
    let locator = Locator::new(source);
    let kinds = [Highlight::Keyword, Highlight::Ghost, Highlight::Literal, Highlight::Comment];
    let coloured = syntax::highlight(source).into_iter().filter_map(|(span, kind)| {
        let kind = kinds.iter().position(|&coloured| coloured == kind)?;
        Some([locator.offset(span.start), locator.offset(span.end), kind as u32])
    });
    coloured.flatten().collect()
}
