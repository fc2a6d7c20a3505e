//! Users' text, made harmless for SPIN, its preprocessor and the C that it writes.

use crate::semantics::Program;

const NAME_LENGTH: usize = 40;
const COMMENT_LENGTH: usize = 80;

/// A prefix keeps them clear of keywords and macros. A name that had to be changed gets a number too.
pub fn variables(program: &Program) -> Vec<String> {
    let name = |(number, name): (usize, &str)| {
        let kept: String =
            name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_').take(NAME_LENGTH).collect();
        if kept == name { format!("var_{name}") } else { format!("var{number}_{kept}") }
    };
    program.code.variables.iter().map(|variable| variable.name.as_str()).enumerate().map(name).collect()
}

pub fn comment(text: &str) -> String {
    let plain = |c: char| if c == ' ' || c.is_ascii_graphic() && !"\\\"'".contains(c) { c } else { '_' };
    let mut kept: String = text.chars().take(COMMENT_LENGTH).map(plain).collect();
    if text.chars().nth(COMMENT_LENGTH).is_some() {
        kept += "...";
    }
    format!("/* {} */", kept.replace("*/", "* /").replace("/*", "/ *").replace("??", "? ?"))
}
