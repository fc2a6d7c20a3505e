//! Users' text, made harmless for SPIN, its preprocessor and the C that it writes.

use crate::semantics::Program;
use crate::semantics::program::Variable;

const NAME_LENGTH: usize = 40;
const COMMENT_LENGTH: usize = 80;

/// A prefix keeps them apart from keywords and macros. A name that is changed or hidden also gets a number.
pub fn variables(program: &Program) -> Vec<String> {
    let name = |(number, variable): (usize, &Variable)| match identifier(&variable.name) {
        kept if kept == variable.name && variable.kind.is_shown() => format!("var_{kept}"),
        kept => format!("var{number}_{kept}"),
    };
    program.code.variables.iter().enumerate().map(name).collect()
}

/// The letters and digits of a text, with `_` between its words. It needs a prefix that makes it unique.
pub fn identifier(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").chars().take(NAME_LENGTH).collect()
}

/// A text that may stand inside a comment.
pub fn harmless(text: &str) -> String {
    let plain = |c: char| if c == ' ' || c.is_ascii_graphic() && !"\\\"'".contains(c) { c } else { '_' };
    let mut kept: String = text.chars().take(COMMENT_LENGTH).map(plain).collect();
    if text.chars().nth(COMMENT_LENGTH).is_some() {
        kept += "...";
    }
    kept.replace("*/", "* /").replace("/*", "/ *").replace("??", "? ?")
}

pub fn comment(text: &str) -> String {
    format!("/* {} */", harmless(text))
}
