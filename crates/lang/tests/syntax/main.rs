//! The parser and the printer, and the reading of text as people save it.

mod habits;
mod mistakes;
mod names;
mod printing;
mod spellings;
mod text;

use busywait_lang::syntax::{parse, print};

/// The program in the printer's spelling, on one line.
fn canonical(source: &str) -> String {
    let parsed = parse(source);
    assert!(!parsed.has_errors(), "{source:?}: {:?}", parsed.diagnostics);
    let printed = print(&parsed.ast);
    let lines: Vec<_> = printed.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    lines.join("; ").replace("{; ", "{ ").replace("; }", " }")
}
